"""The paper's claims as numbers, and the one rule that judges them."""

import math
from dataclasses import dataclass
from typing import Any, Self

from pydantic import model_validator

from grslib.experiment.yaml_file import Model
from grslib.workbook.curves import Measured

RULE = (
    "Each claim allows a range: the paper's figure give or take its precision, or the limit that we read into its "
    "words, with precision 0. A claim **fails** if our 95 % interval misses the range. It **holds** if the interval "
    "meets the range and overhangs it by at most twice the precision. Otherwise it is **undecided**."
)


class ClaimSpec(Model):
    """What the paper says: a figure with its precision, or limits."""

    claim: str
    paper: float | None = None
    precision: float = 0.0
    above: float | None = None
    below: float | None = None

    @model_validator(mode="after")
    def _figure_or_limits(self) -> Self:
        if (self.paper is None) == (self.above is None and self.below is None):
            raise ValueError("a claim must have either paper, or above and/or below")
        return self

    @property
    def allowed(self) -> tuple[float, float]:
        if self.paper is not None:
            return self.paper - self.precision, self.paper + self.precision
        return -math.inf if self.above is None else self.above, math.inf if self.below is None else self.below

    @property
    def statement(self) -> str:
        if self.paper is not None:
            return f"{self.paper:g}"
        return " and ".join(f"{sign} {x:g}" for sign, x in ((">", self.above), ("<", self.below)) if x is not None)


@dataclass(frozen=True)
class Claim:
    id: str
    spec: ClaimSpec
    measured: Measured

    @property
    def verdict(self) -> str:
        (least, most), (_, low, high), slack = self.spec.allowed, self.measured, 2 * self.spec.precision
        if high < least or low > most:
            return "fails"
        return "holds" if least - slack <= low and high <= most + slack else "undecided"

    def row(self) -> dict[str, Any]:
        numbers = dict(zip(("measured", "low", "high"), map(float, self.measured), strict=True))
        return {
            "id": self.id,
            "claim": self.spec.claim,
            "paper": self.spec.statement,
            **numbers,
            "verdict": self.verdict,
        }


def readable(row: dict[str, Any]) -> dict[str, str]:
    """A row of claims.csv, with as many decimals as its interval supports."""
    measured = "not reached"
    if not math.isnan(row["measured"]):
        decimals = min(4, max(0, 1 - math.floor(math.log10(row["high"] - row["low"] or 1e-4))))
        value, low, high = (f"{row[name]:.{decimals}f}" for name in ("measured", "low", "high"))
        measured = f"{value} ({low} to {high})"
    return {"claim": row["claim"], "paper": row["paper"], "measured (95 %)": measured, "verdict": row["verdict"]}
