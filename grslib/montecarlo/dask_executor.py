"""Running batches on a Dask cluster."""

import pickle
import sys
import time
from collections.abc import Iterable
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from typing import Any

import cloudpickle  # type: ignore[import-untyped]
import distributed
import numpy as np

from grslib.montecarlo.executor_interface import Executor
from grslib.montecarlo.tally import Batch
from grslib.montecarlo.trial import Trial

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30  # how long a run waits while there is no worker
_POLL_SECONDS = 1
_RESUME = "The same command or call resumes from the batches in its store"


class Dask(Executor):
    """Batches of a lost worker are run again elsewhere, with the same result."""

    def __init__(self, address: str) -> None:
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ConnectionError(f"scheduler {address} cannot be reached: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            self._client.close()
            raise self._no_worker() from None
        self.window = sum(self._client.nthreads().values()) + 1
        self._trial: Trial | None = None
        self._remote_trial: Any = None

    def submit(self, trial: Trial, method: str, batch: Batch) -> Any:
        if self._client.status != "running":
            raise self._lost()
        if trial is not self._trial:
            # As a task rather than scattered data, so that it outlives the worker that holds it.
            self._remote_trial = self._client.submit(_unpack, *_pack(trial), pure=False)
            self._trial = trial  # only now, since packing may fail
        return self._client.submit(_run, self._remote_trial, method, *batch, pure=False)

    def result(self, job: Any) -> Any:
        try:
            return self._wait(job)
        except CancelledError:
            raise self._lost() from None
        except distributed.KilledWorker:
            raise ConnectionError(
                f"one worker of scheduler {self._address} after another died on the same batch, as at a limit of "
                f"memory or time; their logs say why. {_RESUME}"
            ) from None

    def _wait(self, job: Any) -> Any:
        """Wait in short steps and look for workers in between, since without any Dask would wait for ever."""
        last_seen = time.monotonic()
        timeout = _POLL_SECONDS
        while True:
            try:
                return job.result(timeout=timeout)
            except OSError as error:
                if job.status == "error" and error.args == job.exception().args:  # raised by the batch itself
                    raise
                if not isinstance(error, TimeoutError):
                    raise self._lost() from None
            timeout = 2 * timeout if job.done() else _POLL_SECONDS  # a busy worker is slow to send its result
            if self._has_workers():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen >= _WORKER_SECONDS:
                raise self._no_worker()

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except (OSError, AttributeError, RuntimeError):  # a client that has closed has no scheduler to ask
            raise self._lost() from None

    def _no_worker(self) -> ConnectionError:
        return ConnectionError(
            f"scheduler {self._address} has had no worker for {_WORKER_SECONDS} s; start some. {_RESUME}"
        )

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"scheduler {self._address} was lost during the run. {_RESUME}")

    def cancel(self, jobs: Iterable[Any]) -> None:
        for job in jobs:
            job.release()

    def close(self) -> None:
        self._client.close()


def _pack(trial: Trial) -> tuple[bytes, bool, str]:
    """The trial, whether a user's modules are in it, and the signature that a worker must find.

    Those modules are pickled whole if possible, since a worker may lack them or have an older version.
    """
    names = {name for value in trial.fingerprints for name in value.modules if name in sys.modules}
    with suppress(Exception), ExitStack() as stack:
        for name in names - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return cloudpickle.dumps(trial), True, trial.signature(with_functions=False)
    try:
        return cloudpickle.dumps(trial), False, trial.signature(with_functions=True)
    except Exception as error:  # other people's objects may raise anything
        raise ValueError(
            f"{trial.description} cannot be sent to Dask workers: {error}. Put the function in a module that they can "
            "import"
        ) from error


def _unpack(pickled: bytes, by_value: bool, signature: str) -> Trial:
    """On a worker: load the trial, and check that it means the same here as it does for the client."""
    trial: Trial = pickle.loads(pickled)
    if trial.signature(with_functions=not by_value) != signature:
        raise ValueError(
            f"a Dask worker has another version of the code for {trial.description}; install the same grslib, and the "
            "same modules of your own, on every machine, and restart the workers"
        )
    return trial


def _run(trial: Trial, method: str, first_frame: int, frames: int) -> Any:
    return getattr(trial, method)(Batch(first_frame, frames), np.zeros(1, np.uint8))
