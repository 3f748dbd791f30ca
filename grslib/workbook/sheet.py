"""A notebook's figure as a whole: making it, finishing it, and the numbers behind it."""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from grslib.curves.curve import Curve
from grslib.curves.panel import Panel, coordinates, plotted_rows
from grslib.curves.plotting import add_note, legend_below
from grslib.curves.style import COLUMN_INCHES, PAGE_INCHES

# The curves that a figure rests on without drawing them, and whether their points belong in its CSV.
_sources: WeakKeyDictionary[Any, dict[Curve, bool]] = WeakKeyDictionary()


def new_axes(count: int, height: float, **options: Any) -> list[Axes]:
    figure = plt.figure(figsize=(COLUMN_INCHES if count == 1 else PAGE_INCHES, height), layout="constrained")
    return list(figure.subplots(1, count, squeeze=False, **options)[0])


def rests_on(axes: Axes, curves: Sequence[Curve], listed: bool) -> None:
    _sources.setdefault(axes.figure, {}).update(dict.fromkeys(curves, listed))


def curves_behind(figure: Figure) -> list[Curve]:
    return [curve for axes in figure.axes for curve, _ in Panel.of(axes).curves] + list(_sources.get(figure, ()))


def rows(figure: Figure) -> list[dict[str, Any]]:
    """Every number drawn. What an older store never counted is left out, if no point has it."""
    letters = {axes: {"panel": chr(ord("a") + i)} if len(figure.axes) > 1 else {} for i, axes in enumerate(figure.axes)}
    found = [letters[axes] | dict(row) for axes, row in plotted_rows(figure)]
    found += [row for curve, listed in _sources.get(figure, {}).items() if listed for row in curve.rows()]
    empty = {name for row in found for name in row if name.startswith(("ber", "undetected"))}
    empty -= {name for row in found for name, value in row.items() if value is not None}
    return [{name: value for name, value in row.items() if name not in empty} for row in found]


def shadow(axes: Axes, x: Sequence[float], y: Sequence[float], color: str) -> None:
    """The record, beneath a shallow run's own points."""
    axes.plot(coordinates(x), coordinates(y), color=color, linewidth=3.5, alpha=0.2, zorder=1.9)
    Panel.of(axes).explain("the record", linewidth=3.5, alpha=0.3)


def finish(figure: Figure, note: str, columns: int) -> None:
    """Put the record beneath the curves, the legends below the axes, and a small note above them."""
    panels = [Panel.of(axes) for axes in figure.axes]
    for panel in panels:
        for curve, color in panel.curves:
            if seen := [point for point in getattr(curve, "record", ()) if point.result.errors]:
                shadow(panel.axes, [point.value for point in seen], [point.result.fer for point in seen], color)
    shared = [panel for panel in panels if panel.axes.get_shared_y_axes().joined(panel.axes, figure.axes[0])]
    for panel in shared[1:]:
        panel.axes.set_ylabel("")
        panel.fit([rate for each in shared for rate in each.rates])
    legend_below(panels, columns)
    add_note(figure, note)
