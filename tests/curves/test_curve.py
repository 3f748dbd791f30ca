"""Reading and drawing curves whose counts are made up."""

import io
import math
import shutil
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot as plt
from scipy import stats

import grslib
from grslib.curves.curve import Point
from grslib.curves.plotting import depth_note, report_figure
from grslib.montecarlo.results import Result
from grslib.montecarlo.tally import Tally

DECODER = grslib.LCOSD(grslib.extended_bch(16, 11))


def curve(*counts, channel=grslib.BPSK, label="made up"):
    """From (value, errors, frames). No bit error was counted."""
    points = [Point(x, channel(x), Result.from_tally(Tally(frames, errors), "")) for x, errors, frames in counts]
    return grslib.Curve(label, "snr_db" if channel is grslib.BPSK else "probability", points, DECODER, channel, 11 / 16)


FALLING = curve((1, 100, 10**4), (2, 100, 10**6), (3, 0, 10**6))
FLIPS = curve((0.01, 10, 10**3), (0.05, 200, 10**3), channel=grslib.BSC, label="flips")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def lines(axes):
    return {line.get_label(): line for line in axes.lines}


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_crossing_is_interpolated_and_never_extrapolated():
    assert FALLING.crossing(1e-3).value == pytest.approx(1.5)
    assert replace(FALLING, points=FALLING.points[::-1]).crossing(1e-3) == FALLING.crossing(1e-3)
    assert FALLING.crossing(1e-4).value == pytest.approx(2)
    assert FLIPS.crossing(math.sqrt(0.01 * 0.2)).value == pytest.approx(0.03)
    assert np.isnan([FALLING.crossing(0.1), FALLING.crossing(1e-5), FALLING.crossing(1e-3, "ber")]).all()


def test_a_crossings_interval_covers():
    counts = np.random.default_rng(0).binomial([10**4, 10**5], [4e-3, 4e-4], size=(400, 2)).tolist()
    crossings = [curve((0, a, 10**4), (1, b, 10**5)).crossing(1e-3) for a, b in counts]
    covered = sum(low <= math.log10(4) <= high for _, low, high in crossings)
    assert stats.binomtest(covered, len(counts), 0.96).pvalue > 1e-3


def test_bit_errors_that_were_never_counted_are_not_zero():
    assert {row[name] for row in FALLING.rows() for name in ("ber", "ber_low", "ber_high")} == {None}
    assert "unknown" in repr(FALLING)
    with pytest.warns(UserWarning, match="never counted at 1, 2, 3"):
        axes = grslib.plot(FALLING, y="ber")
    assert not len(lines(axes)["made up"].get_xdata())
    assert not axes.collections


def test_bit_error_rates_are_drawn_with_their_own_interval():
    point = FALLING.points[0]
    counted = point._replace(result=replace(point.result, ber=2e-3, ber_interval=(1e-3, 4e-3)))
    axes = grslib.plot(replace(FALLING, points=[counted]), y="ber")
    assert lines(axes)["made up"].get_xydata().tolist() == [[1, 2e-3]]
    assert axes.collections[0].get_segments()[0].tolist() == [[1, 1e-3], [1, 4e-3]]
    assert axes.get_ylabel() == "bit error rate"


def test_a_point_with_no_error_gets_a_band_and_no_marker():
    axes = grslib.plot(FALLING)
    assert [line.get_xydata().tolist() for line in axes.lines] == [[[1, 1e-2], [2, 1e-4]]]
    (x, bottom), (_, top) = axes.collections[-1].get_segments()[0]
    assert top == pytest.approx(1 - 0.025**1e-6, rel=1e-5)
    assert bottom < axes.get_ylim()[0] < top
    assert x == 3 < axes.get_xlim()[1]


def test_an_ml_lower_bound_adds_no_frames_to_the_depth():
    assert depth_note([FALLING, FALLING.ml_lower_bound()]) == depth_note([FALLING])


