"""The numbers and the legend of a notebook's figure."""

import io
import math
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot as plt

import grslib
from grslib.curves.style import house_style
from grslib.curves.tables import write_csv
from grslib.workbook import sheet
from grslib.workbook.claims.record import BookCurve


@pytest.fixture(autouse=True)
def style():
    with house_style():
        yield
    plt.close("all")


@pytest.fixture(scope="module")
def curve():
    return grslib.sweep(grslib.ErasureDecoder(grslib.extended_bch(8, 4)), grslib.BEC, probability=[0.3, 0.1], label="c")


def finished_rows(figure, names=()):
    sheet.finish(figure, "a note", 2)
    return sheet.rows(figure, names)


@pytest.mark.parametrize(
    ("method", "arguments", "options", "columns"),
    [
        ("plot", ([1, 2], [3, math.nan]), {}, {"x": [1, 2], "y": [3, math.nan]}),
        ("scatter", ([1, 2], [3, 4]), {}, {"x": [1, 2], "y": [3, 4]}),
        ("axhline", (5,), {}, {"y": [5]}),
        ("axvline", (5,), {}, {"x": [5]}),
        (
            "errorbar",
            ([1, 2], [3, 4]),
            {"yerr": [[1, 2], [3, 4]]},
            {"x": [1, 2], "y": [3, 4], "low": [2, 2], "high": [6, 8]},
        ),
        (
            "errorbar",
            ([math.nan, 2], [3, 4]),
            {"xerr": 1},
            {"x": [math.nan, 2], "y": [3, 4], "x_low": [math.nan, 1], "x_high": [math.nan, 3]},
        ),
        (
            "errorbar",
            (1, 3),
            {"xerr": 1, "yerr": 2},
            {"x": [1], "y": [3], "x_low": [0], "x_high": [2], "low": [1], "high": [5]},
        ),
        ("fill_between", ([1, 2], [3, 4], [5, 7]), {}, {"x": [1, 2], "low": [3, 4], "high": [5, 7]}),
        ("vlines", ([1, 2], [3, 4], [5, 7]), {}, {"x": [1, 2], "low": [3, 4], "high": [5, 7]}),
        ("stairs", ([5, 7], [1, 2, 4]), {}, {"low": [1, 2], "high": [2, 4], "y": [5, 7]}),
        ("hist", ([1, 3, 3], [1, 2, 4]), {}, {"low": [1, 2], "high": [2, 4], "y": [1, 2]}),
        ("bar", ([1, 2], [5, 7], 1), {}, {"low": [0.5, 1.5], "high": [1.5, 2.5], "y": [5, 7]}),
    ],
)
def test_the_numbers_of_a_labelled_artist(method, arguments, options, columns):
    figure, axes = plt.subplots()
    axes.plot([8, 9], [8, 9])
    getattr(axes, method)(*arguments, label="mine", **options)
    rows = finished_rows(figure)
    assert {row.pop("curve") for row in rows} == {"mine"}
    np.testing.assert_equal({name: [row[name] for row in rows] for name in rows[0]}, columns)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["mine"]


def test_an_artist_that_is_not_understood_is_refused():
    plt.axvspan(1, 2, label="span")
    with pytest.raises(TypeError, match="'span'"):
        finished_rows(plt.gcf())


def test_columns_are_named_after_the_axes_unless_names_are_given():
    figure, every = plt.subplots(1, 2)
    for axes in every:
        axes.plot(1, 2, label="line")
        axes.set(xlabel="$E_0(ρ)$", ylabel="frame error rate")
    assert finished_rows(figure, [("rho", "")]) == [
        {"panel": "a", "curve": "line", "rho": 1, "fer": 2},
        {"panel": "b", "curve": "line", "e_0_rho": 1, "fer": 2},
    ]


def test_simulated_curves_can_be_read_back(curve, tmp_path):
    axes = grslib.plot(curve, curve, bound=["ml", "rcu"], ax=plt.gca())
    axes.plot([0.1, 0.3], [0.5, 0.6], label="mine")
    rows = finished_rows(axes.figure)
    assert rows[-1] == {"curve": "mine", "probability": 0.3, "fer": 0.6}
    write_csv(tmp_path / "figure.csv", rows)
    read = {each.label: each for each in grslib.read_curves(tmp_path / "figure.csv")}
    for label in "c", "c (2)":
        assert read[label].crossing(0.01) == pytest.approx(curve.crossing(0.01), rel=1e-4)


def test_the_record_lies_beneath_a_shorter_run_and_is_not_among_its_numbers(curve):
    short = BookCurve(**vars(replace(curve, points=curve.points[:1])), spec=None, record=curve.points)
    axes = grslib.plot(short, ax=plt.gca())
    assert len(finished_rows(axes.figure)) == 1
    own, record = axes.lines
    assert record.get_ydata() == pytest.approx([result.fer for result in curve.results], rel=1e-5)
    assert record.get_color() == own.get_color()
    assert [text.get_text() for text in axes.figure.legends[0].get_texts()] == ["c", "the record"]


@pytest.mark.parametrize(("colour", "legends"), [("C0", 1), ("C1", 0)])
def test_panels_share_a_legend_only_if_their_lines_look_alike(colour, legends):
    figure, (left, right) = plt.subplots(1, 2)
    left.plot([1, 2], color="C0", label="line")
    right.plot([1, 2], color=colour, label="line")
    finished_rows(figure)
    assert len(figure.legends) == legends
    assert bool(right.get_legend()) == (not legends)


def test_the_last_bits_of_a_number_reach_no_file():
    def files(error):
        figure, axes = plt.subplots(figsize=(2, 2))
        y = np.array([error / 1e5, 1 / 3 + error, 2 / 3 + error])
        axes.errorbar([1, 2 + error, 3], y, 0.25, label="bars")
        axes.fill_between([1, 2, 3], y, y + 1, label="band")
        axes.hist([1, 2.1, 3 + error], label="histogram")
        rows, pdf = finished_rows(figure), io.BytesIO()
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return rows, pdf.getvalue()

    assert files(0) == files(1e-8)
