"""Simulating a curve point by point."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.interface import Channel
from grslib.codes.encoder import fingerprint
from grslib.curves.axes import AXES, ChannelFamily, bits_per_use, one_axis
from grslib.curves.curve import Curve, Point
from grslib.decoding.interface import Decoder
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.results import Result
from grslib.montecarlo.runner import MAX_FRAMES, Observer, Runner
from grslib.montecarlo.simulation import running

_TYPICAL_FALL = 5  # "auto" expects the error rate to fall by this factor from one point to the next


@dataclass(frozen=True)
class Stopping:
    """When a point ends, and which estimator it gets."""

    estimator: str = "plain"
    max_errors: int = 100
    max_frames: int = 10**7
    deep_errors: int | None = None  # replaces max_errors while the estimate is below deep_fer
    deep_fer: float = 1e-4
    plain_frames: int = 50_000  # the most that "auto" spends on plain simulation
    relative_error: float = 0.2
    floor_fer: float | None = None  # ends a curve as its target does
    brief_pilot: bool = False

    def enough(self, result: Result) -> bool:
        wanted = self.deep_errors if self.deep_errors and result.fer < self.deep_fer else self.max_errors
        return result.errors >= wanted


def sweep(
    decoder: Decoder,
    channel: Callable[..., Channel],
    *,
    snr_db: ArrayLike | None = None,
    ebn0_db: ArrayLike | None = None,
    esn0_db: ArrayLike | None = None,
    probability: ArrayLike | None = None,
    label: str | None = None,
    estimator: str = "plain",
    max_errors: int | None = 100,
    max_frames: int = 10**6,
    relative_error: float = 0.1,
    target_fer: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    store: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    source_bits: int | None = None,
    progress: bool | None = None,
) -> Curve:
    """Simulate a decoder at several values of one parameter of a channel.

    Each point is what `simulate` or `simulate_rare` gives for the same seed, and shares its stored counts. Points run
    from the worst channel to the best. The curve's `remarks` are printed to standard error, unless `progress` is False.

    Args:
        decoder: any decoder, a `CustomDecoder` included.
        channel: a class, such as `BPSK`, `PAM` or `BEC`, which is given the code's p if it takes one. Or a function
            from one number to a channel. It gets the probability, or else Es/σ² in dB whichever SNR is swept; name
            its argument `ebn0_db` or `esn0_db` to get that instead.
        snr_db: values of Es/σ² in dB. Give exactly one of this and the next three.
        ebn0_db: values of Eb/N0 in dB.
        esn0_db: values of Es/N0 in dB.
        probability: values of an erasure, crossover or other probability; higher is taken to be worse.
        label: the curve's name. The default is like "eBCH [64, 36] #3fa2, LCOSD", where the four digits are a hash of
            the code, so that different codes of one size get different labels.
        estimator: "plain"; "rare" for importance sampling; or "auto", which is plain while 50,000 frames give
            `max_errors`, and rare from there on.
        max_errors: a plain point stops after the batch that reaches it. None runs all `max_frames`.
        max_frames: the most frames at any point.
        relative_error: a rare point stops once half its 95 % interval is this share of the estimate.
        target_fer: leave out the values after the first point below this frame error rate.
        seed: decides every frame.
        workers: threads; one for each core by default.
        store: a CSV file that keeps every finished batch. A later call resumes or extends the curve.
        scheduler: the address of a Dask scheduler, to use instead of threads.
        source_bits: send this many bits over a ternary code, three bits in two trits.
        progress: show a bar; by default only on a terminal.

    >>> from grslib import BEC, ErasureDecoder, extended_bch
    >>> curve = sweep(ErasureDecoder(extended_bch(8, 4)), BEC, probability=[0.1, 0.3])
    >>> curve.values, round(curve.crossing(1e-2).value, 1)
    ([0.1, 0.3], 0.2)
    """
    axis, values = one_axis(dict(zip(AXES, (snr_db, ebn0_db, esn0_db, probability), strict=True)))
    code = _checks.instance("decoder", decoder, Decoder).code
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    stopping = Stopping(
        _checks.choice("estimator", estimator, ("plain", "rare", "auto")),
        max_frames + 1 if max_errors is None else _checks.integer("max_errors", max_errors, 1),
        max_frames,
        relative_error=_checks.real("relative_error", relative_error, 0, 1, strict=True),
        floor_fer=None if target_fer is None else _checks.real("target_fer", target_fer, 0, 1, strict=True),
    )
    label = _default_label(decoder) if label is None else _checks.instance("label", label, str)
    source_bits = None if source_bits is None else _checks.integer("source_bits", source_bits, 1)
    family = ChannelFamily(channel, axis, code.p, bits_per_use(code, source_bits))
    for value in values:  # check every point before any is simulated
        trial = ErrorTrial(decoder, family(value), seed, source_bits)
        if estimator != "plain":
            trial.channel.cells()
    with running(label, workers, scheduler, store, progress) as (runner, bar):
        options: dict[str, Any] = {"label": label, "seed": seed, "source_bits": source_bits}
        curve = run_sweep(runner, lambda _: decoder, family, axis, values, stopping, watch=bar.watch, **options)
    for remark in curve.remarks if progress is not False else []:
        print(remark, file=sys.stderr)
    return curve


def run_sweep(
    runner: Runner,
    decoder_at: Callable[[float], Decoder],
    channel_at: Callable[[float], Channel],
    axis: str,
    values: Sequence[float],
    stopping: Stopping,
    *,
    label: str,
    panel: str = "",
    seed: int = 0,
    source_bits: int | None = None,
    target_fer: float | None = None,
    watch: Callable[[float], Observer] | None = None,
) -> Curve:
    """Go from the worst channel to the best, and end after the first point below the target or the floor."""
    points: list[Point] = []
    decoders: list[Decoder] = []
    for value in sorted(values, reverse=axis == "probability"):
        trial = ErrorTrial(decoder_at(value), channel_at(value), seed, source_bits)
        decoders = decoders or [trial.decoder]
        result = _run_point(runner, trial, stopping, points[-1].result if points else None, watch and watch(value))
        points.append(Point(value, trial.channel, result))
        if result.fer < max(target_fer or 0, stopping.floor_fer or 0):
            break
    points.sort(key=lambda point: values.index(point.value))
    return Curve(label, axis, points, decoders[0], channel_at, bits_per_use(decoders[0].code, source_bits), panel)


def _run_point(
    runner: Runner, trial: ErrorTrial, stopping: Stopping, previous: Result | None, observe: Observer | None
) -> Result:
    """One point. "auto" tries plain simulation if the previous point suggests that it will find enough errors."""
    if stopping.estimator == "plain":
        return runner.count_errors(trial, stopping.enough, stopping.max_frames, observe)
    expected_errors = (previous.fer if previous else 1) / _TYPICAL_FALL * stopping.plain_frames
    if stopping.estimator == "auto" and (previous is None or expected_errors >= stopping.max_errors):
        result = runner.count_errors(trial, stopping.enough, min(stopping.plain_frames, stopping.max_frames), observe)
        if result.stopped == "errors":
            return result
    return runner.weigh_errors(trial, stopping.relative_error, stopping.max_frames, observe, stopping.brief_pilot)


def _default_label(decoder: Decoder) -> str:
    code = decoder.code
    name = getattr(decoder, "name", type(decoder).__name__)
    return f"{getattr(code, 'name', '')} [{code.length}, {code.dimension}] #{fingerprint(code)[:4]}, {name}".lstrip()
