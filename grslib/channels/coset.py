"""Adding a coset to the words sent and taking it off what is received, or doing without one."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib.channels.interface import Cells, Channel, Link
from grslib.channels.noise_kernel import random_digits
from grslib.channels.observation import LogLikelihoods, Observation
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode


def inputs_by_digit(p: int, words: np.ndarray, inputs: np.ndarray) -> np.ndarray:
    """What each digit would have put into the channel, along a new last axis, given that `words` put in `inputs`."""
    field = digit_field(p)
    return field.add[field.add[inputs, field.negative[words]]]


class TransmitLink(Link):
    """Any channel, through its `transmit` and `loglik` alone."""

    def __init__(self, channel: Channel, coset: bool) -> None:
        self._channel, self._coset = channel, coset

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        channel = self._channel
        inputs = random_digits(bits, channel.p, *words.shape) if self._coset else words
        loglik = channel.loglik_of_sending(inputs, np.random.Generator(bits))
        if self._coset:
            loglik = np.take_along_axis(loglik, inputs_by_digit(channel.p, words, inputs), axis=2)
        # Only differences matter, and a large constant would round them away in single precision.
        with np.errstate(over="ignore"):
            return LogLikelihoods((loglik - loglik.max(axis=2, keepdims=True)).astype(np.float32, order="C"))


class WithoutCoset(Channel):
    """What `Channel.without_coset` returns."""

    def __init__(self, channel: Channel) -> None:
        self.channel, self.p, self.erases_only = channel, channel.p, channel.erases_only

    def __repr__(self) -> str:
        return f"{self.channel!r}.without_coset()"

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self.channel.transmit(digits, rng)

    def loglik(self, outputs: ArrayLike) -> np.ndarray:
        return self.channel.loglik(outputs)

    def without_coset(self) -> Channel:
        return self

    def identity(self) -> dict[str, Any]:
        return {"without_coset": self.channel.identity()}

    def check_code(self, code: LinearCode) -> None:
        self.channel.check_code(code)
        if code.coset.any():
            raise ValueError(f"the code must have no coset of its own on {self!r}, but {code!r} has one")

    def link(self, tilt: float | None) -> Link:
        if tilt is not None:
            self.cells()
        return TransmitLink(self.channel, coset=False)

    def cells(self) -> Cells:
        raise ValueError(
            f"bounds and importance sampling need the random coset, which makes the channel's inputs independent and "
            f"uniform; on {self!r} use simulate"
        )
