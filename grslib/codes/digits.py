"""Linear algebra over the digit field GF(p), for p a prime or a prime power up to 256.

A digit is an element of GF(p), stored as a uint8. The arithmetic uses tables, so one kernel serves every p. The callers
have checked that all digits are below p.
"""

import functools
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from grslib import _checks
from grslib._compile.jit import inlined, kernel

MAX_ALPHABET = 256


class DigitField(NamedTuple):
    """Arithmetic tables. For a prime power, digits are numbered as in `galois.GF(p)`."""

    p: int
    characteristic: int
    add: np.ndarray
    multiply: np.ndarray
    negative: np.ndarray
    inverse: np.ndarray


def digit_field(p: int) -> DigitField:
    """The tables of GF(p). They are built once for each p."""
    return _digit_field(_checks.integer("p", p, 2, MAX_ALPHABET))


@functools.cache
def _digit_field(p: int) -> DigitField:
    characteristic = next(d for d in range(2, p + 1) if p % d == 0)
    if characteristic**8 % p:  # a prime power up to 256 has an exponent of at most 8
        raise ValueError(f"p must be a prime or a power of a prime, not {p}")
    values = np.arange(p)
    if characteristic == p:
        tables = (values[:, None] + values) % p, (values[:, None] * values) % p
    else:
        with uncompiled_galois(p) as field:
            values = field.elements
            tables = values[:, None] + values, values[:, None] * values
    add, multiply = (np.array(table, np.uint8) for table in tables)
    negative = np.argmax(add == 0, axis=1).astype(np.uint8)
    inverse = np.argmax(multiply == 1, axis=1).astype(np.uint8)
    return DigitField(p, characteristic, add, multiply, negative, inverse)


@contextmanager
def uncompiled_galois(p: int) -> Iterator[Any]:
    """`galois.GF(p)`, set to compute in plain Python. Compiling it would take seconds, and we use it only briefly."""
    import galois  # slow to start, so only when needed

    field = galois.GF(p)
    mode = field.ufunc_mode
    field.compile("python-calculate")
    try:
        yield field
    finally:
        field.compile(mode)


def matmul(field: DigitField, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """`left @ right` for uint8 digits; `left` may have any leading axes."""
    product = np.zeros((*left.shape[:-1], right.shape[1]), np.uint8)
    if right.size:
        # numba compiles again for each layout of an array, so `right` is always passed contiguous and read-only.
        factor = _checks.frozen(np.ascontiguousarray(right).view())
        _accumulate_product(field, _checks.as_frames(left, len(right)), factor, product.reshape(-1, right.shape[1]))
    return product


def row_reduce(field: DigitField, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nonzero rows of the reduced row echelon form, and its pivot columns."""
    reduced = np.array(matrix, np.uint8, order="C")
    pivots = np.empty(min(reduced.shape), np.int64)
    rank = _eliminate(field, reduced, pivots)
    return reduced[:rank], pivots[:rank]


def null_space(field: DigitField, matrix: np.ndarray) -> np.ndarray:
    """A basis of the vectors orthogonal to every row, systematic on the last positions possible."""
    reduced, pivots = row_reduce(field, matrix)
    free = np.setdiff1d(np.arange(matrix.shape[1]), pivots)
    basis = np.zeros((len(free), matrix.shape[1]), np.uint8)
    basis[np.arange(len(free)), free] = 1
    basis[:, pivots] = field.negative[reduced[:, free].T]
    return basis


@inlined
def add_multiple(field: DigitField, target: np.ndarray, factor: int, row: np.ndarray) -> None:
    """target += factor · row, for a nonzero factor. GF(2) and GF(3) need no tables, so their loops are vectorised."""
    if field.p == 2:
        for j in range(len(row)):
            target[j] ^= row[j]
    elif field.p == 3:
        for j in range(len(row)):
            target[j] = np.uint8(target[j] + factor * row[j]) % np.uint8(3)
    else:
        for j in range(len(row)):
            target[j] = field.add[target[j], field.multiply[factor, row[j]]]


@kernel
def _accumulate_product(field: DigitField, left: np.ndarray, right: np.ndarray, product: np.ndarray) -> None:
    """product += left · right."""
    for frame in range(len(left)):
        for i in range(len(right)):
            if left[frame, i]:
                add_multiple(field, product[frame], left[frame, i], right[i])


@kernel
def _eliminate(field: DigitField, matrix: np.ndarray, pivots: np.ndarray) -> int:
    """Gauss-Jordan elimination in place. It lists the pivot columns in `pivots` and returns the rank.

    After each column, the matrix is in reduced row echelon form up to that column, with `rank` nonzero rows there.
    """
    rank = 0
    for column in range(matrix.shape[1]):
        source = rank
        while source < len(matrix) and matrix[source, column] == 0:
            source += 1
        if source == len(matrix):
            continue
        # Swap the source row into place, and scale it so that its pivot is 1.
        scale = field.inverse[matrix[source, column]]
        for j in range(column, matrix.shape[1]):
            matrix[source, j], matrix[rank, j] = matrix[rank, j], field.multiply[scale, matrix[source, j]]
        for row in range(len(matrix)):
            if row != rank and matrix[row, column]:
                add_multiple(field, matrix[row, column:], field.negative[matrix[row, column]], matrix[rank, column:])
        pivots[rank] = column
        rank += 1
    return rank
