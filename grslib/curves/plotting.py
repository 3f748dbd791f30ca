"""Curves and their bounds, as a figure."""

import math
import shutil
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from grslib import _checks
from grslib.curves.axes import axis_label
from grslib.curves.curve import RATES, Curve, error_rate
from grslib.curves.named_bounds import BoundChoice, BoundLine, bound_lines
from grslib.curves.panel import Panel, plotted_rows, view
from grslib.curves.style import COLUMN_INCHES, GREY, NO_LATEX, as_text
from grslib.curves.tables import Row

_NOTE_LETTERS = 80  # as many as fit across a column


def plot(
    *curves: Curve | Sequence[Curve],
    bound: BoundChoice = None,
    y: str = "fer",
    ax: Axes | None = None,
    style: int | None = None,
    **look: Any,
) -> Axes:
    """Draw error rates with their 95 % intervals, on a logarithmic axis.

    A star marks a point estimated by importance sampling. A point with no error gets no marker, but a band up to the
    end of its interval. Fonts and sizes follow your rcParams, which are left as they are. LaTeX is not needed.

    Args:
        curves: from `sweep`, one by one or in a list. They must share their axis.
        bound: a name, a function from a channel to a frame error rate, a list of these, or a dictionary from labels to
            functions. It is drawn once for each code size and channel. The names are "rcu" (without the rival that
            equals the word sent), "meta_converse", "normal_approximation", "union" (from the code's exact spectrum),
            "algebraic" (errors-and-erasures decoding of a GRS code), "approx_ub" (GRS codes on the BEC) and "auto",
            which is "approx_ub" where that applies, else "rcu", and nothing on a channel that has no bound.
        y: "fer" or "ber". Bounds are on the frame error rate either way.
        ax: axes to draw on; by default those of a new figure. Further calls on them go on with the next colour.
        style: which colour and marker the first curve gets, counted from 0.
        look: Matplotlib's line properties for the curves, such as `linestyle=":"`.

    Returns:
        The axes. `axes.figure.savefig("name.pdf")` saves them.
    """
    listed, y = _checked_curves(curves), _checks.choice("y", y, RATES)
    first_style = None if style is None else _checks.integer("style", style, 0)
    earlier = None if ax is None else Panel.of(_checks.instance("ax", ax, Axes))
    _check_one_axis([*(curve for curve, _ in (earlier.curves if earlier else ())), *listed])
    rates = [*(earlier.rates if earlier else ()), *(error_rate(r, y) for curve in listed for r in curve.results)]
    lines = bound_lines(listed, bound, view(rates))  # before any figure exists, since a bound may be refused
    _warn_of_unknown(listed, y)
    with mpl.rc_context(NO_LATEX):
        panel = Panel.of(_new_axes() if ax is None else ax)
        for i, curve in enumerate(listed):
            panel.curve(curve, None if first_style is None else first_style + i, y, **look)
        if panel.y not in (y, None) and panel.axes.get_ylabel() in RATES.values():
            panel.axes.set_ylabel("error rate")
        panel.fit(panel.rates)
        for line in lines:
            _draw_bound(panel, line, y)
        _add_legend(panel)
        _do_without_latex(panel.axes, always=ax is None)
    return panel.axes


def report_figure(
    curves: Sequence[Curve], title: str = "", caption: str = "", y: str = "fer", bound: BoundChoice = "auto"
) -> tuple[Figure, list[Row]]:
    """A finished figure whose labels are plain text, and its bounds' numbers. Make and save it under `house_style`."""
    figure = Figure((COLUMN_INCHES, 3.2 + 0.14 * len(curves)), layout="constrained")
    axes = plot([replace(curve, label=as_text(curve.label)) for curve in curves], bound=bound, y=y, ax=figure.gca())
    axes.set_title(as_text(title), loc="left", wrap=True)
    legend_below([Panel.of(axes)], 2)
    add_note(figure, caption, depth_note(curves))
    return figure, [row for _, row in plotted_rows(figure) if "estimator" not in row]


def legend_below(panels: Sequence[Panel], columns: int) -> None:
    """One legend under the figure if all panels would have the same, and else one under each."""
    for panel in panels:
        if legend := panel.axes.get_legend():
            legend.remove()
    labels = [{label for label, _ in panel.keys | panel.explanations} for panel in panels]
    if all(each == labels[0] for each in labels):
        figure: Any = panels[0].axes.figure
        panels[0].legend(figure, columns * len(panels), loc="outside lower center")
    else:
        for panel in panels:
            panel.legend(panel.axes, columns, **_below(panel.axes, 28))


