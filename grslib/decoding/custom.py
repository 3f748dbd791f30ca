"""A user's function as a decoder."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib._user_function import UserFunction
from grslib.channels.interface import Observation
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode, without_coset
from grslib.decoding.interface import Decisions, Decoder


@dataclass(frozen=True)
class CustomResult:
    """The function's words, (..., N), whether or not they are `codewords`."""

    codewords: np.ndarray


class CustomDecoder(Decoder):
    """Any decoder, as a function. Under one seed it gets the same frames as the decoders of this library.

    Stored counts are keyed on the function's code and on every value and function that it refers to, as they are when
    a simulation starts. If one of those cannot be examined, a store is refused unless `version` is given.

    Args:
        code: the code that the function decodes, with its coset if it has one.
        function: takes float64 `loglik[frame, i, x]` = ln P(y_i | digit i is x), up to a constant for each i and −inf
            where x is ruled out. Returns digits of shape (frames, N). A non-codeword is a detected error.
            A frame's word must not depend on earlier calls.
        name: for messages, legends and the store; by default the function's.
        thread_safe: whether several threads may call the function at once.
        version: change it whenever something changes that Python cannot see, such as a C library or a file.

    Raises:
        RuntimeError: during a run, if the function raises. Finished batches are in the store.
        ValueError: during a run, if it returns anything but digits of the right shape.

    >>> from grslib import BSC, LinearCode, simulate
    >>> def majority(loglik):
    ...     return loglik.sum(axis=1, keepdims=True).argmax(axis=2).repeat(3, axis=1)
    >>> result = simulate(CustomDecoder(LinearCode([[1, 1, 1]]), majority), BSC(0.1), max_errors=5000)
    >>> round(result.fer, 2), round(3 * 0.1**2 * 0.9 + 0.1**3, 2)
    (0.03, 0.03)
    """

    advice = "A decoder closer to ML, such as LCOSD or SternDecoder, would do better."

    def __init__(
        self,
        code: LinearCode,
        function: Callable[[np.ndarray], ArrayLike],
        name: str | None = None,
        *,
        thread_safe: bool = False,
        version: str | None = None,
    ) -> None:
        super().__init__(code)
        default = getattr(function, "__name__", type(function).__name__)
        self._name = _checks.instance("name", default if name is None else name, str)
        self._function = UserFunction("function", function, f"decoder {self._name!r}", thread_safe, version)

    @property
    def name(self) -> str:
        """What it is called in messages, legends and the store."""
        return self._name

    def __repr__(self) -> str:
        return f"CustomDecoder({self.code!r}, name={self.name!r})"

    def decode(self, loglik: ArrayLike) -> CustomResult:
        """Call the function on log-likelihoods of shape (..., N, p), and check its answer as a simulation does."""
        array = _checks.numeric("loglik", loglik, self.code.length, self.code.p)
        return CustomResult(self._call(array.reshape(-1, *array.shape[-2:])).reshape(array.shape[:-1]))

    def identity(self) -> dict[str, Any]:
        """What stored counts are keyed on: the name, the function as it is now, and the coset that it sees."""
        return {"custom": self.name, "function": self._function.fingerprint(), "coset": self.code.coset.tolist()}

    def decide(self, observation: Observation, halt: np.ndarray) -> Decisions:
        """Decode a simulation's frames, with the code's own coset put back for the function."""
        loglik = self._shifted(observation.loglik(), digit_field(self.code.p).negative[self.code.coset])
        return Decisions(without_coset(self.code, self._call(loglik)))

    def _call(self, loglik: np.ndarray) -> np.ndarray:
        shape = loglik.shape[:2]
        name = f"the result of {self._function.title}"
        result = self._function(np.array(loglik, np.float64, order="C")) if len(loglik) else np.zeros(shape)
        try:
            found = _checks.numeric(name, result).shape
        except TypeError:
            raise ValueError(f"{name} must be an array of digits, not {result!r:.60}") from None
        if found != shape:
            raise ValueError(f"{name} must have shape (frames, N) = {shape}, not {found}")
        return np.array(_checks.digits(name, result, self.code.p), order="C")
