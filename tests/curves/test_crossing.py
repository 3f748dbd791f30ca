"""Crossings and gains, against curves that have a closed form."""

import functools
import itertools
import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import grslib
from grslib.curves.crossing import RatePoint, find_crossing
from grslib.curves.measured import Measured
from grslib.curves.reading import TableCurve
from grslib.montecarlo.intervals import binomial_interval

pytestmark = pytest.mark.filterwarnings("ignore:the points around")


def q(x):
    return special.ndtr(-x)


def power(snr_db):
    return 10 ** (snr_db / 10)


def bounded_distance(symbols, radius, m, bit_error):
    return special.bdtrc(radius, symbols, -math.expm1(m * math.log1p(-bit_error)))


def fading_bit_error(snr_db):
    return (1 - math.sqrt(power(snr_db) / (2 + power(snr_db)))) / 2


def random_code_on_bec(length, checks, erasure):
    """The erased columns of a random parity-check matrix are dependent."""
    erased = np.arange(length + 1)
    independent = np.cumprod([1, *np.maximum(1 - 2.0 ** (erased[:-1] - checks), 0)])
    return stats.binom.pmf(erased, length, erasure) @ (1 - independent)


# The axis, the exact frame error rate, and a range of the axis in which it falls from above 0.3 to below 1e-7.
EXACT = {
    "RS [15, 11], BSC": ("probability", lambda p: bounded_distance(15, 2, 4, p), 1e-5, 0.3),
    "RS [255, 223], BSC": ("probability", lambda p: bounded_distance(255, 16, 8, p), 1e-4, 0.1),
    "Golay, BSC": ("probability", lambda p: bounded_distance(23, 3, 1, p), 1e-5, 0.4),
    "repetition, BEC": ("probability", lambda e: e**5, 1e-3, 0.99),
    "MDS, BEC": ("probability", lambda e: bounded_distance(256, 192, 1, e), 0.3, 0.9),
    "random [128, 64], BEC": ("probability", functools.partial(random_code_on_bec, 128, 64), 0.1, 0.7),
    "random [48, 24], BEC": ("probability", functools.partial(random_code_on_bec, 48, 24), 1e-3, 0.7),
    "repetition, BPSK": ("snr_db", lambda x: q(math.sqrt(3 * power(x))), -20, 15),
    "RS [255, 223], BPSK": ("snr_db", lambda x: bounded_distance(255, 16, 8, q(math.sqrt(power(x)))), 0, 12),
    "Hamming, BPSK": ("snr_db", lambda x: bounded_distance(7, 1, 1, q(math.sqrt(power(x)))), -10, 15),
    "uncoded, Rayleigh": ("snr_db", fading_bit_error, -20, 90),
    "Golay, Rayleigh": ("snr_db", lambda x: bounded_distance(23, 3, 1, fading_bit_error(x)), -10, 40),
}


@functools.cache
def true_crossing(name, rate):
    _, fer, *limits = EXACT[name]
    return optimize.brentq(lambda x: fer(x) - rate, *limits, xtol=1e-12)


def exact_point(value, rate):
    return RatePoint(value, Measured.around(rate, 0), Measured())


def counted_point(value, rate, errors, rng):
    frames = round(errors / rate)
    seen = int(rng.binomial(frames, rate))
    return RatePoint(value, Measured(seen / frames, *binomial_interval(seen, frames)), Measured())


def table(axis, *pairs, bits=None):
    return TableCurve("table", axis, [exact_point(*pair) for pair in pairs], bits)


@pytest.mark.parametrize("name", EXACT)
def test_the_interval_covers_the_error_of_interpolation(name):
    rates = [0.3, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6]
    for chosen in (*itertools.combinations(rates, 2), *itertools.combinations(rates, 3), rates):
        points = [exact_point(true_crossing(name, rate), rate) for rate in chosen]
        for rate in (0.2, 0.03, 5e-3, 2e-4, 3e-5, 2e-6):
            if name == "random [48, 24], BEC" and rate < min(chosen[-2], 1e-3):
                continue  # its floor begins between the last two points, which the method cannot see
            # Points more than a factor of 1000 apart give a warning instead.
            if any(above > rate > below >= above / 1001 for above, below in itertools.pairwise(chosen)):
                _, low, high = find_crossing(points, EXACT[name][0], rate, "fer")
                assert low - 1e-9 <= true_crossing(name, rate) <= high + 1e-9, (chosen, rate)


@pytest.mark.parametrize("name", ["RS [15, 11], BSC", "random [128, 64], BEC", "Hamming, BPSK", "Golay, Rayleigh"])
@pytest.mark.parametrize(("ratio", "count", "errors"), [(100, 2, 1000), (3, 2, 30), (4, 6, 100), (1.1, 16, 100)])
def test_the_interval_covers_with_counted_errors(name, ratio, count, errors):
    """The rates of neighbouring points differ by `ratio`."""
    rng = np.random.default_rng(0)
    rates = 1e-3 * float(ratio) ** (np.arange(count) - count / 2 + 0.6)
    curves = [[counted_point(true_crossing(name, rate), rate, errors, rng) for rate in rates] for _ in range(150)]
    found = [find_crossing(points, EXACT[name][0], 1e-3, "fer") for points in curves]
    covered = [low <= true_crossing(name, 1e-3) <= high for value, low, high in found if not math.isnan(value)]
    assert stats.binomtest(sum(covered), len(covered), 0.95, alternative="less").pvalue > 1e-3


