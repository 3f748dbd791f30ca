"""A search for multipliers that give the image of a GRS code few codewords of low weight."""

import functools
import math
import warnings
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.grs import GRSCode, symbol_field
from grslib.weights.distance import check_alphabet
from grslib.weights.effort import Effort
from grslib.weights.exact import can_list, listing_steps, weight_spectrum
from grslib.weights.sampling import MAX_DISTINCT, Sampler, random_code_counts

_WEIGHTS_COMPARED = 16  # above the distance in symbols, for a code that can be listed
_WORDS_COMPARED = 20  # for a larger code, the weights are compared up to where a random code has this many words
_CERTAINTY = math.log(1e4)  # each of those words is missed with probability 1e-4
_PATIENCE = 40  # failed changes per symbol, after which the search starts again


def search_multipliers(
    p: int,
    m: int,
    length: int,
    dimension: int,
    *,
    candidates: int = 5000,
    seed: int = 0,
    poly: Any = None,
    max_work: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> GRSCode:
    """The best of `candidates` GRS codes: the largest minimum distance, then the fewest words at it, and so on.

    The search draws one multiplier again at a time, and keeps the change if the code is no worse. After many failures
    it starts from new multipliers. It is a heuristic, and may not find the best code.

    A code that `weight_spectrum` takes is judged by exact counts, and a larger one by sampling. `max_work`, `workers`
    and `progress` are as for `minimum_distance`. A search that is stopped warns, and returns the best code so far.

    >>> from grslib import weight_spectrum
    >>> weight_spectrum(search_multipliers(2, 3, 21, 15, candidates=200), max_weight=2)
    [1, 0, 0]
    """
    candidates = _checks.integer("candidates", candidates, 1)
    start = GRSCode(p, m, length, dimension, seed=seed, poly=poly)
    build = functools.partial(GRSCode, p, m, length, dimension, poly=start.poly)
    field = symbol_field(start)
    effort = Effort(max_work, workers, progress)

    @functools.lru_cache(maxsize=1024)  # in a small field, many candidates come again
    def listed_score(multipliers: tuple[int, ...]) -> list[int]:
        effort.portion(0)  # stops at the limit of work
        effort.spend(listing_steps(start))
        return weight_spectrum(build(multipliers=multipliers), min(start.length, start.n - start.k + _WEIGHTS_COMPARED))

    # A score lists the counts by weight, so the smaller of two lists belongs to the better code.
    best = current = tuple(start.multipliers.tolist())
    best_score: list = [math.inf]
    current_score = best_score
    bits = np.random.SFC64(int(seed))
    failures = 0
    multipliers = current
    restart = True
    with effort:
        for number in range(candidates):
            # For the time left, the remaining candidates are taken to cost as much as the earlier ones.
            later_steps = (candidates - number) * effort.work / (number + 1)
            if can_list(start):
                effort.expect(later_steps, f"{number} candidates are done")
                score = listed_score(multipliers)
            else:
                to_beat = [math.inf] if restart else current_score
                score = _sampled_score(build(multipliers=multipliers), to_beat, number, effort, later_steps)
            failures = 0 if restart or score < current_score else failures + 1
            if restart or score <= current_score:
                current = multipliers
                current_score = score
            if score < best_score:
                best = multipliers
                best_score = score
            # The next candidate has one new multiplier, or only new ones after a restart.
            draws = (bits.random_raw(start.n + 1) >> np.uint64(1)).astype(np.int64)
            restart = failures > min(_PATIENCE, field.size) * start.n
            changed = restart | (np.arange(start.n) == draws[-1] % start.n)
            multipliers = tuple(np.where(changed, field.power(draws[:-1]), current).tolist())
    if effort.stopped != "done":
        warnings.warn(f"the search was stopped after {number} of {candidates} candidates", stacklevel=2)
    return build(multipliers=best)


def _sampled_score(code: GRSCode, to_beat: list, number: int, effort: Effort, later_steps: float) -> list[int]:
    """The words found at each low weight. Sampling stops early once they make the code worse than `to_beat`."""
    check_alphabet(code)
    is_common = random_code_counts(code, code.length) >= _WORDS_COMPARED * (code.p - 1)
    limit = max(int(is_common.argmax()), code.n - code.k + 1)
    sampler = Sampler(code, limit, seed=number)
    start = effort.work
    score: list[int] = []
    while sampler.certainty[limit] < _CERTAINTY and score <= to_beat:
        steps = sampler.steps_to(limit, _CERTAINTY)
        effort.expect(steps + later_steps, f"{number} candidates are done")
        sampler.advance(effort, effort.portion(min(steps, 1e6 + effort.work - start)), limit)
        score = [len(words) for words in sampler.distinct]
        if sampler.sightings[limit] > MAX_DISTINCT * _CERTAINTY:  # too many words to tell apart
            break
    return score
