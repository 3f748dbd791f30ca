import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, assert_rate
from matplotlib.figure import Figure
from scipy import stats

import grslib
from grslib.cli import main
from grslib.experiment import command

RELEASED = Path(__file__).parent / "released"
SMALL = """\
channel: {kind: bec, probability: 0.4}
decoder: {kind: erasure}
stopping: {max_frames: 500}
curves: [{label: small, code: {kind: grs, m: 4, length: 16, dimension: 8}}]
"""


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def simulate(folder, text, out="out"):
    (folder / "run.yaml").write_text(text, encoding="utf-8")
    return main(["simulate", str(folder / "run.yaml"), "--out", str(folder / out), "--workers", "1"])


@pytest.fixture
def figures(monkeypatch):
    """Those that would be saved. Rendering them is most of the time of a small run."""
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    return saved


@pytest.mark.slow
def test_the_example(tmp_path, capsys):
    assert main(["simulate", str(ROOT / "docs/example/experiment.yaml"), "--out", str(tmp_path)]) == 0
    golay = rows(tmp_path / "experiment.csv")[2]
    assert (golay["curve"], golay["ebn0_db"]) == ("Golay", "3")
    assert_rate(int(golay["errors"]), int(golay["frames"]), 0.012)
    assert {row["curve"] for row in rows(tmp_path / "experiment.bounds.csv")} == {"RCU bound [24, 12]"}
    assert (tmp_path / "experiment.png").stat().st_size > 10_000
    output = capsys.readouterr().out
    assert output.index("[24, 12] over GF(2), which is n = 6, k = 3 symbols of GF(2^4)") < output.index("time left")
    assert "limit" not in output


def test_it_counts_what_sweep_counts(tmp_path, figures):
    text = SMALL.replace("kind: bec, probability: 0.4", "kind: rayleigh, esn0_db: [0, 2]").replace("erasure", "lcosd")
    assert simulate(tmp_path, text + "seed: 3\nplot: BER") == 0
    decoder = grslib.LCOSD(grslib.GRSCode(2, 4, 16, 8))
    curve = grslib.sweep(decoder, grslib.Rayleigh, esn0_db=[0, 2], label="small", max_frames=500, seed=3)
    curve.to_csv(tmp_path / "sweep.csv")
    assert rows(tmp_path / "out/run.csv") == rows(tmp_path / "sweep.csv")
    axes = figures[0].axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$E_s/N_0$ (dB)", "bit error rate")
    assert list(axes.lines[0].get_ydata()) == [result.ber for result in curve.results]


def test_reed_solomon_meets_its_closed_form(tmp_path, figures):
    text = "channel: {kind: bsc, probability: 0.03}\ndecoder: {kind: algebraic}\nbounds: false\n"
    assert simulate(tmp_path, text + "curves: [{label: RS, code: {kind: reed_solomon, n: 15, k: 11}}]") == 0
    (row,) = rows(tmp_path / "out/run.csv")
    assert_rate(int(row["errors"]), int(row["frames"]), stats.binom.sf(2, 15, 1 - 0.97**4))
    assert rows(tmp_path / "out/run.bounds.csv") == []


def test_a_size_that_may_have_meant_symbols_is_spelt_out(tmp_path, capsys, figures):
    assert simulate(tmp_path, SMALL.replace("m: 4, length: 16, dimension: 8", "m: 8, length: 32, dimension: 28")) == 0
    output = capsys.readouterr().out
    assert "[32, 28] over GF(2), which is n = 4, k = 4 symbols of GF(2^8) (the last has 4 of its 8 digits)" in output
    assert "for symbols, write n: 32, k: 28" in output


@pytest.mark.slow
def test_it_says_when_the_decoder_is_the_limit(tmp_path, capsys, figures):
    text = "channel: {kind: bsc, probability: 0.03}\ndecoder: {kind: lcosd}\nstopping: {max_errors: 10}\n"
    assert simulate(tmp_path, text + "curves: [{label: a, code: {kind: extended_bch, n: 128, k: 64}}]") == 0
    assert "the decoder is the limit. Raise max_queries" in capsys.readouterr().out


def test_a_curve_without_a_coset_gets_no_bound(tmp_path, figures):
    text = SMALL.replace("bec, probability: 0.4", "z, probability: 0.2, coset: false").replace("erasure", "lcosd")
    assert simulate(tmp_path, text) == 0
    assert (len(rows(tmp_path / "out/run.csv")), rows(tmp_path / "out/run.bounds.csv")) == (1, [])


