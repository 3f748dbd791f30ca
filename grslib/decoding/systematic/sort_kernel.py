"""Sorting a frame's reliabilities with Batcher's bitonic network, which has no branch to mispredict."""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, WORD_LANES, load, load_wide, store, swap, where


class Ranking(NamedTuple):
    """Items sorted by a nonnegative key; of two equal keys the earlier comes first."""

    key: np.ndarray
    key_bits: np.ndarray  # the same memory as integers, which sort alike
    tagged: np.ndarray  # scratch: key_bits << 32 | item
    rank: np.ndarray
    order: np.ndarray


def new_ranking(count: int, spare: int = 0) -> Ranking:
    size = max(FLOAT_LANES, 1 << (count - 1).bit_length())
    key = aligned_zeros(size, np.float32)
    key[count:] = np.inf
    rank, order = np.zeros((2, size + spare), np.uint32)
    return Ranking(key, key.view(np.int32), aligned_zeros(size, np.int64), rank, order)


@inlined
def sort(ranking: Ranking, count: int) -> None:
    tagged = ranking.tagged
    _run_network(ranking.key_bits, tagged)
    for rank in range(count):
        item = np.uint32(tagged[rank])
        ranking.order[rank], ranking.rank[item] = item, rank


@shared
def _run_network(keys: np.ndarray, values: np.ndarray) -> None:
    for start in range(0, len(values), WORD_LANES):
        store(values, start, _sort_lanes(load_wide(keys, start) << 32 | load_wide(LANE_NUMBERS, 0) + start))
    run = WORD_LANES
    while run < len(values):
        _merge_runs(values, run)
        run *= 2


@inlined
def _merge_runs(values: np.ndarray, run: int) -> None:
    """Merge sorted runs in pairs: compare each with the mirror image of the next, then at halving distances."""
    distance = run
    while distance >= WORD_LANES:
        for pair in range(0, len(values) // 2, WORD_LANES):
            low = pair + (pair & -distance)
            high = low ^ (2 * run - WORD_LANES) if distance == run else low + distance
            left, right = load(values, low), load(values, high)
            if distance == run:
                right = swap(right, 7)
            left, right = where(left < right, left, right), where(left < right, right, left)
            if distance == run:
                right = swap(right, 7)
            if distance == WORD_LANES:
                left, right = _merge_lanes(left), _merge_lanes(right)
            store(values, low, left)
            store(values, high, right)
        distance //= 2


@inlined
def _sort_lanes(x: Any) -> Any:
    x = _order_pairs(x, swap(x, 1), 1)
    x = _order_pairs(x, swap(x, 3), 2)
    x = _order_pairs(x, swap(x, 1), 1)
    x = _order_pairs(x, swap(x, 7), 4)
    x = _order_pairs(x, swap(x, 2), 2)
    return _order_pairs(x, swap(x, 1), 1)


@inlined
def _merge_lanes(x: Any) -> Any:
    x = _order_pairs(x, swap(x, 4), 4)
    x = _order_pairs(x, swap(x, 2), 2)
    return _order_pairs(x, swap(x, 1), 1)


@inlined
def _order_pairs(x: Any, partner: Any, upper: int) -> Any:
    """Lanes whose number has the bit `upper` take the larger of a pair."""
    is_upper = load_wide(LANE_NUMBERS, 0) & upper != 0
    return where(is_upper, where(x < partner, partner, x), where(x < partner, x, partner))
