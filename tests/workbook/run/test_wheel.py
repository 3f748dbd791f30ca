"""`grslib figures` on the real notebooks, from an installed wheel."""

import csv
import json
import os
import subprocess
import sys

import pytest
from helpers import ROOT


@pytest.mark.slow
def test_the_wheel_writes_every_figure_and_agrees_with_the_record(tmp_path):
    """The smoke run of CI. It replays the first points of every curve with new noise."""
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    site, out = tmp_path / "site", tmp_path / "out"
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--target", site]
    subprocess.run([*install, *tmp_path.glob("*.whl")], check=True)
    command = [site / "bin" / "grslib", "figures", "--profile", "smoke", "--out", out, "--check"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, check=True)

    assert json.loads((out / "provenance.json").read_text())["commit"] is None  # so it was not the checkout that ran
    record = ROOT / "figures" / "paper"
    for ending in "png", "pdf", "csv", "md":
        assert {path.name for path in out.glob(f"*.{ending}")} == {path.name for path in record.glob(f"*.{ending}")}
    claims = [[row["id"] for row in csv.DictReader((f / "claims.csv").read_text().splitlines())] for f in (out, record)]
    assert claims[0] == claims[1]
    assert (site / "grslib" / "py.typed").exists()
