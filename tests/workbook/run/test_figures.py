"""`grslib figures` on notebooks of two cells."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from grslib.cli import main
from grslib.montecarlo.store import Store
from grslib.workbook import locations
from grslib.workbook.run.figures import make_figures

START = """
# %% tags=["parameters"]
profile, out, counts, workers, scheduler = "paper", "", "", 0, ""
# %%
"""
# It draws the first points of a curve. FAULT spoils it in one way or another.
NOTEBOOK = """
import os, pathlib, time
import grslib
from grslib.workbook import Workbook
fault = os.environ["FAULT"]
book = Workbook("03_bpsk_lcosd", profile, out, counts, workers, scheduler)
spec = book.params.figures["fig06_bpsk_ebch"].curves[0]
spec = spec.changed(channel={"snr_db": spec.channel.values[:2]})
if fault == "noise":
    link = grslib.BPSK.link
    grslib.BPSK.link = lambda self, *more, **options: link(grslib.BPSK(snr_db=self.snr_db - 1.58), *more, **options)
grslib.plot(book.curve("fig06_bpsk_ebch", spec)).set_title(fault)
if fault == "new curve":
    book.curve("fig06_bpsk_ebch", spec.changed(label="newcomer", code={"seed": 2}))
book.kept(grslib.minimum_distance, grslib.GRSCode(2, 1, 2, 1))
book.publish("fig06_bpsk_ebch")
pathlib.Path(os.environ["KERNEL"]).write_text(str(os.getpid()))
time.sleep(600 * (fault == "hang"))
assert fault != "error", "broken on purpose"
"""
FIGURE = "fig06_bpsk_ebch.png"


@pytest.fixture
def out(tmp_path, monkeypatch):
    (tmp_path / "03_bpsk_lcosd.py").write_text(START + NOTEBOOK)
    monkeypatch.setattr(locations, "NOTEBOOKS", tmp_path)
    monkeypatch.setenv("KERNEL", str(tmp_path / "kernel"))
    return tmp_path / f"a{os.pathsep}b {{c}} $d é"


@pytest.fixture
def run(out, monkeypatch):
    def run(*flags, fault="", profile="smoke"):
        monkeypatch.setenv("FAULT", fault)
        return main(["figures", "--profile", profile, "--out", str(out), *flags])

    return run


@pytest.mark.slow
def test_a_failing_notebook_keeps_the_old_figures_and_counts(out, run, capsys):
    def contents():
        return [(out / name).read_bytes() for name in (FIGURE, "counts.csv")]

    assert run() == 0
    before, totals = contents(), Store(out / "counts.csv").totals()
    assert run("--fresh", fault="error") == 1
    assert "broken on purpose" in capsys.readouterr().err
    assert contents() == before
    shutil.rmtree(out / "counts.results")
    assert run("--fresh", fault="style") == 0
    assert len(list(out.glob("counts.results/*.json"))) == 1
    assert all(new != old for new, old in zip(contents(), before, strict=True))
    assert Store(out / "counts.csv").totals() == totals
    assert not [*out.glob("*fresh.csv"), *out.glob("*fresh.results"), *out.glob(".staging*")]


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "message"), [("", "agree"), ("noise", "DIFFER"), ("new curve", "newcomer")])
def test_the_check_can_fail_under_the_records_own_profile(run, capsys, fault, message):
    assert run("--fresh", "--check", fault=fault, profile="paper") == bool(fault)
    assert message in capsys.readouterr().out


@pytest.mark.slow
def test_one_fresh_notebook_leaves_an_interrupted_fresh_run_alone(out, run):
    out.mkdir()
    (out.parent / "04_3pam_lcosd.py").write_text(START)
    finished = (locations.RECORD / "counts.csv").read_bytes().splitlines(keepends=True)[:8]
    (out / "counts.csv").write_bytes(b"".join(finished))
    (out / "counts.fresh.csv").write_bytes(unfinished := b"".join(finished[:3]))
    assert run("--fresh", "--notebook", "4") == 0
    assert (out / "counts.csv").read_bytes() == b"".join(finished)
    assert (out / "counts.fresh.csv").read_bytes() == unfinished


@pytest.mark.slow
def test_the_papers_figures_are_ready_before_the_rest_begins(out, run, capsys):
    (out.parent / "03_bpsk_lcosd.py").write_text(START)
    (out.parent / "05_beyond_the_paper.py").write_text(f"{START}open({str(out / 'index.html')!r}).close()")
    assert run() == 0
    printed = capsys.readouterr().out
    assert printed.index("figures are ready") < printed.index("05_beyond_the_paper ...")


@pytest.mark.slow
def test_a_failing_notebook_ends_the_one_beside_it(out, run, capfd):
    (out.parent / "04_3pam_lcosd.py").write_text(START + "import time; time.sleep(600)")
    assert run(fault="error") == 1
    printed = capfd.readouterr()
    assert "04_3pam_lcosd ..." in printed.out
    assert "03_bpsk_lcosd failed" in printed.err
    assert not [*out.glob("*.png"), *out.glob(".staging*")]


def start(out, **environment):
    script = (
        "import pathlib, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from grslib import cli; from grslib.workbook import locations\n"
        "locations.NOTEBOOKS = pathlib.Path(sys.argv[1]).parent\n"
        "sys.exit(cli.main(['figures', '--profile', 'smoke', '--out', sys.argv[1]]))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "errors": "replace"}
    return subprocess.Popen([sys.executable, "-c", script, out], env=os.environ | environment, **pipes)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send SIGINT to one process")
def test_ctrl_c_ends_the_notebook_too(out):
    kernel = out.parent / "kernel"
    with start(out, FAULT="hang") as process:
        while not (kernel.exists() and kernel.read_text()):
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=30)  # the kernel shares this pipe, so it has ended too
    assert process.returncode == 130
    assert "resume" in errors
    assert "Traceback" not in errors
    assert not (out / FIGURE).exists()


@pytest.mark.slow
def test_cp1252_and_tex_and_no_home(out):
    (settings := out.parent / "matplotlibrc").write_text("text.usetex: True\n")
    home = str(settings / "home")  # not even root can write below a file
    machine = {"HOME": home, "XDG_CACHE_HOME": home, "XDG_CONFIG_HOME": home, "TMPDIR": str(out.parent), "PATH": ""}
    with start(
        out.with_name("ε"), FAULT="", PYTHONIOENCODING="cp1252", MATPLOTLIBRC=str(settings), **machine
    ) as process:
        printed, errors = process.communicate()
    assert process.returncode == 0, errors
    assert "Done" in printed
    assert [line for line in errors.splitlines() if "compiling" not in line and "font cache" not in line] == []


@pytest.mark.parametrize("file", ["README.md", "index.html", "claims.csv", FIGURE, "notebooks/03_bpsk_lcosd.ipynb"])
def test_a_file_of_the_users_is_refused_before_any_work(out, run, capsys, file):
    (out / file).parent.mkdir(parents=True)
    (out / file).write_text(json.dumps({"metadata": {"mine": True}}))
    before = sorted(out.rglob("*"))
    assert run() == 1
    assert file in capsys.readouterr().err
    assert sorted(out.rglob("*")) == before


def test_the_repository_is_no_output_folder():
    with pytest.raises(FileExistsError, match=r"README\.md, notebooks/01"):
        make_figures("smoke", locations.ROOT)


@pytest.mark.parametrize(
    ("profile", "check", "message"), [("paper", True, "with itself"), ("smoke", False, "must be paper, not 'smoke'")]
)
def test_the_record_is_neither_checked_against_itself_nor_made_shallow(tmp_path, monkeypatch, profile, check, message):
    monkeypatch.setattr(locations, "RECORD", shutil.copytree(locations.RECORD, tmp_path / "record"))
    with pytest.raises(ValueError, match=message):
        make_figures(profile, locations.RECORD, check=check)


@pytest.mark.parametrize(
    ("profile", "only", "message"), [("fast", [], "'smoke', 'quick', 'paper', not 'fast'"), ("smoke", ["9"], "not '9'")]
)
def test_bad_options(tmp_path, profile, only, message):
    with pytest.raises(ValueError, match=message):
        make_figures(profile, tmp_path / "out", only)
    assert not (tmp_path / "out").exists()
