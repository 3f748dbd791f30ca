"""Random rounds of search, each of which finds any given codeword of weight w with a known probability.

A round draws two disjoint sets of h positions, and finds the codewords with at most t nonzero digits in each. So

    P(w) = Σ_{a, b ≤ t} C(h, a)·C(h, b)·C(N − 2h, w − a − b) / C(N, w).

This is exact for every code. The draw does not depend on the code, and `sampling_kernel.py` finds all such words even
if the drawn positions hold no information set.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from grslib.codes.digits import digit_field, row_reduce
from grslib.codes.linear import LinearCode
from grslib.codes.packed import digit_bits
from grslib.decoding.systematic.tableau import Tableau
from grslib.weights.effort import BATCH_STEPS, Effort
from grslib.weights.sampling_kernel import Rounds, run_rounds
from grslib.weights.workspace import (
    Workspace,
    new_workspace,
    pattern_count,
    recording_steps,
    tableau_of,
    verified_words,
)

MAX_DISTINCT = 2**14  # words of one weight that are told apart. It bounds the memory.

_LIST_WORDS = 2**20  # 8 MB for a list of sums. Longer lists leave the cache, and gain little.
_MOST_DEPTH = 6  # more helps only codes so small that they are listed whole
_KEY_BITS = 20  # at most; a table has an entry for each key
_SIGHTINGS_PER_ROUND = 10
_TRIAL_DRAWS = 16  # to estimate the cost of the free columns; fewer for a very large matrix


class Plan(NamedTuple):
    """The sizes of a round, and the steps that it takes."""

    half: int  # h
    depth: int  # t
    key_digits: int
    steps: float


class Sampler:
    """Rounds of search, and what they have seen. Arrays are indexed by weight; a word and its multiples count once.

    Attributes:
        rounds: the rounds that looked for words of this weight.
        exposure: Σ P(w) over those rounds, which is how often each word is found on average.
        sightings: how often a word was found.
        variance: that of `sightings`, estimated from the differences between rounds.
        distinct: the fingerprints of the words found, up to about `MAX_DISTINCT` of them.
        certainty: −ln of the probability that a given word is not among those.
    """

    def __init__(self, code: LinearCode, max_weight: int, seed: int) -> None:
        self.rounds, self.exposure, self.sightings, self.variance, self.certainty = np.zeros((5, max_weight + 1))
        self.distinct = [np.zeros(0, np.uint64)] * (max_weight + 1)
        self._code = code
        self._seed = seed
        self._random_counts = random_code_counts(code, max_weight) / (code.p - 1)
        self._batches = 0
        self._form = tableau_of(code.p, *row_reduce(digit_field(code.p), code.generator))
        self._word_steps = 0.0  # per round, for the words of low weight, which must be written out
        self._best_plan = functools.cache(functools.partial(_best_plan, code.length, _plans(code, self._form)))

    def guess(self, weight: int) -> float:
        """The number of words, for planning only. Until one is seen, it is a random code's count, if plausible."""
        if self.sightings[weight]:
            return self.sightings[weight] / self.exposure[weight]
        return np.clip(self._random_counts[weight], 1e-100, 1 / (self.exposure[weight] + 1e-100))

    def plan(self, limit: int) -> tuple[Plan, np.ndarray]:
        """The plan that serves the weight `limit` best, and its P(0), …, P(limit).

        Where words are common, a round should find only a few: many short rounds give the better estimate.
        """
        count = 4.0 ** round(math.log(max(1, self.guess(limit)), 4))  # rounded, so that the cache serves
        return self._best_plan(limit, _SIGHTINGS_PER_ROUND / count)

    def steps_to(self, limit: int, certainty: float) -> float:
        """The work that remains until `self.certainty[limit]` reaches the given value."""
        plan, probabilities = self.plan(limit)
        return float((certainty - self.certainty[limit]) / probabilities[limit] * plan.steps)

    def advance(self, effort: Effort, steps: float, limit: int, lowest: int = 1) -> list[np.ndarray]:
        """Look for the weights from `lowest` to `limit`, for about `steps`. Returns the best word of each batch."""
        plan, probabilities = self.plan(limit)
        round_steps = plan.steps + self._word_steps
        batches = math.ceil(steps / max(BATCH_STEPS, 2 * round_steps))
        rounds = max(2, math.ceil(steps / batches / round_steps))  # a variance needs two
        run = functools.partial(self._run_batch, plan, lowest, limit, rounds)
        searched = slice(lowest, limit + 1)
        words: list[np.ndarray] = []
        for space, variance in effort.map(run, range(self._batches, self._batches + batches)):
            words.extend(verified_words(self._code, space)[:1])
            self._batches += 1
            self.rounds[searched] += rounds
            self.exposure[searched] += rounds * probabilities[searched]
            self.sightings[searched] += space.counts[searched]
            self.variance[searched] += variance[searched]
            # Once a weight has too many words to keep, its certainty stops rising.
            for weight, count in enumerate(space.counts[searched], lowest):
                if max(count, len(self.distinct[weight])) <= MAX_DISTINCT:
                    if count:
                        self.distinct[weight] = np.union1d(self.distinct[weight], space.fingerprints[weight, :count])
                    self.certainty[weight] += rounds * -math.log1p(-probabilities[weight])
            self._word_steps = recording_steps(space) / rounds
            effort.spend(rounds * (plan.steps + self._word_steps))
        return words

    def _run_batch(self, plan: Plan, lowest: int, limit: int, count: int, number: int) -> tuple[Workspace, np.ndarray]:
        """Run `count` rounds, seeded by the batch's number. Returns the results, and the variance of the counts."""
        p = self._code.p
        space = new_workspace(p, self._form, plan.half, plan.depth, limit, MAX_DISTINCT)._replace(lowest=lowest)
        rounds = Rounds(
            half=plan.half,
            key_digits=plan.key_digits,
            draws=np.random.SFC64([self._seed, number]).random_raw((count, 2 * plan.half)),
            bucket_of=_bucket_numbers(p, plan.key_digits),
            starts=np.zeros(p**plan.key_digits + 1, np.uint32),
            free=np.zeros(self._code.dimension, np.int64),
            history=np.zeros((count, limit + 1), np.int64),
        )
        run_rounds(space, rounds)
        per_round = np.diff(rounds.history, axis=0, prepend=0)
        # Results may wait in a queue, so the long lists are dropped.
        return space._replace(left=np.zeros(0), right=np.zeros(0)), count * per_round.var(axis=0, ddof=1)


