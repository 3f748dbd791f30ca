"""The trellis of LC-OSD's local checks.

A state is the packed vector of errors on the δ local rows. A move changes one information digit by one nonzero amount;
it adds a fixed vector to the state and has a soft weight. Moves are listed from the least reliable position up, p − 1
to a position, and so are numbered like the bits of packed digits.

From state s a pattern can stop, at the weight `own[s]` of its local errors, or move on:
`onward[j, s]` is the least it can then finish with, by one or more moves at the first j positions.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded
from grslib._compile.lanes import FLOAT_LANES, LANE_NUMBERS, filled, load, lowest_bit, minimum, permute, store, where
from grslib.codes.packed import add, digit_offset

_LANE_BITS = 4


class Trellis(NamedTuple):
    own: np.ndarray
    onward: np.ndarray
    blocks: np.ndarray  # the first state of each run of 16 that holds a valid one
    local_weights: np.ndarray  # by bit of the state
    move_weights: np.ndarray
    move_states: np.ndarray


def trellis_shape(p: int, dimension: int, delta: int) -> tuple[int, int]:
    # The extra cache line keeps the same state of successive stages in distinct cache sets.
    return dimension + 1, padded(1 << (delta * (p - 1))) + FLOAT_LANES


def new_trellis(p: int, dimension: int, delta: int) -> Trellis:
    blocks = np.arange(0, 1 << (delta * (p - 1)), FLOAT_LANES)
    if p == 3:
        blocks = blocks[blocks & (blocks >> 1) & 0x55555555 == 0]
    moves = padded(dimension * (p - 1))
    onward = aligned_zeros(trellis_shape(p, dimension, delta), np.float32)
    onward[0] = np.inf
    return Trellis(
        own=aligned_zeros(onward.shape[1], np.float32),
        onward=onward,
        blocks=blocks.astype(np.uint32),
        local_weights=np.zeros(delta * (p - 1) + _LANE_BITS, np.float32),
        move_weights=aligned_zeros(moves, np.float32),
        move_states=aligned_zeros(moves, np.int64),
    )


@inlined
def weigh_states(trellis: Trellis) -> None:
    """Fill `own`, each block from the one that lacks its lowest bit."""
    lanes, weights = load(LANE_NUMBERS, 0), filled(np.float32(0))
    for bit in range(_LANE_BITS):
        weights = where(lanes & (1 << bit) != 0, weights + trellis.local_weights[bit], weights)
    store(trellis.own, 0, weights)
    for i in range(1, len(trellis.blocks)):
        block = np.int64(trellis.blocks[i])
        without_lowest = load(trellis.own, block & (block - 1))
        store(trellis.own, block, without_lowest + trellis.local_weights[np.uint64(lowest_bit(block))])


@inlined
def viterbi(p: int, trellis: Trellis, stages: int) -> None:
    """Stages 1 to `stages`, sixteen states at a time."""
    for stage in range(stages):
        first_move = _lane_move(p, trellis, digit_offset(p, stage))
        last_move = _lane_move(p, trellis, digit_offset(p, stage + 1) - 1)
        for i in range(len(trellis.blocks)):
            block = np.int64(trellis.blocks[i])
            best = minimum(load(trellis.onward, (stage, block)), _after_move(p, trellis, stage, block, first_move))
            if p == 3:
                best = minimum(best, _after_move(p, trellis, stage, block, last_move))
            store(trellis.onward, (stage + 1, block), best)


@inlined
def _lane_move(p: int, trellis: Trellis, move: int) -> tuple[int, Any, float]:
    """A move as a step between blocks, a permutation within one, and its weight."""
    state = trellis.move_states[move]
    order = add(p, load(LANE_NUMBERS, 0), filled(np.int32(state)))
    return state & -FLOAT_LANES, order, trellis.move_weights[move]


@inlined
def _after_move(p: int, trellis: Trellis, stage: int, block: int, move: tuple[int, Any, float]) -> Any:
    step, order, weight = move
    target = add(p, block, step)
    return permute(minimum(load(trellis.own, target), load(trellis.onward, (stage, target))), order) + weight


@inlined
def lightest(trellis: Trellis, stage: int, state: int) -> float:
    """The least weight that a state can finish with, moving or not."""
    own, onward = trellis.own[np.uint64(state)], trellis.onward[np.uint64(stage), np.uint64(state)]
    return own if own < onward else onward
