"""`grslib simulate`: a user's own curves, from a parameter file to a CSV and a plot."""

import sys
import warnings
from pathlib import Path

from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.curves.curve import Curve
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.live_table import LiveTable
from grslib.experiment.outputs import Outputs
from grslib.experiment.specs import CurveSpec
from grslib.experiment.yaml_file import load
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.runner import Runner
from grslib.montecarlo.store import Store


def run_experiment(path: Path, out: Path, workers: int | None, scheduler: str | None) -> None:
    """Simulate the file at `path`, and write the counts, the tables and the plot to the folder `out`."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
        experiment = load(path, Experiment)
        outputs = Outputs(out, path.stem)
        codes = [_checked_code(path, experiment, spec) for spec in experiment.curves]
        store = Store(outputs.counts)
        print(*map(_description, experiment.curves, codes), "", sep="\n", flush=True)
        with open_executor(workers, scheduler) as executor:
            curves = [_run(Runner(executor, store), experiment, spec) for spec in experiment.curves]
        _write(experiment, curves, outputs)
    written = f"{outputs.results}, {outputs.png}, {outputs.pdf} and {outputs.bounds}"
    print(f"Wrote {written}. The counts are in {outputs.counts}")


def _checked_code(path: Path, experiment: Experiment, spec: CurveSpec) -> LinearCode:
    """Build the curve at both ends of its sweep, so that an error in the last curve is found before the first runs."""
    try:
        for value in {spec.channel.values[0], spec.channel.values[-1]}:
            decoder, channel = spec.build(value)
            ErrorTrial(decoder, channel, experiment.seed, spec.source_bits)
            if experiment.stopping.estimator != "plain":
                channel.cells()
    except (ValueError, TypeError, OSError) as error:
        raise ValueError(f"{path}, curve {spec.label!r}: {error}") from None
    return decoder.code


def _description(spec: CurveSpec, code: LinearCode) -> str:
    """What will be simulated, so that the user can check the size and the field."""
    line = f"{spec.label}: [{code.length}, {code.dimension}] over GF({code.p})"
    if isinstance(code, GRSCode) and code.m > 1:
        rest = code.dimension % code.m
        part = f" (the last has {rest} of its {code.m} digits)" if rest else ""
        line += f", which is n = {code.n}, k = {code.k} symbols of GF({code.p}^{code.m}){part}"
    channel = spec.channel.kind if spec.channel.coset else f"{spec.channel.kind} without a coset"
    line += f"; channel {channel}, decoder {spec.decoder.kind}"
    return f"{line}\n  Note: {spec.code.remark()}." if spec.code.remark() else line


def _run(runner: Runner, experiment: Experiment, spec: CurveSpec) -> Curve:
    with LiveTable(spec.label, spec.channel.axis, experiment.stopping, experiment.plot) as table:
        curve = spec.run(runner, experiment.stopping, experiment.seed, experiment.target_fer, table.watch)
    print(*curve.remarks, "", sep="\n", flush=True)
    return curve


def _write(experiment: Experiment, curves: list[Curve], outputs: Outputs) -> None:
    # Imported late, so that a refusal does not wait for Matplotlib.
    from grslib.curves.plotting import report_figure
    from grslib.curves.style import house_style

    bound = "auto" if experiment.bounds and experiment.plot == "fer" else None
    if bound:
        print("Computing the bounds, which is slow for long codes; `bounds: false` leaves them out.", flush=True)
    with house_style():
        figure, bounds = report_figure(curves, experiment.title, experiment.caption, experiment.plot, bound)
        outputs.write([row for curve in curves for row in curve.rows()], bounds, figure)
