"""A lower bound on the error rate of every code.

Write D = −ln P(word sent | outputs), a sum of N independent terms, and B = p^(N−K). For every threshold t,

    frame error rate ≥ E[min(1, e^(D − t))] − B·e^(−t),

and the meta-converse is the largest of these values. Each numerical step below can only lower the right-hand side:
it leaves out some probability, raises B, or spreads a value of D without changing the mean of e^D.
"""

import math
import warnings

import numpy as np
import scipy  # loads scipy.stats, which is slow to start, only when it is used
from scipy import fft, optimize, special

from grslib import _checks
from grslib.bounds.exponents import cells_of, self_information
from grslib.channels.interface import Channel

# Added to ln B. The first covers rounding errors, since a perfect code meets the bound exactly. The second covers the
# quadrature of a continuous channel, since a repetition code comes very close to the bound at low SNR.
_DISCRETE_MARGIN = 1e-9
_CONTINUOUS_MARGIN = 1e-4
_LOG_NEGLIGIBLE = -45.0  # a probability of 3e-20 is lost in the rounding errors of the FFT
# The cells of a continuous channel leave out a probability of 2e-44 per digit. Above this rate, that is negligible.
LEAST_ACCURATE = 1e-35


def meta_converse(channel: Channel, length: int, dimension: float) -> float:
    """The meta-converse of Polyanskiy, Poor and Verdú (2010): no code of p^K words has a lower frame error rate.

    It is P(D ≥ t), where D = −ln P(word sent | outputs) for uniform inputs and t solves E[e^D; D < t] = p^(N−K). On
    the BEC it is their sharper form E[max(0, 1 − p^(N − K − number of erasures))], which an MDS code meets.

    It holds for every code on a symmetric channel. On any other, such as 3PAM, it holds for every code that is sent
    with a uniform random coset, which excludes shaping.

    Numerical errors only lower the result. On a `DMC` with zeros in its matrix, the bound itself is 0 at low rates.

    Warns:
        RuntimeWarning: if the channel is continuous and the result is below 1e-35. It may then be far too low, or 0.

    >>> from grslib import BSC
    >>> f"{meta_converse(BSC(1e-6), 23, 12):.3e}"  # the error rate of the Golay code, which is perfect
    '8.855e-21'
    """
    bound = converse_without_warning(channel, length, dimension)
    if bound < LEAST_ACCURATE and cells_of(channel).continuous:
        message = f"the meta-converse is below {LEAST_ACCURATE:g}, where it cannot be computed reliably"
        warnings.warn(f"{message}: the result is a lower bound, but may be far too low", RuntimeWarning, stacklevel=2)
    return bound


def converse_without_warning(channel: Channel, length: int, dimension: float) -> float:
    """`meta_converse`, for a search or a plot that passes through tiny values and does not report them."""
    margin = _CONTINUOUS_MARGIN if cells_of(channel).continuous else _DISCRETE_MARGIN
    length = _checks.integer("length", length, 2, _checks.MAX_LENGTH)
    dimension = _checks.real("dimension", dimension, 0, length, strict=True)
    log_budget = (length - dimension) * math.log(channel.p) + margin
    if channel.erases_only:
        erasures = np.arange(length + 1)
        guess_fails = -np.expm1(np.minimum(0, log_budget - erasures * math.log(channel.p)))
        return min(1.0, float(scipy.stats.binom.pmf(erasures, length, channel.hard_errors().erased) @ guess_fails))
    log_probability = cells_of(channel).log_probability
    values = self_information(channel)
    tilt = _saddle_point(log_probability, values, log_budget / length)
    log_masses, sums = _distribution_of_sum(log_probability, values, length, tilt)
    log_spent = np.logaddexp.accumulate(log_masses + sums)  # ln E[e^D; D ≤ t]
    threshold = np.searchsorted(log_spent, log_budget)
    if threshold == len(sums):
        return 0.0
    # The test is randomised at the threshold: the part of that mass which exceeds the budget counts as an error.
    at_threshold = math.exp(log_spent[threshold] - sums[threshold]) * -math.expm1(log_budget - log_spent[threshold])
    return min(1.0, float(at_threshold + np.exp(log_masses[threshold + 1 :]).sum()))


def _saddle_point(log_probability: np.ndarray, values: np.ndarray, log_budget: float) -> float:
    """The s in [0, 1] for which multiplying the probabilities by e^(s·D) moves the mean of D close to the threshold."""

    def excess(s: float) -> float:  # Chernoff's bound on ln E[e^D; D < t] − ln B, per digit, with t at that mean
        log_tilted = log_probability + s * values
        return np.logaddexp.reduce(log_tilted) + (1 - s) * special.softmax(log_tilted) @ values - log_budget

    return optimize.brentq(excess, 0, 1) if excess(0) < 0 < excess(1) else float(excess(0) < 0)


def _distribution_of_sum(
    log_probability: np.ndarray, values: np.ndarray, length: int, tilt: float
) -> tuple[np.ndarray, np.ndarray]:
    """The log-probabilities and the values, on a grid, of a sum of `length` independent terms.

    An FFT is accurate only near the peak of a distribution. So the distribution is first tilted, which puts its peak
    where accuracy is needed, and the tilt is undone afterwards.
    """
    log_tilted = special.log_softmax(log_probability + tilt * values)
    kept = log_tilted > _LOG_NEGLIGIBLE
    tilted = np.exp(log_tilted[kept])
    least = values[kept].min()
    offsets = values[kept] - least
    span = max(offsets.max(), 1e-9)
    mean = tilted @ offsets
    # By Bernstein's inequality, the sum is farther than this from its mean with a probability below e^(−40).
    radius = math.sqrt(80 * length * tilted @ (offsets - mean) ** 2) + 27 * span
    start = max(0, length * mean - radius)
    end = min(length * span, length * mean + radius)
    size = fft.next_fast_len(2**15 + 32 * length, real=True)
    # The least and the greatest value lie on the grid. That makes the result exact on the BSC.
    step = span / math.floor((size - length) * span / (end - start))

    masses = _on_grid(np.exp(log_probability[kept]), offsets, step)
    with np.errstate(divide="ignore"):
        log_tilted = np.log(masses) + tilt * step * np.arange(len(masses))
        log_scale = np.logaddexp.reduce(log_tilted)
        wrapped = fft.irfft(fft.rfft(np.exp(log_tilted - log_scale), size) ** length, size)
        rounding_error = 1e-15 * length * wrapped.max()
        places = math.floor(start / step) + np.arange(size)
        log_masses = np.log(np.maximum(0, wrapped[places % size] - rounding_error))
    return log_masses + length * log_scale - tilt * step * places, length * least + step * places


def _on_grid(probabilities: np.ndarray, values: np.ndarray, step: float) -> np.ndarray:
    """Split each probability between the two nearest multiples of `step`, so that the mean of e^value is kept."""
    below = np.floor(values / step).astype(int)
    share_above = np.clip(np.expm1(values - step * below) / math.expm1(step), 0, 1)
    shares = np.stack([1 - share_above, share_above])
    return np.bincount(np.append(below, below + 1), (probabilities * shares).ravel())
