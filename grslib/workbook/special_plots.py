"""Plots that are not an error rate against a channel parameter."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import ticker

from grslib.channels.interface import Channel
from grslib.montecarlo.results import RareResult
from grslib.workbook.curves import Curve
from grslib.workbook.plots import COLOURS, MARKERS, STAR, Plot

_NUDGE_DB = 0.04


def draw_crossings(plot: Plot, label: str, curves: Sequence[Curve], fer: float, reference: np.ndarray) -> None:
    """The SNR at which each curve meets `fer`: against rate in the first panel, less `reference` in the second."""
    rates = np.array([curve.code.rate for curve in curves])
    snrs, low, high = np.array([curve.crossing(fer) for curve in curves]).T
    sampled = any(isinstance(point.result, RareResult) for curve in curves for point in curve.points)
    look: dict[str, Any] = STAR if sampled else {"marker": True, "linestyle": ""}
    label += ", importance sampling" * sampled
    if any(curve.record for curve in curves):
        old = np.array([replace(curve, points=curve.record).crossing(fer).value for curve in curves])
        for panel, coordinates in enumerate([(old, rates), (rates, old - reference)]):
            plot.record(panel, coordinates, COLOURS[0])
    plot.line(0, label, {"snr_db": snrs, "rate": rates}, 0, **look)
    plot.axes[0].hlines(rates, low, high, color=COLOURS[0], linewidth=0.8)
    gaps = {"gap_db": snrs - reference, "low": low - reference, "high": high - reference}
    plot.line(1, label, {"rate": rates} | gaps, 0, **look)
    plot.rows += [row for curve in curves for row in curve.rows()]
    plot.curves += curves


def draw_gain(plot: Plot, panel: int, better: Curve, worse: Curve, fer: float) -> None:
    """An arrow from where one curve meets `fer` to where the other does, if both do."""
    left, right = better.crossing(fer).value, worse.crossing(fer).value
    if math.isfinite(right - left):
        axes, arrow = plot.axes[panel], {"arrowstyle": "<->", "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (left, fer), (right, fer), arrowprops=arrow)
        axes.annotate(f"{right - left:.2f} dB", (left, fer), (-5, -2), textcoords="offset points", ha="right", va="top")


def draw_ratio(plot: Plot, panel: int, curve: Curve, bound: Callable[[Channel], float], style: int) -> None:
    """A curve over a bound, against the axis of the first panel. Each style is nudged sideways, to part the bars."""
    values = [point.value for point in curve.points]
    ratios = np.array([np.divide([r.fer or math.nan, *r.interval], bound(channel)) for _, channel, r in curve.points])
    columns = dict(zip((curve.spec.channel.axis, "ratio", "low", "high"), (values, *ratios.T), strict=True))
    plot.note(panel, curve.label, columns)
    axes, nudged = plot.axes[panel], np.add(values, _NUDGE_DB * (style - 0.5))
    axes.vlines(nudged, columns["low"], columns["high"], color=COLOURS[style], linewidth=0.8)
    plot.key(panel, curve.label, *axes.plot(nudged, columns["ratio"], MARKERS[style], color=COLOURS[style]))
    axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
    axes.set(xlabel=plot.axes[0].get_xlabel())


def draw_against_time(plot: Plot, panel: int, label: str, curves: Sequence[Curve], style: int, ringed: object) -> None:
    """One point for each curve: its error rate against microseconds a frame. The decoder `ringed` gets a ring."""
    axes, results = plot.axes[panel], [curve.points[0].result for curve in curves]
    times = [1e6 * result.cpu_seconds / result.frames for result in results]
    columns: dict[str, Any] = {"microseconds": times, "fer": [result.fer or math.nan for result in results]}
    columns |= dict(zip(("low", "high"), np.array([result.interval for result in results]).T, strict=True))
    columns["max_queries"] = [getattr(curve.spec.decoder, "max_queries", 0) for curve in curves]
    plot.line(panel, label, columns, style, marker=True)
    for curve, time, fer in zip(curves, times, columns["fer"], strict=True):
        if curve.spec.decoder == ringed:
            axes.plot(time, fer, "o", color="black", mfc="none", markersize=10)
    plot.label(panel, "CPU time a frame (µs)", "frame error rate", xscale="log", yscale="log")
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    plot.curves += curves


def draw_histogram(plot: Plot, panel: int, label: str, values: Sequence[float], marks: dict[str, float]) -> None:
    """With a flag above it for each named value."""
    counts, edges = np.histogram(values, 24)
    plot.key(panel, label, plot.axes[panel].stairs(counts, edges, fill=True, color="#BBBBBB"))
    plot.note(panel, label, {"low": edges[:-1], "high": edges[1:], "count": counts})
    for style, (name, value) in enumerate(marks.items()):
        height = len(values) * (0.2 + 0.02 * style)
        plot.line(panel, name, {"value": [value, value], "height": [0, height]}, style, marker=True, markevery=[1])
