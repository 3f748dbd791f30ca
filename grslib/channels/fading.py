"""BPSK on a Rayleigh fading channel whose gains the receiver knows.

The LLR of the digit sent, L = 2·gain·y/σ², says all that an output does. With a = √(1 + 2σ²) its density is
proportional to exp(L/2 − a·|L|/2), so bounds and tilting need one dimension and not two.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from grslib import _checks
from grslib.channels.gaussian import GaussianChannel
from grslib.channels.interface import HardErrors, Link, rounded
from grslib.channels.noise_kernel import standard_normal
from grslib.channels.observation import LikelihoodRatios, Observation
from grslib.channels.tilting import Draw, TiltedLink


class Rayleigh(GaussianChannel):
    """y = gain·(±1) + σ·noise, with an independent Rayleigh gain of unit mean square for each digit.

    `transmit` returns the pair (y, gain) along a new last axis, and `loglik` takes the same.

    Args:
        snr_db: the mean Es/σ² in dB, from −60 to 60.

    >>> channel = Rayleigh(snr_db=6)
    >>> channel.loglik(channel.transmit([0, 1, 1], rng=0)).shape
    (3, 2)
    """

    p = 2

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        pairs = _checks.numeric("outputs", outputs, 2)
        return -0.5 * ((pairs[..., :1] - pairs[..., 1:] * np.array(self.levels)) / self.sigma) ** 2

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        gains = rng.rayleigh(math.sqrt(0.5), digits.shape)
        received = gains * np.array(self.levels)[digits] + self.sigma * rng.standard_normal(digits.shape)
        return np.stack([received, gains], axis=-1)

    def identity(self) -> dict[str, Any]:
        return {"rayleigh": self.p, "snr_db": rounded(self.snr_db)}

    def link(self, tilt: float | None) -> Link:
        return _FadingLink(self.sigma) if tilt is None else _TiltedFadingLink(self, tilt)

    def loglik_at(self, sent: np.ndarray, noise: np.ndarray) -> np.ndarray:
        return np.where(sent[..., None] == np.arange(2), 0.0, -self.llr_at(noise)[..., None])

    def llr_at(self, noise: np.ndarray) -> np.ndarray:
        """The LLR of the digit sent, at the quantile at which a standard normal variable is `noise`."""
        wrong, noise = self.hard_errors().wrong, noise.astype(np.float64)
        # The density falls as exp(−(a + 1)·|L|/2) below 0 and as exp(−(a − 1)·L/2) above, and 1/a = 1 − 2·wrong.
        below = noise < special.ndtri(wrong)
        log_tail = special.log_ndtr(np.where(below, noise, -noise))
        return (1 - 2 * wrong) * np.where(
            below, (log_tail - math.log(wrong)) / (1 - wrong), (math.log1p(-wrong) - log_tail) / wrong
        )

    def hard_errors(self) -> HardErrors:
        return HardErrors(-math.expm1(-math.log1p(2 * self.sigma**2) / 2) / 2, 0.0)

    def log_pairwise_errors(self, longest: int) -> np.ndarray:
        """Combining w fades errs as often as a majority of 2w − 1 hard decisions does.

        That underflows for long words, so it is summed in logarithms, from the longest down.
        """
        wrong, w = self.hard_errors().wrong, np.arange(1, longest + 1)
        falls = math.log(0.5 - wrong) + stats.binom.logpmf(w, 2 * w, wrong)  # from w fades to w + 1
        majorities = np.arange(longest + 1, 2 * longest + 2)
        beyond = np.logaddexp.reduce(stats.binom.logpmf(majorities, 2 * longest + 1, wrong))
        return np.logaddexp(np.logaddexp.accumulate(falls[::-1])[::-1], beyond)


class _FadingLink(Link):
    """The coset changes nothing, and is not drawn."""

    def __init__(self, sigma: float) -> None:
        self._sigma = sigma

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        real, imaginary, noise = standard_normal(bits, 3 * words.size).reshape(3, *words.shape)
        gains = np.sqrt((real * real + imaginary * imaginary) / 2)
        received = gains * (1 - 2 * words.astype(np.float32)) + self._sigma * noise
        return LikelihoodRatios(2 / self._sigma**2 * gains * received)


class _TiltedFadingLink(TiltedLink):
    def __init__(self, channel: Rayleigh, rho: float) -> None:
        super().__init__(channel, rho)
        self._channel = channel

    def _observe(self, words: np.ndarray, draw: Draw) -> Observation:
        llr = self._channel.llr_at(draw.noise).astype(np.float32)
        return LikelihoodRatios(np.where(words, -llr, llr))
