"""`Plot`, which addresses its axes by number."""

from typing import Any

from grslib.curves.panel import Panel
from grslib.curves.style import GREY, colour, marker, use_house_style
from grslib.workbook import draw, sheet


class Plot:
    def __init__(self, panels: int = 1, height: float = 3.4, **options: Any) -> None:
        use_house_style()
        self.axes = sheet.new_axes(panels, height, **options)
        self.figure = self.axes[0].figure

    def label(self, panel: int, x: str, y: str, title: str = "", **scales: Any) -> None:
        self.axes[panel].set(xlabel=x, ylabel=y, **scales)
        self.axes[panel].set_title(title, loc="left")

    def title(self, *titles: str) -> None:
        for axes, title in zip(self.axes, titles, strict=True):
            axes.set_title(title, loc="left")

    def key(self, panel: int, label: str, handle: Any = None, **look: Any) -> None:
        Panel.of(self.axes[panel]).key(label, handle, **look)

    def line(self, panel: int, label: str, columns: dict[str, Any], style: int | None = None, **look: Any) -> None:
        Panel.of(self.axes[panel]).line(label, columns, **_styled(style, **look))

    def curve(self, panel: int, curve: Any, style: int, **look: Any) -> None:
        drawn = Panel.of(self.axes[panel])
        drawn.curve(curve, style, **look)
        drawn.fit(drawn.rates)

    def bound(self, panel: int, label: str, curve: Any, function: Any, points: int = 9, **look: Any) -> None:
        draw.bound(self.axes[panel], label, function, curve, points, **_styled(**look))

    def band(self, panel: int, label: str, xs: Any, lower: Any, upper: Any, style: int) -> None:
        draw.band(self.axes[panel], label, xs, lower, upper, style)


def _styled(style: int | None = None, **look: Any) -> dict[str, Any]:
    own_marker = {"marker": marker(style or 0)} if look.get("marker") is True else {}
    return {"color": GREY if style is None else colour(style)} | look | own_marker
