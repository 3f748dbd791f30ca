"""Simulating a curve point by point, and reading values off it."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from grslib.channels.interface import Channel, GaussianChannel
from grslib.codes.linear import LinearCode
from grslib.experiment.experiment_specs import Stopping
from grslib.experiment.specs import CurveSpec
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.results import RareResult, Result, binomial_interval
from grslib.montecarlo.runner import Observer, Runner

_TYPICAL_FALL = 5  # of the error rate from one point to the next


class Measured(NamedTuple):
    """A value with its 95 % interval. All NaN if the simulation did not reach it."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @classmethod
    def around(cls, value: float, margin: float) -> "Measured":
        return cls(value, value - margin, value + margin)

    @property
    def margin(self) -> float:
        return (self.high - self.low) / 2

    def minus(self, other: "Measured") -> "Measured":
        return Measured.around(self.value - other.value, math.hypot(self.margin, other.margin))

    def exp(self) -> "Measured":
        return Measured(*map(math.exp, self))

    def __format__(self, style: str) -> str:
        return "not reached" if math.isnan(self.value) else f"{self.value:{style}} ± {self.margin:{style}}"


class Point(NamedTuple):
    value: float
    channel: Channel
    result: Result


@dataclass
class Curve:
    spec: CurveSpec
    code: LinearCode  # at the first point, for a code designed anew at each
    points: list[Point] = field(default_factory=list)
    record: list[Point] = field(default_factory=list)  # the committed points, when these are new ones
    is_recount: bool = False  # of some of the errors in another curve's frames

    @property
    def label(self) -> str:
        return self.spec.label

    def channel_at(self, value: float) -> Channel:
        return self.spec.channel.build(value, self.code.p, self.spec.bits_per_use(self.code))

    def log_fer_at(self, value: float) -> Measured:
        return next((log_fer(point.result) for point in self.points if point.value == value), Measured())

    def crossing(self, fer: float) -> Measured:
        """Where the curve meets `fer`: ln FER interpolated between the two points around it, and never extrapolated."""
        for above, below in itertools.pairwise(self.points):
            if above.result.fer >= fer > below.result.fer > 0:
                first, second = log_fer(above.result), log_fer(below.result)
                share = (first.value - math.log(fer)) / (first.value - second.value)
                slope = (below.value - above.value) / (first.value - second.value)
                margin = abs(slope) * math.hypot((1 - share) * first.margin, share * second.margin)
                return Measured.around(above.value + share * (below.value - above.value), margin)
        return Measured()

    def error_counts(self) -> tuple[int, int]:
        """All errors, and those that ML decoding would make too."""
        return sum(p.result.errors for p in self.points), sum(p.result.ml_errors for p in self.points)

    def named(self, label: str) -> "Curve":
        return replace(self, spec=self.spec.changed(label=label))

    def plain_part(self, label: str) -> "Curve":
        """The points that did not use importance sampling."""
        points = [point for point in self.points if not isinstance(point.result, RareResult)]
        return replace(self.named(label), points=points, record=[])

    def ml_lower_bound(self, label: str) -> "Curve":
        """The plain points, counting only the errors that ML decoding would make too."""
        curve = replace(self.plain_part(label), is_recount=True)
        for i, point in enumerate(curve.points):
            errors, frames = point.result.ml_errors, point.result.frames
            result = replace(
                point.result, errors=errors, fer=errors / frames, interval=binomial_interval(errors, frames)
            )
            curve.points[i] = point._replace(result=result)
        return curve

    def rows(self) -> list[dict[str, Any]]:
        return [self._row(point) for point in self.points]

    def _row(self, point: Point) -> dict[str, Any]:
        result, channel = point.result, point.channel
        row: dict[str, Any] = {"panel": self.spec.panel} if self.spec.panel else {}
        row["curve"] = self.label
        if isinstance(channel, GaussianChannel):
            row |= {"snr_db": channel.snr_db, "ebn0_db": channel.ebn0_db(self.spec.bits_per_use(self.code))}
        else:
            row["probability"] = point.value
        row |= {"fer": result.fer if result.errors else None, "low": result.interval[0], "high": result.interval[1]}
        row["estimator"] = "rare" if isinstance(result, RareResult) else "plain"
        names = "frames", "errors", "ml_errors", "at_limit", "mean_queries", "stopped", "tilt", "effective_errors"
        return row | {name: getattr(result, name) for name in names if hasattr(result, name)}


def log_fer(result: Result) -> Measured:
    low, high = result.interval
    return Measured.around(math.log(result.fer), math.log(high / low) / 2) if result.fer and low else Measured()


def run_curve(
    runner: Runner,
    spec: CurveSpec,
    stopping: Stopping,
    seed: int,
    target_fer: float | None = None,
    watch: Callable[[float], Observer] | None = None,
) -> Curve:
    """Go from the worst channel to the best, and end after the first point below the target or the floor."""
    curve = Curve(spec, spec.build(spec.channel.values[0])[0].code)
    for value in spec.channel.values:
        decoder, channel = spec.build(value)
        trial = ErrorTrial(decoder, channel, seed, spec.source_bits)
        previous = curve.points[-1].result if curve.points else None
        result = _run_point(runner, trial, stopping, previous, watch(value) if watch else None)
        curve.points.append(Point(value, channel, result))
        if result.fer < max(target_fer or 0, stopping.floor_fer or 0):
            break
    return curve


def _run_point(
    runner: Runner, trial: ErrorTrial, stopping: Stopping, previous: Result | None, observe: Observer | None
) -> Result:
    def enough(result: Result) -> bool:
        is_deep = stopping.deep_errors is not None and result.fer < stopping.deep_fer
        return result.errors >= (stopping.deep_errors or 0 if is_deep else stopping.max_errors)

    if stopping.estimator == "plain":
        return runner.count_errors(trial, enough, stopping.max_frames, observe)
    expected_errors = (previous.fer if previous else 1) / _TYPICAL_FALL * stopping.plain_frames
    if stopping.estimator == "auto" and (previous is None or expected_errors >= stopping.max_errors):
        result = runner.count_errors(trial, enough, min(stopping.plain_frames, stopping.max_frames), observe)
        if result.stopped == "errors":
            return result
    return runner.weigh_errors(trial, stopping.relative_error, stopping.max_frames, observe)
