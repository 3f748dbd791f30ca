"""The search through error patterns of LC-OSD, ordered statistics decoding with local constraints, for p = 2 or 3.

`LCOSD` in `decoder.py` defines soft weights and the local positions, and names the source of the algorithm.

An error pattern is a set of flips of information digits (see `trellis_kernel.py`), and determines a codeword. Its
*partial weight* w is its soft weight on the information set and the δ local positions, and r is its soft weight on the
re-encoded positions.

In: the trellis, the errors that each flip causes on the check positions, and τ, an estimate of r. Out: the best
pattern, in `best_flips` and `best_errors`, and the number of queries.

LC-OSD examines patterns by rising w, until w + τ reaches the least total weight w + r so far. So a pattern ends the
search once w has risen to its *score*, w + max(0, r − τ), and the decision is the pattern of least score among the
`max_queries` of lowest w. That does not depend on the order of the visits. Here they are depth first, under a threshold
on w that rises from pass to pass. Always true: decisions and query counts are those of the sorted search.

A node of the tree is a pattern, and each of its children has one more flip, at a less reliable position. The node's
*bound*, read from the trellis, is the least w of the node and all its descendants, so no branch is entered in vain.
With δ = 0 the bound is the node's own weight, and the tree is what the literature on OSD calls the flipping pattern
tree.
"""

import math
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import WORD_LANES, filled, lane_sum, load, low_byte, where
from grslib.codes.packed import add, copy_into, digit_index, digit_offset
from grslib.decoding.lcosd.trellis_kernel import Trellis, least_weight, viterbi

_INFINITY = np.float32(np.inf)
# A pass aims to visit this many times the patterns of the pass before. It affects the time, and never a decision.
_GROWTH = 3.0
_SCORE, _PARTIAL, _TAU = range(3)  # places in `Search.values`


class Path(NamedTuple):
    """The nodes from the root down, by depth."""

    flips: np.ndarray  # the flip that led to the node
    states: np.ndarray
    bounds: np.ndarray
    trellis_terms: np.ndarray  # the trellis entry that the bound was read from
    errors: np.ndarray  # the errors on all check positions, packed as the rows of the tableau are


class Search(NamedTuple):
    """Working memory, and the best pattern so far."""

    max_queries: int
    flip_errors: np.ndarray  # packed, [word, flip]
    reencoded_weights: np.ndarray  # by bit of the packed rows; zero on the local rows
    path: Path
    pending: np.ndarray  # a stack of depth << 16 | flip
    partials: np.ndarray  # the partial weights that a pass has met
    partial_bits: np.ndarray  # the same memory as integers, which sort alike
    values: np.ndarray  # the best pattern's score and partial weight, and τ
    best_flips: np.ndarray  # their number, then the flips
    best_errors: np.ndarray


