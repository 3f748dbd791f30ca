"""A notebook's access to its parameters, its counts and its output folder."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from matplotlib import pyplot as plt

from grslib import bounds
from grslib.channels import BEC, Channel
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.curves import tables
from grslib.curves.curve import Curve, Point
from grslib.curves.measured import Measured
from grslib.curves.named_bounds import settled
from grslib.curves.plotting import depth_note
from grslib.curves.style import use_house_style
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.specs import CurveSpec, Stopping
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.runner import Runner
from grslib.montecarlo.store import Store
from grslib.workbook import readings, sheet, show
from grslib.workbook.book.outputs import Outputs
from grslib.workbook.book.terminal_bar import TerminalBar
from grslib.workbook.claims.record import BookCurve, p_values, read_recorded
from grslib.workbook.claims.verdicts import Claim, ClaimSpec, beside_record, readable
from grslib.workbook.locations import COUNTS, RECORD, RECORD_PROFILE
from grslib.workbook.parameters import Profile, Study, load_parameters, load_profile
from grslib.workbook.table1.means import MeanSteps, equal_means_p_value, mean_steps
from grslib.workbook.table1.table import Table, step_table
from grslib.workbook.table1.trial import StepTrial

_PLAIN_MEAN_SHARE = 10  # the unconditional means of Table I get this many times fewer trials


class Workbook:
    """With no `out`, counts are read from the committed record, and nothing is simulated or written.

    With `out`, missing counts are simulated into `counts` (by default `out`/counts.csv) and figures are saved there.
    Unless those counts are the record itself, each curve is compared with the record's.
    """

    def __init__(
        self, notebook: str, profile: str, out: str = "", counts: str = "", workers: int = 0, scheduler: str = ""
    ) -> None:
        self.name, self.params = notebook, load_parameters(notebook)
        self.profile_name, self.profile = profile, load_profile(profile)
        if not out and profile != RECORD_PROFILE:
            raise ValueError(f"out must name a folder to simulate the profile {profile!r} into, not {out!r}")
        self._outputs = Outputs(notebook, Path(out) if out else None)
        self._execution = workers or None, scheduler or None
        self._record_profile = load_profile(RECORD_PROFILE)
        path = Path(counts or Path(out, COUNTS))
        self._store = Store(path) if out else None
        self._is_shallow = profile != RECORD_PROFILE
        self._compares = self._is_shallow or (bool(out) and path.resolve() != (RECORD / COUNTS).resolve())
        use_house_style()

    def curves(self, figure: str, notebook: str | None = None) -> list[BookCurve]:
        """Every curve of a figure in this notebook's parameters, or in another's."""
        experiment = (load_parameters(notebook) if notebook else self.params).figures[figure]
        return [self.curve(figure, spec, experiment.target_fer) for spec in experiment.curves]

    def panels(self, figure: str, notebook: str | None = None) -> list[list[BookCurve]]:
        """The same, with a list for each panel."""
        curves = self.curves(figure, notebook)
        return [[c for c in curves if c.panel == panel] for panel in dict.fromkeys(c.panel for c in curves)]

    def variants(self, study: str) -> list[BookCurve]:
        described = self.params.studies[study]
        return [self.curve(study, variant.spec, described.target_fer) for variant in described.variants]

    def originals(self, study: str) -> list[BookCurve]:
        """The curves of the reproduction that a study's variants come from."""
        variants = self.params.studies[study].variants
        return [self.curve(variant.of[1], variant.original, variant.figure.target_fer) for variant in variants]

    def curve(self, figure: str, spec: CurveSpec, target_fer: float | None = None, effort: int = 1) -> BookCurve:
        """One curve, as deep as the profile makes that figure, with `effort` times the usual number of errors."""

        def settings(profile: Profile) -> tuple[Stopping, int, float | None]:
            stopping = profile.stopping_for(figure, spec.panel)
            more = {"max_errors": effort * stopping.max_errors, "plain_frames": effort * stopping.plain_frames}
            return stopping.model_copy(update=more), profile.seed, target_fer

        with self._runner() as runner, self._progress(f"{figure}: {spec.label}") as bar:
            curve = BookCurve(**vars(spec.run(runner, *settings(self.profile), bar.watch)), spec=spec)
        if self._compares:
            recorded = read_recorded(self._record, spec, *settings(self._record_profile))
            self._outputs.add_p_values(figure, p_values(curve, recorded))
            if self._is_shallow:
                curve.record = [Point(x, curve.channel_at(x), result) for x, result in recorded.items() if result]
        self._outputs.add_code(curve.code)
        return curve

    def steps(self, figure: str, code: GRSCode, probability: float, method: str, conditional: bool) -> MeanSteps:
        """An entry of Table I."""

        def run(runner: Runner, profile: Profile, count: Callable[[int], None] | None = None) -> MeanSteps:
            trials = profile.table_trials // (1 if conditional else _PLAIN_MEAN_SHARE)
            trial = StepTrial(decoder, BEC(probability), profile.seed, conditional)
            return mean_steps(runner, trial, max(2, trials), count)

        decoder, label = ErasureDecoder(code, method), f"K = {code.dimension}, ε = {probability}, {method}"
        with self._runner() as runner, self._progress(f"{figure}: {label}") as bar:
            steps = run(runner, self.profile, bar.count)
        if self._compares and conditional:
            try:
                p_value = equal_means_p_value(steps, run(self._record, self._record_profile))
            except LookupError:
                p_value = None
            self._outputs.add_p_values(figure, {} if p_value and math.isnan(p_value) else {label: p_value})
        self._outputs.add_code(code)
        return steps

    def step_table(self, name: str) -> Table:
        """Table I."""
        assert self.params.table is not None
        return step_table(self.params.table, self.profile.table_trials, functools.partial(self.steps, name))

    def rcu(self, code: LinearCode, **options: Any) -> Callable[[Channel], float]:
        """The RCU bound for a code's size, as exact as the profile asks."""
        size, tolerance = (code.length, code.dimension), self.profile.bound_tolerance
        return functools.cache(lambda channel: settled(bounds.rcu(channel, *size, tolerance=tolerance, **options)))

    def grs_rcu(self, code: GRSCode) -> Callable[[Channel], float]:
        """The same for the code's ensemble, less exact since its samples are dearer."""
        size, tolerance = (code.length, code.dimension, code.m), 2 * self.profile.bound_tolerance
        return lambda channel: settled(bounds.grs_rcu(channel, *size, tolerance=tolerance))

    def rcu_snr(self, channel: readings.Modulation, code: LinearCode, fer: float) -> float:
        """The SNR at which the RCU bound for a code's size, without the word sent, falls to `fer`."""
        return readings.rcu_snr(channel, code.length, code.dimension, fer, self.profile.bound_tolerance)

    def target_fer(self, figure: str) -> float:
        """The error rate at which a figure's claims are made."""
        return self._described(figure).target_fer or 0

    def reading_fer(self, figure: str) -> float:
        """The error rate at which a figure is read: its target, unless the profile stops short of it."""
        return max(self.target_fer(figure), self.profile.stopping_for(figure).floor_fer or 0)

    def publish(self, name: str, drawn: Any = None, columns: int = 2) -> None:
        """Finish the current figure, or that of `drawn`. Save it with its numbers, and show it with its caption."""
        figure = plt.gcf() if drawn is None else drawn.figure
        depth = self._depth(name, sheet.curves_behind(figure))
        sheet.finish(figure, depth, columns)
        self._outputs.add_figure(name, figure, sheet.rows(figure), self._words(name) | {"depth": depth})
        plt.show()
        plt.close(figure)
        show.say(f"*{self._words(name)['caption']}*")

    def publish_table(self, name: str, rows: list[dict[str, Any]], shown: list[dict[str, Any]], depth: str) -> None:
        markdown, words = tables.markdown(shown), self._words(name)
        self._outputs.add_table(name, markdown, rows, words | {"depth": f"{self.profile_name} profile: {depth}"})
        show.say(f"{markdown}\n*{words['caption']} {depth}.*")

    def claim(self, name: str, measured: Measured, spec: ClaimSpec | None = None) -> Claim:
        """Judge a claim, by default one of `params/`, and keep it for claims.csv."""
        claim = Claim(name, spec or self.params.claims[name], measured)
        self._outputs.add_claim(claim)
        return claim

    def show_claims(self, **measurements: Measured) -> None:
        self.show_verdicts([self.claim(name, measured) for name, measured in measurements.items()])

    def show_verdicts(self, claims: Sequence[Claim]) -> None:
        """A shallow profile's are shown beside the record's."""
        rows = [claim.row() for claim in claims]
        show.table(beside_record(rows) if self._is_shallow else map(readable, rows))

    @functools.cached_property
    def _record(self) -> Runner:
        return Runner(None, Store(RECORD / COUNTS))

    def _words(self, name: str) -> dict[str, str]:
        if name in self.params.captions:
            return {"title": self.params.titles.get(name, name), "caption": self.params.captions[name]}
        return {"title": self._described(name).title or name, "caption": self._described(name).caption}

    def _described(self, figure: str) -> Experiment | Study:
        return self.params.studies.get(figure) or self.params.figures[figure]

    def _depth(self, name: str, curves: Sequence[Curve]) -> str:
        """A panel that the profile treats apart gets a note of its own."""
        own = [curve for curve in curves if self.profile.panel_override(name, curve.panel)]
        notes = [depth_note([curve for curve in curves if curve not in own])]
        for panel in dict.fromkeys(curve.panel for curve in own):
            part = [curve for curve in own if curve.panel == panel]
            shallower = "is shallower, " * (_lowest_fer(part) > 3 * _lowest_fer(curves))
            notes.append(f"({panel}) {shallower}{depth_note(part).partition(';')[0]}")
        return f"{self.profile_name} profile: {'; '.join(filter(None, notes))}" if curves else ""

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


def _lowest_fer(curves: Sequence[Curve]) -> float:
    return min((result.fer for curve in curves for result in curve.results if result.errors), default=1.0)
