"""The trellis of LC-OSD's local checks.

A state is the packed vector of errors on the δ local rows. A move changes one information digit by one nonzero amount;
it adds a fixed vector to the state and has a soft weight. Moves are listed from the least reliable position up, p − 1
to a position. `lightest[j, s]` is the least partial weight that state s can finish with, using the first j positions.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._jit import aligned_zeros, inlined, padded
from grslib._lanes import FLOAT_LANES, LANE_NUMBERS, filled, load, lowest_bit, minimum, permute, store, where
from grslib.decoding.packed import add

_LANE_BITS = 4


class Trellis(NamedTuple):
    lightest: np.ndarray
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
    return Trellis(
        lightest=aligned_zeros(trellis_shape(p, dimension, delta), np.float32),
        blocks=blocks.astype(np.uint32),
        local_weights=np.zeros(delta * (p - 1) + _LANE_BITS, np.float32),
        move_weights=aligned_zeros(moves, np.float32),
        move_states=aligned_zeros(moves, np.int64),
    )


@inlined
def weigh_states(trellis: Trellis) -> None:
    """Stage 0: with no move left, a state costs the weight of its own errors."""
    lanes, weights = load(LANE_NUMBERS, 0), filled(np.float32(0))
    for bit in range(_LANE_BITS):
        weights = where(lanes & (1 << bit) != 0, weights + trellis.local_weights[bit], weights)
    store(trellis.lightest, (0, 0), weights)
    for i in range(1, len(trellis.blocks)):
        block = np.int64(trellis.blocks[i])
        without_lowest = load(trellis.lightest, (0, block & (block - 1)))
        store(trellis.lightest, (0, block), without_lowest + trellis.local_weights[np.uint64(lowest_bit(block))])


@inlined
def viterbi(p: int, trellis: Trellis, stages: int) -> None:
    """Stages 1 to `stages`, sixteen states at a time."""
    lightest = trellis.lightest
    for stage in range(stages):
        first_move, last_move = _lane_move(p, trellis, stage * (p - 1)), _lane_move(p, trellis, stage * (p - 1) + p - 2)
        for i in range(len(trellis.blocks)):
            block = np.int64(trellis.blocks[i])
            best = minimum(load(lightest, (stage, block)), _after_move(p, lightest, stage, block, first_move))
            if p == 3:
                best = minimum(best, _after_move(p, lightest, stage, block, last_move))
            store(lightest, (stage + 1, block), best)


@inlined
def _lane_move(p: int, trellis: Trellis, move: int) -> tuple[int, Any, float]:
    """A move as a step between blocks, a permutation within one, and its weight."""
    state = trellis.move_states[move]
    order = add(p, load(LANE_NUMBERS, 0), filled(np.int32(state))) & (FLOAT_LANES - 1)
    return state & -FLOAT_LANES, order, trellis.move_weights[move]


@inlined
def _after_move(p: int, lightest: np.ndarray, stage: int, block: int, move: tuple[int, Any, float]) -> Any:
    step, order, weight = move
    return permute(load(lightest, (stage, add(p, block, step))), order) + weight
