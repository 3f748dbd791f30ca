"""ML erasure decoding: exchange each erased information digit for a check digit that was received.

In: received digits, and flags for the erased ones. Out: for each frame a codeword that agrees with the known digits,
whether it is the only one, and the number of elimination steps.

1. Take the syndrome of the known digits under the code's fixed parity-check matrix, with 0 for each erased digit.
2. Build a tableau (see `systematic/tableau.py`), from the fixed matrix or by Lagrange interpolation.
3. Eliminate (`solver_kernel.py`), and read the erased digits from the result.

Only part of the tableau is built. Column 0 holds the syndrome, as if for one more position whose digit is 1, and the
other columns are the erased information digits. Always true: the codeword sent meets the equation of every row.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, kernel, padded
from grslib._compile.lanes import load, lowest_bit, store, to_bits, where
from grslib.codes.packed import (
    Checks,
    add,
    combine_columns,
    copy_into,
    digit_at,
    digit_mask,
    digit_offset,
    digit_start,
    negate,
)
from grslib.decoding.erasure.solver_kernel import Solver, new_solver, solve
from grslib.decoding.systematic.lagrange import Interpolator, Symbols, interpolate, new_symbols, row_offsets
from grslib.decoding.systematic.tableau import Tableau, mark_row, marked_word, new_tableau

_INVALID = -1


class Frame(NamedTuple):
    known: np.ndarray  # the received digits, 0 where erased
    erased: np.ndarray
    erasures: np.ndarray  # their positions
    syndrome: np.ndarray  # under the fixed parity-check matrix


class Interpolation(NamedTuple):
    """Working memory for the start by Lagrange interpolation."""

    choice: Symbols
    symbol_of: np.ndarray  # by position
    holds_fixed_check: np.ndarray  # flags the symbols that hold a check digit of the fixed matrix
    erasures: np.ndarray  # by symbol
    not_needed: np.ndarray  # information symbols whose columns are not needed
    reduced: np.ndarray  # the word with the frame's syndrome that is zero off the fixed check positions
    column_digits: np.ndarray
    syndrome: np.ndarray
    sources: np.ndarray  # the columns of erased digits
    form: Tableau  # with the columns of whole symbols


class Workspace(NamedTuple):
    checks: Checks
    grs: Interpolator
    is_check: np.ndarray  # flags the check positions of the fixed matrix
    frame: Frame
    interpolation: Interpolation
    form: Tableau
    solver: Solver


def new_workspace(checks: Checks, grs: Interpolator) -> Workspace:
    rows = row_offsets(checks, grs)
    size = padded(checks.length + grs.fixed_digits, 64)
    form = new_tableau(rows, checks.length - len(rows) + grs.fixed_digits + 1)
    whole_symbols = new_tableau(rows, grs.k * grs.m)._replace(row_position=form.row_position)
    frame = Frame(
        known=aligned_zeros(size, np.uint8),
        erased=aligned_zeros(size, np.uint8),
        erasures=np.zeros(size, np.uint32),
        syndrome=np.zeros(len(checks.columns), np.int64),
    )
    symbol_of = (np.arange(size) // grs.m).astype(np.uint32)
    interpolation = Interpolation(
        choice=new_symbols(grs),
        symbol_of=symbol_of,
        holds_fixed_check=np.isin(np.arange(grs.n), symbol_of[checks.positions]),
        erasures=np.zeros(grs.n, np.uint8),
        not_needed=np.zeros(grs.k + 1, np.uint32),
        reduced=np.zeros(size, np.uint8),
        column_digits=np.zeros(len(whole_symbols.column_position), np.uint8),
        syndrome=np.zeros(len(form.table), np.int64),
        sources=np.zeros(len(form.column_position), np.uint32),
        form=whole_symbols,
    )
    is_check = np.isin(np.arange(size), checks.positions)
    return Workspace(checks, grs, is_check, frame, interpolation, form, new_solver(form))


@kernel
def decode_frames(
    work: Workspace,
    received: np.ndarray,
    erased: np.ndarray,
    words: np.ndarray,
    unique: np.ndarray,
    steps: np.ndarray,
    halt: np.ndarray,
) -> int:
    """Fill `words`, `unique` and `steps`. Returns the index of a frame whose known digits fit no codeword, or −1."""
    checks = work.checks
    frame = work.frame
    for i in range(len(received)):
        if halt[0]:
            break
        count = _read_frame(checks, frame, received[i], erased[i])
        if count == _INVALID:
            return i
        combine_columns(checks.p, checks.columns, frame.known, checks.length, frame.syndrome)
        columns = _interpolated_form(work, count) if work.grs.n else _fixed_form(work, count)
        _open_known_rows(checks.p, frame, work.form, work.solver.open_rows)
        free = solve(checks.p, work.form, work.solver, columns)
        unique[i] = free == 0
        steps[i] = columns - 1 - free
        copy_into(words[i], frame.known, checks.length)
        if not _write_solution(checks.p, work.form, work.solver.open_rows, words[i]):
            return i
    return -1


@inlined
def _read_frame(checks: Checks, frame: Frame, received: np.ndarray, erased: np.ndarray) -> int:
    """List the erasures and return their number, or _INVALID if a known digit is outside the alphabet."""
    copy_into(frame.known, received, checks.length)
    copy_into(frame.erased, erased, checks.length)
    count = invalid = 0
    for start in range(0, checks.length, 64):
        is_erased = load(frame.erased, start) != 0
        digits = where(is_erased, 0, load(frame.known, start))
        store(frame.known, start, digits)
        invalid |= to_bits(digits >> 2 != 0) | to_bits(checks.p - 1 < digits)
        bits = to_bits(is_erased)
        while bits:
            frame.erasures[np.uint64(count)] = start + lowest_bit(bits)
            count = count + 1
            bits = bits & (bits - 1)
    return _INVALID if invalid else count


@inlined
def _fixed_form(work: Workspace, count: int) -> int:
    """Start from the fixed systematic matrix. Returns the number of columns."""
    form = work.form
    frame = work.frame
    columns = 1
    for i in range(count):
        form.column_position[np.uint64(columns)] = frame.erasures[i]
        columns += not work.is_check[frame.erasures[i]]
    for word in range(len(form.table)):
        form.table[word, 0] = frame.syndrome[word]
        for column in range(1, columns):
            form.table[word, column] = work.checks.columns[word, form.column_position[column]]
    for i in range(len(form.rows)):
        form.row_position[form.rows[i]] = work.checks.positions[i]
    return columns


@inlined
def _interpolated_form(work: Workspace, count: int) -> int:
    """Start from the k symbols with the fewest erasures. Returns the number of columns."""
    p = work.checks.p
    form = work.form
    frame = work.frame
    part = work.interpolation
    wanted = _choose_symbols(work.grs, part, frame.erasures, count)
    interpolate(p, work.grs, part.choice, wanted, part.form)
    _transform_syndrome(work, wanted * work.grs.m)
    sources = part.sources
    columns = 1
    for column in range(wanted * work.grs.m):
        position = part.form.column_position[column]
        sources[np.uint64(columns)] = column
        form.column_position[np.uint64(columns)] = position
        columns += frame.erased[position] != 0
    for word in range(len(form.table)):
        form.table[word, 0] = part.syndrome[word]
        for column in range(1, columns):
            form.table[word, column] = part.form.table[word, sources[column]]
    return columns


@inlined
def _choose_symbols(grs: Interpolator, part: Interpolation, erasures: np.ndarray, count: int) -> int:
    """Make checks of the n − k symbols with the most erasures, the later ones in a tie.

    Information symbols whose columns are needed go first. Returns their number.
    """
    for symbol in range(grs.n):
        part.erasures[symbol] = 0
    for i in range(count):
        part.erasures[part.symbol_of[erasures[i]]] += 1
    # Symbols with more erasures than `threshold` become checks, and so do `ties` of those with exactly that many.
    threshold = grs.m + 1
    above = 0
    while threshold:
        threshold -= 1
        at_threshold = 0
        for symbol in range(grs.n):
            at_threshold += part.erasures[symbol] == threshold
        if above + at_threshold >= grs.n - grs.k:
            break
        above += at_threshold
    ties = grs.n - grs.k - above

    checks = wanted = ties_seen = 0
    for symbol in range(grs.n - 1, -1, -1):
        lost = part.erasures[np.uint64(symbol)]
        is_check = (lost > threshold) | ((lost == threshold) & (ties_seen < ties))
        is_wanted = (not is_check) & ((lost > 0) | part.holds_fixed_check[np.uint64(symbol)])
        # The symbol is written to all three lists, and only one list grows: a branch here would be mispredicted.
        part.choice.checks[np.uint64(checks)] = part.choice.information[np.uint64(wanted)] = symbol
        part.not_needed[np.uint64(grs.n - 1 - symbol - checks - wanted)] = symbol
        ties_seen += lost == threshold
        checks += is_check
        wanted += is_wanted
    part.choice.checks[checks] = grs.n
    copy_into(part.choice.information[wanted:], part.not_needed, grs.k - wanted)
    return wanted


@inlined
def _transform_syndrome(work: Workspace, columns: int) -> None:
    """The syndrome under the interpolated tableau.

    Two words with the same syndrome under one parity-check matrix have the same under any other. So the known digits
    can be replaced by `reduced`, which is zero on all but about n − k symbols.
    """
    p = work.checks.p
    part = work.interpolation
    result = work.interpolation.syndrome
    for i in range(len(work.checks.positions)):
        part.reduced[work.checks.positions[i]] = digit_at(p, work.frame.syndrome, digit_offset(p, i))
    for column in range(columns):
        part.column_digits[column] = part.reduced[part.form.column_position[column]]
    for column in range(columns, columns + 8):
        part.column_digits[np.uint64(column)] = 0
    combine_columns(p, part.form.table, part.column_digits, columns, result)
    for row in part.form.rows:
        mark_row(p, part.form, row, part.reduced[part.form.row_position[row]])
    for word in range(len(result)):
        result[word] = add(p, result[word], marked_word(part.form, word))


@inlined
def _open_known_rows(p: int, frame: Frame, form: Tableau, open_rows: np.ndarray) -> None:
    """Make `open_rows` the set of the rows whose digits were received."""
    for row in form.rows:
        mark_row(p, form, row, digit_mask(p) * (frame.erased[form.row_position[row]] == 0))
    for word in range(len(form.table)):
        open_rows[word] = marked_word(form, word)


@inlined
def _write_solution(p: int, form: Tableau, open_rows: np.ndarray, digits: np.ndarray) -> bool:
    """Fill in the erased digits. False if a check on known digits alone fails."""
    for word in range(len(form.table)):
        bits = solution = negate(p, form.table[word, 0])
        if bits & open_rows[word]:
            return False
        while bits:
            bit = digit_start(p, lowest_bit(bits))
            bits = bits & (bits - 1)
            digits[form.row_position[np.uint64(64 * word + bit)]] = solution >> bit & digit_mask(p)
    return True
