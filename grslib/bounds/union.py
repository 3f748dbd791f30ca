"""Union bounds. The random-coding ones (RCU) are E[min(1, the mean number of codewords as likely as the one sent)]."""

import math
import numbers
from collections.abc import Sequence
from typing import Self

import numpy as np

from grslib import _checks
from grslib.bounds.ensemble import log_densities, mds_spectrum, symbol_counts
from grslib.bounds.erasure import LONGEST_SUM, binomial_union
from grslib.bounds.exponents import best_rho, cells_of
from grslib.bounds.rivals_kernel import MOST_BINS, log_rival_sums
from grslib.channels.interface import Channel
from grslib.channels.tilting import TiltedChannel

_MOST_WORK = 1e10  # table updates: some seconds
_FEWEST_SAMPLES, _MOST_SAMPLES = 8, 4_000_000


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


def log_counts(spectrum: Sequence[float]) -> np.ndarray:
    """ln A_w, after a check of the counts. They may be integers that are too large for a float."""
    is_list = isinstance(spectrum, Sequence | np.ndarray) and np.ndim(spectrum) == 1 and len(spectrum) > 0
    if not is_list or not all(isinstance(count, numbers.Real) and 0 <= count < math.inf for count in spectrum):
        raise ValueError(f"spectrum must hold counts from A_0 on, not {spectrum!r:.80}")
    return np.array([math.log(count) if count else -math.inf for count in spectrum])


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
    """The RCU bound of Polyanskiy, Poor and Verdú for p^K random codewords.

    A random rival may equal the word sent, so the bound never falls below about p^(K−N). `exclude_sent` gives the bound
    for a random parity-check matrix instead, in which every other word is a codeword with probability p^(K−N).

    The BEC and the BSC have closed forms. Otherwise outputs are sampled, until the relative standard error is
    `tolerance` or some seconds of work are done, and the rivals of each are counted.
    """
    cells_of(channel)
    length, dimension = _checks.code_size(length, dimension, LONGEST_SUM)
    log_p = math.log(channel.p)
    log_scale = 0.0 if exclude_sent else math.log1p(-math.exp(-dimension * log_p))
    log_density = log_scale - (length - dimension) * log_p
    if (closed_form := channel.binomial_rivals(length)) is not None:
        probability, log_rivals = closed_form
        with np.errstate(divide="ignore"):
            log_rivals = log_rivals + np.log(-np.expm1(-log_rivals)) if exclude_sent else log_rivals
        return Estimate(binomial_union(length, probability, log_rivals + log_density))
    floor = 0.0 if exclude_sent else math.exp(log_density)
    return _RivalSampler(channel, length, 0, np.array([log_density]), floor, seed).estimate(dimension, tolerance)


def grs_rcu(
    channel: Channel, length: int, dimension: int, m: int, *, tolerance: float = 0.01, seed: int = 0
) -> Estimate:
    """The paper's RCU bound for the GRS ensemble: E[min(1, Σ_w A_w · PEP_w)].

    PEP_w is the chance that a uniform word w symbols away is at least as likely as the one sent. K must be a multiple
    of m. Sampled like `rcu`, at n/2 times the cost a sample; read `standard_error` when n is in the hundreds.
    """
    cells_of(channel)
    n, k = symbol_counts(channel.p, length, dimension, m, _checks.MAX_LENGTH)
    if dimension % m:
        raise ValueError(f"dimension must be a multiple of m = {m}, not {dimension}")
    q = channel.p ** int(m)
    densities = log_densities([0, *mds_spectrum(n, k, q)[1:]], q)
    return _RivalSampler(channel, int(length), int(m), densities, 0.0, seed).estimate(int(dimension), tolerance)


class _RivalSampler:
    """Importance sampling of E[min(1, floor + Σ over the rivals of their densities)]."""

    def __init__(self, channel: Channel, length: int, m: int, densities: np.ndarray, floor: float, seed: int) -> None:
        _checks.integer("length", length, 2, _checks.MAX_LENGTH)
        self._channel, self._length, self._m, self._densities, self._floor = channel, length, m, densities, floor
        self._bits = np.random.SFC64(_checks.integer("seed", seed, 0))
        self._table = np.zeros((len(densities) + 3, MOST_BINS + length + 1))
        self._work, self._at_once = 0.0, 2**23 // (length * max(4, channel.p))

    def estimate(self, dimension: int, tolerance: float) -> Estimate:
        tolerance = _checks.real("tolerance", tolerance, 0, 1, strict=True)
        # The last digits of ρ differ between CPUs, and would change which outputs are drawn.
        rho = round(best_rho(self._channel, dimension / self._length), 3)
        if rho == 1:  # below the critical rate light rivals decide, and a stronger tilt may find them sooner
            rho = max((0.8, 1, 2, 3, 4.5, 6, 8, 11), key=lambda rho: _effective_size(self._pilot(rho)))
        tilted = TiltedChannel(self._channel, rho)
        values = self._sample(tilted, rho, _FEWEST_SAMPLES)
        each = self._work / _FEWEST_SAMPLES
        most = min(_MOST_SAMPLES, int(_MOST_WORK / each))
        trusted = 1000 if tolerance < 0.1 else 300  # samples behind a standard error
        while True:
            mean, error = self._floor + values.mean(), values.std(ddof=1) / math.sqrt(len(values))
            if len(values) >= most or (len(values) >= trusted and mean and error <= tolerance * mean):
                return Estimate(min(1.0, mean), error)
            more = min(max(trusted, len(values) // 4), most - len(values), self._at_once)
            values = np.append(values, self._sample(tilted, rho, more))

    def _pilot(self, rho: float) -> np.ndarray:
        samples = min(600, self._at_once, int(3e7 / (self._length * len(self._densities)) ** 1.5))
        return self._sample(TiltedChannel(self._channel, rho), rho, max(samples, 2))

    def _sample(self, tilted: TiltedChannel, rho: float, samples: int) -> np.ndarray:
        """Weighted values of min(1, …) − floor."""
        channel, draw = self._channel, tilted.draw(self._bits, samples, self._length)
        sent, loglik = tilted.cells.sent[draw.cells], tilted.loglik(draw)
        costs = np.maximum.reduce([loglik[..., x] for x in range(channel.p)])[..., None] - loglik
        sums, steps = np.empty(samples), np.empty((self._length, channel.p), np.int64)
        # Rivals tie with the sent word on a discrete channel. On a continuous one only the grid makes them.
        theta, tie_share = 1 / (1 + min(rho, 1)), 0.5 if tilted.cells.continuous else 1.0
        log_rival_sums(costs, sent, self._m, self._densities, theta, tie_share, self._table, steps, sums)
        errors = np.count_nonzero(np.take_along_axis(costs, sent[..., None], 2)) / samples
        self._work = samples * self._length * len(self._densities) * channel.p * min(MOST_BINS, 100 + 24 * errors)
        return np.minimum(1 - self._floor, np.exp(np.minimum(sums, 0))) * np.exp(draw.log_weights)


def _effective_size(values: np.ndarray) -> float:
    scaled = values / (values.max() or 1)
    return float(scaled.sum() ** 2 / max((scaled**2).sum(), 1))