def add_note(figure: Figure, *paragraphs: str) -> None:
    letters = round(_NOTE_LETTERS * figure.get_figwidth() / COLUMN_INCHES)
    if note := "\n".join(textwrap.fill(text, letters) for text in paragraphs if text):
        figure.suptitle(as_text(note), x=0.99, ha="right", fontsize=6, color=GREY)


def depth_note(curves: Sequence[Curve]) -> str:
    """How deep the simulation behind a figure went."""
    results = [result for curve in curves if not curve.is_recount for result in curve.results]
    seen, frames = [result for result in results if result.errors], sum(result.frames for result in results)
    if not seen:
        return f"no error in {frames:,} frames" if results else ""
    lowest, fewest = min(result.fer for result in seen), min(result.errors for result in seen)
    return f"to FER {lowest:.0e}, ≥ {fewest} errors a point, {frames:.0e} frames; 95 % bars"


def _checked_curves(items: Sequence[Any]) -> list[Curve]:
    listed = [curve for item in items for curve in (item if isinstance(item, list | tuple) else [item])]
    if not listed:
        raise ValueError("curves must be one or more results of sweep, not none")
    return [_checks.instance("each curve", curve, Curve) for curve in listed]


def _check_one_axis(curves: list[Curve]) -> None:
    every = [curve for curve in curves if curve.points]
    if len({(curve.axis, curve.axis == "probability" and curve.points[0].channel.erases_only) for curve in every}) > 1:
        found = {c.axis if c.axis != "probability" else axis_label(c.axis, c.points[0].channel) for c in every}
        raise ValueError(f"curves must share one horizontal axis, not {' and '.join(sorted(found))}")


def _warn_of_unknown(curves: list[Curve], y: str) -> None:
    for curve in curves:
        if unknown := [f"{value:g}" for value, _, result in curve.points if math.isnan(error_rate(result, y).value)]:
            message = f"{curve.label}: bit errors were never counted at {', '.join(unknown)}, so nothing is drawn there"
            warnings.warn(message, stacklevel=3)


def _new_axes() -> Axes:
    from matplotlib import pyplot as plt  # it picks a backend, which a caller with a figure of its own does not need

    axes = plt.figure(layout="constrained").gca()
    axes.grid(color="#DDDDDD", linewidth=0.5)
    vars(axes)["_grslib_owns_figure"] = True
    return axes


def _draw_bound(panel: Panel, line: BoundLine, y: str) -> None:
    """In black if it is for all curves, and else in the colour of its first."""
    is_shared = len(line.curves) == len(panel.curves)
    color = "black" if is_shared else next(color for curve, color in panel.curves if curve is line.curves[0])
    label = line.label + " on the FER" * (y != "fer")
    is_hidden = not any(rate >= panel.axes.get_ylim()[0] for rate in line.rates)
    label += " (below the axes)" * is_hidden
    panel.bound(label, line.curves[0].axis, line.values, line.rates, color=color, linestyle=line.linestyle)


def _add_legend(panel: Panel) -> None:
    """Below the axes, where it covers nothing, unless the figure is the caller's and may have no room there."""
    axes, ours = panel.axes, list(panel.keys.values())
    others = [handle for handle in axes.get_legend_handles_labels()[0] if not any(handle is own for own in ours)]
    if vars(axes).get("_grslib_owns_figure"):
        panel.legend(axes, 2, others, frameon=False, **_below(axes, 3.5 * mpl.rcParams["font.size"]))
    else:
        panel.legend(axes, 1, others, loc="best")


def _below(axes: Axes, points: float) -> dict[str, Any]:
    figure: Any = axes.figure
    shifted = offset_copy(axes.transAxes, figure, y=-points, units="points")
    return {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": shifted}


def _do_without_latex(axes: Axes, always: bool) -> None:
    """Ticks made later copy the first, so it is enough to settle those that exist."""
    if always or not shutil.which("latex"):
        for axis in axes.xaxis, axes.yaxis:
            for tick in (*axis.majorTicks, *axis.minorTicks):
                tick.label1.set_usetex(False)
                tick.label2.set_usetex(False)
        for text in axes.findobj(Text):
            text.set_usetex(False)
