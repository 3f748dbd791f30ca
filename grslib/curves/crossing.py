"""Where a curve falls to an error rate, with an interval for both the random error and the error of interpolation.

The estimate lies on the straight line between the two points around the rate. The line is drawn with ln(rate) against
the *position*: the SNR in dB, or −ln(probability). A *fraction* says how far along that line something lies, from 0 at
the worse channel to 1 at the better one.

The true curve is not straight. A waterfall gets steeper, so it crosses later than the line. Near an error floor a curve
gets flatter, so it crosses earlier. The interval spans both cases, and then the random error is added to each end.
A floor that begins between the last two points leaves no trace in them, and the interval can miss it.
"""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from scipy.special import ndtri

from grslib import _checks
from grslib.curves.measured import Measured

# An error floor can begin unseen between two points whose rates differ by more than this factor.
_FAR_APART = 1000


class RatePoint(NamedTuple):
    """The error rates at one value on a curve's axis. A rate is 0 if no error was seen, and NaN if it is unknown."""

    value: float
    fer: Measured
    ber: Measured
    is_rare: bool = False  # estimated by importance sampling


class _Sample(NamedTuple):
    position: float
    log_rate: Measured
    fer: float


def find_crossing(points: Sequence[RatePoint], axis: str, rate: float, y: str) -> Measured:
    """The value on `axis` at which the rate `y` first falls to `rate`. NaN unless points with errors lie around it."""
    level = math.log(_checks.real("fer", rate, 0, 1, strict=True))
    _checks.choice("y", y, ("fer", "ber"))
    is_snr = axis != "probability"
    samples = sorted(
        _Sample(point.value if is_snr else -math.log(point.value), getattr(point, y).log(), point.fer.value)
        for point in points
        if getattr(point, y).low > 0 and point.fer.value > 0 and (is_snr or point.value > 0)
    )
    for i in range(len(samples) - 1):
        above = samples[i].log_rate.value
        below = samples[i + 1].log_rate.value
        if above >= level >= below and above > below:
            found = _interpolate(samples, i, level, is_snr)
            return found if is_snr else Measured(-found.value, -found.high, -found.low).exp()
    return Measured()


def _interpolate(samples: list[_Sample], i: int, level: float, is_snr: bool) -> Measured:
    """The position at which ln(rate) equals `level`, between samples i and i + 1."""
    start, end = samples[i : i + 2]
    width = end.position - start.position
    fall = start.log_rate.value - end.log_rate.value
    fraction = (start.log_rate.value - level) / fall
    if fall > math.log(_FAR_APART) and 0 < fraction < 1:
        message = f"the points around the rate {math.exp(level):g} are too far apart to trust the crossing; add one"
        warnings.warn(message, RuntimeWarning, stacklevel=4)

    # Each slope is the end of its interval that gives the later crossing, so that noise is not taken for a floor.
    slope_before = _slope(samples[i - 1], start).low if i > 0 else 0.0
    slope_after = _slope(end, samples[i + 2]) if i + 2 < len(samples) else Measured()
    latest = _steepest_waterfall(start, end, fraction, is_snr)
    # Unless the next segment shows that the curve is still getting steeper, it may as well bend the other way.
    earliest = fraction
    if not slope_after.value * width >= fall:
        earliest -= latest - fraction
    # A curve that bends one way lies between the line and the extensions of the segments next to it.
    if slope_before > 0:
        extended = fraction * fall / (slope_before * width)
        earliest = min(earliest, extended)
        latest = min(latest, max(extended, fraction))
    if slope_after.high > 0:
        earliest = min(earliest, 1 - (1 - fraction) * fall / (slope_after.high * width))

    log_margin = math.hypot((1 - fraction) * start.log_rate.margin, fraction * end.log_rate.margin)
    noise = log_margin / _steady_slope(samples, i)
    low = start.position + max(earliest, 0) * width - noise
    high = start.position + latest * width + noise
    return Measured(start.position + fraction * width, low, high)


def _slope(start: _Sample, end: _Sample) -> Measured:
    """How much ln(rate) falls per unit of position."""
    return Measured(*(fall / (end.position - start.position) for fall in start.log_rate.minus(end.log_rate)))


def _steady_slope(samples: list[_Sample], i: int) -> float:
    """The slope after sample i. Between very close points it is mostly noise, so points farther out are used."""
    for extra in range(len(samples)):
        slope = _slope(samples[max(i - extra, 0)], samples[min(i + 1 + extra, len(samples) - 1)])
        if slope.margin < slope.value / 2:
            return slope.value
    return _slope(samples[i], samples[i + 1]).value


def _steepest_waterfall(start: _Sample, end: _Sample, fraction: float, is_snr: bool) -> float:
    """The fraction at which the crossing lies if Q⁻¹(FER) is linear in the SNR as a power ratio, or in the position.

    Real curves bend less. For BPSK without coding, Q⁻¹(FER) is linear in the square root of the SNR.
    """
    if not 0.99 > start.fer > end.fer:  # after a point where nearly every frame fails, the fall may begin anywhere
        return math.ceil(fraction)
    fer = start.fer * (end.fer / start.fer) ** fraction
    later = float((ndtri(start.fer) - ndtri(fer)) / (ndtri(start.fer) - ndtri(end.fer)))
    if is_snr:
        width = end.position - start.position
        later = 1 + 10 * math.log10(later + (1 - later) * 10 ** (-width / 10)) / width
    return max(later, fraction)
