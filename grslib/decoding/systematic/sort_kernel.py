"""Sorting a frame's reliabilities with Batcher's bitonic network, which has no branch for the CPU to mispredict.

In: `key`, nonnegative floats. Out: `order`, the items from the smallest key up, and its inverse, `rank`.

The bits of a nonnegative float sort like an integer. Each item is therefore sorted as one 64-bit integer, with the bits
of its key above its own number. No two such integers are equal, so the order is the same on every CPU. The network
needs a power of two of items, and the keys of the added ones are infinite.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, WORD_LANES, load, load_wide, store, swap, where


class Ranking(NamedTuple):
    """Items sorted by a nonnegative key; of two equal keys the earlier comes first."""

    key: np.ndarray
    key_bits: np.ndarray  # the same memory as integers, which sort alike
    tagged: np.ndarray  # scratch: key_bits << 32 | item
    rank: np.ndarray  # rank[item] is its place in the order
    order: np.ndarray  # order[place] is the item there


def new_ranking(count: int, spare: int = 0) -> Ranking:
    """For `count` items. `rank` has room for `spare` more, which the caller ranks itself."""
    size = max(FLOAT_LANES, 1 << (count - 1).bit_length())
    key = aligned_zeros(size, np.float32)
    key[count:] = np.inf
    rank, order = np.zeros((2, size + spare), np.uint32)
    return Ranking(key, key.view(np.int32), aligned_zeros(size, np.int64), rank, order)


@inlined
def sort(ranking: Ranking, count: int) -> None:
    """Fill `order` and `rank` from the first `count` keys."""
    tagged = ranking.tagged
    _run_network(ranking.key_bits, tagged)
    for rank in range(count):
        item = np.uint32(tagged[rank])
        ranking.order[rank] = item
        ranking.rank[item] = rank


@shared
def _run_network(keys: np.ndarray, values: np.ndarray) -> None:
    """Sort each run of eight items inside a vector, and then merge runs of twice the length until one is left."""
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
            left = load(values, low)
            right = load(values, high)
            if distance == run:
                right = swap(right, 7)
            left, right = where(left < right, left, right), where(left < right, right, left)
            if distance == run:
                right = swap(right, 7)
            if distance == WORD_LANES:
                left = _merge_lanes(left)
                right = _merge_lanes(right)
            store(values, low, left)
            store(values, high, right)
        distance //= 2


@inlined
def _sort_lanes(x: Any) -> Any:
    """The six layers of the bitonic network for eight items."""
    x = _order_pairs(x, swap(x, 1), 1)
    x = _order_pairs(x, swap(x, 3), 2)
    x = _order_pairs(x, swap(x, 1), 1)
    x = _order_pairs(x, swap(x, 7), 4)
    x = _order_pairs(x, swap(x, 2), 2)
    return _order_pairs(x, swap(x, 1), 1)


@inlined
def _merge_lanes(x: Any) -> Any:
    """The last three layers of a merge, whose pairs lie inside one vector."""
    x = _order_pairs(x, swap(x, 4), 4)
    x = _order_pairs(x, swap(x, 2), 2)
    return _order_pairs(x, swap(x, 1), 1)


@inlined
def _order_pairs(x: Any, partner: Any, upper: int) -> Any:
    """Lanes whose number has the bit `upper` take the larger of a pair."""
    is_upper = load_wide(LANE_NUMBERS, 0) & upper != 0
    return where(is_upper, where(x < partner, partner, x), where(x < partner, x, partner))
