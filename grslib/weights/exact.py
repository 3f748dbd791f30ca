"""Exact weight spectra, by listing all words of a code or of its dual, whichever is smaller."""

import functools
import operator

import numpy as np

from grslib import _checks
from grslib._compile.jit import kernel
from grslib._compile.lanes import count_bits, lowest_bit
from grslib._compile.self_check import compiler_fault
from grslib.codes.digits import DigitField, add_multiple, digit_field
from grslib.codes.linear import LinearCode
from grslib.codes.packed import pack

MAX_WORDS = 2**30  # a few seconds for a binary code


def weight_spectrum(code: LinearCode, max_weight: int | None = None) -> list[int]:
    """A_0, …, A_max_weight, where A_w is the number of codewords with w nonzero digits. The coset is ignored.

    The code or its dual must have at most 2^30 words; `low_weight_spectrum` takes larger codes. The dual's counts B_j
    give A_w = p^(K − N)·Σ_j B_j·K_w(j) by MacWilliams's identity, where K_w is a Krawtchouk polynomial.

    >>> from grslib import extended_bch
    >>> weight_spectrum(extended_bch(8, 4))
    [1, 0, 0, 0, 14, 0, 0, 0, 1]
    """
    length = _checks.instance("code", code, LinearCode).length
    max_weight = length if max_weight is None else _checks.integer("max_weight", max_weight, 0, length)
    if not can_list(code):
        raise ValueError(
            f"code must have at most 2^30 words in it or in its dual, not {code!r}; try low_weight_spectrum"
        )
    field = digit_field(code.p)
    redundancy = length - code.dimension
    if code.dimension <= redundancy:
        return _listed_spectrum(field, code.generator)[: max_weight + 1]
    dual = {j: count for j, count in enumerate(_listed_spectrum(field, code.parity_check)) if count}
    by_weight = zip(*(_krawtchouk(code.p, length, j, max_weight) for j in dual), strict=True)
    return [sum(map(operator.mul, values, dual.values())) // code.p**redundancy for values in by_weight]


def can_list(code: LinearCode) -> bool:
    """Whether `weight_spectrum` takes the code."""
    return code.p ** min(code.dimension, code.length - code.dimension) <= MAX_WORDS


def listing_steps(code: LinearCode) -> int:
    """Roughly the nanoseconds that `weight_spectrum` takes, beyond the first microsecond."""
    words = code.p ** min(code.dimension, code.length - code.dimension)
    return (words - 1) * (1 + code.length // 64 if code.p == 2 else code.length)


def _listed_spectrum(field: DigitField, rows: np.ndarray) -> list[int]:
    """The spectrum of the code that the independent `rows` span."""
    counts = np.zeros(rows.shape[1] + 1, np.int64)
    if field.p == 2:
        words = np.array(pack(2, rows.T).T, order="C")
        _count_binary(words, np.zeros(words.shape[1], np.int64), counts)
    else:
        # Over GF(r^s), sums of the rows times 1, x, …, x^(s−1) give all words. The digit r^i stands for x^i.
        powers = [field.characteristic**i for i in range(8) if field.characteristic**i < field.p]
        summands = np.concatenate([field.multiply[power, rows] for power in powers])
        _count_words(field, np.array(summands, order="C"), np.zeros(rows.shape[1], np.uint8), counts)
    # Each position that is not always zero is nonzero in a fraction (p − 1)/p of the words.
    total_weight = sum(weight * count for weight, count in enumerate(counts.tolist()))
    if total_weight * field.p != int(rows.any(axis=0).sum()) * (field.p - 1) * field.p ** len(rows):
        raise compiler_fault("the listed codewords have the wrong mean weight")
    return counts.tolist()


@functools.lru_cache(maxsize=1024)
def _krawtchouk(p: int, length: int, x: int, max_weight: int) -> list[int]:
    """K_0(x), …, K_max_weight(x), by their three-term recurrence."""
    values = [0, 1]
    for w in range(max_weight):
        current_factor = (p - 1) * (length - w) + w - p * x
        previous_factor = (p - 1) * (length - w + 1)
        values.append((current_factor * values[-1] - previous_factor * values[-2]) // (w + 1))
    return values[1:]


@kernel
def _count_binary(rows: np.ndarray, word: np.ndarray, counts: np.ndarray) -> None:
    """Count all sums of the packed rows by weight. In Gray-code order, each sum is the one before plus one row."""
    counts[0] = 1
    for step in range(1, 1 << len(rows)):
        row = np.uint32(lowest_bit(step))
        weight = 0
        for j in range(len(word)):
            word[j] ^= rows[row, j]
            weight += count_bits(word[j])
        counts[np.uint64(weight)] += 1


@kernel
def _count_words(field: DigitField, rows: np.ndarray, word: np.ndarray, counts: np.ndarray) -> None:
    """The same in characteristic r: the row to add is the number of times that r divides the step."""
    counts[0] = 1
    for step in range(1, field.characteristic ** len(rows)):
        row = 0
        rest = step
        while rest % field.characteristic == 0:
            row += 1
            rest //= field.characteristic
        add_multiple(field, word, 1, rows[row])
        weight = 0
        for digit in word:
            weight += digit != 0
        counts[weight] += 1
