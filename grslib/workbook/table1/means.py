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
    """The mean with its 95 % interval. `count` is called with the number of frames done so far."""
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
    """100·(1 − lagrange / elimination).

    The two means come from the same frames and are positively correlated. The interval treats them as independent,
    so it is wider than it needs to be.
    """
    ratio = lagrange.mean.value / elimination.mean.value
    margin = math.hypot(lagrange.mean.margin, ratio * elimination.mean.margin) / elimination.mean.value
    return Measured.around(100 * (1 - ratio), 100 * margin)


def equal_means_p_value(first: MeanSteps, second: MeanSteps) -> float:
    """The two-sided z-test. NaN if neither mean has any variance."""
    difference = first.mean.minus(second.mean)
    return float(2 * special.ndtr(-Z95 * abs(difference.value) / difference.margin)) if difference.margin else math.nan
