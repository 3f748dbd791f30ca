"""LC-OSD's list search, without sorting the list.

The rule examines patterns by rising partial weight w, until w + τ reaches the least total weight so far. A pattern
whose re-encoded part weighs r therefore ends the search at its score, w + max(0, r − τ), and the rule returns the
pattern of least score among the `max_queries` lightest. So patterns may be visited in any order: here depth first,
under a threshold that rises from round to round. Decisions and query counts are those of the sorted search.

A node of the tree is a set of moves, and its children add one at a less reliable position. Its bound, read from the
trellis, is the partial weight of its lightest descendant, so no branch is entered in vain. With δ = 0 the bound is the
node's own weight, and the tree is the flipping pattern tree.
"""

import math
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import WORD_LANES, filled, lane_sum, load, low_byte, where
from grslib.codes.packed import add, copy_into, digit_index, digit_offset
from grslib.decoding.lcosd.trellis_kernel import Trellis, lightest, viterbi

_INFINITY = np.float32(np.inf)
_GROWTH = 3.0  # how many times more patterns a round aims to visit than the one before
_SCORE, _PARTIAL, _TAU = range(3)


class Path(NamedTuple):
    """The nodes from the root down, by depth."""

    moves: np.ndarray
    states: np.ndarray
    bounds: np.ndarray
    bases: np.ndarray  # the trellis entry that the bound was read from
    errors: np.ndarray  # packed errors on all rows


class Search(NamedTuple):
    max_queries: int
    move_errors: np.ndarray  # packed, [word, move]
    rest_weights: np.ndarray  # by bit of the packed rows; zero on the local rows
    path: Path
    pending: np.ndarray  # a stack of depth << 16 | move
    partials: np.ndarray  # the partial weights that a round has met
    partial_bits: np.ndarray  # the same memory as integers, which sort alike
    values: np.ndarray  # the best pattern's score and partial weight, and τ
    best_moves: np.ndarray  # their number, then the moves
    best_errors: np.ndarray