def test_curves_of_one_size_share_their_bound():
    other = curve((0.03, 50, 10**3), (0.08, 400, 10**3), channel=grslib.BSC, label="other")
    axes = grslib.plot([FLIPS, other], bound="rcu")
    assert legend(axes) == ["flips", "other", "RCU bound [16, 11]"]
    places, rates = lines(axes)["RCU bound [16, 11]"].get_data()
    assert (places[0], places[-1]) == (0.01, 0.08)
    hits = np.arange(17)
    rivals = np.minimum(1, (2**16 * stats.binom.cdf(hits, 16, 0.5) - 1) / 2**5)
    assert rates == pytest.approx([stats.binom.pmf(hits, 16, x) @ rivals for x in places], rel=1e-5)


def test_a_bound_is_brought_into_view_of_a_weak_decoder():
    axes = grslib.plot(curve((11, 100, 10**3), (12, 100, 10**4)), bound=["meta_converse", "union"])
    places, rates = lines(axes)["meta-converse [16, 11]"].get_data()
    assert places.max() < 11
    assert (rates > axes.get_ylim()[0]).sum() >= 3
    assert "union bound [16, 11] (below the axes)" in legend(axes)


def test_further_calls_keep_the_legend_and_take_new_colours():
    _, axes = plt.subplots()
    axes.plot([1, 2], [0.1, 0.01], label="uncoded")
    axes.set_xlabel("mine")
    assert grslib.plot(FALLING.named("_first"), ax=axes) is axes
    grslib.plot(FALLING.named("second"), ax=axes, bound={"own": lambda channel: 1e-3}, ls=":")
    assert legend(axes) == ["uncoded", "_first", "second", "own", "no error: 95 % range"]
    assert lines(axes)["_first"].get_color() != lines(axes)["second"].get_color()
    assert axes.get_xlabel() == "mine"
    axes.clear()
    assert legend(grslib.plot(FLIPS, ax=axes)) == ["flips"]


@pytest.mark.parametrize("own_axes", [False, True])
def test_the_users_style_is_left_alone_and_latex_is_not_needed(monkeypatch, own_axes):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    monkeypatch.setattr("matplotlib.texmanager.TexManager.make_dvi", lambda *_: pytest.fail("LaTeX was called"))
    with mpl.rc_context({"text.usetex": True, "font.size": 13}):
        before = dict(mpl.rcParams.copy())
        axes = grslib.plot(FALLING.named(r"δ_1 $\nonsense$ 5 %"), ax=plt.subplots()[1] if own_axes else None)
        axes.figure.savefig(io.BytesIO(), format="png", dpi=30)
        assert dict(mpl.rcParams.copy()) == before
    assert axes.xaxis.label.get_fontsize() == 13


def test_a_report_has_no_bound_where_the_channel_has_none():
    bare = curve((0.01, 10, 10**3), channel=lambda x: grslib.BSC(x).without_coset())
    _, rows = report_figure([bare, FLIPS])
    assert [row["curve"] for row in rows] == ["RCU bound [16, 11]"] * 9
    with pytest.raises(ValueError, match="need the random coset"):
        grslib.plot(bare, bound="rcu")


@pytest.mark.parametrize(
    ("curves", "options", "message"),
    [
        ([], {}, "one or more"),
        ([FALLING.results[0]], {}, "must be a Curve"),
        ([FALLING, FLIPS], {}, "not crossover probability and snr_db"),
        ([FALLING, replace(FALLING, axis="ebn0_db")], {}, "not ebn0_db and snr_db"),
        ([FALLING], {"y": "ser"}, "y must be one of"),
        ([FALLING], {"bound": "shannon"}, "bound must be one of"),
        ([FALLING], {"bound": "approx_ub"}, "must be a GRSCode"),
    ],
)
def test_a_refusal_leaves_no_figure(curves, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        grslib.plot(*curves, **options)
    assert not plt.get_fignums()
