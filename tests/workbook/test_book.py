"""The book's comparison with the record, and its figures."""

import json
import re
import threading

import matplotlib as mpl
import pytest
from matplotlib import pyplot as plt
from tqdm import tqdm

import grslib
from grslib.experiment.specs import Stopping
from grslib.montecarlo.progress import ProgressBar
from grslib.workbook import Workbook
from grslib.workbook.locations import notebook_names
from grslib.workbook.parameters import load_parameters, load_profile

NOTEBOOK, FIGURE = "04_3pam_lcosd", "fig07_ternary_source"
pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


@pytest.fixture(autouse=True)
def own_style():
    with mpl.rc_context():
        yield
    plt.close("all")


def summary(folder):
    return json.loads((folder / "summaries" / f"{NOTEBOOK}.json").read_text(encoding="utf-8"))


def compared(folder, snr_db, **changes):
    """The p-values of a fresh run of the paper profile, on some points of the binary [64, 51] code."""
    book = Workbook(NOTEBOOK, "paper", str(folder))
    book.curve(FIGURE, book.params.figures[FIGURE].curves[1].changed(channel={"snr_db": snr_db}, **changes))
    return {place.removeprefix("a GRS [64, 51], BPSK"): p for place, p in summary(folder)["p_values"][FIGURE].items()}


def test_a_fresh_run_of_the_paper_profile_is_compared_point_by_point(tmp_path):
    assert compared(tmp_path, (5, 5.1, 5.4)) == {" at 5": 1, " at 5.1": None, " at 5.4": 1, ", the whole curve": 1}


def test_a_curve_that_the_record_lacks_is_reported(tmp_path):
    assert compared(tmp_path, (5, 5.4), code={"seed": 99}) == {"": None}


def test_too_much_noise_is_found(tmp_path, monkeypatch):
    monkeypatch.setattr(grslib.BPSK, "sigma", property(lambda channel: 1.2 * 10 ** (-channel.snr_db / 20)))
    assert max(compared(tmp_path, (5, 5.4)).values()) < 1e-9


@pytest.mark.slow
def test_a_shallower_panel_is_noted_on_its_figure(tmp_path):
    book = Workbook(NOTEBOOK, "smoke", str(tmp_path))
    overrides = {FIGURE: Stopping(max_frames=4096, floor_fer=1e-2), f"{FIGURE}/b": Stopping(floor_fer=0.5)}
    book.profile = book.profile.model_copy(update={"overrides": overrides})
    for ax, spec in zip(plt.subplots(1, 2)[1], book.params.figures[FIGURE].curves[1::2], strict=True):
        grslib.plot(book.curve(FIGURE, spec), ax=ax)
    figure = ax.figure
    book.publish(FIGURE)
    note = " ".join(figure.get_suptitle().split())
    assert "; (b) is shallower, to FER" in note
    assert summary(tmp_path)["figures"][FIGURE]["depth"] == note


@pytest.mark.parametrize("name", ["smoke", "quick", "paper"])
def test_each_override_of_a_panel_reaches_its_curves(name):
    profile, specs = load_profile(name), {}
    for params in map(load_parameters, notebook_names()):
        specs |= {figure: experiment.curves for figure, experiment in params.figures.items()}
        specs |= {figure: [variant.spec for variant in study.variants] for figure, study in params.studies.items()}
    for key, override in profile.overrides.items():
        figure, _, panel = key.partition("/")
        assert not panel or any(profile.panel_override(figure, c.panel) is override for c in specs[figure])


@pytest.mark.slow
def test_the_last_bits_of_a_number_reach_no_file(tmp_path):
    def files(error):
        book = Workbook(NOTEBOOK, "paper", str(tmp_path / str(error)))
        plt.plot([1, 2 + error, 3], [error / 1000, 1 / 3 + error, 2 / 3 + error], label="line")
        book.claim("fig08_gain_db", grslib.Measured.around(1.2 + error, 0.1))
        book.publish(FIGURE)
        return {path.name: path.read_bytes() for path in (tmp_path / str(error)).rglob("*.*")}

    assert files(0) == files(1e-10)


@pytest.mark.parametrize("notebook", notebook_names())
def test_every_figure_has_a_readers_title_and_caption(notebook):
    params = load_parameters(notebook)
    words = [(entry.title, entry.caption) for entry in (*params.figures.values(), *params.studies.values())]
    for title, caption in words + [(params.titles.get(name), caption) for name, caption in params.captions.items()]:
        assert title
        assert not re.search(r"[$^_\\]", title + caption)


def test_no_progress_bar_of_a_notebook_uses_a_semaphore():
    """The distance searches use tqdm itself, and simulations a subclass of it."""
    assert type(tqdm.get_lock()) is type(ProgressBar.get_lock()) is type(threading.RLock())
