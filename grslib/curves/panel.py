"""Drawing curves and bounds on one Matplotlib axes.

The axes remember what was drawn, so that a later call goes on with the next colour and keeps the labels distinct.
Coordinates are rounded as in a CSV file, so that every CPU draws the same picture. Limits are left to autoscaling.
"""

import math
import re
from collections.abc import Sequence
from typing import Any, Self

import matplotlib as mpl
import numpy as np
from matplotlib import cbook
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from grslib.curves.axes import axis_label, convert
from grslib.curves.curve import RATES, BaseCurve
from grslib.curves.measured import Measured
from grslib.curves.named_bounds import BoundLine
from grslib.curves.style import LINESTYLES, as_math_or_text, colour, marker, star
from grslib.curves.tables import rounded

ML_BOUND = "ML lower bound"
_BAND_DEPTH = 1e-15  # a band stands for all rates down to zero, so it must leave the axes
_CEILING = 1.2  # the margin above the data stops here, since no rate exceeds 1
_MAX_SAMPLES = 3  # colours that fit side by side in one legend entry


class Panel:
    """What grslib has drawn on one axes. Get it with `Panel.of`.

    Attributes:
        axis: the quantity on the horizontal axis, such as "snr_db". Empty until something is drawn.
        curves: the curve behind each line.
        bounds: the numbers behind each line of a bound.
    """

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.axis = ""
        self.curves: dict[Line2D, BaseCurve] = {}
        self.bounds: dict[Line2D, BoundLine] = {}
        self._title = axes.title
        self._styles: set[int] = set()
        self._linestyles: dict[str, Any] = {}  # of each kind of bound
        self._own_colours: dict[Line2D, Any] = {}  # that a bound takes once there are several of its kind
        self._markings: dict[str, list[Any]] = {}  # stars, bands and the like, by their legend entry

    @classmethod
    def of(cls, axes: Axes) -> Self:
        """The panel of these axes. It is new if grslib has not drawn on them, or if they were cleared since."""
        panel = getattr(axes, "_grslib_panel", None)
        if panel is None or panel._title is not axes.title:  # clearing the axes replaces their title
            panel = cls(axes)
            vars(axes)["_grslib_panel"] = panel
        return panel

    def take_style(self, style: int | None = None) -> int:
        """The number of a colour and marker: the first that is still free, unless one is given."""
        if style is None:
            style = min(set(range(len(self._styles) + 1)) - self._styles)
        self._styles.add(style)
        return style

    def set_up(self, axis: str, channel: Any, y: str = "fer", p: int = 2) -> None:
        """Make the vertical axis logarithmic, and label both axes unless the user has."""
        axes = self.axes
        name = "digit error rate" if y == "ber" and p > 2 else RATES[y]
        if axes.get_ylabel() in (*RATES.values(), "digit error rate") and axes.get_ylabel() != name:
            axes.set_ylabel("error rate", usetex=False)
        if not self.axis:
            self.axis = axis
            axes.set_yscale("log")
            axes.set_xlabel(axes.get_xlabel() or axis_label(axis, channel), usetex=False)
            axes.set_ylabel(axes.get_ylabel() or name, usetex=False)
            if axes.get_xscale() == "linear":
                axes.locator_params("x", nbins=6, steps=[1, 2, 5, 10])

    def add_curve(self, curve: BaseCurve, style: int | None, y: str, look: dict[str, Any]) -> None:
        """Error rates with their intervals. A star marks importance sampling, and a band a point with no error."""
        style = self.take_style(style)
        look = {"color": colour(style), "marker": marker(style)} | cbook.normalize_kwargs(look, Line2D)
        points = sorted(curve.rate_points(self.axis), reverse=curve.axis == "probability")
        rates = [getattr(point, y) for point in points]
        x = coordinates([point.value for point in points])
        rate, low, high = coordinates(rates).reshape(-1, 3).T
        is_rare = np.array([point.is_rare for point in points], bool)
        seen = rate > 0
        if seen.any() and is_rare[seen].all():  # so that the legend shows a star too
            look |= {name: star()[name] for name in ("marker", "markersize")}
        # The line passes through all points with errors, but only the plain ones get its marker.
        look.setdefault("markevery", np.flatnonzero(~is_rare[seen]).tolist())
        (line,) = self.axes.plot(x[seen], rate[seen], label=as_math_or_text(curve.label), **look)
        line.sticky_edges.y.append(_CEILING)
        self.curves[line] = curve

        has_bar = seen & (high > low)
        if has_bar.any():
            self.axes.vlines(x[has_bar], low[has_bar], high[has_bar], color=look["color"], linewidth=0.8)
        if (seen & is_rare).any():
            fill = {"color": look["color"], "markerfacecolor": look.get("markerfacecolor")}
            self.mark("importance sampling", *self.axes.plot(x[seen & is_rare], rate[seen & is_rare], **fill, **star()))
        has_band = (rate == 0) & (high > 0)
        if has_band.any():
            segments = [[(at, top * _BAND_DEPTH), (at, top)] for at, top in np.c_[x, high][has_band]]
            bands = LineCollection(segments, color=look["color"], linewidth=5, alpha=0.3)
            self.mark("no error: 95 % range", self.axes.add_collection(bands, autolim=False))
        if (seen | has_band).any():
            self._show(x[seen | has_band], view(rates))

    def add_bound(self, bound: BoundLine, look: dict[str, Any], show_all: bool = False) -> None:
        """A thin line. It may raise the top of the axes, but it lowers their bottom only with `show_all`.

        A kind of bound is black while it has one line, and takes the colours of its curves once it has several.
        """
        x = coordinates(bound.values)
        rates = coordinates(bound.rates)
        owner = next((line for line, curve in self.curves.items() if curve.label == bound.owner), None)
        if bound.name == ML_BOUND and owner:
            size = 1.7 * mpl.rcParams["lines.markersize"]  # hollow and larger, so that the curve shows through
            own = {"color": owner.get_color(), "marker": owner.get_marker(), "markersize": size, "fillstyle": "none"}
        elif not look and any(self._is_drawn_as(bound, line) for line in self.bounds):
            return
        else:
            own = {"linewidth": 0.8, "marker": "_" if len(x) == 1 else ""}
        # Each kind of bound gets a line style of its own, since several kinds may be black.
        if bound.name not in self._linestyles:
            free = [style for style in (bound.linestyle, *LINESTYLES) if style not in self._linestyles.values()]
            self._linestyles[bound.name] = bound.linestyle if "color" in own or not free else free[0]
        look = own | cbook.normalize_kwargs(look, Line2D)
        line = Line2D(x, rates, **{"color": "black", "linestyle": self._linestyles[bound.name]} | look)
        self.axes.add_artist(line)  # unlike `add_line`, this leaves the limits alone
        line.sticky_edges.y.append(_CEILING)
        self.bounds[line] = bound

        siblings = [other for other, each in self.bounds.items() if each.name == bound.name]
        if "color" not in look:
            self._own_colours[line] = owner.get_color() if owner else colour(len(siblings) - 1)
        if len(siblings) > 1:
            for sibling in self._own_colours.keys() & siblings:
                sibling.set_color(self._own_colours.pop(sibling))
        positive = rates[rates > 0].tolist()
        top = [min(1, rate) for rate in positive if rate > self.axes.get_ylim()[0]]
        self._show(x, positive if show_all or bound.name == ML_BOUND else top)

    def label_bounds(self) -> None:
        """Name a bound's curve where two bounds would have one label, and say when a bound is out of sight."""
        bottom, top = sorted(self.axes.get_ylim())
        taken: list[str] = []
        for line, bound in self.bounds.items():
            owners = [other.owner for other in self.bounds.values() if other.label == bound.label]
            label = unused(", ".join([bound.label, *_own_parts(bound.owner, owners)]), taken)
            taken.append(label)
            rates = [rate for rate in bound.rates if rate > 0]
            if not rates:
                label += " (no point above zero)"
            elif max(rates) < bottom:
                label += " (below the axes)"
            elif min(rates) > top:
                label += " (above the axes)"
            line.set_label(as_math_or_text(label))

    def add_gain(self, better: BaseCurve, worse: BaseCurve, fer: float, y: str = "fer") -> None:
        """An arrow between the places where two curves cross an error rate, if both do, and its length in dB."""
        start, end = (
            Measured(*coordinates([convert(x, c.axis, self.axis, c.bits_per_use or 1) for x in c.crossing(fer, y)]))
            for c in (better, worse)
        )
        gain = end.minus(start)
        if math.isnan(gain.value):
            return
        arrow = {"arrowstyle": "<->", "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", (start.value, fer), (end.value, fer), arrowprops=arrow)
        # The text stands on a long arrow. On a short one it would cover a curve, so it goes to the left.
        is_long = abs(gain.value) > 0.3 * np.ptp(self.axes.get_xlim())
        place: dict[str, Any] = {"xytext": (3, 3)} if is_long else {"xytext": (-4, 0), "ha": "right", "va": "top"}
        left_end = min(start.value, end.value), fer
        self.axes.annotate(f"{gain:.2f} dB", left_end, textcoords="offset points", fontsize="small", **place)

    def mark(self, label: str, artist: Any) -> None:
        """Explain an artist in the legend. All artists with this label share one entry."""
        if label not in self._markings:
            artist.set_label(label)
        self._markings.setdefault(label, []).append(artist)

    def labelled(self) -> list[Any]:
        """Every artist that has a label, the user's too, in the order of drawing. Markings are left out."""
        children = self.axes.get_children()
        found = dict.fromkeys([*self.axes.get_legend_handles_labels()[0], *filter(children.__contains__, self.curves)])
        artists = [artist for artist in found if artist.get_label() not in self._markings]
        return sorted(artists, key=lambda artist: children.index(first_artist(artist)))

    def legend_entries(self) -> list[tuple[str, Any]]:
        """Labels and handles. The handles are the artists themselves, so each entry looks like what it names."""
        entries = [(artist.get_label(), artist) for artist in self.labelled()]
        return entries + [(label, tuple(artists[:_MAX_SAMPLES])) for label, artists in self._markings.items()]

    def _is_drawn_as(self, bound: BoundLine, line: Line2D) -> bool:
        """Whether an earlier call drew this very bound, as happens in a loop over codes of one size."""
        drawn = coordinates(np.c_[bound.values, bound.rates])
        return self.bounds[line].label == bound.label and np.array_equal(line.get_xydata(), drawn, equal_nan=True)

    def _show(self, x: np.ndarray, rates: Sequence[float]) -> None:
        """Have autoscaling include these values and rates."""
        self.axes.update_datalim([(value, 1) for value in x], updatey=False)
        self.axes.update_datalim([(1, rate) for rate in rates], updatex=False)
        self.axes.autoscale_view()


