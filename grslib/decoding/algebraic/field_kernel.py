"""Arithmetic in GF(p^m) for the kernels, and products of a vector with a fixed matrix.

An element is an integer from 0 to p^m − 1, as in `codes/field.py`. The functions take elements and return elements, and
never change their tables.
"""

import math
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined, padded, shared
from grslib.codes.field import Field, PowerSums

_MAX_TABLE_WORDS = 2**19  # 4 MiB for each table of products


class Arithmetic(NamedTuple):
    """Tables of powers and logarithms, laid out so that x·y = exp[log[x] + log[y]] needs no branch and no modulo.

    `exp` holds two periods of α^i and then zeros. log[0] is 2·order, so any product with 0 lands among the zeros.
    """

    order: int  # of α: p^m − 1
    minus_one: int  # it is 1 in characteristic 2
    exp: np.ndarray
    log: np.ndarray
    zech: np.ndarray  # Zech's logarithms, log(1 + α^i); empty in characteristic 2


class ProductTable(NamedTuple):
    """The product of a vector with a fixed matrix, as table lookups. It works in characteristic 2.

    The product is linear over GF(2). So it is the XOR of one stored result for each nibble (4 bits) of each entry of
    the vector. The symbols of a stored result are packed into 64-bit words.
    """

    bits: int  # in a symbol of the result; 0 if there is no table
    nibbles: int  # in an entry of the vector
    words: np.ndarray  # indexed by [pair of result words, (entry, nibble, value of the nibble), word of the pair]


def new_arithmetic(field: Field) -> Arithmetic:
    order = field.size - 1
    characteristic = field.digits.characteristic
    exp = np.zeros(4 * order + 1, np.uint32)
    exp[: 2 * order] = np.tile(field.exp, 2)
    log = field.log.astype(np.uint32)
    log[0] = 2 * order
    # Adding 1 changes only the lowest digit of an element.
    powers = field.exp[: 0 if characteristic == 2 else order]
    successors = powers - powers % characteristic + (powers + 1) % characteristic
    return Arithmetic(order, characteristic - 1, exp, log, log[successors])


def power_table(sums: PowerSums, alphabet: int, *, by_point: bool) -> ProductTable:
    """The table for the matrix with entries w_j·x_j^i, for vectors whose entries are below `alphabet`.

    With `by_point`, the vector has an entry for each j, and the product gives the power sums. Without, it has an entry
    for each i, and the product evaluates a polynomial at every point. A table that would be too large is left empty.
    """
    field, points, weights, count = sums
    bits = (field.size - 1).bit_length()
    nibbles = math.ceil((alphabet - 1).bit_length() / 4)
    per_word = 64 // bits
    inputs, outputs = (len(points), count) if by_point else (count, len(points))
    rows = inputs * nibbles * 16
    width = padded(math.ceil(outputs / per_word), 2)
    if field.digits.characteristic != 2 or rows * width > _MAX_TABLE_WORDS:
        return ProductTable(0, 0, np.zeros((0, 0, 2), np.int64))
    degrees = np.arange(count)[:, None]
    matrix = field.power(field.log[weights] + degrees * field.log[points]) * ((points != 0) | (degrees == 0))
    matrix = np.pad(matrix.T if by_point else matrix, ((0, 0), (0, width * per_word - outputs)))[:, None, :]
    # Every value of every nibble. Those outside the field are never looked up, and the modulo keeps them valid indices.
    values = (np.arange(16) << 4 * np.arange(nibbles)[:, None]).reshape(-1, 1) % field.size
    products = field.power(field.log[values] + field.log[matrix]) * ((values != 0) & (matrix != 0))
    words = np.bitwise_or.reduce(products.reshape(rows, width, per_word) << bits * np.arange(per_word), axis=-1)
    return ProductTable(bits, nibbles, words.reshape(rows, width // 2, 2).transpose(1, 0, 2).copy())


@inlined
def multiply(field: Arithmetic, left: int, right: int) -> int:
    return int(field.exp[field.log[np.uint32(left)] + field.log[np.uint32(right)]])


@inlined
def divide(field: Arithmetic, left: int, right: int) -> int:
    """left / right, for a nonzero `right`."""
    return int(field.exp[field.log[left] + field.order - field.log[right]])


@inlined
def add(field: Arithmetic, left: int, right: int) -> int:
    """XOR in characteristic 2, or if a term is 0. Otherwise α^a + α^b = α^a · (1 + α^(b−a)), by Zech's logarithm."""
    if field.minus_one == 1 or left == 0 or right == 0:
        return left ^ right
    log_left = np.int64(field.log[left])
    return int(field.exp[log_left + field.zech[field.log[right] - log_left]])  # a negative index wraps as it should


@inlined
def negative(field: Arithmetic, value: int) -> int:
    return multiply(field, value, field.minus_one)


@shared
def table_product(table: ProductTable, vector: np.ndarray, count: int, entries: np.ndarray, result: np.ndarray) -> None:
    """result = the first `count` entries of the vector, times the matrix. `entries` is working memory."""
    nibbles = table.nibbles
    per_word = 64 // table.bits
    # List the rows of the table that are needed. Then XOR them, two words of the result at a time.
    for nibble in range(nibbles):
        for i in range(count):
            entries[np.uint64(nibble * count + i)] = 16 * (i * nibbles + nibble) + (vector[i] >> 4 * nibble & 15)
    for pair in range(len(table.words)):
        low = high = 0
        for i in range(nibbles * count):
            low ^= table.words[pair, entries[i], 0]
            high ^= table.words[pair, entries[i], 1]
        _unpack(low, table.bits, result[2 * pair * per_word :][:per_word])
        _unpack(high, table.bits, result[(2 * pair + 1) * per_word :][:per_word])


@inlined
def _unpack(word: int, bits: int, symbols: np.ndarray) -> None:
    """Split a word into symbols of `bits` bits, the lowest first."""
    for i in range(len(symbols)):
        symbols[i] = word & ((1 << bits) - 1)
        word >>= bits
