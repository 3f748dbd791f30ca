"""The drawing helpers of 0.2.0, on `grslib.plot` and plain Matplotlib.

A `style` is the number of a colour and marker. `columns` are x, y and perhaps `low` and `high`, by their CSV names.
"""

import itertools
from typing import Any

import numpy as np
from matplotlib import pyplot as plt

from grslib import plot
from grslib.curves.axes import SNR_LABELS
from grslib.curves.named_bounds import BoundLine
from grslib.curves.panel import Panel
from grslib.curves.style import COLUMN_INCHES, PAGE_INCHES, colour, marker
from grslib.montecarlo.intervals import binomial_interval
from grslib.workbook import sheet
from grslib.workbook.diagram import system_model as system_model
from grslib.workbook.released import additions as additions

HOLLOW: dict[str, Any] = {"markerfacecolor": "none", "markersize": 6}
SNR = SNR_LABELS["snr_db"]
FER = "frame error rate"


def panels(*titles: str, height: float = 3.4, **options: Any) -> list[Any]:
    """A new figure, with axes for each title. `options` are those of Matplotlib's `subplots`."""
    width = COLUMN_INCHES if len(titles) == 1 else PAGE_INCHES
    figure, _ = plt.subplots(1, len(titles), figsize=(width, height), layout="constrained", **options)
    for axes, title in zip(figure.axes, titles, strict=True):
        axes.set_title(title, loc="left")
    return figure.axes


def panel(title: str = "", height: float = 3.4) -> Any:
    return panels(title, height=height)[0]


def draw_columns(axes: Any, label: str, columns: dict[str, Any], style: int | None, **look: Any) -> None:
    """The second column against the first, with error bars if there are columns `low` and `high`."""
    (x_name, x), (y_name, y), *_ = columns.items()
    axes.xaxis.set_gid(x_name)  # `sheet` names the columns of the CSV file by it
    axes.yaxis.set_gid(y_name)
    style = Panel.of(axes).take_style(style)
    if "low" in columns:
        look["yerr"] = np.abs(np.subtract([columns["low"], columns["high"]], y))
    axes.errorbar(x, np.array(y, float), label=label, **{"color": colour(style), "marker": marker(style)} | look)


def line(
    axes: Any, label: str, style: Any = None, marks: Any = 1, linestyle: str = "-", rings: bool = False, **columns: Any
) -> None:
    """`marks` puts a marker on every so many points, on none (0), or on the "ends". `rings` draws hollow ones alone."""
    look = {"markevery": [0, -1] if marks == "ends" else marks} if marks else {"marker": ""}
    draw_columns(axes, label, columns, style, linestyle="" if rings else linestyle, **look, **HOLLOW if rings else {})


def reference(axes: Any, label: str, linestyle: str, **columns: Any) -> None:
    """A line with no markers. Each line style has its own colour."""
    line(axes, label, {"solid": 6, "dashed": 1, "dotted": 2}[linestyle], 0, linestyle, **columns)


def bound(axes: Any, label: str, function: Any, curve: Any, points: int = 9, shift: float = 0, **look: Any) -> None:
    """A function of the channel across the range of a curve, or across that range moved by `shift`."""
    values = (np.linspace(min(curve.values), max(curve.values), points) + shift).tolist()
    rates = [function(curve.channel_at(value)) or np.nan for value in values]
    Panel.of(axes).add_bound(BoundLine(label, label, curve.label, values, rates, "--"), look)


def own_bound(axes: Any, label: str, function: Any, curve: Any, points: int = 40, of: str = "", **look: Any) -> None:
    """The bound of one curve among several. Bounds with equal labels take the colours of their curves."""
    bound(axes, label, function, curve, points, **look)


def ml_bound(axes: Any, curve: Any, style: int) -> None:
    plot(curve.ml_lower_bound(f"{curve.label}, ML lower bound"), ax=axes, style=style, linestyle=":", **HOLLOW)


