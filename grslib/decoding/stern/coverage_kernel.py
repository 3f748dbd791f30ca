"""How much of the probability of all error patterns the rounds have missed, and how much of that could still win.

A round misses a known share of the patterns of each window weight. Rounds split the window anew, so these shares nearly
multiply. They differ in their windows too, so a weight is known from round to round by its *rarity*, the probability of
weighing at least as much.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, filled, load, store, where
from grslib.decoding.stern.lists_kernel import PAD, Half, shifted, start_histogram
from grslib.decoding.stern.plan import MAX_BINS, scalars
from grslib.decoding.stern.window_kernel import Form, Window, uniform

_REST_BINS = 48
_REST_STRIDE = PAD + _REST_BINS
_RARITIES = 4 * 40  # four to an octave, down to where 1 less a sum of shares is still far above its rounding error
_SPARED = 0.02
_INDEPENDENCE = 0.75  # of two rounds: 1 would multiply their missed shares, and 0 keep the lesser


class Coverage(NamedTuple):
    # Shares of the probability of all patterns: `missed`, too `far` from the best to have been kept, and the `gain`
    # that the missed ones hold, beside `gain_tried` for the last round's. `per_bin` is for the tables of the rest.
    shares: Any
    pairs: np.ndarray  # [every pair of the two halves, or every listed pair; weight]
    listed: np.ndarray  # scratch
    unseen: np.ndarray  # by rarity
    rest: np.ndarray  # scratch: two rows of the histogram of the weight outside the window
    moves: np.ndarray  # scratch
    gains: np.ndarray  # [x]: the mean of max(0, 1 − e^(w − x)) over the weight w outside the window
    above: np.ndarray  # [x]: the probability that w exceeds x


def new_coverage(p: int) -> Coverage:
    return Coverage(
        shares=scalars(missed="f8", far="f8", gain="f8", gain_tried="f8", per_bin="f8"),
        pairs=aligned_zeros((2, MAX_BINS), np.float32),
        listed=aligned_zeros(PAD + MAX_BINS, np.float32),
        unseen=aligned_zeros(_RARITIES + 1, np.float64),
        rest=aligned_zeros(2 * _REST_STRIDE, np.float32),
        moves=np.zeros(p - 1, np.int64),
        gains=np.zeros(_REST_BINS),
        above=np.zeros(_REST_BINS),
    )


@shared
def weigh_rest(form: Form, state: Any, coverage: Coverage, heaviest: float) -> None:
    """Fill `gains` and `above`, for weights up to `heaviest`."""
    rest, moves, per_bin, row = coverage.rest, coverage.moves, (_REST_BINS - 1) / heaviest, 0
    start_histogram(rest, _REST_BINS)
    for i in range(len(form.check_rows) - state.delta):
        position, dither, mass = form.row_position[form.check_rows[i]], uniform(state), np.float32(1)
        for move in range(len(moves)):
            moves[move] = np.int64(min(form.weights[move, position] * per_bin + dither, _REST_BINS))
            mass += form.odds[move, position]
        for start in range(0, _REST_BINS, FLOAT_LANES):
            total = load(rest, row + PAD + start)
            for move in range(len(moves)):
                total = total + shifted(rest, row, start, moves[move]) * form.odds[move, position]
            store(rest, _REST_STRIDE - row + PAD + start, total * (np.float32(1) / mass))
        row = _REST_STRIDE - row
    decay, below, discounted = math.exp(-1 / per_bin), 0.0, 0.0
    for x in range(_REST_BINS):
        below, discounted = below + rest[row + PAD + x], discounted * decay + rest[row + PAD + x]
        coverage.gains[x], coverage.above[x] = below - discounted, max(1 - below, 0.0)
    coverage.shares.per_bin = per_bin


@inlined
def _rest_bin(shares: Any, room: float) -> int:
    return np.uint64(min(max(room * shares.per_bin + 0.5, 0.0), _REST_BINS - 1))


@shared
def count_pairs(left: Half, right: Half, coverage: Coverage, bins: int) -> None:
    ours, theirs = left.size.positions * left.size.stride + PAD, right.size.positions * right.size.stride
    for start in range(0, bins, FLOAT_LANES):
        is_listed = load(LANE_NUMBERS, 0) < right.size.classes - start
        store(coverage.listed, PAD + start, where(is_listed, load(right.counts, theirs + PAD + start), 0))
        every = listed = filled(np.float32(0))
        for weight in range(start + FLOAT_LANES):
            count = left.counts[np.uint64(ours + weight)]
            every = every + shifted(right.counts, theirs, start, weight) * count
            if weight < left.size.classes:
                listed = listed + shifted(coverage.listed, 0, start, weight) * count
        store(coverage.pairs, (0, start), every)
        store(coverage.pairs, (1, start), listed)


@shared
def choose_reach(window: Window, coverage: Coverage, most_pairs: float, best: float) -> int:
    """The weight up to which pairs are tried: within `most_pairs`, and less what would add little to the lists' gaps.

    A needless reach is dear, since the sieve must pass every pair that is as light as a true one could be.
    """
    state, pairs, reach, count = window.state, coverage.pairs, 0, 0.0
    gaps = covered = spared = 0.0
    for weight in range(state.bins):
        count += pairs[1, weight]
        reach = weight if count <= most_pairs else reach
        gain, listed = _gain_of_a_pair(window, coverage, best, weight), pairs[1, weight] * (count <= most_pairs)
        gaps, covered = gaps + gain * (pairs[0, weight] - listed), covered + gain * listed
    while reach:
        spared += _gain_of_a_pair(window, coverage, best, reach) * pairs[1, reach]
        if spared > _SPARED * min(gaps, covered / 8):
            break
        reach -= 1
    return reach


@inlined
def _gain_of_a_pair(window: Window, coverage: Coverage, best: float, weight: int) -> float:
    return window.masses[weight] * coverage.gains[_rest_bin(coverage.shares, best - weight * window.state.unit)]


@shared
def measure_coverage(window: Window, coverage: Coverage, reach: int, best: float, heaviest: float) -> None:
    """Take in a round that tried the listed pairs up to the weight `reach`, and kept words lighter than `heaviest`."""
    state, shares, unseen = window.state, coverage.shares, coverage.unseen
    shares.missed = shares.far = shares.gain = shares.gain_tried = 0.0
    tail, cell = 1.0, 0
    for weight in range(state.bins + 1):
        share, missed = max(tail, 0.0), 1.0  # the last bin stands for all that is heavier
        if weight < state.bins:
            every = coverage.pairs[0, weight]
            share = window.masses[weight] * every / state.mass
            missed = 1 - coverage.pairs[1, weight] / np.float64(every) if weight <= reach and every else 1.0
        gain = coverage.gains[_rest_bin(shares, best - weight * state.unit)]
        shares.gain_tried += share * (1 - missed) * gain
        missed = min(missed, unseen[cell]) * max(missed, unseen[cell]) ** _INDEPENDENCE
        shares.missed += share * missed
        shares.gain += share * missed * gain
        shares.far += share * (1 - missed) * coverage.above[_rest_bin(shares, heaviest - weight * state.unit)]
        tail -= share
        while cell < _rarity(tail) and weight < state.bins:
            unseen[cell], cell = missed, cell + 1


@inlined
def _rarity(probability: float) -> int:
    """Four times −log2, from the bits of the number."""
    return min(4 * 1023 - (np.float64(max(probability, 1e-300)).view(np.int64) >> 50), _RARITIES)
