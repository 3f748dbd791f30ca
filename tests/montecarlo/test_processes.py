"""Real processes that are interrupted, killed, starved of disk, or spread over Dask workers."""

import importlib
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import distributed
import pytest

import grslib
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.store import Store
from grslib.montecarlo.tally import Batch

resource = pytest.importorskip("resource", reason="these tests need the signals and limits of Unix")
pytestmark = pytest.mark.slow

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
    with command_line(tmp_path, 200_000, "--workers", "1") as other:
        wait_for_frames(path, 1)
        shared = simulate(200_000, store=path, workers=1)
        assert other.wait(timeout=120) == 0
    batches = [line.split(",")[2] for line in path.read_text().splitlines()]
    assert len(batches) == len(set(batches))
    assert shared == simulate(200_000)


@pytest.fixture
def address():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def start_workers(tmp_path, address):
    """The processes of the workers, and last that of their scheduler."""
    quiet = {"cwd": tmp_path, "stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(count, allowed_failures=3):
        environment = os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": str(allowed_failures)}
        scheduler = BIN / "dask", "scheduler", *local, "--port", address.split(":")[-1]
        head = stack.enter_context(running(*scheduler, env=environment, **quiet))
        worker = BIN / "dask", "worker", address, *local, "--nthreads", "1", "--no-nanny"
        workers = [stack.enter_context(running(*worker, **quiet)) for _ in range(count)]
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=60)
        return [*workers, head]

    with ExitStack() as stack:
        yield start


def test_dask_with_one_worker_killed_in_mid_run_and_then_the_last(tmp_path, address, start_workers, monkeypatch):
    path, frames, workers = tmp_path / "counts.csv", 150_000, start_workers(2)
    with ThreadPoolExecutor(1) as pool:
        remote = pool.submit(simulate, frames, store=path, scheduler=address)
        wait_for_frames(path, 5000)
        workers[0].kill()
        assert not remote.done()
        assert remote.result(timeout=180) == simulate(frames)

        rare = grslib.ErasureDecoder(grslib.extended_bch(16, 7)), grslib.BEC(0.05), 0.3
        assert grslib.simulate_rare(*rare, scheduler=address) == grslib.simulate_rare(*rare)

        path = tmp_path / "endless.csv"
        remote = pool.submit(simulate, 10**12, store=path, scheduler=address)
        wait_for_frames(path, 1000)
        monkeypatch.setattr("grslib.montecarlo.dask_executor._WORKER_SECONDS", 1)
        workers[1].kill()
        with pytest.raises(ConnectionError, match=r"no worker for 1 s.*resumes"):
            remote.result(timeout=60)
    assert_resumes(path)


IN_A_NOTEBOOK = """
import numpy as np
FLIP = 0
def vote(loglik):
    return loglik.sum(axis=1, keepdims=True).argmax(axis=2) ^ FLIP
def decode(loglik):
    return np.repeat(vote(loglik), 3, axis=1)
"""


MISCOMPILED = """
import grslib
from grslib.decoding.interface import Decisions
class Miscompiled(grslib.ErasureDecoder):
    def decide(self, observation, halt):
        return Decisions(observation.hard()[0])
decoder = Miscompiled(grslib.LinearCode([[1, 1, 1]]))
"""


def test_dask_with_a_users_functions(tmp_path, address, start_workers, monkeypatch):
    def run(function, **options):
        decoder = grslib.CustomDecoder(grslib.LinearCode([[1, 1, 1]]), function, "mine")
        return grslib.simulate(decoder, grslib.BSC(0.1), None, 1000, **options)

    start_workers(1, allowed_failures=0)
    exec(IN_A_NOTEBOOK, notebook := {"__name__": "__main__"})
    local = run(notebook["decode"])
    assert run(notebook["decode"], scheduler=address) == local

    (tmp_path / "my_decoder.py").write_text(IN_A_NOTEBOOK)
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("my_decoder")
    module.FLIP = 1  # so that the file, which the worker could import, is out of date
    assert run(module.decode, scheduler=address).errors == 1000 - local.errors
    module.FLIP, module.np = 0, threading.Lock()  # which cannot be sent
    with pytest.raises((ValueError, ImportError), match=r"another version|my_decoder"):
        run(module.decode, scheduler=address)

    with pytest.raises(RuntimeError, match="decoder 'mine' raised IndexError"):
        run(lambda loglik: loglik[10**6], scheduler=address)
    exec(MISCOMPILED, notebook)
    with pytest.raises(RuntimeError, match="not a codeword"):
        grslib.simulate(notebook["decoder"], grslib.BEC(0.1), scheduler=address)
    with pytest.raises(ConnectionError, match=r"died on the same batch.*resumes"):
        run(lambda _: os._exit(1), scheduler=address)


def test_dask_with_the_scheduler_killed_in_mid_run(tmp_path, address, start_workers):
    path, (_, scheduler) = tmp_path / "counts.csv", start_workers(1)
    with ThreadPoolExecutor(1) as pool:
        remote = pool.submit(simulate, 10**12, store=path, scheduler=address)
        wait_for_frames(path, 1000)
        scheduler.kill()
        with pytest.raises(ConnectionError, match=r"was lost.*resumes"):
            remote.result(timeout=60)


def test_dask_never_runs_the_previous_trial_in_place_of_one_that_cannot_be_sent(address, start_workers):
    decoder = grslib.ErasureDecoder(grslib.extended_bch(8, 4))
    sendable, unsendable = (ErrorTrial(decoder, grslib.BEC(0.5), seed, None) for seed in (0, 1))
    unsendable.lock = threading.Lock()
    start_workers(1)
    with open_executor(scheduler=address) as executor:
        executor.submit(sendable, "run", Batch(0, 256))
        for _ in range(2):
            with pytest.raises(ValueError, match="pickle"):
                executor.submit(unsendable, "run", Batch(0, 256))


def test_an_unreachable_scheduler(tmp_path, address):
    with command_line(tmp_path, 100, "--scheduler", address) as process:
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 1
    assert errors.startswith(f"grslib: scheduler {address} cannot be reached")
