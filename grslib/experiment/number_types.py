"""The ways in which a parameter file may write a number or a sweep."""

import math
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from grslib.experiment.yaml_file import Model

MAX_POINTS = 1000


def whole_number(value: Any) -> Any:
    """Also 1e6, 2^16 and 0x11D."""
    if not isinstance(value, str):
        return value
    if power := re.fullmatch(r"(\d{1,3}) ?(?:\^|\*\*) ?(\d{1,2})", value):
        return int(power[1]) ** int(power[2])
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value):
        raise ValueError(f"{value} could be a decimal or have a thousands mark; write the digits alone")
    if re.fullmatch(r"0x[\da-f]+", value, re.IGNORECASE):
        return int(value, 16)
    return float(value) if re.fullmatch(r"\d+(\.\d*)?e\+?\d{1,2}", value, re.IGNORECASE) else value


class Range(Model):
    start: float
    stop: float
    step: float

    def values(self) -> list[float]:
        steps = abs((self.stop - self.start) / self.step) if self.step else math.inf
        if steps >= MAX_POINTS:
            raise ValueError(f"a sweep must have at most {MAX_POINTS} points, but its step is {self.step}")
        step = math.copysign(self.step, self.stop - self.start)
        return [round(self.start + i * step, 10) for i in range(int(steps + 1e-9) + 1)]


def _sweep(value: Any) -> Any:
    """A number, a list of numbers and ranges, or one range."""
    values: list[Any] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, dict):
            values += Range.model_validate(item).values()
        else:
            values += [part.strip() for part in item.split(";")] if isinstance(item, str) else [item]
    return values


Whole = Annotated[int, BeforeValidator(whole_number), Field(ge=0)]
Count = Annotated[Whole, Field(ge=1)]
Rate = Annotated[float, Field(gt=0, lt=1)]
Sweep = Annotated[tuple[float, ...], BeforeValidator(_sweep), Field(min_length=1, max_length=MAX_POINTS)]
