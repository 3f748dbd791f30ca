"""Linear codes over GF(p), and their cosets."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.digits import digit_field, matmul, null_space, row_reduce


class LinearCode:
    """The row space of `generator`, or the null space of `parity_check`, over GF(p).

    Redundant rows are dropped and the others kept as given. A matrix derived from the other is systematic.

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
