"""The minimum distance, by proof or by sampling."""

import math
from dataclasses import dataclass

import numpy as np

from grslib import _checks
from grslib.codes.digits import digit_field, row_reduce
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.codes.packed_field import ALPHABETS
from grslib.weights.effort import Effort
from grslib.weights.proof import Proof
from grslib.weights.sampling import Sampler

STOP_NOTES = {"done": "", "work": " The search stopped at max_work.", "interrupt": " The search was interrupted."}

_CHEAP_STEPS = 2e8  # a proof that is this short is finished even if nobody asked for one
_PROOF_SHARE = 0.03  # of the work of a search by sampling, for the lower bound


@dataclass(frozen=True, eq=False, repr=False)
class Distance:
    """What `minimum_distance` found. The true distance d satisfies lower_bound ≤ d ≤ distance.

    Attributes:
        distance: the weight of `word`. It is infinite for a code of dimension 0.
        word: the nonzero codeword of the lowest weight found, without the coset. It is None for dimension 0.
        lower_bound: proved.
        miss_probability: if a word of lower weight exists, the search misses it with at most this probability.
        stopped: "done", or "work" or "interrupt" if `max_work` or Ctrl-C ended the search.
    """

    distance: int
    word: np.ndarray | None
    lower_bound: int
    miss_probability: float
    stopped: str = "done"

    @property
    def proved(self) -> bool:
        """Whether `distance` is certainly the minimum distance."""
        return self.lower_bound == self.distance

    def __repr__(self) -> str:
        if self.word is None:
            return "The code has no nonzero codeword, so its minimum distance is infinite."
        if self.proved:
            return f"The minimum distance is {self.distance} (proved)."
        return (
            f"The minimum distance is at most {self.distance} (a codeword was found) and at least {self.lower_bound} "
            f"(proved). A codeword of weight below {self.distance} would have been missed with probability at most "
            f"{self.miss_probability:.2g}.{STOP_NOTES[self.stopped]}"
        )


def minimum_distance(
    code: LinearCode,
    prove: bool = False,
    miss_probability: float = 1e-3,
    *,
    seed: int = 0,
    max_work: float | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Distance:
    """d, the least number of nonzero digits in a nonzero codeword, for a code over GF(2), GF(3), GF(4), GF(5) or GF(7).

    Stern's random search finds words of low weight, and Brouwer and Zimmermann's enumeration proves the lower bound.
    docs/distance.md has the methods. Ctrl-C ends the search, and returns the bounds reached so far.

    Args:
        code: a linear code. Its coset is ignored.
        prove: go on until the distance is proved. A proof that takes a fraction of a second is always finished.
        miss_probability: without a proof, stop when a word of lower weight would be missed this rarely.
        seed: the same seed gives the same answer on any number of workers.
        max_work: stop after this many steps. 1e9 steps take about a second on one fast core.
        workers: threads; by default one for each core.
        progress: show a bar with the time left; by default only on a terminal.

    Raises:
        ValueError: within seconds, if the search would take weeks or more and there is no `max_work`.

    >>> from grslib import extended_bch
    >>> minimum_distance(extended_bch(64, 36))
    The minimum distance is 12 (proved).
    """
    check_alphabet(code)
    prove = _checks.instance("prove", prove, bool)
    certainty = -math.log(_checks.real("miss_probability", miss_probability, 0, 1, strict=True))
    seed = _checks.integer("seed", seed, 0)
    effort = Effort(max_work, workers, progress)
    if code.dimension == 0:
        return Distance(math.inf, None, math.inf, 0.0)  # type: ignore[arg-type]
    # The first candidate is the best row of a systematic generator matrix.
    word = min(row_reduce(digit_field(code.p), code.generator)[0], key=np.count_nonzero).copy()
    weight = int(np.count_nonzero(word))
    # A GRS codeword has at least n − k + 1 nonzero symbols.
    known_bound = code.n - code.k + 1 if isinstance(code, GRSCode) else 1
    if weight == known_bound:
        return Distance(weight, word, weight, 0.0)

    proof = Proof(code, weight - 1)
    sampler = Sampler(code, weight - 1, seed)
    lower_bound = known_bound
    miss = 1.0
    with effort:
        while max(known_bound, proof.lower_bound) < weight:
            # P(w) falls as w rises, so the highest weight that would be an improvement is the hardest to find.
            limit = weight - proof.divisor
            lower_bound = max(known_bound, proof.lower_bound)
            miss = math.exp(-sampler.certainty[limit])
            proof_steps = proof.steps_to(limit)
            sampling_steps = sampler.steps_to(limit, certainty)
            will_prove = prove or proof_steps <= _CHEAP_STEPS
            if sampling_steps <= 0 and not will_prove:
                break
            steps = proof_steps if will_prove else min(proof_steps, sampling_steps)
            effort.expect(steps, f"the distance is between {lower_bound} and {weight}")
            # Sampling helps a long proof too: the sooner the best word is known, the better the estimate of the time.
            if not 0 < sampling_steps < proof_steps:
                words = proof.advance(effort, effort.portion(proof_steps), limit)
            # While sampling runs, the proof gets a small share, which gives a useful lower bound.
            elif proof.work < _PROOF_SHARE * effort.work:
                words = proof.advance(effort, effort.portion(_PROOF_SHARE * effort.work), limit)
            else:
                words = sampler.advance(effort, effort.portion(sampling_steps), limit)
            word = min([word, *words], key=np.count_nonzero).copy()
            weight = int(np.count_nonzero(word))
        else:  # the bounds have met
            lower_bound = weight
            miss = 0.0
    return Distance(int(np.count_nonzero(word)), word, lower_bound, miss, effort.stopped)


def check_alphabet(code: LinearCode) -> None:
    """The kernels know only the fields whose digits can be packed."""
    if _checks.instance("code", code, LinearCode).p not in ALPHABETS:
        raise ValueError(
            f"code must be over GF(2), GF(3), GF(4), GF(5) or GF(7), not GF({code.p}); "
            "take its image over the prime field (code.image(), or --image), or use weight_spectrum on a small code"
        )
