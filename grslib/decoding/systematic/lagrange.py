"""The systematic form of a GRS code on any k symbols, by Lagrange interpolation and with no elimination.

In: a split of the n symbols into k information symbols and n − k check symbols (`Symbols`). Out: the tableau (see
`tableau.py`) of the code's p-ary image whose columns are the digits of those k symbols.

The code has the symbols c_j = v_j · u(x_j), where u is a polynomial of degree below k. Define the weights

    w_j = 1 / (v_j · Π (x_j − x_i)),  with the product over the information symbols i ≠ j.

By Lagrange's formula, the tableau over GF(p^m) has w_i / (w_c · (x_i − x_c)) in the row of check symbol c and the
column of information symbol i. No entry depends on another. The same weights are also products over the check symbols,
starting from the dual code's multipliers; that form is shorter, and is used, when n − k < k. Products are taken as sums
of logarithms to the base α, a primitive element. Each entry then becomes an m × m block over GF(p).

When K is no multiple of m, the last k·m − K digits of u's leading coefficient, Σ w_i·c_i, are fixed at zero. That
coefficient acts as one more check symbol, number n. Its fixed digits are the positions from N on, and its other digits
have no row.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib import _checks
from grslib._compile.jit import aligned_zeros, inlined, padded
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, WORD_LANES, convert, filled, load, load_wide, store
from grslib.codes.grs import GRSCode, log_dual_multipliers, log_gaps, symbol_field
from grslib.codes.linear import LinearCode
from grslib.codes.packed import Checks, digit_bits, digit_offset, pack
from grslib.decoding.systematic.tableau import Tableau


class Interpolator(NamedTuple):
    """What is fixed for a code. `n` is 0 when plain elimination is used instead."""

    m: int
    n: int
    k: int
    fixed_digits: int  # k·m − K
    group_order: int  # p^m − 1, the modulus of the logarithms
    symbols_per_word: int  # how many whole symbols fit into 64 bits
    powers: np.ndarray  # packed images of α^0, α^1, …, four periods long so that no sum of logarithms wraps
    log_gaps: np.ndarray  # log(x_j − x_i) at [i, j]
    log_scales: np.ndarray  # where the product for w_j starts


class Symbols(NamedTuple):
    """The choice made for one frame."""

    checks: np.ndarray  # the n − k check symbols, then n
    information: np.ndarray  # the k information symbols
    log_weights: np.ndarray  # log w_j
    row_logs: np.ndarray  # scratch


def resolve_method(code: LinearCode, method: str | None) -> str:
    """How a decoder of this code reaches a systematic form: as asked, or by default."""
    if method is None:
        return "lagrange" if isinstance(code, GRSCode) else "elimination"
    if _checks.choice("method", method, ("lagrange", "elimination")) == "lagrange" and not isinstance(code, GRSCode):
        raise ValueError(f"method='lagrange' needs a GRSCode, not {code!r}")
    return method


def new_interpolator(code: LinearCode, method: str) -> Interpolator:
    if method != "lagrange":
        return Interpolator(1, 0, 0, 0, 1, 1, np.zeros(0, np.uint32), np.zeros((0, 0), np.int32), np.zeros(0, np.int64))
    assert isinstance(code, GRSCode)
    field = symbol_field(code)
    n = code.n
    period = pack(code.p, field.image(field.exp).T)[0].astype(np.uint32) if code.p == 3 else field.exp.view(np.uint32)
    check_side = n - code.k < code.k
    gaps = aligned_zeros((n + 1, padded(n + 1)), np.int32)
    gaps[:n, :n] = log_gaps(code)
    log_scales = np.zeros(padded(n + 1), np.int64)
    log_scales[:n] = (log_dual_multipliers(code) if check_side else -field.log[code.multipliers]) % len(period)
    log_scales[:n] += n * len(period)  # keeps the sums positive
    powers = np.resize(period, 4 * len(period) + padded(code.m))
    fixed_digits = code.k * code.m - code.dimension
    per_word = 64 // (code.m * (code.p - 1))
    return Interpolator(code.m, n, code.k, fixed_digits, len(period), per_word, powers, gaps, log_scales)


def new_symbols(grs: Interpolator) -> Symbols:
    checks = np.full(grs.n - grs.k + 1, grs.n, np.uint32)
    information = np.zeros(grs.k + 1, np.uint32)
    return Symbols(checks, information, aligned_zeros(padded(grs.n + 1), np.int64), np.zeros(len(checks), np.int64))


def row_offsets(checks: Checks, grs: Interpolator) -> np.ndarray:
    """The bit offsets of a tableau's rows. After interpolation no symbol straddles two words."""
    bits = digit_bits.py_func(checks.p)
    if not grs.n:
        return bits * np.arange(len(checks.positions))
    word, place = np.divmod(np.arange(grs.n - grs.k + 1), grs.symbols_per_word)
    offsets = (64 * word + place * grs.m * bits)[:, None] + bits * np.arange(grs.m)
    return np.append(offsets[:-1], offsets[-1, grs.m - grs.fixed_digits :])


