import math

import numpy as np
import pytest
from scipy import stats

import grslib
from grslib.montecarlo.results import Result
from grslib.montecarlo.tally import Tally
from grslib.workbook.claims import Claim, ClaimSpec
from grslib.workbook.curves import Curve, Measured, Point
from grslib.workbook.readings import rcu_snr


def curve(*points):
    return Curve(
        None, None, [Point(x, None, Result._from_tally(Tally(frames, errors), "")) for x, errors, frames in points]
    )


def test_a_crossing_is_interpolated_and_never_extrapolated():
    falling = curve((1, 100, 10**4), (2, 100, 10**6), (3, 0, 10**6))
    assert falling.crossing(1e-3).value == pytest.approx(1.5)
    assert math.isnan(falling.crossing(0.1).value)
    assert math.isnan(falling.crossing(1e-5).value)


def test_a_crossings_interval_covers():
    counts = np.random.default_rng(0).binomial([10**4, 10**5], [4e-3, 4e-4], size=(400, 2))
    crossings = [curve((0, a, 10**4), (1, b, 10**5)).crossing(1e-3) for a, b in counts]
    covered = sum(low <= math.log10(4) <= high for _, low, high in crossings)
    assert stats.binomtest(covered, len(counts), 0.96).pvalue > 1e-3


@pytest.mark.parametrize(
    ("spec", "measured", "verdict"),
    [
        ({"paper": 0.7, "precision": 0.05}, Measured.around(0.72, 0.04), "holds"),
        ({"paper": 0.7, "precision": 0.05}, Measured.around(0.58, 0.04), "fails"),
        ({"paper": 0.7, "precision": 0.05}, Measured.around(0.7, 0.3), "undecided"),
        ({"above": 30}, Measured.around(31, 0.5), "holds"),
        ({"above": 30}, Measured.around(30.2, 0.5), "undecided"),
        ({"below": 1}, Measured.around(2, 0.5), "fails"),
        ({"below": 1}, Measured(), "undecided"),
    ],
)
def test_the_rule(spec, measured, verdict):
    assert Claim("id", ClaimSpec(claim="", **spec), measured).verdict == verdict


@pytest.mark.parametrize("dimension", [8, 120])
def test_the_snr_of_the_rcu_bound(dimension):
    channel = grslib.BPSK(rcu_snr(grslib.BPSK, 128, dimension, 1e-5, 0.02))
    assert grslib.bounds.rcu(channel, 128, dimension, exclude_sent=True, tolerance=0.02, seed=1) == pytest.approx(
        1e-5, rel=0.12
    )
