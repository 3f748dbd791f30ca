"""What the simulator and the bounds ask of a memoryless channel with p inputs.

A simulation adds a uniform random word, the coset, to each codeword, and the receiver removes it. The channel's inputs
are then independent and uniform, so every codeword is equally hard to decode even on an asymmetric channel.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.noise_kernel import random_digits
from grslib.channels.observation import Observation
from grslib.channels.soft_kernel import remove_coset
from grslib.channels.tilting import Cells, Draw, TiltedChannel
from grslib.codes.linear import LinearCode

__all__ = ["Cells", "Channel", "HardErrors", "Observation", "WithoutCoset", "rounded"]


class HardErrors(NamedTuple):
    """For a uniform input, the probabilities that a hard decision is wrong, and that several digits tie for it."""

    wrong: float
    erased: float


class Channel:
    """A memoryless channel P(y | x), with inputs x from 0 to p − 1.

    Users call `transmit`, `loglik` and `without_coset`. The other methods serve the simulator and the bounds.

    Attributes:
        p: the number of inputs.
        erases_only: whether every output is either the digit sent or an erasure.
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

    def without_coset(self) -> "Channel":
        """The same channel, but `simulate` sends the codewords themselves on it and adds no random coset.

        >>> from grslib import BSC
        >>> BSC(0.1).without_coset()
        BSC(0.1).without_coset()
        """
        return self if isinstance(self, WithoutCoset) else WithoutCoset(self)

    def identity(self) -> dict[str, Any]:
        """Everything that determines the channel. It is part of the key of stored counts."""
        raise NotImplementedError

    def check_code(self, code: LinearCode) -> None:
        """Raise ValueError if the code cannot be simulated on this channel."""
        if self.p != code.p:
            raise ValueError(f"channel must have p = {code.p} inputs like the code, but {self!r} has {self.p}")

    def link(self, tilt: float | None) -> "Channel | TiltedChannel":
        """The object whose `send` a simulation calls: the channel itself, or the channel tilted with ρ = `tilt`."""
        return self if tilt is None else TiltedChannel(self.cells(), tilt, self._observe)

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        """What the receiver gets for uint8 codewords of shape (frames, N). Several threads may call this at once.

        This version needs only `transmit` and `loglik`. The built-in channels have faster ones.
        """
        return self._send_as(words, random_digits(bits, self.p, *words.shape), bits)

    def _send_as(self, words: np.ndarray, inputs: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        """Transmit `inputs`, which are the words plus a coset."""
        loglik = self.loglik_of_sending(inputs, np.random.Generator(bits)).reshape(-1, self.p)
        # Only differences matter, and a large constant would round them away in single precision.
        table = np.subtract(loglik, functools.reduce(np.maximum, loglik.T)[:, None], dtype=np.float64, order="C")
        return remove_coset(words, inputs, table, np.arange(words.size, dtype=np.uint32))

    def loglik_of_sending(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """`loglik` of `transmit`, for digits that need no check."""
        return self.loglik(self._transmit(digits, rng))

    def _observe(self, words: np.ndarray, cells: Cells, draw: Draw) -> Observation:
        """What the receiver gets when the tilted channel has drawn these inputs and outputs."""
        return remove_coset(words, draw.inputs, cells.loglik, draw.cells)

    def cells(self) -> Cells:
        """The joint distribution of input and output. If it is not known, a ValueError says why."""
        raise NotImplementedError

    def loglik_at(self, sent: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """On a continuous channel, the log-likelihoods for these inputs and these values of `Cells.noise`."""
        raise NotImplementedError

    def hard_errors(self) -> HardErrors:
        """How often `Observation.hard` gives a wrong digit, and how often an erasure."""
        cells = self.cells()
        loglik = cells.loglik.astype(np.float32)  # as the decoders see it
        probability = np.exp(cells.log_probability)
        erased = (loglik == loglik.max(axis=1, keepdims=True)).sum(axis=1) > 1
        wrong = ~erased & (loglik.argmax(axis=1) != cells.sent)
        return HardErrors(float(probability[wrong].sum()), float(probability[erased].sum()))

    def binomial_competitors(self, length: int) -> tuple[float, np.ndarray] | None:
        """What the closed form of the RCU bound needs, or None if the channel has no such form.

        That is the probability that a digit is flipped or erased, and for 0, …, N such digits the logarithm of the
        number of words that are at least as likely as the one sent.
        """
        return None

    def binomial_rivals(self, length: int) -> tuple[float, np.ndarray] | None:
        """The name of `binomial_competitors` in release 0.2.0."""
        return self.binomial_competitors(length)

    def log_pairwise_errors(self, longest: int) -> np.ndarray:
        """ln of the probability that a word at distance 1, …, `longest` is more likely than the one sent."""
        raise TypeError(f"channel must be a BPSK or Rayleigh, whose pairwise errors have a closed form, not {self!r}")


class WithoutCoset(Channel):
    """What `Channel.without_coset` returns."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.p = channel.p
        self.erases_only = channel.erases_only

    def __repr__(self) -> str:
        return f"{self.channel!r}.without_coset()"

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self.channel.transmit(digits, rng)

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        return self.channel.loglik(outputs)

    def identity(self) -> dict[str, Any]:
        return {"without_coset": self.channel.identity()}

    def check_code(self, code: LinearCode) -> None:
        self.channel.check_code(code)
        if code.coset.any():
            raise ValueError(f"the code must have no coset of its own on {self!r}, but {code!r} has one")

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        return self.channel._send_as(words, words, bits)

    def cells(self) -> Cells:
        raise ValueError(
            f"bounds and importance sampling need the random coset, which makes the channel's inputs independent and "
            f"uniform; on {self!r} use simulate"
        )


def rounded(value: float) -> str:
    """A parameter as it appears in an identity. It is rounded so that 0.1 + 0.2 and 0.3 share their counts."""
    return f"{value + 0.0:.12g}"  # adding 0.0 turns −0.0 into 0.0
