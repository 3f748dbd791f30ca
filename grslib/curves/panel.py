"""Matplotlib axes that remember what was drawn on them, so that later calls, legends and CSV files can follow."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from matplotlib import cbook
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from grslib.curves.axes import axis_label
from grslib.curves.curve import RATES, Curve, error_rate
from grslib.curves.measured import Measured
from grslib.curves.style import GREY, as_math_or_text, colour, marker, star
from grslib.curves.tables import rounded
from grslib.montecarlo.results import RareResult

_RARE, _NO_ERROR = "importance sampling", "no error: 95 % range"
_BAND: dict[str, Any] = {"linewidth": 5, "alpha": 0.3}
_BAND_DEPTH = 1e-15  # a band stands for rates down to zero, so it must leave the axes
_LONG_LABEL = 32


class Panel:
    """Get one with `Panel.of`. Whatever it draws is rounded as in a CSV file, so that every CPU draws the same."""

    def __init__(self, axes: Axes) -> None:
        self.axes, self._title = axes, axes.title
        self.curves: list[tuple[Curve, str]] = []  # each with its colour
        self.keys: dict[tuple[str, str], Any] = {}  # the legend's handles, by label and colour
        self.explanations: dict[tuple[str, str], Any] = {}  # of markings; they come last
        self._styles: set[int] = set()
        self.rates: list[Measured] = []
        self.y: str | None = None  # which error rate the first curve showed

    @classmethod
    def of(cls, axes: Axes) -> Self:
        panel = getattr(axes, "_grslib_panel", None)
        if panel is None or panel._title is not axes.title:  # clearing the axes replaces their title
            panel = axes._grslib_panel = cls(axes)  # type: ignore[attr-defined]
        return panel

    def take_style(self, style: int | None = None) -> int:
        """The next free one, unless one is given."""
        style = min(set(range(len(self._styles) + 1)) - self._styles) if style is None else style
        self._styles.add(style)
        return style

    def note(self, rows: Iterable[Mapping[str, Any]]) -> None:
        """Keep numbers for `plotted_rows`."""
        vars(self.axes.figure).setdefault("_grslib_rows", []).extend((self.axes, row) for row in rows)

    def note_columns(self, label: str, columns: Mapping[str, Any]) -> None:
        cells = zip(*(np.asarray(values).tolist() for values in columns.values()), strict=True)
        self.note({"curve": label} | dict(zip(columns, row, strict=True)) for row in cells)

    def key(self, label: str, handle: Any = None, **look: Any) -> None:
        """Add a legend entry: something drawn, or a grey sample of a look."""
        self.keys.setdefault((label, ""), handle or Line2D([], [], color=GREY, **look))

    def explain(self, label: str, **look: Any) -> None:
        self.explanations.setdefault((label, ""), Line2D([], [], color=GREY, **look))

    def line(self, label: str, columns: Mapping[str, Any], key: bool = True, **look: Any) -> None:
        """Draw the first two columns, with bars from `low` to `high` if there are such."""
        x, y = map(coordinates, list(columns.values())[:2])
        (handle,) = self.axes.plot(x, y, label=as_math_or_text(label) if key else None, **look)
        if "low" in columns:
            self.bars(x, columns["low"], columns["high"], handle.get_color())
        if key:
            self.keys.setdefault((label, str(handle.get_color())), handle)
        self.note_columns(label, columns)

    def bars(self, x: Any, low: Any, high: Any, color: Any) -> None:
        self.axes.vlines(coordinates(x), coordinates(low), coordinates(high), color=color, linewidth=0.8)

    def bound(self, label: str, axis: str, values: Sequence[float], rates: Sequence[float], **look: Any) -> None:
        """A thin line that does not stretch the vertical axis."""
        thin: dict[str, Any] = {
            "linestyle": "--",
            "linewidth": 0.8,
            "marker": "_" * (len(values) == 1),
            "scaley": False,
        }
        self.line(label, {axis: values, "fer": rates}, **thin | look)

    def curve(self, curve: Curve, style: int | None = None, y: str = "fer", **look: Any) -> None:
        """Error rates with their intervals. A star marks importance sampling, and a band a point with no error."""
        style = self.take_style(style)
        look = {"color": colour(style), "marker": marker(style)} | cbook.normalize_kwargs(look, Line2D)
        is_falling = curve.axis == "probability"
        points = [(p.value, error_rate(p.result, y), isinstance(p.result, RareResult)) for p in curve.points]
        points = sorted((point for point in points if not math.isnan(point[1].value)), reverse=is_falling)
        seen = [point for point in points if point[1].value]
        plain = [i for i, (_, _, is_rare) in enumerate(seen) if not is_rare]
        if seen and not plain:
            look |= {name: star()[name] for name in ("marker", "markersize")}
        xs, ys = coordinates([x for x, _, _ in seen]), coordinates([rate.value for _, rate, _ in seen])
        look = {"markevery": plain, "label": as_math_or_text(curve.label)} | look
        (handle,) = self.axes.plot(xs, ys, **look)
        self.keys.setdefault((curve.label, str(look["color"])), handle)
        for point in points:
            self._mark(*point, look)
        self.note(curve.rows())
        self.curves.append((curve, look["color"]))
        self.rates += [rate for _, rate, _ in points]
        if self.y is None and curve.points:
            self.y = y
            self._label_axes(curve, y)

    def _label_axes(self, curve: Curve, y: str) -> None:
        axes, name = self.axes, "digit error rate" if y == "ber" and curve.code.p > 2 else RATES[y]
        axes.set_yscale("log")
        axes.set_xlabel(axes.get_xlabel() or axis_label(curve.axis, curve.points[0].channel), usetex=False)
        axes.set_ylabel(axes.get_ylabel() or name, usetex=False)
        if axes.get_xscale() == "linear":
            axes.locator_params("x", nbins=6, steps=[1, 2, 5, 10])

    def _mark(self, x: float, rate: Measured, is_rare: bool, look: dict[str, Any]) -> None:
        if not rate.value:
            top = rounded(rate.high)
            band = LineCollection([[(x, top * _BAND_DEPTH), (x, top)]], color=look["color"], **_BAND)
            self.axes.add_collection(band, autolim=False)
            self.axes.update_datalim([(x, top)])
            self.axes.autoscale_view()
            self.explain(_NO_ERROR, solid_capstyle="butt", **_BAND)
            return
        self.bars([x], [rate.low], [rate.high], look["color"])
        if is_rare:
            self.axes.plot(x, rounded(rate.value), color=look["color"], mfc=look.get("markerfacecolor"), **star())
            self.explain(_RARE, **star())

    def fit(self, rates: Sequence[Measured]) -> None:
        if rates:
            self.axes.set_ylim(view(rates))

    def legend(self, owner: Figure | Axes, columns: int, others: Sequence[Any] = (), **place: Any) -> Legend | None:
        """`others` are artists that someone else drew and labelled."""
        entries = [(handle.get_label(), handle) for handle in others]
        entries += [(label, handle) for (label, _), handle in (self.keys | self.explanations).items()]
        if not entries:
            return None
        labels, handles = zip(*entries, strict=True)
        columns = columns if max(map(len, labels)) <= _LONG_LABEL else max(1, columns // 2)
        rows = math.ceil(len(labels) / columns)
        columns = math.ceil(len(labels) / rows)  # as few as these rows need, so that pairs of entries stay together
        legend = owner.legend(handles, ["."] * len(labels), ncols=columns, columnspacing=1, **place)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(as_math_or_text(label))  # set afterwards, since a legend drops labels that start with _
        return legend


def view(rates: Sequence[Measured]) -> tuple[float, float]:
    """The range that has room for these rates, and for a decade of each band. NaN ones are passed over."""
    known = [rate for rate in rates if not math.isnan(rate.value)] or [Measured(0, 0, 1)]
    low, high = min(rate.low or rate.high / 5 for rate in known), max(rate.high for rate in known)
    return rounded(low / 2), rounded(min(1.2, 2 * high))


def plotted_rows(figure: Figure) -> list[tuple[Axes, Mapping[str, Any]]]:
    """The numbers behind a figure, in the order of drawing."""
    return vars(figure).get("_grslib_rows", [])


def coordinates(values: Any) -> np.ndarray:
    return np.array([rounded(value) for value in np.asarray(values, float).tolist()])
