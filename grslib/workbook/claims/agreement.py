"""Whether new points agree with those of the record."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from scipy import special

from grslib.montecarlo.results import RareResult, Result

FALSE_ALARM = 1e-3  # the probability that a correct run is reported to differ, however many tests it has


class _Split(NamedTuple):
    """The errors of two runs. If their error rates are equal, each error is in the first with probability `share`."""

    errors: float
    other_errors: float
    share: float


def _equivalent_counts(result: Result) -> tuple[float, float]:
    """The errors and frames of a plain run that has the same estimate and about the same uncertainty.

    An estimate by importance sampling is far too low more often than a plain count of its effective sample size is.
    So it counts as only half that many errors.
    """
    if not isinstance(result, RareResult):
        return result.errors, result.frames
    errors = result.effective_errors / 2
    return errors, errors / result.fer if result.fer else 0.0


def _split(first: Result, second: Result) -> _Split | None:
    errors, frames = _equivalent_counts(first)
    other_errors, other_frames = _equivalent_counts(second)
    return _Split(errors, other_errors, frames / (frames + other_frames)) if frames and other_frames else None


def agreement_p_value(first: Result, second: Result) -> float:
    """The two-sided binomial test of equal error rates. NaN if a run has no estimate."""
    split = _split(first, second)
    if split is None:
        return math.nan
    errors, other_errors, share = split
    at_least = special.betainc(errors, other_errors + 1, share) if errors else 1.0
    at_most = special.betainc(other_errors, errors + 1, 1 - share) if other_errors else 1.0
    return min(1.0, 2 * float(min(at_least, at_most)))


def pooled_p_value(pairs: Iterable[tuple[Result, Result]]) -> float:
    """Cochran's test of several points at once, which finds a shift of a curve that is too small to show at any one."""
    excess = variance = 0.0
    for errors, other_errors, share in filter(None, (_split(*pair) for pair in pairs)):
        excess += errors - (errors + other_errors) * share
        variance += (errors + other_errors) * share * (1 - share)
    return float(2 * special.ndtr(-abs(excess) / math.sqrt(variance))) if variance else math.nan


class Agreement(NamedTuple):
    """All tests of a run, each at FALSE_ALARM divided by their number (Bonferroni)."""

    tests: int
    differing: list[str]
    unchecked: list[str]  # curves and points that the record lacks, and figures of which nothing could be compared

    @classmethod
    def of(cls, p_values: Mapping[str, Mapping[str, float | None]]) -> "Agreement":
        """From each figure's p-values by place. None stands for a place that the record lacks."""
        flat = {f"{figure}, {place}": p for figure, places in p_values.items() for place, p in places.items()}
        tested = {place: p for place, p in flat.items() if p is not None and not math.isnan(p)}
        differing = [f"{place} (p = {p:.1g})" for place, p in tested.items() if p * len(tested) < FALSE_ALARM]
        unchecked = [figure for figure, places in p_values.items() if not places]
        return cls(len(tested), differing, unchecked + [place for place in flat if place not in tested])

    @property
    def passes(self) -> bool:
        return not (self.differing or self.unchecked)

    def __str__(self) -> str:
        lines = [f"{len(self.differing)} of {self.tests} points and curves DIFFER from the record:", *self.differing]
        if not self.differing:
            lines = [f"All {self.tests} points and curves agree with the record (false-alarm rate {FALSE_ALARM:g})."]
        paragraphs = [lines] if self.tests else []
        if self.unchecked:
            paragraphs.append(["NOT CHECKED, since the record lacks them:", *self.unchecked])
        return "\n".join("\n  ".join(paragraph) for paragraph in paragraphs)
