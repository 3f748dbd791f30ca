"""What the decoders have in common."""

import threading
from typing import Any

import numpy as np

from grslib.codes.encoder import packed_checks
from grslib.codes.linear import LinearCode
from grslib.decoding.systematic.lagrange import new_interpolator, resolve_method

NEVER_HALT = np.zeros(1, np.uint8)


class Decoder:
    """A code with its packed tables. One decoder can serve several threads, since each gets its own working memory."""

    def __init__(self, code: LinearCode, method: str | None) -> None:
        self._method = resolve_method(code, method)
        self._code = code

    @property
    def code(self) -> LinearCode:
        return self._code

    @property
    def method(self) -> str:
        """How a systematic form is reached: "lagrange" or "elimination"."""
        return self._method

    def _prepare(self) -> None:
        self._checks = packed_checks(self.code)
        self._grs = new_interpolator(self.code, self.method)
        self._per_thread = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_checks", "_grs", "_per_thread")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._prepare()

    def _workspace(self) -> Any:
        if not hasattr(self._per_thread, "workspace"):
            self._per_thread.workspace = self._new_workspace()
        return self._per_thread.workspace

    def _new_workspace(self) -> Any:
        raise NotImplementedError

    def _identity(self) -> dict[str, Any]:
        """Every setting that changes decisions; stored counts are keyed on it. `method` is not one."""
        raise NotImplementedError

    def _with_coset(self, words: np.ndarray) -> np.ndarray:
        return (words + self.code.coset) % self.code.p if self.code.coset.any() else words
