"""Calling a function that a user has plugged in."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from grslib import _checks
from grslib._fingerprint.walk import Fingerprint, fingerprint

# One for all functions, since two of them, or two copies of one on a Dask worker, may share their state.
_ONE_AT_A_TIME = threading.RLock()


class UserFunction:
    """`argument` names it when it is no function, and `title` when it fails, as in "decoder 'min-sum'"."""

    def __init__(
        self, argument: str, function: Callable[..., Any], title: str, thread_safe: bool, version: str | None
    ) -> None:
        if not callable(function):
            raise TypeError(f"{argument} must be callable, not {type(function).__name__}")
        self.function = function
        self.title = title
        self.thread_safe = _checks.instance("thread_safe", thread_safe, bool)
        self.version = None if version is None else _checks.instance("version", version, str)

    def __call__(self, *arguments: Any) -> Any:
        if self.thread_safe:
            return self._call(arguments)
        with _ONE_AT_A_TIME:
            return self._call(arguments)

    def _call(self, arguments: tuple[Any, ...]) -> Any:
        try:
            result = self.function(*arguments)
        except (Exception, SystemExit) as error:
            raise RuntimeError(f"{self.title} raised {type(error).__name__}: {error}") from error
        return result.copy() if isinstance(result, np.ndarray) else result  # the next call may write to the same array

    def fingerprint(self) -> Fingerprint:
        """Of the function as it is now. Put it in an identity unchanged: a simulation reads its attributes."""
        with _ONE_AT_A_TIME:
            return fingerprint(self.function, version=self.version)
