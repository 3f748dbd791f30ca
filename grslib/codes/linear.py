"""Linear codes over GF(p), and their cosets."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.digits import digit_field, matmul, null_space, row_reduce
from grslib.codes.positions import Positions, position_mask


class LinearCode:
    """The row space of `generator`, or the null space of `parity_check`, over GF(p).

    Redundant rows are dropped and the others kept as given. A matrix derived from the other is systematic.

    Args:
        generator: a matrix whose rows span the code.
        parity_check: a matrix whose rows span the dual code. Give exactly one of the two.
        p: a prime or a prime power up to 256. The default is 2, or the order of a galois array's field.

    Attributes:
        length: N, in digits.
        dimension: K, in digits.
        coset: N digits added to every codeword. They are zero unless the code stems from a `GRSCode` with a coset.

    >>> code = LinearCode(parity_check=[[1, 1, 0], [0, 1, 1], [1, 0, 1]], p=2)
    >>> code.length, code.dimension, code.encode([1]).tolist()
    (3, 1, [1, 1, 1])
    """

    p: int
    length: int
    dimension: int
    coset: np.ndarray

    def __init__(
        self, generator: ArrayLike | None = None, parity_check: ArrayLike | None = None, p: int | None = None
    ) -> None:
        if (generator is None) == (parity_check is None):
            given = "neither" if generator is None else "both"
            raise ValueError(f"give exactly one of generator and parity_check, not {given}")
        name, matrix = ("parity_check", parity_check) if generator is None else ("generator", generator)
        assert matrix is not None
        self._digits = digit_field(getattr(type(matrix), "order", 2) if p is None else p)
        self.p = self._digits.p
        rows = self._independent_rows(name, matrix)
        self.length = rows.shape[1]
        self.dimension = self.length - len(rows) if generator is None else len(rows)
        if not 0 < self.dimension < self.length:
            raise ValueError(f"{name} must have a rank between 1 and {self.length - 1}, not {len(rows)}")
        self.coset = _checks.frozen(np.zeros(self.length, np.uint8))
        self.__dict__[name] = _checks.frozen(rows)

    def _independent_rows(self, name: str, matrix: ArrayLike) -> np.ndarray:
        shape = _checks.numeric(name, matrix).shape
        if len(shape) != 2 or 0 in shape or max(shape) > _checks.MAX_LENGTH:
            raise ValueError(f"{name} must be a matrix of 1 to {_checks.MAX_LENGTH} rows and columns, not {shape}")
        rows = _checks.digits(name, matrix, self.p)
        return rows[row_reduce(self._digits, rows.T)[1]]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} [{self.length}, {self.dimension}] over GF({self.p})>"

    @property
    def rate(self) -> float:
        """K/N, in p-ary digits a channel use."""
        return self.dimension / self.length

    @cached_property
    def generator(self) -> np.ndarray:
        """K × N, of full rank."""
        return _checks.frozen(null_space(self._digits, self._systematic_checks[0][:, ::-1])[::-1, ::-1].copy())

    @cached_property
    def parity_check(self) -> np.ndarray:
        """(N − K) × N, of full rank."""
        return _checks.frozen(null_space(self._digits, self.generator))

    def encode(self, messages: ArrayLike) -> np.ndarray:
        """messages · generator + coset, from shape (..., K) to (..., N)."""
        words = matmul(self._digits, _checks.digits("messages", messages, self.p, self.dimension), self.generator)
        return self._digits.add[words, self.coset] if self.coset.any() else words

    def unencode(self, codewords: ArrayLike) -> np.ndarray:
        """The inverse of `encode`. A word outside the code raises ValueError."""
        words = self._without_coset(codewords, "codewords")
        outside = matmul(self._digits, words, self.parity_check.T).any(axis=-1)
        if outside.any():
            raise ValueError(f"codewords must satisfy every parity check, but frame {int(outside.argmax())} does not")
        positions, inverse = self._inverse_generator
        return matmul(self._digits, words[..., positions], inverse)

    def syndrome(self, words: ArrayLike) -> np.ndarray:
        """(words − coset) · parity_checkᵀ, which is zero for codewords alone."""
        return matmul(self._digits, self._without_coset(words, "words"), self.parity_check.T)

    def shortened(self, positions: Positions) -> "LinearCode":
        """The codewords that are zero at `positions`, with those digits deleted.

        The dimension falls by the rank of the generator's columns there, and the minimum distance does not fall. A
        `GRSCode` shortened by whole symbols is a `GRSCode`.

        Args:
            positions: distinct indices of digits, as in NumPy (from 0, or negative from the end), a slice, or a mask
                of N booleans.

        >>> LinearCode(parity_check=[[1, 1, 1, 1]]).shortened([0]).generator.tolist()
        [[1, 0, 1], [0, 1, 1]]
        """
        gone = position_mask(positions, self.length)
        if not gone.any():
            return self
        code = self._shortened(gone)
        code.coset = _checks.frozen(self._word_vanishing_at(gone)[~gone])
        return code

    def punctured(self, positions: Positions) -> "LinearCode":
        """All codewords, with the digits at `positions` deleted.

        The dimension stays unless two codewords differ only there; if it stays, so does the message of each word. A
        `GRSCode` punctured by whole symbols is a `GRSCode`.

        Args:
            positions: as for `shortened`.

        >>> LinearCode(generator=[[1, 0, 1, 1], [0, 1, 1, 0]]).punctured([-1]).encode([1, 1]).tolist()
        [1, 1, 0]
        """
        gone = position_mask(positions, self.length)
        if not gone.any():
            return self
        code = self._punctured(gone)
        code.coset = _checks.frozen(self.coset[~gone])
        return code

    def _shortened(self, gone: np.ndarray) -> "LinearCode":
        messages = null_space(self._digits, self.generator[:, gone].T)
        self._check_remainder("shortening", gone, len(messages))
        # Both matrices carry over, so that sparse checks stay sparse and the other message digits keep their meaning.
        code = LinearCode(parity_check=self.parity_check[:, ~gone], p=self.p)
        vars(code)["generator"] = _checks.frozen(matmul(self._digits, messages, self.generator[:, ~gone]))
        return code

    def _punctured(self, gone: np.ndarray) -> "LinearCode":
        merged = len(null_space(self._digits, self.parity_check[:, gone]))
        self._check_remainder("puncturing", gone, self.dimension - merged)
        return LinearCode(generator=self.generator[:, ~gone], p=self.p)

    def _check_remainder(self, action: str, gone: np.ndarray, dimension: int) -> None:
        length = self.length - gone.sum()
        if not 0 < dimension < length:
            raise ValueError(
                f"positions must leave at least one message digit and one check digit, but {action} {self!r} "
                f"at {gone.sum()} of them leaves [{length}, {dimension}]"
            )

    def _word_vanishing_at(self, mask: np.ndarray) -> np.ndarray:
        if not self.coset[mask].any():
            return self.coset
        equations = np.column_stack([self.generator[:, mask].T, self._digits.negative[self.coset[mask]]])
        reduced, pivots = row_reduce(self._digits, equations)
        if pivots[-1] == self.dimension:
            raise ValueError(f"positions must all be zero in some codeword, but the coset of {self!r} has no such word")
        message = np.zeros(self.dimension, np.uint8)
        message[pivots] = reduced[:, -1]
        return self.encode(message)

    def _without_coset(self, words: ArrayLike, name: str) -> np.ndarray:
        checked = _checks.digits(name, words, self.p, self.length)
        return self._digits.add[checked, self._digits.negative[self.coset]] if self.coset.any() else checked

    @cached_property
    def _inverse_generator(self) -> tuple[np.ndarray, np.ndarray]:
        reduced, positions = row_reduce(self._digits, np.hstack([self.generator, np.eye(self.dimension, dtype="u1")]))
        return positions, reduced[:, self.length :].copy()

    @cached_property
    def _systematic_checks(self) -> tuple[np.ndarray, np.ndarray]:
        """The parity-check matrix with its identity as far right as possible, and where that is.

        It depends on the code alone, not on the matrix that the code was given by.
        """
        reduced, pivots = row_reduce(self._digits, self.parity_check[:, ::-1])
        return reduced[::-1, ::-1].copy(), self.length - 1 - pivots[::-1]

    @cached_property
    def _fingerprint(self) -> str:
        """The same for two codes exactly when their linear parts hold the same words."""
        content = f"{self.p},{self.length},".encode() + self._systematic_checks[0].tobytes()
        return hashlib.sha256(content).hexdigest()
