"""Adding a coset to the words sent and taking it off what is received, or doing without one."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib.channels.interface import Cells, Channel, Link
from grslib.channels.noise_kernel import random_digits
from grslib.channels.observation import LogLikelihoods, Observation
from grslib.channels.soft_kernel import tabled_loglik
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode


def remove_coset(words: np.ndarray, inputs: np.ndarray, table: np.ndarray, rows: np.ndarray) -> LogLikelihoods:
    """The channel carried `inputs` for `words`, and `table[rows]` holds the log-likelihoods of its inputs."""
    p = table.shape[1]
    loglik = np.empty((words.size, p), np.float32)
    tabled_loglik(digit_field(p), words.ravel(), inputs.ravel(), table, rows.ravel(), loglik)
    return LogLikelihoods(loglik.reshape(*words.shape, p))


class TransmitLink(Link):
    """Any channel, through its `transmit` and `loglik` alone."""

    def __init__(self, channel: Channel, coset: bool) -> None:
        self._channel, self._coset = channel, coset

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        channel = self._channel
        inputs = random_digits(bits, channel.p, *words.shape) if self._coset else words
        loglik = channel.loglik_of_sending(inputs, np.random.Generator(bits)).reshape(-1, channel.p)
        # Only differences matter, and a large constant would round them away in single precision.
        table = np.subtract(loglik, functools.reduce(np.maximum, loglik.T)[:, None], dtype=np.float64, order="C")
        return remove_coset(words, inputs, table, np.arange(words.size, dtype=np.uint32))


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
