"""`grslib simulate`: a user's own curves, from a parameter file to a CSV and a plot."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path

import matplotlib as mpl

from grslib import bounds
from grslib.channels.interface import BEC, Channel
from grslib.codes.grs import GRSCode
from grslib.curves import tables
from grslib.experiment.code_specs import FileSpec
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.live_table import LiveTable
from grslib.experiment.yaml_file import load
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.results import RareResult
from grslib.montecarlo.runner import Runner
from grslib.montecarlo.store import Store
from grslib.workbook.curves import Curve, run_curve
from grslib.workbook.plots import Plot, depth_note

_BOUND_TOLERANCE = 0.03


def run_experiment(path: Path, out: Path, workers: int | None, scheduler: str | None) -> None:
    experiment = load(path, Experiment)
    _check_curves(path, experiment)
    stem, curves = out / path.stem, []
    for spec in experiment.curves:
        if isinstance(spec.code, FileSpec) and spec.code.path.resolve() == Path(f"{stem}.csv").resolve():
            raise ValueError(
                f"--out must be another folder than {out}, where the result would replace {spec.code.path}"
            )
    counts = Path(f"{stem}.counts.csv")
    store = Store(counts)
    with open_executor(workers, scheduler) as executor:
        for spec in experiment.curves:
            with LiveTable(spec.label, spec.channel.axis, experiment.stopping) as table:
                arguments = experiment.stopping, experiment.seed, experiment.target_fer, table.watch
                curves.append(run_curve(Runner(executor, store), spec, *arguments))
    _warn_of_few_weights(curves)
    _draw(experiment, curves, stem)
    print(f"Wrote {stem}.csv, {stem}.png, {stem}.pdf and {stem}.bounds.csv. The counts are in {counts}")


def _check_curves(path: Path, experiment: Experiment) -> None:
    """So that a slip in the last curve does not surface after a night of simulating the first."""
    for spec in experiment.curves:
        try:
            for value in {spec.channel.values[0], spec.channel.values[-1]}:
                ErrorTrial(*spec.build(value), experiment.seed, spec.source_bits)
        except (ValueError, TypeError, OSError) as error:
            raise ValueError(f"{path}, curve {spec.label!r}: {error}") from None


def _warn_of_few_weights(curves: list[Curve]) -> None:
    for curve in curves:
        for value, _, result in curve.points:
            if isinstance(result, RareResult) and not result.reliable:
                print(f"Warning: a few weights carry {curve.label!r} at {value:g}; raise max_frames.", file=sys.stderr)


def _matching_bound(curve: Curve) -> tuple[str, Callable[[Channel], float]]:
    code = curve.code
    size = f"[{code.length}, {code.dimension}]"
    if isinstance(code, GRSCode) and isinstance(curve.points[0].channel, BEC):
        return f"Approx-UB {size}", functools.partial(
            bounds.approx_ub, length=code.length, dimension=code.dimension, m=code.m
        )
    return f"RCU bound {size}", functools.partial(
        bounds.rcu, length=code.length, dimension=code.dimension, exclude_sent=True, tolerance=_BOUND_TOLERANCE
    )


def _draw(experiment: Experiment, curves: list[Curve], stem: Path) -> None:
    mpl.use("agg")
    tables.write_csv(Path(f"{stem}.csv"), [row for curve in curves for row in curve.rows()])
    plot, drawn = Plot(height=3.2 + 0.14 * len(curves)), set()
    plot.label(0, "", "", experiment.title)
    for style, curve in enumerate(curves):
        plot.curve(0, curve, style)
    points = len(plot.rows)
    for style, curve in enumerate(curves):
        label, function = _matching_bound(curve)
        if (label, curve.spec.channel.kind) not in drawn:
            drawn.add((label, curve.spec.channel.kind))
            plot.bound(0, label, curve, function, style=style)
    tables.write_csv(Path(f"{stem}.bounds.csv"), plot.rows[points:])
    figure = plot.finish("\n".join(filter(None, [experiment.caption, depth_note(curves)])))
    for ending in "png", "pdf":
        figure.savefig(f"{stem}.{ending}")