@inlined
def interpolate(p: int, grs: Interpolator, symbols: Symbols, wanted: int, form: Tableau) -> None:
    """Write the tableau's rows, and its columns for the first `wanted` information symbols."""
    _sum_log_weights(grs, symbols)
    check_symbols = grs.n - grs.k + (grs.fixed_digits > 0)
    log_minus_one = (p - 2) * grs.group_order // 2  # the entries divide by x_c − x_i, whose table runs along c
    for c in range(check_symbols):
        symbols.row_logs[c] = 2 * grs.group_order + log_minus_one - symbols.log_weights[symbols.checks[c]]
        _label(form.row_position, form.rows[np.uint64(c * grs.m)], symbols.checks[c], grs.m, p - 1)
    for i in range(wanted):
        symbol = symbols.information[i]
        _write_columns(p, grs, symbols, check_symbols, symbol, form.table, i * grs.m)
        _label(form.column_position, i * grs.m, symbol, grs.m, 1)


@inlined
def _sum_log_weights(grs: Interpolator, symbols: Symbols) -> None:
    """log w_j for every symbol j: its scale, plus the sum over the check symbols or minus that over the others."""
    for start in range(0, grs.n, WORD_LANES):
        scales = load(grs.log_scales, start)
        if grs.n - grs.k < grs.k:
            total = scales + _sum_log_gaps(grs, symbols.checks, grs.n - grs.k, start)
        else:
            # Add first and subtract once. For Apple's CPUs, LLVM 22.1.0 unrolls a running difference with wrong signs
            # (llvm/llvm-project#201065).
            total = scales - _sum_log_gaps(grs, symbols.information, grs.k, start)
        store(symbols.log_weights, start, _remainders(total, grs.group_order))


@inlined
def _sum_log_gaps(grs: Interpolator, chosen: np.ndarray, count: int, start: int) -> Any:
    """Σ log(x_j − x_i) over the first `count` symbols i of `chosen`, for the eight symbols j from `start` on."""
    total = filled(np.int64(0))
    for i in range(count):
        total = total + load_wide(grs.log_gaps, (chosen[i], start))
    return total


@inlined
def _remainders(values: Any, divisor: int) -> Any:
    """`values % divisor`, for values from 0 to 2^50.

    CPUs have no vector division of integers, so it is done in floating point. Adding 0.5 keeps the rounding harmless.
    """
    return values - convert((convert(values, np.float64) + 0.5) * (1 / divisor), np.int64) * divisor


@inlined
def _label(positions: np.ndarray, start: int, symbol: int, m: int, spacing: int) -> None:
    """Write the positions of a symbol's digits, `spacing` apart. The next symbol overwrites any excess."""
    for offset in range(0, m * spacing, FLOAT_LANES):
        digits = (load(LANE_NUMBERS, 0) + offset) >> (spacing - 1)
        store(positions, start + offset, digits + symbol * m)


@inlined
def _write_columns(
    p: int, grs: Interpolator, symbols: Symbols, check_symbols: int, symbol: int, table: np.ndarray, column: int
) -> None:
    """The m columns of one symbol. Column b holds the entries times α^b: the next b places in the table of powers."""
    log_weight = symbols.log_weights[symbol]
    width = digit_offset(p, grs.m)
    for digit in range(0, grs.m, WORD_LANES):
        for word in range(len(table)):
            columns = filled(np.int64(0))
            shift = 0
            stop = min((word + 1) * grs.symbols_per_word, check_symbols)
            for c in range(np.uint64(word * grs.symbols_per_word), np.uint64(stop)):
                log_entry = log_weight + symbols.row_logs[c] - grs.log_gaps[symbol, symbols.checks[c]]
                columns = columns | load_wide(grs.powers, log_entry + digit) << shift
                shift += width
            if stop > grs.n - grs.k:
                free_bits = digit_offset(p, grs.m - grs.fixed_digits)
                columns = columns & ~(((1 << free_bits) - 1) << (shift - width))
            store(table, (word, column + digit), columns)
