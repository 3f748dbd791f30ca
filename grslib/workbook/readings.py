"""Numbers read off bounds and curves, for the notebooks."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np
from scipy import optimize

from grslib import bounds
from grslib.channels import BEC, Channel
from grslib.curves.measured import Measured

Modulation = Callable[[float], Channel]  # from Es/σ² in dB, such as BPSK

_SNR_RANGE = (-30.0, 30.0)
_SAMPLED_DECIMALS = 3  # of a dB; further ones are noise, and vary between CPUs
_NEAR = 0.7  # in ln FER: close enough to finish along a straight line


def solve_snr(function: Callable[[float], float], level: float) -> float:
    """The SNR in dB at which a smooth monotone function of it equals `level`."""
    return float(optimize.brentq(lambda snr_db: function(snr_db) - level, *_SNR_RANGE, xtol=1e-5))


def probability_at(bound: Callable[[BEC], float], level: float) -> float:
    """The erasure probability at which a bound equals `level`, to three decimals."""
    return round(optimize.brentq(lambda probability: bound(BEC(probability)) - level, 0, 1), 3)


@functools.cache
def converse_snr(modulation: Modulation, length: int, dimension: int, fer: float) -> float:
    return solve_snr(lambda snr_db: bounds.meta_converse(modulation(snr_db), length, dimension), fer)


def normal_snr(modulation: Modulation, length: int, dimension: int, fer: float) -> float:
    return solve_snr(lambda snr_db: bounds.normal_approximation(modulation(snr_db), length, dimension), fer)


def capacity_snr(modulation: Modulation, rate: float) -> float:
    return solve_snr(lambda snr_db: bounds.mutual_information(modulation(snr_db)), rate)


@functools.cache
def rcu_snr(modulation: Modulation, length: int, dimension: int, fer: float, tolerance: float) -> float:
    """Where the RCU bound without the sent word meets `fer`. Secant steps, since each value is a small simulation."""

    def excess(snr_db: float) -> float:
        return math.log(bounds.rcu(modulation(snr_db), length, dimension, exclude_sent=True, tolerance=tolerance) / fer)

    start = normal_snr(modulation, length, dimension, fer)
    old, old_excess = start, excess(start)
    new = start + math.copysign(0.4, old_excess)
    for _ in range(10):
        new_excess = excess(new)
        root = new - new_excess * (new - old) / (new_excess - old_excess)
        if min(abs(new_excess), abs(old_excess)) < _NEAR:
            return round(root, _SAMPLED_DECIMALS)
        old, old_excess, new = new, new_excess, min(max(root, new - 3), new + 3)
    raise ValueError(f"the RCU bound of [{length}, {dimension}] must fall through {fer:g}, but no such SNR was found")


def extreme(choose: Callable[..., float], values: Iterable[Measured]) -> Measured:
    """The least or the greatest, with the same taken of the interval ends. NaN if any value is."""
    table = np.array(list(values))
    return Measured() if np.isnan(table).any() else Measured(*(float(choose(column)) for column in table.T))


def spread(log_values: Iterable[Measured]) -> Measured:
    """The highest over the lowest, from their logarithms."""
    return extreme(max, (a.minus(b) for a, b in itertools.permutations(log_values, 2))).exp()
