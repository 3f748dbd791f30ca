"""Numbers that the notebooks of 0.1.0 and 0.2.0 read off bounds and curves."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

from scipy import optimize

from grslib import BEC, Measured, bounds
from grslib.workbook.claims.verdicts import extreme


def converse_snr(modulation: Any, length: int, dimension: int, fer: float) -> float:
    return bounds.required_snr("meta_converse", modulation, length, dimension, fer)


def normal_snr(modulation: Any, length: int, dimension: int, fer: float) -> float:
    return bounds.required_snr("normal_approximation", modulation, length, dimension, fer)


def rcu_snr(modulation: Any, length: int, dimension: int, fer: float, tolerance: float) -> float:
    return bounds.required_snr("rcu", modulation, length, dimension, fer, tolerance=tolerance)


def capacity_snr(modulation: Any, rate: float) -> float:
    return solve_snr(lambda snr_db: bounds.mutual_information(modulation(snr_db)), rate)


def solve_snr(function: Callable[[float], float], level: float) -> float:
    """The SNR in dB at which a smooth monotone function of it equals `level`."""
    return float(optimize.brentq(lambda snr_db: function(snr_db) - level, -30, 30, xtol=1e-5))


def probability_at(bound: Callable[[BEC], float], level: float) -> float:
    """The erasure probability at which a bound equals `level`, to three decimals."""
    return round(optimize.brentq(lambda probability: bound(BEC(probability)) - level, 0, 1), 3)


def spread(log_values: Iterable[Measured]) -> Measured:
    """The highest value divided by the lowest, from their logarithms."""
    return extreme(max, (a.minus(b) for a, b in itertools.permutations(log_values, 2))).exp()
