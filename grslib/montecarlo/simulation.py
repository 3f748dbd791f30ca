"""Frame error rates by plain Monte Carlo and by importance sampling."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from grslib import _checks
from grslib._text import as_path
from grslib.channels.interface import Channel
from grslib.decoding.interface import Decoder
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.progress import ProgressBar
from grslib.montecarlo.results import RareResult, Result
from grslib.montecarlo.runner import MAX_FRAMES, Runner
from grslib.montecarlo.store import Store


def simulate(
    decoder: Decoder,
    channel: Channel,
    max_errors: int | None = 100,
    max_frames: int = 10**6,
    seed: int = 0,
    workers: int | None = None,
    store: str | os.PathLike[str] | None = None,
    *,
    scheduler: str | None = None,
    source_bits: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Encode random messages, send them with a random coset, decode, and count the wrong ones.

    The same seed gives the same counts whatever the workers, the scheduler and the store.

    Args:
        decoder: any decoder of this library, or a `CustomDecoder`. It brings the code.
        channel: one with as many inputs as the code has digits.
        max_errors: stop after the batch that reaches it, so there may be a few more. None runs all `max_frames`.
        max_frames: stop here at the latest; at most 10^15.
        seed: with the code and the channel it decides the frames, which are the same for every decoder.
        workers: threads; by default one for each core, within the CPU quota of a container.
        store: a CSV file that keeps every finished batch. A later call resumes or extends the run.
        scheduler: the address of a Dask scheduler, to use instead of threads.
        source_bits: send this many bits over a ternary code, three bits in two trits.
        progress: show a bar; by default only on a terminal.

    Returns:
        The counts, and the frame and bit error rates with their 95 % intervals.

    Raises:
        StoreError: the store cannot be read or written.
        RuntimeError: a decoder of grslib returned a word that is not a codeword. That is a fault; please report it.
        ConnectionError: the scheduler is gone, or has had no worker for 30 s.

    >>> from grslib import BEC, ErasureDecoder, extended_bch
    >>> result = simulate(ErasureDecoder(extended_bch(8, 4)), BEC(0.0), max_frames=1000)
    >>> result.errors, result.stopped, round(result.interval[1], 4)
    (0, 'frames', 0.0037)
    """
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    wanted = max_frames + 1 if max_errors is None else _checks.integer("max_errors", max_errors, 1)
    trial = ErrorTrial(decoder, channel, seed, source_bits)
    with running(repr(channel), workers, scheduler, store, progress) as (runner, bar):
        return runner.count_errors(trial, lambda result: result.errors >= wanted, max_frames, bar.watch())


def simulate_rare(
    decoder: Decoder,
    channel: Channel,
    relative_error: float = 0.1,
    seed: int = 0,
    workers: int | None = None,
    store: str | os.PathLike[str] | None = None,
    *,
    max_frames: int = 10**9,
    scheduler: str | None = None,
    source_bits: int | None = None,
    progress: bool | None = None,
) -> RareResult:
    """Estimate a small error rate from noise tilted toward errors, through the real decoder.

    A pilot run chooses the tilt; its frames stay out of the estimate and of `max_frames`. The run stops once half the
    width of the 95 % interval is at most `relative_error` times the estimate, and the variance that the pilot measured
    says so too. A RuntimeWarning says when a few large weights dominate the estimate. The other arguments are those of
    `simulate`.

    The estimate is Σ w / frames over the wrong frames, where w = P(noise) / P_tilted(noise) is a frame's weight.

    >>> from grslib import BEC, ErasureDecoder, LinearCode
    >>> result = simulate_rare(ErasureDecoder(LinearCode([[1, 1, 1]])), BEC(0.002))
    >>> f"{result.fer:.0e}", f"{0.002**3 / 2:.0e}"
    ('4e-09', '4e-09')
    """
    relative_error = _checks.real("relative_error", relative_error, 0, 1, strict=True)
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    trial = ErrorTrial(decoder, channel, seed, source_bits)
    channel.cells()  # refuses a channel that cannot be tilted, before a store or a pool is opened
    with running(repr(channel), workers, scheduler, store, progress) as (runner, bar):
        result = runner.weigh_errors(trial, relative_error, max_frames, bar.watch())
    if not result.reliable:
        warnings.warn(
            f"a few weights dominate this estimate (effective sample size {result.effective_errors:.1f}), so it and "
            f"its interval may be far too low; raise max_frames from {max_frames}",
            RuntimeWarning,
            stacklevel=2,
        )
    return result


@contextmanager
def running(
    title: str, workers: int | None, scheduler: str | None, store: object, progress: bool | None
) -> Iterator[tuple[Runner, ProgressBar]]:
    """A runner on these workers and this store, and a progress bar."""
    counts = Store(None if store is None else as_path("store", store))
    with open_executor(workers, scheduler) as executor, ProgressBar(title, progress) as bar:
        try:
            yield Runner(executor, counts), bar
        except KeyboardInterrupt as interrupt:
            if counts.path is not None:
                interrupt.add_note(f"Finished batches are in {counts.path}; the same call resumes from them.")
            raise
