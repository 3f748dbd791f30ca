"""Weight spectra of the GRS ensemble, and the exponential bounds that the coding theorem builds on them."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from grslib import _checks
from grslib.bounds.exponents import LONGEST, cells_of, random_coding_exponent
from grslib.channels.interface import Channel
from grslib.codes.digits import digit_field


def symbol_counts(p: int, length: int, dimension: int, m: int, longest: int = LONGEST) -> tuple[int, int]:
    """n and k of the GRS code whose image has this length and dimension."""
    length, dimension = _checks.code_size(length, dimension, longest)
    m = _checks.integer("m", m, 1, 64)
    if length % m or length // m > p**m:
        raise ValueError(f"length must be a multiple of m = {m} and at most m·p^m = {m * p**m}, not {length}")
    return length // m, -(-dimension // m)


def mds_spectrum(n: int, k: int, q: int) -> list[int]:
    """A_0, …, A_n: how many words of an [n, k] MDS code over GF(q) have each number of nonzero symbols.

    With d = n − k + 1, A_w = C(n, w) · Σ_{j=0}^{w−d} (−1)^j · C(w, j) · (q^(w−d+1−j) − 1).

    >>> mds_spectrum(7, 3, 8)
    [1, 0, 0, 0, 0, 147, 147, 217]
    """
    n = _checks.integer("n", n, 1, _checks.MAX_LENGTH)
    q = _checks.integer("q", q, 2, 2**64)
    k = _checks.integer("k", k, 0, n)
    distance = n - k + 1
    spectrum = [1] + [0] * (distance - 1)
    supports = math.comb(n, distance - 1)
    on_support = 0
    correction = q - 1
    for weight in range(distance, n + 1):
        # The alternating sum counts the words on one given support. It obeys a recurrence in the weight.
        on_support = (q - 1) * on_support + correction
        correction = -correction * (weight - 1) // (weight - distance + 1)
        supports = supports * (n - weight + 1) // weight
        spectrum.append(supports * on_support)
    if min(spectrum) < 0:
        raise ValueError(f"n must be small enough for an MDS code of dimension {k} over GF({q}) to exist, not {n}")
    return spectrum


def image_spectrum(p: int, m: int, length: int, dimension: int) -> np.ndarray:
    """The mean of A_0, …, A_N, counted in digits, over all choices of the multipliers of a `GRSCode`.

    A random multiplier makes each nonzero symbol uniform. So if B_w is the `mds_spectrum`, the mean weight enumerator
    is Σ_w B_w · g(z)^w, with g(z) = ((1 + (p − 1)·z)^m − 1) / (q − 1).

    >>> image_spectrum(p=2, m=2, length=6, dimension=2).round(2).tolist()
    [1.0, 0.0, 0.0, 0.89, 1.33, 0.67, 0.11]
    """
    p = digit_field(p).p
    n, k = symbol_counts(p, length, dimension, m, longest=int(1000 / math.log2(p)))  # so that p^N fits a float
    m = int(m)
    q = p**m
    # If K is no multiple of m, only this share of the nonzero values is allowed for the leading coefficient. Each
    # value gives the same spectrum, so the code's lies between those of the dimensions k − 1 and k.
    share = (p ** (int(dimension) - (k - 1) * m) - 1) / (q - 1)
    one_symbol = np.array([0] + [math.comb(m, j) * (p - 1) ** j / (q - 1) for j in range(1, m + 1)])
    spectrum = np.zeros(n * m + 1)
    weights = np.ones(1)  # the coefficients of g(z)^w
    for lower, parent in zip(mds_spectrum(n, k - 1, q), mds_spectrum(n, k, q), strict=True):
        spectrum[: len(weights)] += (lower + share * (parent - lower)) * weights
        weights = np.convolve(weights, one_symbol)
    return spectrum


def log_codeword_probabilities(spectrum: Sequence[int], q: int) -> np.ndarray:
    """ln of A_w / ((q − 1)^w · C(n, w)): the probability that a given word of weight w is in a code of the ensemble."""
    n = len(spectrum) - 1
    w = np.arange(n + 1)
    words = w * math.log(q - 1) - math.log(n + 1) - special.betaln(n - w + 1, w + 1)
    return np.array([math.log(count) if count else -math.inf for count in spectrum]) - words


def effective_rate(p: int, length: int, dimension: int, m: int) -> float:
    """R̃ = k/n + log_p(q/(q − 1)) / m, with q = p^m: the rate at which the paper's coding theorem evaluates Er.

    >>> round(effective_rate(2, 128, 64, m=8), 4)
    0.5007
    """
    p = digit_field(p).p
    n, k = symbol_counts(p, length, dimension, m)
    return k / n - math.log1p(-(float(p) ** -m)) / (m * math.log(p))


def theorem_bound(channel: Channel, length: int, dimension: int, m: int, *, log10: bool = False) -> float:
    """k · p^(−N·Er(R̃)), the paper's upper bound on the mean frame error rate of the GRS ensemble.

    It may exceed 1. For long codes it underflows, so `log10=True` returns its logarithm.

    >>> from grslib import BEC
    >>> f"{theorem_bound(BEC(0.3), 128, 64, m=8):.1e}"
    '1.8e-04'
    """
    cells_of(channel)
    _, k = symbol_counts(channel.p, length, dimension, m)
    exponent = random_coding_exponent(channel, effective_rate(channel.p, length, dimension, m))
    value = math.log10(k) - length * exponent * math.log10(channel.p)
    return value if log10 else 10**value


def spectrum_bound(channel: Channel, spectrum: Sequence[int], m: int, *, log10: bool = False) -> float:
    """Σ_{w ≥ 1} p^(−N·Er(R̃_w)), with R̃_w = log_p(A_w · q^n / ((q − 1)^w · C(n, w))) / N.

    It bounds the mean error rate of any code over GF(q), q = p^m, with the symbol spectrum A_0, …, A_n, once random
    multipliers, a permutation and a coset are applied (Section III-D of the paper). It may exceed 1.

    >>> from grslib import BEC
    >>> f"{spectrum_bound(BEC(0.3), mds_spectrum(16, 8, 256), m=8):.1e}"
    '1.7e-04'
    """
    cells_of(channel)
    m = _checks.integer("m", m, 1, 64)
    counts = [_checks.integer("an entry of spectrum", a, 0) for a in spectrum]
    if not any(counts[1:]):
        raise ValueError(f"spectrum must count a nonzero codeword, not {counts}")
    length = m * (len(counts) - 1)
    log_p = math.log(channel.p)
    log_probabilities = log_codeword_probabilities(counts, channel.p**m)[1:]
    all_rates = 1 + log_probabilities[log_probabilities > -np.inf] / (length * log_p)
    rates, repeats = np.unique(all_rates.round(12), return_counts=True)  # most weights share one rate
    exponents = np.array([random_coding_exponent(channel, rate) for rate in rates])
    value = float(np.logaddexp.reduce(np.log(repeats) - length * exponents * log_p) / math.log(10))
    return value if log10 else 10**value
