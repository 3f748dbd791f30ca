"""A notebook's figure as a whole: finishing it, and the numbers behind it.

The numbers are those of the curves that `grslib.plot` drew, and of every other artist that has a label.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle, StepPatch

from grslib.curves.axes import SNR_LABELS
from grslib.curves.curve import RATES, Curve
from grslib.curves.legends import add_note, legend_below
from grslib.curves.panel import Panel, coordinates

_COLUMNS = {label: name for name, label in (SNR_LABELS | RATES).items()}
_ROUNDING_ERROR = 1e-12  # on a linear axis, what should be zero comes out as a different 1e-16 on each CPU


def rests_on(axes: Axes, curves: Sequence[Curve], listed: bool = True) -> None:
    """Record that a figure was read off these curves, though it does not draw them. `listed` puts them in its CSV."""
    _sources(axes.figure).update(dict.fromkeys(curves, listed))


def curves_behind(figure: Figure) -> list[Curve]:
    """The simulated curves that a figure draws, or was read off."""
    drawn = [curve for axes in figure.axes for curve in Panel.of(axes).curves.values() if isinstance(curve, Curve)]
    return drawn + list(_sources(figure))


def shadow(axes: Axes, x: Sequence[float], y: Sequence[float], color: Any) -> None:
    """The reference results as a pale line, beneath the points of a shorter run. It leaves the limits alone."""
    line = Line2D(coordinates(x), coordinates(y), color=color, linewidth=3.5, alpha=0.2, zorder=1.9)
    Panel.of(axes).mark("the record", axes.add_artist(line))


def finish(figure: Figure, note: str, columns: int) -> None:
    """Put the record beneath the curves, the legends below the axes, and a small note above them.

    The record is the reference results in figures/paper. A curve carries it only in a shorter run. A legend has at
    most `columns` columns for each panel. Call this before `rows`, and draw nothing after it.
    """
    for axes in figure.axes:
        panel = Panel.of(axes)
        for line, curve in panel.curves.items():
            if isinstance(curve, Curve) and getattr(curve, "record", None):
                recorded = replace(curve, points=curve.record).rate_points(panel.axis)  # type: ignore[attr-defined]
                rates = [point.fer.value or np.nan for point in recorded]
                shadow(axes, [point.value for point in recorded], rates, line.get_color())
        if axes is not figure.axes[0] and axes.get_shared_y_axes().joined(axes, figure.axes[0]):
            axes.set_ylabel("")
        _round_picture(axes)
    legend_below(figure, columns)
    add_note(figure, [note])


def rows(figure: Figure, names: Sequence[Sequence[str]] = ()) -> list[dict[str, Any]]:
    """Every number drawn, as the rows of a CSV file.

    `names` holds the names of the x and y columns for each axes. One that is not given is made from the axis label.
    """
    found: list[dict[str, Any]] = []
    for i, axes in enumerate(figure.axes):
        panel = Panel.of(axes)
        letter = {"panel": chr(ord("a") + i)} if len(figure.axes) > 1 else {}
        x, y = names[i] if i < len(names) else ("", "")
        x = x or panel.axis or _column_name(axes.xaxis)
        y = y or ("fer" if panel.axis else _column_name(axes.yaxis))
        for artist in panel.labelled():
            if artist in panel.curves:
                found += [letter | row for row in panel.curves[artist].rows()]
                continue
            columns = _numbers(axes, artist, x, y)
            for cells in zip(*(np.asarray(column, float).tolist() for column in columns.values()), strict=True):
                found.append(letter | {"curve": artist.get_label()} | dict(zip(columns, cells, strict=True)))
    found += [row for curve, listed in _sources(figure).items() if listed for row in curve.rows()]
    # Counts stored by release 0.1.0 have no bit errors. Those columns are left out if no point has them.
    empty = {name for row in found for name in row if name.startswith(("ber", "undetected"))}
    empty -= {name for row in found for name, value in row.items() if value is not None}
    return [{name: value for name, value in row.items() if name not in empty} for row in found]


def _sources(figure: Any) -> dict[Curve, bool]:
    """What `rests_on` recorded. It is kept in the figure, so that it is freed with it."""
    return vars(figure).setdefault("_grslib_sources", {})


def _numbers(axes: Axes, artist: Any, x: str, y: str) -> dict[str, Any]:
    """The columns of one labelled artist. `x` and `y` are the names of those along the axes."""
    # `hist` puts its label on the first of its bars.
    artist = next((bars for bars in axes.containers if isinstance(bars, BarContainer) and artist in bars), artist)
    match artist:
        case Line2D() if artist.get_transform() is axes.get_yaxis_transform():  # axhline
            return {y: np.ravel(artist.get_ydata())[:1]}
        case Line2D() if artist.get_transform() is axes.get_xaxis_transform():  # axvline
            return {x: np.ravel(artist.get_xdata())[:1]}
        case Line2D():
            return {x: artist.get_xdata(), y: artist.get_ydata()}
        case PathCollection():  # scatter
            return dict(zip((x, y), np.transpose(artist.get_offsets()), strict=True))
        case ErrorbarContainer(lines=(Line2D() as line, _, bars)):
            columns = _numbers(axes, line, x, y)
            # Indexed by bar, end and coordinate. The horizontal bars come first.
            ends = [np.reshape([path.vertices for path in each.get_paths()], (-1, 2, 2)) for each in bars]
            if artist.has_xerr:
                columns |= {"x_low": ends[0][:, 0, 0], "x_high": ends[0][:, 1, 0]}
            if artist.has_yerr:
                columns |= {"low": ends[-1][:, 0, 1], "high": ends[-1][:, 1, 1]}
            return columns
        case PolyCollection() | LineCollection():  # fill_between and vlines: the lowest and highest y at each x
            corners = np.vstack([np.empty((0, 2)), *(path.vertices for path in artist.get_paths())])
            places = np.unique(corners[:, 0])
            heights = [corners[corners[:, 0] == place, 1] for place in places]
            return {x: places, "low": list(map(min, heights)), "high": list(map(max, heights))}
        case StepPatch():  # stairs
            counts, edges, _ = artist.get_data()
            return {"low": edges[:-1], "high": edges[1:], y: counts}
        case BarContainer(orientation="vertical"):  # bar and hist
            edges = np.array([bar.get_bbox().intervalx for bar in artist])
            return {"low": edges[:, 0], "high": edges[:, 1], y: artist.datavalues}
    raise TypeError(f"cannot put the numbers of {artist.get_label()!r}, a {type(artist).__name__}, in the CSV file")


def _column_name(axis: Any) -> str:
    """Such as "snr_db" for one of the usual labels, and "e_0_rho" for "$E_0(ρ)$". A `gid` replaces the label."""
    label = axis.get_gid() or axis.get_label_text()
    spelled = re.sub("[α-ω]", lambda letter: f" {unicodedata.name(letter[0]).split()[-1]} ", label)
    words = re.findall("[a-z0-9]+", spelled.lower())
    return _COLUMNS.get(label) or "_".join(words) or axis.axis_name


def _round_picture(axes: Axes) -> None:
    """Round what is drawn to six digits. The last bits of a number vary between CPUs, and must reach no file."""
    is_linear = np.array([axes.get_xscale(), axes.get_yscale()]) == "linear"

    def clean(points: Any) -> np.ndarray:
        return coordinates(np.where(is_linear & (np.abs(points) < _ROUNDING_ERROR), 0, points))

    # Setting the limits also ends autoscaling, which would compute them from the numbers before rounding.
    axes.set(xlim=coordinates(axes.get_xlim()), ylim=coordinates(axes.get_ylim()))
    for line in axes.lines:
        line.set_data(clean(line.get_xydata()).T)
    for patch in axes.patches:
        if isinstance(patch, Rectangle):
            patch.set_bounds(*coordinates(patch.get_bbox().bounds))
        elif isinstance(patch, StepPatch):
            counts, edges, _ = patch.get_data()
            patch.set_data(coordinates(counts), coordinates(edges))
    for collection in axes.collections:
        if isinstance(collection, PathCollection):
            collection.set_offsets(clean(collection.get_offsets()))
        else:
            for path in collection.get_paths():
                path.vertices = clean(path.vertices)
