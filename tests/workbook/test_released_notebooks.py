"""A user's copies of the notebooks and parameter files of earlier releases."""

import runpy

import matplotlib as mpl
import pytest
from helpers import ROOT

from grslib import bounds
from grslib.workbook import parameters
from grslib.workbook.claims.verdicts import recorded_claims

RELEASES = {"0.1.0": ROOT / "tests" / "released", "0.2.0": ROOT / "tests" / "released" / "0.2.0"}
each_notebook = pytest.mark.parametrize(
    "notebook",
    [
        pytest.param(path, id=f"{release}-{path.stem}")
        for release, folder in RELEASES.items()
        for path in sorted(folder.glob("notebooks/*.py"))
    ],
)


def use_its_parameters(notebook, monkeypatch):
    monkeypatch.setattr(parameters, "PARAMS", notebook.parents[1] / "params")


@each_notebook
def test_its_parameters_load_and_describe_the_same_curves(notebook, monkeypatch):
    today = parameters.load_parameters(notebook.stem)
    use_its_parameters(notebook, monkeypatch)
    old = parameters.load_parameters(notebook.stem)
    assert [figure.curves for figure in old.figures.values()] == [today.figures[key].curves for key in old.figures]
    assert old.claims.keys() <= today.claims.keys()
    assert parameters.load_profile("paper").table_trials == 10**6


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@each_notebook
def test_its_notebooks_run_from_the_record(notebook, monkeypatch):
    use_its_parameters(notebook, monkeypatch)
    # Sampled bounds would take most of the time, so a formula stands in.
    required_snr = bounds.required_snr
    monkeypatch.setattr(bounds, "required_snr", lambda _, *given, **__: required_snr("normal_approximation", *given))
    for sampled in "rcu", "grs_rcu", "meta_converse":
        monkeypatch.setattr(bounds, sampled, lambda *given, **_: bounds.normal_approximation(*given[:3]))
    with mpl.rc_context():
        book = runpy.run_path(str(notebook))["book"]
    made, recorded = book._outputs._summary, recorded_claims()
    assert made["figures"].keys() == {*book.params.figures, *book.params.studies, *book.params.captions}
    verdicts = {row["id"]: row["verdict"] for row in made["claims"] if "rcu" not in row["id"]}
    expected = {name: recorded[name]["verdict"] for name in verdicts}
    if notebook.parents[1] == RELEASES["0.1.0"]:  # its parameters have no verdict between "holds" and "fails"
        expected = {name: verdict.replace("differs", "fails") for name, verdict in expected.items()}
    assert verdicts == expected
