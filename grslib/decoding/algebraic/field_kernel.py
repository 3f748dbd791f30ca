"""Arithmetic in GF(p^m) for the kernels, and products of a vector with a fixed matrix."""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined, padded, shared
from grslib.codes.field import Field

_MAX_TABLE_WORDS = 2**19  # 4 MiB


class Arithmetic(NamedTuple):
    """The logarithm of 0 is 2·order and `exp` is 0 from there on, so that a product needs no branch."""

    order: int
    minus_one: int  # it is 1 in characteristic 2
    exp: np.ndarray
    log: np.ndarray
    zech: np.ndarray  # log(1 + α^i); empty in characteristic 2


class ProductTable(NamedTuple):
    """In characteristic 2, a product with a matrix is an XOR of one entry for each four bits of the vector."""

    bits: int  # of a symbol; 0 if there is no table
    words: np.ndarray  # by pair of words of the packed result; input symbol, nibble and its value; word of the pair


def new_arithmetic(field: Field) -> Arithmetic:
    order, characteristic = field.size - 1, field.digits.characteristic
    exp, log = np.zeros(4 * order + 1, np.uint32), field.log.astype(np.uint32)
    exp[:order] = exp[order : 2 * order] = field.exp
    log[0] = 2 * order
    powers = field.exp[: 0 if characteristic == 2 else order]
    successors = powers - powers % characteristic + (powers + 1) % characteristic
    return Arithmetic(order, characteristic - 1, exp, log, log[successors])


def power_table(field: Field, points: np.ndarray, scales: np.ndarray, count: int, *, by_point: bool) -> ProductTable:
    """For the matrix scale_j · x_j^i with i < count. The vector has an entry for each j if `by_point`, else each i."""
    bits = (field.size - 1).bit_length()
    nibbles, per_word = -(-bits // 4), 64 // bits
    inputs, outputs = (len(points), count) if by_point else (count, len(points))
    rows, width = inputs * nibbles * 16, padded(-(-outputs // per_word), 2)
    if field.digits.characteristic != 2 or rows * width > _MAX_TABLE_WORDS:
        return ProductTable(0, np.zeros((0, 0, 2), np.int64))
    degrees = np.arange(count)[:, None]
    matrix = field.power(field.log[scales] + degrees * field.log[points]) * ((points != 0) | (degrees == 0))
    matrix = np.pad(matrix.T if by_point else matrix, ((0, 0), (0, width * per_word - outputs)))[:, None, :]
    values = (np.arange(16) << 4 * np.arange(nibbles)[:, None]).reshape(-1, 1) % field.size
    products = field.power(field.log[values] + field.log[matrix]) * ((values != 0) & (matrix != 0))
    words = np.bitwise_or.reduce(products.reshape(rows, width, per_word) << bits * np.arange(per_word), axis=-1)
    return ProductTable(bits, words.reshape(rows, width // 2, 2).transpose(1, 0, 2).copy())


@inlined
def multiply(field: Arithmetic, left: int, right: int) -> int:
    return int(field.exp[field.log[np.uint32(left)] + field.log[np.uint32(right)]])


@inlined
def divide(field: Arithmetic, left: int, right: int) -> int:
    """For a nonzero `right`."""
    return int(field.exp[field.log[left] + field.order - field.log[right]])


@inlined
def add(field: Arithmetic, left: int, right: int) -> int:
    if field.minus_one == 1 or left == 0 or right == 0:
        return left ^ right
    log_left = np.int64(field.log[left])
    return int(field.exp[log_left + field.zech[field.log[right] - log_left]])  # a negative index wraps as it should


@inlined
def negative(field: Arithmetic, value: int) -> int:
    return multiply(field, value, field.minus_one)


@shared
def table_product(table: ProductTable, vector: np.ndarray, count: int, entries: np.ndarray, result: np.ndarray) -> None:
    """The first `count` elements of the vector, times the matrix. `entries` is scratch."""
    nibbles, per_word = (table.bits + 3) // 4, 64 // table.bits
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
    for i in range(len(symbols)):
        symbols[i] = word & ((1 << bits) - 1)
        word >>= bits
