"""The paper's claims as numbers, and the one rule that judges them."""

import csv
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pydantic import model_validator
from scipy import special

from grslib.curves.measured import Measured
from grslib.curves.tables import rounded
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count
from grslib.workbook.locations import RECORD

RULE = (
    "Each claim allows a range: the paper's number give or take its precision, or the limit that its words set. "
    "It **holds** if our 95 % interval meets that range and overhangs it by at most twice the precision. "
    "If the interval misses the range, a number **differs** when we still confirm the conclusion that it supports, "
    "and a claim **fails** when we contradict its limit or its conclusion. Anything else is **undecided**. "
    "A number's precision is half of its last digit. For a mean in Table I we add the sampling margin of those of the "
    "paper's trials that count toward it, and widen that margin and ours to cover all entries at once (Bonferroni)."
)
_NUMBERS = "measured", "low", "high"


def z_score(family: int = 1) -> float:
    """How many standard errors hold all of `family` normal estimates with a chance of 95 % or more."""
    return -float(special.ndtri(0.025 / family))


class Limits(Model):
    above: float | None = None
    below: float | None = None

    @property
    def allowed(self) -> tuple[float, float]:
        return -math.inf if self.above is None else self.above, math.inf if self.below is None else self.below


class ClaimSpec(Limits):
    """What the paper says: limits, or a number with its precision and the limits that make up its conclusion."""

    claim: str
    paper: float | None = None
    precision: float = 0.0
    conclusion: Limits | None = None
    family: Count = 1  # how many numbers are judged as one claim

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
        verdict = self._against(self.spec.allowed, 2 * self.spec.precision)
        if verdict == "fails" and self.spec.conclusion:
            return self._against(self.spec.conclusion.allowed, 0).replace("holds", "differs")
        return verdict

    def _against(self, allowed: tuple[float, float], slack: float) -> str:
        value, widening = self.measured.value, z_score(self.spec.family) / z_score()
        (least, most), (low, high) = allowed, (value + widening * (end - value) for end in self.measured[1:])
        if high < least or low > most:
            return "fails"
        return "holds" if least - slack <= low and high <= most + slack else "undecided"

    def row(self) -> dict[str, Any]:
        words = {"id": self.id, "claim": self.spec.claim, "paper": self.spec.statement}
        return words | dict(zip(_NUMBERS, map(rounded, self.measured), strict=True)) | {"verdict": self.verdict}


def readable(row: Mapping[str, Any]) -> dict[str, str]:
    """A row of claims.csv, with as many decimals as its interval supports."""
    measured = "not reached"
    if not math.isnan(row["measured"]):
        decimals = min(4, max(0, 1 - math.floor(math.log10(row["high"] - row["low"] or 1e-4))))
        value, low, high = (f"{row[name]:.{decimals}f}" for name in _NUMBERS)
        measured = f"{value} ({low} to {high})"
    return {"claim": row["claim"], "paper": row["paper"], "measured (95 %)": measured, "verdict": row["verdict"]}


def recorded_claims() -> dict[str, dict[str, Any]]:
    """The rows of the record's claims.csv, by id."""
    with (RECORD / "claims.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["id"]: row | {name: float(row[name] or "nan") for name in _NUMBERS} for row in rows}


def beside_record(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, str]]:
    """Readable rows, each with the record's verdict and, if that is another, the reason."""
    recorded = recorded_claims()
    pairs = [(row, recorded.get(row["id"])) for row in rows]
    return [readable(row) | {"record": old["verdict"] if old else "none", "why": _why(row, old)} for row, old in pairs]


def _why(row: Mapping[str, Any], old: Mapping[str, Any] | None) -> str:
    if old is None:
        return "the record lacks this claim"
    if row["verdict"] == old["verdict"]:
        return ""
    if math.isnan(row["measured"]):
        return "this run stops short of that error rate"
    if row["high"] < old["low"] or row["low"] > old["high"]:
        return "this run's interval misses the record's"
    times = (row["high"] - row["low"]) / (old["high"] - old["low"] or math.nan)
    if times >= 1.5:
        return f"this run is shallower: its interval is {times:.0f} times as wide"
    return "chance: the two intervals overlap, near the edge of the range"
