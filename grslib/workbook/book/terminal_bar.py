"""Progress on the terminal that started a notebook, if there is one, and never in the notebook."""

import sys
import threading

from tqdm import tqdm

from grslib.montecarlo.results import Result
from grslib.montecarlo.runner import Observer

# tqdm's own lock is a semaphore. On macOS and from Python 3.14 on, Python reports it as leaked when a notebook ends.
tqdm.set_lock(threading.RLock())


class TerminalBar:
    def __init__(self, title: str, wanted: bool) -> None:
        terminal = sys.__stderr__
        hidden = not (wanted and terminal and terminal.isatty())
        self._bar = tqdm(desc=title[:60], file=terminal, disable=hidden, leave=False, unit=" frames", unit_scale=True)

    def count(self, frames: int) -> None:
        self._bar.update(frames - self._bar.n)

    def watch(self, value: float) -> Observer:
        """Start over, for the next point of a curve."""

        def observe(result: Result) -> None:
            self._bar.set_postfix_str(f"at {value:g}: {result.errors} errors, FER {result.fer:.1e}", refresh=False)
            self.count(result.frames)

        self._bar.reset()
        return observe

    def close(self) -> None:
        self._bar.close()
