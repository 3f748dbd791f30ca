"""The coverage of the search: the probability that the channel's error pattern is one that no round has tried.

In: a round's counts of patterns by weight, and the limit up to which it tried their pairs.
Out: the three probabilities of (18), each between 0 and 1.

A round misses a known share of the patterns of each weight on the extended information set. Every round splits that set
anew, so the shares of successive rounds nearly multiply. Rounds also differ in their sets and bins. So a weight is
matched from one round to the next by its tail probability, which is the probability of weighing at least as much.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, filled, load, store, where
from grslib.decoding.stern.extended_set_kernel import ExtendedSet, Form, uniform
from grslib.decoding.stern.found_kernel import Found
from grslib.decoding.stern.lists_kernel import PAD, Half, shifted, start_histogram
from grslib.decoding.stern.plan import MAX_BINS, scalars

_OUTSIDE_BINS = 48  # three vectors
_OUTSIDE_STRIDE = PAD + _OUTSIDE_BINS
_LEVELS = 4 * 40  # four for each halving, down to 2^−40, where 1 minus a sum is still far above its rounding error


class Coverage(NamedTuple):
    """V stands for the soft weight of the channel's errors outside the extended information set."""

    shares: Any  # `missed`, `improvement` and `dropped`: M, G and F in (18); and the `cutoff` that V is tabled to
    all_pairs: np.ndarray  # [w]: the number of patterns of weight w on the two halves together, in (9)
    listed_pairs: np.ndarray  # [w]: the number of those whose two parts are both listed
    right_listed: np.ndarray  # scratch: the counts of the right list
    missed_so_far: np.ndarray  # by the level of the tail probability, in (16)
    outside: np.ndarray  # scratch: two rows for the histogram of V
    shifts: np.ndarray  # scratch: the bins of one position's errors
    improvement: np.ndarray  # [x]: the mean of max(0, 1 − e^(V − x)), in (17)
    above: np.ndarray  # [x]: the probability that V exceeds x


def new_coverage(p: int) -> Coverage:
    return Coverage(
        shares=scalars(missed=0.0, improvement=0.0, dropped=0.0, cutoff=0.0),
        all_pairs=aligned_zeros(MAX_BINS, np.float32),
        listed_pairs=aligned_zeros(MAX_BINS, np.float32),
        right_listed=aligned_zeros(PAD + MAX_BINS, np.float32),
        missed_so_far=aligned_zeros(_LEVELS + 1, np.float64),
        outside=aligned_zeros(2 * _OUTSIDE_STRIDE, np.float32),
        shifts=np.zeros(p - 1, np.int64),
        improvement=np.zeros(_OUTSIDE_BINS),
        above=np.zeros(_OUTSIDE_BINS),
    )


@shared
def count_pairs(left: Half, right: Half, coverage: Coverage, bins: int) -> None:
    """The two convolutions of (9)."""
    left_row = left.size.positions * left.size.stride
    right_row = right.size.positions * right.size.stride
    for start in range(0, bins, FLOAT_LANES):
        is_listed = load(LANE_NUMBERS, 0) < right.size.weights - start
        store(coverage.right_listed, PAD + start, where(is_listed, load(right.counts, right_row + PAD + start), 0))
        every = listed = filled(np.float32(0))
        for weight in range(start + FLOAT_LANES):
            count = left.counts[np.uint64(left_row + PAD + weight)]
            every = every + shifted(right.counts, right_row, start, weight) * count
            if weight < left.size.weights:
                listed = listed + shifted(coverage.right_listed, 0, start, weight) * count
        store(coverage.all_pairs, start, every)
        store(coverage.listed_pairs, start, listed)


@shared
def trim_pair_limit(tuning: Any, extended: ExtendedSet, coverage: Coverage, best: float, pairs: Any) -> None:
    """Lower `pairs.pair_limit` by (11), while the pairs given up are worth little beside those missed anyway.

    A higher limit costs time twice: there are more pairs to test, and the filter must keep pairs of higher weight.
    """
    tried = missed = given_up = 0.0
    for weight in range(extended.state.bins):
        listed = coverage.listed_pairs[weight] * (weight <= pairs.pair_limit)
        tried += _worth(extended, coverage, best, weight) * listed
        missed += _worth(extended, coverage, best, weight) * (coverage.all_pairs[weight] - listed)
    for weight in range(pairs.pair_limit, -1, -1):
        pairs.pair_limit = weight
        given_up += _worth(extended, coverage, best, weight) * coverage.listed_pairs[weight]
        if given_up >= tuning.trim * min(missed, tuning.most_trim * tried):
            break


