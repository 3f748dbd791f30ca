"""The union bound of one code, and the random-coding union (RCU) bounds of two ensembles.

A competitor is a word that is at least as likely as the one sent. An RCU bound is the mean, over the channel's
outputs, of min(1, the expected number of competitors that are codewords).
"""

import math
import numbers
import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from grslib import _checks
from grslib.bounds.competitors_kernel import MOST_STEPS, STEPS_PER_ERROR, check_counting, log_competitors
from grslib.bounds.ensemble import log_codeword_probabilities, mds_spectrum, symbol_counts
from grslib.bounds.erasure import LONGEST_SUM, binomial_union
from grslib.bounds.exponents import best_rho, cells_of
from grslib.channels.interface import Channel
from grslib.channels.tilting import TiltedChannel

_MOST_WORK = 1e10  # updates of the kernel's table, which take some seconds
_FEWEST_SAMPLES = 8
_MOST_SAMPLES = 4_000_000


class Estimate(float):
    """A value of a bound, as a float that also says how far it can be trusted.

    Attributes:
        standard_error: that of the sampling. It is 0 if nothing was sampled.
        is_estimate: whether it rests on an estimated weight spectrum, and so is not a bound.
    """

    standard_error: float
    is_estimate = False

    def __new__(cls, value: float, standard_error: float = 0.0, is_estimate: bool = False) -> Self:
        estimate = super().__new__(cls, value)
        estimate.standard_error = standard_error
        estimate.is_estimate = is_estimate
        return estimate


def log_counts(spectrum: Sequence[float] | np.ndarray) -> np.ndarray:
    """ln A_w, after a check of the counts. They may be integers that are too large for a float."""
    counts: list[Any] = list(spectrum) if np.ndim(spectrum) == 1 else []
    if (
        not counts
        or not all(isinstance(count, numbers.Real) and count < math.inf for count in counts)
        or min(counts) < 0
    ):
        raise ValueError(f"spectrum must hold counts from A_0 on, not {spectrum!r:.80}")
    return np.array([math.log(count) if count else -math.inf for count in counts])


def union_bound(channel: Channel, spectrum: Sequence[float]) -> float:
    """Σ_{w ≥ 1} A_w · P_w, an upper bound on the ML frame error rate of a binary linear code. It may exceed 1.

    The pairwise error probability P_w is Q(√w / σ) on `BPSK`. On `Rayleigh` it is the error probability of
    maximal-ratio combining of w branches. Other channels are refused. If `spectrum` = A_0, A_1, … stops before A_N,
    the sum stops there too, and is only an approximation for high SNR.

    >>> from grslib import BPSK
    >>> round(union_bound(BPSK(3), [1, 0, 0, 7, 7, 0, 0, 1]), 4)  # the Hamming code [7, 4]
    0.0671
    """
    cells_of(channel)
    log_terms = log_counts(spectrum)[1:] + channel.log_pairwise_errors(len(spectrum) - 1)
    return float(np.exp(log_terms).sum())


def rcu(
    channel: Channel,
    length: int,
    dimension: int,
    *,
    exclude_sent: bool = False,
    tolerance: float = 0.005,
    seed: int = 0,
) -> Estimate:
    """The RCU bound of Polyanskiy, Poor and Verdú (2010) on the mean frame error rate of p^K random codewords.

    It is E[min(1, (p^K − 1) · P(a uniform word is at least as likely as the one sent | outputs))].

    That uniform word may equal the one sent, so the bound never falls below about p^(K−N). With `exclude_sent`, it is
    the bound for a random parity-check matrix, for which every other word is a codeword with probability p^(K−N).

    The BEC and the BSC have closed forms. On other channels, outputs are sampled until the relative standard error is
    `tolerance`, or until some seconds of work are done. A warning says if the standard error is then still above 30 %.

    Raises:
        ValueError: if errors are too rare for the sampling, as on `BPSK` above 22 dB.

    >>> from grslib import BSC
    >>> round(rcu(BSC(0.05), 128, 64), 5)
    0.00214
    """
    cells_of(channel)
    length, dimension = _checks.code_size(length, dimension, LONGEST_SUM)
    log_p = math.log(channel.p)
    log_others = 0.0 if exclude_sent else math.log1p(-math.exp(-dimension * log_p))  # ln of (p^K − 1) / p^K
    log_probability = log_others - (length - dimension) * log_p
    closed_form = channel.binomial_competitors(length)
    if closed_form is not None:
        probability, log_words = closed_form
        with np.errstate(divide="ignore"):
            log_words = log_words + np.log(-np.expm1(-log_words)) if exclude_sent else log_words  # ln(words − 1)
        return Estimate(binomial_union(length, probability, log_words + log_probability))
    floor = 0.0 if exclude_sent else math.exp(log_probability)
    return _Sampler(channel, length, 0, np.array([log_probability]), floor).estimate(
        dimension / length, tolerance, seed
    )


