"""What the notebooks draw beside `grslib.plot`. Every number goes into the figure's CSV.

A `style` is a colour with its marker. Left out, it is the first that the axes do not have yet.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from grslib.curves.axes import SNR_LABELS
from grslib.curves.curve import Curve, error_rate
from grslib.curves.named_bounds import Bound, along
from grslib.curves.panel import Panel, coordinates
from grslib.curves.style import colour, marker, star
from grslib.curves.tables import rounded
from grslib.montecarlo.intervals import binomial_interval
from grslib.montecarlo.results import RareResult
from grslib.workbook import sheet
from grslib.workbook.diagram import system_model as system_model

HOLLOW: dict[str, Any] = {"markerfacecolor": "none", "markersize": 6}  # lets another curve's markers show through
SNR, FER = SNR_LABELS["snr_db"], "frame error rate"

_REFERENCE_STYLES = {"solid": 6, "dashed": 1, "dotted": 2}
_NUDGE_DB = 0.04
_ROUNDING_ERROR = 1e-12


def panels(*titles: str, height: float = 3.4, **options: Any) -> list[Axes]:
    """A new figure, with axes for each title. `options` are those of Matplotlib's `subplots`, such as `sharey`."""
    every = sheet.new_axes(len(titles), height, **options)
    for axes, title in zip(every, titles, strict=True):
        axes.set_title(title, loc="left")
    return every


def panel(title: str = "", height: float = 3.4) -> Axes:
    return panels(title, height=height)[0]


def line(
    axes: Axes,
    label: str,
    *,
    style: int | None = None,
    marks: int | str = 1,
    linestyle: str = "-",
    rings: bool = False,
    **columns: Any,
) -> None:
    """The second of `columns` against the first, with bars if there are `low` and `high`.

    `marks` puts a marker on every so many points, on none (0), or on the "ends". `rings` draws hollow markers alone,
    for a line that lies on another. Set the axes' scales first.
    """
    style = Panel.of(axes).take_style(style)
    look: dict[str, Any] = {"color": colour(style), "linestyle": linestyle}
    if marks:
        look |= {"marker": marker(style), "markevery": [0, -1] if marks == "ends" else marks}
    if rings:
        look |= HOLLOW | {"linestyle": ""}
    if axes.get_yscale() == "linear":  # what should be zero comes out as a different 1e-16 on each CPU
        name, values = list(columns.items())[1]
        columns[name] = np.where(np.abs(values) < _ROUNDING_ERROR, 0, values)
    Panel.of(axes).line(label, columns, **look)


def reference(axes: Axes, label: str, linestyle: str, **columns: Any) -> None:
    """A line with no markers. Each of "solid", "dashed" and "dotted" has its own colour."""
    line(axes, label, style=_REFERENCE_STYLES[linestyle], marks=0, linestyle=linestyle, **columns)


def bound(
    axes: Axes, label: str, function: Bound, curve: Curve, points: int = 9, shift: float = 0, **look: Any
) -> None:
    """A function of the channel, in black across the range of a curve, or that range moved by `shift`."""
    places, rates = along(curve, function, [value + shift for value in curve.values], points)
    Panel.of(axes).bound(label, curve.axis, places, rates, **{"color": "black"} | look)


def own_bound(
    axes: Axes, label: str, function: Bound, curve: Curve, points: int = 40, linestyle: str = "--", of: str = ""
) -> None:
    """The bound of one curve among several, in its colour. All that have this label share one legend entry.

    In the CSV they are told apart by `of`, or else by the code's length.
    """
    color = next(color for drawn, color in Panel.of(axes).curves if drawn is curve)
    name = f"{label}, {of or f'N = {curve.code.length}'}"
    bound(axes, name, function, curve, points, color=color, linestyle=linestyle, key=False)
    Panel.of(axes).explain(label, linestyle=linestyle)


def ml_bound(axes: Axes, curve: Curve, style: int) -> None:
    """A curve's ML lower bound, dotted and hollow in its style. All in one panel share a legend entry."""
    panel, lower = Panel.of(axes), curve.ml_lower_bound(f"{curve.label}, ML lower bound")
    look: dict[str, Any] = {"linestyle": ":", "marker": marker(style)} | HOLLOW
    rates, low, high = np.array([error_rate(result, "fer") for result in lower.results]).reshape(-1, 3).T
    panel.note_columns(lower.label, {curve.axis: lower.values, "fer": rates, "low": low, "high": high})
    rates = np.where(rates > 0, rates, math.nan)
    axes.plot(coordinates(lower.values), coordinates(rates), color=colour(style), scaley=False, **look)
    panel.explain("ML lower bound", **look | {"marker": "o"})


def shares(
    axes: Axes, label: str, wrong: np.ndarray, edges: Sequence[float], style: int | None = None, **by: np.ndarray
) -> None:
    """Group frames by one quantity between `edges`, and draw each group's share of wrong ones at its mean."""
    ((name, values),) = by.items()
    groups = [group for low, high in itertools.pairwise(edges) if (group := (low <= values) & (values < high)).any()]
    counts = [(int(wrong[group].sum()), int(group.sum())) for group in groups]
    low, high = np.array([binomial_interval(*count) for count in counts]).T
    columns: dict[str, Any] = {name: [rounded(float(values[group].mean()), 3) for group in groups]}
    columns |= {"share": [errors / frames or math.nan for errors, frames in counts], "low": low, "high": high}
    columns["errors"], columns["frames"] = zip(*counts, strict=True)
    line(axes, label, style=style, **columns)


