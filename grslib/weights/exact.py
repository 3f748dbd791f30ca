"""Exact weight spectra, by listing a code or its dual, whichever is smaller."""

import functools
import operator

import numpy as np

from grslib import _checks
from grslib._compile.jit import kernel
from grslib._compile.lanes import count_bits, lowest_bit
from grslib.codes.digits import DigitField, add_multiple
from grslib.codes.linear import LinearCode

MAX_WORDS = 2**30


def weight_spectrum(code: LinearCode, max_weight: int | None = None) -> list[int]:
    """A_0, …, A_max_weight: how many codewords have each number of nonzero digits. The coset is ignored.

    p must be prime, and p^min(K, N − K) at most 2^30.

    >>> from grslib import extended_bch
    >>> weight_spectrum(extended_bch(8, 4))
    [1, 0, 0, 0, 14, 0, 0, 0, 1]
    """
    p, length = _checks.instance("code", code, LinearCode).p, code.length
    max_weight = length if max_weight is None else _checks.integer("max_weight", max_weight, 0, length)
    redundancy = length - code.dimension
    if p != code._digits.characteristic or p ** min(code.dimension, redundancy) > MAX_WORDS:
        raise ValueError(f"code must have a prime p, and at most 2^30 words in it or in its dual, not {code!r}")
    if code.dimension <= redundancy:
        return _listed_spectrum(code._digits, code.generator)[: max_weight + 1]
    dual = {j: count for j, count in enumerate(_listed_spectrum(code._digits, code.parity_check)) if count}
    columns = zip(*(_krawtchouk(p, length, j, max_weight) for j in dual), strict=True)
    return [sum(map(operator.mul, column, dual.values())) // p**redundancy for column in columns]  # MacWilliams


def _listed_spectrum(field: DigitField, rows: np.ndarray) -> list[int]:
    counts = np.zeros(rows.shape[1] + 1, np.int64)
    if field.p == 2:
        words = np.packbits(np.pad(rows, ((0, 0), (0, -rows.shape[1] % 64))), axis=1).copy().view(np.uint64)
        _count_binary(words, np.zeros(words.shape[1], np.uint64), counts)
    else:
        _count_words(field, rows.copy(), np.zeros(rows.shape[1], np.uint8), counts)
    return counts.tolist()


@functools.lru_cache(maxsize=1024)
def _krawtchouk(p: int, length: int, x: int, max_weight: int) -> list[int]:
    """K_0(x), …, K_max_weight(x)."""
    values = [0, 1]
    for w in range(max_weight):
        middle, lower = (p - 1) * (length - w) + w - p * x, (p - 1) * (length - w + 1)
        values.append((middle * values[-1] - lower * values[-2]) // (w + 1))
    return values[1:]


@kernel
def _count_binary(rows: np.ndarray, word: np.ndarray, counts: np.ndarray) -> None:
    """In Gray-code order, each word is the one before plus one row."""
    counts[0] = 1
    for step in range(1, 1 << len(rows)):
        row, weight = np.uint32(lowest_bit(step)), np.uint64(0)
        for j in range(len(word)):
            word[j] ^= rows[row, j]
            weight += count_bits(word[j])
        counts[weight] += 1


@kernel
def _count_words(field: DigitField, rows: np.ndarray, word: np.ndarray, counts: np.ndarray) -> None:
    """The same in base p: the row to add is the number of times that p divides the step."""
    counts[0] = 1
    for step in range(1, field.p ** len(rows)):
        row, rest, weight = 0, step, 0
        while rest % field.p == 0:
            row, rest = row + 1, rest // field.p
        add_multiple(field, word, 1, rows[row])
        for digit in word:
            weight += digit != 0
        counts[weight] += 1
