"""A code's fixed systematic form, and the encoder that rests on it. The coset plays no part here."""

import numpy as np

from grslib.codes.digits import digit_field, matmul
from grslib.codes.linear import LinearCode
from grslib.codes.packed import Checks, fill_check_digits, pack_checks


def systematic_checks(code: LinearCode) -> tuple[np.ndarray, np.ndarray]:
    """The parity-check matrix with its identity as far right as possible, and the positions of that identity."""
    return code._systematic_checks


def packed_checks(code: LinearCode) -> Checks:
    """The same packed for the kernels."""
    return pack_checks(code.p, *systematic_checks(code))


def fingerprint(code: LinearCode) -> str:
    """The same for two codes exactly when their linear parts hold the same words."""
    return code._fingerprint


class SystematicEncoder:
    """Far cheaper than the generator at high rates. The K message digits stand at `message_positions`."""

    def __init__(self, code: LinearCode) -> None:
        matrix, self._check_positions = systematic_checks(code)
        self.message_positions = np.setdiff1d(np.arange(code.length), self._check_positions)
        self._field = digit_field(code.p)
        self._packed = packed_checks(code) if code.p <= 3 else None
        self._parity = self._field.negative[matrix[:, self.message_positions].T] if code.p > 3 else np.empty(0)

    def complete(self, words: np.ndarray) -> np.ndarray:
        """Overwrite the check digits of contiguous uint8 words of shape (frames, N), which makes them codewords."""
        if self._packed is None:
            words[:, self._check_positions] = matmul(self._field, words[:, self.message_positions], self._parity)
        else:
            rows, width = self._packed.columns.shape
            fill_check_digits(self._packed, words, np.zeros(width, np.uint8), np.empty(rows, np.int64))
        return words
