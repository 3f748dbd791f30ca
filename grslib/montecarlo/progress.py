"""The progress bar of a simulation."""

import os
from typing import Any

from tqdm import tqdm

from grslib.montecarlo.results import Result
from grslib.montecarlo.runner import Observer


class ProgressBar(tqdm):
    """It counts frames. Unless `shown` says otherwise, it shows only on a terminal. `options` are those of tqdm."""

    def __init__(self, title: str, shown: bool | None, **options: Any) -> None:
        hidden = (bool(os.environ.get("TQDM_DISABLE")) or None) if shown is None else not shown
        super().__init__(desc=title[:60], disable=hidden, leave=False, unit=" frames", unit_scale=True, **options)

    def count(self, frames: int) -> None:
        self.update(frames - self.n)

    def watch(self, value: float | None = None) -> Observer:
        """Start over for one point, at this value of a sweep, and return the function that shows its counts."""
        place = "" if value is None else f"at {value:g}: "

        def observe(result: Result) -> None:
            self.set_postfix_str(f"{place}{result.errors} errors, FER {result.fer:.2e}", refresh=False)
            self.count(result.frames)

        self.reset()
        return observe
