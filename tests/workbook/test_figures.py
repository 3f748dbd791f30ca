"""`grslib figures` on a two-cell notebook, and on the real ones from an installed wheel."""

import csv
import json
import os
import signal
import subprocess
import sys
import time

import pytest
from helpers import ROOT

from grslib.cli import main
from grslib.montecarlo.store import Store
from grslib.workbook.run.figures import make_figures

NOTEBOOK = """
# %% tags=["parameters"]
profile, out, counts, workers, scheduler = "paper", "", "", 0, ""
# %%
import os, pathlib, time
from grslib.workbook.book import Workbook
from grslib.workbook.plots import Plot
book, plot = Workbook("03_bpsk_lcosd", profile, out, counts, workers, scheduler), Plot()
plot.curve(0, book.curves("fig06_bpsk_ebch")[0], int(os.environ["STYLE"]))
book.publish("fig06_bpsk_ebch", plot)
pathlib.Path(os.environ["KERNEL"]).write_text(str(os.getpid()))
time.sleep(600 * (os.environ["STYLE"] == "3"))
assert os.environ["STYLE"] != "2", "broken on purpose"
"""


@pytest.fixture
def tiny(tmp_path, monkeypatch):
    (tmp_path / "03_bpsk_lcosd.py").write_text(NOTEBOOK)
    for module in "figures", "locations":
        monkeypatch.setattr(f"grslib.workbook.{module}.NOTEBOOKS", tmp_path)
    monkeypatch.setenv("KERNEL", str(tmp_path / "kernel"))
    return tmp_path / "out"


def test_a_failing_notebook_keeps_the_old_figures_and_counts(tiny, monkeypatch, capsys):
    def run(style, *flags):
        monkeypatch.setenv("STYLE", str(style))
        return main(["figures", "--profile", "smoke", "--out", str(tiny), *flags])

    def contents():
        return [(tiny / name).read_bytes() for name in ("fig06_bpsk_ebch.png", "counts.csv")]

    assert run(0) == 0
    before, totals = contents(), Store(tiny / "counts.csv").totals()
    assert run(2, "--fresh") == 1
    assert "broken on purpose" in capsys.readouterr().err
    assert contents() == before
    assert run(1, "--fresh") == 0
    assert all(new != old for new, old in zip(contents(), before, strict=True))
    assert Store(tiny / "counts.csv").totals() == totals
    assert not [*tiny.glob("*fresh.csv"), *tiny.glob(".staging*")]


def test_a_failing_notebook_ends_the_one_beside_it(tiny, monkeypatch, capfd):
    (tiny.parent / "04_3pam_lcosd.py").write_text(NOTEBOOK[: NOTEBOOK.index("import")] + "import time; time.sleep(600)")
    monkeypatch.setenv("STYLE", "2")
    assert main(["figures", "--profile", "smoke", "--out", str(tiny)]) == 1
    printed = capfd.readouterr()
    assert "04_3pam_lcosd ..." in printed.out
    assert "03_bpsk_lcosd failed" in printed.err
    assert not [*tiny.glob("*.png"), *tiny.glob(".staging*")]


def test_ctrl_c_ends_the_notebook_too(tiny):
    script = (
        "import pathlib, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"from grslib.workbook import locations, cli; locations.NOTEBOOKS = pathlib.Path({str(tiny.parent)!r})\n"
        f"sys.exit(cli.main(['figures', '--profile', 'smoke', '--out', {str(tiny)!r}]))"
    )
    kernel = tiny.parent / "kernel"
    with subprocess.Popen(
        [sys.executable, "-c", script], env=os.environ | {"STYLE": "3"}, stderr=subprocess.PIPE, text=True
    ) as process:
        while not (kernel.exists() and kernel.read_text()):
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=30)  # the kernel shares this pipe, so it has ended too
    assert process.returncode == 130
    assert "resume" in errors
    assert "Traceback" not in errors
    assert not (tiny / "fig06_bpsk_ebch.png").exists()


@pytest.mark.parametrize(
    ("profile", "only", "message"), [("fast", [], "'smoke', 'quick', 'paper', not 'fast'"), ("smoke", ["9"], "not '9'")]
)
def test_bad_options(tmp_path, profile, only, message):
    with pytest.raises(ValueError, match=message):
        make_figures(profile, tmp_path / "out", only, None, None, False)
    assert not (tmp_path / "out").exists()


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
