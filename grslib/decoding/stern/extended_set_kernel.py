"""The extended information set of a round, and its split into two halves.

In: a frame's soft weights, and the systematic form of the parity-check matrix on an information set.
Out: two halves, with an integer weight and a partial syndrome for each possible error.

The extended set is the information set and the δ most reliable check positions, whose rows are the *local checks*. A
*partial syndrome* is one 64-bit word: a syndrome on the local checks, followed by the next most reliable rows, which
the filter uses. Every integer weight is at least 1, and at most 1 above the soft weight in units of a bin.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import WORD_LANES, filled, load, store
from grslib.codes.packed import digit_bits, digit_mask, digit_offset
from grslib.codes.packed_field import minus, times
from grslib.decoding.stern.lists_kernel import Half
from grslib.decoding.stern.plan import LOCAL_BITS, MAX_BINS, NIBBLES, scalars

LARGEST_EXPONENT = 600.0  # e^±600 is a normal float64


class Form(NamedTuple):
    """One frame on its present information set. The syndrome is the column after those of the information set."""

    p: int
    tuning: Any
    weights: np.ndarray  # [error value − 1, position]: the soft weights γ of (1)
    ratios: np.ndarray  # the likelihood ratios e^−γ
    table: np.ndarray  # [word, column]: the packed systematic form
    row_position: np.ndarray  # the check position of each row
    place: np.ndarray  # of each position: its row, or ~column
    check_rows: np.ndarray  # least reliable first
    information: np.ndarray  # positions, least reliable first


class ExtendedSet(NamedTuple):
    """The `state` has these fields, beside the round's `bins` and `delta`:

    - `unit`: the soft weight of one bin, u in (6);
    - `total`: the sum of the likelihood ratios of all patterns on the set, the denominator in (15);
    - `rounding`: the most that rounding can add to the weight of a pattern, in (10);
    - `random`: the state of the random numbers, which starts at 0 for every frame.
    """

    state: Any
    ratios: np.ndarray  # [w]: the likelihood ratio of a pattern of integer weight w
    columns: np.ndarray  # the partial syndrome of each column of the form


def new_extended_set(dimension: int) -> ExtendedSet:
    state = scalars(unit=0.0, total=0.0, rounding=0.0, bins=0, delta=0, random=np.uint64(0))
    return ExtendedSet(state, np.ones(MAX_BINS), aligned_zeros(padded(dimension + 1), np.int64))


@inlined
def uniform(state: Any) -> float:
    """The next number in [0, 1) of a linear congruential generator, with Knuth's constants."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state.random >> np.uint64(40)) * 2.0**-24


@shared
def take_partial_syndromes(form: Form, delta: int, columns: np.ndarray) -> None:
    """Gather the most reliable rows of each column into one word, eight columns at a time."""
    taken = min(len(form.check_rows), delta + 4 * NIBBLES // digit_bits(form.p))
    for start in range(0, len(form.information) + 1, WORD_LANES):
        words = filled(np.int64(0))
        for i in range(taken):
            row = np.int64(form.check_rows[len(form.check_rows) - 1 - i])
            offset = digit_offset(form.p, i) if i < delta else LOCAL_BITS + digit_offset(form.p, i - delta)
            words = words | (load(form.table, (row >> 6, start)) >> (row & 63) & digit_mask(form.p)) << offset
        store(columns, start, words)


@shared
def split(form: Form, extended: ExtendedSet, left: Half, right: Half) -> None:
    """Take the positions in pairs of similar reliability, and give one of each pair, at random, to each half."""
    state = extended.state
    decay = math.exp(-min(state.unit, LARGEST_EXPONENT / state.bins))  # no underflow, however large the soft weights
    for weight in range(1, state.bins):
        extended.ratios[weight] = extended.ratios[weight - 1] * decay
    left.size.positions = right.size.positions = 0
    state.total = 1.0
    state.rounding = 0.0
    goes_right = False
    for i in range(state.delta + len(form.information)):
        goes_right = not goes_right if i & 1 else uniform(state) < 0.5
        if i < state.delta:
            position = form.row_position[form.check_rows[len(form.check_rows) - state.delta + i]]
            column = 1 << digit_offset(form.p, state.delta - 1 - i)
        else:
            position = form.information[i - state.delta]
            column = extended.columns[np.uint32(~form.place[position])]
        _add_position(form, extended, right if goes_right else left, position, minus(form.p, column))


@inlined
def _add_position(form: Form, extended: ExtendedSet, half: Half, position: int, column: int) -> None:
    """Round the position's weights at random, by (7). A position whose errors all lie beyond the bins is left out.

    On a channel such as the BSC, rounding to the nearest bin would give huge numbers of patterns the same weight.
    """
    state = extended.state
    j = np.uint64(half.size.positions)
    dither = uniform(state)
    total = 1.0
    rounded_up = -1.0  # stays so if no error of this position is within the bins
    for value in range(form.p - 1):
        exact = form.weights[value, position] * (1 / state.unit)
        weight: Any = max(np.int64(min(exact + dither, state.bins)), 1)
        half.weights[j, value] = weight
        half.columns[j, value] = times(form.p, value + 1, column)
        total += extended.ratios[np.uint64(weight)] if weight < state.bins else form.ratios[value, position]
        rounded_up = max(rounded_up, weight - exact, 0.0) if weight < state.bins else rounded_up
    half.positions[j] = position
    half.size.positions += rounded_up >= 0
    state.total *= total
    state.rounding += max(rounded_up, 0.0)