def shares(axes: Any, label: str, wrong: Any, edges: Any, style: int | None = None, **by: Any) -> None:
    """Group frames by one quantity between `edges`, and draw the fraction of each group that is wrong."""
    ((name, values),) = by.items()
    groups = [(low <= values) & (values < high) for low, high in itertools.pairwise(edges)]
    groups = [group for group in groups if group.any()]
    low, high = np.transpose([binomial_interval(int(wrong[group].sum()), int(group.sum())) for group in groups])
    means: dict[str, Any] = {name: [float(f"{values[group].mean():.3g}") for group in groups]}
    line(axes, label, style, **means, share=[wrong[group].mean() or np.nan for group in groups], low=low, high=high)


def band(axes: Any, label: str, snr_db: Any, low: Any, high: Any, style: int) -> None:
    """The region between two bounds."""
    limits = axes.dataLim.frozen()
    axes.fill_between(snr_db, low, high, color=colour(style), alpha=0.18, linewidth=0, label=label)
    axes.dataLim.intervaly = limits.intervaly  # the curves alone decide the vertical range


def gain(axes: Any, better: Any, worse: Any, fer: float) -> None:
    Panel.of(axes).add_gain(better, worse, fer)


def required_snr(
    axes: Any, label: str, curves: Any, fer: float, against: str = "rate", beyond: Any = None, **options: Any
) -> None:
    """For each curve, the SNR at which it crosses `fer`, minus `beyond`. The options are `sideways` and `style`."""
    places = [curve.code.rate if against == "rate" else getattr(curve, against) for curve in curves]
    snrs, low, high = np.transpose([curve.crossing(fer) for curve in curves]) - (0 if beyond is None else beyond)
    name = curves[0].axis if beyond is None else "gap_db"
    columns = {name: snrs, against: places} if options.get("sideways") else {against: places, name: snrs}
    bars = {"xerr" if options.get("sideways") else "yerr": [snrs - low, high - snrs]}
    draw_columns(axes, label, columns, options.get("style"), linestyle="", **bars)
    sheet.rests_on(axes, curves)


def ratio(axes: Any, curve: Any, function: Any, style: int | None = None) -> None:
    """A curve divided by a bound."""
    rates = np.transpose([point.fer for point in curve.rate_points()])
    ratios, low, high = rates / [function(point.channel) for point in curve.points]
    line(axes, curve.label, style, linestyle="", **{curve.axis: curve.values}, ratio=ratios, low=low, high=high)
    axes.axhline(1, color="black", linestyle="--", linewidth=0.8)
    axes.set_xlabel(SNR_LABELS.get(curve.axis, curve.axis))


def against_time(axes: Any, label: str, curves: Any, setting: str = "", ringed: Any = (), style: Any = None) -> None:
    """For each curve of one point, its error rate against the time per frame. Those among `ringed` get a ring."""
    axes.set(xlabel="CPU time per frame (µs)", ylabel=FER, xscale="log", yscale="log")
    axes.xaxis.set(major_locator=plt.LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter="")
    times = np.array([1e6 * curve.results[0].cpu_seconds / curve.results[0].frames for curve in curves])
    rates, low, high = np.transpose([curve.rate_points()[0].fer for curve in curves])
    line(axes, label, style, microseconds=times, fer=np.where(rates > 0, rates, np.nan), low=low, high=high)
    chosen = [curve in ringed for curve in curves]
    axes.plot(times[chosen], rates[chosen], "o", color="black", fillstyle="none", markersize=10)
    sheet.rests_on(axes, curves, listed=False)


def histogram(axes: Any, label: str, values: Any, flags: dict[str, float]) -> None:
    """A histogram, with a vertical line at each named value."""
    axes.hist(values, 24, color="#BBBBBB", label=label)
    for style, (name, value) in enumerate(flags.items()):
        axes.axvline(value, color=colour(style), marker=marker(style), markevery=[1], label=name)