def new_search(p: int, dimension: int, words: int, max_queries: int) -> Search:
    depths = dimension + 1
    flips = dimension * (p - 1)
    indices = np.zeros((2, depths), np.uint32)
    weights = np.zeros((2, depths), np.float32)
    partials = np.empty(2 * max_queries + 64, np.float32)  # when it is full, it is cut back to max_queries
    return Search(
        max_queries=max_queries,
        flip_errors=aligned_zeros((words, padded(flips)), np.int64),
        reencoded_weights=aligned_zeros(64 * words, np.float64),
        path=Path(indices[0], indices[1], weights[0], weights[1], np.zeros((depths, words), np.int64)),
        pending=np.empty(flips * depths // 2 + 1, np.uint32),  # each level has fewer children than the one above
        partials=partials,
        partial_bits=partials.view(np.int32),
        values=np.zeros(3, np.float32),
        best_flips=np.zeros(depths, np.uint32),
        best_errors=np.zeros(words, np.int64),
    )


@inlined
def begin(search: Search, state: int, partial: float, tau: float) -> float:
    """Start from the pattern with no flip, whose errors are in `path.errors[0]`. Returns its score."""
    search.values[_TAU] = tau
    search.values[_SCORE] = _INFINITY
    search.path.states[0] = state
    _examine(search, 0, partial)
    return search.values[_SCORE]


@inlined
def run(p: int, trellis: Trellis, search: Search, positions: int) -> int:
    """Search over the flips of the `positions` least reliable information digits. Returns the number of queries.

    The trellis is built for the first `stages` of them. A pattern may be examined more than once, which does no harm.
    """
    # Single flips need no trellis. The best score among them limits the partial weight of what remains to be visited.
    count = _visit(p, trellis, search, positions, 0, -_INFINITY, _INFINITY, 0)
    stages = 0
    while stages < positions - 1 and 2 * _reliability(p, trellis, stages) < search.values[_SCORE]:
        stages += 1  # past these, two flips together would exceed that limit
    if stages:
        viterbi(p, trellis, stages)
        count = _raise_threshold(p, trellis, search, positions, stages)

    if count >= search.max_queries:
        cut = _select(search, count)
        if search.values[_PARTIAL] >= cut:  # the best pattern seen may lie beyond the limit
            search.values[_SCORE] = _INFINITY
            ties = search.max_queries - _count_below(search.partials, count, cut)
            _visit(p, trellis, search, positions, stages, -_INFINITY, cut, ties)
            return search.max_queries
    score = search.values[_SCORE]
    best_is_uncounted = search.values[_PARTIAL] >= score  # its w equals its score if r ≤ τ
    return min(_count_below(search.partials, count, score) + best_is_uncounted, search.max_queries)


@inlined
def _reliability(p: int, trellis: Trellis, position: int) -> float:
    """The least weight of a flip at this position."""
    first = digit_offset(p, position)
    last = digit_offset(p, position + 1) - 1
    return min(trellis.flip_weights[np.uint64(first)], trellis.flip_weights[np.uint64(last)])


@inlined
def _raise_threshold(p: int, trellis: Trellis, search: Search, positions: int, stages: int) -> int:
    """Visit the tree again and again, until the threshold passes the best score or admits `max_queries` patterns.

    Returns how many weights are in `search.partials`.
    """
    step = _reliability(p, trellis, 0) or search.values[_SCORE] / 64  # any small positive step will do
    threshold = np.float64(least_weight(trellis, stages, search.path.states[0]))
    done = -_INFINITY
    before = 1
    while True:
        threshold += step
        count = _visit(p, trellis, search, positions, stages, done, np.float32(threshold), 0)
        done = np.float32(threshold)
        if done >= search.values[_SCORE] or count >= search.max_queries:
            return count
        # The count grows about exponentially. The last pass aims 10 % past the query limit.
        to_limit = 1.1 * search.max_queries / max(count, 1)
        growth = to_limit if to_limit < 2 * _GROWTH else _GROWTH
        step *= min(2.0, math.log(growth) / math.log(max(count / before, 1.01)))
        before = max(count, 1)


@shared
def _visit(
    p: int, trellis: Trellis, search: Search, positions: int, stages: int, done: float, threshold: float, ties: int
) -> int:
    """Visit the patterns with w below `threshold` and the best score, and `ties` patterns with w equal to `threshold`.

    Those with w below `done` were examined by an earlier pass, and are only counted. Returns how many weights are in
    `search.partials`.
    """
    if p == 2:  # with p as a constant, the compiler makes a faster copy of the loop for each
        return _walk(2, trellis, search, positions, stages, done, threshold, ties)
    return _walk(3, trellis, search, positions, stages, done, threshold, ties)


@inlined
def _walk(
    p: int, trellis: Trellis, search: Search, positions: int, stages: int, done: float, threshold: float, ties: int
) -> int:
    """The depth-first walk of `_visit`. A node's children may flip only the first `positions_left` positions."""
    path = search.path
    limit = min(np.nextafter(threshold, _INFINITY) if ties else threshold, search.values[_SCORE])
    depth = 0
    positions_left = positions
    count = 0
    top = 0
    while depth >= 0:
        at = np.uint64(depth)
        state = path.states[at]
        bound = path.bounds[at]
        term = path.trellis_terms[at]
        if depth == 0 or bound + (trellis.with_flips[np.uint64(positions_left), state] - term) < limit:
            top = _push_children(p, trellis, search, depth, positions_left, stages, limit, top)
        partial = bound + (trellis.local[state] - term)
        if partial < limit:
            search.partials[np.uint64(count)] = partial
            count += 1
            if partial >= done and _examine(search, depth, partial):
                limit = min(limit, search.values[_SCORE])
            if partial >= threshold:
                ties -= 1
                limit = limit if ties else min(limit, threshold)
            if count == len(search.partials):
                limit = min(limit, _keep_lowest(search))
                count = search.max_queries
        depth, positions_left, top = _pop(p, trellis, search, stages, limit, top)
    return count


@inlined
def _push_children(
    p: int, trellis: Trellis, search: Search, depth: int, positions_left: int, stages: int, limit: float, top: int
) -> int:
    """Stack the flips at the first `positions_left` positions that lead to a pattern under the limit."""
    at = np.uint64(depth)
    state = np.int64(search.path.states[at])
    bound = search.path.bounds[at]
    term = search.path.trellis_terms[at]
    for position in range(positions_left):
        stage = min(position, stages)
        for flip in range(digit_offset(p, position), digit_offset(p, position + 1)):
            next_state = add(p, state, trellis.flip_states[np.uint64(flip)])
            through = trellis.flip_weights[np.uint64(flip)] + least_weight(trellis, stage, next_state)
            search.pending[np.uint64(top)] = (depth + 1) << 16 | flip
            top += bound + (through - term) < limit  # no branch: the outcome is unpredictable
    return top


@inlined
def _pop(p: int, trellis: Trellis, search: Search, stages: int, limit: float, top: int) -> tuple[int, int, int]:
    """Put the next stacked node that is still under the limit on the path.

    Returns its depth (−1 if there is none), the positions left to its children, and the new top of the stack.
    """
    path = search.path
    while top:
        top -= 1
        entry = np.int64(search.pending[np.uint64(top)])
        depth = np.uint64(entry >> 16)
        parent = np.uint64((entry >> 16) - 1)
        flip = entry & 0xFFFF
        positions_left = min(digit_index(p, flip), stages)
        state = add(p, np.int64(path.states[parent]), trellis.flip_states[flip])
        term = least_weight(trellis, positions_left, state)
        # For the best child the bracket is exactly 0, so it has its parent's bound. Summed in another order, rounding
        # could put a bound just below the limit, and the search would enter many branches in vain.
        bound = path.bounds[parent] + ((trellis.flip_weights[flip] + term) - path.trellis_terms[parent])
        if bound < limit:
            path.flips[depth] = flip
            path.states[depth] = state
            path.bounds[depth] = bound
            path.trellis_terms[depth] = term
            for word in range(len(search.best_errors)):
                path.errors[depth, word] = add(p, path.errors[parent, word], search.flip_errors[word, flip])
            return entry >> 16, positions_left, top
    return -1, 0, 0


@inlined
def _examine(search: Search, depth: int, partial: float) -> bool:
    """Weigh the re-encoded part of the pattern on the path, and keep the pattern if it is the best so far."""
    errors = search.path.errors[np.uint64(depth)]
    score = partial + max(_reencoded_weight(search.reencoded_weights, errors) - search.values[_TAU], np.float32(0))
    if score >= search.values[_SCORE]:
        return False
    search.values[_SCORE] = score
    search.values[_PARTIAL] = partial
    copy_into(search.best_errors, errors, len(errors))
    copy_into(search.best_flips, search.path.flips, depth + 1)
    search.best_flips[0] = depth
    return True


@inlined
def _reencoded_weight(weights: np.ndarray, errors: np.ndarray) -> float:
    """r, summed in double precision so that the result does not depend on the order of the rows."""
    even = odd = filled(0.0)
    for word in range(len(errors)):
        for bit in range(0, 64, 2 * WORD_LANES):
            at = 64 * word + bit
            bits = errors[word] >> bit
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
def _keep_lowest(search: Search) -> float:
    """Shrink a full list of weights to the `max_queries` lowest. Returns the greatest of those."""
    partials = search.partials
    cut = _select(search, len(partials))
    kept = 0
    for i in range(len(partials)):
        partials[kept] = partials[i]
        kept += partials[i] < cut
    for i in range(kept, search.max_queries):
        partials[i] = cut
    return cut
