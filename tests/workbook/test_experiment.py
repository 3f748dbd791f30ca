import csv
import subprocess
import sys

import pytest
from helpers import ROOT, assert_rate
from matplotlib import pyplot as plt

from grslib.cli import main
from grslib.workbook.run.report import write_report

LABEL = r"=_x $\frac$ <b>[/red]"


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_example(tmp_path, capsys):
    assert main(["simulate", str(ROOT / "docs/example/experiment.yaml"), "--out", str(tmp_path)]) == 0
    golay = rows(tmp_path / "experiment.csv")[2]
    assert (golay["curve"], golay["ebn0_db"]) == ("Golay", "3")
    assert_rate(int(golay["errors"]), int(golay["frames"]), 0.012)
    assert {row["curve"] for row in rows(tmp_path / "experiment.bounds.csv")} == {"RCU bound [24, 12]"}
    assert plt.gcf().axes[0].get_xlabel() == "$E_b/N_0$ (dB)"
    assert (tmp_path / "experiment.png").stat().st_size > 10_000
    output = capsys.readouterr().out
    assert all(heading in output for heading in ("Eb/N0", "frames/s", "time left"))


@pytest.mark.parametrize("label", [LABEL, "_hidden"])
@pytest.mark.parametrize("probability", [0, 0.4])
def test_one_point_with_or_without_errors_and_an_awkward_label(tmp_path, capsys, probability, label):
    (tmp_path / "run.yaml").write_text(
        f"channel: {{kind: bec, probability: {probability}}}\n"
        "decoder: {kind: erasure}\nstopping: {max_frames: 500}\n"
        f"title: '{label}'\ncurves: [{{label: '{label}', code: {{kind: grs, m: 4, length: 32, dimension: 16}}}}]"
    )
    assert main(["simulate", str(tmp_path / "run.yaml"), "--out", str(tmp_path)]) == 0
    (row,), axes = rows(tmp_path / "run.csv"), plt.gcf().axes[0]
    assert row["curve"] == "'" * label.startswith("=") + label
    assert (row["fer"] == "") == (probability == 0)
    assert plt.gcf().legends[0].get_texts()[0].get_text() == label.replace("$", r"\$")
    assert 0 < axes.get_ylim()[0] < float(row["high"]) < axes.get_ylim()[1]
    assert label in capsys.readouterr().out


def test_a_slip_in_the_last_curve_stops_the_run_before_it_starts(tmp_path, capsys):
    text = (
        (ROOT / "docs/example/experiment.yaml").read_text().replace("golay.txt", str(ROOT / "docs/example/golay.txt"))
    )
    (tmp_path / "run.yaml").write_text(text.replace("length: 24", "length: 25"))
    assert main(["simulate", str(tmp_path / "run.yaml"), "--out", str(tmp_path / "out")]) == 1
    assert "run.yaml, curve 'GRS over GF(16)': length must be a multiple" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_gallery_escapes_captions(tmp_path):
    (tmp_path / "summaries").mkdir()
    figures = '{"f": {"kind": "figure", "caption": "<script>", "depth": ""}}'
    (tmp_path / "summaries/01_a.json").write_text(f'{{"figures": {figures}, "claims": [], "p_values": {{}}}}')
    write_report(tmp_path, "quick")
    assert "&lt;script&gt;" in (tmp_path / "index.html").read_text()


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_imports_nothing_heavy(flag):
    answer = subprocess.run([sys.executable, "-X", "importtime", "-m", "grslib", flag], capture_output=True, text=True)
    assert answer.returncode == 0
    assert "grslib" in answer.stdout
    assert "numpy" not in answer.stderr
