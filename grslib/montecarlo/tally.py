"""Raw counts, and the batches that a run is cut into."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

SMALLEST_BATCH, LARGEST_BATCH = 2**8, 2**17


@dataclass(frozen=True)
class Tally:
    """Sums over frames. The four floats are over a value that each frame has.

    Under importance sampling that is the weight of a wrong frame; when counting steps it is their number.
    """

    frames: int = 0
    errors: int = 0
    ml_errors: int = 0
    at_limit: int = 0
    queries: int = 0
    tilt_percent: int = 0
    microseconds: int = field(default=0, compare=False)
    total: float = 0.0
    ml_total: float = 0.0
    squares: float = 0.0
    largest: float = 0.0

    def __add__(self, other: "Tally") -> "Tally":
        sums: dict[str, Any] = {
            item.name: getattr(self, item.name) + getattr(other, item.name) for item in fields(self)
        }
        sums.update(largest=max(self.largest, other.largest), tilt_percent=other.tilt_percent)
        return Tally(**sums)


class Batch(NamedTuple):
    first_frame: int
    frames: int


def batches(max_frames: int, first: int = 0) -> Iterator[Batch]:
    """The same cuts for every run, so that counts can be extended. Only the last batch depends on `max_frames`.

    A batch is at most an eighth of what came before, which bounds both the overshoot and what a crash can cost.
    """
    while first < max_frames:
        size = min(max(SMALLEST_BATCH, 1 << first.bit_length() >> 4), LARGEST_BATCH)
        yield Batch(first, min(size, max_frames - first))
        first += size
