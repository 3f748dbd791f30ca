"""The mean number of elimination steps on the erasure channel."""

import math
from typing import NamedTuple

from scipy import special

from grslib.channels import BEC
from grslib.codes.grs import GRSCode
from grslib.decoding.erasure import ErasureDecoder
from grslib.montecarlo.results import Z95
from grslib.montecarlo.runner import Runner
from grslib.montecarlo.step_trial import StepTrial
from grslib.workbook.curves import Measured


class MeanSteps(NamedTuple):
    mean: Measured
    deviation: float  # of one frame's steps
    trials: int
    condition_probability: float


def mean_steps(
    runner: Runner, code: GRSCode, probability: float, method: str, trials: int, seed: int, conditional: bool
) -> MeanSteps:
    trial = StepTrial(ErasureDecoder(code, method), BEC(probability), seed, conditional)
    tally = runner.accumulate(trial, trials)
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
