"""The look of every figure: sized for a journal column, with colour-blind-safe colours and distinct markers."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from grslib.channels.interface import Channel
from grslib.montecarlo.results import RareResult
from grslib.workbook.curves import Curve, Point

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito's
MARKERS = "os^DpPXh"
GREY = "#666666"

_STYLE = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.grid": True,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.8,
    "figure.dpi": 120,
    "savefig.dpi": 220,
    "pdf.fonttype": 42,
    "text.parse_math": True,
}
STAR: dict[str, Any] = {"marker": "*", "markersize": 5.5, "linestyle": "", "markeredgewidth": 0.5}
_RECORD, _RARE, _NO_ERROR = "the record", "importance sampling", "no error: 95 % upper limit"
_AXIS_LABELS = {"snr_db": r"SNR, $E_s/\sigma^2$ (dB)", "ebn0_db": "$E_b/N_0$ (dB)"}


class Plot:
    """A figure, with every number drawn on it and the curves that it shows."""

    def __init__(self, panels: int = 1, height: float = 3.4, **options: Any) -> None:
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        size = (3.9 if panels == 1 else 7.2, height)
        self.figure: Figure = plt.figure(figsize=size, layout="constrained")
        self.axes: list[Axes] = list(self.figure.subplots(1, panels, squeeze=False, **options)[0])
        self.rows: list[dict[str, Any]] = []
        self.curves: list[Curve] = []
        self._keys: list[dict[str, Any]] = [{} for _ in self.axes]

    def label(self, panel: int, x: str, y: str, title: str = "", **scales: Any) -> None:
        self.axes[panel].set(xlabel=x, ylabel=y, **scales)
        self.axes[panel].set_title(as_text(title), loc="left")

    def title(self, *titles: str) -> None:
        for axes, title in zip(self.axes, titles, strict=True):
            axes.set_title(title, loc="left")

    def line(self, panel: int, label: str, columns: dict[str, Any], style: int | None = None, **look: Any) -> None:
        """Draw the first two columns, with bars from `low` to `high`. `key=False` omits the legend entry."""
        x, y = (np.asarray(values, float) for values in list(columns.values())[:2])
        in_legend = look.pop("key", True)
        look = {"color": GREY if style is None else COLOURS[style % len(COLOURS)]} | look
        if look.get("marker") is True:
            look["marker"] = MARKERS[(style or 0) % len(MARKERS)]
        (handle,) = self.axes[panel].plot(x, y, **look)
        if "low" in columns:
            self.axes[panel].vlines(x, columns["low"], columns["high"], color=look["color"], linewidth=0.8)
        if in_legend:
            self.key(panel, label, handle)
        self.note(panel, label, columns)

    def note(self, panel: int, label: str, columns: dict[str, Any]) -> None:
        """Record numbers for the figure's CSV."""
        cells = zip(*(np.asarray(values).tolist() for values in columns.values()), strict=True)
        self._keep(panel, [{"curve": label} | dict(zip(columns, row, strict=True)) for row in cells])

    def _keep(self, panel: int, rows: list[dict[str, Any]]) -> None:
        place = {"panel": "abcdef"[panel]} if len(self.axes) > 1 else {}
        self.rows += [place | row for row in rows]

    def key(self, panel: int, label: str, handle: Any = None, **look: Any) -> None:
        """Add a legend entry: a drawn line, or a grey sample of a look."""
        self._keys[panel].setdefault(label, handle or mpl.lines.Line2D([], [], color=GREY, **look))

    def curve(self, panel: int, curve: Curve, style: int, **look: Any) -> None:
        """Error rates with their intervals. A star marks importance sampling, and an arrow an upper limit."""
        axes, colour = self.axes[panel], COLOURS[style % len(COLOURS)]
        look = {"color": colour, "marker": MARKERS[style % len(MARKERS)]} | look
        seen = [point for point in curve.points if point.result.errors]
        plain = [i for i, point in enumerate(seen) if not isinstance(point.result, RareResult)]
        if curve.record:
            self.record(panel, _coordinates([point for point in curve.record if point.result.errors]), colour)
        if seen and not plain:
            look |= {name: STAR[name] for name in ("marker", "markersize")}
        (handle,) = axes.plot(*_coordinates(seen), markevery=plain, **look)
        self.key(panel, curve.label, handle)
        for point in curve.points:
            self._mark(panel, point, look)
        self._keep(panel, curve.rows())
        self.curves.append(curve)
        spec = curve.spec.channel
        kind = "erasure probability ε" if spec.kind == "bec" else "crossover probability"
        axes.set(yscale="log", xlabel=_AXIS_LABELS.get(spec.axis, kind), ylabel="frame error rate")
        axes.locator_params("x", nbins=6, steps=[1, 2, 5, 10])

    def _mark(self, panel: int, point: Point, look: dict[str, Any]) -> None:
        axes, result = self.axes[panel], point.result
        if not result.errors:
            limit = {"marker": r"$\downarrow$", "markersize": 8, "linestyle": "", "markeredgewidth": 0}
            axes.plot(point.value, result.interval[1], color=look["color"], **limit)  # type: ignore[arg-type]
            self.key(panel, _NO_ERROR, **limit)
            return
        axes.vlines(point.value, *result.interval, color=look["color"], linewidth=0.8)
        if isinstance(result, RareResult):
            axes.plot(point.value, result.fer, color=look["color"], mfc=look.get("mfc"), **STAR)
            self.key(panel, _RARE, **STAR)

    def bound(
        self, panel: int, label: str, curve: Curve, function: Callable[[Channel], float], points: int = 9, **look: Any
    ) -> None:
        """A bound across the range of a curve, moved by `shift`. It does not stretch the vertical axis."""
        values = np.array([point.value for point in curve.points]) + look.pop("shift", 0)
        xs = np.linspace(values.min(), values.max(), points if len(values) > 1 else 1)
        ys = [float(function(curve.channel_at(x))) or math.nan for x in xs]
        defaults: dict[str, Any] = {
            "linestyle": "--",
            "linewidth": 0.8,
            "marker": "_" * (len(xs) == 1),
            "scaley": False,
        }
        self.line(panel, label, {curve.spec.channel.axis: xs, "fer": ys}, **defaults | look)

    def band(
        self, panel: int, label: str, xs: np.ndarray, lower: Sequence[float], upper: Sequence[float], style: int
    ) -> None:
        """The region between two bounds, against SNR."""
        self.key(panel, label, self.axes[panel].fill_between(xs, lower, upper, color=COLOURS[style], alpha=0.18, lw=0))
        self.note(panel, label, {"snr_db": xs, "low": lower, "high": upper})

    def record(self, panel: int, coordinates: tuple[Any, Any], colour: str) -> None:
        self.axes[panel].plot(*coordinates, color=colour, linewidth=3.5, alpha=0.2)
        self.key(panel, _RECORD, linewidth=3.5, alpha=0.3)

    def finish(self, note: str = "", columns: int = 2) -> Figure:
        """Set the range of error rates, and put the legends below the axes and a small note above them."""
        self._fit_error_rates()
        for axes in self.axes[1:]:
            if axes.get_shared_y_axes().joined(axes, self.axes[0]):
                axes.set_ylabel("")
        if all(keys.keys() == self._keys[0].keys() for keys in self._keys):
            _add_legend(self.figure, self._keys[0], columns * len(self.axes), loc="outside lower center")
        else:
            for axes, keys in zip(self.axes, self._keys, strict=True):
                below = mpl.transforms.offset_copy(axes.transAxes, self.figure, y=-28, units="points")
                _add_legend(axes, keys, columns, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below)
        if note:
            self.figure.suptitle(as_text(note), x=0.99, ha="right", fontsize=6, color=GREY)
        return self.figure

    def _fit_error_rates(self) -> None:
        results = [point.result for curve in self.curves for point in curve.points]
        for axes in self.axes:
            if results and axes.get_ylabel() == "frame error rate" and axes.get_xscale() == "linear":
                low = min(result.interval[0] or result.interval[1] for result in results)
                axes.set_ylim(low / 2, min(1.2, 2 * max(result.interval[1] for result in results)))


