"""Finishing a figure for `grslib simulate` or a notebook: legends below the axes, and a small note above them."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from matplotlib.transforms import offset_copy

from grslib.curves.panel import Panel, first_artist
from grslib.curves.style import COLUMN_INCHES, GREY, as_math_or_text, as_text

_NOTE_LETTERS = 80  # as many as fit across a column


def add_legend(owner: Figure | Axes, panel: Panel, columns: int, **place: Any) -> None:
    """A panel's legend, in as many columns as fit, up to `columns`. `place` holds arguments of `owner.legend`."""
    entries = panel.legend_entries()
    if not entries:
        return
    labels, handles = zip(*entries, strict=True)
    place |= {"handler_map": {tuple: HandlerTuple(ndivide=None, pad=0)}, "columnspacing": 1}
    room = owner.bbox.width * (1.2 if owner is panel.axes else 1)  # the margins of the axes are free too
    for most in range(columns, 0, -1):
        # As few columns as these rows need, so that pairs of entries stay together.
        rows = math.ceil(len(labels) / most)
        legend = owner.legend(handles, ["."] * len(labels), ncols=math.ceil(len(labels) / rows), **place)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=as_math_or_text(label), usetex=False)  # set late: a legend drops labels that start with _
        legend.set_in_layout(place["loc"] != "best")  # a wide legend inside the axes must not squeeze them
        if most == 1 or legend.get_window_extent().width <= room:
            return
        legend.remove()


def below(axes: Axes) -> dict[str, Any]:
    """The place for a legend under the label of the horizontal axis."""
    figure: Any = axes.figure
    shifted = offset_copy(axes.transAxes, figure, y=-3.5 * mpl.rcParams["font.size"], units="points")
    return {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": shifted, "frameon": False}


def legend_below(figure: Figure, columns: int) -> None:
    """One legend under the figure if all panels have the same labels and looks, and else one under each panel."""
    panels = [Panel.of(axes) for axes in figure.axes]
    for panel in panels:
        panel.label_bounds()
        if panel.axes.legend_:
            panel.axes.legend_.remove()
    looks = [{label: _look(handle) for label, handle in panel.legend_entries()} for panel in panels]
    if all(each == looks[0] for each in looks):
        add_legend(figure, panels[0], columns * len(panels), loc="outside lower center")
    else:
        for panel in panels:
            add_legend(panel.axes, panel, columns, **below(panel.axes))


def add_note(figure: Figure, paragraphs: Sequence[str]) -> None:
    """Small grey text at the top right."""
    letters = round(_NOTE_LETTERS * figure.get_figwidth() / COLUMN_INCHES)
    note = "\n".join(textwrap.fill(text, letters) for text in paragraphs if text)
    if note:
        figure.suptitle(as_text(note), x=0.99, ha="right", fontsize=6, color=GREY)


def _look(handle: Any) -> str:
    """Equal for two legend entries that look the same. A property that an artist lacks counts as empty."""
    getters = "get_color", "get_facecolor", "get_marker", "get_linestyle"
    return str([getattr(first_artist(handle), name, str)() for name in getters])
