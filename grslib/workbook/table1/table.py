"""Table I, laid out beside the paper's values."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from grslib.curves.measured import Measured
from grslib.workbook.claims.verdicts import ClaimSpec, Limits, z_score
from grslib.workbook.parameters import StepTable
from grslib.workbook.table1.means import MeanSteps, saving_percent

_METHODS = {"elimination": "plain elimination", "lagrange": "change of basis"}


class Entry(NamedTuple):
    """One mean of the table, as a claim with its measurement."""

    id: str
    spec: ClaimSpec
    measured: Measured
    paper_frames: float  # at most this many of the paper's trials meet the condition, on average
    standard_errors: float  # how far the paper's value is from ours, in standard errors of their difference


@dataclass
class Table:
    """`rows` are for the CSV file and `shown` for readers. `savings` are in percent, one for each ε and K."""

    depth: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    shown: list[dict[str, Any]] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    savings: list[Measured] = field(default_factory=list)


def step_table(params: StepTable, trials: int, measure: Callable[..., MeanSteps]) -> Table:
    """`measure(code, probability, method, conditional=...)` simulates one mean."""
    table = Table(f"{trials:,} trials per entry; ± is 95 %")
    for (i, probability), (j, spec) in itertools.product(enumerate(params.probabilities), enumerate(params.codes)):
        code = spec.whole_code()
        shown: dict[str, Any] = {"ε": probability, "K": code.dimension}
        means = [measure(code, probability, method, conditional=True) for method in _METHODS]
        overall = [measure(code, probability, method, conditional=False) for method in _METHODS]
        # Either entry stands for one conclusion: that the change of basis takes fewer steps.
        conclusions = Limits(above=means[1].mean.high), Limits(below=means[0].mean.low)
        for method, steps, unconditional, conclusion in zip(_METHODS, means, overall, conclusions, strict=True):
            paper = params.paper_values[method][i][j]
            place = {"probability": probability, "dimension": code.dimension, "method": method}
            table.entries.append(_entry(params, place, steps, paper, conclusion))
            table.rows.append(place | _columns("", steps) | {"paper": paper} | _columns("all_frames_", unconditional))
            shown[f"{_METHODS[method]} (paper)"] = f"{steps.mean:.2f} ({paper:.2f})"
        table.savings.append(saving_percent(*means))
        shown["saving"] = f"{table.savings[-1].value:.1f} %"
        table.shown.append(shown | {"all frames": ", ".join(f"{steps.mean.value:.2f}" for steps in overall)})
    return table


def _columns(prefix: str, steps: MeanSteps) -> dict[str, Any]:
    names = [prefix + name for name in ("mean", "low", "high", "trials")]
    return dict(zip(names, (*steps.mean, steps.trials), strict=True))


def _entry(params: StepTable, place: dict[str, Any], steps: MeanSteps, paper: float, conclusion: Limits) -> Entry:
    """The precision of the paper's value is its rounding plus z·σ/√frames.

    Here σ is the standard deviation of one frame's steps, `frames` is how many of the paper's trials meet the
    condition, and z covers all entries of the table together.
    """
    probability, dimension, method = place.values()
    family = len(_METHODS) * len(params.codes) * len(params.probabilities)
    frames = max(1.0, params.paper_trials * steps.condition_probability)  # a mean needs at least one
    precision = params.paper_rounding + z_score(family) * steps.deviation / math.sqrt(frames)
    claim = f"Table I, {_METHODS[method]}, ε = {probability}, K = {dimension}"
    spec = ClaimSpec(claim=claim, paper=paper, precision=precision, conclusion=conclusion, family=family)
    standard_error = steps.deviation * math.sqrt(1 / frames + 1 / steps.trials)
    name = f"table1_{method}_eps{probability}_k{dimension}"
    return Entry(name, spec, steps.mean, frames, abs(steps.mean.value - paper) / (standard_error or math.inf))
