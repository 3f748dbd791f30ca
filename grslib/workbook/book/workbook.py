"""A notebook's access to its parameters, its counts and its output folder."""

import functools
import math
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import pyplot as plt
from tqdm import tqdm

from grslib.channels import BEC
from grslib.codes.grs import GRSCode
from grslib.curves import tables
from grslib.curves.curve import Curve, Point
from grslib.curves.measured import Measured
from grslib.curves.plotting import depth_note
from grslib.curves.style import GREY, use_house_style
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.specs import CurveSpec
from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.progress import ProgressBar
from grslib.montecarlo.results import RareResult
from grslib.montecarlo.runner import Runner
from grslib.montecarlo.store import Store
from grslib.workbook import sheet, show
from grslib.workbook.book.kept import kept
from grslib.workbook.book.outputs import Outputs
from grslib.workbook.book.program import program
from grslib.workbook.claims.record import BookCurve, p_values, read_recorded
from grslib.workbook.claims.verdict_table import folded, verdict_table
from grslib.workbook.claims.verdicts import Claim, ClaimSpec
from grslib.workbook.locations import COUNTS, RECORD, RECORD_PROFILE, results_folder
from grslib.workbook.parameters import Profile, Study, load_parameters, load_profile
from grslib.workbook.table1.means import MeanSteps, equal_means_p_value, mean_steps
from grslib.workbook.table1.table import Table, step_table
from grslib.workbook.table1.trial import StepTrial

_FEWER_TRIALS = 10  # Table I's means over all frames are not judged, so they get this many times fewer trials

# tqdm's own lock is a semaphore. On macOS and from Python 3.14 on, Python reports it as leaked when a notebook ends.
tqdm.set_lock(threading.RLock())


