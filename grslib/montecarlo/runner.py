"""Running a trial until it has counted enough.

Batches are added up in order, and the result is the first total that meets the stopping rule. Later batches that were
already started are dropped. So the counts do not depend on the workers, on interruptions, or on what a store holds.
To drop few batches, none is started beyond the place where the counts so far predict the end.
"""

import functools
import itertools
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any

from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.executor_interface import Executor
from grslib.montecarlo.intervals import errors_needed
from grslib.montecarlo.pilot import choose_tilt, fewest_frames
from grslib.montecarlo.results import RareResult, Result
from grslib.montecarlo.store import Store
from grslib.montecarlo.store_format import StoreError
from grslib.montecarlo.tally import Batch, Tally, batches
from grslib.montecarlo.trial import Trial

MAX_FRAMES = 10**15
_FIRST_GUESS = Tally(frames=10, errors=1)  # with no counts yet, assume that the run will be short

Observer = Callable[[Result], object]


class Runner:
    """With no executor, it can only read what the store holds."""

    def __init__(self, executor: Executor | None, store: Store) -> None:
        self._executor = executor
        self._store = store

    def count_errors(
        self, trial: ErrorTrial, enough: Callable[[Result], bool], max_frames: int, observe: Observer | None = None
    ) -> Result:
        """Plain Monte Carlo, until `enough(result)` is true."""
        summarise = functools.partial(Result.from_tally, message_digits=trial.message_digits)
        return self._estimate(trial, summarise, enough, "errors", max_frames, observe)

    def weigh_errors(
        self,
        trial: ErrorTrial,
        relative_error: float,
        max_frames: int,
        observe: Observer | None = None,
        brief_pilot: bool = False,
    ) -> RareResult:
        """Importance sampling, until the interval is narrow enough by both the run's weights and the pilot's."""

        def precise(result: RareResult) -> bool:
            low, high = result.interval
            is_long = result._foreseen_errors >= errors_needed(relative_error) and result.frames >= fewest_frames(pilot)
            return is_long and result.reliable and high - low <= 2 * relative_error * result.fer

        def summarise(tally: Tally, stopped: str) -> RareResult:
            return RareResult.from_weights(tally, stopped, trial.message_digits, pilot)

        pilot = self._pilot(trial, brief_pilot)
        return self._estimate(
            trial.tilted(pilot.tilt_percent / 100), summarise, precise, "precision", max_frames, observe
        )

    def totals(
        self, trial: Trial, max_frames: int, would_end: Callable[[Tally], bool] = lambda _: False
    ) -> Generator[Tally, None, None]:
        """The running total after each batch. Closing it cancels the batches under way."""
        key = trial.key
        store = self._store_for(trial)
        total = Tally()
        jobs: dict[Batch, Any] = {}
        try:
            for batch in batches(max_frames):
                tally = store.get(key, batch)
                if tally is None:
                    executor = self._working_executor(trial)
                    so_far = total if total.frames else _FIRST_GUESS
                    for upcoming in itertools.islice(batches(max_frames, batch.first_frame), executor.window):
                        if upcoming in jobs or store.get(key, upcoming) is not None:
                            continue
                        if upcoming != batch and would_end(so_far.extrapolated(upcoming.first_frame)):
                            break
                        jobs[upcoming] = executor.submit(trial, "run", upcoming)
                    tally = executor.result(jobs[batch])
                    del jobs[batch]
                    store.add(key, batch, tally, trial.description)
                total += tally
                yield total
        finally:
            if jobs:
                self._working_executor(trial).cancel(jobs.values())
            trial.finish()

    def _estimate(
        self,
        trial: Trial,
        summarise: Callable[[Tally, str], Any],
        enough: Callable[[Any], bool],
        reason: str,
        max_frames: int,
        observe: Observer | None,
    ) -> Any:
        """Add batches until the result is `enough`, and then give `reason` as why it stopped."""
        with closing(self.totals(trial, max_frames, lambda tally: enough(summarise(tally, "")))) as totals:
            for total in totals:
                result = summarise(total, "")
                if observe is not None:
                    observe(result)
                if enough(result):
                    break
        result = summarise(total, reason if enough(result) else "frames")
        if observe is not None:
            observe(result)
        return result

    def _pilot(self, trial: ErrorTrial, brief: bool) -> Tally:
        """The stored pilot, or else a new one. It is stored as one row, so that a resumed run keeps its tilt."""
        marker = trial.pilot_marker(brief)
        store = self._store_for(trial)
        pilot = store.find(marker.key)
        if pilot is None:
            try:
                pilot = choose_tilt(trial, self._working_executor(marker), brief)
            finally:
                trial.finish()
            store.add(marker.key, Batch(0, pilot.frames), pilot, marker.description)
        return pilot

    def _store_for(self, trial: Trial) -> Store:
        """If an edit to a user's function might leave the key unchanged, no counts may be kept or looked up."""
        obstacle = next(filter(None, (value.obstacle for value in trial.fingerprints)), None)
        if obstacle is not None and self._store.path is not None:
            raise StoreError(
                f"{self._store.path} cannot keep counts for {trial.description}: the function depends on {obstacle}, "
                'in which a change would go unnoticed. Give it a version, as in version="1", and change that with '
                "every edit; or run without a store"
            )
        return self._store if obstacle is None else Store()

    def _working_executor(self, trial: Trial) -> Executor:
        if self._executor is None:
            raise LookupError(f"{self._store.path} lacks counts for {trial.description}")
        return self._executor
