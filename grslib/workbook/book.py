"""A notebook's access to its parameters, its counts and its output folder."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from matplotlib import pyplot as plt

from grslib import bounds
from grslib.channels.interface import BEC, Channel
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.curves import tables
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.specs import CurveSpec
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.runner import Observer, Runner
from grslib.montecarlo.store import Store
from grslib.workbook.agreement import agreement_p_value, pooled_p_value
from grslib.workbook.claims import Claim, ClaimSpec, readable
from grslib.workbook.curves import Curve, Measured, run_curve
from grslib.workbook.display import say, show_table
from grslib.workbook.locations import COUNTS, RECORD, RECORD_PROFILE
from grslib.workbook.outputs import Outputs
from grslib.workbook.parameters import Profile, Study, load_parameters, load_profile
from grslib.workbook.plots import Plot, depth_note
from grslib.workbook.step_trial import StepTrial
from grslib.workbook.steps import MeanSteps, equal_means_p_value, mean_steps
from grslib.workbook.terminal_bar import TerminalBar

_PLAIN_MEAN_SHARE = 10  # the unconditional means of Table I get this many times fewer trials


class Workbook:
    """With no `out`, counts are read from the committed record, and nothing is simulated or written.

    With `out`, missing counts are simulated into `counts` (by default `out`/counts.csv) and figures are saved there.
    """

    def __init__(
        self, notebook: str, profile: str, out: str = "", counts: str = "", workers: int = 0, scheduler: str = ""
    ) -> None:
        self.name, self.params = notebook, load_parameters(notebook)
        self.profile_name, self.profile = profile, load_profile(profile)
        self._outputs = Outputs(notebook, Path(out) if out else None)
        self._execution = workers or None, scheduler or None
        self._record_profile = load_profile(RECORD_PROFILE)
        self._store = Store(Path(counts or Path(out, COUNTS))) if out else None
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
        variants = self.params.studies[study].variants
        return [self.curve(variant.of[1], variant.original, variant.figure.target_fer) for variant in variants]

    def rcu(self, code: LinearCode, **options: Any) -> Callable[[Channel], float]:
        """The RCU bound for a code's size, as exact as the profile asks."""
        tolerance = self.profile.bound_tolerance
        return lambda channel: bounds.rcu(channel, code.length, code.dimension, tolerance=tolerance, **options)

    def reading_fer(self, figure: str) -> float:
        """The error rate at which a figure is read: its target, unless the profile stops short of it."""
        return max(self._described(figure).target_fer or 0, self.profile.stopping_for(figure).floor_fer or 0)

    def curve(self, figure: str, spec: CurveSpec, target_fer: float | None = None, effort: int = 1) -> Curve:
        """One curve, with `effort` times the usual number of errors."""

        def run(runner: Runner, profile: Profile, watch: Callable[[float], Observer] | None = None) -> Curve:
            stopping = profile.stopping_for(figure, spec.panel)
            more = {"max_errors": effort * stopping.max_errors, "plain_frames": effort * stopping.plain_frames}
            return run_curve(runner, spec, stopping.model_copy(update=more), profile.seed, target_fer, watch)

        with self._runner() as runner, self._progress(f"{figure}: {spec.label}") as bar:
            curve = run(runner, self.profile, bar.watch)
        if self.profile_name != RECORD_PROFILE:
            with suppress(LookupError):
                curve.record = run(self._record, self._record_profile).points
            self._outputs.add_p_values(figure, _p_values(curve))
        self._outputs.add_code(curve.code)
        return curve

    def steps(self, figure: str, code: GRSCode, probability: float, method: str, conditional: bool) -> MeanSteps:
        """An entry of Table I."""

        def run(runner: Runner, profile: Profile, count: Callable[[int], None] | None = None) -> MeanSteps:
            trials = profile.table_trials // (1 if conditional else _PLAIN_MEAN_SHARE)
            trial = StepTrial(ErasureDecoder(code, method), BEC(probability), profile.seed, conditional)
            return mean_steps(runner, trial, max(2, trials), count)

        label = f"K = {code.dimension}, ε = {probability}, {method}"
        with self._runner() as runner, self._progress(f"{figure}: {label}") as bar:
            steps = run(runner, self.profile, bar.count)
        if self.profile_name != RECORD_PROFILE and conditional:
            p_value = math.nan
            with suppress(LookupError):
                p_value = equal_means_p_value(steps, run(self._record, self._record_profile))
            self._outputs.add_p_values(figure, {label: p_value})
        self._outputs.add_code(code)
        return steps

    def publish(self, name: str, plot: Plot, columns: int = 2) -> None:
        """Finish a figure, save it with its numbers, and show it with its caption."""
        depth = f"{self.profile_name} profile: {depth_note(plot.curves)}" if plot.curves else ""
        self._outputs.add_figure(name, plot.finish(depth, columns), plot.rows, self._caption(name), depth)
        plt.show()
        say(f"*{self._caption(name)}*")

    def publish_table(self, name: str, rows: list[dict[str, Any]], shown: list[dict[str, Any]], depth: str) -> None:
        markdown = tables.markdown(shown)
        self._outputs.add_table(name, markdown, rows, self._caption(name), f"{self.profile_name} profile: {depth}")
        say(f"{markdown}\n*{self._caption(name)} {depth}.*")

    def claim(self, name: str, measured: Measured, spec: ClaimSpec | None = None) -> Claim:
        """Judge a claim, by default one of `params/`, and keep it for claims.csv."""
        claim = Claim(name, spec or self.params.claims[name], measured)
        self._outputs.add_claim(claim)
        return claim

    def show_claims(self, **measurements: Measured) -> None:
        show_table(readable(self.claim(name, measured).row()) for name, measured in measurements.items())

    @cached_property
    def _record(self) -> Runner:
        return Runner(None, Store(RECORD / COUNTS))

    def _caption(self, name: str) -> str:
        return self.params.captions.get(name) or self._described(name).caption

    def _described(self, figure: str) -> Experiment | Study:
        return self.params.studies.get(figure) or self.params.figures[figure]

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

    def _progress(self, title: str) -> closing[TerminalBar]:
        return closing(TerminalBar(title, wanted=self._store is not None))


def _p_values(curve: Curve) -> dict[str, float]:
    """Of each point against the record's, and of all together."""
    name = f"{curve.spec.panel} {curve.label}".strip()
    pairs = {new.value: (new.result, old.result) for new, old in zip(curve.points, curve.record, strict=False)}
    p_values = {f"{name} at {value:g}": agreement_p_value(*pair) for value, pair in pairs.items()}
    return p_values | ({f"{name}, the whole curve": pooled_p_value(pairs.values())} if len(pairs) > 1 else {})
