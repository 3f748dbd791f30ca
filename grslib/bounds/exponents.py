"""Mutual information, Gallager's exponents and the normal approximation, all for uniform inputs."""

import functools
import math

import numpy as np
from scipy import optimize, special

from grslib import _checks
from grslib.channels.interface import Cells, Channel

LONGEST = 10**9


def cells_of(channel: Channel) -> Cells:
    """The channel's joint distribution. It raises if `channel` is no channel, or one that has no bounds."""
    return _cached_cells(_checks.instance("channel", channel, Channel))


@functools.lru_cache(maxsize=8)
def _cached_cells(channel: Channel) -> Cells:
    return channel.cells()


def self_information(channel: Channel) -> np.ndarray:
    """−ln P(digit sent | output), for each cell. It equals ln p minus the information density."""
    return np.logaddexp.reduce(cells_of(channel).relative_loglik, axis=1)


def mutual_information(channel: Channel) -> float:
    """I(X; Y) = E[log_p P(Y | X) / P(Y)], in digits per channel use. On a symmetric channel it is the capacity.

    >>> from grslib import BEC
    >>> round(mutual_information(BEC(0.3)), 9)
    0.7
    """
    equivocation = np.exp(cells_of(channel).log_probability) @ self_information(channel)
    return max(0.0, float(1 - equivocation / math.log(channel.p)))


def dispersion(channel: Channel) -> float:
    """V = Var[log_p P(Y | X) / P(Y)], the channel dispersion of Polyanskiy, Poor and Verdú (2010).

    >>> from grslib import BEC
    >>> round(dispersion(BEC(0.3)), 9)  # 0.3 · 0.7
    0.21
    """
    probabilities = np.exp(cells_of(channel).log_probability)
    values = self_information(channel) / math.log(channel.p)
    return float(probabilities @ (values - probabilities @ values) ** 2)


def e0(channel: Channel, rho: float) -> float:
    """Gallager's function (1965), E0(ρ) = −log_p Σ_y (Σ_x P(y|x)^(1/(1+ρ)) / p)^(1+ρ), for ρ ≥ 0.

    >>> from grslib import BEC
    >>> round(e0(BEC(0.3), rho=1), 4)  # the cutoff rate, 1 − log2(1.3)
    0.6215
    """
    cells = cells_of(channel)
    rho = _checks.real("rho", rho, 0)
    inner = np.logaddexp.reduce(cells.relative_loglik / (1 + rho), axis=1) - math.log(channel.p)
    return float(-np.logaddexp.reduce(cells.log_probability + rho * inner) / math.log(channel.p))


def best_rho(channel: Channel, rate: float) -> float:
    """The ρ in [0, 1] that maximises E0(ρ) − ρ·rate."""

    def loss(rho: float) -> float:
        return rho * rate - e0(channel, rho)

    inside = optimize.minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-8}).x
    return float(min(0.0, 1.0, inside, key=loss))  # the minimiser never tries the ends themselves


def random_coding_exponent(channel: Channel, rate: float) -> float:
    """Gallager's Er(R) = max over 0 ≤ ρ ≤ 1 of E0(ρ) − ρ·R. It is positive exactly below the mutual information.

    The mean frame error rate of random codes of length N and rate R is at most p^(−N·Er(R)).

    >>> from grslib import BEC
    >>> round(random_coding_exponent(BEC(0.3), rate=0.5), 4)
    0.1215
    """
    rate = _checks.real("rate", rate)
    rho = best_rho(channel, rate)
    return max(0.0, e0(channel, rho) - rho * rate) if rho else 0.0


def normal_approximation(channel: Channel, length: int, dimension: int) -> float:
    """The error rate ε with K = N·I − √(N·V)·Q⁻¹(ε) + ½·log_p N (Polyanskiy, Poor and Verdú, 2010).

    It estimates the error rate of the best code. It is not a bound, and is poor when K or N − K is small. The last
    term is left out on channels such as the BEC, where all inputs that an output allows are equally likely.

    >>> from grslib import BPSK
    >>> f"{normal_approximation(BPSK(3), 128, 64):.1e}"
    '6.2e-05'
    """
    length, dimension = _checks.code_size(length, dimension, LONGEST)
    loglik = cells_of(channel).relative_loglik
    third_order = math.log(length, channel.p) / 2 if loglik[np.isfinite(loglik)].any() else 0
    margin = length * mutual_information(channel) + third_order - dimension
    deviation = math.sqrt(length * dispersion(channel))
    return float(special.ndtr(-margin / deviation) if deviation else margin < 0)
