"""Simulated points along one axis, and what can be read off them."""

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
from grslib.curves.crossing import RatePoint, find_crossing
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


class BaseCurve:
    """What simulated curves and curves read from a file have in common."""

    label: str
    axis: str
    bits_per_use: float | None
    panel: str

    def _rate_points(self) -> list[RatePoint]:
        raise NotImplementedError

    def rate_points(self, axis: str | None = None) -> list[RatePoint]:
        """The `value`, `fer` and `ber` of each point. With `axis`, the values are converted to that measure of SNR."""
        axis = axis or self.axis
        bits = self.bits_per_use
        axes = {axis, self.axis}
        if len(axes) > 1 and ("probability" in axes or ("ebn0_db" in axes and bits is None)):
            reason = "" if "probability" in axes else " without the rate of its code: use read_curves(path, rate=...)"
            raise ValueError(f"the curve {self.label!r} is along {self.axis} and cannot be converted to {axis}{reason}")
        return [p._replace(value=convert(p.value, self.axis, axis, bits or 1)) for p in self._rate_points()]

    @property
    def values(self) -> list[float]:
        """The place of each point on the axis."""
        return [point.value for point in self._rate_points()]

    def crossing(self, fer: float, y: str = "fer") -> Measured:
        """The value on the axis at which the curve first falls to an error rate.

        ln(rate) is interpolated linearly between the two points around it, against the SNR in dB or against
        ln(probability). It is never extrapolated. The interval includes the error of this interpolation, so it is wide
        if the points are far apart. A RuntimeWarning says when their rates differ by more than a factor of 1000.

        Args:
            fer: the error rate, between 0 and 1.
            y: "ber" to read the bit error rates instead.

        Returns:
            The `value`, with `low` and `high` for its 95 % interval. All are NaN unless points with errors lie on both
            sides.
        """
        return find_crossing(self.rate_points(), self.axis, fer, y)

    def gain_over(self, other: "BaseCurve", fer: float, y: str = "fer") -> Measured:
        """How much better this curve is than another at an error rate, with a 95 % interval.

        Along an SNR, the gain is other.crossing(fer) − self.crossing(fer), in dB. Along a probability it is
        self.crossing(fer) − other.crossing(fer). So it is positive when this curve is the better one. The other curve
        is first converted to this curve's measure of SNR. The interval treats the two curves as independent.

        >>> from grslib import BEC, ErasureDecoder, LinearCode, sweep
        >>> decoders = [ErasureDecoder(LinearCode([[1] * n])) for n in (4, 2)]  # repetition codes: FER = ε^n / 2
        >>> strong, weak = (sweep(decoder, BEC, probability=[0.1, 0.3, 0.6]) for decoder in decoders)
        >>> round(strong.gain_over(weak, 0.01).value, 1), round(0.02 ** (1 / 4) - 0.02 ** (1 / 2), 1)
        (0.2, 0.2)
        """
        if not isinstance(other, BaseCurve):
            raise TypeError(f"other must be a curve from sweep or read_curves, not {type(other).__name__}")
        theirs = find_crossing(other.rate_points(self.axis), self.axis, fer, y)
        ours = find_crossing(self.rate_points(), self.axis, fer, y)
        return ours.minus(theirs) if self.axis == "probability" else theirs.minus(ours)

    def named(self, label: str) -> Self:
        """The same points under another label."""
        return replace(self, label=_checks.instance("label", label, str))  # type: ignore[type-var]

    def rows(self) -> list[dict[str, Any]]:
        """A dictionary for each point, with the columns of `to_csv`. What is not known is None."""
        raise NotImplementedError

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each point. A rate is left empty where no error was seen, or where it was never counted."""
        tables.write_csv(as_path("path", path), self.rows())

    def _row(self, point: RatePoint, counts: dict[str, Any]) -> dict[str, Any]:
        """The columns of a CSV file for one point, with `counts` between the frame and the bit error rates."""
        value, fer, ber, _ = point
        row: dict[str, Any] = {"panel": self.panel} if self.panel else {}
        row["curve"] = self.label
        if self.axis != "probability" and self.bits_per_use:
            row |= {name: convert(value, self.axis, name, self.bits_per_use) for name in ("snr_db", "ebn0_db")}
        row |= {self.axis: value, "fer": fer.value or None, "low": fer.low, "high": fer.high} | counts
        if math.isnan(ber.value):
            return row | dict.fromkeys(("ber", "ber_low", "ber_high"))
        return row | {"ber": ber.value or None, "ber_low": ber.low, "ber_high": ber.high}


@dataclass(repr=False, eq=False)
class Curve(BaseCurve):
    """What `sweep` returns: error rates against one parameter of the channel. It prints as a table.

    Attributes:
        label: its name in legends and CSV files.
        axis: "snr_db", "ebn0_db", "esn0_db" or "probability".
        points: a (value, channel, result) for each value simulated, in the order given.
        decoder: the one at the first point.
        channel_at: a function from any value on the axis to the channel there.
        bits_per_use: the information that a channel use carries, in bits; Eb/N0 is computed with it.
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
    def results(self) -> list[Result]:
        """For each value, what `simulate` or `simulate_rare` would return."""
        return [point.result for point in self.points]

    def _rate_points(self) -> list[RatePoint]:
        return [
            RatePoint(value, error_rate(result, "fer"), error_rate(result, "ber"), isinstance(result, RareResult))
            for value, _, result in self.points
        ]

    def error_counts(self) -> tuple[int, int]:
        """All errors, and those that ML decoding would make too."""
        return sum(result.errors for result in self.results), sum(result.ml_errors for result in self.results)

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
        rows = []
        for point, result in zip(self._rate_points(), self.results, strict=True):
            counts = {"estimator": "rare" if point.is_rare else "plain"}
            counts |= {name: getattr(result, name) for name in _COUNTS if hasattr(result, name)}
            rows.append(self._row(point, counts) | {"undetected_errors": result.undetected_errors})
        return rows

    def __repr__(self) -> str:
        return "\n".join([self.label, tables.text(self._shown()), *self.remarks])

    def _repr_html_(self) -> str:
        return tables.html(self._shown(), self.label, self.remarks)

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
            f"a few weights dominate the estimate at {value:g}, which may be far too low; raise max_frames."
            for value, _, result in self.points
            if isinstance(result, RareResult) and not result.reliable
        ]


def error_rate(result: Result, y: str) -> Measured:
    """The frame or bit error rate with its interval. NaN if it was never counted."""
    value, interval = (result.fer, result.interval) if y == "fer" else (result.ber, result.ber_interval)
    return Measured() if value is None or interval is None else Measured(value, *interval)


def _only_ml(result: Result) -> Result:
    """The result as if only the ML errors had occurred. Their wrong digits were not counted separately."""
    interval = binomial_interval(result.ml_errors, result.frames)
    unknown: dict[str, Any] = dict.fromkeys(("ber", "ber_interval", "undetected_errors", "undetected_fer"))
    return replace(result, errors=result.ml_errors, fer=result.ml_fer, interval=interval, **unknown)


def _worded(rate: Measured) -> str:
    if math.isnan(rate.value):
        return "unknown"
    return f"{rate.value:.2e} ({rate.low:.1e} to {rate.high:.1e})" if rate.value else f"below {rate.high:.1e}"
