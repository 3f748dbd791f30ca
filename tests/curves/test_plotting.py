"""Drawing curves whose counts are made up."""

import io
import math
import shutil
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.colors import to_rgba
from scipy import stats

import grslib
from grslib import bounds
from grslib.curves.curve import Point
from grslib.curves.plotting import depth_note, report_figure
from grslib.montecarlo.results import Result
from grslib.montecarlo.tally import Tally

DECODER = grslib.LCOSD(grslib.extended_bch(16, 11))


def curve(*counts, channel=grslib.BPSK, label="made up"):
    """From (value, errors, frames). Half of the errors are ML errors, and no bit error was counted."""
    points = [
        Point(x, channel(x), Result.from_tally(Tally(frames, errors, ml_errors=errors // 2), ""))
        for x, errors, frames in counts
    ]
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
    competitors = np.minimum(1, (2**16 * stats.binom.cdf(hits, 16, 0.5) - 1) / 2**5)
    assert rates == pytest.approx([stats.binom.pmf(hits, 16, x) @ competitors for x in places], rel=1e-5)


def z_channel(probability):
    return grslib.DMC([[1, 0], [probability, 1 - probability]])


def look(line):
    return to_rgba(line.get_color()), line.get_marker(), line.get_linestyle(), line.get_fillstyle()


@pytest.mark.parametrize("bound", ["normal_approximation", lambda channel: 1 - bounds.mutual_information(channel)])
@pytest.mark.parametrize("in_one_call", [True, False])
def test_channels_that_meet_at_one_value_get_a_bound_each(bound, in_one_call):
    families = grslib.BSC, z_channel
    curves = [curve((0, 0, 100), (0.1, 30, 100), channel=family) for family in families]
    axes = plt.gca()
    for some in [curves] if in_one_call else curves:
        grslib.plot(some, bound=bound, ax=axes)
    drawn = [line for line in axes.lines if line.get_marker() not in ("o", "s")]
    expected = bound if callable(bound) else lambda channel: bounds.normal_approximation(channel, 16, 11)
    assert [line.get_ydata()[-1] for line in drawn] == pytest.approx([expected(f(0.1)) for f in families], rel=1e-5)
    assert [line.get_color() for line in drawn] == [line.get_color() for line in axes.lines if line not in drawn]
    assert len(set(legend(axes))) == len(legend(axes)) == 5


def test_a_bound_that_is_there_already_is_not_drawn_again():
    axes = grslib.plot(FLIPS, bound="rcu")
    assert legend(grslib.plot(FLIPS, bound="rcu", ax=axes)) == ["flips", "RCU bound [16, 11]", "flips (2)"]


def test_equal_labels_are_told_apart():
    assert legend(grslib.plot([FLIPS] * 9)) == ["flips", *(f"flips ({number})" for number in range(2, 10))]
    assert legend(grslib.plot(FLIPS, curve((0.1, 5, 99), channel=z_channel), label="a")) == ["a, BSC", "a, DMC"]


def test_a_bounds_label_names_only_what_tells_its_curves_apart():
    curves = [FLIPS.named(f"BCH [16, {size}], LCOSD, δ = 4") for size in (11, 7)]
    assert legend(grslib.plot(curves, bound="ml"))[2:] == [
        "ML lower bound, BCH [16, 11]",
        "ML lower bound, BCH [16, 7]",
    ]


@pytest.mark.parametrize("before", [False, True])
def test_the_users_line_is_not_cut_off(before):
    axes = plt.gca()
    steps = [lambda: grslib.plot(FALLING, bound="union", ax=axes), lambda: axes.plot([-3, 9], [0.9, 1e-12])]
    for step in steps[::-1] if before else steps:
        step()
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    assert left < -3 < 9 < right
    assert 1e-14 < bottom < 1e-12 < 0.9 < top


def test_the_users_limits_stay():
    _, axes = plt.subplots(subplot_kw={"yscale": "log", "xlim": (0, 5), "ylim": (1e-9, 1)})
    grslib.plot(FALLING, bound="union", ax=axes)
    assert (axes.get_xlim(), axes.get_ylim()) == ((0, 5), (1e-9, 1))


def test_shared_axes_show_the_curves_of_both():
    _, (left, right) = plt.subplots(1, 2, sharey=True)
    grslib.plot(curve((1, 100, 10**8)), ax=left)
    grslib.plot(curve((1, 100, 10**3)), ax=right)
    assert left.get_ylim()[0] < 1e-6 < 0.1 < left.get_ylim()[1]


def test_a_bound_raises_the_top_and_does_not_lower_the_bottom():
    bottom, top = grslib.plot(FLIPS, bound=lambda c: 0.9 if c.crossover_probability > 0.03 else 1e-30).get_ylim()
    assert 1e-3 < bottom < 0.9 < top <= 1.2


def test_the_ml_lower_bound_has_the_colour_and_marker_of_its_curve():
    other = curve((0.03, 50, 10**3), (0.08, 1, 10**3), channel=grslib.BSC, label="other")
    drawn = lines(grslib.plot(FLIPS, other, bound="ml"))
    assert drawn["ML lower bound, flips"].get_xydata().tolist() == [[0.01, 0.005], [0.05, 0.1]]
    assert drawn["ML lower bound, other"].get_ydata() == pytest.approx([0.025, math.nan], nan_ok=True)
    for label in "flips", "other":
        assert look(drawn[f"ML lower bound, {label}"])[:2] == look(drawn[label])[:2]


def test_each_legend_entry_looks_like_its_line_and_like_no_other():
    functions = [lambda channel: 0.1, {"mine": lambda channel: 0.2}, lambda channel: 0.3]
    axes = grslib.plot(FLIPS, FLIPS, bound=["ml", "rcu", "normal_approximation", *functions])
    entries = dict(zip(legend(axes), axes.get_legend().legend_handles, strict=True))
    assert {label: look(handle) for label, handle in entries.items()} == {n: look(x) for n, x in lines(axes).items()}
    assert len({(*look(line), str(line._unscaled_dash_pattern)) for line in axes.lines}) == len(entries) == 9


def test_the_gain_arrow_ends_on_both_curves_and_never_beyond_them():
    worse = curve((2, 100, 10**4), (4, 100, 10**6))
    assert not grslib.plot(FALLING, worse, gain_at=1e-7).texts
    arrow, label = grslib.plot(FALLING, worse, gain_at=1e-3).texts
    assert (*arrow.xy, *arrow.xyann) == pytest.approx((1.5, 1e-3, 3, 1e-3))
    assert label.get_text() == f"1.50 ± {FALLING.gain_over(worse, 1e-3).margin:.2f} dB"


def test_curves_and_their_bounds_are_converted_to_one_measure_of_snr():
    shift = -10 * math.log10(2 * 11 / 16)
    drawn = lines(grslib.plot(FALLING, x="ebn0_db", bound=["ml", "union"]))
    for label in "made up", "ML lower bound":
        assert drawn[label].get_xdata()[:2] == pytest.approx([1 + shift, 2 + shift], rel=1e-5)
    union = bounds.union_bound(grslib.BPSK(1), grslib.weight_spectrum(DECODER.code))
    assert drawn["union bound [16, 11]"].get_xydata()[0] == pytest.approx([1 + shift, union], rel=1e-5)


def test_a_table_of_unknown_rate_decides_the_axis(tmp_path):
    (tmp_path / "theirs.csv").write_text("Eb/N0,FER\n1,0.1\n2,0.01\n3,0\n")
    (theirs,) = grslib.read_curves(tmp_path / "theirs.csv")
    axes = grslib.plot(FALLING, theirs, bound=["ml", "normal_approximation"])
    assert axes.get_xlabel() == "$E_b/N_0$ (dB)"
    assert lines(axes)[theirs.label].get_xydata().tolist() == [[1, 0.1], [2, 0.01]]
    assert lines(axes)["made up"].get_xdata()[0] == pytest.approx(1 - 10 * math.log10(2 * 11 / 16), rel=1e-5)
    with pytest.raises(ValueError, match="cannot be converted"):
        grslib.plot(theirs, ax=grslib.plot(FALLING))
    with pytest.raises(ValueError, match="Use plot_bounds"):
        grslib.plot(theirs, bound="rcu")


@pytest.mark.parametrize(
    ("channel", "p"), [(grslib.BPSK, 2), (grslib.PAM3, 3), (lambda snr_db: grslib.PAM(4, snr_db), 4)]
)
def test_bounds_alone_are_drawn_at_the_values_given_and_between_them(channel, p):
    axes = grslib.plot_bounds((60, 30), channel, "normal_approximation", ebn0_db=[1, 6, 3], bound_points=5)
    snrs = np.array([1, 2, 3, 4.5, 6]) + 10 * math.log10(math.log2(p))
    expected = [bounds.normal_approximation(channel(snr_db), 60, 30) for snr_db in snrs]
    assert axes.lines[0].get_xydata() == pytest.approx(np.c_[[1, 2, 3, 4.5, 6], expected], rel=1e-5, abs=0)
    assert axes.get_ylim()[0] < expected[-1] < expected[0] < axes.get_ylim()[1]
    assert axes.get_yscale() == "log"


def test_bounds_alone_on_several_channels_are_told_apart():
    axes = plt.gca()
    for channel in grslib.BSC, z_channel, lambda q: z_channel(q / 2):
        grslib.plot_bounds((16, 11), channel, "normal_approximation", probability=[0.05, 0.1], ax=axes)
    assert [label.partition("], ")[2] for label in legend(axes)] == ["BSC", "DMC", "DMC (2)"]
    assert len({line.get_color() for line in axes.lines}) == 3


def test_bounds_alone_take_the_axis_of_the_curves_beneath():
    axes = grslib.plot_bounds(DECODER.code, grslib.BPSK, "union", esn0_db=[0, 3], ax=grslib.plot(FALLING), label="u")
    assert lines(axes)["u"].get_xdata()[[0, -1]] == pytest.approx([3.0103, 6.0103])


def test_the_tolerance_and_the_number_of_points_reach_the_rcu_bound(monkeypatch):
    calls = []
    monkeypatch.setattr(bounds, "rcu", lambda *_, tolerance, exclude_sent: calls.append(tolerance) or 0.1)
    grslib.plot(FALLING, bound="rcu", tolerance=0.2, bound_points=3)
    grslib.plot_bounds((16, 11), grslib.BPSK, snr_db=1, tolerance=0.1)
    assert calls == [0.2, 0.2, 0.2, 0.1]


@pytest.mark.parametrize(
    ("code", "channel", "bound", "message"),
    [
        ((16, 11), grslib.BPSK, "ml", "need no simulation"),
        ((16, 11), grslib.BPSK, "union", "must be a LinearCode"),
        ((16, 17), grslib.BPSK, "rcu", "K must"),
        (16, grslib.BPSK, "rcu", "size"),
        (DECODER.code, grslib.PAM3, "rcu", "p = 2"),
    ],
)
def test_bounds_alone_refuse_bad_input(code, channel, bound, message):
    with pytest.raises((ValueError, TypeError), match=message):
        grslib.plot_bounds(code, channel, bound, snr_db=[1, 2])
    assert not plt.get_fignums()


def test_the_tangential_sphere_bound_of_a_small_code_is_a_bound():
    line = lines(grslib.plot(FALLING, bound="tangential_sphere"))["tangential sphere bound [16, 11]"]
    expected = bounds.tangential_sphere(grslib.BPSK(1), grslib.weight_spectrum(DECODER.code))
    assert line.get_xydata()[0] == pytest.approx([1, expected], rel=1e-5)


def test_a_low_weight_spectrum_gives_an_estimate_however_it_is_asked_for():
    spectrum = grslib.low_weight_spectrum(DECODER.code, 4)

    def function(channel):
        return bounds.tangential_sphere(channel, spectrum)

    axes = grslib.plot(FALLING, bound=["tangential_sphere", function, {"TSB": function}], spectrum=spectrum)
    grslib.plot_bounds(
        (16, 11), grslib.BPSK, "tangential_sphere", snr_db=2, spectrum=spectrum, label="my bound", ax=axes
    )
    assert legend(axes)[1:5] == ["tangential sphere estimate [16, 11]", "estimate", "TSB (estimate)", "my estimate"]


@pytest.mark.slow
def test_the_low_weights_of_a_large_code_are_counted():
    code = grslib.GRSCode(2, 4, 64, 32, seed=1)
    with pytest.raises(TypeError, match="must be a BPSK"):
        grslib.plot_bounds(code, grslib.Rayleigh, "tangential_sphere", snr_db=5)
    (line,) = grslib.plot_bounds(code, grslib.BPSK, "tangential_sphere", snr_db=10).lines
    assert line.get_label() == "tangential sphere estimate [64, 32]"
    union = bounds.union_bound(grslib.BPSK(10), grslib.low_weight_spectrum(code, 12).counts)
    assert line.get_ydata() == pytest.approx([union], rel=0.02, abs=0)  # the two meet at high SNR


@pytest.mark.parametrize(
    ("bound", "code", "whole"),
    [
        ("union", (16, 11), False),
        ("tangential_sphere", (16, 5), False),
        ("union", (16, 5), True),
        ("union", (8, 4), True),
    ],
)
def test_a_spectrum_that_does_not_fit_is_refused(bound, code, whole):
    code = grslib.extended_bch(*code)
    spectrum = grslib.weight_spectrum(code) if whole else grslib.low_weight_spectrum(code, 4)
    with pytest.raises(ValueError, match="spectrum must be"):
        grslib.plot(FALLING, bound=bound, spectrum=spectrum)


def test_one_spectrum_is_not_used_for_two_codes():
    other = replace(FALLING, decoder=grslib.LCOSD(grslib.LinearCode(np.eye(11, 16, dtype=int))))
    with pytest.raises(ValueError, match="belongs to one code"):
        grslib.plot(FALLING, other, bound="union", spectrum=grslib.weight_spectrum(DECODER.code))


def test_a_bound_is_brought_into_view_of_a_weak_decoder():
    axes = grslib.plot(curve((11, 100, 10**3), (12, 100, 10**4)), bound=["meta_converse", "union"])
    places, rates = lines(axes)["meta-converse [16, 11]"].get_data()
    assert places.max() < 11
    assert (rates > axes.get_ylim()[0]).sum() >= 3
    assert "union bound [16, 11] (below the axes)" in legend(axes)
    assert lines(axes)["meta-converse [16, 11]"].get_color() == "black"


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
        ([FLIPS, curve((0.1, 5, 100), channel=grslib.BEC)], {}, "not crossover probability and erasure"),
        ([FLIPS], {"x": "ebn0_db"}, "cannot be converted"),
        ([FALLING], {"gain_at": 1e-3}, "needs two curves"),
        ([FALLING], {"tolerance": 0}, "tolerance must"),
        ([FALLING], {"y": "ser"}, "y must be one of"),
        ([FALLING], {"bound": "shannon"}, "bound must be one of"),
        ([FALLING], {"bound": "approx_ub"}, "must be a GRSCode"),
    ],
)
def test_a_refusal_leaves_no_figure(curves, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        grslib.plot(*curves, **options)
    assert not plt.get_fignums()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_converse_that_cannot_be_computed_warns_only_if_it_is_shown():
    grslib.plot(curve((0, 100, 10**3), (40, 100, 10**4)), bound="meta_converse", bound_points=2)
    with pytest.warns(RuntimeWarning, match="cannot be computed"):
        grslib.plot_bounds((16, 8), grslib.BPSK, "meta_converse", snr_db=[0, 40], bound_points=2)
