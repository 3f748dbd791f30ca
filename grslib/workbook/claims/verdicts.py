"""The paper's claims as numbers, and the one rule that judges them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import model_validator
from scipy import special

from grslib.curves.measured import Measured
from grslib.curves.tables import rounded
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count

RULE = (
    "Each claim has an *allowed range*. For a number, that is the paper's value plus or minus its precision, which is "
    "half a unit of its last digit. For a claim in words, it is a limit that we read from those words. "
    "A claim **holds** if our 95 % interval overlaps the range, and reaches past it by at most twice the precision. "
    "If the interval lies outside the range, the claim **fails**; but a number only **differs** if the conclusion that "
    "it supports is still true. Anything else is **undecided**. "
    "The means of Table I are simulated in the paper too, so their precision includes the paper's sampling error. "
    "That error and ours are widened so that all entries are covered together with probability 95 % (Bonferroni)."
)
NUMBER_COLUMNS = ("measured", "low", "high")


def z_score(family: int = 1) -> float:
    """The z for which `family` normal estimates all lie within z standard errors with probability 95 % or more."""
    return -float(special.ndtri(0.025 / family))


def extreme(choose: Callable[..., float], values: Iterable[Measured]) -> Measured:
    """The `min` or `max` of measurements, taken of the values and of each end of the intervals. NaN if any is."""
    table = np.array(list(values))
    return Measured() if np.isnan(table).any() else Measured(*(float(choose(column)) for column in table.T))


class Limits(Model):
    above: float | None = None
    below: float | None = None

    @property
    def allowed(self) -> tuple[float, float]:
        return -math.inf if self.above is None else self.above, math.inf if self.below is None else self.below


class ClaimSpec(Limits):
    """What the paper says: either limits, or a number with its precision and the limits that its conclusion needs."""

    claim: str
    paper: float | None = None
    precision: float = 0.0
    conclusion: Limits | None = None
    family: Count = 1  # how many numbers are judged together

    @model_validator(mode="after")
    def _number_or_limits(self) -> Self:
        if (self.paper is None) == (self.above is None and self.below is None):
            raise ValueError("a claim must have either paper, or above and/or below")
        if self.conclusion and (self.paper is None or self.conclusion == Limits()):
            raise ValueError("a conclusion must have above and/or below, and belong to a claim that has paper")
        return self

    @property
    def allowed(self) -> tuple[float, float]:
        return super().allowed if self.paper is None else (self.paper - self.precision, self.paper + self.precision)

    def words(self) -> dict[str, str]:
        """The columns of claims.csv that say what is claimed."""
        if self.paper is not None:
            allowed = "from {:.2f} to {:.2f}".format(*self.allowed)
            return {"claim": self.claim, "paper": f"{self.paper:g}", "allowed": allowed}
        limits = " and ".join(f"{sign} {x:g}" for sign, x in ((">", self.above), ("<", self.below)) if x is not None)
        return {"claim": self.claim, "paper": limits, "allowed": limits.replace(">", "above").replace("<", "below")}


@dataclass(frozen=True)
class Claim:
    """A claim with our measurement of it. `RULE` says in words how the verdict follows."""

    id: str
    spec: ClaimSpec
    measured: Measured

    @property
    def verdict(self) -> str:
        verdict = self._against(self.spec.allowed, 2 * self.spec.precision)
        if verdict == "fails" and self.spec.conclusion:
            return self._against(self.spec.conclusion.allowed, 0).replace("holds", "differs")
        return verdict

    def _against(self, allowed: tuple[float, float], slack: float) -> str:
        least, most = allowed
        value, low, high = self.measured
        widening = z_score(self.spec.family) / z_score()
        low = value - widening * (value - low)
        high = value + widening * (high - value)
        if high < least or low > most:
            return "fails"
        return "holds" if least - slack <= low and high <= most + slack else "undecided"

    def row(self) -> dict[str, Any]:
        numbers = dict(zip(NUMBER_COLUMNS, map(rounded, self.measured), strict=True))
        return {"id": self.id} | self.spec.words() | numbers | {"verdict": self.verdict}
