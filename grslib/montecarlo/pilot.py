"""The pilot run, which chooses the tilt ρ of importance sampling.

The best tilt has the least product of variance and cost per frame. A frame that was drawn at one tilt has a known
weight at every other tilt, so all of the pilot's frames are used to judge every candidate. This is multiple importance
sampling, with Veach and Guibas's balance heuristic. Cost is counted in queries of LC-OSD and not in time, so that a
seed always gives the same choice. For a decoder that counts no queries, all frames cost the same.

A tilt that is too strong looks better than it is, because it seldom draws the frames with large weights that spoil it.
So half of the pilot's frames are drawn at half the tilt, and of several tilts with similar scores the weakest is taken.

The constants decide which frames are drawn. If you change one, raise PILOT_REVISION in error_trial.py.
"""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from grslib.channels.tilting import TILTS, log_tilt
from grslib.montecarlo.error_trial import ErrorTrial, Probe, to_24_bits
from grslib.montecarlo.executor_interface import Executor
from grslib.montecarlo.tally import Batch, Tally

_FRAMES_PER_TILT = 128  # while the tilt is raised step by step
_ERRORS_TO_STOP_RAISING = 16
_FIRST_ROUND_FRAMES = 512  # each later round has twice as many
_ROUNDS = 11
_JOBS = 2  # for each tilt; fixed, so that the frames do not depend on the number of workers
_DIGITS_PER_QUERY = 3  # a frame with no search costs about as much as N/3 queries
# A pilot runs until it has reached at least one of these, which takes some tenths of a second.
_ENOUGH_FRAMES = 60_000
_ENOUGH_QUERIES = 3_000_000
_SIMILAR_SCORE = 1.5  # as a factor
_BRIEF_ERRORS = 8  # effective errors that are enough for a brief pilot
_COUNTS_KEPT = "frames", "errors", "ml_errors", "undetected", "at_limit", "queries", "microseconds"


class _Choice(NamedTuple):
    tilt_index: int  # in TILTS
    errors_per_frame: float  # effective errors, at this tilt
    evidence: float  # the effective errors behind the choice


def choose_tilt(trial: ErrorTrial, executor: Executor, brief: bool = False) -> Tally:
    """Raise the tilt until errors are common, then sample the best so far until the choice rests on enough errors.

    The tally's `total` is the effective number of errors to expect of as many frames at the tilt chosen. A `brief`
    pilot needs fewer errors, since a full pilot would cost more than a coarse estimate does.
    """
    pool = _Pool(trial, executor)
    top = 0
    for top in range(len(TILTS)):
        pool.sample([top], _FRAMES_PER_TILT)
        if pool.tally.errors >= _ERRORS_TO_STOP_RAISING:
            break
    if not pool.tally.errors:
        return replace(pool.tally, tilt_percent=0)
    pool.cap_at(top)
    choice = pool.choose()
    for doubling in range(_ROUNDS):
        half = int(np.searchsorted(TILTS, TILTS[choice.tilt_index] / 2))
        pool.sample([choice.tilt_index, half], _FIRST_ROUND_FRAMES << doubling)
        choice = pool.choose()
        is_settled = choice.evidence >= _BRIEF_ERRORS if brief else _is_settled(choice, pool.tally)
        if pool.is_long_enough and is_settled:
            break
    total = float(to_24_bits(np.array(choice.errors_per_frame * pool.tally.frames)))
    counts = {name: getattr(pool.tally, name) for name in _COUNTS_KEPT}
    return Tally(**counts, tilt_percent=round(100 * TILTS[choice.tilt_index]), total=total)


def fewest_frames(pilot: Tally) -> int:
    """A run that stops before it has met the large weights is too low, so it may not be far shorter than its pilot."""
    return min(pilot.frames // 2, _ENOUGH_FRAMES // 4)


def _is_settled(choice: _Choice, tally: Tally) -> bool:
    """Uneven weights suggest larger ones, which would favour a weaker tilt. Then the choice needs more errors."""
    return choice.evidence >= min(max(tally.errors / 4, 20), 30)


class _Pool:
    """The pilot's wrong and slow frames, each with ln(density under a tilt / true density) for every tilt."""

    def __init__(self, trial: ErrorTrial, executor: Executor) -> None:
        self._trial = trial
        self._executor = executor
        self._tilted = functools.cache(lambda index: trial.tilted(float(TILTS[index]), pilot=True))
        cells = trial.channel.cells()
        self._log_tilts = np.array([log_tilt(cells, rho) for rho in TILTS])
        self._frame_cost = trial.code.length / _DIGITS_PER_QUERY
        self._frames = np.zeros(len(TILTS))
        self._notable: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.tally = Tally()

    @property
    def is_long_enough(self) -> bool:
        frames = self.tally.frames
        work = self.tally.queries * self._trial.decoder.query_cost
        return frames >= _ENOUGH_FRAMES or frames * self._frame_cost + work >= _ENOUGH_QUERIES

    def sample(self, indices: list[int], frames_each: int) -> None:
        """Draw frames at each of these tilts, and add them to the pool."""
        trials = [self._tilted(index) for index in indices]
        size = frames_each // _JOBS
        first = self.tally.frames
        jobs = [
            self._executor.submit(trials[job // _JOBS], "probe", Batch(first + job * size, size))
            for job in range(_JOBS * len(indices))
        ]
        for job in jobs:
            probe: Probe = self._executor.result(job)
            densities = np.array([row.take(probe.cells).sum(axis=1) for row in self._log_tilts])
            self._notable.append((densities, probe.wrong, probe.work))
            self.tally += probe.tally
        np.add.at(self._frames, indices, frames_each)

    def cap_at(self, top: int) -> None:
        """Drop the tilts above index `top`, since computing their densities would be most of the work."""
        self._log_tilts = self._log_tilts[: top + 1]
        self._frames = self._frames[: top + 1]
        self._notable = [(densities[: top + 1], wrong, work) for densities, wrong, work in self._notable]

    def choose(self) -> _Choice:
        """The weakest tilt whose score, ln(mean square weight × cost per frame), is close to the best."""
        densities, wrong, work = (np.concatenate(part, axis=-1) for part in zip(*self._notable, strict=True))
        # A frame's weight is 1 / Σ_t n_t·q_t, for n_t frames at tilt t, where q_t is the frame's relative density.
        mixture = np.logaddexp.reduce(densities + np.log(self._frames[:, None]), axis=0)
        cost = self._frame_cost + (np.exp(densities - mixture) * work).sum(axis=1)
        log_fer = np.logaddexp.reduce(-mixture[wrong])
        # For each tilt, the mean square of the weights that a run at that tilt would give.
        log_second_moments = np.logaddexp.reduce(-(densities + mixture)[:, wrong], axis=1)
        scores = log_second_moments + np.log(cost)
        index = int(np.argmax(scores <= scores.min() + np.log(_SIMILAR_SCORE)))
        evidence = 1 / np.exp(-2 * (mixture[wrong] + log_fer)).sum()
        return _Choice(index, float(np.exp(2 * log_fer - log_second_moments[index])), float(evidence))
