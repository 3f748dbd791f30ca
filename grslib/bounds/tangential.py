"""Poltyrev's tangential sphere bound.

All BPSK codewords lie on one sphere, so an ML decision depends only on the direction of the received vector. Let θ be
the angle between that vector and the codeword sent. Given θ, the union bound on the error probability is

    U(θ) = Σ_w A_w · P(a given codeword at distance w is closer | θ),

which rises with θ and does not depend on the SNR. Poltyrev's bound uses U inside a cone around the codeword sent, and
counts everything outside it as an error. The best cone ends where U(θ) = 1, so the bound is E[min(1, U(θ))].
"""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from grslib import _checks
from grslib.bounds.union import Estimate, log_counts
from grslib.channels.gaussian import BPSK, PAM
from grslib.channels.interface import Channel
from grslib.weights.low_weights import LowWeightSpectrum

_LONGEST = 4096  # time and memory grow as N^1.5


def tangential_sphere(channel: Channel, spectrum: Sequence[float] | LowWeightSpectrum) -> Estimate:
    """The tangential sphere bound (Poltyrev, 1994) on the ML frame error rate of a binary linear code on `BPSK`.

    It is E[min(1, the union bound given the angle between the received vector and the codeword sent)]. It stays close
    to the ML error rate at low SNR, where `union_bound` exceeds 1.

    Args:
        channel: a `BPSK` channel.
        spectrum: all of A_0, …, A_N, or the result of `low_weight_spectrum`. Above the weights that the latter counts,
            a random code's A_w = C(N, w)·2^(K−N) is used. If every weight is a multiple of 2 or 4, those weights get
            2 or 4 times as many words, and the others none.

    Returns:
        A float. Its `is_estimate` is True if any A_w was sampled or is a random code's. It is then not a bound.

    >>> from grslib import BPSK
    >>> bound = tangential_sphere(BPSK(3), [1, 0, 0, 7, 7, 0, 0, 1])  # the Hamming code [7, 4]
    >>> round(bound, 4), bound.is_estimate
    (0.0489, False)
    """
    if not isinstance(channel, BPSK | PAM) or channel.p != 2:
        raise TypeError(f"channel must be a BPSK, since the bound needs equal energies and no fading, not {channel!r}")
    is_estimate = isinstance(spectrum, LowWeightSpectrum) and int(spectrum.exact.sum()) <= spectrum.length
    log_spectrum = _completed(spectrum) if isinstance(spectrum, LowWeightSpectrum) else _whole(spectrum)
    length = _checks.integer("the length of the code", len(log_spectrum) - 1, 2, _LONGEST)
    weights = 1 + np.flatnonzero(log_spectrum[1:] > -np.inf)
    if not len(weights):
        message = "spectrum has no nonzero codeword, so the bound is 0. Is it cut off below the minimum distance?"
        warnings.warn(message, stacklevel=2)
        return Estimate(0.0, is_estimate=is_estimate)
    # A codeword at distance w can be closer only if θ exceeds half of the angle between the two codewords.
    half_angles = np.arcsin(np.sqrt(weights / length))

    def log_union(angles: np.ndarray) -> np.ndarray:
        near = half_angles <= angles.max()
        cosines = np.tan(half_angles[near]) / np.tan(angles[:, None])
        return special.logsumexp(log_spectrum[weights[near]] + _log_cap(cosines, length - 1), axis=1)

    # The cone ends where ln U = 0, but at 90° at the latest. Bisection needs only the sign of ln U.
    cone = optimize.bisect(lambda x: 1 if x > math.pi / 2 else max(-1, log_union(np.array([x]))[0]), 1e-9, 2, xtol=1e-7)
    cone = float(np.clip(cone, half_angles[0], math.pi / 2))
    inside, inside_mass = _angles_between(half_angles[0], cone, length, channel.sigma)
    _, outside_mass = _angles_between(cone, math.pi, length, channel.sigma)
    bound = inside_mass @ np.exp(log_union(inside)) + outside_mass.sum()
    return Estimate(min(1.0, bound), is_estimate=is_estimate)


