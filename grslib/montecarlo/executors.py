"""Where batches run: on threads, or on a Dask cluster."""

import os
import pickle
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any, Self

import numpy as np

from grslib import _checks
from grslib.montecarlo.tally import Batch
from grslib.montecarlo.trial import Trial

MAX_WORKERS = 1024
_CONNECT_SECONDS, _WORKER_SECONDS = 5, 30


class Executor:
    """Runs a trial's method on batches. `window` is how many should be under way at once."""

    window: int

    def submit(self, trial: Trial, method: str, batch: Batch) -> Any:
        """Start `trial.method(batch, halt)`. Returns a job for `result` or `cancel`."""
        raise NotImplementedError

    def result(self, job: Any) -> Any:
        raise NotImplementedError

    def cancel(self, job: Any) -> None:
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_executor(workers: int | None = None, scheduler: str | None = None) -> Executor:
    if workers is None:
        workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = _checks.integer("workers", workers, 1, MAX_WORKERS)
    return Threads(workers) if scheduler is None else Dask(_checks.instance("scheduler", scheduler, str))


class Threads(Executor):
    def __init__(self, workers: int) -> None:
        self.window = workers + 1  # one waits, so that no thread idles while counts are written
        self._pool = ThreadPoolExecutor(workers)
        self._halts: dict[Any, np.ndarray] = {}
        self._compiled: Trial | None = None

    def submit(self, trial: Trial, method: str, batch: Batch) -> Any:
        halt = np.zeros(1, np.uint8)
        if trial is not self._compiled:
            trial.run(Batch(0, 1), halt)  # compile here, where Ctrl-C can reach it and no batch's time includes it
            self._compiled = trial
        job = self._pool.submit(getattr(trial, method), batch, halt)
        self._halts[job] = halt
        return job

    def result(self, job: Any) -> Any:
        value = job.result()
        del self._halts[job]
        return value

    def cancel(self, job: Any) -> None:
        self._halts.pop(job)[0] = 1
        job.cancel()

    def close(self) -> None:
        for job in list(self._halts):
            self.cancel(job)
        self._pool.shutdown()


class Dask(Executor):
    """Batches of a lost worker are run again elsewhere, with the same result."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise ImportError(f"scheduler={address!r} needs Dask: pip install distributed") from None
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ConnectionError(f"scheduler {address} cannot be reached: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            self._client.close()
            raise ConnectionError(f"scheduler {address} has had no worker for {_WORKER_SECONDS} s") from None
        self.window = sum(self._client.nthreads().values()) + 1
        self._trial: Trial | None = None
        self._remote_trial: Any = None

    def submit(self, trial: Trial, method: str, batch: Batch) -> Any:
        if trial is not self._trial:
            # As a task rather than scattered data, so that it outlives the worker that holds it.
            self._trial, self._remote_trial = trial, self._client.submit(pickle.loads, pickle.dumps(trial), pure=False)
        return self._client.submit(_run_remotely, self._remote_trial, trial.key, method, *batch, pure=False)

    def result(self, job: Any) -> Any:
        try:
            return job.result()
        except CancelledError:
            raise ConnectionError(f"scheduler {self._address} was lost during the run") from None

    def cancel(self, job: Any) -> None:
        job.release()

    def close(self) -> None:
        self._client.close()


def _run_remotely(trial: Trial, key: str, method: str, first_frame: int, frames: int) -> Any:
    if trial.key != key:
        raise ValueError(
            "a Dask worker has a grslib that decodes differently; install the same version on every machine"
        )
    return getattr(trial, method)(Batch(first_frame, frames), np.zeros(1, np.uint8))
