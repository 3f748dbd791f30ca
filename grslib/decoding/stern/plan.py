"""The constants of the search, and the size of each round.

Equation numbers refer to docs/stern.md, which also shows what happens at half and at twice each constant.

One unit of work is about the time that it takes to list and sort one error pattern. Work is counted and never timed,
so a frame is decoded in the same way on every machine. A change to any number here changes decisions, and so needs a
new `REVISION` in `decoder.py`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib.codes.packed import digit_bits

LOCAL_BITS = 16  # the low bits of a 64-bit partial syndrome, which hold the local checks
NIBBLES = 12  # the other 48 bits, in groups of four, which hold the checks of the filter
MAX_BINS = 240  # integer weights are added in bytes, and this is the last multiple of 16 below 255
WORK_OF_A_BLOCK = 2  # the measured time to filter 64 pairs, in units of work
WORK_OF_A_CANDIDATE = 40  # the measured time to re-encode one pair


class Tuning(NamedTuple):
    """Constants that were chosen by experiment. Kernels read them at run time, so that a benchmark can vary them."""

    first_list: float = 64  # patterns in each list of the first round, (3)
    longest_list: float = 2**19  # longer lists do not fit in the CPU's caches
    fast_growth: float = 4  # of the lists from one round to the next, at first
    slow_growth: float = 1.2  # later, when a new information set helps more than a longer list
    slow_from: float = 4096  # the list size at which the growth slows down
    bucket_size: float = 96  # patterns that share a local syndrome, (4)
    pairs_per_pattern: float = 32  # pairs tried for each pattern listed, (11)
    trim: float = 0.02  # the pair limit is lowered while that adds at most this share to what is missed, (11)
    most_trim: float = 0.125  # ... where what is missed counts for at most this share of what is tried
    noise: float = 0.7  # the standard deviation of the noise on the reliabilities, (5)
    noise_from: float = 1024  # the list size from which each round takes a new information set
    dense_from: float = 4  # the value of ln D from which the neighbours of the best codeword are preferred, (5)
    neighbour_bias: float = 1  # by how much they are preferred
    most_errors: float = 16  # typical errors that the weight bins must span at most, (6)
    true_deviations: float = 1.5  # the filter's threshold is at least this far above the true pair's mean weight, (12)
    random_deviations: float = 4  # it starts this far below the mean weight of a wrong pair, if that is higher
    blocks_per_candidate: float = 64  # it then moves, to let about one pair through in this many blocks
    most_blocks: float = 8  # blocks filtered for each unit of planned work, before a round is abandoned
    margin: float = 3  # a codeword is kept if its soft weight is within this much of the best, (13)
    independence: float = 0.75  # of two rounds: 1 would multiply their missed shares, and 0 keep the smaller, (16)
    new_set_exponent: float = 0.5  # of the credit for having used several information sets, (19)
    neighbour_work: float = 2**18  # the work after which a close neighbour has probably been found, (22)
    neighbour_exponent: float = 2  # how fast the charge for close neighbours falls after that
    most_ml_error: float = 0.02  # the normal approximation is not trusted above this probability, (25)
    least_work: float = 4096  # the work before unavoidable errors count in full as a reason to stop, (25)
    cost_per_work: float = 1e-8  # the error probability that one unit of work is worth, (26)
    cost_rises_from: float = 4096  # the work of a round from which that value rises


_ROUND = np.dtype(
    [(name, "i8") for name in ("size", "delta", "buckets", "bins", "work", "overhead")]
    + [(name, "f8") for name in ("pairs", "noise", "most_errors", "cost")]
)


def plan_rounds(p: int, length: int, dimension: int, tuning: Tuning) -> np.ndarray:
    """A record for each round, with the list sizes of (3). The search repeats the last one."""
    sizes = [int(tuning.first_list * max(1, length / 128))]
    while sizes[-1] < tuning.longest_list:
        growth = tuning.fast_growth if sizes[-1] < tuning.slow_from else tuning.slow_growth
        sizes.append(int(min(sizes[-1] * growth, tuning.longest_list)))
    return np.array([_plan_round(p, length, dimension, size, tuning) for size in sizes], _ROUND)


def _plan_round(p: int, length: int, dimension: int, size: int, tuning: Tuning) -> tuple[float, ...]:
    redundancy = length - dimension
    width = digit_bits.py_func(p)
    delta = 0
    while delta < min(redundancy, LOCAL_BITS // width) and p ** (2 * delta + 1) * tuning.bucket_size**2 <= size**2:
        delta += 1  # (4)
    bins = min(16 * (size.bit_length() - 4), MAX_BINS)  # longer lists hold more distinct weights
    noise = tuning.noise if size >= tuning.noise_from else 0.0
    elimination = redundancy * dimension * math.ceil(redundancy * width / 64) // 64
    overhead = 4 * length + (elimination if noise else 0)
    pairs = int(tuning.pairs_per_pattern * size)
    work = overhead + 2 * size + WORK_OF_A_BLOCK * pairs // 64  # (14), as planned
    # When the lists can hold the whole code, coarse bins do no harm, and a proof needs bins that span every weight.
    most_errors = math.inf if p**dimension <= size else tuning.most_errors
    # The cost grows faster than the work. So short rounds leave no error floor, and long ones are run only on frames
    # whose error probability is high.
    cost = tuning.cost_per_work * work * math.sqrt(1 + work / tuning.cost_rises_from)  # (26)
    return size, delta, p**delta, bins, work, overhead, pairs * p**delta, noise, most_errors, cost


def scalars(**values: Any) -> Any:
    """A NumPy record with these fields and initial values. Unlike a tuple, a kernel can change it."""
    fields = [(name, np.asarray(value).dtype) for name, value in values.items()]
    return np.array([tuple(values.values())], np.dtype(fields, align=True)).view(np.recarray)[0]
