"""From a systematic form to what a round searches: the two halves of its window, and the tables of its sieve.

The window is the information set and the δ most reliable rows, whose checks are the local ones. Each of its positions
is *projected* onto one word: its column on the local rows, then on the next most reliable rows, which the sieve weighs.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.byte_lanes import BYTE_LANES, look_up
from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import WORD_LANES, filled, load, store
from grslib.codes.packed import digit_bits, digit_mask, digit_offset, subtract_digits
from grslib.codes.packed_field import minus, times
from grslib.decoding.stern.lists_kernel import Half
from grslib.decoding.stern.plan import LOCAL_BITS, MAX_BINS, NIBBLES, scalars
from grslib.decoding.stern.sieve_kernel import HEAVIEST, Sieve

_RARE_DEVIATIONS, _LIKELY_DEVIATIONS = 3.0, 2.0
_FEW_BITS = 8.9


class Form(NamedTuple):
    """One frame on its present basis. The column after the information set's is the syndrome."""

    p: int
    weights: np.ndarray  # [amount − 1, position]
    odds: np.ndarray  # e^−weights
    table: np.ndarray
    row_position: np.ndarray
    place: np.ndarray  # of each position: its row, or ~column
    check_rows: np.ndarray  # least reliable first
    information: np.ndarray  # positions, least reliable first


class Window(NamedTuple):
    # `unit` is the soft weight of a bin, and `mass` the sum of e^−weight over every pattern on the window. `free`
    # counts its positions that may be wrong, less the local checks.
    state: Any
    masses: np.ndarray  # e^−weight, by bin
    projected: np.ndarray  # by column
    nibble_sums: np.ndarray  # [a, b], flat
    nibble_weights: np.ndarray  # scratch


def new_window(p: int, dimension: int) -> Window:
    values = np.arange(16)
    sums = sum(
        (subtract_digits.py_func(p, a, subtract_digits.py_func(p, 0, b)) & digit_mask.py_func(p)) << shift
        for shift in range(0, 4, digit_bits.py_func(p))
        for digits in [np.minimum(values >> shift & digit_mask.py_func(p), p - 1)]
        for a, b in [(digits[:, None], digits)]
    )
    state = scalars(unit="f8", mass="f8", bins="i8", delta="i8", free="i8", random="u8")
    projected = aligned_zeros(padded(dimension + 1), np.int64)
    return Window(state, np.zeros(MAX_BINS), projected, np.ravel(sums).astype(np.uint8), np.zeros(16, np.uint8))


@inlined
def scrambled(x: int) -> int:
    """The output function of Steele, Lea and Flood's SplitMix64."""
    x = (np.uint64(x) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ x >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ x >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return x ^ x >> np.uint64(31)


@inlined
def uniform(state: Any) -> float:
    """The next number in [0, 1) of a linear congruential stream (Knuth's constants)."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state.random >> np.uint64(40)) * 2.0**-24


@shared
def project(form: Form, delta: int, projected: np.ndarray) -> None:
    p, rows = form.p, form.check_rows
    taken = min(len(rows), delta + 4 * NIBBLES // digit_bits(p))
    for start in range(0, len(form.information) + 1, WORD_LANES):
        words = filled(np.int64(0))
        for i in range(taken):
            row = np.int64(rows[len(rows) - 1 - i])
            offset = digit_offset(p, i) if i < delta else LOCAL_BITS + digit_offset(p, i - delta)
            words = words | (load(form.table, (row >> 6, start)) >> (row & 63) & digit_mask(p)) << offset
        store(projected, start, words)


@shared
def split(form: Form, window: Window, left: Half, right: Half) -> None:
    """Deal the positions out by chance, but neighbours in reliability to different halves."""
    state, side = window.state, False
    decay, window.masses[0] = math.exp(-min(state.unit, 600 / state.bins)), 1.0  # no underflow, however large the scale
    for weight in range(1, state.bins):
        window.masses[weight] = window.masses[weight - 1] * decay
    left.size.positions = right.size.positions = 0
    state.mass = 1.0
    for i in range(state.delta + len(form.information)):
        side = not side if i & 1 else uniform(state) < 0.5
        if i < state.delta:
            position = form.row_position[form.check_rows[len(form.check_rows) - state.delta + i]]
            column = 1 << digit_offset(form.p, state.delta - 1 - i)
        else:
            position = form.information[i - state.delta]
            column = window.projected[np.uint32(~form.place[position])]
        _add_position(form, window, right if side else left, position, column)
    state.free = left.size.positions + right.size.positions - state.delta


@inlined
def _add_position(form: Form, window: Window, half: Half, position: int, column: int) -> None:
    """Weights are rounded at random, which breaks up the huge classes of a channel with few distinct weights."""
    state, j, p = window.state, np.uint64(half.size.positions), form.p
    dither, mass, is_listable, step = uniform(state), 1.0, False, minus(p, column)
    for move in range(p - 1):
        weight: Any = max(np.int64(min(form.weights[move, position] * (1 / state.unit) + dither, state.bins)), 1)
        half.weights[j, move], half.steps[j, move] = weight, times(p, move + 1, step)
        mass += window.masses[np.uint64(weight)] if weight < state.bins else form.odds[move, position]
        is_listable |= weight < state.bins
    half.positions[j] = position
    half.size.positions += is_listable
    state.mass *= mass


@shared
def tune_sieve(form: Form, window: Window, sieve: Sieve, reach: int, ceiling: float) -> None:
    """Fill the tables, and set the limit between the weights of random pairs and of the true one."""
    p, rows, weights = form.p, form.check_rows, window.nibble_weights
    unused, per_bin = len(rows) - window.state.delta, 1 / window.state.unit
    random_mean = random_variance = true_mean = true_variance = 0.0
    for nibble in range(NIBBLES):
        weights[0] = 0
        for shift in range(0, 4, digit_bits(p)):
            unused -= 1
            position = form.row_position[rows[max(unused, 0)]]
            total = squares = likely = likely_squares = 0.0
            mass = 1.0
            for amount in range(1, p):
                weight = np.int64(min(form.weights[amount - 1, position] * per_bin + 0.5, HEAVIEST)) * (unused >= 0)
                for lower in range(np.uint64(1 << shift)):
                    weights[np.uint64(amount << shift) + lower] = min(weights[lower] + weight, HEAVIEST)
                odds = form.odds[amount - 1, position]
                total, squares, mass = total + weight, squares + weight * weight, mass + odds
                likely, likely_squares = likely + odds * weight, likely_squares + odds * weight * weight
            mean, likely_mean = total * (1 / p), likely * (1 / mass)
            random_mean, random_variance = random_mean + mean, random_variance + squares * (1 / p) - mean * mean
            true_mean += likely_mean
            true_variance += likely_squares * (1 / mass) - likely_mean * likely_mean
        for start in range(0, 256, BYTE_LANES):
            store(sieve.tables, 256 * nibble + start, look_up(weights, 0, load(window.nibble_sums, start)))
    state = sieve.state
    state.ceiling = np.int64(min(ceiling, HEAVIEST - 1))
    state.floor = min(
        reach + np.int64(true_mean + _LIKELY_DEVIATIONS * math.sqrt(abs(true_variance))) + 1, state.ceiling
    )
    if window.state.free * math.log2(p) < _FEW_BITS:  # a later round would meet the same few words, and lose the same
        state.floor = state.ceiling
    rare = reach + np.int64(random_mean - _RARE_DEVIATIONS * math.sqrt(abs(random_variance)))
    state.limit = max(min(rare, state.ceiling), state.floor)
