"""Where batches run: on threads, or on a Dask cluster."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from grslib import _checks
from grslib._cores import usable_cores
from grslib.montecarlo.executor_interface import Executor
from grslib.montecarlo.tally import Batch
from grslib.montecarlo.trial import Trial

MAX_WORKERS = 1024


def open_executor(workers: int | None = None, scheduler: str | None = None) -> Executor:
    """Threads, or the Dask cluster at the address `scheduler`. Use it in a `with` statement."""
    if workers is None:
        workers = min(usable_cores(), MAX_WORKERS)
    workers = _checks.integer("workers", workers, 1, MAX_WORKERS)
    if scheduler is None:
        return Threads(workers)
    _checks.instance("scheduler", scheduler, str)
    try:
        from grslib.montecarlo.dask_executor import Dask
    except ImportError:
        raise ImportError(f"scheduler={scheduler!r} needs Dask: pip install distributed") from None
    return Dask(scheduler)


class Threads(Executor):
    """Each job has a `halt` flag, which kernels read so that they can stop in the middle of a batch."""

    def __init__(self, workers: int) -> None:
        self.window = workers + 1  # one waits, so that no thread idles while counts are written
        self._pool = ThreadPoolExecutor(workers)
        self._halts: dict[Any, np.ndarray] = {}
        self._compiled: Trial | None = None

    def submit(self, trial: Trial, method: str, batch: Batch) -> Any:
        halt = np.zeros(1, np.uint8)
        if trial is not self._compiled and not trial.fingerprints:  # a user's function gets no extra frame
            trial.run(Batch(0, 1), halt)  # compile here, where Ctrl-C can reach it and no batch's time includes it
            self._compiled = trial
        job = self._pool.submit(getattr(trial, method), batch, halt)
        self._halts[job] = halt
        return job

    def result(self, job: Any) -> Any:
        while not job.done():
            wait([job], timeout=0.2)  # on Windows, Ctrl-C cannot interrupt a wait that has no timeout
        value = job.result()
        del self._halts[job]
        return value

    def cancel(self, jobs: Iterable[Any]) -> None:
        under_way = []
        for job in list(jobs):
            if job in self._halts:
                self._halts.pop(job)[0] = 1
            if not job.cancel():
                under_way.append(job)
        wait(under_way)

    def close(self) -> None:
        self.cancel(self._halts)
        self._pool.shutdown()
