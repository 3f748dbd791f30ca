"""Real processes that are interrupted, killed, starved of disk, or spread over Dask workers."""

import resource
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import distributed
import pytest

import grslib
from grslib.montecarlo.store import Store

BIN = Path(sys.executable).parent
EXPERIMENT = """
channel: {kind: bec, probability: 0.4}
decoder: {kind: erasure}
stopping: {max_errors: 1e9, max_frames: FRAMES}
curves: [{label: A, code: {kind: grs, m: 8, length: 256, dimension: 128}}]
"""


def simulate(frames, **options):
    decoder = grslib.ErasureDecoder(grslib.GRSCode(2, 8, 256, 128))
    return grslib.simulate(decoder, grslib.BEC(0.4), None, frames, **options)


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def command_line(folder, frames, *arguments, **options):
    (folder / "run.yaml").write_text(EXPERIMENT.replace("FRAMES", str(frames)))
    return running(
        BIN / "grslib", "simulate", "run.yaml", "--out", ".", *arguments, cwd=folder, stderr=subprocess.PIPE, **options
    )


def wait_for_frames(path, frames):
    deadline = time.monotonic() + 180
    while Store(path).totals().frames < frames:
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_resumes(path):
    stored = Store(path).totals().frames
    assert stored > 0
    assert simulate(2 * stored, store=path) == simulate(2 * stored)
    assert Store(path).totals().frames == 2 * stored


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopped_in_mid_run(tmp_path, stop):
    with command_line(tmp_path, 10**12, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_for_frames(tmp_path / "run.counts.csv", 5000)
        process.send_signal(stop)
        _, errors = process.communicate(timeout=20)
    if stop != signal.SIGKILL:
        assert process.returncode == 130
        assert "resume" in errors
        assert "Traceback" not in errors
    assert_resumes(tmp_path / "run.counts.csv")


KILLED_IN_MID_WRITE = """
import os, sys, grslib
from grslib.montecarlo.store import Store
append = Store._append
def torn(self, path, row):
    if self.totals().frames > 1000:
        append(self, path, row[:40])
        os.kill(os.getpid(), 9)
    append(self, path, row)
Store._append = torn
grslib.simulate(grslib.ErasureDecoder(grslib.GRSCode(2, 8, 256, 128)), grslib.BEC(0.4), store=sys.argv[1])
"""


def test_killed_with_half_a_row_written_and_the_lock_held(tmp_path):
    path = tmp_path / "counts.csv"
    assert subprocess.run([sys.executable, "-c", KILLED_IN_MID_WRITE, path]).returncode == -signal.SIGKILL
    assert not path.read_text().endswith("\n")
    assert_resumes(path)


def test_a_full_disk(tmp_path):
    simulate(1)  # the compiled kernels must be on disk before it fills
    with command_line(
        tmp_path, 10**12, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
    ) as process:
        _, errors = process.communicate(timeout=120)
    assert process.returncode == 1
    assert "run.counts.csv: cannot write counts: File too large" in errors
    assert "Traceback" not in errors
    assert (tmp_path / "run.counts.csv").read_text().endswith("\n")
    assert_resumes(tmp_path / "run.counts.csv")


def test_two_runs_on_one_store(tmp_path):
    path = tmp_path / "run.counts.csv"
    with command_line(tmp_path, 10**6, "--workers", "1") as other:
        wait_for_frames(path, 1)
        shared = simulate(10**6, store=path, workers=1)
        assert other.wait(timeout=120) == 0
    batches = [line.split(",")[2] for line in path.read_text().splitlines()]
    assert len(batches) == len(set(batches))
    assert shared == simulate(10**6)


@pytest.fixture
def address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def test_dask_with_a_worker_killed_in_mid_run(tmp_path, address):
    path, frames, quiet = tmp_path / "counts.csv", 10**6, {"cwd": tmp_path, "stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ThreadPoolExecutor(1) as pool, ExitStack() as stack:
        stack.enter_context(running(BIN / "dask", "scheduler", *local, "--port", address.split(":")[-1], **quiet))
        worker = BIN / "dask", "worker", address, *local, "--nthreads", "1", "--no-nanny"
        workers = [stack.enter_context(running(*worker, **quiet)) for _ in range(2)]
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        remote = pool.submit(simulate, frames, store=path, scheduler=address)
        wait_for_frames(path, 20_000)
        workers[0].kill()
        assert not remote.done()
        assert remote.result(timeout=180) == simulate(frames)

        rare = grslib.ErasureDecoder(grslib.extended_bch(32, 16)), grslib.BEC(0.05), 0.2
        assert grslib.simulate_rare(*rare, scheduler=address) == grslib.simulate_rare(*rare)


def test_an_unreachable_scheduler(tmp_path, address):
    with command_line(tmp_path, 100, "--scheduler", address) as process:
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 1
    assert errors.startswith(f"grslib: scheduler {address} cannot be reached")
