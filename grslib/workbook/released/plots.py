"""The `Plot` of 0.1.0, which addresses its axes by number."""

from typing import Any

from grslib import plot
from grslib.curves.style import colour
from grslib.workbook.released import draw


class Plot:
    def __init__(self, panels: int = 1, height: float = 3.4, **options: Any) -> None:
        self.axes = draw.panels(*[""] * panels, height=height, **options)
        self.figure = self.axes[0].figure

    def label(self, panel: int, x: str, y: str, title: str = "", **scales: Any) -> None:
        self.axes[panel].set(xlabel=x, ylabel=y, title=title, **scales)

    def title(self, *titles: str) -> None:
        for axes, title in zip(self.axes, titles, strict=True):
            axes.set_title(title)

    def key(self, panel: int, label: str, handle: Any = None, **look: Any) -> None:
        """Does nothing, since every line now has a legend entry of its own."""

    def line(self, panel: int, label: str, columns: Any, style: Any = None, marker: Any = "", **look: Any) -> None:
        look |= {} if marker is True else {"marker": marker}
        draw.draw_columns(self.axes[panel], label, columns, style, **look)

    def curve(self, panel: int, curve: Any, style: int, **look: Any) -> None:
        plot(curve, ax=self.axes[panel], style=style, **look)

    def bound(self, panel: int, label: str, curve: Any, function: Any, points: int = 9, **look: Any) -> None:
        look.pop("key", None)
        look = {"color": colour(look.pop("style", 6)), "linestyle": "--"} | look
        draw.bound(self.axes[panel], label, function, curve, points, **look)

    def band(self, panel: int, *arguments: Any, **options: Any) -> None:
        draw.band(self.axes[panel], *arguments, **options)
