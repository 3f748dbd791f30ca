"""Mutual information, Gallager's exponents and the normal approximation."""

import functools
import math

import numpy as np
from scipy import optimize, special

from grslib import _checks
from grslib.channels.interface import Cells, Channel

LONGEST = 10**9


def cells_of(channel: Channel) -> Cells:
    return _cached_cells(_checks.instance("channel", channel, Channel))


@functools.lru_cache(maxsize=8)
def _cached_cells(channel: Channel) -> Cells:
    return channel.cells()


def uncertainty(channel: Channel) -> tuple[np.ndarray, np.ndarray]:
    """The law of −ln P(sent | output), as probabilities and values. It is ln p less the information density."""
    cells = cells_of(channel)
    return np.exp(cells.log_probability), np.logaddexp.reduce(cells.rival_loglik, axis=1)


def mutual_information(channel: Channel) -> float:
    """I(X; Y).

    >>> from grslib import BEC
    >>> round(mutual_information(BEC(0.3)), 9)
    0.7
    """
    probabilities, values = uncertainty(channel)
    return max(0.0, float(1 - probabilities @ values / math.log(channel.p)))


def dispersion(channel: Channel) -> float:
    """The variance V of the information density."""
    probabilities, values = uncertainty(channel)
    return float(probabilities @ (values - probabilities @ values) ** 2 / math.log(channel.p) ** 2)


def e0(channel: Channel, rho: float) -> float:
    """E0(ρ) = −log_p Σ_y (Σ_x P(y|x)^(1/(1+ρ)) / p)^(1+ρ), for ρ ≥ 0."""
    cells, rho = cells_of(channel), _checks.real("rho", rho, 0)
    inner = np.logaddexp.reduce(cells.rival_loglik / (1 + rho), axis=1) - math.log(channel.p)
    return float(-np.logaddexp.reduce(cells.log_probability + rho * inner) / math.log(channel.p))


def best_rho(channel: Channel, rate: float) -> float:
    """The ρ in [0, 1] that maximises E0(ρ) − ρ·rate."""

    def loss(rho: float) -> float:
        return rho * rate - e0(channel, rho)

    inside = optimize.minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-8}).x
    return float(min(0.0, 1.0, inside, key=loss))


def random_coding_exponent(channel: Channel, rate: float) -> float:
    """Er(R) = max over 0 ≤ ρ ≤ 1 of E0(ρ) − ρ·R. It is positive exactly below the mutual information."""
    rho = best_rho(channel, rate := _checks.real("rate", rate))
    return max(0.0, e0(channel, rho) - rho * rate) if rho else 0.0


def normal_approximation(channel: Channel, length: int, dimension: int) -> float:
    """The error rate ε with K = N·I − √(N·V)·Q⁻¹(ε) + ½·log_p N (Polyanskiy, Poor and Verdú).

    The last term is left out for channels such as the BEC, whose outputs rule inputs out but never weigh them.
    """
    length, dimension = _checks.code_size(length, dimension, LONGEST)
    rivals = cells_of(channel).rival_loglik
    third_order = math.log(length, channel.p) / 2 if rivals[np.isfinite(rivals)].any() else 0
    margin = length * mutual_information(channel) + third_order - dimension
    spread = math.sqrt(length * dispersion(channel))
    return float(special.ndtr(-margin / spread) if spread else margin < 0)
