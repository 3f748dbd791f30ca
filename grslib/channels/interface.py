"""Memoryless channels with p inputs.

SNR is Es/σ² in dB, with unit mean symbol energy and real noise of variance σ² = 10^(−SNR/10). Since N0 = 2σ²,
Eb/N0 = Es / (2σ² · bits a channel use).
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.digits import digit_field

_NOISE_SPAN = 14.0  # in σ; the mass beyond it is 1e-44


class Cells(NamedTuple):
    """The joint law of a uniform input and its output, as finitely many cells. Exact, or a quadrature rule."""

    sent: np.ndarray
    log_probability: np.ndarray
    loglik: np.ndarray  # ln P(output | x), by cell and x, up to a constant for each cell
    noise: np.ndarray  # Gaussian channels: the middle of the cell, in σ

    @property
    def rival_loglik(self) -> np.ndarray:
        """ln P(output | x) / P(output | sent)."""
        return self.loglik - self.loglik[np.arange(len(self.sent)), self.sent][:, None]


class Channel:
    """A channel's digits are the codeword's plus a coset, which the receiver knows."""

    p: int

    def transmit(self, digits: ArrayLike, rng: np.random.Generator | int | None = None) -> np.ndarray:
        """The outputs for input digits of any shape."""
        return self._transmit(_checks.digits("digits", digits, self.p), np.random.default_rng(rng))

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        """ln P(output | x) along a new last axis, up to a constant for each output."""
        raise NotImplementedError

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        raise NotImplementedError

    def _cells(self) -> Cells:
        raise NotImplementedError

    def _identity(self) -> dict[str, Any]:
        """Everything that determines the channel; stored counts are keyed on it."""
        raise NotImplementedError


class DMC(Channel):
    """The discrete memoryless channel with P(y | x) = `transition_matrix[x, y]`."""

    def __init__(self, transition_matrix: ArrayLike) -> None:
        matrix = _checks.numeric("transition_matrix", transition_matrix).astype(np.float64)
        if matrix.ndim != 2 or len(matrix) < 2 or not 0 < matrix.size <= 2**20:
            raise ValueError(f"transition_matrix must have 2 or more rows and at most 2^20 entries, not {matrix.shape}")
        if not (matrix >= 0).all():
            raise ValueError(f"transition_matrix must hold probabilities, not {matrix[~(matrix >= 0)][0]}")
        sums = matrix.sum(axis=1)
        if (errors := abs(sums - 1)).max() > 1e-6:
            raise ValueError(f"each row of transition_matrix must sum to 1, not {sums[errors.argmax()]}")
        self.p = len(matrix)
        self.transition_matrix = _checks.frozen(matrix / sums[:, None])

    def __repr__(self) -> str:
        return f"DMC({self.transition_matrix.tolist()})"

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        symbols = _checks.elements("outputs", outputs, self.transition_matrix.shape[1]).astype(np.intp)
        with np.errstate(divide="ignore"):
            return np.log(self.transition_matrix.T)[symbols]

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        outputs = np.empty(digits.shape, np.int64)
        for digit, row in enumerate(self.transition_matrix):
            outputs[digits == digit] = rng.choice(len(row), size=np.count_nonzero(digits == digit), p=row)
        return outputs

    def _cells(self) -> Cells:
        sent, outputs = np.nonzero(self.transition_matrix)
        log_probability = np.log(self.transition_matrix[sent, outputs] / self.p)
        return Cells(sent, log_probability, self.loglik(outputs), np.zeros(0))

    def _identity(self) -> dict[str, Any]:
        return {"dmc": [[_rounded(value) for value in row] for row in self.transition_matrix]}


class BEC(DMC):
    """Erases each digit with the given probability. The output p marks an erasure."""

    def __init__(self, erasure_probability: float, p: int = 2) -> None:
        self._probability = erasure = _checks.real("erasure_probability", erasure_probability, 0, 1)
        p = digit_field(p).p
        super().__init__(np.column_stack([(1 - erasure) * np.eye(p), np.full(p, erasure)]))

    @property
    def erasure_probability(self) -> float:
        return self._probability

    def __repr__(self) -> str:
        return f"BEC({self._probability:g})" if self.p == 2 else f"BEC({self._probability:g}, p={self.p})"

    def _identity(self) -> dict[str, Any]:
        return {"bec": _rounded(self._probability), "p": self.p}


class BSC(DMC):
    """Flips each bit with the given probability."""

    def __init__(self, crossover_probability: float) -> None:
        self._probability = flip = _checks.real("crossover_probability", crossover_probability, 0, 1)
        super().__init__([[1 - flip, flip], [flip, 1 - flip]])

    @property
    def crossover_probability(self) -> float:
        return self._probability

    def __repr__(self) -> str:
        return f"BSC({self._probability:g})"


@dataclass(frozen=True)
class GaussianChannel(Channel):
    """y = levels[x] + σ·noise, with `snr_db` = 10·log10(1/σ²)."""

    snr_db: float
    levels: ClassVar[tuple[float, ...]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "snr_db", _checks.real("snr_db", self.snr_db, -60, 60))

    @classmethod
    def from_ebn0(cls, ebn0_db: float, bits_per_use: float) -> Self:
        """The channel at a given Eb/N0, for a code that carries `bits_per_use` (K/N for a binary code)."""
        return cls(_checks.real("ebn0_db", ebn0_db) + _ebn0_offset(bits_per_use))

    def ebn0_db(self, bits_per_use: float) -> float:
        return self.snr_db - _ebn0_offset(bits_per_use)

    @property
    def sigma(self) -> float:
        return 10 ** (-self.snr_db / 20)

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        return -0.5 * ((_checks.numeric("outputs", outputs)[..., None] - np.array(self.levels)) / self.sigma) ** 2

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return np.array(self.levels)[digits] + self.sigma * rng.standard_normal(digits.shape)

    def _cells(self) -> Cells:
        edges = np.linspace(-_NOISE_SPAN, _NOISE_SPAN, 2048 // self.p + 1)
        noise = np.tile((edges[1:] + edges[:-1]) / 2, self.p)
        sent = np.repeat(np.arange(self.p), len(edges) - 1)
        log_probability = -(noise**2) / 2 + math.log((edges[1] - edges[0]) / (self.p * math.sqrt(2 * math.pi)))
        return Cells(sent, log_probability, self.loglik(np.array(self.levels)[sent] + self.sigma * noise), noise)

    def _identity(self) -> dict[str, Any]:
        return {"pam": self.p, "snr_db": _rounded(self.snr_db)}


class BPSK(GaussianChannel):
    """Sends 0 as +1 and 1 as −1 through Gaussian noise. `snr_db` is Es/σ², so the LLR is 2·y/σ².

    >>> round(BPSK(snr_db=3).ebn0_db(bits_per_use=0.5), 6)
    3.0
    """

    p = 2
    levels = (1.0, -1.0)


class PAM3(GaussianChannel):
    """Sends 0, 1 and 2 as +√1.5, 0 and −√1.5 through Gaussian noise. `snr_db` is Es/σ².

    The middle level is the easiest to mistake, so simulations add a random coset to make all codewords alike.
    """

    p = 3
    levels = (math.sqrt(1.5), 0.0, -math.sqrt(1.5))


def _ebn0_offset(bits_per_use: float) -> float:
    return 10 * math.log10(2 * _checks.real("bits_per_use", bits_per_use, 0, 8, strict=True))


def _rounded(value: float) -> str:
    """So that 0.1 + 0.2 and 0.3 share their counts."""
    return f"{value + 0.0:.12g}"
