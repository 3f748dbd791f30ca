"""Choosing the tilt of importance sampling by variance times cost.

A frame drawn at one tilt has a known weight at every other, so all of a pilot's frames inform every candidate
(multiple importance sampling, with Veach and Guibas's balance heuristic). Cost is counted in queries of LC-OSD,
never by the clock, so that a seed gives one result. A decoder that counts no queries costs the same on every frame.

A tilt that is too strong looks good, since the heavy weights that spoil it are the frames it seldom draws. So half of
the pilot's frames look for them at half the tilt, and of tilts that score much alike the weakest is taken.
"""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from grslib.channels.tilting import TILTS, log_tilt
from grslib.montecarlo.error_trial import ErrorTrial, Probe, to_24_bits
from grslib.montecarlo.executors import Executor
from grslib.montecarlo.tally import Batch, Tally

_CLIMB_FRAMES, _CLIMB_ERRORS = 128, 16
_FIRST_ROUND_FRAMES, _ROUNDS = 512, 11
_JOBS = 2  # for each tilt; fixed, so that the frames do not depend on the number of workers
_DIGITS_PER_QUERY = 3  # a frame with no search costs about as much as N/3 queries
_AMPLE_FRAMES, _AMPLE_QUERIES = 60_000, 3_000_000  # a pilot lasts for one of these at least: some tenths of a second
_MUCH_ALIKE = 1.5
_BRIEF_ERRORS = 8
_COUNTS_KEPT = "frames", "errors", "ml_errors", "undetected", "at_limit", "queries", "microseconds"


class _Choice(NamedTuple):
    rung: int
    worth: float  # the effective errors that a frame at this rung brings
    evidence: float  # the effective errors behind the choice


def choose_tilt(trial: ErrorTrial, executor: Executor, brief: bool = False) -> Tally:
    """Raise the tilt until errors are common, then sample the best so far until the choice rests on enough errors.

    The tally's `total` is the effective number of errors to expect of as many frames at the tilt chosen. A `brief`
    pilot is content with less evidence, since the usual one costs more than a coarse estimate itself.
    """
    pool = _Pool(trial, executor)
    top = 0
    for top in range(len(TILTS)):
        pool.sample([top], _CLIMB_FRAMES)
        if pool.tally.errors >= _CLIMB_ERRORS:
            break
    if not pool.tally.errors:
        return replace(pool.tally, tilt_percent=0)
    pool.cap_at(top)
    choice = pool.choose()
    for doubling in range(_ROUNDS):
        half = int(np.searchsorted(TILTS, TILTS[choice.rung] / 2))
        pool.sample([choice.rung, half], _FIRST_ROUND_FRAMES << doubling)
        choice = pool.choose()
        if pool.is_ample and (choice.evidence >= _BRIEF_ERRORS if brief else _is_settled(choice, pool.tally)):
            break
    total = float(to_24_bits(np.array(choice.worth * pool.tally.frames)))
    counts = {name: getattr(pool.tally, name) for name in _COUNTS_KEPT}
    return Tally(**counts, tilt_percent=round(100 * TILTS[choice.rung]), total=total)


def fewest_frames(pilot: Tally) -> int:
    """A run that stops on a lucky streak of even weights comes out low, so none may be much shorter than its pilot."""
    return min(pilot.frames // 2, _AMPLE_FRAMES // 4)


def _is_settled(choice: _Choice, tally: Tally) -> bool:
    """Uneven weights hint at heavier ones not met yet, which would favour a weaker tilt. They need more evidence."""
    return choice.evidence >= min(max(tally.errors / 4, 20), 30)


class _Pool:
    """The pilot's wrong and slow frames, with the log-density of each under every tilt, over the channel's."""

    def __init__(self, trial: ErrorTrial, executor: Executor) -> None:
        self._trial, self._executor = trial, executor
        self._tilted = functools.cache(lambda rung: trial.tilted(float(TILTS[rung]), pilot=True))
        cells = trial.channel.cells()
        self._log_tilts = np.array([log_tilt(cells, rho) for rho in TILTS])
        self._frame_cost = trial.code.length / _DIGITS_PER_QUERY
        self._frames = np.zeros(len(TILTS))
        self._notable: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.tally = Tally()

    @property
    def is_ample(self) -> bool:
        frames, work = self.tally.frames, self.tally.queries * self._trial.decoder.query_cost
        return frames >= _AMPLE_FRAMES or frames * self._frame_cost + work >= _AMPLE_QUERIES

    def sample(self, rungs: list[int], frames_each: int) -> None:
        trials = [self._tilted(rung) for rung in rungs]
        size, first = frames_each // _JOBS, self.tally.frames
        jobs = [
            self._executor.submit(trials[job // _JOBS], "probe", Batch(first + job * size, size))
            for job in range(_JOBS * len(rungs))
        ]
        for job in jobs:
            probe: Probe = self._executor.result(job)
            densities = np.array([row.take(probe.cells).sum(axis=1) for row in self._log_tilts])
            self._notable.append((densities, probe.wrong, probe.work))
            self.tally += probe.tally
        np.add.at(self._frames, rungs, frames_each)

    def cap_at(self, top: int) -> None:
        """Give up the rungs above `top`, whose densities would be most of the work."""
        self._log_tilts, self._frames = self._log_tilts[: top + 1], self._frames[: top + 1]
        self._notable = [(densities[: top + 1], wrong, work) for densities, wrong, work in self._notable]

    def choose(self) -> _Choice:
        densities, wrong, work = (np.concatenate(part, axis=-1) for part in zip(*self._notable, strict=True))
        mixture = np.logaddexp.reduce(densities + np.log(self._frames[:, None]), axis=0)
        cost = self._frame_cost + (np.exp(densities - mixture) * work).sum(axis=1)
        log_fer = np.logaddexp.reduce(-mixture[wrong])
        log_second_moments = np.logaddexp.reduce(-(densities + mixture)[:, wrong], axis=1)
        scores = log_second_moments + np.log(cost)
        rung = int(np.argmax(scores <= scores.min() + np.log(_MUCH_ALIKE)))
        evidence = 1 / np.exp(-2 * (mixture[wrong] + log_fer)).sum()
        return _Choice(rung, float(np.exp(2 * log_fer - log_second_moments[rung])), float(evidence))
