"""The `grslib` command. Slow imports wait until a subcommand needs them."""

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

_REPEAT_SECONDS = 3  # long enough for an orderly stop
_INTERRUPTED_STATUS = 130  # what a shell reports after Ctrl-C
_READING_OPTIONS = ("p", "matrix", "variable", "transposed", "exponents", "poly")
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
    figures.add_argument("--fresh", action="store_true", help="simulate again; the old counts stay until that is done")
    figures.add_argument("--check", action="store_true", help="fail unless every figure agrees with the record")

    simulate = commands.add_parser("simulate", help="simulate the curves of a YAML file and plot them")
    simulate.add_argument("file", type=Path, help="codes, a channel sweep, a decoder and stopping limits")
    simulate.add_argument("--out", type=Path, default=Path("results"), help="the output folder (results)")

    distance = commands.add_parser("distance", help="find the minimum distance of the code in a matrix file")
    distance.add_argument("file", type=Path, help="a parity-check or generator matrix")
    distance.add_argument("--prove", action="store_true", help="go on until the distance is proved")
    distance.add_argument("--miss-probability", type=float, default=1e-3, help="of a word of lower weight (0.001)")
    distance.add_argument("--max-weight", type=int, help="also count the codewords of each weight up to this one")
    distance.add_argument("--max-work", type=float, help="stop after this many steps; 1e9 take about a second")
    distance.add_argument("--seed", type=int, default=0, help="of the random search (0)")
    reading = distance.add_argument_group("how to read the file, if it does not say so itself")
    reading.add_argument("--p", type=int, help="the size of the field")
    reading.add_argument("--matrix", choices=["parity_check", "generator"], help="which matrix the file holds")
    reading.add_argument("--variable", help="the name of the matrix, in a file that holds several")
    reading.add_argument("--transposed", action=argparse.BooleanOptionalAction, help="each stored column is a row")
    reading.add_argument("--exponents", action=argparse.BooleanOptionalAction, help="entries are powers of a root")
    reading.add_argument("--poly", help="the polynomial that defines the field, such as 'x^6 + x + 1'")
    reading.add_argument("--image", action="store_true", help="take the code's image over the prime field")

    for command in figures, simulate, distance:
        command.add_argument("--workers", type=int, help="at most this many threads (by default, one per usable core)")
    for command in figures, simulate:
        command.add_argument("--scheduler", help="a Dask scheduler's address, such as tcp://127.0.0.1:8786")
    return parser


def _print_distance(arguments: argparse.Namespace) -> int:
    """`grslib distance`. After Ctrl-C it still prints the bounds reached, and the exit status tells of the stop."""
    from grslib import _checks

    code = grslib.read_code(arguments.file, **{name: getattr(arguments, name) for name in _READING_OPTIONS})
    if arguments.image:
        code = code.image()
    print(f"{arguments.file}: a [{code.length}, {code.dimension}] code over GF({code.p})", flush=True)
    if arguments.max_weight is not None:
        # Checked now, so that a typing error does not show only after a long search.
        _checks.integer("--max-weight", arguments.max_weight, 0, code.length)
    options = {name: getattr(arguments, name) for name in ("seed", "max_work", "workers")}
    found = grslib.minimum_distance(code, arguments.prove, arguments.miss_probability, **options)
    print(found)
    if found.word is not None:
        print(f"A codeword of weight {found.distance}: {''.join(map(str, found.word))}", flush=True)
    stopped = found.stopped
    if arguments.max_weight is not None and stopped != "interrupt":
        spectrum = grslib.low_weight_spectrum(code, arguments.max_weight, **options)
        print(spectrum)
        stopped = spectrum.stopped
    return _INTERRUPTED_STATUS if stopped == "interrupt" else 0


def _run(arguments: argparse.Namespace) -> int:
    """Run the subcommand. With `--check`, figures that disagree with the record give the exit status 1."""
    if arguments.command == "distance":
        return _print_distance(arguments)
    if arguments.command == "simulate":
        from grslib.experiment.command import run_experiment

        run_experiment(arguments.file, arguments.out, arguments.workers, arguments.scheduler)
        return 0
    from grslib.workbook.run.figures import make_figures

    options = {name: getattr(arguments, name) for name in ("workers", "scheduler", "fresh", "check")}
    agreement = make_figures(arguments.profile, arguments.out, arguments.notebook, **options)
    return int(arguments.check and not agreement.passes)


def _prepare_process() -> None:
    """Set up the streams and the environment, before NumPy and Matplotlib are imported. Notebooks inherit it."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")  # labels and paths may hold what cp1252 or ASCII lacks
    # Our own threads fill the cores. BLAS would add a busy thread for each core it sees, even beyond a CPU quota.
    for variable in _THREAD_POOLS:
        os.environ.setdefault(variable, "1")
    if not _caches.home_takes_caches():
        _caches.redirect("MPLCONFIGDIR")


@contextmanager
def _repeated_interrupts() -> Iterator[None]:
    """Treat SIGTERM, which batch systems send, as Ctrl-C, and repeat the interrupt until the command has stopped.

    One interrupt can be lost, because Python ignores an exception that is raised while an object is being freed.
    """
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
    """Run the command, and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        _prepare_process()
        with _repeated_interrupts():
            return _run(arguments)
    except KeyboardInterrupt:
        print("\nInterrupted." if arguments.command == "distance" else f"\n{_INTERRUPTED}", file=sys.stderr)
        return _INTERRUPTED_STATUS
    except (ValueError, OSError, ImportError) as error:
        # These come from the user's input or installation. Other errors are our faults, and keep their traceback.
        print(f"grslib: {error}", file=sys.stderr)
        return 1
