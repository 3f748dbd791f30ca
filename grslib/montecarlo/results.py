"""Error rates and their 95 % intervals, from counts."""

import math
from dataclasses import dataclass, field
from typing import Any, Self

from scipy import special

from grslib.montecarlo.tally import Tally

Z95 = 1.959964
_TAIL = 0.025
_FEW_WEIGHTS = 20


def binomial_interval(errors: int, frames: int) -> tuple[float, float]:
    """Clopper and Pearson's exact interval."""
    low = special.betaincinv(errors, frames - errors + 1, _TAIL) if errors else 0.0
    high = special.betaincinv(errors + 1, frames - errors, 1 - _TAIL) if errors < frames else 1.0
    return float(low), float(high)


def errors_needed(relative_error: float) -> float:
    """How many equal errors give a rate to within `relative_error`, by the normal approximation."""
    return (Z95 / relative_error) ** 2


def weighted_interval(tally: Tally) -> tuple[float, float]:
    """Fay and Feuer's gamma interval for a weighted count. The upper end allows for one more of the largest weight."""
    if not tally.squares:
        return 0.0, 1.0

    def quantile(total: float, variance: float, level: float) -> float:
        return float(special.gammaincinv(total**2 / variance, level) * variance / total / tally.frames)

    variance = max(tally.squares - tally.total**2 / tally.frames, tally.largest**2)
    high = quantile(tally.total + tally.largest, variance + tally.largest**2, 1 - _TAIL)
    return min(quantile(tally.total, variance, _TAIL), 1.0), min(high, 1.0)


@dataclass(frozen=True)
class Result:
    """One simulated point.

    Attributes:
        interval: 95 %. With no error `fer` is 0, and only the upper end means anything.
        ml_errors: wrong decisions at least as likely as the word sent, which ML decoding would not avoid.
        ml_fer: their rate, a lower bound on the ML frame error rate.
        at_limit: frames that used all of the decoder's queries.
        stopped: "errors", "precision" or "frames", for the limit that ended the run.
        cpu_seconds: over all workers, and including stored batches.
    """

    frames: int
    errors: int
    fer: float
    interval: tuple[float, float]
    ml_errors: int
    ml_fer: float
    at_limit: int
    mean_queries: float
    stopped: str
    cpu_seconds: float = field(compare=False)

    @classmethod
    def _from_tally(cls, tally: Tally, stopped: str, **more: Any) -> Self:
        values: dict[str, Any] = {
            "fer": tally.errors / tally.frames,
            "interval": binomial_interval(tally.errors, tally.frames),
            "ml_fer": tally.ml_errors / tally.frames,
            "mean_queries": tally.queries / tally.frames,
            "cpu_seconds": tally.microseconds / 1e6,
        }
        counts = {name: getattr(tally, name) for name in ("frames", "errors", "ml_errors", "at_limit")}
        return cls(stopped=stopped, **(values | counts | more))


@dataclass(frozen=True)
class RareResult(Result):
    """A point estimated by importance sampling. Rates are weighted; counts and queries are those of the tilted frames.

    Attributes:
        tilt: the ρ that the pilot run chose.
        effective_errors: the effective sample size (Σ w)² / Σ w² of the wrong frames' weights.
        largest_share: the part of the estimate that the heaviest frame carries.
        pilot_frames: not counted in `frames`, nor in the estimate.
    """

    tilt: float
    effective_errors: float
    largest_share: float
    pilot_frames: int
    _foreseen_errors: float = field(repr=False)  # what the pilot expects `effective_errors` to be

    @classmethod
    def _from_weights(cls, tally: Tally, stopped: str, pilot: Tally) -> Self:
        return cls._from_tally(
            tally,
            stopped,
            fer=min(tally.total / tally.frames, 1.0),
            interval=weighted_interval(tally) if pilot.tilt_percent else binomial_interval(tally.errors, tally.frames),
            ml_fer=min(tally.ml_total / tally.frames, 1.0),
            cpu_seconds=(tally.microseconds + pilot.microseconds) / 1e6,
            tilt=pilot.tilt_percent / 100,
            effective_errors=tally.total**2 / tally.squares if tally.squares else 0.0,
            largest_share=tally.largest / tally.total if tally.total else 0.0,
            pilot_frames=pilot.frames,
            _foreseen_errors=pilot.total * tally.frames / pilot.frames if pilot.errors else math.inf,
        )

    @property
    def reliable(self) -> bool:
        """False when a few weights carry the estimate, or the pilot met heavier ones. It is then often too low."""
        return self._trusted_errors >= _FEW_WEIGHTS

    @property
    def _trusted_errors(self) -> float:
        return min(self.effective_errors, self._foreseen_errors)
