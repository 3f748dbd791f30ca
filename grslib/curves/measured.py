"""A number read off a simulation, with its uncertainty."""

import math
from typing import NamedTuple


class Measured(NamedTuple):
    """A value with its 95 % confidence interval, which need not be symmetric.

    All three numbers are NaN if the simulation did not reach the value. With a format, it prints as the value ± the
    distance to the farther end of the interval.

    Attributes:
        value: the estimate.
        low: the lower end of the interval.
        high: the upper end.

    >>> f"{Measured.around(3.0, 0.3).minus(Measured.around(2.0, 0.4)):.1f}"
    '1.0 ± 0.5'
    """

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @classmethod
    def around(cls, value: float, margin: float) -> "Measured":
        """A value with the interval from value − margin to value + margin."""
        return cls(value, value - margin, value + margin)

    @property
    def margin(self) -> float:
        """Half the width of the interval: (high − low) / 2."""
        return (self.high - self.low) / 2

    def minus(self, other: "Measured | float") -> "Measured":
        """The difference from an independent measurement, or from an exact number.

        On each side, the two distances that move the difference that way are combined as √(a² + b²).
        """
        if not isinstance(other, Measured):
            other = Measured.around(other, 0.0)
        difference = self.value - other.value
        below = math.hypot(self.value - self.low, other.high - other.value)
        above = math.hypot(self.high - self.value, other.value - other.low)
        return Measured(difference, difference - below, difference + above)

    def exp(self) -> "Measured":
        """The exponential of the value and of both ends."""
        return Measured(*map(math.exp, self))

    def log(self) -> "Measured":
        """The natural logarithm, with a symmetric interval of width ln(high / low). NaN unless all are positive."""
        if not (self.value > 0 and self.low > 0):
            return Measured()
        return Measured.around(math.log(self.value), math.log(self.high / self.low) / 2)

    def __format__(self, style: str) -> str:
        if math.isnan(self.value):
            return "not reached"
        return f"{self.value:{style}} ± {max(self.value - self.low, self.high - self.value):{style}}"
