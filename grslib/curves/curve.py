"""Simulated points along one axis, and what can be read off them."""

import itertools
import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from grslib import _checks
from grslib._text import as_path
from grslib.channels.interface import Channel
from grslib.codes.linear import LinearCode
from grslib.curves import tables
from grslib.curves.axes import convert
from grslib.curves.measured import Measured
from grslib.decoding.interface import Decoder
from grslib.montecarlo.intervals import binomial_interval
from grslib.montecarlo.results import RareResult, Result

RATES = {"fer": "frame error rate", "ber": "bit error rate"}
_COUNTS = "frames", "errors", "ml_errors", "at_limit", "mean_queries", "stopped", "tilt", "effective_errors"


class Point(NamedTuple):
    """A value on the curve's axis, the channel there, and what was counted."""

    value: float
    channel: Channel
    result: Result


@dataclass(repr=False, eq=False)
class Curve:
    """What `sweep` returns: error rates against one parameter of the channel. It prints as a table.

    Attributes:
        label: its name in legends and CSV files.
        axis: "snr_db", "ebn0_db", "esn0_db" or "probability".
        points: a (value, channel, result) for each value simulated, in the order given.
        decoder: the one at the first point.
        channel_at: a function from any value on the axis to the channel there.
        bits_per_use: the information that a channel use carries, which Eb/N0 is reckoned with.
        panel: the part of a figure that it belongs to, if any.
        is_recount: whether it counts some of the errors of another curve's frames, as `ml_lower_bound` does.
    """

    label: str
    axis: str
    points: list[Point]
    decoder: Decoder
    channel_at: Callable[[float], Channel]
    bits_per_use: float
    panel: str = ""
    is_recount: bool = False

    @property
    def code(self) -> LinearCode:
        """The decoder's code."""
        return self.decoder.code

    @property
    def values(self) -> list[float]:
        """The place of each point on the axis."""
        return [point.value for point in self.points]

    @property
    def results(self) -> list[Result]:
        """For each value, what `simulate` or `simulate_rare` would return."""
        return [point.result for point in self.points]

    def crossing(self, fer: float, y: str = "fer") -> Measured:
        """Where the curve first falls to an error rate.

        The logarithm of the rate is interpolated between the two points around it, and never extrapolated.

        Args:
            fer: the error rate, between 0 and 1.
            y: "ber" to read the bit error rates instead.

        Returns:
            The `value` on the axis, with `low` and `high` for its 95 % interval. All are NaN unless two neighbouring
            points with errors lie on either side.
        """
        level, y = _checks.real("fer", fer, 0, 1, strict=True), _checks.choice("y", y, RATES)
        ordered = sorted(self.points, key=lambda point: point.value, reverse=self.axis == "probability")
        for (start, above), (end, below) in itertools.pairwise((p.value, error_rate(p.result, y)) for p in ordered):
            if above.value >= level >= below.value > 0 and above.value > below.value:
                fall = math.log(above.value) - math.log(below.value)
                share = (math.log(above.value) - math.log(level)) / fall
                log_margin = math.hypot((1 - share) * above.log().margin, share * below.log().margin)
                return Measured.around(start + share * (end - start), abs(end - start) / fall * log_margin)
        return Measured()

    def error_counts(self) -> tuple[int, int]:
        """All errors, and those that ML decoding would make too."""
        return sum(result.errors for result in self.results), sum(result.ml_errors for result in self.results)

    def named(self, label: str) -> Self:
        """The same points under another label."""
        return replace(self, label=_checks.instance("label", label, str))

    def plain_part(self, label: str) -> Self:
        """The points that did not use importance sampling."""
        return replace(self.named(label), points=[p for p in self.points if not isinstance(p.result, RareResult)])

    def ml_lower_bound(self, label: str = "ML lower bound") -> Self:
        """A lower bound on the ML frame error rate: the plain points, with only the errors that ML would make too."""
        curve = self.plain_part(label)
        return replace(curve, points=[p._replace(result=_only_ml(p.result)) for p in curve.points], is_recount=True)

    @property
    def remarks(self) -> list[str]:
        """What a reader of the curve should know: that the decoder is the limit, or that an estimate is unsafe."""
        return [f"{self.label}: {remark}" for remark in (*self._decoder_limit(), *self._few_weights())]

    def rows(self) -> list[dict[str, Any]]:
        """A dictionary for each point, with the columns of `to_csv`. What is not known is None."""
        return [self._row(point) for point in self.points]

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each point. A rate is left empty where no error was seen, or where it was never counted."""
        tables.write_csv(as_path("path", path), self.rows())

    def __repr__(self) -> str:
        return "\n".join([self.label, tables.text(self._shown()), *self.remarks])

    def _repr_html_(self) -> str:
        return tables.html(self._shown(), self.label, self.remarks)

    def _row(self, point: Point) -> dict[str, Any]:
        result, fer, ber = point.result, error_rate(point.result, "fer"), error_rate(point.result, "ber")
        row: dict[str, Any] = ({"panel": self.panel} if self.panel else {}) | {"curve": self.label}
        if self.axis != "probability":
            row |= {name: convert(point.value, self.axis, name, self.bits_per_use) for name in ("snr_db", "ebn0_db")}
        row |= {self.axis: point.value, "fer": fer.value or None, "low": fer.low, "high": fer.high}
        row["estimator"] = "rare" if isinstance(result, RareResult) else "plain"
        row |= {name: getattr(result, name) for name in _COUNTS if hasattr(result, name)}
        undetected = {"undetected_errors": result.undetected_errors}
        known = [None] * 3 if math.isnan(ber.value) else [ber.value or None, ber.low, ber.high]
        return row | dict(zip(("ber", "ber_low", "ber_high"), known, strict=True)) | undetected

    def _shown(self) -> list[dict[str, str]]:
        return [
            {self.axis: f"{value:g}", "frames": f"{result.frames:,}", "errors": f"{result.errors:,}"}
            | {"ML errors": f"{result.ml_errors:,}"}
            | {f"{y.upper()} (95 %)": _worded(error_rate(result, y)) for y in RATES}
            for value, _, result in self.points
        ]

    def _decoder_limit(self) -> list[str]:
        limited = [point for point in self.points if point.result.decoder_limited]
        if not limited:
            return []
        is_all = len(limited) == sum(result.errors > 0 for result in self.results)
        place = "" if is_all else f" at {self.axis} {', '.join(f'{point.value:g}' for point in limited)}"
        return [f"most errors{place} are not ML errors, so the decoder is the limit. {self.decoder.advice}"]

    def _few_weights(self) -> list[str]:
        return [
            f"a few weights carry the estimate at {value:g}, which may be far too low; raise max_frames."
            for value, _, result in self.points
            if isinstance(result, RareResult) and not result.reliable
        ]


def error_rate(result: Result, y: str) -> Measured:
    """The frame or bit error rate with its interval. NaN if it was never counted."""
    value, interval = (result.fer, result.interval) if y == "fer" else (result.ber, result.ber_interval)
    return Measured() if value is None or interval is None else Measured(value, *interval)


def _only_ml(result: Result) -> Result:
    interval = binomial_interval(result.ml_errors, result.frames)
    unknown: dict[str, Any] = dict.fromkeys(("ber", "ber_interval", "undetected_errors", "undetected_fer"))
    return replace(result, errors=result.ml_errors, fer=result.ml_fer, interval=interval, **unknown)


def _worded(rate: Measured) -> str:
    if math.isnan(rate.value):
        return "unknown"
    return f"{rate.value:.2e} ({rate.low:.1e} to {rate.high:.1e})" if rate.value else f"below {rate.high:.1e}"