class Workbook:
    """The `book` of a notebook. The arguments after the notebook's name are those of its first cell.

    With no `out`, counts are read from the record (`figures/paper/`), and nothing is simulated or written.

    With `out`, missing counts are simulated into `counts` (by default `out`/counts.csv) and figures are saved there.
    Unless those counts are the record itself, each curve is compared with the record's.
    """

    def __init__(
        self, notebook: str, profile: str, out: str = "", counts: str = "", workers: int = 0, scheduler: str = ""
    ) -> None:
        self.name = notebook
        self.params = load_parameters(notebook)
        self.profile_name = profile
        self.profile = load_profile(profile)
        self._is_shallow = profile != RECORD_PROFILE
        if self._is_shallow and not out:
            raise ValueError(f"out must name a folder to simulate the profile {profile!r} into, not {out!r}")
        self._outputs = Outputs(notebook, Path(out) if out else None)
        self._workers = workers or None
        self._open_executor = functools.partial(open_executor, self._workers, scheduler or None)
        self._record_profile = load_profile(RECORD_PROFILE)
        path = Path(counts or Path(out, COUNTS))
        self._store = Store(path) if out else None
        self._compares = self._is_shallow or (bool(out) and path.resolve() != (RECORD / COUNTS).resolve())
        self._results = results_folder(path) if out else None
        use_house_style()

    def curves(self, figure: str, notebook: str | None = None) -> list[BookCurve]:
        """Every curve of a figure in this notebook's parameters, or in those of another notebook."""
        experiment = (load_parameters(notebook) if notebook else self.params).figures[figure]
        return [self.curve(figure, spec, experiment.target_fer) for spec in experiment.curves]

    def panels(self, figure: str, notebook: str | None = None) -> list[list[BookCurve]]:
        """The same curves, with a list for each panel."""
        curves = self.curves(figure, notebook)
        return [[c for c in curves if c.panel == panel] for panel in dict.fromkeys(c.panel for c in curves)]

    def variants(self, study: str) -> list[BookCurve]:
        """The curves of a study. Each is a curve of the reproduction with something changed."""
        described = self.params.studies[study]
        return [self.curve(study, variant.spec, described.target_fer) for variant in described.variants]

    def originals(self, study: str) -> list[BookCurve]:
        """The curves of the reproduction that a study's variants come from."""
        variants = self.params.studies[study].variants
        return [self.curve(variant.of[1], variant.original, variant.figure.target_fer) for variant in variants]

    def curve(self, figure: str, spec: CurveSpec, target_fer: float | None = None, effort: int = 1) -> BookCurve:
        """One curve, as deep as the profile makes that figure, with `effort` times the usual number of errors."""
        stopping = self.profile.stopping_for(figure, spec.panel, effort)
        with self._runner() as runner, self._progress(f"{figure}: {spec.label}") as bar:
            simulated = spec.run(runner, stopping, self.profile.seed, target_fer, bar.watch)
        curve = BookCurve(**vars(simulated), spec=spec, stopping=stopping, seed=self.profile.seed)
        if self._compares:
            stopping = self._record_profile.stopping_for(figure, spec.panel, effort)
            recorded = read_recorded(self._record, spec, stopping, self._record_profile.seed, target_fer)
            self._outputs.add_p_values(figure, p_values(curve, recorded))
            if self._is_shallow:
                curve.record = [Point(x, curve.channel_at(x), result) for x, result in recorded.items() if result]
        self._outputs.add_code(curve.code)
        return curve

    def kept(self, search: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """`search(*arguments, **options)`, for `minimum_distance`, `low_weight_spectrum` or `search_multipliers`.

        The result is stored as counts are. A search is the same in every profile, so a shallow run reads the record's.
        """
        record = [results_folder(RECORD / COUNTS)] if self._is_shallow or self._results is None else []
        return kept(search, arguments, options, record, self._results, self._workers)

    def step_table(self, name: str) -> Table:
        """Table I."""
        assert self.params.table is not None
        return step_table(self.params.table, self.profile.table_trials, functools.partial(self.steps, name))

    def steps(self, figure: str, code: GRSCode, probability: float, method: str, conditional: bool) -> MeanSteps:
        """One mean of Table I."""
        decoder = ErasureDecoder(code, method)
        label = f"K = {code.dimension}, ε = {probability}, {method}"

        def run(runner: Runner, profile: Profile, count: Callable[[int], None] | None = None) -> MeanSteps:
            trials = profile.table_trials if conditional else profile.table_trials // _FEWER_TRIALS
            trial = StepTrial(decoder, BEC(probability), profile.seed, conditional)
            return mean_steps(runner, trial, max(2, trials), count)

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

    def target_fer(self, figure: str) -> float:
        """The error rate at which a figure's claims are made."""
        return self._described(figure).target_fer or 0

    def reading_fer(self, figure: str) -> float:
        """The error rate at which a figure is read: its target, unless the profile stops above that."""
        return max(self.target_fer(figure), self.profile.stopping_for(figure).floor_fer or 0)

    def draw_record(self, axes: Any, places: Any, curves: Sequence[BookCurve], fer: float, minus: Any) -> None:
        """In a shallow run, draw the SNR at which the record's curves reach `fer`, less `minus`, against `places`."""
        needed = np.array([replace(curve, points=curve.record).crossing(fer).value for curve in curves])
        if np.isfinite(needed).any():
            sheet.shadow(axes, list(places), (needed - minus).tolist(), GREY)

    def publish(
        self, name: str, drawn: Any = None, columns: int = 2, curves: Sequence[Curve] = (), names: Any = ()
    ) -> None:
        """Finish a figure and save it with its numbers. Show it with its caption, its counts and its program.

        Args:
            name: its key in the notebook's parameters, and the name of its files.
            drawn: the figure or one of its axes. By default it is the current figure.
            columns: the most that the legend may have under each panel.
            curves: those that the figure takes numbers from, but does not draw.
            names: the CSV columns of plain Matplotlib lines: an (x, y) pair for each panel.
        """
        figure = plt.gcf() if drawn is None else drawn.figure
        sheet.rests_on(figure.axes[0], curves, listed=True)
        behind = sheet.curves_behind(figure)
        words = self._words(name) | {"depth": self._depth(name, behind)}
        if any(isinstance(result, RareResult) for curve in curves for result in curve.results):
            words["depth"] += "; with importance sampling"  # no star can mark a point that is not drawn
        sheet.finish(figure, words["depth"], columns)
        self._outputs.add_figure(name, figure, sheet.rows(figure, names), words)
        plt.show()
        plt.close(figure)
        show.say(f"*{words['caption']}*\n\n{_counts_and_program(behind)}".strip())

    def publish_table(self, name: str, rows: list[dict[str, Any]], shown: list[dict[str, Any]], depth: str) -> None:
        """Save `rows` as CSV and `shown` as Markdown, and show the latter with its caption."""
        markdown = tables.markdown(shown)
        words = self._words(name) | {"depth": f"{self.profile_name} profile: {depth}"}
        self._outputs.add_table(name, markdown, rows, words)
        show.say(f"{markdown}\n*{words['caption']} {depth}.*")

    def claim(self, name: str, measured: Measured, spec: ClaimSpec | None = None) -> Claim:
        """Judge a claim, by default the one of that name in `params/`, and keep it for claims.csv."""
        claim = Claim(name, spec or self.params.claims[name], measured)
        self._outputs.add_claim(claim)
        return claim

    def show_claims(self, **measurements: Measured) -> None:
        """Judge the claims of these names in `params/`, and show their verdicts."""
        self.show_verdicts([self.claim(name, measured) for name, measured in measurements.items()])

    def show_verdicts(self, claims: Sequence[Claim]) -> None:
        """A shallow run shows the record's verdicts beside its own."""
        show.say(verdict_table([claim.row() for claim in claims], with_record=self._is_shallow))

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
        """How deep the simulation went. A panel with its own stopping rule gets its own note."""
        apart = [curve for curve in curves if self.profile.panel_override(name, curve.panel)]
        notes = [depth_note([curve for curve in curves if curve not in apart])]
        for panel in dict.fromkeys(curve.panel for curve in apart):
            part = [curve for curve in apart if curve.panel == panel]
            remark = "is shallower, " if _lowest_fer(part) > 3 * _lowest_fer(curves) else ""
            notes.append(f"({panel}) {remark}{depth_note(part).partition(';')[0]}")
        return f"{self.profile_name} profile: {'; '.join(filter(None, notes))}" if curves else ""

    @contextmanager
    def _runner(self) -> Iterator[Runner]:
        if self._store is None:
            try:
                yield self._record
            except LookupError as error:
                raise LookupError(f"{error}. To simulate it, set `out` to a folder in the first cell") from None
        else:
            with self._open_executor() as executor:
                yield Runner(executor, self._store)

    def _progress(self, title: str) -> ProgressBar:
        """On the terminal that started the notebook, if there is one, and never in the notebook itself."""
        return ProgressBar(title, None if self._store and sys.__stderr__ else False, file=sys.__stderr__)


def _lowest_fer(curves: Sequence[Curve]) -> float:
    return min((result.fer for curve in curves for result in curve.results if result.errors), default=1.0)


def _counts_and_program(curves: Sequence[Curve]) -> str:
    """Two folded blocks of Markdown. The counts also let nbval notice a changed curve, since it ignores plots."""
    own = list({id(c.spec): c for c in curves if isinstance(c, BookCurve) and c.points and not c.is_recount}.values())
    if not own:
        return ""
    counts = "\n\n".join(map(repr, own))
    source = f"```python\n{program(own)}```"
    if any(curve.stopping.deep_errors or curve.stopping.estimator == "auto" for curve in own):
        source += (
            "\n\nThe workbook has a finer rule for when a point stops, so some counts of this program will differ."
        )
    return folded("The counts", f"```text\n{counts}\n```") + folded("A program that simulates these curves", source)
