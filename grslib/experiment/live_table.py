"""The table that `grslib simulate` keeps up to date."""

import math
import time
from collections import deque
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.table import Table
from rich.text import Text

from grslib.curves.curve import error_rate
from grslib.experiment.specs import Stopping
from grslib.montecarlo.intervals import errors_needed
from grslib.montecarlo.results import RareResult, Result
from grslib.montecarlo.runner import Observer

_AXES = {"snr_db": "Es/σ² dB", "ebn0_db": "Eb/N0 dB", "esn0_db": "Es/N0 dB", "probability": "probability"}
_LOG_WIDTH = 240  # so that no number in a log is cut short


class LiveTable:
    """One curve's points. Without a terminal it is printed once, when it closes."""

    def __init__(self, label: str, axis: str, stopping: Stopping, y: str) -> None:
        console = Console()
        if not console.is_terminal:
            console.width = _LOG_WIDTH
        self._label = label
        self._stopping = stopping
        self._y = y
        self._axis = _AXES[axis] if console.encoding.startswith("utf") else _AXES[axis].replace("Es/σ²", "SNR")
        self._rows: dict[float, list[str]] = {}
        self._live = Live(console=console, get_renderable=self._render, refresh_per_second=4)

    def __enter__(self) -> Self:
        self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()
        if not self._live.console.is_terminal:
            print(flush=True)

    def watch(self, value: float) -> Observer:
        """Add a row for this value of the sweep, and return the function that updates it."""
        recent: deque[tuple[float, int]] = deque(maxlen=6)

        def observe(result: Result) -> None:
            recent.append((time.monotonic(), result.frames))
            seconds = recent[-1][0] - recent[0][0]
            frames = recent[-1][1] - recent[0][1]
            # Stored batches arrive at once, so for them, and for a quick point, the rate is that of one core.
            speed = frames / seconds if seconds > 0.05 and frames > 0 else result.frames / (result.cpu_seconds or 1)
            estimate, low, high = error_rate(result, self._y)
            rate = f"{estimate:.2e}" if estimate > 0 else "-"
            interval = "unknown" if math.isnan(estimate) else f"{low:.1e}, {high:.1e}"
            left = "done" if result.stopped else f"{self._frames_left(result) / speed:.0f} s"
            cells = f"{result.frames:,}", str(result.errors), rate, interval, f"{speed:.1e}", left
            self._rows[value] = [f"{value:g}", *cells]

        self._rows[value] = [f"{value:g}", "starting"]
        return observe

    def _frames_left(self, result: Result) -> float:
        """How many more frames the point needs if its error rate stays as it is."""
        progress = result.errors / self._stopping.max_errors
        if isinstance(result, RareResult):
            progress = result.trusted_errors / errors_needed(self._stopping.relative_error)
        return max(0, min(self._stopping.max_frames, result.frames / (progress or 1e-99)) - result.frames)

    def _render(self) -> Table:
        table = Table(title=Text(self._label), title_justify="left", box=None, padding=(0, 1, 0, 0))
        for name in self._axis, "frames", "errors", self._y.upper(), "95 % interval", "frames/s", "time left":
            table.add_column(name, justify="right", no_wrap=True)
        for cells in list(self._rows.values()):
            table.add_row(*cells)
        return table
