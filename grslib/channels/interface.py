"""What the simulator and the bounds ask of a memoryless channel with p inputs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.observation import Observation
from grslib.codes.linear import LinearCode

__all__ = ["Cells", "Channel", "HardErrors", "Link", "Observation", "rounded"]


class Cells(NamedTuple):
    """The joint law of a uniform input and its output, as finitely many cells. Exact, or a quadrature rule."""

    sent: np.ndarray
    log_probability: np.ndarray
    loglik: np.ndarray  # ln P(output | x), by cell and x, up to a constant for each cell
    noise: np.ndarray  # continuous channels: the middle of the cell, as a value of a standard normal variable

    @property
    def continuous(self) -> bool:
        return len(self.noise) > 0

    @property
    def relative_loglik(self) -> np.ndarray:
        """ln P(output | x) / P(output | sent)."""
        return self.loglik - self.loglik[np.arange(len(self.sent)), self.sent][:, None]


class HardErrors(NamedTuple):
    """The chances that the likeliest digit is not the one sent, and that several tie, for a uniform input."""

    wrong: float
    erased: float


class Link:
    """A channel as a simulation uses it. Several threads may share one."""

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        """Carry uint8 words of a linear code, (frames, N), plus a uniform coset that the receiver removes."""
        raise NotImplementedError


class Channel:
    """A memoryless channel. Its digits are the codeword's plus a coset, which the receiver knows.

    Attributes:
        p: the number of inputs.
        erases_only: whether every output is the digit sent or an erasure.
    """

    p: int
    erases_only = False

    def transmit(self, digits: ArrayLike, rng: np.random.Generator | int | None = None) -> np.ndarray:
        """The outputs for input digits of any shape. `rng` is a NumPy generator or a seed."""
        return self._transmit(_checks.digits("digits", digits, self.p), np.random.default_rng(rng))

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        raise NotImplementedError

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        """ln P(output | x) along a new last axis, up to a constant for each output."""
        raise NotImplementedError

    def loglik_of_sending(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """`loglik` of `transmit`, for trusted digits."""
        return self.loglik(self._transmit(digits, rng))

    def without_coset(self) -> "Channel":
        """This channel, on which `simulate` sends the codewords themselves and adds no random coset."""
        from grslib.channels.coset import WithoutCoset  # which is built on this module

        return WithoutCoset(self)

    def identity(self) -> dict[str, Any]:
        """Everything that determines the channel; stored counts are keyed on it."""
        raise NotImplementedError

    def check_code(self, code: LinearCode) -> None:
        """Raise ValueError if the code cannot be simulated on this channel."""
        if self.p != code.p:
            raise ValueError(f"channel must have p = {code.p} inputs like the code, but {self!r} has {self.p}")

    def link(self, tilt: float | None) -> Link:
        """The channel itself if `tilt` is None, or else tilted toward errors with that ρ."""
        raise NotImplementedError

    def cells(self) -> Cells:
        """The channel's law, for bounds and importance sampling. ValueError says why if it is not known."""
        raise NotImplementedError

    def loglik_at(self, sent: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """Continuous channels: the log-likelihoods for these inputs and values of the variable in `Cells.noise`."""
        raise NotImplementedError

    def hard_errors(self) -> HardErrors:
        """How often `Observation.hard` gives a wrong digit, and how often an erasure."""
        cells = self.cells()
        loglik, probability = cells.loglik.astype(np.float32), np.exp(cells.log_probability)
        erased = (loglik == loglik.max(axis=1, keepdims=True)).sum(axis=1) > 1
        wrong = ~erased & (loglik.argmax(axis=1) != cells.sent)
        return HardErrors(float(probability[wrong].sum()), float(probability[erased].sum()))

    def binomial_rivals(self, length: int) -> tuple[float, np.ndarray] | None:
        """The chance that a digit is hit, and ln of the words as likely as the one sent after 0, …, N hits.

        None unless the number of hits alone decides it.
        """
        return None

    def log_pairwise_errors(self, longest: int) -> np.ndarray:
        """ln of the chance that a word 1, …, `longest` digits away is likelier than the one sent."""
        raise TypeError(f"channel must be a BPSK or Rayleigh, whose pairwise errors have a closed form, not {self!r}")


def rounded(value: float) -> str:
    """A parameter in an identity, so that 0.1 + 0.2 and 0.3 share their counts."""
    return f"{value + 0.0:.12g}"


def __getattr__(name: str) -> Any:  # TRANSITION
    import grslib.channels

    if name not in grslib.channels.__all__:
        raise AttributeError(name)
    return getattr(grslib.channels, name)
