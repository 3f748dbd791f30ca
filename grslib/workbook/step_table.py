"""Table I, laid out beside the paper's values."""

import itertools
import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from grslib.montecarlo.results import Z95
from grslib.workbook.book import Workbook
from grslib.workbook.claims import ClaimSpec
from grslib.workbook.curves import Measured
from grslib.workbook.parameters import StepTable
from grslib.workbook.steps import MeanSteps, saving_percent

_METHODS = {"elimination": "plain elimination", "lagrange": "change of basis"}


class Entry(NamedTuple):
    id: str
    spec: ClaimSpec
    measured: Measured
    paper_frames: float  # at most this many of the paper's trials meet the condition, on average
    standard_errors: float  # the difference from the paper, in those of a mean over its frames


@dataclass
class Table:
    depth: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    shown: list[dict[str, Any]] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    savings: list[Measured] = field(default_factory=list)


def step_table(book: Workbook, name: str) -> Table:
    params = book.params.table
    assert params is not None
    table = Table(f"{book.profile.table_trials:,} trials an entry; ± is 95 %")
    for (i, probability), (j, spec) in itertools.product(enumerate(params.probabilities), enumerate(params.codes)):
        code = spec.build()
        shown: dict[str, Any] = {"ε": probability, "K": code.dimension}
        means = [book.steps(name, code, probability, method, conditional=True) for method in _METHODS]
        overall = [book.steps(name, code, probability, method, conditional=False) for method in _METHODS]
        for method, steps, unconditional in zip(_METHODS, means, overall, strict=True):
            paper = params.paper_values[method][i][j]
            place = {"probability": probability, "dimension": code.dimension, "method": method}
            table.entries.append(_entry(params, place, steps, paper))
            table.rows.append(place | _columns("", steps) | {"paper": paper} | _columns("all_frames_", unconditional))
            shown[f"{_METHODS[method]} (paper)"] = f"{steps.mean:.2f} ({paper:.2f})"
        table.savings.append(saving_percent(*means))
        shown["saving"] = f"{table.savings[-1].value:.1f} %"
        table.shown.append(shown | {"all frames": ", ".join(f"{steps.mean.value:.2f}" for steps in overall)})
    return table


def _columns(prefix: str, steps: MeanSteps) -> dict[str, Any]:
    names = [prefix + name for name in ("mean", "low", "high", "trials")]
    return dict(zip(names, (*steps.mean, steps.trials), strict=True))


def _entry(params: StepTable, place: dict[str, Any], steps: MeanSteps, paper: float) -> Entry:
    """The paper's precision is its rounding, plus the 95 % margin of as many trials as it states."""
    probability, dimension, method = place.values()
    precision = params.paper_rounding + Z95 * steps.deviation / math.sqrt(params.paper_trials)
    claim = f"Table I, {_METHODS[method]}, ε = {probability}, K = {dimension}"
    frames = params.paper_trials * steps.condition_probability
    standard_error = steps.deviation * math.sqrt(1 / frames + 1 / steps.trials)
    spec = ClaimSpec(claim=claim, paper=paper, precision=precision)
    name = f"table1_{method}_eps{probability}_k{dimension}"
    return Entry(name, spec, steps.mean, frames, abs(steps.mean.value - paper) / (standard_error or math.inf))
