"""The `grslib` command. Heavy imports wait until a subcommand needs them."""

import _thread
import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import grslib
from grslib import _caches

_REPEAT_SECONDS = 3
_THREAD_POOLS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_INTERRUPTED = "Interrupted. Finished batches are stored: run the same command again to resume."


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="grslib", description="Simulate GRS and other short linear codes.")
    parser.add_argument("--version", action="version", version=f"grslib {grslib.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    figures = commands.add_parser("figures", help="regenerate the paper's table and figures")
    figures.add_argument("--profile", default="quick", help="smoke, quick (the default) or paper")
    figures.add_argument("--out", type=Path, help="the output folder (figures/PROFILE; a temporary one for smoke)")
    figures.add_argument("--notebook", action="append", default=[], help="only this one, by name or number; repeatable")
    figures.add_argument("--fresh", action="store_true", help="simulate anew; the old counts stay until that is done")
    figures.add_argument("--check", action="store_true", help="fail unless every figure agrees with the record")

    simulate = commands.add_parser("simulate", help="simulate the curves of a YAML file and plot them")
    simulate.add_argument("file", type=Path, help="codes, a channel sweep, a decoder and stopping limits")
    simulate.add_argument("--out", type=Path, default=Path("results"), help="the output folder (results)")

    for command in figures, simulate:
        command.add_argument("--workers", type=int, help="at most this many threads (by default, one a usable core)")
        command.add_argument("--scheduler", help="a Dask scheduler's address, such as tcp://127.0.0.1:8786")
    return parser


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command == "simulate":
        from grslib.experiment.command import run_experiment

        run_experiment(arguments.file, arguments.out, arguments.workers, arguments.scheduler)
        return 0
    from grslib.workbook.run.figures import make_figures

    options = {name: getattr(arguments, name) for name in ("workers", "scheduler", "fresh", "check")}
    agreement = make_figures(arguments.profile, arguments.out, arguments.notebook, **options)
    return int(arguments.check and not agreement.passes)


def _suit_the_machine() -> None:
    """Before NumPy and matplotlib are imported. The notebooks' processes inherit the environment."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")  # labels and paths may hold what cp1252 or ASCII lacks
    # Batches already fill the cores. BLAS would add a spinning thread for each core it sees, whatever the quota.
    for variable in _THREAD_POOLS:
        os.environ.setdefault(variable, "1")
    if not _caches.home_takes_caches():
        _caches.redirect("MPLCONFIGDIR")


@contextmanager
def _insistent_interrupts() -> Iterator[None]:
    """Treat a batch system's stop as Ctrl-C, and repeat either: Python drops an exception raised in a finaliser."""
    finished = threading.Event()

    def repeat() -> None:
        while not finished.wait(_REPEAT_SECONDS):
            _thread.interrupt_main(signal.SIGTERM)

    def interrupt(*_: object) -> None:
        if repeater.ident is None:
            repeater.start()
        raise KeyboardInterrupt

    repeater = threading.Thread(target=repeat, daemon=True)
    previous = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        finished.set()
        for number, handler in previous.items():
            signal.signal(number, handler)


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        _suit_the_machine()
        with _insistent_interrupts():
            return _run(arguments)
    except KeyboardInterrupt:
        print(f"\n{_INTERRUPTED}", file=sys.stderr)
        return 130
    except (ValueError, OSError, ImportError) as error:
        print(f"grslib: {error}", file=sys.stderr)
        return 1
