"""The mean number of elimination steps on the erasure channel."""

import math
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from scipy import special

from grslib.curves.measured import Measured
from grslib.montecarlo.intervals import Z95
from grslib.montecarlo.runner import Runner
from grslib.workbook.table1.trial import StepTrial


class MeanSteps(NamedTuple):
    mean: Measured
    deviation: float  # of one frame's steps
    trials: int
    condition_probability: float


def mean_steps(runner: Runner, trial: StepTrial, trials: int, count: Callable[[int], None] | None = None) -> MeanSteps:
    """`count` is told how many frames are done."""
    with closing(runner.totals(trial, trials)) as totals:
        for tally in totals:
            if count is not None:
                count(tally.frames)
    mean = tally.total / trials
    deviation = math.sqrt(max(0, tally.squares - tally.total * mean) / max(1, trials - 1))
    return MeanSteps(
        Measured.around(mean, Z95 * deviation / trials**0.5), deviation, trials, trial.condition_probability
    )


def saving_percent(elimination: MeanSteps, lagrange: MeanSteps) -> Measured:
    """Both means are from the same frames and rise together, so taking them as independent widens the interval."""
    ratio = lagrange.mean.value / elimination.mean.value
    margin = math.hypot(lagrange.mean.margin, ratio * elimination.mean.margin) / elimination.mean.value
    return Measured.around(100 * (1 - ratio), 100 * margin)


def equal_means_p_value(first: MeanSteps, second: MeanSteps) -> float:
    difference = first.mean.minus(second.mean)
    return float(2 * special.ndtr(-Z95 * abs(difference.value) / difference.margin)) if difference.margin else math.nan
