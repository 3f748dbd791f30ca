"""The sizes of the rounds, and the units in which their work is counted.

A unit of work is about the time that it takes to list and group one pattern. It is counted, never timed, so that a
frame decodes alike everywhere.
"""

from typing import Any

import numpy as np

from grslib.codes.packed import digit_bits

LOCAL_BITS = 16  # of a projected word; the other 48 hold the rows that the sieve weighs
NIBBLES = 12
MAX_BINS = 240  # weights are added in bytes
WORK_OF_A_BLOCK, WORK_OF_A_SURVIVOR = 2, 40

T = dict(first=64, growth=4.0, late=1.2, largest=2**19, bucket=96, pairs=24, jitter=0.6, jitter_from=1024, fade=0.5, near=4.0, bexp=0.0, jexp=0.0, slow=4096, gamma=0.75, eta=0.25, genie=0, c=1e-8, cap=0.02, ripe=4096, rel=1.0, nearall=0)

_ROUND = np.dtype([("size", "i8"), ("delta", "i8"), ("buckets", "i8"), ("bins", "i8"), ("pairs", "f8"), ("jitter", "f8"), ("work", "i8"), ("overhead", "i8"), ("fade", "f8"), ("near", "f8")]+[(k,"f8") for k in "gamma eta genie c cap ripe rel nearall".split()])


def plan_rounds(p: int, length: int, redundancy: int) -> np.ndarray:
    """A row for each round; the last is repeated."""
    rounds, size = [], max(T["first"], length // 2)
    while True:
        delta = 0
        while delta < min(redundancy, LOCAL_BITS // digit_bits.py_func(p)) and p ** (2 * delta + 1) * (T["bucket"] * (size / 2**14) ** T["bexp"]) ** 2 <= size**2:
            delta += 1
        bins = min(16 * size.bit_length() - 64, MAX_BINS)
        jitter = T["jitter"] * (size / 2**16) ** T["jexp"] if size >= T["jitter_from"] else 0.0
        overhead = 4 * length + bool(jitter) * length * redundancy // 64
        work = overhead + 2 * size + WORK_OF_A_BLOCK * T["pairs"] * size // 64
        rounds.append((size, delta, p**delta, bins, T["pairs"] * size * p**delta, jitter, work, overhead, T["fade"], T["near"], *[T[k] for k in "gamma eta genie c cap ripe rel nearall".split()]))
        if size == T["largest"]:
            return np.array(rounds, _ROUND)
        size = min(int(size * (T["growth"] if size < T["slow"] else T["late"])), T["largest"])


def scalars(**kinds: str) -> Any:
    """A record of zeros, whose fields a kernel can change."""
    return np.zeros(1, np.dtype(list(kinds.items()), align=True)).view(np.recarray)[0]
