"""The error rate of algebraic decoding. It depends only on the numbers of wrong and of erased symbols."""

import numpy as np
import scipy  # loads scipy.stats, which is slow to start, only when it is used
from scipy import special

from grslib import _checks
from grslib.bounds.ensemble import symbol_counts
from grslib.bounds.erasure import LONGEST_SUM
from grslib.channels.interface import Channel


def algebraic_fer(channel: Channel, length: int, dimension: int, m: int) -> float:
    """P(2·errors + erasures > n − k), in symbols: the exact frame error rate of `AlgebraicDecoder` on a GRS code.

    Each digit gets a hard decision, and is erased if several values tie. A symbol with an erased digit is erased.

    Args:
        channel: any but a `CustomChannel`.
        length: N = n·m, in digits.
        dimension: K, in digits; k = ⌈K/m⌉.
        m: the digits in a symbol.

    >>> from grslib import BSC
    >>> round(algebraic_fer(BSC(0.003), length=255 * 8, dimension=239 * 8, m=8), 4)
    0.1561
    """
    wrong, erased = _checks.instance("channel", channel, Channel).hard_errors()
    n, k = symbol_counts(channel.p, length, dimension, m, LONGEST_SUM)
    if erased >= 1:
        return 1.0
    symbol_erased = _any_of(int(m), erased)
    unerased_wrong = _any_of(int(m), wrong / (1 - erased))
    erasures = np.arange(n - k + 1)
    too_many_errors = scipy.stats.binom.sf((n - k - erasures) // 2, n - erasures, unerased_wrong)
    fer = (
        scipy.stats.binom.sf(n - k, n, symbol_erased)
        + scipy.stats.binom.pmf(erasures, n, symbol_erased) @ too_many_errors
    )
    return min(1.0, float(fer))


def _any_of(count: int, probability: float) -> float:
    """1 − (1 − probability)^count, without losing a small probability."""
    return float(-special.expm1(count * special.log1p(-min(probability, 1.0))))
