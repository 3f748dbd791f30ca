"""What a simulation asks of a decoder."""

import threading
from typing import Any, ClassVar, NamedTuple

import numpy as np

from grslib import _checks
from grslib.channels.interface import Channel, Observation
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode
from grslib.decoding.self_check import check_once

# Kernels read `halt[0]` between frames, so that another thread can stop them. This flag is never set.
NEVER_HALT = np.zeros(1, np.uint8)


class Decisions(NamedTuple):
    """What a decoder makes of some frames. A field that does not apply to the decoder is None."""

    words: np.ndarray  # (frames, N) uint8, of the code without its coset
    queries: np.ndarray | None = None  # int64: the patterns examined
    at_limit: np.ndarray | None = None  # bool: the search was cut short by the cap on its work
    failed: np.ndarray | None = None  # bool: the decoder says that it has no answer


class Decoder:
    """A decoder of one code. It can serve several threads, since each gets its own working memory."""

    advice: str = "Try a stronger decoder."  # what to do when most errors are not ML errors
    returns_codewords: ClassVar[bool] = False  # True spares a simulation from checking them
    erasures_only: ClassVar[bool] = False  # True if it cannot correct a wrong digit
    query_cost: ClassVar[float] = 1.0  # the time of a query, over that of one of LC-OSD's
    _derived: ClassVar[tuple[str, ...]] = ()  # the attributes that `_prepare` sets, which are not pickled

    def __init__(self, code: LinearCode) -> None:
        self._code = _checks.instance("code", code, LinearCode)
        if not 0 < code.dimension < code.length:
            raise ValueError(f"code must have a dimension from 1 to N − 1 to be decoded, not {code!r}")
        self._per_thread = threading.local()

    @property
    def code(self) -> LinearCode:
        """The code that it decodes."""
        return self._code

    def identity(self) -> dict[str, Any]:
        """Every setting that changes decisions, as JSON values. Stored counts are keyed on it."""
        raise NotImplementedError

    def check_channel(self, channel: Channel) -> None:
        """Raise ValueError if the decoder cannot work from this channel's outputs."""

    def decide(self, observation: Observation, halt: np.ndarray) -> Decisions:
        """Decode a simulation's frames. Once `halt[0]` is set the rest may be abandoned, and the result is void."""
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in (*self._derived, "_per_thread")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _per_thread=threading.local())
        self._prepare()

    def _prepare(self) -> None:
        """Build the tables that all threads share. A subclass calls it at the end of `__init__`."""

    def _workspace(self) -> Any:
        """This thread's working memory for the compiled kernel. The kernel is checked before its first use."""
        if not hasattr(self._per_thread, "workspace"):
            check_once(type(self), self.code.p, self.erasures_only)
            self._per_thread.workspace = self._new_workspace()
        return self._per_thread.workspace

    def _new_workspace(self) -> Any:
        raise NotImplementedError

    def _shifted(self, loglik: np.ndarray, shift: np.ndarray) -> np.ndarray:
        """From the log-likelihoods of a word's digits, (..., N, p), to those of the word less `shift`."""
        if not shift.any():
            return loglik
        return loglik[..., np.arange(len(shift))[:, None], digit_field(self.code.p).add[shift]]