def view(rates: Sequence[Measured]) -> tuple[float, float]:
    """A range that holds these rates with their intervals, and the top of each band. Unknown rates are left out."""
    known = [rate for rate in rates if rate.high > 0] or [Measured(0, 0, 1)]
    # A band has no lower end, so the range shows a factor of five of it.
    lowest = min(rate.low or rate.high / 5 for rate in known)
    highest = max(rate.high for rate in known)
    return rounded(lowest / 1.5), rounded(min(1, 1.5 * highest))


def unused(label: str, taken: Sequence[str]) -> str:
    """The label, with a number after it if it is taken."""
    candidates = [label, *(f"{label} ({number})" for number in range(2, len(taken) + 2))]
    return next(each for each in candidates if each not in taken)


def _own_parts(label: str, labels: Sequence[str]) -> list[str]:
    """The parts of a label that not all of `labels` have, such as "BPSK" in "GRS [64, 32], BPSK"."""
    separator = re.compile(r", (?![^(\[]*[)\]])")  # a comma that is not inside brackets
    return [part for part in separator.split(label) if any(part not in separator.split(other) for other in labels)]


def first_artist(handle: Any) -> Any:
    """The artist itself, or the first in a group of them, such as the line of `errorbar`."""
    return next(filter(None, cbook.flatten(handle))) if isinstance(handle, tuple) else handle


def coordinates(values: Any) -> np.ndarray:
    """An array of any shape, to the six significant digits of a CSV file."""
    return np.vectorize(rounded, otypes=[float])(np.asarray(values, float))
