"""Equally spaced levels in Gaussian noise.

SNR is Es/σ² in dB, with unit mean symbol energy and real noise of variance σ² = 10^(−SNR/10). Since N0 = 2σ²,
Es/N0 is 3.01 dB less, and Eb/N0 = Es / (2σ² · bits per channel use).
"""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from grslib import _checks
from grslib.channels.interface import Cells, Channel, HardErrors, rounded
from grslib.channels.noise_kernel import random_digits, standard_normal
from grslib.channels.observation import Observation
from grslib.channels.soft_kernel import gaussian_soft
from grslib.channels.tilting import Draw
from grslib.codes.digits import MAX_ALPHABET

MAX_SNR_DB = 60
_NOISE_SPAN = 14.0  # the cells cover the noise out to this many σ; the probability beyond is 2e-44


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
        """The amplitude of each digit, highest first. Their mean energy is 1."""
        return _levels(self.p)

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        return -0.5 * ((_checks.numeric("outputs", outputs)[..., None] - np.array(self.levels)) / self.sigma) ** 2

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return np.array(self.levels)[digits] + self.sigma * rng.standard_normal(digits.shape)

    def identity(self) -> dict[str, Any]:
        return {"pam": self.p, "snr_db": rounded(self.snr_db)}

    @property
    def _step(self) -> float:
        """The distance between neighbouring levels, in units of σ."""
        return (self.levels[0] - self.levels[1]) / self.sigma

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        noise = standard_normal(bits, words.size)
        # With two levels the coset would change nothing, so it is not drawn.
        inputs = words if self.p == 2 else random_digits(bits, self.p, *words.shape)
        return gaussian_soft(self.p, self.sigma, self._step, words, inputs, noise)

    def _observe(self, words: np.ndarray, cells: Cells, draw: Draw) -> Observation:
        return gaussian_soft(self.p, self.sigma, self._step, words, draw.inputs, draw.noise.ravel())

    def cells(self) -> Cells:
        # This is the midpoint rule. Large alphabets get wider cells, since each cell holds p log-likelihoods.
        count = 2048 // self.p if self.p <= 4 else min(512, max(128, 2**14 // self.p))
        edges = np.linspace(-_NOISE_SPAN, _NOISE_SPAN, count + 1)
        noise = np.tile((edges[1:] + edges[:-1]) / 2, self.p)
        sent = np.repeat(np.arange(self.p), count)
        log_probability = -(noise**2) / 2 + math.log((edges[1] - edges[0]) / (self.p * math.sqrt(2 * math.pi)))
        return Cells(sent, log_probability, self.loglik_at(sent, noise), noise)

    def loglik_at(self, sent: np.ndarray, noise: np.ndarray) -> np.ndarray:
        return self.loglik(np.array(self.levels)[sent] + self.sigma * noise)

    def hard_errors(self) -> HardErrors:
        # The two outer levels have one neighbour, and the others have two.
        return HardErrors(2 * (1 - 1 / self.p) * float(special.ndtr(-self._step / 2)), 0.0)

    def log_pairwise_errors(self, longest: int) -> np.ndarray:
        if self.p > 2:
            return super().log_pairwise_errors(longest)
        return special.log_ndtr(-np.sqrt(np.arange(1, longest + 1)) / self.sigma)


def _levels(p: int) -> tuple[float, ...]:
    """The numbers p − 1, p − 3, …, 1 − p have the mean square (p² − 1)/3, which is divided out."""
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

    The middle level has the most errors, so simulations add a random coset to make all codewords equally hard.

    Args:
        snr_db: Es/σ² in dB, from −60 to 60.

    >>> PAM3(snr_db=20).loglik([1.2, 0.1, -0.9]).argmax(axis=-1).tolist()
    [0, 1, 2]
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
    """Es/σ² = 2·bits_per_use·Eb/N0, in dB."""
    offset = 10 * math.log10(2 * _checks.real("bits_per_use", bits_per_use, 0, 8, strict=True))
    return _checks.real("ebn0_db", ebn0_db) + offset


def snr_from_esn0(esn0_db: float) -> float:
    """Es/σ² = 2·Es/N0, in dB."""
    return _checks.real("esn0_db", esn0_db) + 10 * math.log10(2)
