"""The models of parameter files: what is simulated, and how hard. docs/formats.md describes the keys."""

import functools
import itertools
import math
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticCustomError

from grslib.channels import BEC, BPSK, BSC, PAM3, Channel
from grslib.codes.classical import extended_bch, polar_code
from grslib.codes.files import read_code
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.decoding.decoder import Decoder
from grslib.decoding.erasure import ErasureDecoder
from grslib.decoding.lcosd import LCOSD
from grslib.workbook.yaml_file import Model

MAX_POINTS = 1000


def _whole_number(value: Any) -> Any:
    """Also 1e6, 2^16 and 0x11D."""
    if not isinstance(value, str):
        return value
    if power := re.fullmatch(r"(\d{1,3}) ?(?:\^|\*\*) ?(\d{1,2})", value):
        return int(power[1]) ** int(power[2])
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value):
        raise ValueError(f"{value} could be a decimal or have a thousands mark; write the digits alone")
    if re.fullmatch(r"0x[\da-f]+", value, re.IGNORECASE):
        return int(value, 16)
    return float(value) if re.fullmatch(r"\d+(\.\d*)?e\+?\d{1,2}", value, re.IGNORECASE) else value


class Range(Model):
    start: float
    stop: float
    step: float

    def values(self) -> list[float]:
        steps = abs((self.stop - self.start) / self.step) if self.step else math.inf
        if steps >= MAX_POINTS:
            raise ValueError(f"a sweep must have at most {MAX_POINTS} points, but its step is {self.step}")
        step = math.copysign(self.step, self.stop - self.start)
        return [round(self.start + i * step, 10) for i in range(int(steps + 1e-9) + 1)]


def _sweep(value: Any) -> Any:
    """A number, a list of numbers and ranges, or one range."""
    values: list[Any] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, dict):
            values += Range.model_validate(item).values()
        else:
            values += [part.strip() for part in item.split(";")] if isinstance(item, str) else [item]
    return values


Whole = Annotated[int, BeforeValidator(_whole_number), Field(ge=0)]
Count = Annotated[Whole, Field(ge=1)]
Rate = Annotated[float, Field(gt=0, lt=1)]
Sweep = Annotated[tuple[float, ...], BeforeValidator(_sweep), Field(min_length=1, max_length=MAX_POINTS)]
Method = Literal["lagrange", "elimination"]


class SizedSpec(Model):
    length: Count
    dimension: Count


