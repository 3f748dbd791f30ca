"""Linear algebra over the digit field GF(p), for p a prime or a prime power up to 256."""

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
    return _digit_field(_checks.integer("p", p, 2, MAX_ALPHABET))


@functools.cache
def _digit_field(p: int) -> DigitField:
    characteristic = next(d for d in range(2, p + 1) if p % d == 0)
    if characteristic**8 % p:
        raise ValueError(f"p must be a prime or a power of a prime, not {p}")
    values = np.arange(p)
    if characteristic == p:
        tables = (values[:, None] + values) % p, (values[:, None] * values) % p
    else:
        with uncompiled_galois(p) as field:
            values = field.elements
            tables = values[:, None] + values, values[:, None] * values
    add, multiply = (np.array(table, np.uint8) for table in tables)
    negative, inverse = np.argmax(add == 0, axis=1), np.argmax(multiply == 1, axis=1)
    return DigitField(p, characteristic, add, multiply, negative.astype(np.uint8), inverse.astype(np.uint8))


@contextmanager
def uncompiled_galois(p: int) -> Iterator[Any]:
    """`galois.GF(p)` in plain Python for a while, since compiling it takes seconds longer than our few sums."""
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
    rows = _checks.as_frames(left, len(right))
    product = np.zeros((len(rows), right.shape[1]), np.uint8)
    _accumulate_product(field, rows, _checks.frozen(np.ascontiguousarray(right).view()), product)
    return product.reshape(*left.shape[:-1], right.shape[1])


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
    for frame in range(len(left)):
        for i in range(len(right)):
            if left[frame, i]:
                add_multiple(field, product[frame], left[frame, i], right[i])


@kernel
def _eliminate(field: DigitField, matrix: np.ndarray, pivots: np.ndarray) -> int:
    rank = 0
    for column in range(matrix.shape[1]):
        source = rank
        while source < len(matrix) and matrix[source, column] == 0:
            source += 1
        if source == len(matrix):
            continue
        scale = field.inverse[matrix[source, column]]
        for j in range(column, matrix.shape[1]):
            matrix[source, j], matrix[rank, j] = matrix[rank, j], field.multiply[scale, matrix[source, j]]
        for row in range(len(matrix)):
            if row != rank and matrix[row, column]:
                add_multiple(field, matrix[row, column:], field.negative[matrix[row, column]], matrix[rank, column:])
        pivots[rank] = column
        rank += 1
    return rank
