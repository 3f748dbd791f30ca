"""Choosing the tilt of importance sampling by variance times cost.

A frame drawn at one tilt has a known weight at every other, so all of a pilot's frames inform every candidate
(multiple importance sampling, with Veach and Guibas's balance heuristic). Cost is counted in queries, never by the
clock, so that a seed gives one result.
"""

from dataclasses import replace

import numpy as np

from grslib._tilting import TILTS, log_tilt
from grslib.montecarlo.error_trial import ErrorTrial, Probe
from grslib.montecarlo.executors import Executor
from grslib.montecarlo.tally import Batch, Tally

_CLIMB_FRAMES, _CLIMB_ERRORS = 128, 16
_FIRST_ROUND_FRAMES, _ROUNDS = 1024, 11
_JOBS = 4  # fixed, so that the frames do not depend on the number of workers
_DIGITS_PER_QUERY = 3  # a frame with no search costs about as much as N/3 queries


def choose_tilt(trial: ErrorTrial, executor: Executor) -> Tally:
    """Raise the tilt until errors are common, then sample the best so far until the choice rests on enough errors."""
    pool = _Pool(trial, executor)
    top = 0
    for top in range(len(TILTS)):
        pool.sample(top, _CLIMB_FRAMES, jobs=2)
        if pool.tally.errors >= _CLIMB_ERRORS:
            break
    rung = 0
    for doubling in range(_ROUNDS if pool.tally.errors else 0):
        rung, effective_errors = pool.best(top)
        if doubling and _is_settled(effective_errors, pool.tally.errors):
            break
        pool.sample(rung, _FIRST_ROUND_FRAMES << doubling, jobs=_JOBS)
    return replace(pool.tally, tilt_percent=round(100 * TILTS[rung]))


def _is_settled(effective_errors: float, errors: int) -> bool:
    """Uneven weights hint at heavier ones not met yet, which would favour a weaker tilt. They need more evidence."""
    return effective_errors >= min(max(errors / 4, 10), 30)


class _Pool:
    """The pilot's wrong and slow frames, with the log-density of each under every tilt, over the channel's."""

    def __init__(self, trial: ErrorTrial, executor: Executor) -> None:
        self._trial, self._executor = trial, executor
        cells = trial.channel._cells()
        self._log_tilts = np.array([log_tilt(cells, rho) for rho in TILTS])
        self._frames = np.zeros(len(TILTS))
        self._notable: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.tally = Tally()

    def sample(self, rung: int, frames: int, jobs: int) -> None:
        trial, size = self._trial.tilted(TILTS[rung], pilot=True), frames // jobs
        firsts = range(self.tally.frames, self.tally.frames + frames, size)
        for job in [self._executor.submit(trial, "probe", Batch(first, size)) for first in firsts]:
            probe: Probe = self._executor.result(job)
            densities = np.array([row.take(probe.cells).sum(axis=1) for row in self._log_tilts])
            self._notable.append((densities, probe.wrong, probe.queries))
            self.tally += probe.tally
        self._frames[rung] += frames

    def best(self, top: int) -> tuple[int, float]:
        """The best rung up to `top`, and the effective number of errors behind that choice."""
        densities, wrong, queries = (np.concatenate(part, axis=-1) for part in zip(*self._notable, strict=True))
        densities = densities[: top + 1]
        mixture = np.logaddexp.reduce(densities + np.log(self._frames[: top + 1, None]), axis=0)
        cost = self._trial.code.length / _DIGITS_PER_QUERY + (np.exp(densities - mixture) * queries).sum(axis=1)
        log_second_moment = np.logaddexp.reduce(-(densities + mixture)[:, wrong], axis=1)
        weights = np.exp(mixture[wrong].min() - mixture[wrong])
        return int(np.argmin(log_second_moment + np.log(cost))), float(weights.sum() ** 2 / (weights**2).sum())
