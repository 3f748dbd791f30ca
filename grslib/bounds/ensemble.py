"""Weight spectra of the GRS ensemble, and the exponential bounds that the coding theorem builds on them."""

import math
from collections.abc import Sequence

import numpy as np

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

    >>> mds_spectrum(7, 3, 8)
    [1, 0, 0, 0, 0, 147, 147, 217]
    """
    n, q = _checks.integer("n", n, 1, _checks.MAX_LENGTH), _checks.integer("q", q, 2, 2**64)
    k = _checks.integer("k", k, 0, n)
    distance = n - k + 1
    spectrum, on_support, supports = [1] + [0] * (distance - 1), 0, math.comb(n, distance - 1)
    correction = q - 1
    for weight in range(distance, n + 1):
        # The words with one given support: the usual alternating sum, as a recurrence in the weight.
        on_support = (q - 1) * on_support + correction
        correction = -correction * (weight - 1) // (weight - distance + 1)
        supports = supports * (n - weight + 1) // weight
        spectrum.append(supports * on_support)
    if min(spectrum) < 0:
        raise ValueError(f"n must be small enough for an MDS code of dimension {k} over GF({q}) to exist, not {n}")
    return spectrum


def image_spectrum(p: int, m: int, length: int, dimension: int) -> np.ndarray:
    """The mean number of codewords with 0, …, N nonzero digits in a `GRSCode` with uniform multipliers."""
    p = digit_field(p).p
    n, k = symbol_counts(p, length, dimension, m, longest=int(1000 / math.log2(p)))  # so that p^N fits a float
    p, m, q = int(p), int(m), int(p) ** int(m)
    # Words of degree k − 1 are alike for every leading coefficient, of which the fixed digits leave this share.
    share = (p ** (int(dimension) - (k - 1) * m) - 1) / (q - 1)
    one_symbol = np.array([0] + [math.comb(m, j) * (p - 1) ** j / (q - 1) for j in range(1, m + 1)])
    spectrum, weights = np.zeros(n * m + 1), np.ones(1)
    for lower, parent in zip(mds_spectrum(n, k - 1, q), mds_spectrum(n, k, q), strict=True):
        spectrum[: len(weights)] += (lower + share * (parent - lower)) * weights
        weights = np.convolve(weights, one_symbol)
    return spectrum


def log_densities(spectrum: Sequence[int], q: int) -> np.ndarray:
    """ln of A_w / ((q − 1)^w · C(n, w)): the chance that a given word of weight w is in a code of the ensemble."""
    n = len(spectrum) - 1
    words = [
        w * math.log(q - 1) + math.lgamma(n + 1) - math.lgamma(w + 1) - math.lgamma(n - w + 1) for w in range(n + 1)
    ]
    return np.array([math.log(count) if count else -math.inf for count in spectrum]) - words


def effective_rate(p: int, length: int, dimension: int, m: int) -> float:
    """R̃ = k/n + log_p(q/(q − 1)) / m: the rate at which the proof must evaluate Er."""
    p = digit_field(p).p
    n, k = symbol_counts(p, length, dimension, m)
    return k / n - math.log1p(-(float(p) ** -m)) / (m * math.log(p))


def theorem_bound(channel: Channel, length: int, dimension: int, m: int, *, log10: bool = False) -> float:
    """k · p^(−N·Er(R̃)), which bounds the GRS ensemble's mean error rate. It may exceed 1.

    With `log10`, its logarithm: the bound itself underflows for long codes.
    """
    cells_of(channel)
    _, k = symbol_counts(channel.p, length, dimension, m)
    exponent = random_coding_exponent(channel, effective_rate(channel.p, length, dimension, m))
    value = math.log10(k) - length * exponent * math.log10(channel.p)
    return value if log10 else 10**value


def spectrum_bound(channel: Channel, spectrum: Sequence[int], m: int, *, log10: bool = False) -> float:
    """Σ_{w ≥ 1} p^(−N·Er(R̃_w)), with R̃_w = log_p(A_w · q^n / ((q − 1)^w · C(n, w))) / N.

    It bounds the mean error rate of any code over GF(q), q = p^m, with the symbol spectrum A_0, …, A_n, once random
    multipliers, a permutation and a coset are applied. It may exceed 1.
    """
    cells_of(channel)
    m, counts = _checks.integer("m", m, 1, 64), [_checks.integer("an entry of spectrum", a, 0) for a in spectrum]
    if not any(counts[1:]):
        raise ValueError(f"spectrum must count a nonzero codeword, not {counts}")
    length, log_p = m * (len(counts) - 1), math.log(channel.p)
    densities = log_densities(counts, channel.p**m)[1:]
    rates, repeats = np.unique(np.round(1 + densities[densities > -np.inf] / (length * log_p), 12), return_counts=True)
    exponents = np.array([random_coding_exponent(channel, rate) for rate in rates])
    value = float(np.logaddexp.reduce(np.log(repeats) - length * exponents * log_p) / math.log(10))
    return value if log10 else 10**value
