"""The trellis of LC-OSD's δ local checks, and the Viterbi algorithm on it.

A *flip* changes one information digit by one nonzero amount. Flips are numbered from the least reliable position up,
p − 1 to a position, like the bits of packed digits. A *state* is the packed vector of errors on the δ local positions.
Each flip has a soft weight, and adds a fixed vector to the state.

In: those weights and vectors, and the soft weights of the local positions. Out:

    local[s]          the soft weight of the local errors s;
    with_flips[j, s]  the least soft weight of one or more flips at the first j positions, starting from state s, plus
                      that of the local errors which then remain.

With B(j, s) = min(local[s], with_flips[j, s]), which is `least_weight`, the recursion is

    with_flips[j + 1, s] = min(with_flips[j, s], weight(f) + B(j, s + vector(f)) for each flip f at position j).
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, filled, load, lowest_bit, minimum, permute, store, where
from grslib.codes.packed import add, digit_offset

_LANE_BITS = 4  # a vector holds 2^4 states, which make a block


class Trellis(NamedTuple):
    local: np.ndarray
    with_flips: np.ndarray
    blocks: np.ndarray  # the first state of each run of 16 that holds a valid one
    local_weights: np.ndarray  # by bit of the state
    flip_weights: np.ndarray
    flip_states: np.ndarray  # the vector that each flip adds to the state


def trellis_shape(p: int, dimension: int, delta: int) -> tuple[int, int]:
    # The extra cache line keeps the same state of successive stages in distinct cache sets.
    return dimension + 1, padded(1 << (delta * (p - 1))) + FLOAT_LANES


def new_trellis(p: int, dimension: int, delta: int) -> Trellis:
    blocks = np.arange(0, 1 << (delta * (p - 1)), FLOAT_LANES)
    if p == 3:
        blocks = blocks[blocks & (blocks >> 1) & 0x55555555 == 0]  # no packed trit has both of its bits set
    flips = padded(dimension * (p - 1))
    with_flips = aligned_zeros(trellis_shape(p, dimension, delta), np.float32)
    with_flips[0] = np.inf
    return Trellis(
        local=aligned_zeros(with_flips.shape[1], np.float32),
        with_flips=with_flips,
        blocks=blocks.astype(np.uint32),
        local_weights=np.zeros(delta * (p - 1) + _LANE_BITS, np.float32),
        flip_weights=aligned_zeros(flips, np.float32),
        flip_states=aligned_zeros(flips, np.int64),
    )


@inlined
def weigh_states(trellis: Trellis) -> None:
    """Fill `local`, each block from the one that lacks its lowest bit."""
    lanes = load(LANE_NUMBERS, 0)
    weights = filled(np.float32(0))
    for bit in range(_LANE_BITS):
        weights = where(lanes & (1 << bit) != 0, weights + trellis.local_weights[bit], weights)
    store(trellis.local, 0, weights)
    for i in range(1, len(trellis.blocks)):
        block = np.int64(trellis.blocks[i])
        without_lowest = load(trellis.local, block & (block - 1))
        store(trellis.local, block, without_lowest + trellis.local_weights[np.uint64(lowest_bit(block))])


@inlined
def viterbi(p: int, trellis: Trellis, stages: int) -> None:
    """Fill `with_flips[1]` to `with_flips[stages]` by the recursion above, sixteen states at a time."""
    for stage in range(stages):
        first_flip = _lane_flip(p, trellis, digit_offset(p, stage))
        last_flip = _lane_flip(p, trellis, digit_offset(p, stage + 1) - 1)
        for i in range(len(trellis.blocks)):
            block = np.int64(trellis.blocks[i])
            best = minimum(load(trellis.with_flips, (stage, block)), _after_flip(p, trellis, stage, block, first_flip))
            if p == 3:
                best = minimum(best, _after_flip(p, trellis, stage, block, last_flip))
            store(trellis.with_flips, (stage + 1, block), best)


@inlined
def _lane_flip(p: int, trellis: Trellis, flip: int) -> tuple[int, Any, float]:
    """A flip as a step between blocks, a permutation within one, and its weight."""
    state = trellis.flip_states[flip]
    order = add(p, load(LANE_NUMBERS, 0), filled(np.int32(state)))
    return state & -FLOAT_LANES, order, trellis.flip_weights[flip]


@inlined
def _after_flip(p: int, trellis: Trellis, stage: int, block: int, flip: tuple[int, Any, float]) -> Any:
    """weight(f) + B(stage, s + vector(f)) for the sixteen states s of a block."""
    step, order, weight = flip
    target = add(p, block, step)
    return permute(minimum(load(trellis.local, target), load(trellis.with_flips, (stage, target))), order) + weight


@inlined
def least_weight(trellis: Trellis, stage: int, state: int) -> float:
    """B(stage, state): the least soft weight that a pattern can still add, with further flips or without."""
    local = trellis.local[np.uint64(state)]
    with_flips = trellis.with_flips[np.uint64(stage), np.uint64(state)]
    return local if local < with_flips else with_flips