@pytest.mark.parametrize(("probability", "label"), [(0, r"=_x $\frac$ <b>[/red]"), (0.4, "_hidden")])
def test_one_point_with_or_without_errors_and_an_awkward_label(tmp_path, capsys, figures, probability, label):
    text = SMALL.replace("0.4", str(probability)).replace("small", f"'{label}'") + f"title: '{label}'"
    assert simulate(tmp_path, text) == 0
    (row,), axes = rows(tmp_path / "out/run.csv"), figures[0].axes[0]
    assert row["curve"] == "'" * label.startswith("=") + label
    assert (row["fer"] == "") == (probability == 0)
    assert figures[0].legends[0].get_texts()[0].get_text() == label.replace("$", r"\$")
    assert 0 < axes.get_ylim()[0] < float(row["high"]) < axes.get_ylim()[1]
    assert label in capsys.readouterr().out
    figures[0].draw_without_rendering()


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("code: {kind: grs, m: 4, length: 25, dimension: 8}", "length must be a multiple"),
        ("code: {kind: reed_muller, order: 1, m: 3}, decoder: {kind: algebraic}", "GRSCode"),
        ("code: {kind: file, path: absent.txt}", "absent.txt"),
        ("code: {kind: bch, n: 7, k: 4}, channel: {kind: bec, probability: 0.1, coset: no}", "random coset"),
    ],
)
def test_an_error_in_the_last_curve_stops_the_run_before_it_starts(tmp_path, capsys, last, message):
    text = SMALL.replace("}}]", f"}}}}, {{label: last, {last}}}]").replace("max_frames: 500", "estimator: rare")
    assert simulate(tmp_path, text) == 1
    error = capsys.readouterr().err
    assert "run.yaml, curve 'last': " in error
    assert message in error
    assert not (tmp_path / "out").exists()


def someones_plot(kind):
    Figure((1, 1)).savefig(data := io.BytesIO(), format=kind)
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((f"run.{ending}", lambda: b"1,1,0") for ending in ("csv", "bounds.csv", "counts.csv", "counts.csv.lock")),
        ("run.csv", lambda: b""),
        ("run.csv", lambda: (RELEASED / "run.csv").read_bytes() + b"my notes\n"),
        ("run.csv", lambda: (RELEASED / "run.csv").read_bytes().replace(b"\n", b",notes\n")),
        ("run.bounds.csv", lambda: b"curve,ebn0_db,fer\nmy bound,1,0.1\n"),
        ("run.png", lambda: someones_plot("png")),
        ("run.pdf", lambda: someones_plot("pdf")),
    ],
)
def test_it_replaces_no_file_of_the_users(tmp_path, capsys, name, content):
    out = shutil.copytree(RELEASED, tmp_path / "out")
    (out / name).write_bytes(content())
    before = {path: path.read_bytes() for path in out.iterdir()}
    assert simulate(tmp_path, SMALL) == 1
    assert name in capsys.readouterr().err
    assert {path: path.read_bytes() for path in out.iterdir()} == before


def test_nor_one_that_appears_during_the_run(tmp_path, monkeypatch, capsys, figures):
    write = command._write
    monkeypatch.setattr(command, "_write", lambda *args: ((tmp_path / "out/run.png").write_text("mine"), write(*args)))
    assert simulate(tmp_path, SMALL) == 1
    assert (tmp_path / "out/run.png").read_text() == "mine"
    assert "counts are safe" in capsys.readouterr().err


@pytest.mark.slow
def test_a_run_of_the_first_release_is_resumed_and_its_files_replaced(tmp_path):
    out = shutil.copytree(RELEASED, tmp_path / "out")
    text = (RELEASED / "run.yaml").read_text()
    assert simulate(tmp_path, text) == 0
    for new, old in zip(rows(out / "run.csv"), rows(RELEASED / "run.csv"), strict=True):
        assert {name: new[name] for name in old} == old
        assert new["ber"] == ""  # so the counts came from the store
    assert (out / "run.png").read_bytes() != (RELEASED / "run.png").read_bytes()
    for further in SMALL.replace("max_frames: 500", "estimator: rare, max_frames: 500") + "plot: ber", SMALL:
        assert simulate(tmp_path, further) == 0


@pytest.mark.slow
def test_an_awkward_machine(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nsavefig.format: svg\n")
    (tmp_path / "a.b {0}.yaml").write_text(SMALL.replace("small", "δ_1 %"), encoding="utf-8")
    out = "12.30 {x} σ" if os.name == "nt" else "12:30 {x} σ"  # Windows forbids a colon in a name
    arguments = [sys.executable, "-m", "grslib", "simulate", "a.b {0}.yaml", "--out", out]
    done = subprocess.run(arguments, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"Traceback" not in done.stderr
    assert rows(tmp_path / out / "a.b {0}.csv")[0]["curve"] == "δ_1 %"
    assert (tmp_path / out / "a.b {0}.png").read_bytes().startswith(b"\x89PNG")
