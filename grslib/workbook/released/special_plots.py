"""The special plots of 0.1.0: `draw`'s functions, for a `Plot` and the number of a panel."""

from typing import Any

from grslib.workbook.released import draw


def draw_crossings(plot: Any, label: str, curves: Any, fer: float, reference: Any) -> None:
    draw.required_snr(plot.axes[0], label, curves, fer, sideways=True, style=0)
    draw.required_snr(plot.axes[1], label, curves, fer, beyond=reference, style=0)


def draw_gain(plot: Any, panel: int, better: Any, worse: Any, fer: float) -> None:
    draw.gain(plot.axes[panel], better, worse, fer)


def draw_ratio(plot: Any, panel: int, curve: Any, bound: Any, style: int) -> None:
    draw.ratio(plot.axes[panel], curve, bound, style)


def draw_against_time(plot: Any, panel: int, label: str, curves: Any, style: int, ringed: object) -> None:
    chosen = [curve for curve in curves if curve.spec.decoder == ringed]
    draw.against_time(plot.axes[panel], label, curves, style=style, ringed=chosen)


def draw_histogram(plot: Any, panel: int, label: str, values: Any, marks: dict[str, float]) -> None:
    draw.histogram(plot.axes[panel], label, values, marks)
