"""One round of the search: list the light patterns of each half, and try the pairs that meet the local checks."""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import inlined, shared
from grslib.decoding.stern.coverage_kernel import (
    Coverage,
    choose_reach,
    count_pairs,
    measure_coverage,
    new_coverage,
    weigh_rest,
)
from grslib.decoding.stern.found_kernel import Found, consider, heaviest_rival
from grslib.decoding.stern.lists_kernel import (
    LOOK_AHEAD,
    Groups,
    Half,
    count_patterns,
    group_patterns,
    list_patterns,
    new_groups,
    new_half,
    read_pattern,
)
from grslib.decoding.stern.plan import WORK_OF_A_BLOCK, WORK_OF_A_SURVIVOR
from grslib.decoding.stern.sieve_kernel import HEAVIEST, Sieve, new_sieve, sift
from grslib.decoding.stern.window_kernel import Form, Window, new_window, project, split, tune_sieve

_SPARE_BINS = 3  # for the rounding of weights
_MOST_ERRORS = 16  # of typical weight, on the window
_MOST_BLOCKS = 8  # for each unit of the round's planned work


class Search(NamedTuple):
    """What a round needs, apart from the frame."""

    window: Window
    halves: tuple[Half, Half]
    groups: tuple[Groups, Groups]
    words: np.ndarray  # scratch: a list
    moves: np.ndarray  # scratch
    sieve: Sieve
    coverage: Coverage


def new_search(p: int, length: int, dimension: int, rounds: np.ndarray) -> Search:
    largest, delta = int(rounds["size"].max()), int(rounds["delta"].max())
    return Search(
        window=new_window(p, dimension),
        halves=(new_half(p, length), new_half(p, length)),
        groups=(new_groups(p, delta, largest, negated=False), new_groups(p, delta, largest, negated=True)),
        words=np.zeros(largest + LOOK_AHEAD, np.int64),
        moves=np.zeros((p * length, 3), np.int64),
        sieve=new_sieve(largest),
        coverage=new_coverage(p),
    )


@shared
def run_round(form: Form, found: Found, search: Search, plan: Any) -> tuple[int, bool]:
    """Returns the work done, and whether `search.coverage` now says what has been missed."""
    window, coverage, sieve, heaviest = search.window, search.coverage, search.sieve, heaviest_rival(found)
    _count(form, search, plan, heaviest)
    weigh_rest(form, window.state, coverage, heaviest)
    reach = choose_reach(window, coverage, plan.pairs, found.state.best)
    listed = _list(form, search, plan.buckets, reach)
    tune_sieve(form, window, sieve, reach, heaviest / window.state.unit + _SPARE_BINS)
    is_whole = sift(sieve, search.groups[0], search.groups[1], plan.buckets, reach, _MOST_BLOCKS * plan.work)
    _consider_survivors(form, found, search)
    work = plan.overhead + listed + WORK_OF_A_BLOCK * sieve.state.blocks + WORK_OF_A_SURVIVOR * sieve.state.survivors
    if not is_whole or found.state.best == 0:
        return work, False
    if 2 * heaviest_rival(found) < heaviest:  # the bins of the rest have become too coarse
        weigh_rest(form, window.state, coverage, heaviest_rival(found))
    measure_coverage(window, coverage, reach, found.state.best, heaviest_rival(found))
    return work, True


@inlined
def _count(form: Form, search: Search, plan: Any, heaviest: float) -> None:
    """Choose the window, its halves and the width of a bin, and count the patterns and the pairs by weight."""
    state, position = search.window.state, form.information[len(form.information) // 4]
    typical = form.weights[0, position]
    for move in range(1, form.p - 1):
        typical = min(typical, form.weights[move, position])
    span = min(heaviest, _MOST_ERRORS * (typical + 1))
    state.unit, state.bins, state.delta = span / (plan.bins - _SPARE_BINS), plan.bins, plan.delta
    project(form, plan.delta, search.window.projected)
    split(form, search.window, search.halves[0], search.halves[1])
    for half in search.halves:
        count_patterns(half, plan.bins, plan.size)
    count_pairs(search.halves[0], search.halves[1], search.coverage, plan.bins)


@inlined
def _list(form: Form, search: Search, buckets: int, reach: int) -> int:
    """The first half's patterns carry the syndrome. Returns the number listed."""
    listed, origin = 0, search.window.projected[len(form.information)]
    for side in range(2):
        half = search.halves[side]
        half.size.classes = min(half.size.classes, reach + 1)
        list_patterns(form.p, half, origin, search.words, search.moves)
        group_patterns(search.words, half.starts, half.size.classes, buckets, search.groups[side])
        listed, origin = listed + half.starts[half.size.classes], 0
    return listed


@inlined
def _consider_survivors(form: Form, found: Found, search: Search) -> None:
    for i in range(search.sieve.state.survivors):
        errors = 0
        for side in range(2):
            groups, slot = search.groups[side], search.sieve.survivors[i, side]
            weight, place = groups.entries[slot] & HEAVIEST, np.int64(groups.places[slot])
            errors = read_pattern(search.halves[side], weight, place, found.pattern, errors)
        consider(form, found, errors)
