"""Raw counts, and the batches that a run is cut into."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

SMALLEST_BATCH = 2**8
LARGEST_BATCH = 2**17


@dataclass(frozen=True)
class Tally:
    """Sums over frames.

    `total`, `squares` and `largest` are over a value that each frame has. Under importance sampling that is the weight
    of a wrong frame; when counting steps it is their number. The three `digit_` fields are the same for a frame's
    wrong message digits, times its weight if it has one.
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
    undetected: int = 0
    undetected_total: float = 0.0
    digit_errors: float = 0.0
    digit_squares: float = 0.0
    digit_largest: float = 0.0
    complete: bool = True  # False if some of the frames were stored before the five fields above were counted

    def __add__(self, other: "Tally") -> "Tally":
        others = vars(other)
        sums: dict[str, Any] = {name: value + others[name] for name, value in vars(self).items()}
        sums.update(
            largest=max(self.largest, other.largest),
            digit_largest=max(self.digit_largest, other.digit_largest),
            tilt_percent=other.tilt_percent,
            complete=self.complete and other.complete,
        )
        return Tally(**sums)

    def extrapolated(self, frames: int) -> "Tally":
        """What a stopping rule would see after `frames`, if errors kept coming at the same rate."""
        factor = frames / self.frames
        sums: dict[str, Any] = {"total": factor * self.total, "squares": factor * self.squares}
        return Tally(frames, int(factor * self.errors), largest=self.largest, complete=False, **sums)


class Batch(NamedTuple):
    first_frame: int
    frames: int


def batches(max_frames: int, first: int = 0) -> Iterator[Batch]:
    """Every run is cut into the same batches, so that it can be extended. Only the last depends on `max_frames`.

    Beyond the first few, a batch has at most an eighth of the frames before it. This limits how far a run goes past its
    goal, and how much a crash can lose.
    """
    while first < max_frames:
        size = min(max(SMALLEST_BATCH, 2 ** first.bit_length() // 16), LARGEST_BATCH)
        yield Batch(first, min(size, max_frames - first))
        first += size
