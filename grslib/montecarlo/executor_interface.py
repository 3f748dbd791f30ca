"""What a run needs from the place where its batches are computed."""

from collections.abc import Iterable
from typing import Any, Protocol, Self

from grslib.montecarlo.tally import Batch
from grslib.montecarlo.trial import Trial


class Executor(Protocol):
    """Runs a trial's method on batches. `window` is how many batches should be under way at once."""

    window: int

    def submit(self, trial: Trial, method: str, batch: Batch) -> Any:
        """Start `trial.method(batch, halt)`, and return a job for `result` or `cancel`."""

    def result(self, job: Any) -> Any:
        """Wait for what the method returns, or raise what it raised."""

    def cancel(self, jobs: Iterable[Any]) -> None:
        """Give up these jobs."""

    def close(self) -> None:
        """Give up all jobs, and release the threads or the connection."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
