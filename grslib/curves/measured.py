"""A number read off a simulation, with its uncertainty."""

import math
from typing import NamedTuple


class Measured(NamedTuple):
    """A value with its 95 % interval. All NaN if the simulation did not reach it.

    >>> f"{Measured.around(3.0, 0.3).minus(Measured.around(2.0, 0.4)):.1f}"
    '1.0 ± 0.5'
    """

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @classmethod
    def around(cls, value: float, margin: float) -> "Measured":
        """With an interval that reaches `margin` to each side."""
        return cls(value, value - margin, value + margin)

    @property
    def margin(self) -> float:
        """Half the width of the interval."""
        return (self.high - self.low) / 2

    def minus(self, other: "Measured | float") -> "Measured":
        """The difference from an independent measurement, or from an exact number."""
        value, margin = (other.value, other.margin) if isinstance(other, Measured) else (other, 0.0)
        return Measured.around(self.value - value, math.hypot(self.margin, margin))

    def exp(self) -> "Measured":
        """From a logarithm to the number itself."""
        return Measured(*map(math.exp, self))

    def log(self) -> "Measured":
        """The logarithm, with an interval as wide as that of the ends' logarithms. NaN unless all are positive."""
        if not (self.value > 0 and self.low > 0):
            return Measured()
        return Measured.around(math.log(self.value), math.log(self.high / self.low) / 2)

    def __format__(self, style: str) -> str:
        return "not reached" if math.isnan(self.value) else f"{self.value:{style}} ± {self.margin:{style}}"
