"""The models of a curve: its code, decoder and channel. docs/formats.md describes the keys."""

import functools
import itertools
import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from grslib.channels.interface import BEC, BPSK, BSC, PAM3, Channel
from grslib.codes.classical import extended_bch, polar_code
from grslib.codes.files import read_code
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.decoding.interface import Decoder
from grslib.decoding.lcosd.decoder import LCOSD
from grslib.experiment.number_types import Count, Rate, Sweep, Whole, whole_number
from grslib.experiment.yaml_file import Model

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
    poly: Annotated[int | tuple[int, ...] | str, BeforeValidator(whole_number)] | None = None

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