def _add_legend(owner: Figure | Axes, keys: dict[str, Any], columns: int, **place: Any) -> None:
    labels = sorted(keys, key=lambda label: label in (_RECORD, _RARE, _NO_ERROR))
    if labels:
        columns = columns if max(map(len, labels)) <= 32 else max(1, columns // 2)
        legend = owner.legend(
            [keys[name] for name in labels], ["."] * len(labels), ncols=columns, columnspacing=1, **place
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(as_text(label))  # set afterwards, since a legend drops labels that start with _


def as_text(label: str) -> str:
    """Keep matplotlib from reading dollar signs as mathematics."""
    return label.replace("$", r"\$")


def depth_note(curves: Sequence[Curve]) -> str:
    """How deep the simulation behind a figure went."""
    results = [point.result for curve in curves if not curve.is_recount for point in curve.points]
    if not any(result.errors for result in results):
        return f"no error in {sum(result.frames for result in results):,} frames" if results else ""
    lowest = min(result.fer for result in results if result.errors)
    fewest, frames = min(result.errors for result in results if result.errors), sum(result.frames for result in results)
    return f"to FER {lowest:.0e}, ≥ {fewest} errors a point, {frames:.0e} frames; 95 % bars"


def _coordinates(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [point.value for point in points], [point.result.fer for point in points]
