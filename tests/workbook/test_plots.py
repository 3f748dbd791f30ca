import math

import pytest
from matplotlib import pyplot as plt

from grslib.workbook.book import Workbook
from grslib.workbook.plots import Plot, depth_note
from grslib.workbook.special_plots import draw_gain


@pytest.fixture(scope="module")
def ternary_and_binary():
    return Workbook("04_3pam_lcosd", "paper").curves("fig07_ternary_source")[:2]


@pytest.fixture
def plot():
    made = Plot()
    yield made
    plt.close(made.figure)


def test_the_gain_arrow_ends_on_both_curves(ternary_and_binary, plot):
    draw_gain(plot, 0, *ternary_and_binary, 1e-4)
    arrow, label = plot.axes[0].texts
    for curve, (snr_db, fer) in zip(ternary_and_binary, (arrow.xy, arrow.xyann), strict=True):
        above, below = curve.points[-2:]
        share = (snr_db - above.value) / (below.value - above.value)
        assert 0 < share < 1
        assert math.isclose(above.result.fer ** (1 - share) * below.result.fer**share, fer)
    assert label.get_text() == f"{arrow.xyann[0] - arrow.xy[0]:.2f} dB"


def test_no_gain_is_drawn_beyond_the_points(ternary_and_binary, plot):
    draw_gain(plot, 0, *ternary_and_binary, 1e-7)
    assert not plot.axes[0].texts


def test_an_ml_lower_bound_adds_no_frames_to_the_depth(ternary_and_binary):
    curve = ternary_and_binary[0]
    assert depth_note([curve, curve.ml_lower_bound("bound")]) == depth_note([curve])
