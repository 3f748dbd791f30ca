"""Each interval against its definition, with tails summed or integrated here and not by SciPy's special functions."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from grslib.montecarlo.intervals import Z95, binomial_interval, weighted_interval
from grslib.montecarlo.results import Result
from grslib.montecarlo.tally import Tally

COUNTS = [1, 2, 3, 10, 30, 100, 101, 500, 999, 1000, 1001, 2000, 10**4, 10**5]
FRAMES = sorted({int(10 ** (exponent / 2)) for exponent in range(31)})


def at_most(errors, frames, rate):
    """The binomial distribution, term by term."""
    ratios = (frames - np.arange(errors, dtype=float)) / np.arange(1, errors + 1) * (rate / (1 - rate))
    return float(np.exp(frames * math.log1p(-rate) + np.cumsum(np.log(np.r_[1, ratios]))).sum())


def share_below(log_density, place):
    """Of a bell-shaped density given in deviations from its mode, by Simpson's rule."""
    below, above = (np.linspace(*ends, 4001) for ends in ((-9, place), (place, 9)))
    below, above = (integrate.simpson(np.exp(log_density(z)), x=z) for z in (below, above))
    return below / (below + above)


def log1p_less_linear(x):
    return np.where(abs(x) < 1e-4, x**3 / 3 - x**2 / 2, np.log1p(x) - x)


def beta_below(a, b, x):
    mode = (a - 1) / (a + b - 2)
    step = math.sqrt(mode * (1 - mode) / (a + b))
    return share_below(
        lambda z: (a - 1) * log1p_less_linear(z * step / mode) + (b - 1) * log1p_less_linear(-z * step / (1 - mode)),
        (x - mode) / step,
    )


def gamma_below(shape, x):
    if shape < 1000:
        terms = (shape + np.arange(3000)) * math.log(x) - x - [math.lgamma(shape + k + 1) for k in range(3000)]
        return np.exp(terms).sum()
    step = math.sqrt(shape - 1)
    return share_below(lambda z: (shape - 1) * log1p_less_linear(z / step), (x - shape + 1) / step)


@pytest.mark.parametrize("errors", [0, *COUNTS])
def test_each_end_leaves_two_and_a_half_percent(errors):
    for frames in (frames for frames in FRAMES if frames > errors):
        low, high = binomial_interval(errors, frames)
        assert at_most(errors, frames, high) == pytest.approx(0.025, abs=1e-6), frames
        assert at_most(errors - 1, frames, low) == pytest.approx(0.975, abs=1e-6) if errors else low == 0, frames
        assert binomial_interval(frames - errors, frames) == pytest.approx((1 - high, 1 - low), rel=1e-9)


@pytest.mark.parametrize("errors", [10**exponent for exponent in range(6, 15)])
def test_with_very_many_errors(errors):
    for frames in (frames for frames in FRAMES if frames > errors):
        low, high = binomial_interval(errors, frames)
        assert beta_below(errors, frames - errors + 1, low) == pytest.approx(0.025, abs=1e-5), frames
        assert beta_below(errors + 1, frames - errors, high) == pytest.approx(0.975, abs=1e-5), frames


def test_where_scipys_inverse_fails():
    assert binomial_interval(1000, 242_221_056) == pytest.approx((3.8765e-6, 4.3924e-6), rel=1e-4)


@pytest.mark.parametrize("errors", [*COUNTS, *(10**exponent for exponent in range(6, 15))])
@pytest.mark.parametrize("weight", [1.0, 1e-40])
def test_the_weighted_interval_has_gamma_tails(errors, weight):
    frames, total, squares, largest = 10**15, errors * weight, errors * 1.5 * weight**2, 1.1 * weight
    low, high = weighted_interval(total, squares, largest, frames)
    variance = squares - total**2 / frames
    assert gamma_below(total**2 / variance, low * frames * total / variance) == pytest.approx(0.025, abs=1e-5)
    total, variance = total + largest, variance + largest**2
    assert gamma_below(total**2 / variance, high * frames * total / variance) == pytest.approx(0.975, abs=1e-5)


def test_the_normal_quantile():
    assert math.erf(Z95 / math.sqrt(2)) == pytest.approx(0.95, abs=1e-8)


BURSTS = {
    "whole frames": ([64], [1]),
    "another codeword": (np.arange(6, 33), stats.binom.pmf(np.arange(27), 26, 0.2)),
    "often the checks alone": ([0, 1, 2], [0.6, 0.3, 0.1]),
    "short, with a few long": ([1, 2, 30], [0.6, 0.3, 0.1]),
}


@pytest.mark.parametrize("bursts", BURSTS)
@pytest.mark.parametrize("expected_errors", [1, 3, 10, 30, 100])
def test_the_interval_of_the_bit_error_rate_covers_bursts(bursts, expected_errors):
    (lengths, chances), rng, frames, runs = BURSTS[bursts], np.random.default_rng(0), 10**6, 400
    truth, covered, widths = expected_errors / frames * np.dot(lengths, chances) / 64, 0, []
    for errors in rng.binomial(frames, expected_errors / frames, runs).tolist():
        digits = rng.choice(lengths, errors, p=chances).astype(float)
        sums = {"digit_errors": digits.sum(), "digit_squares": digits @ digits, "digit_largest": digits.max(initial=0)}
        low, high = Result.from_tally(Tally(frames, errors, **sums), "frames", 64).ber_interval
        covered += low <= truth <= high
        widths.append(high - low)
    assert stats.binomtest(int(covered), runs, 0.95, alternative="less").pvalue > 0.01, covered
    deviation = math.sqrt(expected_errors * np.dot(np.square(lengths), chances)) / 64 / frames
    assert expected_errors < 100 or np.mean(widths) < 1.4 * 2 * Z95 * deviation