def find_probability(length: int, half: ArrayLike, depth: ArrayLike, weight: ArrayLike) -> np.ndarray:
    """P(w), kept strictly between 0 and 1 so that it can divide and has a logarithm. The arguments broadcast."""
    # The first axis runs over the pairs (a, b), the weights in the two halves.
    a, b = np.indices((_MOST_DEPTH + 1, _MOST_DEPTH + 1)).reshape(2, -1, 1)
    elsewhere = _log_binomial(length - np.multiply(2, half), np.subtract(weight, a + b))
    ways = _log_binomial(half, a) + _log_binomial(half, b) + elsewhere
    terms = np.exp(ways - _log_binomial(length, weight)) * (np.maximum(a, b) <= depth)
    return np.clip(terms.sum(axis=0), 1e-200, 1 - 1e-9)


def random_code_counts(code: LinearCode, max_weight: int) -> np.ndarray:
    """C(N, w)·(p − 1)^w / p^(N − K), the mean counts of a random code of the same size."""
    weights = np.arange(max_weight + 1)
    log_words = _log_binomial(code.length, weights) + weights * math.log(code.p - 1)
    with np.errstate(over="ignore"):
        return np.exp(log_words - (code.length - code.dimension) * math.log(code.p))


def _log_binomial(n: ArrayLike, k: ArrayLike) -> np.ndarray:
    """ln C(n, k), which is −∞ unless 0 ≤ k ≤ n."""
    return special.gammaln(np.add(n, 1)) - special.gammaln(np.add(k, 1)) - special.gammaln(np.subtract(n, k) + 1)


def _best_plan(length: int, plans: list[Plan], limit: int, enough: float) -> tuple[Plan, np.ndarray]:
    """The plan with the highest P(limit) per step. A probability above `enough` counts as no better."""
    half, depth, _, steps = np.array(plans).T
    plan = plans[np.argmax(np.minimum(find_probability(length, half, depth, limit), enough) / steps)]
    return plan, find_probability(length, plan.half, plan.depth, np.arange(limit + 1))


def _plans(code: LinearCode, form: Tableau) -> list[Plan]:
    """Every useful size of round, with its steps.

    A round changes the information set, sorts the left list, and pairs each right sum with one bucket of it. The
    constants are the times of those parts in nanoseconds, fitted on an AMD EPYC. They affect the speed only.
    """
    p = code.p
    words = len(form.table)
    exchanges = code.dimension * (1 - code.rate)
    setup = exchanges * (20 + words * code.dimension * p / 16) + 6 * p * code.length
    halves = np.arange((code.dimension + 1) // 2, code.length // 2 + 1)
    plans = []
    # A larger h gives a longer key and so fewer pairs, but it also lowers P(w).
    for half, passes in zip(halves.tolist(), _mean_passes(code, 2 * halves), strict=True):
        for depth in range(1, min(half, _MOST_DEPTH) + 1):
            size = pattern_count(p, half, depth)
            if depth > 1 and size * words > _LIST_WORDS:
                break
            key_digits = min(2 * half - code.dimension, _KEY_BITS // digit_bits.py_func(p), int(math.log(size, p)))
            bucket = size / p**key_digits
            sorting = size * (1.5 + 0.7 * words)
            pairing = size / (p - 1) * (1.5 + words * (1 + bucket / 16) * (0.7 if p == 2 else 1.5))
            cache_factor = 1.7 if size * words > 2**14 else 1
            plans.append(Plan(half, depth, key_digits, setup + cache_factor * (sorting + passes * pairing)))
    return plans


def _mean_passes(code: LinearCode, sizes: np.ndarray) -> np.ndarray:
    """The mean of p^(free columns), if that many positions are drawn. It steers the cost only, never a probability.

    The free columns number K − rank(G on the drawn positions), which equals their count − rank(H) on the others.
    """
    field = digit_field(code.p)
    bits = np.random.SFC64(0)
    is_low_rate = 2 * code.dimension <= code.length
    matrix = code.generator if is_low_rate else code.parity_check
    columns = sizes if is_low_rate else code.length - sizes
    passes = []
    for _ in range(_TRIAL_DRAWS if matrix.size < 2**21 else _TRIAL_DRAWS // 4):
        pivots = row_reduce(field, matrix[:, np.argsort(bits.random_raw(code.length))])[1]
        free = (code.dimension if is_low_rate else columns) - np.searchsorted(pivots, columns)
        passes.append(float(code.p) ** np.minimum(free, 300))
    return np.mean(passes, axis=0)


@functools.lru_cache(maxsize=8)
def _bucket_numbers(p: int, digits: int) -> np.ndarray:
    """For each packed key, its value as a number in base p."""
    numbers = np.zeros(1, np.uint32)
    for _ in range(digits):
        numbers = np.add.outer(p * numbers, np.arange(2 ** digit_bits.py_func(p), dtype=np.uint32)).ravel()
    return numbers
