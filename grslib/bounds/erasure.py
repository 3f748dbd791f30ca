"""Bounds for the binary erasure channel."""

import math

import numpy as np
import scipy  # loads scipy.stats, which is slow to start, only when it is used

from grslib import _checks
from grslib.bounds.ensemble import symbol_counts
from grslib.channels.interface import Channel
from grslib.codes.polar import polar_log_erasures

LONGEST_SUM = 10**7  # a sum over the number of errors or erasures holds all its terms in memory


def binomial_union(length: int, probability: float, log_union: np.ndarray, fewest: int = 0) -> float:
    """Σ_{j ≥ fewest} P(j) · min(1, exp(log_union[j])), where the number j of errors or erasures is binomial."""
    terms = scipy.stats.binom.logpmf(np.arange(length + 1), length, probability) + np.minimum(0, log_union)
    return min(1.0, float(np.exp(np.logaddexp.reduce(terms[fewest:]))))


def approx_ub(channel: Channel, length: int, dimension: int, m: int) -> float:
    """The paper's Approx-UB on the ML frame error rate of a GRS code on the BEC.

    It is P(L < K) + Σ P(L = ℓ) · 2^(K − ℓ), where L bits are not erased and the sum is over K ≤ ℓ ≤ N − (n − k + 1).
    It treats the columns that are not erased as a random matrix. So it is an estimate, and a code may exceed it.

    >>> from grslib import BEC
    >>> round(approx_ub(BEC(0.4), 256, 128, m=8), 8)
    0.00143783
    """
    erasure = _erasure_probability(channel)
    n, k = symbol_counts(channel.p, length, dimension, m, LONGEST_SUM)
    log_union = (np.arange(int(length) + 1) - (int(length) - int(dimension))) * math.log(channel.p)
    return binomial_union(int(length), erasure, log_union, fewest=n - k + 1)


def polar_sc_lower_bound(channel: Channel, length: int, dimension: int) -> float:
    """Arıkan's lower bound (2009) on the frame error rate of a polar code under successive cancellation on the BEC.

    It is the largest erasure probability among the K best bit channels. An erased decision counts as a failure, so a
    decoder that guesses it can reach half of the bound.

    >>> from grslib import BEC
    >>> round(polar_sc_lower_bound(BEC(0.5), 4, 2), 4)
    0.4375
    """
    erasure = _erasure_probability(channel)
    length, dimension = _checks.code_size(length, dimension, 2**24)
    return erasure if erasure in (0, 1) else float(np.exp(np.sort(polar_log_erasures(length, erasure))[dimension - 1]))


def _erasure_probability(channel: Channel) -> float:
    if not _checks.instance("channel", channel, Channel).erases_only:
        raise TypeError(f"channel must be a BEC, not {channel!r}")
    return channel.hard_errors().erased
