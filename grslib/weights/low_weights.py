"""How many codewords have each low weight: exact counts where they are cheap, and estimates elsewhere."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from grslib import _checks
from grslib.codes.linear import LinearCode
from grslib.codes.packed_field import ALPHABETS
from grslib.weights.distance import STOP_NOTES, check_alphabet
from grslib.weights.effort import Effort
from grslib.weights.exact import can_list, listing_steps, weight_spectrum
from grslib.weights.proof import Proof, weight_divisor
from grslib.weights.sampling import MAX_DISTINCT, Sampler, random_code_counts

_EXACT_STEPS = 1e9  # the work that may go into exact counts: about a second
_ALL_FOUND = math.log(1e5)  # sampling of a weight ends when each word is missed with probability 1e-5
_NEARLY_ALL_FOUND = math.log(1e3)  # from here on, the distinct words are a better estimate than the sightings
_LEAST_ROUNDS = 1000  # before the variance between rounds is trusted


@dataclass(frozen=True, eq=False, repr=False)
class LowWeightSpectrum:
    """What `low_weight_spectrum` found. The arrays are indexed by weight, from 0 to max_weight; lists are converted.

    Attributes:
        counts: A_w, or its estimate. It is NaN if the search stopped before it looked at this weight.
        low: the lower end of a 95 % interval for A_w.
        high: its upper end.
        exact: whether the count is proved. A sampled count can have low = high without being proved.
        length: N.
        dimension: K.
        p: the size of the field.
        divisor: a number that is proved to divide every weight of the code.
        stopped: "done", or "work" or "interrupt" if `max_work` or Ctrl-C ended the search.
    """

    counts: np.ndarray
    low: np.ndarray
    high: np.ndarray
    exact: np.ndarray
    length: int
    dimension: int
    p: int
    divisor: int = 1
    stopped: str = "done"

    def __post_init__(self) -> None:
        for name, kind in ("counts", float), ("low", float), ("high", float), ("exact", bool):
            object.__setattr__(self, name, _checks.frozen(np.array(getattr(self, name), kind)))

    def __repr__(self) -> str:
        lines = []
        for weight in np.flatnonzero(self.high):
            interval = f"95 % interval {self.low[weight]:,.15g} to {self.high[weight]:,.15g}"
            lines.append(f"A_{weight} = {self.counts[weight]:,.15g} ({'exact' if self.exact[weight] else interval})")
        kind = "proved" if self.exact[self.high == 0].all() else "by sampling"
        lines.append(f"No codeword has another weight up to {len(self.high) - 1} ({kind}).{STOP_NOTES[self.stopped]}")
        return "\n".join(lines)


def low_weight_spectrum(
    code: LinearCode,
    max_weight: int,
    *,
    precision: float = 0.02,
    seed: int = 0,
    max_work: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> LowWeightSpectrum:
    """A_0, …, A_max_weight, where A_w is the number of codewords with w nonzero digits.

    The counts that take about a second are exact. Each other weight is sampled until nearly all its words have been
    found, or until its estimate has the given precision. docs/distance.md has the methods.

    Args:
        code: a linear code over GF(2), GF(3), GF(4), GF(5) or GF(7), or one that `weight_spectrum` takes.
        max_weight: the highest weight to count.
        precision: half the width of a 95 % interval, relative to the count.
        seed: as for `minimum_distance`, and so are `max_work`, `workers`, `progress` and the effect of Ctrl-C.

    >>> from grslib import reed_muller
    >>> low_weight_spectrum(reed_muller(3, 7), max_weight=16)
    A_0 = 1 (exact)
    A_16 = 94,488 (exact)
    No codeword has another weight up to 16 (proved).
    """
    max_weight = _checks.integer("max_weight", max_weight, 0, _checks.instance("code", code, LinearCode).length)
    precision = _checks.real("precision", precision, 0, 1, strict=True)
    seed = _checks.integer("seed", seed, 0)
    effort = Effort(max_work, workers, progress)
    if not np.isfinite(random_code_counts(code, max_weight)).all():
        raise ValueError(f"max_weight must keep the counts of {code!r} below 1e308, and {max_weight} does not")
    size = code.length, code.dimension, code.p
    budget = min(_EXACT_STEPS, effort.max_work / 2)
    if listing_steps(code) <= budget or (can_list(code) and code.p not in ALPHABETS):
        counts = np.array(weight_spectrum(code, max_weight), float)
        return LowWeightSpectrum(counts, counts, counts, np.ones(len(counts)), *size, weight_divisor(code))

    check_alphabet(code)
    weights = np.arange(max_weight + 1)
    proof = Proof(code, max_weight)
    sampler = Sampler(code, max_weight, seed)
    # First the proof counts what it can within the budget. Many words of low weight may stop it sooner than planned.
    limit = max(weight for weight in range(max_weight + 1) if proof.steps_to(weight) <= budget)
    with effort:
        while proof.lower_bound <= limit and proof.work < 2 * budget:
            effort.expect(proof.steps_to(limit), f"the counts are exact up to weight {proof.lower_bound - 1}")
            proof.advance(effort, effort.portion(proof.steps_to(limit)), limit)
        wanted = weights[(weights >= min(proof.lower_bound, limit + 1)) & (weights % proof.divisor == 0)]
        _sample(sampler, effort, wanted, precision)

    table = np.array([_estimate(sampler, weight) for weight in range(max_weight + 1)]).T
    exact = (weights < min(proof.lower_bound, limit + 1)) | (weights % proof.divisor > 0)
    table[:, exact] = proof.counts[exact]
    table *= code.p - 1  # each word has that many nonzero multiples
    table[:, 0] = 1
    counts, low, high = table
    return LowWeightSpectrum(counts, low, high, exact, *size, proof.divisor, effort.stopped)


def _sample(sampler: Sampler, effort: Effort, weights: np.ndarray, precision: float) -> None:
    """Sample until every one of the weights is finished. The limit falls as the highest ones finish."""
    while True:
        # n sightings with variance φ·n give a relative precision of 1.96·√(φ/n).
        missing = _dispersion(sampler) * (1.96 / precision) ** 2 - sampler.sightings
        is_precise = (missing <= 0) & (sampler.rounds >= _LEAST_ROUNDS)
        unfinished = weights[~is_precise[weights] & (sampler.certainty[weights] < _ALL_FOUND)]
        if not len(unfinished):
            return
        limit = int(unfinished[-1])
        plan, probabilities = sampler.plan(limit)
        steps = []
        for weight in unfinished:
            # A weight finishes by precision or by certainty, whichever needs less exposure.
            count = sampler.guess(weight)
            exposure = missing[weight] / count
            if count <= MAX_DISTINCT:
                exposure = min(exposure, _ALL_FOUND - sampler.certainty[weight])
            steps.append(plan.steps * max(exposure / probabilities[weight], _LEAST_ROUNDS - sampler.rounds[weight]))
        effort.expect(max(steps), f"weights {unfinished[0]} to {limit} are not finished")
        sampler.advance(effort, effort.portion(max(steps[-1], effort.work / 256)), limit, int(unfinished[0]))


def _dispersion(sampler: Sampler) -> np.ndarray:
    """φ, the variance of the sightings over their number. It exceeds 1 where words tend to be found together."""
    return np.maximum(1, sampler.variance / np.maximum(1, sampler.sightings))


def _estimate(sampler: Sampler, weight: int) -> tuple[float, float, float]:
    """The count and its 95 % interval, with a word and its multiples counted once.

    If nearly all words have been found, the count is that of the distinct ones. Otherwise it is sightings / exposure,
    since each word is found `exposure` times on average. No value is below the number of distinct words.
    """
    distinct = len(sampler.distinct[weight])
    exposure = sampler.exposure[weight]
    if exposure == 0:
        return math.nan, 0, math.inf
    if sampler.certainty[weight] >= _NEARLY_ALL_FOUND:
        # By Markov's inequality, the missed words exceed 20 times their mean with probability at most 5 %.
        return distinct, distinct, math.floor(distinct / (1 - 20 * math.exp(-sampler.certainty[weight])))
    # The interval for the mean of a Poisson variable, with the sightings counted in groups of φ.
    dispersion = _dispersion(sampler)[weight]
    groups = sampler.sightings[weight] / dispersion
    low = special.gammaincinv(groups, 0.025) if groups else 0
    high = special.gammaincinv(groups + 1, 0.975)
    count, low, high = np.maximum(distinct, np.array([groups, low, high]) * dispersion / exposure)
    return np.clip(np.round(count), np.floor(low), np.floor(high)), np.floor(low), np.floor(high)
