"""The `grslib` command. Heavy imports wait until a subcommand needs them."""

import argparse
import signal
import sys
from pathlib import Path

import grslib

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
        command.add_argument("--workers", type=int, help="threads (one for each core)")
        command.add_argument("--scheduler", help="a Dask scheduler's address, such as tcp://127.0.0.1:8786")
    return parser


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command == "simulate":
        from grslib.workbook.experiment import run_experiment

        run_experiment(arguments.file, arguments.out, arguments.workers, arguments.scheduler)
        return 0
    from grslib.workbook.figures import make_figures

    agreement = make_figures(
        arguments.profile, arguments.out, arguments.notebook, arguments.workers, arguments.scheduler, arguments.fresh
    )
    return int(arguments.check and bool(agreement.differing or agreement.unchecked))


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # a batch system's stop is a Ctrl-C
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        print(f"\n{_INTERRUPTED}", file=sys.stderr)
        return 130
    except (ValueError, OSError, ImportError) as error:
        print(f"grslib: {error}", file=sys.stderr)
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)
