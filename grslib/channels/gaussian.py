"""Equally spaced levels in Gaussian noise.

SNR is Es/σ² in dB, with unit mean symbol energy and real noise of variance σ² = 10^(−SNR/10). Since N0 = 2σ²,
Es/N0 is 3.01 dB less, and Eb/N0 = Es / (2σ² · bits a channel use).
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from grslib import _checks
from grslib.channels.interface import Cells, Channel, HardErrors, Link, rounded
from grslib.channels.noise_kernel import random_digits, standard_normal
from grslib.channels.observation import LikelihoodRatios, LogLikelihoods, Observation
from grslib.channels.soft_kernel import bpsk_llr, pam3_loglik, pam_loglik
from grslib.channels.tilting import Draw, TiltedLink
from grslib.codes.digits import MAX_ALPHABET, digit_field

MAX_SNR_DB = 60
_NOISE_SPAN = 14.0  # in σ; the mass beyond it is 1e-44


@dataclass(frozen=True)
class GaussianChannel(Channel):
    """y = levels[x] + σ·noise, with `snr_db` = 10·log10(1/σ²)."""

    snr_db: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "snr_db", _checks.real("snr_db", self.snr_db, -MAX_SNR_DB, MAX_SNR_DB))

    @classmethod
    def from_ebn0(cls, ebn0_db: float, bits_per_use: float) -> Self:
        """The channel at a given Eb/N0, for a code that carries `bits_per_use` (K/N for a binary code)."""
        return cls(snr_from_ebn0(ebn0_db, bits_per_use))

    @classmethod
    def from_esn0(cls, esn0_db: float) -> Self:
        """The channel at a given Es/N0."""
        return cls(snr_from_esn0(esn0_db))

    def ebn0_db(self, bits_per_use: float) -> float:
        """Eb/N0 in dB, for a code that carries `bits_per_use`."""
        return self.snr_db - snr_from_ebn0(0, bits_per_use)

    @property
    def esn0_db(self) -> float:
        """Es/N0 in dB."""
        return self.snr_db - snr_from_esn0(0)

    @property
    def sigma(self) -> float:
        """The standard deviation of the noise."""
        return 10 ** (-self.snr_db / 20)

    @property
    def levels(self) -> tuple[float, ...]:
        """What each digit is sent as, highest first, with unit mean energy."""
        return _levels(self.p)

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        return -0.5 * ((_checks.numeric("outputs", outputs)[..., None] - np.array(self.levels)) / self.sigma) ** 2

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return np.array(self.levels)[digits] + self.sigma * rng.standard_normal(digits.shape)

    def identity(self) -> dict[str, Any]:
        return {"pam": self.p, "snr_db": rounded(self.snr_db)}

    def link(self, tilt: float | None) -> Link:
        return _GaussianLink(self) if tilt is None else _TiltedGaussianLink(self, tilt)

    def cells(self) -> Cells:
        # Large alphabets get coarser cells, since each cell holds p log-likelihoods.
        count = 2048 // self.p if self.p <= 4 else min(512, max(128, 2**14 // self.p))
        edges = np.linspace(-_NOISE_SPAN, _NOISE_SPAN, count + 1)
        noise, sent = np.tile((edges[1:] + edges[:-1]) / 2, self.p), np.repeat(np.arange(self.p), count)
        log_probability = -(noise**2) / 2 + math.log((edges[1] - edges[0]) / (self.p * math.sqrt(2 * math.pi)))
        return Cells(sent, log_probability, self.loglik_at(sent, noise), noise)

    def loglik_at(self, sent: np.ndarray, noise: np.ndarray) -> np.ndarray:
        return self.loglik(np.array(self.levels)[sent] + self.sigma * noise)

    def hard_errors(self) -> HardErrors:
        return HardErrors(2 * (1 - 1 / self.p) * float(special.ndtr(-_step(self) / 2)), 0.0)

    def log_pairwise_errors(self, longest: int) -> np.ndarray:
        if self.p > 2:
            return super().log_pairwise_errors(longest)
        return special.log_ndtr(-np.sqrt(np.arange(1, longest + 1)) / self.sigma)


def _levels(p: int) -> tuple[float, ...]:
    return tuple((p - 1 - 2 * digit) * math.sqrt(3 / (p * p - 1)) for digit in range(p))


class BPSK(GaussianChannel):
    """Sends 0 as +1 and 1 as −1 through Gaussian noise.

    Args:
        snr_db: Es/σ² in dB, from −60 to 60. The LLR is 2·y/σ².

    >>> round(BPSK(snr_db=3).ebn0_db(bits_per_use=0.5), 6)
    3.0
    """

    p = 2
    levels = _levels(2)


class PAM3(GaussianChannel):
    """Sends 0, 1 and 2 as +√1.5, 0 and −√1.5 through Gaussian noise.

    The middle level is the easiest to mistake, so simulations add a random coset to make all codewords alike.

    Args:
        snr_db: Es/σ² in dB, from −60 to 60.
    """

    p = 3
    levels = _levels(3)


@dataclass(frozen=True, init=False, repr=False)
class PAM(GaussianChannel):
    """Sends p equally spaced levels of unit mean energy through Gaussian noise, with digit 0 highest.

    `PAM(2, …)` and `PAM(3, …)` draw the same frames as `BPSK` and `PAM3`, and share their stored counts.

    Args:
        p: the number of levels, from 2 to 256.
        snr_db: Es/σ² in dB, from −60 to 60.

    >>> [round(level, 3) for level in PAM(4, snr_db=10).levels]
    [1.342, 0.447, -0.447, -1.342]
    """

    p: int

    def __init__(self, p: int, snr_db: float) -> None:
        object.__setattr__(self, "p", _checks.integer("p", p, 2, MAX_ALPHABET))
        super().__init__(snr_db)

    def __repr__(self) -> str:
        return f"PAM({self.p}, snr_db={self.snr_db})"

    @classmethod
    def from_ebn0(cls, p: int, ebn0_db: float, bits_per_use: float) -> Self:  # type: ignore[override]
        """The channel at a given Eb/N0, for a code that carries `bits_per_use` = (K/N)·log2 p."""
        return cls(p, snr_from_ebn0(ebn0_db, bits_per_use))

    @classmethod
    def from_esn0(cls, p: int, esn0_db: float) -> Self:  # type: ignore[override]
        """The channel at a given Es/N0."""
        return cls(p, snr_from_esn0(esn0_db))


def snr_from_ebn0(ebn0_db: float, bits_per_use: float) -> float:
    offset = 10 * math.log10(2 * _checks.real("bits_per_use", bits_per_use, 0, 8, strict=True))
    return _checks.real("ebn0_db", ebn0_db) + offset


def snr_from_esn0(esn0_db: float) -> float:
    return _checks.real("esn0_db", esn0_db) + 10 * math.log10(2)


class _GaussianLink(Link):
    """With two levels the coset changes nothing, and is not drawn."""

    def __init__(self, channel: GaussianChannel) -> None:
        self._channel = channel

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        p, noise = self._channel.p, standard_normal(bits, words.size)
        return _observe(self._channel, words, words if p == 2 else random_digits(bits, p, *words.shape), noise)


class _TiltedGaussianLink(TiltedLink):
    def __init__(self, channel: GaussianChannel, rho: float) -> None:
        super().__init__(channel, rho)
        self._channel = channel

    def _observe(self, words: np.ndarray, draw: Draw) -> Observation:
        return _observe(self._channel, words, self._cell_inputs.take(draw.cells), draw.noise.ravel())


def _observe(channel: GaussianChannel, words: np.ndarray, inputs: np.ndarray, noise: np.ndarray) -> Observation:
    p, shape, words, inputs = channel.p, words.shape, words.ravel(), inputs.ravel()
    if p == 2:
        bpsk_llr(words, inputs, channel.sigma, noise)
        return LikelihoodRatios(noise.reshape(shape))
    loglik = np.empty((words.size, p), np.float32)
    if p == 3:
        pam3_loglik(words, inputs, _step(channel), noise, loglik.ravel())
    else:
        pam_loglik(digit_field(p), words, inputs, _step(channel), noise, loglik)
    return LogLikelihoods(loglik.reshape(*shape, p))


def _step(channel: GaussianChannel) -> float:
    """The distance between neighbouring levels, in σ."""
    return (channel.levels[0] - channel.levels[1]) / channel.sigma