class GRSSpec(SizedSpec):
    kind: Literal["grs", "rs"]
    p: Count = 2
    m: Count
    seed: Whole = 0
    multipliers: tuple[Count, ...] | None = None
    poly: Annotated[int | tuple[int, ...] | str, BeforeValidator(_whole_number)] | None = None

    def build(self) -> GRSCode:
        if self.kind == "rs" and self.multipliers:
            raise ValueError("multipliers must not be given for kind rs, where all are 1; use kind grs")
        multipliers = [1] * min(self.length // self.m, 2**15) if self.kind == "rs" else self.multipliers
        poly = int(self.poly) if isinstance(self.poly, str) and self.poly.isdecimal() else self.poly
        return GRSCode(self.p, self.m, self.length, self.dimension, seed=self.seed, multipliers=multipliers, poly=poly)


class BCHSpec(SizedSpec):
    kind: Literal["extended_bch"]

    def build(self) -> LinearCode:
        return extended_bch(self.length, self.dimension)


class PolarSpec(SizedSpec):
    kind: Literal["polar"]
    crc: tuple[Whole, ...] | None = None
    design_erasure: Rate | None = None

    def build(self) -> LinearCode:
        if self.design_erasure is None:
            raise ValueError("a polar code needs design_erasure unless the channel is a BEC")
        return polar_code(self.length, self.dimension, self.design_erasure, self.crc)


class FileSpec(Model):
    kind: Literal["file"]
    path: Path
    p: Count | None = None
    matrix: Literal["parity_check", "generator"] = "parity_check"

    @field_validator("path")
    @classmethod
    def _beside_the_parameters(cls, path: Path, info: ValidationInfo) -> Path:
        return (info.context or {}).get("folder", Path()) / path.expanduser()

    def build(self) -> LinearCode:
        return read_code(self.path, self.p, self.matrix)


CodeSpec = Annotated[GRSSpec | BCHSpec | PolarSpec | FileSpec, Field(discriminator="kind")]


@functools.lru_cache(maxsize=4)
def _built(spec: GRSSpec | BCHSpec | PolarSpec) -> LinearCode:
    return spec.build()


class LCOSDSpec(Model):
    kind: Literal["lcosd"]
    delta: Whole = 8
    max_queries: Count = 2**16
    stop: Literal["dai", "exact"] = "dai"
    method: Method | None = None

    def build(self, code: LinearCode) -> LCOSD:
        return LCOSD(code, self.delta, self.max_queries, self.stop, self.method)


class ErasureSpec(Model):
    kind: Literal["erasure"]
    method: Method | None = None

    def build(self, code: LinearCode) -> ErasureDecoder:
        return ErasureDecoder(code, self.method)


DecoderSpec = Annotated[LCOSDSpec | ErasureSpec, Field(discriminator="kind")]


class ChannelSpec(Model):
    kind: Literal["bec", "bsc", "bpsk", "pam3"]
    probability: Sweep | None = None
    snr_db: Sweep | None = None
    ebn0_db: Sweep | None = None

    @model_validator(mode="after")
    def _one_monotone_sweep(self) -> Self:
        allowed = ["probability"] if self.kind in ("bec", "bsc") else ["snr_db", "ebn0_db"]
        given = [name for name in ("probability", "snr_db", "ebn0_db") if getattr(self, name)]
        if len(given) != 1 or given[0] not in allowed:
            raise ValueError(f"kind {self.kind} must have exactly one sweep, {' or '.join(allowed)}, not {given}")
        values = getattr(self, given[0])
        if len({(a < b) - (a > b) for a, b in itertools.pairwise(values)}) > 1 or len(set(values)) < len(values):
            raise ValueError(
                f"{given[0]} must rise or fall throughout (is a decimal written with a comma?), not {values}"
            )
        return self

    @property
    def axis(self) -> str:
        return "probability" if self.probability else "snr_db" if self.snr_db else "ebn0_db"

    @property
    def values(self) -> list[float]:
        """From the worst channel to the best."""
        return sorted(getattr(self, self.axis), reverse=self.axis == "probability")

    def build(self, value: float, p: int, bits_per_use: float) -> Channel:
        if self.axis == "probability":
            return BEC(value, p) if self.kind == "bec" else BSC(value)
        modulation = BPSK if self.kind == "bpsk" else PAM3
        return modulation(value) if self.snr_db else modulation.from_ebn0(value, bits_per_use)


class CurveSpec(Model):
    label: str = Field(min_length=1, max_length=200)
    panel: str = ""
    code: CodeSpec
    channel: ChannelSpec
    decoder: DecoderSpec
    source_bits: Count | None = None

    def changed(self, **changes: Any) -> Self:
        """A copy with some keys replaced. A dictionary changes keys within the code, channel or decoder."""
        nested = {
            key: getattr(self, key).model_copy(update=new) for key, new in changes.items() if isinstance(new, dict)
        }
        return self.model_copy(update=changes | nested)

    def build(self, value: float) -> tuple[Decoder, Channel]:
        """The decoder and the channel at one value of the sweep."""
        spec = self.code
        if isinstance(spec, PolarSpec) and spec.design_erasure is None and self.channel.kind == "bec":
            spec = spec.model_copy(update={"design_erasure": min(max(value, 1e-9), 1 - 1e-9)})
        code = spec.build() if isinstance(spec, FileSpec) else _built(spec)
        return self.decoder.build(code), self.channel.build(value, code.p, self.bits_per_use(code))

    def bits_per_use(self, code: LinearCode) -> float:
        return (self.source_bits or code.dimension * math.log2(code.p)) / code.length


class Stopping(Model):
    estimator: Literal["plain", "rare", "auto"] = "plain"
    max_errors: Count = 100
    max_frames: Annotated[Count, Field(le=10**15)] = 10**7
    deep_errors: Count | None = None
    deep_fer: Rate = 1e-4
    plain_frames: Count = 50_000
    relative_error: Rate = 0.2
    floor_fer: Rate | None = None


class Experiment(Model):
    """A figure in `params/`, or a user's whole file."""

    title: str = ""
    caption: str = ""
    channel: ChannelSpec | None = None
    decoder: DecoderSpec | None = None
    curves: tuple[CurveSpec, ...] = Field(min_length=1, max_length=100)
    target_fer: Rate | None = None
    stopping: Stopping = Stopping()
    seed: Whole = 0

    @field_validator("curves", mode="before")
    @classmethod
    def _inherit(cls, curves: Any, info: ValidationInfo) -> Any:
        """A curve without its own channel or decoder takes the experiment's."""
        if not {"channel", "decoder"} <= info.data.keys():
            raise PydanticCustomError("consequence", "follows from another error")
        shared = {name: info.data[name] for name in ("channel", "decoder") if info.data[name]}
        return (
            [shared | curve if isinstance(curve, dict) else curve for curve in curves]
            if isinstance(curves, list)
            else curves
        )

    @model_validator(mode="after")
    def _one_axis(self) -> Self:
        axes = {(curve.channel.axis, curve.channel.kind == "bec") for curve in self.curves}
        if len(axes) > 1:
            kinds = sorted({f"{curve.channel.kind} {curve.channel.axis}" for curve in self.curves})
            raise ValueError(f"the curves must share one horizontal axis, not {kinds}")
        return self


class Profile(Model):
    seed: Whole
    stopping: Stopping
    table_trials: Count
    bound_tolerance: Rate
    overrides: dict[str, Stopping] = Field(default_factory=dict)

    def stopping_for(self, figure: str, panel: str = "") -> Stopping:
        override = self.overrides.get(f"{figure}/{panel}") or self.overrides.get(figure, Stopping())
        return self.stopping.model_copy(update=override.model_dump(exclude_unset=True))


class Profiles(Model):
    profiles: dict[str, Profile]
