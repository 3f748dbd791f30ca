"""Channels with finitely many outputs."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from grslib import _checks
from grslib.channels.interface import Cells, Channel, HardErrors, rounded
from grslib.channels.noise_kernel import random_uint32
from grslib.channels.observation import Erasures, Observation
from grslib.channels.tilting import Draw, TiltedChannel
from grslib.codes.digits import digit_field


class DMC(Channel):
    """The discrete memoryless channel with P(y | x) = `transition_matrix[x, y]`.

    Args:
        transition_matrix: a row for each input, summing to 1. The outputs are the column numbers.

    >>> z_channel = DMC([[1, 0], [0.1, 0.9]])
    >>> z_channel.transmit([0, 0, 0]).tolist()
    [0, 0, 0]
    """

    def __init__(self, transition_matrix: ArrayLike) -> None:
        matrix = _checks.numeric("transition_matrix", transition_matrix).astype(np.float64)
        if matrix.ndim != 2 or len(matrix) < 2 or not 0 < matrix.size <= 2**20:
            raise ValueError(f"transition_matrix must have 2 or more rows and at most 2^20 entries, not {matrix.shape}")
        if not (matrix >= 0).all():
            raise ValueError(f"transition_matrix must hold probabilities, not {matrix[~(matrix >= 0)][0]}")
        sums = matrix.sum(axis=1)
        errors = abs(sums - 1)
        if errors.max() > 1e-6:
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

    def link(self, tilt: float | None) -> Channel | TiltedChannel:
        return super().link(tilt or 0.0)  # with no tilt, the alias table draws from the channel itself

    def cells(self) -> Cells:
        sent, outputs = np.nonzero(self.transition_matrix)
        log_probability = np.log(self.transition_matrix[sent, outputs] / self.p)
        return Cells(sent, log_probability, self.loglik(outputs), np.zeros(0))

    def identity(self) -> dict[str, Any]:
        return {"dmc": [[rounded(value) for value in row] for row in self.transition_matrix]}


class BEC(DMC):
    """The erasure channel: the output is the digit sent with probability 1 − ε, and otherwise the erasure mark p.

    Args:
        erasure_probability: ε, from 0 to 1.
        p: the number of inputs, a prime or a prime power.

    >>> BEC(0.5).transmit([0, 1, 0, 1], rng=1).tolist()
    [2, 1, 2, 2]
    """

    erases_only = True

    def __init__(self, erasure_probability: float, p: int = 2) -> None:
        self._probability = erasure = _checks.real("erasure_probability", erasure_probability, 0, 1)
        p = digit_field(p).p
        super().__init__(np.column_stack([(1 - erasure) * np.eye(p), np.full(p, erasure)]))

    @property
    def erasure_probability(self) -> float:
        return self._probability

    def __repr__(self) -> str:
        return f"BEC({self._probability:g})" if self.p == 2 else f"BEC({self._probability:g}, p={self.p})"

    def identity(self) -> dict[str, Any]:
        return {"bec": rounded(self._probability), "p": self.p}

    link = Channel.link  # `send` is faster than the alias table of a DMC

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        # The coset would change nothing, so it is not drawn.
        erased = random_uint32(bits, words.size) < round(self._probability * 2**32)
        return Erasures(erased.reshape(words.shape), words, self.p)

    def _observe(self, words: np.ndarray, cells: Cells, draw: Draw) -> Observation:
        return Erasures(np.isfinite(cells.loglik).all(axis=1).take(draw.cells), words, self.p)

    def hard_errors(self) -> HardErrors:
        return HardErrors(0.0, self._probability)

    def binomial_competitors(self, length: int) -> tuple[float, np.ndarray]:
        return self._probability, np.arange(length + 1) * math.log(self.p)


class BSC(DMC):
    """The binary symmetric channel: each bit is flipped with the crossover probability.

    Args:
        crossover_probability: from 0 to 1.

    >>> np.exp(BSC(0.1).loglik(1)).round(3).tolist()  # P(1 | 0) and P(1 | 1)
    [0.1, 0.9]
    """

    def __init__(self, crossover_probability: float) -> None:
        self._probability = flip = _checks.real("crossover_probability", crossover_probability, 0, 1)
        super().__init__([[1 - flip, flip], [flip, 1 - flip]])

    @property
    def crossover_probability(self) -> float:
        return self._probability

    def __repr__(self) -> str:
        return f"BSC({self._probability:g})"

    def binomial_competitors(self, length: int) -> tuple[float, np.ndarray]:
        probability = min(self._probability, 1 - self._probability)
        flips = np.arange(length + 1)
        # The competitors fill a Hamming ball, of Σ C(N, j) words over j ≤ flips. At probability 1/2 all words tie.
        log_ball = np.logaddexp.accumulate(-math.log(length + 1) - special.betaln(length - flips + 1, flips + 1))
        return probability, np.full(length + 1, log_ball[-1]) if probability == 0.5 else np.append(0, log_ball[1:])