def _whole(spectrum: Sequence[float]) -> np.ndarray:
    """ln A_w, after a check that no weights are missing.

    A binary linear code has 2^K words. By Pless's power moments, their mean weight is at most N/2 and the variance is
    at least half of the mean. The limits leave some room for spectra that are rounded, or are means over an ensemble.
    """
    log_spectrum = log_counts(spectrum)
    weights = np.arange(len(log_spectrum))
    dimension = np.logaddexp.reduce(log_spectrum) / math.log(2)
    if log_spectrum[0] == 0 and abs(dimension - round(dimension)) < 0.02:
        shares = special.softmax(log_spectrum)
        mean = shares @ weights
        if mean <= weights[-1] / 2 + 0.1 and shares @ (weights - mean) ** 2 >= 0.45 * mean:
            return log_spectrum
    raise ValueError(
        f"spectrum must be all of A_0 = 1, A_1, …, A_N of a binary linear code, but no such code of length "
        f"{weights[-1]} has these counts. If you know only the low weights, pass the result of low_weight_spectrum"
    )


def _completed(spectrum: LowWeightSpectrum) -> np.ndarray:
    """ln A_w with a random code's counts above the counted weights."""
    if spectrum.p != 2:
        raise ValueError(f"spectrum must be that of a binary code, not of one over GF({spectrum.p})")
    if np.isnan(spectrum.counts).any():
        raise ValueError("spectrum must have a count for each of its weights, but its search stopped too early")
    length = spectrum.length
    divisor = spectrum.divisor
    counted = log_counts(spectrum.counts)[: length + 1]
    above = range(len(counted), length + 1)
    log_share = math.log(divisor) + (spectrum.dimension - length) * math.log(2)
    random = [-math.inf if w % divisor else math.log(math.comb(length, w)) + log_share for w in above]
    return np.append(counted, random)


def _log_cap(cosines: np.ndarray, dimensions: int) -> np.ndarray:
    """ln of the probability that the first coordinate of a uniform unit vector exceeds each of the `cosines`."""
    squared_sines = np.maximum(0, 1 - cosines**2)
    shape = max((dimensions - 1) / 2, 1e-300)  # the incomplete beta function needs a positive parameter
    cap = special.betainc(shape, 0.5, squared_sines) / 2
    # Where that underflows, this upper bound is within 0.1 % of it.
    log_limit = special.xlogy(shape, squared_sines) - np.log(2 * shape * cosines) - special.betaln(shape, 0.5)
    return np.log(cap, out=log_limit, where=cap > 1e-290)


def _angles_between(low: float, high: float, length: int, sigma: float) -> tuple[np.ndarray, np.ndarray]:
    """A quadrature rule for θ between two angles: its nodes, and the probability that each node stands for.

    It is the tanh-sinh rule. Its nodes are densest at both ends, where the probability gathers at high SNR.
    The density of θ is that of the received vector in polar coordinates, integrated over its length r (in units of σ):

        sin(θ)^(N−2) · ∫ r^(N−1) · exp(−((r − a·cos θ)² + (a·sin θ)²) / 2) dr,  times a constant, with a = √N / σ.
    """
    t, t_step = np.linspace(-3, 3, 400 + 40 * math.isqrt(length), retstep=True)  # peaks have a width of about 1/√N
    fractions = special.expit(np.pi * np.sinh(t))
    angles = low + (high - low) * fractions
    widths = (high - low) * fractions * (1 - fractions) * np.pi * np.cosh(t) * t_step

    along = math.sqrt(length) / sigma * np.cos(angles[:, None])
    across = math.sqrt(length) / sigma * np.sin(angles[:, None])
    # The integral over r is a trapezoidal rule in u, where ln r = ln(peak) + peak_width·sinh(u).
    u, u_step = np.linspace(-5, 3, 54, retstep=True)
    peak = math.sqrt(length) * np.exp(np.arcsinh(along / math.sqrt(4 * length)))
    peak_width = 1 / np.sqrt(peak**2 + length)
    radii = peak * np.exp(peak_width * np.sinh(u))
    log_terms = length * np.log(radii) - ((radii - along) ** 2 + across**2) / 2
    log_terms += (length - 2) * np.log(np.sin(angles[:, None]) / math.sqrt(2)) - math.lgamma((length - 1) / 2)
    densities = (np.exp(log_terms) * peak_width) @ np.cosh(u) * u_step / math.sqrt(math.pi)
    return angles, densities * widths