def new_search(p: int, dimension: int, words: int, max_queries: int) -> Search:
    depths, moves = dimension + 1, dimension * (p - 1)
    indices, weights = np.zeros((2, depths), np.uint32), np.zeros((2, depths), np.float32)
    partials = np.empty(2 * max_queries + 64, np.float32)
    return Search(
        max_queries=max_queries,
        move_errors=aligned_zeros((words, padded(moves)), np.int64),
        rest_weights=aligned_zeros(64 * words, np.float64),
        path=Path(indices[0], indices[1], weights[0], weights[1], np.zeros((depths, words), np.int64)),
        pending=np.empty(moves * depths // 2 + 1, np.uint32),
        partials=partials,
        partial_bits=partials.view(np.int32),
        values=np.zeros(3, np.float32),
        best_moves=np.zeros(depths, np.uint32),
        best_errors=np.zeros(words, np.int64),
    )


@inlined
def begin(search: Search, state: int, partial: float, tau: float) -> float:
    """Start from the pattern with no move, whose errors are in `path.errors[0]`. Returns its score."""
    search.values[_TAU], search.values[_SCORE] = tau, _INFINITY
    search.path.states[0] = state
    _examine(search, 0, partial)
    return search.values[_SCORE]


@inlined
def run(p: int, trellis: Trellis, search: Search, positions: int) -> int:
    """Search over the moves of the first `positions` positions. Returns the number of queries."""
    # Single moves need no trellis, and the best of them caps the weight that the search can reach.
    count = _visit(p, trellis, search, positions, 0, -_INFINITY, _INFINITY, 0)
    stages = 0
    while stages < positions - 1 and 2 * _reliability(p, trellis, stages) < search.values[_SCORE]:
        stages += 1  # past these, a pattern under the cap holds one move at most
    if stages:
        viterbi(p, trellis, stages)
        count = _rising_rounds(p, trellis, search, positions, stages)

    if count >= search.max_queries:
        cut = _select(search, count)
        if search.values[_PARTIAL] >= cut:  # the best pattern seen may lie beyond the limit
            search.values[_SCORE] = _INFINITY
            ties = search.max_queries - _count_below(search.partials, count, cut)
            _visit(p, trellis, search, positions, stages, -_INFINITY, cut, ties)
            return search.max_queries
    score = search.values[_SCORE]
    return min(_count_below(search.partials, count, score) + (search.values[_PARTIAL] >= score), search.max_queries)


@inlined
def _reliability(p: int, trellis: Trellis, position: int) -> float:
    first, last = digit_offset(p, position), digit_offset(p, position + 1) - 1
    return min(trellis.move_weights[np.uint64(first)], trellis.move_weights[np.uint64(last)])


@inlined
def _rising_rounds(p: int, trellis: Trellis, search: Search, positions: int, stages: int) -> int:
    step = _reliability(p, trellis, 0) or search.values[_SCORE] / 64
    threshold = np.float64(lightest(trellis, stages, search.path.states[0]))
    done, before = -_INFINITY, 1
    while True:
        threshold += step
        count = _visit(p, trellis, search, positions, stages, done, np.float32(threshold), 0)
        done = np.float32(threshold)
        if done >= search.values[_SCORE] or count >= search.max_queries:
            return count
        # The count grows about exponentially. The last round aims just past the query limit.
        to_limit = 1.1 * search.max_queries / max(count, 1)
        growth = to_limit if to_limit < 2 * _GROWTH else _GROWTH
        step *= min(2.0, math.log(growth) / math.log(max(count / before, 1.01)))
        before = max(count, 1)


@shared
def _visit(
    p: int, trellis: Trellis, search: Search, positions: int, stages: int, done: float, threshold: float, ties: int
) -> int:
    """Visit the patterns lighter than `threshold` and the best score, and `ties` patterns that weigh `threshold`.

    Those lighter than `done` are only counted. Returns how many weights are in `search.partials`.
    """
    if p == 2:  # a copy of the loop for each p
        return _walk(np.int64(2), trellis, search, positions, stages, done, threshold, ties)
    return _walk(np.int64(3), trellis, search, positions, stages, done, threshold, ties)


@inlined
def _walk(
    p: int, trellis: Trellis, search: Search, positions: int, stages: int, done: float, threshold: float, ties: int
) -> int:
    path = search.path
    limit = min(np.nextafter(threshold, _INFINITY) if ties else threshold, search.values[_SCORE])
    depth, reach, count, top = 0, positions, 0, 0
    while depth >= 0:
        at = np.uint64(depth)
        state, bound, base = path.states[at], path.bounds[at], path.bases[at]
        if depth == 0 or bound + (trellis.onward[np.uint64(reach), state] - base) < limit:
            top = _push_children(p, trellis, search, depth, reach, stages, limit, top)
        partial = bound + (trellis.own[state] - base)
        if partial < limit:
            search.partials[np.uint64(count)] = partial
            count += 1
            if partial >= done and _examine(search, depth, partial):
                limit = min(limit, search.values[_SCORE])
            if partial >= threshold:
                ties -= 1
                limit = limit if ties else min(limit, threshold)
            if count == len(search.partials):
                limit, count = min(limit, _keep_lightest(search)), search.max_queries
        depth, reach, top = _pop(p, trellis, search, stages, limit, top)
    return count


@inlined
def _push_children(
    p: int, trellis: Trellis, search: Search, depth: int, reach: int, stages: int, limit: float, top: int
) -> int:
    """Stack the moves at the first `reach` positions that lead to a pattern under the limit."""
    at = np.uint64(depth)
    state, bound, base = np.int64(search.path.states[at]), search.path.bounds[at], search.path.bases[at]
    for position in range(reach):
        stage = min(position, stages)
        for move in range(digit_offset(p, position), digit_offset(p, position + 1)):
            moved = add(p, state, trellis.move_states[np.uint64(move)])
            through = trellis.move_weights[np.uint64(move)] + lightest(trellis, stage, moved)
            search.pending[np.uint64(top)] = (depth + 1) << 16 | move
            top += bound + (through - base) < limit  # no branch: the outcome is unpredictable
    return top


@inlined
def _pop(p: int, trellis: Trellis, search: Search, stages: int, limit: float, top: int) -> tuple[int, int, int]:
    """Put the next node still under the limit on the path. Returns its depth (−1 if none), its reach and the top."""
    path = search.path
    while top:
        top -= 1
        entry = np.int64(search.pending[np.uint64(top)])
        depth, parent, move = np.uint64(entry >> 16), np.uint64((entry >> 16) - 1), entry & 0xFFFF
        reach = min(digit_index(p, move), stages)
        state = add(p, np.int64(path.states[parent]), trellis.move_states[move])
        base = lightest(trellis, reach, state)
        # In this form the lightest child repeats its parent's bound exactly, so ties cannot flood the tree.
        bound = path.bounds[parent] + ((trellis.move_weights[move] + base) - path.bases[parent])
        if bound < limit:
            path.moves[depth], path.states[depth], path.bounds[depth], path.bases[depth] = move, state, bound, base
            for word in range(len(search.best_errors)):
                path.errors[depth, word] = add(p, path.errors[parent, word], search.move_errors[word, move])
            return entry >> 16, reach, top
    return -1, 0, 0


@inlined
def _examine(search: Search, depth: int, partial: float) -> bool:
    """Weigh the re-encoded part of the pattern on the path, and keep the pattern if it is the best so far."""
    errors = search.path.errors[np.uint64(depth)]
    score = partial + max(_rest_weight(search.rest_weights, errors) - search.values[_TAU], np.float32(0))
    if score >= search.values[_SCORE]:
        return False
    search.values[_SCORE], search.values[_PARTIAL] = score, partial
    copy_into(search.best_errors, errors, len(errors))
    copy_into(search.best_moves, search.path.moves, depth + 1)
    search.best_moves[0] = depth
    return True


@inlined
def _rest_weight(weights: np.ndarray, errors: np.ndarray) -> float:
    """Summed in double precision, so that the result does not depend on the order of the rows."""
    even = odd = filled(0.0)
    for word in range(len(errors)):
        for bit in range(0, 64, 2 * WORD_LANES):
            at, bits = 64 * word + bit, errors[word] >> bit
            even = where(low_byte(bits), even + load(weights, at), even)
            odd = where(low_byte(bits >> WORD_LANES), odd + load(weights, at + WORD_LANES), odd)
    return np.float32(lane_sum(even + odd))


@inlined
def _count_below(values: np.ndarray, count: int, limit: float) -> int:
    below = 0
    for i in range(count):
        below += values[i] < limit
    return below


@shared
def _select(search: Search, count: int) -> float:
    """The partial weight of query number `max_queries`, found bit by bit."""
    bits = 0
    for bit in range(30, -1, -1):
        if _count_below(search.partial_bits, count, np.int32(bits | 1 << bit)) < search.max_queries:
            bits |= 1 << bit
    return np.int32(bits).view(np.float32)


@inlined
def _keep_lightest(search: Search) -> float:
    """Shrink a full list of weights to the `max_queries` lightest. Returns the heaviest of them."""
    partials = search.partials
    cut, kept = _select(search, len(partials)), 0
    for i in range(len(partials)):
        partials[kept] = partials[i]
        kept += partials[i] < cut
    for i in range(kept, search.max_queries):
        partials[i] = cut
    return cut
