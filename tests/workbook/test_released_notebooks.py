"""A user's copies of the notebooks and parameter files of earlier releases."""

import functools
import importlib
import re
import runpy
import shutil

import matplotlib as mpl
import pytest
from helpers import ROOT

import grslib
from grslib import bounds
from grslib.workbook import parameters
from grslib.workbook.claims.verdict_table import recorded_claims

RELEASES = {"0.1.0": ROOT / "tests" / "released", "0.2.0": ROOT / "tests" / "released" / "0.2.0"}
each_notebook = pytest.mark.parametrize(
    "notebook",
    [
        pytest.param(path, id=f"{release}-{path.stem}")
        for release, folder in RELEASES.items()
        for path in sorted(folder.glob("notebooks/*.py"))
    ],
)


@each_notebook
def test_its_parameters_load_and_describe_the_same_curves(notebook, monkeypatch):
    today = parameters.load_parameters(notebook.stem)
    monkeypatch.setattr(parameters, "PARAMS", notebook.parents[1] / "params")
    old = parameters.load_parameters(notebook.stem)
    assert [figure.curves for figure in old.figures.values()] == [today.figures[key].curves for key in old.figures]
    assert old.claims.keys() <= today.claims.keys()
    assert parameters.load_profile("paper").table_trials == 10**6


def test_no_current_code_imports_what_only_they_need():
    folder = ROOT / "grslib" / "workbook" / "released"
    old = "|".join(["released", *(path.stem for path in folder.glob("[a-z]*.py"))])
    pattern = re.compile(rf"grslib\.workbook(\.| import [\w, ]*)\b({old}|compare_multipliers)\b")
    current = [*ROOT.glob("grslib/**/*.py"), *ROOT.glob("notebooks/*.py")]
    current = [path for path in current if path.parent != folder and path != folder.parent / "__init__.py"]
    assert [path.name for path in current if pattern.search(path.read_text(encoding="utf-8"))] == []


def shorten(notebook, monkeypatch, folder):
    """Cut what takes most of the time and has nothing to do with the release. The counts still come from the record."""
    # A formula stands in for the sampled bounds.
    required_snr = bounds.required_snr
    monkeypatch.setattr(bounds, "required_snr", lambda _, *given, **__: required_snr("normal_approximation", *given))
    for sampled in "rcu", "grs_rcu":
        monkeypatch.setattr(bounds, sampled, lambda *given, **_: bounds.normal_approximation(*given[:3]))

    # Cells that decode frames themselves get fewer of them.
    monkeypatch.setattr(grslib, "sweep", functools.partial(grslib.sweep, max_frames=512))
    profiles = shutil.copytree(notebook.parents[1] / "params", folder / "params") / "profiles.yaml"
    text = re.sub(r"(doubt|z_channel_weights): \{max_frames: \d+", r"\1: {max_frames: 500", profiles.read_text("utf-8"))
    profiles.write_text(text, "utf-8")
    monkeypatch.setattr(parameters, "PARAMS", profiles.parent)

    # Both releases make the same search for multipliers. One run shows that the record has the codes which it finds.
    multipliers = importlib.import_module("grslib.workbook.multipliers")
    compare = multipliers.compare_multipliers

    def compare_briefly(code, fer, search):
        found = compare(code, fer, search.model_copy(update={"draws": 10, "candidates": 10}))
        return found._replace(codes=dict.fromkeys(found.codes, code))

    if notebook.parents[1] == RELEASES["0.1.0"]:
        monkeypatch.setattr(multipliers, "compare_multipliers", compare_briefly)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@each_notebook
def test_its_notebooks_run_from_the_record(notebook, monkeypatch, tmp_path):
    shorten(notebook, monkeypatch, tmp_path)
    with mpl.rc_context():
        book = runpy.run_path(str(notebook))["book"]
    made, recorded = book._outputs._summary, recorded_claims()
    assert made["figures"].keys() == {*book.params.figures, *book.params.studies, *book.params.captions}
    verdicts = {row["id"]: row["verdict"] for row in made["claims"] if "rcu" not in row["id"]}
    expected = {name: recorded[name]["verdict"] for name in verdicts}
    if notebook.parents[1] == RELEASES["0.1.0"]:  # its parameters have no verdict between "holds" and "fails"
        expected = {name: verdict.replace("differs", "fails") for name, verdict in expected.items()}
    assert verdicts == expected