@inlined
def _worth(extended: ExtendedSet, coverage: Coverage, best: float, weight: int) -> float:
    """What one missed pair of this weight adds to G, up to a constant factor."""
    room = best - weight * extended.state.unit
    return extended.ratios[weight] * coverage.improvement[_outside_bin(coverage.shares, room)]


@shared
def update_coverage(form: Form, found: Found, extended: ExtendedSet, coverage: Coverage, limit: int) -> None:
    """Take in a round that tried the listed pairs up to the weight `limit`. It ignores losses in the filter."""
    state = extended.state
    shares = coverage.shares
    if found.state.cutoff < shares.cutoff:
        weigh_outside(form, state, coverage, found.state.cutoff)
    shares.missed = shares.improvement = shares.dropped = below = 0.0
    level = 0
    for weight in range(state.bins + 1):
        probability = max(1 - below, 0.0)  # the last bin stands for all greater weights
        missed = 1.0
        if weight < state.bins:
            probability = extended.ratios[weight] * coverage.all_pairs[weight] / state.total  # (15)
            if weight <= limit and coverage.all_pairs[weight]:
                missed = max(1 - coverage.listed_pairs[weight] / np.float64(coverage.all_pairs[weight]), 0.0)
        earlier = coverage.missed_so_far[level]
        missed = min(missed, earlier) * max(missed, earlier) ** form.tuning.independence  # (16)
        to_best = _outside_bin(shares, found.state.best - weight * state.unit)
        to_cutoff = _outside_bin(shares, found.state.cutoff - weight * state.unit)
        shares.missed += probability * missed  # (18)
        shares.improvement += probability * missed * coverage.improvement[to_best]
        shares.dropped += probability * (1 - missed) * coverage.above[to_cutoff]
        below += probability
        while level < _level(1 - below) and weight < state.bins:
            coverage.missed_so_far[level] = missed
            level += 1


@shared
def weigh_outside(form: Form, state: Any, coverage: Coverage, cutoff: float) -> None:
    """Find the distribution of V by adding one position after another, and from it the two tables of (17)."""
    coverage.shares.cutoff = cutoff
    bins_per_weight = (_OUTSIDE_BINS - 1) / cutoff
    start_histogram(coverage.outside, _OUTSIDE_BINS)
    row = 0
    for i in range(len(form.check_rows) - state.delta):
        position = form.row_position[form.check_rows[i]]
        dither = uniform(state)
        total = np.float32(1)
        for value in range(form.p - 1):
            exact = form.weights[value, position] * bins_per_weight
            coverage.shifts[value] = np.int64(min(exact + dither, _OUTSIDE_BINS))
            total += form.ratios[value, position]
        next_row = row ^ _OUTSIDE_STRIDE
        for start in range(0, _OUTSIDE_BINS, FLOAT_LANES):
            sums = load(coverage.outside, row + PAD + start)
            for value in range(form.p - 1):
                moved = shifted(coverage.outside, row, start, coverage.shifts[value])
                sums = sums + moved * form.ratios[value, position]
            store(coverage.outside, next_row + PAD + start, sums * (np.float32(1) / total))
        row = next_row
    decay = math.exp(-1 / bins_per_weight)
    below = discounted = 0.0  # the sums of P(V = v), and of P(V = v)·e^(v − x), over v ≤ x
    for x in range(_OUTSIDE_BINS):
        below += coverage.outside[row + PAD + x]
        discounted = discounted * decay + coverage.outside[row + PAD + x]
        coverage.improvement[x] = below - discounted
        coverage.above[x] = max(1 - below, 0.0)


@inlined
def _outside_bin(shares: Any, weight: float) -> int:
    """The nearest bin of V."""
    return np.uint64(min(max(weight * ((_OUTSIDE_BINS - 1) / shares.cutoff) + 0.5, 0.0), _OUTSIDE_BINS - 1))


@inlined
def _level(probability: float) -> int:
    """About −4·log2, read from the exponent and the first two bits of the fraction. It is the same on every CPU."""
    return min(4 * 1023 - (np.float64(max(probability, 1e-300)).view(np.int64) >> 50), _LEVELS)
