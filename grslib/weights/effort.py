"""Running a long search: threads, a progress bar, a limit of work, and Ctrl-C.

Work is counted in *steps*, by a model of the kernels. A step takes about a nanosecond on one fast core. Every decision
of a search depends on the count of steps and never on a clock, so a seed gives the same answer on any number of cores.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self

from tqdm import tqdm

from grslib import _checks
from grslib._cores import usable_cores

BATCH_STEPS = 1e7  # short enough for a prompt Ctrl-C, and long beside Python's own work on a batch
HOPELESS_STEPS = 1e15  # about twelve days of one core

_FIRST_STEPS = 2e5  # before the first decision
_MOST_STEPS = 256 * BATCH_STEPS  # between two decisions
_TRIAL_STEPS = 1e9  # before a search is refused, since the words that it finds may shorten it
_STEPS_PER_DAY = 86400e9
_BAR = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"


class _OutOfWorkError(Exception):
    """Leaves the `with` block of an `Effort`."""


class Effort:
    """A context that ends quietly on Ctrl-C or at `max_work`, and then says why in `stopped`.

    Inside it, a search repeats four calls: `expect` with the work that remains, `portion` for the work to do next,
    `map` to run it in batches, and `spend` for each finished batch. The context may end at any of them, so the search
    must keep its bounds valid between the calls.
    """

    def __init__(self, max_work: float | None, workers: int | None, progress: bool | None) -> None:
        self.max_work = math.inf if max_work is None else _checks.real("max_work", max_work, 0)
        self.work = 0.0
        self.stopped = "done"
        self._pool = ThreadPoolExecutor(usable_cores() if workers is None else _checks.integer("workers", workers, 1))
        self._progress = progress if progress is None else _checks.instance("progress", progress, bool)

    def __enter__(self) -> Self:
        # By default the bar shows only on a terminal, and only after a second.
        default = {"disable": bool(os.environ.get("TQDM_DISABLE")) or None, "delay": 1}
        options = default if self._progress is None else {"disable": not self._progress}
        self._bar = tqdm(total=1, leave=False, bar_format=_BAR, **options)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        self._pool.shutdown(cancel_futures=True)
        self._bar.close()
        if kind in (KeyboardInterrupt, _OutOfWorkError):
            self.stopped = "interrupt" if kind is KeyboardInterrupt else "work"
        return self.stopped != "done"

    def expect(self, steps: float, state: str) -> None:
        """Note that about `steps` remain. Raises ValueError if that is hopeless and the user has set no limit."""
        if steps > HOPELESS_STEPS and self.work > _TRIAL_STEPS and self.max_work == math.inf:
            days = steps / _STEPS_PER_DAY
            duration = f"about {days:.0f} days" if days < 730 else f"about {days / 365:,.0f} years"
            if days > 365e6:
                duration = "more than a million years"
            raise ValueError(
                f"{state}, and the rest of this search would take {duration} on one core. Ask for less, or give "
                "max_work (1e9 is about a second) to get the bounds that this work reaches"
            )
        self._bar.total = min(self.work + steps, self.max_work, 1e20)
        self._bar.set_description_str(state, refresh=False)

    def portion(self, steps: float) -> float:
        """How much of the wanted `steps` to do before the next decision. It grows with the work done so far.

        Early decisions come often, since a better word changes the plan. This is also where `max_work` ends a search.
        """
        if self.work >= self.max_work:
            raise _OutOfWorkError
        return min(steps, _FIRST_STEPS + self.work / 2, _MOST_STEPS, self.max_work - self.work)

    def map(self, function: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        """Run the batches on the threads, and give their results in order."""
        return self._pool.map(function, batches)

    def spend(self, steps: float) -> None:
        """Count work that is done."""
        self.work += steps
        self._bar.total = max(self._bar.total, self.work)
        self._bar.update(steps)
