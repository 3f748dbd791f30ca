"""The ways in which a parameter file may write a number, a sweep or a list of positions."""

import math
import re
from collections.abc import Iterable
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field

from grslib._checks import MAX_LENGTH
from grslib.experiment.model import Model

MAX_POINTS = 1000

T = TypeVar("T")


def whole_number(value: Any) -> Any:
    """Read 1e6, 2^16 and 0x11D as numbers. Other values are left to pydantic."""
    if not isinstance(value, str):
        return value
    power = re.fullmatch(r"(\d{1,3}) ?(?:\^|\*\*) ?(\d{1,2})", value)
    if power:
        return int(power[1]) ** int(power[2])
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value):
        raise ValueError(f"{value} could be a decimal or have a thousands mark; write the digits alone")
    if re.fullmatch(r"0x[\da-f]{1,256}", value, re.IGNORECASE):
        return int(value, 16)
    return float(value) if re.fullmatch(r"\d+(\.\d*)?e\+?\d{1,2}", value, re.IGNORECASE) else value


class Range(Model):
    """The values start, start ± step, … up to and including stop. The sign of `step` is ignored."""

    start: float
    stop: float
    step: float

    def values(self) -> Iterable[float]:
        steps = abs((self.stop - self.start) / self.step) if self.step else math.inf
        if steps >= MAX_POINTS:
            raise ValueError(f"a sweep must have at most {MAX_POINTS} points, but its step is {self.step}")
        step = math.copysign(self.step, self.stop - self.start)
        # Rounding makes 0.1 + 2·0.1 the 0.3 that a user would type, so both find the same stored counts.
        decimals = max(10, 5 - math.floor(math.log10(abs(step))))
        return [round(self.start + i * step, decimals) for i in range(int(steps + 1e-9) + 1)]


Position = Annotated[int, Field(ge=-MAX_LENGTH, lt=MAX_LENGTH)]


class PositionRange(Model):
    """The positions start, start + step, … up to and including stop."""

    start: Position
    stop: Position
    step: Annotated[int, Field(ge=1, le=MAX_LENGTH)] = 1

    def values(self) -> Iterable[int]:
        if not 0 <= self.start <= self.stop and not self.start <= self.stop < 0:
            raise ValueError(f"a range of positions must rise and keep its sign, not {self.start} to {self.stop}")
        return range(self.start, self.stop + 1, self.step)


def _listed(value: Any, most: int, kind: type[Range | PositionRange]) -> list[Any]:
    """A number, a range, or a list of numbers and ranges. A number may also be several, as in "1; 1.5; 2"."""
    values: list[Any] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, dict):
            values += kind.model_validate(item).values()
        else:
            values += map(str.strip, item.split(";", most)) if isinstance(item, str) else [item]
        if len(values) > most:  # checked at once, since many ranges could fill the memory
            raise ValueError(f"a list must have at most {most} points")
    return values


def _positions(value: Any) -> list[Any]:
    if not isinstance(value, list | tuple | dict):
        examples = "such as [0, 5] or {start: 0, stop: 7}, since a number alone could be a count"
        raise ValueError(f"positions must be a list or a range, {examples}, not {value!r:.60}")
    return _listed(value, MAX_LENGTH, PositionRange)


Whole = Annotated[int, BeforeValidator(whole_number), Field(ge=0)]
Count = Annotated[Whole, Field(ge=1)]
Rate = Annotated[float, Field(gt=0, lt=1)]
# Without fail_fast, a long list of wrong items would fill the memory with errors.
Items = Annotated[tuple[T, ...], Field(fail_fast=True)]
Sweep = Annotated[Items[float], BeforeValidator(lambda value: _listed(value, MAX_POINTS, Range)), Field(min_length=1)]
Positions = Annotated[Items[Position], BeforeValidator(_positions)]
