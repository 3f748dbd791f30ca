"""A notebook's access to its parameters, its counts and its output folder."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from IPython.display import Markdown, display
from matplotlib import pyplot as plt
from tqdm import tqdm

from grslib import bounds
from grslib.channels import Channel
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.results import Result, agreement_p_value
from grslib.montecarlo.runner import Observer, Runner
from grslib.montecarlo.store import Store
from grslib.workbook import tables
from grslib.workbook.claims import Claim, ClaimSpec, readable
from grslib.workbook.curves import Curve, Measured, run_curve
from grslib.workbook.locations import COUNTS, RECORD, RECORD_PROFILE, SUMMARIES
from grslib.workbook.parameters import Study, load_parameters, load_profile
from grslib.workbook.plots import Plot, depth_note
from grslib.workbook.specs import CurveSpec, Experiment
from grslib.workbook.steps import MeanSteps, equal_means_p_value, mean_steps

_PLAIN_MEAN_SHARE = 10  # the unconditional means of Table I get this many times fewer trials


def say(text: str) -> None:
    """Show prose that holds computed numbers."""
    display(Markdown(text))


def show_table(rows: Iterable[tables.Row]) -> None:
    say(tables.markdown(list(rows)))


class Workbook:
    """With no `out`, counts are read from the committed record, and nothing is simulated or written.

    With `out`, missing counts are simulated into `counts` (by default `out`/counts.csv) and figures are saved there.
    """

    def __init__(
        self, notebook: str, profile: str, out: str = "", counts: str = "", workers: int = 0, scheduler: str = ""
    ) -> None:
        self.name, self.params = notebook, load_parameters(notebook)
        self.profile_name, self.profile = profile, load_profile(profile)
        self._out = Path(out) if out else None
        self._execution = workers or None, scheduler or None
        self._record, self._record_profile = Runner(None, Store(RECORD / COUNTS)), load_profile(RECORD_PROFILE)
        self._store = Store(Path(counts or Path(out, COUNTS))) if out else None
        self._summary: dict[str, Any] = {"figures": {}, "claims": [], "codes": {}, "p_values": {}}
        if not out and profile != RECORD_PROFILE:
            raise ValueError(f"out must name a folder to simulate the profile {profile!r} into, not {out!r}")

    def curves(self, figure: str, notebook: str | None = None) -> list[Curve]:
        """Every curve of a figure in this notebook's parameters, or in another's."""
        experiment = (load_parameters(notebook) if notebook else self.params).figures[figure]
        return [self.curve(figure, spec, experiment.target_fer) for spec in experiment.curves]

    def variants(self, study: str) -> list[Curve]:
        described = self.params.studies[study]
        return [self.curve(study, variant.spec, described.target_fer) for variant in described.variants]

    def originals(self, study: str) -> list[Curve]:
        """The curves of the reproduction that a study's variants come from."""
        places = [variant.of for variant in self.params.studies[study].variants]
        figures = [(figure, load_parameters(notebook).figures[figure], index) for notebook, figure, index in places]
        return [
            self.curve(figure, described.curves[index], described.target_fer) for figure, described, index in figures
        ]

    def rcu(self, code: LinearCode, **options: Any) -> Callable[[Channel], float]:
        """The RCU bound for a code's size, as exact as the profile asks."""
        tolerance = self.profile.bound_tolerance
        return lambda channel: bounds.rcu(channel, code.length, code.dimension, tolerance=tolerance, **options)

    def reading_fer(self, figure: str) -> float:
        """The error rate at which a figure is read: its target, unless the profile stops short of it."""
        return max(self._described(figure).target_fer or 0, self.profile.stopping_for(figure).floor_fer or 0)

    def _described(self, figure: str) -> Experiment | Study:
        return self.params.studies.get(figure) or self.params.figures[figure]

    def curve(self, figure: str, spec: CurveSpec, target_fer: float | None = None, effort: int = 1) -> Curve:
        """One curve, with `effort` times the usual number of errors."""

        def run(runner: Runner, profile: Any, watch: Callable[[float], Observer] | None = None) -> Curve:
            stopping = profile.stopping_for(figure)
            more = {"max_errors": effort * stopping.max_errors, "plain_frames": effort * stopping.plain_frames}
            return run_curve(runner, spec, stopping.model_copy(update=more), profile.seed, target_fer, watch)

        with self._runner() as runner, self._progress(f"{figure}: {spec.label}") as watch:
            curve = run(runner, self.profile, watch)
        if self.profile_name != RECORD_PROFILE:
            with suppress(LookupError):
                curve.record = run(self._record, self._record_profile).points
            pairs = zip(curve.points, curve.record, strict=False)
            self._note_p_values(
                figure,
                {f"{spec.label} at {new.value:g}": agreement_p_value(new.result, old.result) for new, old in pairs},
            )
        self._note_code(curve.code)
        return curve

    def steps(self, figure: str, code: GRSCode, probability: float, method: str, conditional: bool) -> MeanSteps:
        """An entry of Table I."""

        def run(runner: Runner, profile: Any) -> MeanSteps:
            trials = profile.table_trials // (1 if conditional else _PLAIN_MEAN_SHARE)
            return mean_steps(runner, code, probability, method, max(2, trials), profile.seed, conditional)

        label = f"K = {code.dimension}, ε = {probability}, {method}"
        with self._runner() as runner, self._progress(f"{figure}: {label}"):
            steps = run(runner, self.profile)
        if self.profile_name != RECORD_PROFILE and conditional:
            p_value = math.nan
            with suppress(LookupError):
                p_value = equal_means_p_value(steps, run(self._record, self._record_profile))
            self._note_p_values(figure, {label: p_value})
        self._note_code(code)
        return steps

    def publish(self, name: str, plot: Plot, columns: int = 2) -> None:
        """Finish a figure, save it with its numbers, and show it with its caption."""
        depth = f"{self.profile_name}: {depth_note(plot.curves)}" if plot.curves else ""
        figure = plot.finish(depth, columns)
        if self._out:
            self._out.mkdir(parents=True, exist_ok=True)
            figure.savefig(self._out / f"{name}.png", metadata={"Software": None})
            figure.savefig(self._out / f"{name}.pdf", metadata={"CreationDate": None})
            if plot.rows:
                tables.write_csv(self._out / f"{name}.csv", plot.rows)
        plt.show()
        self._add_to_gallery(name, "figure", depth)

    def publish_table(self, name: str, rows: list[dict[str, Any]], shown: list[dict[str, Any]], depth: str) -> None:
        if self._out:
            self._out.mkdir(parents=True, exist_ok=True)
            tables.write_csv(self._out / f"{name}.csv", rows)
            (self._out / f"{name}.md").write_text(tables.markdown(shown), encoding="utf-8")
        show_table(shown)
        self._add_to_gallery(name, "table", f"{self.profile_name}: {depth}")

    def claim(self, name: str, measured: Measured, spec: ClaimSpec | None = None) -> Claim:
        """Judge a claim of `params/`, and keep it for claims.csv."""
        claim = Claim(name, spec or self.params.claims[name], measured)
        self._summary["claims"] = [row for row in self._summary["claims"] if row["id"] != name] + [claim.row()]
        self._save_summary()
        return claim

    def show_claims(self, **measurements: Measured) -> None:
        """Judge claims that are read at the paper's error rates, and show the verdicts."""
        show_table(readable(self.claim(name, measured).row()) for name, measured in measurements.items())

    def _add_to_gallery(self, name: str, kind: str, depth: str) -> None:
        caption = self.params.captions.get(name) or self._described(name).caption
        self._summary["figures"][name] = {"kind": kind, "caption": caption, "depth": depth}
        self._save_summary()
        say(f"*{caption}*")

    def _note_p_values(self, figure: str, p_values: dict[str, float]) -> None:
        known = {place: value for place, value in p_values.items() if not math.isnan(value)}
        self._summary["p_values"].setdefault(figure, {}).update(known)
        self._save_summary()

    def _note_code(self, code: LinearCode) -> None:
        if isinstance(code, GRSCode):
            details = {"code": repr(code), "poly": code.poly, "multipliers": " ".join(map(str, code.multipliers))}
            self._summary["codes"][code._fingerprint[:12]] = details

    def _save_summary(self) -> None:
        if self._out:
            (self._out / SUMMARIES).mkdir(parents=True, exist_ok=True)
            text = json.dumps(self._summary, indent=1, ensure_ascii=False)
            (self._out / SUMMARIES / f"{self.name}.json").write_text(text + "\n", encoding="utf-8")

    @contextmanager
    def _runner(self) -> Iterator[Runner]:
        if self._store is None:
            try:
                yield self._record
            except LookupError as error:
                raise LookupError(f"{error}. To simulate it, set `out` to a folder in the first cell") from None
        else:
            with open_executor(*self._execution) as executor:
                yield Runner(executor, self._store)

    @contextmanager
    def _progress(self, title: str) -> Iterator[Callable[[float], Observer]]:
        """A bar on the terminal that started the notebook, if there is one, and never in the notebook."""
        terminal = sys.__stderr__
        hidden = not (self._out and terminal and terminal.isatty())
        with tqdm(desc=title[:60], file=terminal, disable=hidden, leave=False, unit=" frames", unit_scale=True) as bar:

            def watch(value: float) -> Observer:
                def observe(result: Result) -> None:
                    bar.set_postfix_str(f"at {value:g}: {result.errors} errors, FER {result.fer:.1e}", refresh=False)
                    bar.update(result.frames - bar.n)

                bar.reset()
                return observe

            yield watch


def print_curves(curves: Iterable[Curve]) -> None:
    """The numbers behind a plot: a line for each curve, of `point: error rate`."""
    curves = list(curves)
    width = max(len(curve.label) for curve in curves)
    for curve in curves:
        cells = [f"{point.value:g}: {point.result.fer:.1e}".replace("e-0", "e-") for point in curve.points]
        print(f"{curve.label:{width}}  {'  '.join(cells)}")
