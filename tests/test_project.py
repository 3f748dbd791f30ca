"""Files that must stay in step with one another."""

import collections
import csv
import inspect
import json
import re
import tomllib

import jupytext
import papermill
import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import grslib
from grslib.workbook.book import Workbook
from grslib.workbook.locations import RECORD, notebook_names
from grslib.workbook.parameters import load_parameters

each_notebook = pytest.mark.parametrize("name", notebook_names())


def record_rows(name):
    return list(csv.DictReader((RECORD / f"{name}.csv").read_text().splitlines()))


def test_the_lock_file_meets_the_project_and_conda_installs_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines() if line[:1] != "#"]
    extras = [line for lines in project["optional-dependencies"].values() for line in lines]
    for wanted in map(Requirement, project["dependencies"] + extras):
        versions = [str(pin.specifier).removeprefix("==") for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.startswith(f"python{project['requires-python']},<")
    assert pip == {"pip": ["-r requirements.lock", "-e ."]}
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == grslib.__version__


@each_notebook
def test_each_pair_is_in_step_and_holds_its_outputs(name):
    paths = [ROOT / "notebooks" / f"{name}.{ending}" for ending in ("py", "ipynb")]
    script, notebook = map(jupytext.read, paths)
    assert [(c.cell_type, c.source) for c in script.cells] == [(c.cell_type, c.source) for c in notebook.cells]
    for cell in notebook.cells:
        if cell.cell_type == "code" and re.search(r"\b(print|say|show_|book\.publish)", cell.source):
            assert cell.outputs or "Workbook(" in cell.source, cell.source
    assert sum(path.stat().st_size for path in paths) < 10**6


@each_notebook
def test_papermill_finds_every_parameter(name):
    """It would only warn of a misspelt one."""
    declared = papermill.inspect_notebook(str(ROOT / "notebooks" / f"{name}.ipynb"))
    assert list(declared) == list(inspect.signature(Workbook).parameters)[1:]


@pytest.mark.parametrize("name", notebook_names()[1:4])
def test_the_record_is_as_deep_as_promised(name):
    for figure, experiment in load_parameters(name).figures.items():
        points = [row for row in record_rows(figure) if row["frames"]]
        for row in points:
            assert row["estimator"] == "plain"
            assert int(row["errors"]) >= (30 if float(row["fer"]) < 1e-4 else 100)
        for spec in experiment.curves:
            assert min(float(row["fer"]) for row in points if row["curve"] == spec.label) < experiment.target_fer


def test_the_record_is_small_and_its_snrs_are_tight():
    assert sum(path.stat().st_size for path in RECORD.glob("*")) < 10**7
    gaps = [row for row in record_rows("fig05_bpsk_required_snr") if row["gap_db"] and row["low"]]
    assert len(gaps) == 15
    # The sampling error is within ±0.1 dB. The interval also holds the error of interpolation.
    assert all(float(row["high"]) - float(row["low"]) <= 0.21 for row in gaps)


def test_the_readme_counts_the_records_verdicts():
    summaries = [json.loads(path.read_text()) for path in sorted(RECORD.glob("summaries/*.json"))]
    claims = [row for summary in summaries for row in summary["claims"]]
    assert [row["id"] for row in record_rows("claims")] == [row["id"] for row in claims]
    count, readme = collections.Counter(row["verdict"] for row in claims), (ROOT / "README.md").read_text()
    words = f"Of {len(claims)} claims, {count['holds']} hold, {count['differs']} differ and {count['fails']} fails"
    assert words in " ".join(readme.replace("*", "").split())
