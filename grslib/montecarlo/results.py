"""Error rates and their 95 % intervals, from counts."""

import html
import math
from dataclasses import dataclass, field
from typing import Any, Self

from grslib.montecarlo.intervals import binomial_interval, weighted_interval
from grslib.montecarlo.tally import Tally

_FEW_WEIGHTS = 20  # effective errors, below which an estimate is not reliable
_FEW_ERRORS = 5
_MANY_WRONG_FRAMES = 100  # from here on, the most wrong digits seen in a frame are taken to be typical of the worst


@dataclass(frozen=True)
class Result:
    """One simulated point.

    The last four attributes are None if any frame came from a store of format 1, which did not count them. They
    take no part in comparisons.

    Attributes:
        frames: how many were sent.
        errors: frames decoded to another word, or that the decoder flagged as failed.
        fer: the frame error rate, errors / frames.
        interval: 95 %. With no error `fer` is 0, and only the upper end means anything.
        ml_errors: wrong codewords at least as likely as the word sent, which ML decoding would not avoid.
        ml_fer: their rate, a lower bound on the ML frame error rate.
        at_limit: frames that used all of the decoder's queries or work.
        mean_queries: patterns examined per frame; 0 for a decoder that does not search.
        stopped: "errors", "precision" or "frames", for the limit that ended the run.
        cpu_seconds: over all workers, and including stored batches.
        ber: wrong digits over all K systematic message digits; with `source_bits`, wrong bits over those.
        ber_interval: 95 %, from the spread between frames, since wrong digits come in bursts.
        undetected_errors: errors in which the decoder returned another codeword and did not flag it.
        undetected_fer: their rate.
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
    ber: float | None = field(default=None, compare=False, kw_only=True)
    ber_interval: tuple[float, float] | None = field(default=None, compare=False, kw_only=True)
    undetected_errors: int | None = field(default=None, compare=False, kw_only=True)
    undetected_fer: float | None = field(default=None, compare=False, kw_only=True)

    @classmethod
    def from_tally(cls, tally: Tally, stopped: str, message_digits: int | None = None, **more: Any) -> Self:
        """Rates from raw counts, for frames of `message_digits` digits.

        :meta private:
        """
        values: dict[str, Any] = {
            "fer": tally.errors / tally.frames,
            "interval": more.get("interval") or binomial_interval(tally.errors, tally.frames),
            "ml_fer": tally.ml_errors / tally.frames,
            "mean_queries": tally.queries / tally.frames,
            "cpu_seconds": tally.microseconds / 1e6,
        }
        values |= {name: getattr(tally, name) for name in ("frames", "errors", "ml_errors", "at_limit")} | more
        if tally.complete and message_digits:
            values["ber"] = min(tally.digit_errors / message_digits / tally.frames, 1.0)
            values["ber_interval"] = _ber_interval(tally, message_digits, values["interval"][1])
            values["undetected_errors"] = tally.undetected
            undetected = tally.undetected_total if tally.total else tally.undetected
            values["undetected_fer"] = min(undetected / tally.frames, 1.0)
        return cls(stopped=stopped, **values)

    @property
    def decoder_limited(self) -> bool:
        """Whether most errors, of five or more, are not ML errors, so that a better decoder might avoid them."""
        return self.errors >= _FEW_ERRORS and self.ml_fer < self.fer / 2

    def _table_rows(self) -> dict[str, str]:
        return {
            "frame error rate": _with_interval(self.fer, self.interval),
            "bit error rate": _with_interval(self.ber, self.ber_interval),
            "errors": f"{self.errors:,} in {self.frames:,} frames",
            "ML errors": f"{self.ml_errors:,}" + (" (the decoder is the limit)" if self.decoder_limited else ""),
            "undetected errors": "unknown" if self.undetected_errors is None else f"{self.undetected_errors:,}",
            "stopped by": self.stopped,
        }

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{name}</th><td>{html.escape(text)}</td></tr>" for name, text in self._table_rows().items())
        return f"<table>{''.join(rows)}</table>"


def _ber_interval(tally: Tally, digits: int, highest_fer: float) -> tuple[float, float]:
    """With few wrong frames, the next one may have many more wrong digits. The upper end allows for that."""
    if not tally.digit_errors and not tally.total:
        return binomial_interval(0, tally.frames)
    allowance = max(1, _MANY_WRONG_FRAMES / max(tally.errors, 1))
    longer = min(tally.digit_largest / digits * allowance, tally.largest or 1)
    low, high = weighted_interval(tally.digit_errors / digits, tally.digit_squares / digits**2, longer, tally.frames)
    return low, min(high, highest_fer)


def _with_interval(rate: float | None, interval: tuple[float, float] | None) -> str:
    if rate is None or interval is None:
        return "unknown"
    return f"{rate:.2e} (95 %: {interval[0]:.2e} to {interval[1]:.2e})" if rate else f"below {interval[1]:.2e} (95 %)"


@dataclass(frozen=True)
class RareResult(Result):
    """A point estimated by importance sampling. Rates are weighted; counts and queries are those of the tilted frames.

    Attributes:
        tilt: the ρ that the pilot run chose.
        effective_errors: the effective sample size (Σ w)² / Σ w² of the wrong frames' weights.
        largest_share: the fraction of the estimate that comes from the frame with the largest weight.
        pilot_frames: not counted in `frames`, nor in the estimate.
    """

    tilt: float
    effective_errors: float
    largest_share: float
    pilot_frames: int
    _foreseen_errors: float = field(repr=False)  # what the pilot expects `effective_errors` to be

    @classmethod
    def from_weights(cls, tally: Tally, stopped: str, message_digits: int, pilot: Tally) -> Self:
        """Rates from weighted counts.

        :meta private:
        """
        weighted = weighted_interval(tally.total, tally.squares, tally.largest, tally.frames)
        return cls.from_tally(
            tally,
            stopped,
            message_digits,
            fer=min(tally.total / tally.frames, 1.0),
            interval=weighted if pilot.tilt_percent else binomial_interval(tally.errors, tally.frames),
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
        """False if `trusted_errors` is below 20. A few weights then dominate, and the estimate is often too low."""
        return self.trusted_errors >= _FEW_WEIGHTS

    @property
    def trusted_errors(self) -> float:
        """`effective_errors`, or what the pilot expects it to be if that is less."""
        return min(self.effective_errors, self._foreseen_errors)

    def _table_rows(self) -> dict[str, str]:
        trust = f"{self.effective_errors:.0f} effective errors" + ("" if self.reliable else ", too few to rely on")
        return super()._table_rows() | {"importance sampling": f"tilt {self.tilt:g}, {trust}"}
