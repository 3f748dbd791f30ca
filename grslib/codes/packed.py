"""Vectors over GF(p), for p up to 7, packed into 64-bit words.

A digit takes 1 bit for p = 2, 2 bits for p = 3 or 4, and 4 bits for p = 5 or 7. It is stored as its own value, with the
first digit in the lowest bits. So over GF(3), an even bit is set where a digit is 1, and an odd bit where it is 2. The
address of a digit is the offset of its lowest bit.

A packed matrix is an array indexed by [word, column]: each column of the matrix is one packed vector. The same word of
eight neighbouring columns is loaded as one SIMD vector (a `Lanes` value).

The arithmetic in this file is that of GF(2) and GF(3). It works on a single word and on a SIMD vector of words.
`packed_field.py` has the other fields.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, kernel, padded
from grslib._compile.lanes import WORD_LANES, filled, first, load, load_wide, swap, where

_EVEN_BITS = 0x5555555555555555


class Checks(NamedTuple):
    """A code's systematic parity-check matrix, packed. Column `positions[i]` is the unit vector with its 1 in row i."""

    p: int
    length: int
    columns: np.ndarray
    positions: np.ndarray


def pack(p: int, digits: np.ndarray) -> np.ndarray:
    """Pack each column of a matrix of digits. The result is indexed by [word, column]."""
    rows, columns = digits.shape
    width = digit_bits.py_func(p)
    bits = np.zeros((columns, padded(rows * width, 64)), bool)
    for bit in range(width):
        bits[:, bit : rows * width : width] = digits.T >> bit & 1
    return np.packbits(bits, axis=1, bitorder="little").view("<i8").T


def pack_checks(p: int, matrix: np.ndarray, positions: np.ndarray) -> Checks:
    """Zero columns are added up to a multiple of 64, so that SIMD loads stay inside the array."""
    words = pack(p, matrix)
    length = matrix.shape[1]
    columns = aligned_zeros((len(words), padded(length, 64)), np.int64)
    columns[:, :length] = words
    return Checks(p, length, columns, positions.astype(np.uint32))


@inlined
def negate(p: int, x: Any) -> Any:
    """−x, digit by digit. Over GF(3) this exchanges 1 and 2, which swaps the two bits of each digit."""
    return x if p == 2 else (x & _EVEN_BITS) << 1 | (x >> 1) & _EVEN_BITS


@inlined
def add(p: int, x: Any, y: Any) -> Any:
    """x + y, digit by digit. The formula for GF(3) can be checked on the nine pairs of digits."""
    if p == 2:
        return x ^ y
    minus_x = negate(p, x)
    minus_y = negate(p, y)
    return (minus_x | minus_y) ^ (x | minus_y) ^ (minus_x | y)


@inlined
def digit_bits(p: int) -> int:
    return 1 if p == 2 else 2 if p <= 4 else 4


@inlined
def digit_mask(p: int) -> int:
    return 1 if p == 2 else 3 if p <= 4 else 15


@inlined
def digit_offset(p: int, index: int) -> int:
    """The lowest bit of digit number `index`."""
    return index * digit_bits(p)


@inlined
def digit_index(p: int, bit: int) -> int:
    """The number of the digit that a bit belongs to, for bits and trits."""
    return bit >> (p - 2)


@inlined
def digit_start(p: int, bit: int) -> int:
    """The lowest bit of the digit that a bit belongs to."""
    return bit & -digit_bits(p)


@inlined
def digit_value(p: int, bit: int) -> int:
    """The value of a bit or trit in which this bit is set."""
    return 1 + (bit & (p - 2))


@inlined
def digit_at(p: int, vector: np.ndarray, row: int) -> int:
    """The digit of a packed vector whose lowest bit has the offset `row`."""
    return vector[np.uint64(row) >> np.uint8(6)] >> (row & 63) & digit_mask(p)


@inlined
def subtract_digits(p: int, x: int, y: int) -> int:
    """x − y for two single digits. In characteristic 2 it is the XOR."""
    return x - y + p * (x < y) if p & 1 else x ^ y


@inlined
def combine_columns(p: int, table: np.ndarray, digits: np.ndarray, count: int, result: np.ndarray) -> bool:
    """result = Σ digits[j] · column j, and whether it is nonzero. Up to seven digits past `count` must be zero."""
    nonzero = 0
    for word in range(len(table)):
        total = filled(np.int64(0))
        for start in range(0, count, WORD_LANES):
            factors = load_wide(digits, start)
            columns = load(table, (word, start))
            if p == 3:
                # A factor of 2 is −1 in GF(3).
                columns = where(factors != 2, columns, negate(p, columns))
            total = add(p, total, where(factors != 0, columns, 0))
        # Add up the eight lanes in three steps.
        total = add(p, total, swap(total, 4))
        total = add(p, total, swap(total, 2))
        result[word] = first(add(p, total, swap(total, 1)))
        nonzero |= result[word]
    return nonzero != 0


@inlined
def copy_into(target: np.ndarray, source: np.ndarray, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@kernel
def fill_check_digits(checks: Checks, words: np.ndarray, digits: np.ndarray, syndrome: np.ndarray) -> None:
    """Encode systematically, in place: keep each word's message digits and overwrite its check digits.

    Check digit i appears in parity check i alone, so subtracting digit i of the syndrome from it satisfies that check.
    `digits` and `syndrome` are working memory.
    """
    p = checks.p
    positions = checks.positions
    for word in words:
        copy_into(digits, word, checks.length)
        combine_columns(p, checks.columns, digits, checks.length, syndrome)
        for i in range(len(positions)):
            word[positions[i]] = subtract_digits(p, word[positions[i]], digit_at(p, syndrome, digit_offset(p, i)))
