"""The files in `params/`: one for each notebook, and the profiles."""

from functools import cached_property
from typing import Any, Self

from pydantic import Field, model_validator

from grslib import _checks
from grslib.channels import Channel
from grslib.experiment.channel_specs import ChannelSpec
from grslib.experiment.code_specs import CodeSpec, GRSSpec
from grslib.experiment.decoder_specs import DecoderSpec, SternSpec
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count, Rate, Sweep, Whole
from grslib.experiment.specs import CurveSpec, Stopping
from grslib.experiment.yaml_file import load
from grslib.workbook.claims.verdicts import ClaimSpec
from grslib.workbook.locations import PARAMS


class Example(Model):
    """One small frame, worked through."""

    code: GRSSpec
    channel: ChannelSpec
    decoder: DecoderSpec
    seed: Whole

    def build(self) -> tuple[Any, Any]:
        """The decoder and the channel."""
        curve = CurveSpec(label="example", code=self.code, channel=self.channel, decoder=self.decoder)
        return curve.build(self.channel.values[0])


class Theorem(Model):
    """The channels and codes with which notebook 1 follows the proof."""

    channels: tuple[ChannelSpec, ...]
    example: GRSSpec
    enumerated: GRSSpec
    spectrum: GRSSpec
    share_of_capacity: Rate
    field_degrees: tuple[Count, ...]
    finite_length: GRSSpec
    finite_length_channel: ChannelSpec

    @property
    def named_channels(self) -> dict[str, Channel]:
        def name(spec: ChannelSpec) -> str:
            unit = " dB" if spec.snr_db else ""
            return f"{spec.kind.upper().replace('PAM3', '3PAM')} {spec.values[0]:g}{unit}"

        return {name(spec): spec.build(spec.values[0], 2, 1) for spec in self.channels}


class StepTable(Model):
    """The codes and erasure probabilities of Table I, and the values that the paper prints."""

    codes: tuple[GRSSpec, ...]
    probabilities: Sweep
    paper_trials: Count
    paper_rounding: float
    paper_values: dict[str, tuple[tuple[float, ...], ...]]

    @model_validator(mode="after")
    def _one_value_an_entry(self) -> Self:
        for method in "elimination", "lagrange":
            if [len(row) for row in self.paper_values.get(method, ())] != [len(self.codes)] * len(self.probabilities):
                raise ValueError(f"paper_values.{method} must have a row for each probability, a value for each code")
        return self


class Readings(Model):
    """Where the claims about erasures are measured."""

    tightness_level: Rate
    tightness_effort: Count
    field_size_probability: Rate


class Search(Model):
    """How many draws of multipliers show the spread, and how many the search tries."""

    draws: Count
    candidates: Count
    seed: Whole


class Variant(Model):
    """A curve of the reproduction with something changed. `of` is its notebook, its figure and its index there."""

    of: tuple[str, str, Whole]
    label: str | None = None
    panel: str | None = None
    code: CodeSpec | None = None
    channel: ChannelSpec | None = None
    decoder: DecoderSpec | None = None
    deltas: tuple[Whole, ...] = ()
    query_limits: tuple[Count, ...] = ()
    work_limits: tuple[Count, ...] = ()

    @cached_property
    def figure(self) -> Experiment:
        notebook, figure, _ = self.of
        return load_parameters(notebook).figures[figure]

    @property
    def original(self) -> CurveSpec:
        return self.figure.curves[self.of[2]]

    @property
    def spec(self) -> CurveSpec:
        names = "label", "panel", "code", "channel", "decoder"
        return self.original.changed(**{name: getattr(self, name) for name in names if getattr(self, name)})

    def lcosd_specs(self, delta: int) -> list[CurveSpec]:
        """A curve for each of `query_limits`."""
        return [
            self.spec.changed(label=f"δ = {delta}, {limit} queries", decoder={"delta": delta, "max_queries": limit})
            for limit in self.query_limits
        ]

    def stern_specs(self) -> list[CurveSpec]:
        """A curve for each of `work_limits`."""
        return [
            self.spec.changed(label=f"Stern, max_work = {limit}", decoder=SternSpec(kind="stern", max_work=limit))
            for limit in self.work_limits
        ]


class Study(Model):
    """A figure whose curves are variants of other figures' curves."""

    title: str = ""
    caption: str
    target_fer: Rate | None = None
    variants: tuple[Variant, ...]


class Parameters(Model):
    """The file of one notebook: what is simulated, and what is claimed."""

    definitions: dict[str, Any] = Field(default_factory=dict)  # a place to define YAML anchors
    captions: dict[str, str] = Field(default_factory=dict)  # of figures that are not simulated curves
    titles: dict[str, str] = Field(default_factory=dict)  # of the same
    figures: dict[str, Experiment] = Field(default_factory=dict)
    claims: dict[str, ClaimSpec] = Field(default_factory=dict)
    example: Example | None = None
    theorem: Theorem | None = None
    table: StepTable | None = None
    readings: Readings | None = None
    search: Search | None = None
    studies: dict[str, Study] = Field(default_factory=dict)


class Profile(Model):
    """How much work a run does. `overrides` change `stopping` for a "figure" or a "figure/panel"."""

    seed: Whole
    stopping: Stopping
    table_trials: Count
    bound_tolerance: Rate
    overrides: dict[str, Stopping] = Field(default_factory=dict)

    def stopping_for(self, figure: str, panel: str = "", effort: int = 1) -> Stopping:
        """When the points of a figure or panel stop, if they count `effort` times the usual number of errors."""
        override = self.panel_override(figure, panel) or self.overrides.get(figure, Stopping())
        usual = self.stopping.model_copy(update=override.model_dump(exclude_unset=True))
        more = {"max_errors": effort * usual.max_errors, "plain_frames": effort * usual.plain_frames}
        return usual.model_copy(update=more)

    def panel_override(self, figure: str, panel: str) -> Stopping | None:
        return self.overrides.get(f"{figure}/{panel}".lower())  # the keys of a file are read in lower case


class Profiles(Model):
    profiles: dict[str, Profile]


def load_parameters(notebook: str) -> Parameters:
    return load(PARAMS / f"{notebook}.yaml", Parameters)


def load_profile(name: str) -> Profile:
    profiles = load(PARAMS / "profiles.yaml", Profiles).profiles
    return profiles[_checks.choice("profile", name, profiles)]