def band(axes: Axes, label: str, snr_db: Any, low: Sequence[float], high: Sequence[float], style: int) -> None:
    """The region between two bounds."""
    region = axes.fill_between(
        coordinates(snr_db), coordinates(low), coordinates(high), color=colour(style), alpha=0.18, lw=0
    )
    Panel.of(axes).key(label, region)
    Panel.of(axes).note_columns(label, {"snr_db": snr_db, "low": low, "high": high})


def gain(axes: Axes, better: Curve, worse: Curve, fer: float) -> None:
    """An arrow from where one curve meets `fer` to where the other does, if both do."""
    left, right = coordinates([better.crossing(fer).value, worse.crossing(fer).value])
    if math.isfinite(right - left):
        arrow = {"arrowstyle": "<->", "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (left, fer), (right, fer), arrowprops=arrow)
        axes.annotate(f"{right - left:.2f} dB", (left, fer), (-5, -2), textcoords="offset points", ha="right", va="top")


def required_snr(
    axes: Axes,
    label: str,
    curves: Sequence[Curve],
    fer: float,
    *,
    against: str = "rate",
    beyond: Any = None,
    sideways: bool = False,
    style: int | None = None,
) -> None:
    """A point for each curve: the SNR at which it meets `fer`, less `beyond`, against "rate" or "bits_per_use".

    `sideways` puts the SNR on the horizontal axis.
    """
    panel, style = Panel.of(axes), Panel.of(axes).take_style(style)
    places = [curve.code.rate if against == "rate" else getattr(curve, against) for curve in curves]
    reference, name = (0, curves[0].axis) if beyond is None else (np.asarray(beyond), "gap_db")
    snrs, low, high = np.array([curve.crossing(fer) for curve in curves]).T - reference
    sampled = any(isinstance(result, RareResult) for curve in curves for result in curve.results)
    look = {"color": colour(style)} | (star() if sampled else {"marker": marker(style), "linestyle": ""})
    label += ", importance sampling" * sampled
    old = np.array([replace(c, points=getattr(c, "record", [])).crossing(fer).value for c in curves]) - reference
    if np.isfinite(old).any():
        x, y = (old.tolist(), places) if sideways else (places, old.tolist())
        sheet.shadow(axes, x, y, colour(style))
    if sideways:
        panel.line(label, {name: snrs, against: places}, **look)
        axes.hlines(coordinates(places), coordinates(low), coordinates(high), color=colour(style), linewidth=0.8)
    else:
        panel.line(label, {against: places, name: snrs, "low": low, "high": high}, **look)
    sheet.rests_on(axes, curves, listed=True)


def ratio(axes: Axes, curve: Curve, function: Bound, style: int | None = None) -> None:
    """A curve divided by a bound. Each style is nudged sideways, to part the bars."""
    panel, style = Panel.of(axes), Panel.of(axes).take_style(style)
    ratios, low, high = np.array([np.divide(error_rate(r, "fer"), function(c)) for _, c, r in curve.points]).T
    ratios[ratios == 0] = math.nan
    panel.note_columns(curve.label, {curve.axis: curve.values, "ratio": ratios, "low": low, "high": high})
    nudged = np.add(curve.values, _NUDGE_DB * (style - 0.5))
    panel.bars(nudged, low, high, colour(style))
    panel.key(curve.label, *axes.plot(nudged, coordinates(ratios), marker(style), color=colour(style)))
    axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
    axes.set_xlabel(SNR_LABELS.get(curve.axis, curve.axis))


def against_time(
    axes: Axes,
    label: str,
    curves: Sequence[Curve],
    *,
    setting: str = "max_queries",
    ringed: Sequence[Curve] = (),
    style: int | None = None,
) -> None:
    """A point for each curve of one value: its error rate against microseconds a frame.

    `setting` is the attribute of the decoders that differs. Those among `ringed` get a ring.
    """
    axes.set(xlabel="CPU time a frame (µs)", ylabel=FER, xscale="log", yscale="log")
    results = [curve.results[0] for curve in curves]
    times, rates = [1e6 * r.cpu_seconds / r.frames for r in results], [r.fer or math.nan for r in results]
    low, high = np.array([result.interval for result in results]).T
    settings: dict[str, Any] = {setting: [getattr(curve.decoder, setting) for curve in curves]}
    line(axes, label, style=style, microseconds=times, fer=rates, low=low, high=high, **settings)
    for curve, time, rate in zip(curves, coordinates(times), coordinates(rates), strict=True):
        if curve in ringed:
            axes.plot(time, rate, "o", color="black", mfc="none", markersize=10)
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    sheet.rests_on(axes, curves, listed=False)


def histogram(axes: Axes, label: str, values: Sequence[float], flags: dict[str, float]) -> None:
    """With a flag above it for each named value."""
    panel, (counts, edges) = Panel.of(axes), np.histogram(values, 24)
    panel.key(label, axes.stairs(counts, coordinates(edges), fill=True, color="#BBBBBB"))
    panel.note_columns(label, {"low": edges[:-1], "high": edges[1:], "count": counts})
    for style, (name, value) in enumerate(flags.items()):
        columns = {"value": [value, value], "height": [0, len(values) * (0.2 + 0.02 * style)]}
        panel.line(name, columns, color=colour(style), marker=marker(style), markevery=[1])
