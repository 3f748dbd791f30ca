"""Bounded-distance decoding of GRS and BCH codes from hard decisions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.interface import Observation
from grslib.codes.bch import BCHCode, power_sums
from grslib.codes.field import PowerSums, bytes_as_symbols
from grslib.codes.grs import GRSCode, log_dual_multipliers, symbol_field
from grslib.codes.linear import LinearCode
from grslib.decoding.algebraic.frame_kernel import FAILED, Scratch, correct_frames, new_scratch, new_tables
from grslib.decoding.hard import broadcast_erasures
from grslib.decoding.interface import NEVER_HALT, Decisions, Decoder

REVISION = 1  # raise it whenever a change alters a decision

_PRODUCTS_PER_CALL = 2**23  # Python handles Ctrl-C only between calls of the kernel, so each call is kept short
_NO_COSET = np.zeros(0, np.int64)
_NO_FLAGS = np.zeros((0, 0), np.uint8)


@dataclass(frozen=True)
class AlgebraicResult:
    """What `AlgebraicDecoder.decode` found.

    Attributes:
        codewords: digits, (..., N). A frame that failed is returned as it was received.
        failed: whether no codeword lies within the radius, (...).
        errors: the number of symbols corrected, not counting erasures, (...). It is −1 for a frame that failed.
    """

    codewords: np.ndarray
    failed: np.ndarray
    errors: np.ndarray


class AlgebraicDecoder(Decoder):
    """The Berlekamp-Massey decoder of a GRS or BCH code. It finds the codeword with 2·errors + erasures < d.

    For a GRS code, d = n − k + 1, and errors and erasures are counted in symbols. For a BCH code, d is the designed
    distance, and they are counted in bits. At most one codeword is that near. If there is none, the decoder flags a
    failure. If there is one but it was not sent, the error is undetected.

    In a simulation it takes the most likely value of each digit, and erases the digit if there is a tie. For a GRS
    code, `bounds.algebraic_fer` is its exact error rate.

    Args:
        code: a `GRSCode`, such as `reed_solomon` gives, or a code from `bch_code` or `extended_bch`, also shortened.

    >>> from grslib import bch_code, reed_solomon
    >>> code = reed_solomon(7, 3, m=3)
    >>> result = AlgebraicDecoder(code).decode(code.to_digits([5, 0, 3, 5, 4, 1, 2]))
    >>> code.to_symbols(result.codewords).tolist(), bool(result.failed), int(result.errors)
    ([5, 2, 3, 5, 4, 4, 2], False, 2)
    >>> int(AlgebraicDecoder(bch_code(15, 7).shortened([0])).decode([1, 1] + [0] * 12).errors)
    2
    """

    advice = "Algebraic decoding corrects only up to half the distance. For p up to 7, SternDecoder corrects more."
    returns_codewords = True
    _derived = ("_tables", "_coset")

    def __init__(self, code: LinearCode) -> None:
        super().__init__(code)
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
        code = self._code
        flags = None
        received = bytes_as_symbols("received", received, code.p)
        self._refuse_symbols("received", received, "code.to_digits(received)")
        if erased is not None:
            self._refuse_symbols("erased", erased, f"np.repeat(erased, {self._tables.m}, axis=-1)")
            received, flags = broadcast_erasures(received, erased, code.length)
            if received.dtype != np.uint8 or received.max(initial=0) >= code.p:
                is_digit = (received >= 0) & (received < np.int16(code.p)) & (received == np.floor(received))
                received = np.where(flags & ~is_digit, 0, received)
        words = _checks.digits("received", received, code.p, code.length).copy()
        errors = self._correct(words, flags, self._coset, NEVER_HALT)
        shape = words.shape[:-1]
        return AlgebraicResult(words, (errors == FAILED).reshape(shape), errors.reshape(shape))

    def identity(self) -> dict[str, Any]:
        """What stored counts are keyed on. The same codewords decode differently with another symbol size or radius."""
        radius = {"designed_distance": self._code.designed_distance} if isinstance(self._code, BCHCode) else {}
        return {"algebraic": REVISION, "m": self._tables.m} | radius

    def decide(self, observation: Observation, halt: np.ndarray) -> Decisions:
        """Decode a simulation's frames from their hard decisions."""
        digits, erased = observation.hard()
        words = digits.copy()
        return Decisions(words, failed=self._correct(words, erased, _NO_COSET, halt) == FAILED)

    def _refuse_symbols(self, name: str, values: ArrayLike, remedy: str) -> None:
        """A word of n symbols, where N digits are expected, gets advice on how to convert it."""
        shape = _checks.numeric(name, values).shape
        if self._tables.m > 1 and shape[-1:] == self._tables.points.shape:
            raise ValueError(
                f"{name} must have shape (..., {self._code.length}), in digits, not {shape}: pass {remedy}"
            )

    def _correct(self, words: np.ndarray, erased: np.ndarray | None, coset: np.ndarray, halt: np.ndarray) -> np.ndarray:
        """Correct contiguous words in place. It returns the number of errors in each frame, or FAILED."""
        tables = self._tables
        frames = words.reshape(-1, self._code.length)
        flags = (
            _NO_FLAGS if erased is None or not erased.any() else _checks.as_frames(erased, frames.shape[1]).view("u1")
        )
        errors = np.full(len(frames), FAILED, np.int64)
        count = max(1, _PRODUCTS_PER_CALL // (len(tables.points) * (tables.redundancy + tables.m)))
        for start in range(0, len(frames), count):
            if halt[0]:
                break
            part = slice(start, start + count)
            correct_frames(tables, self._workspace(), coset, frames[part], flags[part], errors[part])
        return errors

    def _prepare(self) -> None:
        code = self._code
        self._coset = _NO_COSET
        if isinstance(code, BCHCode):
            self._tables = new_tables(power_sums(code), 1, code.dimension)
        elif isinstance(code, GRSCode):
            field = symbol_field(code)
            sums = PowerSums(field, code.points, field.power(log_dual_multipliers(code)), code.n - code.k)
            self._tables = new_tables(sums, code.m, code.dimension)
            if code.coset.any():
                self._coset = code.to_symbols(code.coset)
        else:
            raise TypeError(
                f"code must be a GRSCode, or come from bch_code or extended_bch, for algebraic decoding, not {code!r}. "
                "A GRSCode may be shortened or punctured by whole symbols, and a BCH code may be shortened. "
                "To decode a punctured BCH code, pass its missing bits to the decoder of the whole code as erasures"
            )

    def _new_workspace(self) -> Scratch:
        return new_scratch(self._tables)