def grs_rcu(
    channel: Channel, length: int, dimension: int, m: int, *, tolerance: float = 0.01, seed: int = 0
) -> Estimate:
    """The paper's RCU bound on the mean frame error rate of the GRS ensemble: E[min(1, Σ_w A_w · PEP_w)].

    A_w is the `mds_spectrum`. PEP_w is the probability, given the outputs, that a uniform word at a distance of w
    symbols is at least as likely as the one sent. K must be a multiple of m. It is sampled like `rcu`, but each sample
    costs n/2 times as much, so read `standard_error` when n is in the hundreds.

    >>> from grslib import BPSK
    >>> round(grs_rcu(BPSK(2), 24, 12, m=3, tolerance=0.05), 2)
    0.07
    """
    cells_of(channel)
    n, k = symbol_counts(channel.p, length, dimension, m, _checks.MAX_LENGTH)
    if dimension % m:
        raise ValueError(f"dimension must be a multiple of m = {m}, not {dimension}")
    q = channel.p ** int(m)
    log_probabilities = log_codeword_probabilities([0, *mds_spectrum(n, k, q)[1:]], q)
    return _Sampler(channel, int(length), int(m), log_probabilities, 0.0).estimate(k / n, tolerance, seed)


class _Sampler:
    """Importance sampling of E[min(1, floor + Σ over the competitors of the probability of being a codeword)].

    `m` and `log_probabilities` are as in `log_competitors`.
    """

    def __init__(self, channel: Channel, length: int, m: int, log_probabilities: np.ndarray, floor: float) -> None:
        self._channel = channel
        self._length = _checks.integer("length", length, 2, _checks.MAX_LENGTH)
        self._m = m
        self._log_probabilities = log_probabilities
        self._floor = floor
        self._at_once = max(2, 2**20 // (length * channel.p))  # samples, so that an array takes 8 MB

    def estimate(self, rate: float, tolerance: float, seed: int) -> Estimate:
        tolerance = _checks.real("tolerance", tolerance, 0, 1, strict=True)
        bits = np.random.SFC64(_checks.integer("seed", seed, 0))
        channel = self._channel
        cells = cells_of(channel)
        check_counting()
        # The cells of a continuous channel leave out a probability of 2e-44, which must be negligible.
        too_quiet = cells.continuous and channel.hard_errors().wrong < 1e-40
        if too_quiet and not self._floor:
            raise ValueError(f"the bound cannot be computed on {channel!r}, whose errors are too rare to sample")
        # The sum of the Bhattacharyya parameters between the digit sent and each other digit:
        is_other = np.arange(channel.p) != cells.sent[:, None]
        bhattacharyya = np.exp(cells.log_probability[:, None] + cells.relative_loglik / 2)[is_other].sum()
        if too_quiet or not bhattacharyya:
            return Estimate(self._floor)

        # The last digits of ρ differ between CPUs, and would change which outputs are drawn.
        rho = round(best_rho(channel, rate), 3)
        if rho == 1:
            rho = self._best_tilt(bhattacharyya, bits)
        tilted = self._tilted(rho)
        log_values, work = self._sample(tilted, rho, bits, _FEWEST_SAMPLES)
        most = min(_MOST_SAMPLES, int(_MOST_WORK / work))
        trusted = min(most, 1000 if tolerance < 0.1 else 300)  # the samples that a reliable standard error needs
        while True:
            mean, relative_error = _mean_and_relative_error(log_values)
            if self._floor:
                relative_error *= mean / (self._floor + mean)
            if len(log_values) >= (trusted if relative_error <= tolerance else most):
                break
            more = min(max(trusted, len(log_values) // 4), most - len(log_values), self._at_once)
            log_values = np.append(log_values, self._sample(tilted, rho, bits, more)[0])
        if relative_error > max(tolerance, 0.3):
            message = (
                f"the bound on {channel!r} cannot be computed reliably: its standard error is {relative_error:.0%}"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=3)
        return Estimate(min(1.0, self._floor + mean), (self._floor + mean) * relative_error)

    def _best_tilt(self, bhattacharyya: float, bits: np.random.BitGenerator) -> float:
        """Below the critical rate, errors come from close competitors. Short trials show which tilt finds them best."""
        tilts = [0.8, 1, 2, 3, 4.5, 6, 8, 11]
        # A tilt ρ > 1 puts about N·2^ρ·bhattacharyya outputs near a decision boundary. Quiet channels need a large ρ.
        stronger = [round(math.log2(outputs / self._length / bhattacharyya), 1) for outputs in (1, 4, 16, 64, 256)]
        tilts += [rho for rho in stronger if 12 < rho < 1000]
        samples = min(600, self._at_once, 2 + int(3e7 / (self._length * len(self._log_probabilities)) ** 1.5))

        def relative_error(rho: float) -> float:
            log_values, _ = self._sample(self._tilted(rho), rho, bits, samples)
            return _mean_and_relative_error(log_values)[1]

        return min(tilts, key=relative_error)

    def _tilted(self, rho: float) -> TiltedChannel:
        # On a DMC the tilt may all but hide outputs that matter, such as rare erasures beside equally rare errors. So
        # every second frame has one output that is drawn uniformly.
        cells = cells_of(self._channel)
        return TiltedChannel(cells, rho, None, uniform=0 if cells.continuous else 0.5 / self._length)

    def _sample(
        self, tilted: TiltedChannel, rho: float, bits: np.random.BitGenerator, samples: int
    ) -> tuple[np.ndarray, float]:
        """ln of the weighted values of min(1, …) − floor, and about how many table updates each of them took."""
        channel = self._channel
        cells = cells_of(channel)
        draw = tilted.draw(bits, samples, self._length)
        sent = cells.sent[draw.cells]
        loglik = channel.loglik_at(sent, draw.noise) if cells.continuous else cells.loglik[draw.cells]
        costs = np.maximum.reduce([loglik[..., x] for x in range(channel.p)])[..., None] - loglik
        # On a discrete channel a tie counts as an error. On a continuous one, ties come only from the rounding of the
        # costs, and half of them are truly more likely than the word sent.
        tie_share = 0.5 if cells.continuous else 1.0
        log_sums = log_competitors(costs, sent, self._m, self._log_probabilities, 1 / (1 + min(rho, 1)), tie_share)
        errors = np.count_nonzero(np.take_along_axis(costs, sent[..., None], 2)) / samples
        work = costs[0].size * len(self._log_probabilities) * min(MOST_STEPS, 100 + STEPS_PER_ERROR * errors)
        return np.minimum(math.log1p(-self._floor), log_sums) + draw.log_weights, work


def _mean_and_relative_error(log_values: np.ndarray) -> tuple[float, float]:
    """The mean of the values, and its standard error divided by it. That is 1 if at most one value is above 0."""
    if log_values.max() == -np.inf:
        return 0.0, 1.0
    scaled = np.exp(log_values - log_values.max())  # the squares of the values themselves could underflow
    return math.exp(log_values.max()) * scaled.mean(), scaled.std(ddof=1) / math.sqrt(len(scaled)) / scaled.mean()
