"""One round of the search: list the likeliest patterns of each half, and try the pairs that meet the local checks.

In: a frame on an information set, the codewords found so far, and the plan of the round.
Out: more codewords, the new coverage, the work done, and whether the best codeword is now proved to be ML.

A round is *complete* if it tries every pattern in the bins whose soft weight may be below that of the best codeword.
Its filter then drops none of them. If the bins also span that weight, no likelier codeword can remain.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import inlined, shared
from grslib.decoding.stern import coverage_kernel
from grslib.decoding.stern import lists_kernel as lists
from grslib.decoding.stern.extended_set_kernel import ExtendedSet, Form, new_extended_set, split, take_partial_syndromes
from grslib.decoding.stern.filter_kernel import MAX_WEIGHT, Filter, fill_tables, filter_pairs, new_filter
from grslib.decoding.stern.found_kernel import Found, reencode
from grslib.decoding.stern.plan import WORK_OF_A_BLOCK, WORK_OF_A_CANDIDATE

_SPARE_BINS = 3  # above the cutoff, for weights that were rounded up
_PROOF_SPAN = 1.1  # times the best weight: leaves room for the rounding term of (10) when soft weights are large


class Search(NamedTuple):
    """The memory of a round."""

    extended: ExtendedSet
    halves: tuple[lists.Half, ...]
    buckets: tuple[lists.Buckets, lists.Buckets]
    pairs: Filter
    coverage: coverage_kernel.Coverage


def new_search(p: int, length: int, dimension: int, rounds: np.ndarray) -> Search:
    longest = int(rounds["size"].max())
    delta = int(rounds["delta"].max())
    halves = lists.new_halves(p, length, longest)
    buckets = lists.new_buckets(p, delta, longest, negated=False), lists.new_buckets(p, delta, longest, negated=True)
    return Search(new_extended_set(dimension), halves, buckets, new_filter(p, longest), coverage_kernel.new_coverage(p))


@shared
def run_round(form: Form, found: Found, search: Search, plan: Any) -> tuple[int, bool, bool]:
    """Returns the work of (14), whether the round was finished, and whether it proved the best codeword to be ML."""
    state = search.extended.state
    pairs = search.pairs.state
    _count(form, found, search, plan)
    bound = found.state.best / state.unit + state.rounding + 1  # (10)
    is_complete = _choose_pair_limit(search, np.int64(min(bound, plan.bins - 1)), plan.pairs)
    coverage_kernel.weigh_outside(form, state, search.coverage, found.state.cutoff)
    if not is_complete:
        coverage_kernel.trim_pair_limit(form.tuning, search.extended, search.coverage, found.state.best, pairs)
    listed = _list(form, search, plan.buckets)
    # A complete round rounds the filter's weights down, so that a likelier codeword cannot weigh more than the bound.
    for_true, for_wrong = fill_tables(form, plan.delta, state.unit, 0.0 if is_complete else 0.5, search.pairs)
    pairs.highest = np.int64(min(max(found.state.cutoff / state.unit + _SPARE_BINS, bound), MAX_WEIGHT - 1))  # (12)
    pairs.lowest = pairs.highest if is_complete else min(np.int64(pairs.pair_limit + 1 + for_true), pairs.highest)
    pairs.threshold = min(max(np.int64(pairs.pair_limit + 1 + for_wrong), pairs.lowest), pairs.highest)
    is_finished = filter_pairs(search.pairs, search.buckets[0], search.buckets[1], plan, form.tuning)
    _reencode_candidates(form, found, search)
    if is_finished:
        coverage_kernel.update_coverage(form, found, search.extended, search.coverage, pairs.pair_limit)
    work = plan.overhead + listed + WORK_OF_A_BLOCK * pairs.blocks + WORK_OF_A_CANDIDATE * pairs.candidates
    return work, is_finished, is_finished and is_complete and bound < plan.bins


@inlined
def _count(form: Form, found: Found, search: Search, plan: Any) -> None:
    """Choose the width of a bin by (6), split the extended set, and count its patterns and their pairs by weight."""
    state = search.extended.state
    typical = min(form.weights[:, form.information[len(form.information) // 4]])
    span = min(max(found.state.cutoff, _PROOF_SPAN * found.state.best), plan.most_errors * (typical + 1))
    state.unit = span / (plan.bins - _SPARE_BINS)
    state.bins = plan.bins
    state.delta = plan.delta
    take_partial_syndromes(form, plan.delta, search.extended.columns)
    split(form, search.extended, search.halves[0], search.halves[1])
    for half in search.halves:
        lists.count_patterns(half, plan.bins, plan.size)
    coverage_kernel.count_pairs(search.halves[0], search.halves[1], search.coverage, plan.bins)


@inlined
def _choose_pair_limit(search: Search, needed: int, most_pairs: float) -> bool:
    """Set the limit of (11): the weight `needed`, or as much as `most_pairs` allows. True if the round is complete."""
    count = 0.0
    for weight in range(needed + 1):
        count += search.coverage.listed_pairs[weight]
        if count > most_pairs:
            return False
        if search.coverage.listed_pairs[weight]:  # a limit beyond the last pair would only loosen the filter
            search.pairs.state.pair_limit = weight
    return needed < min(search.halves[0].size.weights, search.halves[1].size.weights)


@inlined
def _list(form: Form, search: Search, buckets: int) -> int:
    """List and sort both halves. The left one also carries the frame's syndrome. Returns the number of patterns."""
    listed = 0
    for side in range(2):
        half = search.halves[side]
        half.size.weights = min(half.size.weights, search.pairs.state.pair_limit + 1)
        lists.list_patterns(form.p, half, 0 if side else search.extended.columns[len(form.information)])
        lists.sort_patterns(half, buckets, search.buckets[side])
        listed += half.starts[half.size.weights]
    return listed


@inlined
def _reencode_candidates(form: Form, found: Found, search: Search) -> None:
    for i in range(search.pairs.state.candidates):
        errors = 0
        for side in range(2):
            slot = search.pairs.candidates[i, side]
            weight = search.buckets[side].entries[slot] & MAX_WEIGHT
            place = np.int64(search.buckets[side].places[slot])
            errors = lists.read_pattern(search.halves[side], weight, place, found.pattern, errors)
        reencode(form, found, errors)
