"""Reading a curve from the record, and comparing a newly simulated curve with it."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from grslib.curves.curve import Curve, Point, error_rate
from grslib.curves.measured import Measured
from grslib.experiment.specs import CurveSpec, Stopping
from grslib.montecarlo.results import Result
from grslib.montecarlo.runner import Observer, Runner
from grslib.workbook.claims.agreement import agreement_p_value, pooled_p_value

Recorded = dict[float, Result | None]  # by value; None where the record should have a point and lacks it


@dataclass(repr=False, eq=False, kw_only=True)
class BookCurve(Curve):
    """A curve of `params/`.

    Attributes:
        spec: what was simulated.
        stopping: when each point stopped.
        seed: that of the noise.
        record: the record's points of the same curve, if this one was simulated with a shallower profile.
    """

    spec: CurveSpec
    stopping: Stopping = field(default_factory=Stopping)
    seed: int = 0
    record: list[Point] = field(default_factory=list)

    def log_fer_at(self, value: float) -> Measured:
        """The natural logarithm of the error rate at a simulated value. NaN if the curve ended before that value."""
        return next((error_rate(p.result, "fer").log() for p in self.points if p.value == value), Measured())

    def plain_part(self, label: str) -> Self:
        return replace(super().plain_part(label), record=[])


def read_recorded(record: Runner, spec: CurveSpec, stopping: Stopping, seed: int, target_fer: float | None) -> Recorded:
    """The record's points of a curve, as far as that goes. A gap does not hide the points after it."""
    found: Recorded = {}

    def watch(value: float) -> Observer:
        found[value] = None
        return lambda result: found.update({value: result if result.stopped else None})

    remaining = tuple(spec.channel.values)
    while remaining:
        try:
            spec.changed(channel={spec.channel.axis: remaining}).run(record, stopping, seed, target_fer, watch)
            break
        except LookupError:
            if remaining[0] not in found:  # no point was started, so the error is not about a missing point
                raise
        remaining = tuple(value for value in remaining if value not in found)
    return found


def p_values(curve: Curve, recorded: Recorded) -> dict[str, float | None]:
    """The p-value of each point against the record's, and of all together. None stands for what the record lacks.

    A point past the end of the record's curve is left out: chance alone decides whether a run goes on to it.
    """
    name = f"{curve.panel} {curve.label}".strip()
    known = {value: result for value, result in recorded.items() if result}
    pairs = {value: (result, known[value]) for value, _, result in curve.points if value in known}
    lacking = [value for value in curve.values if value in recorded and value not in pairs]
    if len(lacking) == len(curve.points) > 1:
        return {name: None}
    found = {f"{name} at {value:g}": agreement_p_value(*pair) for value, pair in pairs.items()}
    if len(pairs) > 1:
        found[f"{name}, the whole curve"] = pooled_p_value(pairs.values())
    tested = {place: p for place, p in found.items() if not math.isnan(p)}
    return tested | {f"{name} at {value:g}": None for value in lacking}
