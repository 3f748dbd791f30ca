"""BPSK on a Rayleigh fading channel whose gains the receiver knows.

The LLR of the digit sent, L = 2·gain·y/σ², is a sufficient statistic. With a = √(1 + 2σ²), its density is proportional
to exp(L/2 − a·|L|/2). So the bounds and importance sampling need only this one variable, and not both y and the gain.
"""

import math
from typing import Any

import numpy as np
import scipy  # loads scipy.stats, which is slow to start, only when it is used
from numpy.typing import ArrayLike
from scipy import special

from grslib import _checks
from grslib.channels.gaussian import GaussianChannel
from grslib.channels.interface import Cells, HardErrors, rounded
from grslib.channels.noise_kernel import standard_normal
from grslib.channels.observation import LikelihoodRatios, Observation
from grslib.channels.tilting import Draw


class Rayleigh(GaussianChannel):
    """Rayleigh fading: y = gain·(±1) + σ·noise. Each digit has its own independent gain, with E[gain²] = 1.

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

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        # The coset would change nothing, so it is not drawn.
        real, imaginary, noise = standard_normal(bits, 3 * words.size).reshape(3, *words.shape)
        gains = np.sqrt((real * real + imaginary * imaginary) / 2)
        received = gains * (1 - 2 * words.astype(np.float32)) + self.sigma * noise
        return LikelihoodRatios(2 / self.sigma**2 * gains * received)

    def _observe(self, words: np.ndarray, cells: Cells, draw: Draw) -> Observation:
        llr = self.llr_at(draw.noise).astype(np.float32)
        return LikelihoodRatios(np.where(words, -llr, llr))

    def loglik_at(self, sent: np.ndarray, noise: np.ndarray) -> np.ndarray:
        return np.where(sent[..., None] == np.arange(2), 0.0, -self.llr_at(noise)[..., None])

    def llr_at(self, noise: np.ndarray) -> np.ndarray:
        """The LLR of the digit sent, as a rising function of a standard normal variable: the two share quantiles."""
        wrong = self.hard_errors().wrong
        # The density falls as exp(−(a + 1)·|L|/2) below 0 and as exp(−(a − 1)·L/2) above, and 1/a = 1 − 2·wrong.
        below = noise.astype(np.float64) < special.ndtri(wrong)
        log_tail = special.log_ndtr(np.where(below, noise, -noise).astype(np.float64))
        if_below = (log_tail - math.log(wrong)) / (1 - wrong)
        if_above = (math.log1p(-wrong) - log_tail) / wrong
        return (1 - 2 * wrong) * np.where(below, if_below, if_above)

    def hard_errors(self) -> HardErrors:
        # (1 − 1/a) / 2, written so that it stays accurate at high SNR
        return HardErrors(-math.expm1(-math.log1p(2 * self.sigma**2) / 2) / 2, 0.0)

    def log_pairwise_errors(self, longest: int) -> np.ndarray:
        """Maximal-ratio combining of w branches has the error probability of a majority vote of 2w − 1 hard decisions.

        That probability underflows for large w. So we start at w = longest + 1 and add the differences, in logarithms.
        """
        wrong = self.hard_errors().wrong
        w = np.arange(1, longest + 1)
        differences = math.log(0.5 - wrong) + scipy.stats.binom.logpmf(w, 2 * w, wrong)  # between w and w + 1 branches
        majorities = np.arange(longest + 1, 2 * longest + 2)
        beyond = np.logaddexp.reduce(scipy.stats.binom.logpmf(majorities, 2 * longest + 1, wrong))
        return np.logaddexp(np.logaddexp.accumulate(differences[::-1])[::-1], beyond)
