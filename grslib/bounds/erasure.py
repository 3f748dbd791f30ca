"""Bounds for the binary erasure channel."""

import math

import numpy as np
from scipy import stats

from grslib import _checks
from grslib.bounds.ensemble import symbol_counts
from grslib.channels.interface import Channel
from grslib.codes.classical import polar_log_erasures

LONGEST_SUM = 10**7


def binomial_union(length: int, probability: float, log_rivals: np.ndarray, fewest: int = 0) -> float:
    """E[min(1, exp(log_rivals[hits]))] for a binomial number of hits, over the frames with at least `fewest`."""
    terms = stats.binom.logpmf(np.arange(length + 1), length, probability) + np.minimum(0, log_rivals)
    return min(1.0, float(np.exp(np.logaddexp.reduce(terms[fewest:]))))


def approx_ub(channel: Channel, length: int, dimension: int, m: int) -> float:
    """The paper's Approx-UB: P(L < K) + Σ P(L = ℓ) · 2^(K − ℓ), over K ≤ ℓ ≤ N − (n − k + 1) known bits.

    It treats the known columns as a random matrix, so it is an estimate and a given code may exceed it.

    >>> from grslib import BEC
    >>> round(approx_ub(BEC(0.4), 256, 128, m=8), 8)
    0.00143783
    """
    erasure = _erasure_probability(channel)
    n, k = symbol_counts(channel.p, length, dimension, m, LONGEST_SUM)
    log_rivals = (np.arange(int(length) + 1) - (int(length) - int(dimension))) * math.log(channel.p)
    return binomial_union(int(length), erasure, log_rivals, fewest=n - k + 1)


def polar_sc_lower_bound(channel: Channel, length: int, dimension: int) -> float:
    """Arıkan's lower bound for successive cancellation: the largest erasure probability among the K best bit channels.

    An erased decision counts as a failure; a decoder that guesses it can halve the bound.
    """
    erasure = _erasure_probability(channel)
    length, dimension = _checks.code_size(length, dimension, 2**24)
    return erasure if erasure in (0, 1) else float(np.exp(np.sort(polar_log_erasures(length, erasure))[dimension - 1]))


def _erasure_probability(channel: Channel) -> float:
    if not _checks.instance("channel", channel, Channel).erases_only:
        raise TypeError(f"channel must be a BEC, not {channel!r}")
    return channel.hard_errors().erased
