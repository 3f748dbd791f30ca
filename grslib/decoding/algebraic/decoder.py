"""Bounded-distance decoding of GRS codes from hard decisions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.interface import Observation
from grslib.codes.grs import GRSCode
from grslib.decoding.algebraic.frame_kernel import FAILED, Scratch, correct_frames, new_scratch, new_tables
from grslib.decoding.hard import broadcast_erasures
from grslib.decoding.interface import NEVER_HALT, Decisions, Decoder

REVISION = 1  # raise it whenever a change alters a decision

_STEPS_A_CALL = 2**23  # products in the field between two chances for Ctrl-C
_NO_COSET, _NO_FLAGS = np.zeros(0, np.int64), np.zeros((0, 0), np.uint8)


@dataclass(frozen=True)
class AlgebraicResult:
    """What `AlgebraicDecoder.decode` found.

    Attributes:
        codewords: digits, (..., N). A frame that failed is as it was received, and no codeword is promised.
        failed: whether no codeword lies within the radius, (...).
        errors: the symbols corrected, erasures apart, (...). It is −1 for a frame that failed.
    """

    codewords: np.ndarray
    failed: np.ndarray
    errors: np.ndarray


class AlgebraicDecoder(Decoder):
    """Finds the codeword with 2·errors + erasures ≤ n − k, counted in symbols, by the Berlekamp-Massey algorithm.

    At most one codeword is that near. If there is none the decoder says so; if it is not the word sent, the error is
    undetected. In a simulation it takes the likeliest digits of any channel, and erases those that tie.
    `bounds.algebraic_fer` is its exact error rate.

    Args:
        code: any `GRSCode`, such as `reed_solomon` gives.

    >>> from grslib import reed_solomon
    >>> code = reed_solomon(7, 3, m=3)
    >>> result = AlgebraicDecoder(code).decode(code.to_digits([5, 0, 3, 5, 4, 1, 2]))
    >>> code.to_symbols(result.codewords).tolist(), bool(result.failed), int(result.errors)
    ([5, 2, 3, 5, 4, 4, 2], False, 2)
    """

    advice = "Algebraic decoding stops at half the distance in symbols: for p up to 7, SternDecoder goes further."
    returns_codewords = True
    _derived = ("_tables", "_coset")
    _code: GRSCode

    def __init__(self, code: GRSCode) -> None:
        super().__init__(code)
        if not isinstance(code, GRSCode):
            raise TypeError(
                f"code must be a GRSCode for algebraic decoding, not {code!r}. A GRSCode stays one only if it is "
                "shortened or punctured by whole symbols"
            )
        self._prepare()

    def __repr__(self) -> str:
        return f"AlgebraicDecoder({self.code!r})"

    def decode(self, received: ArrayLike, erased: ArrayLike | None = None) -> AlgebraicResult:
        """Correct errors and erasures.

        Args:
            received: digits of shape (..., N); `code.to_digits` makes them from symbols.
            erased: flags of shape (..., N), which broadcast with `received`. A symbol with an erased digit is erased.
                An erased place may hold anything; if that is no digit and the frame fails, it comes back as 0.

        Returns:
            `codewords`, `failed` and `errors`, with the leading axes of the input.
        """
        code, flags = self._code, None
        self._refuse_symbols("received", received, "code.to_digits(received)")
        if erased is not None:
            self._refuse_symbols("erased", erased, f"np.repeat(erased, {code.m}, axis=-1)")
            received, flags = broadcast_erasures(received, erased, code.length)
            if received.dtype != np.uint8 or received.max(initial=0) >= code.p:
                is_digit = (received >= 0) & (received < np.int16(code.p)) & (received == np.floor(received))
                received = np.where(flags & ~is_digit, 0, received)
        words = _checks.digits("received", received, code.p, code.length).copy()
        errors = self._correct(words, flags, self._coset, NEVER_HALT)
        shape = words.shape[:-1]
        return AlgebraicResult(words, (errors == FAILED).reshape(shape), errors.reshape(shape))

    def identity(self) -> dict[str, Any]:
        """What stored counts are keyed on. The same digits, grouped into other symbols, would decode otherwise."""
        return {"algebraic": REVISION, "m": self._code.m}

    def decide(self, observation: Observation, halt: np.ndarray) -> Decisions:
        """Decode a simulation's frames from their hard decisions."""
        digits, erased = observation.hard()
        words = digits.copy()
        return Decisions(words, failed=self._correct(words, erased, _NO_COSET, halt) == FAILED)

    def _refuse_symbols(self, name: str, values: ArrayLike, remedy: str) -> None:
        code, shape = self._code, _checks.numeric(name, values).shape
        if code.m > 1 and shape[-1:] == (code.n,):
            raise ValueError(f"{name} must have shape (..., {code.length}), in digits, not {shape}: pass {remedy}")

    def _correct(self, words: np.ndarray, erased: np.ndarray | None, coset: np.ndarray, halt: np.ndarray) -> np.ndarray:
        """Correct contiguous words in place. The result is the errors in each frame, or FAILED."""
        code, work = self._code, self._workspace()
        frames = words.reshape(-1, code.length)
        flags = _NO_FLAGS if erased is None or not erased.any() else _checks.as_frames(erased, code.length).view("u1")
        errors = np.full(len(frames), FAILED, np.int64)
        count = max(1, _STEPS_A_CALL // (code.n * (code.n - code.k + code.m)))
        for start in range(0, len(frames), count):
            if halt[0]:
                break
            part = slice(start, start + count)
            correct_frames(self._tables, work, coset, frames[part], flags[part], errors[part])
        return errors

    def _prepare(self) -> None:
        code = self._code
        self._tables = new_tables(code)
        self._coset = code.to_symbols(code.coset) if code.coset.any() else _NO_COSET

    def _new_workspace(self) -> Scratch:
        return new_scratch(self._tables)
