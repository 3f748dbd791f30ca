"""A user's two functions as a channel."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib._user_function import UserFunction
from grslib.channels.interface import Cells, Channel
from grslib.codes.digits import digit_field

Transmit = Callable[[np.ndarray, np.random.Generator], Any]
Loglik = Callable[[Any], ArrayLike]


class CustomChannel(Channel):
    """Any memoryless channel, given as two functions. `simulate` adds the random coset, as on every other channel.

    The key of stored counts includes the code of both functions, as it does for a `CustomDecoder`. Importance sampling
    and the bounds need the probability of every output, so they refuse this channel.

    Args:
        p: the number of inputs, a prime or a prime power up to 256.
        transmit: takes uint8 digits, (frames, N) in a simulation, and a NumPy generator, from which it must draw all
            its randomness. Returns the outputs, in any form that `loglik` takes.
        loglik: returns ln P(output | x), with the shape of the digits and a last axis of p, up to a constant for each
            output. −inf rules a digit out.
        name: for messages, legends and the store.
        thread_safe: whether several threads may call the functions at once. If not, each `loglik` follows its own
            `transmit` with no other call between them.
        version: change it whenever something changes that Python cannot see, such as a C library or a file.

    Raises:
        RuntimeError: during a run, if a function raises. Finished batches are in the store.
        ValueError: during a run, if `loglik` returns the wrong shape, NaN or +inf, or rules out a digit that was sent.

    >>> z_channel = CustomChannel(
    ...     2,
    ...     transmit=lambda digits, rng: digits * (rng.random(digits.shape) >= 0.1),
    ...     loglik=lambda outputs: np.array([[0, np.log(0.1)], [-np.inf, np.log(0.9)]])[outputs],
    ...     name="Z",
    ... )
    >>> z_channel.transmit([0, 0, 0]).tolist()
    [0, 0, 0]
    """

    def __init__(
        self,
        p: int,
        transmit: Transmit,
        loglik: Loglik,
        name: str = "custom",
        *,
        thread_safe: bool = False,
        version: str | None = None,
    ) -> None:
        self.p = digit_field(p).p
        self._name = _checks.instance("name", name, str)
        settings = f"channel {name!r}", thread_safe, version
        self._outputs_of = UserFunction("transmit", transmit, *settings)
        self._loglik_of = UserFunction("loglik", loglik, *settings)
        # A simulation calls the two as one function, so that no other thread can come between them.
        self._both = UserFunction("transmit", functools.partial(_loglik_of_outputs, transmit, loglik), *settings)

    @property
    def name(self) -> str:
        """What it is called in messages, legends and the store."""
        return self._name

    def __repr__(self) -> str:
        return f"CustomChannel({self.p}, name={self.name!r})"

    def _transmit(self, digits: np.ndarray, rng: np.random.Generator) -> Any:
        return self._outputs_of(digits.copy(), rng)

    def loglik(self, outputs: Any) -> np.ndarray:
        return self._checked(self._loglik_of(outputs), None)

    def loglik_of_sending(self, digits: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        loglik = self._checked(self._both(digits.copy(), rng), digits.shape)
        ruled_out = np.take_along_axis(loglik, digits[..., None], -1)[..., 0] == -np.inf
        if ruled_out.any():
            raise ValueError(
                f"loglik of channel {self.name!r} must agree with its transmit, but gives −inf for a digit "
                f"{digits[ruled_out][0]} that was sent"
            )
        return loglik

    def _checked(self, result: Any, shape: tuple[int, ...] | None) -> np.ndarray:
        """The result of the user's `loglik` as a float64 array. `shape` is that of the digits, if it is known."""
        name = f"the result of loglik of channel {self.name!r}"
        try:
            loglik = _checks.numeric(name, result).astype(np.float64, copy=False)
        except TypeError:
            raise ValueError(f"{name} must be an array of real numbers, not {result!r:.60}") from None
        wanted = (*(loglik.shape[:-1] if shape is None else shape), self.p)
        if loglik.shape != wanted:
            raise ValueError(f"{name} must have shape {wanted}, that of the digits and then p, not {loglik.shape}")
        allowed = loglik < np.inf  # false for NaN too
        if not allowed.all():
            raise ValueError(f"{name} must hold finite numbers or −inf, not {loglik[~allowed][0]}")
        return loglik

    def identity(self) -> dict[str, Any]:
        functions = {"transmit": self._outputs_of.fingerprint(), "loglik": self._loglik_of.fingerprint()}
        return {"custom": self.name, "p": self.p} | functions

    def cells(self) -> Cells:
        raise ValueError(
            f"bounds and importance sampling need the probability of every output, which the functions of {self!r} do "
            f"not give; use simulate, or describe the channel as a DMC"
        )


def _loglik_of_outputs(transmit: Transmit, loglik: Loglik, digits: np.ndarray, rng: np.random.Generator) -> ArrayLike:
    return loglik(transmit(digits, rng))
