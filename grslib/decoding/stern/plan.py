"""The sizes of the rounds, and the units in which their work is counted.

A unit of work is about the time that it takes to list and group one pattern. It is counted, never timed, so that a
frame decodes alike everywhere. A change to any number here changes decisions: raise `REVISION` in `decoder.py`.
"""

import math
from typing import Any

import numpy as np

from grslib.codes.packed import digit_bits

LOCAL_BITS = 16  # of a projected word; the other 48 hold the rows that the sieve weighs
NIBBLES = 12
MAX_BINS = 240  # weights are added in bytes
WORK_OF_A_BLOCK, WORK_OF_A_SURVIVOR = 2, 40

_SMALLEST, _LARGEST = 64, 2**19  # patterns in a list; longer ones fall out of the caches
_SLOW_FROM, _FAST_GROWTH, _SLOW_GROWTH = 4096, 4, 1.2  # deep searches gain more from many bases than from long lists
_BUCKET = 96  # patterns with one local syndrome
_PAIRS = 32  # tried, for each pattern listed
_JITTER, _JITTER_FROM = 0.7, 1024

_ROUND = np.dtype(
    [(name, "i8") for name in ("size", "delta", "buckets", "bins", "work", "overhead")]
    + [(name, "f8") for name in ("pairs", "jitter", "price")]
)


def plan_rounds(p: int, length: int, redundancy: int) -> np.ndarray:
    """A row for each round; the last is repeated."""
    sizes = [max(_SMALLEST, length // 2)]
    while sizes[-1] < _LARGEST:
        sizes.append(min(int(sizes[-1] * (_FAST_GROWTH if sizes[-1] < _SLOW_FROM else _SLOW_GROWTH)), _LARGEST))
    return np.array([_round(p, length, redundancy, size) for size in sizes], _ROUND)


def _round(p: int, length: int, redundancy: int, size: int) -> tuple[float, ...]:
    width, delta = digit_bits.py_func(p), 0
    while delta < min(redundancy, LOCAL_BITS // width) and p ** (2 * delta + 1) * _BUCKET**2 <= size**2:
        delta += 1
    bins = min(16 * size.bit_length() - 64, MAX_BINS)
    jitter = _JITTER if size >= _JITTER_FROM else 0.0
    change_of_basis = redundancy * (length - redundancy) * math.ceil(redundancy * width / 64) // 64
    overhead = 4 * length + (change_of_basis if jitter else 0)
    work = overhead + 2 * size + WORK_OF_A_BLOCK * _PAIRS * size // 64
    return size, delta, p**delta, bins, work, overhead, _PAIRS * size * p**delta, jitter, _price(work)


def _price(work: int) -> float:
    """The error probability that a round must stand to remove, at a tolerance of 1.

    It grows faster than the work, so that cheap rounds leave no error floor, and dear ones go to frames in real doubt.
    """
    return 1e-8 * work * math.sqrt(1 + work / 4096)


def scalars(**kinds: str) -> Any:
    """A record of zeros, whose fields a kernel can change."""
    return np.zeros(1, np.dtype(list(kinds.items()), align=True)).view(np.recarray)[0]
