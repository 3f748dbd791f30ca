"""A code's fixed systematic form, and the encoder that uses it. Both ignore the coset."""

import numpy as np

from grslib.codes.digits import digit_field, matmul
from grslib.codes.linear import LinearCode
from grslib.codes.packed import Checks, fill_check_digits, pack_checks


def systematic_checks(code: LinearCode) -> tuple[np.ndarray, np.ndarray]:
    """The parity-check matrix with its identity as far right as possible, and the positions of that identity."""
    return code._systematic_checks


def packed_checks(code: LinearCode) -> Checks:
    """The matrix of `systematic_checks`, packed for the kernels."""
    return pack_checks(code.p, *systematic_checks(code))


def fingerprint(code: LinearCode) -> str:
    """A hash that is the same for two codes exactly when they have the same codewords, apart from their cosets."""
    return code._fingerprint


class SystematicEncoder:
    """Computes the N − K check digits from the K message digits, which stand at `message_positions`.

    At high rates this is much faster than a product with the generator matrix. Simulations use it.
    """

    def __init__(self, code: LinearCode) -> None:
        matrix, self._check_positions = systematic_checks(code)
        self.message_positions = np.setdiff1d(np.arange(code.length), self._check_positions)
        self._field = digit_field(code.p)
        # GF(2) and GF(3) use the packed kernel. Other fields multiply the message by the matrix `_parity`.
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
