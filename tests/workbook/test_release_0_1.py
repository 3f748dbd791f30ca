"""A user's copies of release 0.1's notebooks and parameter files."""

import runpy

import matplotlib as mpl
import pytest
from helpers import ROOT

from grslib import bounds
from grslib.workbook import parameters, readings
from grslib.workbook.claims.verdicts import recorded_claims

RELEASED = ROOT / "tests" / "released"
NOTEBOOKS = sorted(path.stem for path in RELEASED.glob("notebooks/*.py"))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_its_parameters_load_and_describe_the_same_curves(name, monkeypatch):
    today = parameters.load_parameters(name)
    monkeypatch.setattr(parameters, "PARAMS", RELEASED / "params")
    old = parameters.load_parameters(name)
    assert [figure.curves for figure in old.figures.values()] == [today.figures[key].curves for key in old.figures]
    assert old.claims.keys() <= today.claims.keys()
    assert parameters.load_profile("paper").table_trials == 10**6


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_its_notebooks_run_from_the_record(name, monkeypatch):
    # Sampled bounds would take most of the time, so a formula stands in.
    for sampled in "rcu", "grs_rcu", "meta_converse":
        monkeypatch.setattr(bounds, sampled, lambda *given, **_: bounds.normal_approximation(*given[:3]))
    for cached in "rcu_snr", "converse_snr":
        monkeypatch.setattr(readings, cached, getattr(readings, cached).__wrapped__)
    with mpl.rc_context():
        book = runpy.run_path(str(RELEASED / "notebooks" / f"{name}.py"))["book"]
    made, recorded = book._outputs._summary, recorded_claims()
    assert made["figures"].keys() == {*book.params.figures, *book.params.studies, *book.params.captions}
    assert all(row["verdict"] == recorded[row["id"]]["verdict"] for row in made["claims"] if "rcu" not in row["id"])
