"""A lower bound on the error rate of every code."""

import math

import numpy as np

from grslib import _checks
from grslib.bounds.exponents import uncertainty
from grslib.channels.interface import Channel

LONGEST = 2048
_MARGIN = 80.0  # nats above (N − K)·ln p; the threshold lies within it for error rates above about 1e-30


def meta_converse(channel: Channel, length: int, dimension: float) -> float:
    """Polyanskiy, Poor and Verdú's meta-converse, against the output law of uniform inputs.

    It holds for every code of p^K words on a symmetric channel, and on any channel once a uniform coset is added. On
    3PAM that excludes shaping. With D = −ln P(sent | outputs), it is P(D ≥ t) for the t with E[e^D; D < t] = p^(N−K).
    """
    length = _checks.integer("length", length, 2, LONGEST)
    dimension = _checks.real("dimension", dimension, 0, length, strict=True)
    probabilities, values = uncertainty(channel)
    log_budget = (length - dimension) * math.log(channel.p)
    step = math.log(channel.p) / 32  # puts the BEC's values on the grid
    law = _sum_law(_on_grid(probabilities, values / step, math.ceil((log_budget + _MARGIN) / step)), length)
    with np.errstate(divide="ignore", over="ignore"):
        spent = np.exp(np.log(law[:-1]) + step * np.arange(len(law) - 1) - log_budget)
    threshold = int(np.searchsorted(np.cumsum(spent), 1))
    if threshold == len(spent):
        return 0.0
    accepted = (1 - spent[:threshold].sum()) / spent[threshold]  # the test is randomised at the threshold
    return min(1.0, float(law[threshold + 1 :].sum() + (1 - accepted) * law[threshold]))


def _on_grid(probabilities: np.ndarray, places: np.ndarray, size: int) -> np.ndarray:
    """Split each mass between its two neighbouring grid points. The last point holds everything beyond."""
    places = np.minimum(np.round(places, 9), size)
    below = np.floor(places).astype(int)
    upper = probabilities * (places - below)
    return np.bincount(below, probabilities - upper, size + 1) + np.bincount(
        np.ceil(places).astype(int), upper, size + 1
    )


def _sum_law(law: np.ndarray, count: int) -> np.ndarray:
    """The law of a sum of `count` draws. Direct convolution, since an FFT would drown the tail in rounding."""
    if count == 1:
        return law
    left, right = (_sum_law(law, count - 1), law) if count % 2 else (_sum_law(law, count // 2),) * 2
    full = np.convolve(np.where(left > 1e-150, left, 0), np.where(right > 1e-150, right, 0))
    return np.append(full[: len(law) - 1], full[len(law) - 1 :].sum())