def test_close_points_give_an_interval_little_wider_than_their_random_error():
    rng, name = np.random.default_rng(1), "RS [255, 223], BPSK"
    rates = 1e-3 * 3.0 ** np.arange(-2.5, 3)
    curves = [[counted_point(true_crossing(name, rate), rate, 100, rng) for rate in rates] for _ in range(300)]
    found = [find_crossing(points, "snr_db", 1e-3, "fer") for points in curves]
    assert np.mean([each.margin for each in found]) < 1.3 * 1.96 * np.std([each.value for each in found])


@pytest.mark.parametrize("rate", [1e-4, 2e-5, 5e-6, 2e-6])
def test_an_error_floor_that_the_next_point_shows_is_covered(rate):
    def fer(x):
        return bounded_distance(255, 16, 8, q(math.sqrt(power(x)))) + 1e-6 * 10 ** (9 - x)

    _, low, high = table("snr_db", *((x, fer(x)) for x in (8, 8.4, 9.2, 10))).crossing(rate)
    assert low <= optimize.brentq(lambda x: fer(x) - rate, 8, 10) <= high


def test_a_first_point_at_which_every_frame_fails_is_covered():
    fer = EXACT["RS [255, 223], BPSK"][1]
    _, low, high = table("snr_db", (0, fer(0)), (8.3, fer(8.3))).crossing(0.1)
    assert low <= true_crossing("RS [255, 223], BPSK", 0.1) <= high


def test_two_simulated_points_a_decade_apart_on_the_bsc():
    decoder = grslib.AlgebraicDecoder(grslib.reed_solomon(15, 11, m=4))
    value, low, high = grslib.sweep(decoder, grslib.BSC, probability=[1e-3, 1e-2], progress=False).crossing(1e-3)
    assert low < true_crossing("RS [15, 11], BSC", 1e-3) < high
    assert value == pytest.approx(0.0034, rel=0.1)


def test_a_crossing_is_interpolated_and_never_extrapolated():
    falling = table("snr_db", (2, 1e-4), (1, 1e-2), (3, 0))
    assert falling.crossing(1e-3).value == pytest.approx(1.5)
    assert falling.crossing(1e-4) == pytest.approx((2, 2, 2))
    assert table("probability", (0.01, 1e-4), (0.04, 1e-2), (0, 0)).crossing(1e-3).value == pytest.approx(0.02)
    assert np.isnan([falling.crossing(0.1), falling.crossing(1e-5), falling.crossing(1e-3, "ber")]).all()


def test_points_very_far_apart_give_a_warning():
    with pytest.warns(RuntimeWarning, match="too far apart") as caught:
        table("snr_db", (1, 1e-1), (5, 1e-6)).crossing(1e-3)
    assert caught[0].filename == __file__


def test_the_better_curve_has_a_positive_gain():
    better, worse = table("snr_db", (1, 1e-2), (2, 1e-4)), table("snr_db", (1.5, 1e-2), (2.5, 1e-4))
    gain = better.gain_over(worse, 1e-3)
    assert gain.low < gain.value == pytest.approx(0.5)
    assert worse.gain_over(better, 1e-3) == pytest.approx((-gain.value, -gain.high, -gain.low))
    better, worse = table("probability", (0.1, 1e-4), (0.4, 1e-2)), table("probability", (0.01, 1e-4), (0.04, 1e-2))
    assert better.gain_over(worse, 1e-3).value == pytest.approx(0.18)
    assert f"{better.gain_over(worse, 1e-9):.2f}" == "not reached"


def test_a_gain_converts_the_other_axis_or_refuses_it():
    pairs = (1, 1e-2), (2, 1e-4)
    ours = table("snr_db", *pairs)
    assert ours.gain_over(table("esn0_db", *pairs), 1e-3).value == pytest.approx(10 * math.log10(2))
    assert ours.gain_over(table("ebn0_db", *pairs, bits=0.25), 1e-3).value == pytest.approx(-10 * math.log10(2))
    with pytest.raises(ValueError, match="without the rate of its code"):
        ours.gain_over(table("ebn0_db", *pairs), 1e-3)
    with pytest.raises(ValueError, match="along probability and cannot be converted to snr_db"):
        ours.gain_over(table("probability", (0.1, 0.1)), 1e-3)
    with pytest.raises(TypeError, match="other must be a curve"):
        ours.gain_over(2.0, 1e-3)


def test_a_difference_keeps_the_two_sides_of_an_interval_apart():
    assert Measured(5, 5, 8).minus(Measured(1, -3, 1)) == (4, 4, 9)
    assert f"{Measured(5, 4, 8).minus(1):.0f}" == "4 ± 3"
