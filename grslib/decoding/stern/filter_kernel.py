"""The filter, which tests the pairs of patterns that meet the local checks, 64 pairs at a time.

In: the two sorted lists, a limit on the weight of a pair, and a threshold.
Out: the *candidates*. These are the pairs whose weight, together with that of the errors which they imply on the
filter's check positions, is at most the threshold. Unless the filter gives up, it tests every pair within the limit.

The filter's checks fill twelve nibbles. For a given first pattern, each nibble of the second is an index into a table
of sixteen weights. That takes one byte shuffle for any alphabet, as in André, Kermarrec and Le Scouarnec's fast scan
for nearest neighbours. In a pair within the limit, one pattern has at most half that weight. We call it the *probe*,
and the patterns of the other list its *targets*.

The buckets are taken in order. In each, the left list supplies the probes first, and then the right. A bucket's targets
stand in the order of their list, and form blocks of 64 from its start. A probe is tested against each block whose first
target is within the limit. The threshold may move after each 24 blocks of targets, and at the end of a turn.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.byte_lanes import BYTE_LANES, at_most, capped_add, look_up
from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import LANE_NUMBERS, WORD_LANES, filled, load, load_wide, lowest_bit, store, where
from grslib.codes.digits import digit_field
from grslib.codes.packed import digit_bits
from grslib.decoding.stern.extended_set_kernel import Form
from grslib.decoding.stern.lists_kernel import Buckets
from grslib.decoding.stern.plan import LOCAL_BITS, NIBBLES, scalars

MAX_WEIGHT = 255  # sums of weights stop here; it is also the mask of the weight in an entry
_CHUNK = 24 * BYTE_LANES  # targets whose planes stay in the first-level cache
_BLOCK_BYTES = (NIBBLES + 1) * BYTE_LANES  # a block is 64 targets
_LOWER_AT = 512  # an excess of candidates, in blocks, at which the threshold falls by one
_RAISE_AT = -2048  # it rises more slowly than it falls
_LOW_NIBBLES = 0x0F0F0F0F0F0F0F0F


class Filter(NamedTuple):
    """The `state` has the `pair_limit` of (11), the `threshold` of (12) with its `lowest` and `highest` values, and the
    numbers of `blocks` tested and of `candidates`. `mark` belongs to `_adapt_threshold`.
    """

    state: Any
    nibble_sums: np.ndarray  # [a, b], flat: the sum of two nibbles, digit by digit
    nibble_weights: np.ndarray  # scratch: the weight of each value of one nibble
    tables: np.ndarray  # [nibble, its value in the probe, its value in the target], flat
    planes: np.ndarray  # [block, nibble or weight, target], flat
    plane_words: np.ndarray  # the same memory, as 64-bit words
    candidates: np.ndarray  # rows of slots in the left and the right buckets


def new_filter(p: int, longest: int) -> Filter:
    width = digit_bits.py_func(p)
    sums = np.zeros((16, 16), np.uint8)
    for shift in range(0, 4, width):
        digits = np.minimum((np.arange(16) >> shift) % 2**width, p - 1)  # larger values never occur
        sums |= digit_field(p).add[digits[:, None], digits].astype(np.uint8) << shift
    state = scalars(pair_limit=0, threshold=0, lowest=0, highest=0, blocks=0, candidates=0, mark=0.0)
    tables = aligned_zeros(NIBBLES * 256, np.uint8)
    planes = aligned_zeros(_CHUNK // BYTE_LANES * _BLOCK_BYTES, np.uint8)
    candidates = np.zeros((longest // 4 + 4096, 2), np.uint32)
    return Filter(state, sums.ravel(), np.zeros(16, np.uint8), tables, planes, planes.view(np.int64), candidates)


@shared
def fill_tables(form: Form, delta: int, unit: float, dither: float, pairs: Filter) -> tuple[float, float]:
    """Fill the tables with the weights ⌊γ/unit + dither⌋.

    Returns the two allowances in (12) for the weight on the filter's positions. The channel's errors seldom exceed the
    first, and the random errors of a wrong pair seldom fall below the second.
    """
    weights = pairs.nibble_weights
    mean = variance = random_mean = random_variance = 0.0
    for nibble in range(NIBBLES):
        for shift in range(0, 4, digit_bits(form.p)):
            row = len(form.check_rows) - 1 - delta - (4 * nibble + shift) // digit_bits(form.p)
            position = form.row_position[form.check_rows[max(row, 0)]]
            total = 1.0
            first_moment = second_moment = weight_sum = square_sum = 0.0
            for value in range(form.p - 1):
                weight = np.int64(min(form.weights[value, position] * (1 / unit) + dither, MAX_WEIGHT)) * (row >= 0)
                for lower in range(np.uint64(1 << shift)):
                    weights[np.uint64((value + 1) << shift) + lower] = min(weights[lower] + weight, MAX_WEIGHT)
                total += form.ratios[value, position]
                first_moment += form.ratios[value, position] * weight
                second_moment += form.ratios[value, position] * weight * weight
                weight_sum += weight
                square_sum += weight * weight
            mean += first_moment / total
            variance += second_moment / total - (first_moment / total) ** 2
            random_mean += weight_sum / form.p
            random_variance += square_sum / form.p - (weight_sum / form.p) ** 2
        for start in range(0, 256, BYTE_LANES):
            store(pairs.tables, 256 * nibble + start, look_up(weights, 0, load(pairs.nibble_sums, start)))
    keeps_true_pair = mean + form.tuning.true_deviations * math.sqrt(abs(variance))
    return keeps_true_pair, random_mean - form.tuning.random_deviations * math.sqrt(abs(random_variance))


@shared
def filter_pairs(pairs: Filter, left: Buckets, right: Buckets, plan: Any, tuning: Any) -> bool:
    """Collect the candidates. False if it gave up, as when sparse checks put most patterns into a few buckets."""
    state = pairs.state
    state.blocks = state.candidates = state.mark = 0
    for turn in range(2 * plan.buckets):
        bucket = turn >> 1
        side = turn & 1  # of the probes
        probes, targets = (right, left) if side else (left, right)
        start = np.int64(targets.bounds[bucket])
        stop = np.int64(targets.bounds[bucket + 1])
        while side and start < stop and 2 * _weight(targets.entries, start) <= state.pair_limit:
            start += 1  # these were probes in the turn before
        for chunk in range(start, stop, _CHUNK):
            _probe_chunk(pairs, probes, bucket, side, targets.entries, chunk, min(chunk + _CHUNK, stop))
            _adapt_threshold(state, tuning.blocks_per_candidate)
            if state.blocks > tuning.most_blocks * plan.work or state.candidates == len(pairs.candidates):
                return False
    return True


@inlined
def _adapt_threshold(state: Any, blocks_per_candidate: float) -> None:
    """Move the threshold by one if, since its last move, candidates have been too many or too few for the blocks."""
    excess = blocks_per_candidate * state.candidates - state.blocks
    if not state.mark + _RAISE_AT <= excess <= state.mark + _LOWER_AT:
        step = -1 if excess > state.mark else 1
        state.threshold = min(max(state.threshold + step, state.lowest), state.highest)
        state.mark = excess


@inlined
def _weight(entries: np.ndarray, slot: int) -> int:
    return entries[np.uint64(slot)] & MAX_WEIGHT


@inlined
def _probe_chunk(pairs: Filter, probes: Buckets, bucket: int, side: int, targets: Any, start: int, stop: int) -> None:
    """Test the targets from `start` to `stop` against the probes of a bucket. Both stand in order of rising weight."""
    limit = pairs.state.pair_limit
    transposed = 0
    for probe in range(np.int64(probes.bounds[bucket]), np.int64(probes.bounds[bucket + 1])):
        entry = probes.entries[np.uint64(probe)]
        weight = entry & MAX_WEIGHT
        if 2 * weight > limit or weight + _weight(targets, start) > limit:
            break
        for first in range(start, stop, BYTE_LANES):
            if weight + _weight(targets, first) > limit:
                break
            block = (first - start) >> 6
            if block == transposed:  # only the first probe comes here, since later ones reach no further
                _transpose(targets, first, stop, pairs.plane_words, block * (_BLOCK_BYTES // 8))
                transposed += 1
            hits = _test_block(pairs, entry, block, pairs.state.threshold - weight)
            if hits:
                _keep(pairs, hits, probe, first, side)
            pairs.state.blocks += 1


@inlined
def _test_block(pairs: Filter, probe: int, block: int, room: int) -> int:
    """A bit for each target of the block whose weight, with that of the implied errors, is at most `room`."""
    at = block * _BLOCK_BYTES
    total = load(pairs.planes, at + NIBBLES * BYTE_LANES)
    for nibble in range(NIBBLES):
        table = 256 * nibble + (probe >> (LOCAL_BITS - 4 + 4 * nibble) & 0xF0)
        total = capped_add(total, look_up(pairs.tables, table, load(pairs.planes, at + nibble * BYTE_LANES)))
    return at_most(total, filled(np.uint8(room)))


@inlined
def _keep(pairs: Filter, hits: int, probe: int, first_target: int, side: int) -> None:
    while hits and pairs.state.candidates < len(pairs.candidates):
        lane = lowest_bit(hits)
        hits ^= 1 << lane
        pairs.candidates[pairs.state.candidates, side] = probe
        pairs.candidates[pairs.state.candidates, 1 - side] = first_target + 8 * (lane & 7) + (lane >> 3)
        pairs.state.candidates += 1


@inlined
def _transpose(entries: np.ndarray, start: int, stop: int, planes: np.ndarray, at: int) -> None:
    """Turn 64 entries into a plane of bytes for each nibble, and one of weights. Byte 8·j + i is entry 8·i + j.

    Each lane transposes an 8 × 8 matrix of bytes, with the rows a to h, in three steps: of 32, 16 and 8 bits.
    """
    a, e = _exchange(_eight(entries, start, stop), _eight(entries, start + 32, stop), 32, 0x00000000FFFFFFFF)
    b, f = _exchange(_eight(entries, start + 8, stop), _eight(entries, start + 40, stop), 32, 0x00000000FFFFFFFF)
    c, g = _exchange(_eight(entries, start + 16, stop), _eight(entries, start + 48, stop), 32, 0x00000000FFFFFFFF)
    d, h = _exchange(_eight(entries, start + 24, stop), _eight(entries, start + 56, stop), 32, 0x00000000FFFFFFFF)
    a, c = _exchange(a, c, 16, 0x0000FFFF0000FFFF)
    b, d = _exchange(b, d, 16, 0x0000FFFF0000FFFF)
    e, g = _exchange(e, g, 16, 0x0000FFFF0000FFFF)
    f, h = _exchange(f, h, 16, 0x0000FFFF0000FFFF)
    store(planes, at + NIBBLES * WORD_LANES, _exchange(a, b, 8, 0x00FF00FF00FF00FF)[0])
    _store_nibbles(planes, at, c, d)
    _store_nibbles(planes, at + 4 * WORD_LANES, e, f)
    _store_nibbles(planes, at + 8 * WORD_LANES, g, h)


@inlined
def _eight(entries: np.ndarray, start: int, stop: int) -> Any:
    """Eight entries. Those from `stop` on get a weight that no threshold lets through."""
    return where(load_wide(LANE_NUMBERS, 0) < stop - start, load(entries, start), MAX_WEIGHT)


@inlined
def _exchange(low: Any, high: Any, shift: int, mask: int) -> tuple[Any, Any]:
    """Exchange the upper fields of `low` with the lower fields of `high`."""
    difference = (low >> shift ^ high) & mask
    return low ^ difference << shift, high ^ difference


@inlined
def _store_nibbles(planes: np.ndarray, at: int, low: Any, high: Any) -> None:
    """The last step of the transposition for two rows, whose bytes then become four planes of nibbles."""
    low, high = _exchange(low, high, 8, 0x00FF00FF00FF00FF)
    store(planes, at, low & _LOW_NIBBLES)
    store(planes, at + WORD_LANES, low >> 4 & _LOW_NIBBLES)
    store(planes, at + 2 * WORD_LANES, high & _LOW_NIBBLES)
    store(planes, at + 3 * WORD_LANES, high >> 4 & _LOW_NIBBLES)
