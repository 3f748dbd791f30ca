"""How a parameter file describes a code. docs/parameters.md lists the keys.

A new kind of code is one class here, and its name in `CodeSpec`. Kind X is built by `grslib.X` or `grslib.X_code`. Each
key is the argument of the same name, and has the same default.
"""

import functools
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, field_validator, model_validator

import grslib
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.codes.positions import position_mask
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count, Items, Positions, Rate, Whole, whole_number


def _polynomial(value: object) -> object:
    """A number such as 285 or 0x11D becomes an int. Other text, such as x^4 + x + 1, is left for the code to read."""
    return int(value) if isinstance(value, str) and value.isdecimal() and len(value) < 99 else whole_number(value)


def _octal(value: object) -> object:
    """Tables print 133 for the octal number 0o133, and Python reads it as decimal. So a file must give the base."""
    if isinstance(value, str) and not re.fullmatch(r"0o[0-7]{1,99}|0b[01]{1,99}", value, re.IGNORECASE):
        raise ValueError(f"write it in octal as 0o133, or in binary as 0b1011011, not as {value!r:.60}")
    return int(value, 0) if isinstance(value, str) else value


Polynomial = Annotated[int | Items[int] | str, BeforeValidator(_polynomial)]
Taps = Annotated[int, BeforeValidator(_octal)]


class AnyCodeSpec(Model):
    """The keys of every kind. The image is taken first. Positions count its digits from 0, or from −1 at the end."""

    kind: str
    image: bool = False
    shortened: Positions = ()
    punctured: Positions = ()

    def whole_code(self) -> LinearCode:
        """The code before its image is taken, and before shortening and puncturing."""
        function = getattr(grslib, self.kind, None) or getattr(grslib, f"{self.kind}_code")
        return function(**self._arguments())

    def _arguments(self) -> dict[str, Any]:
        return self.model_dump(exclude=set(AnyCodeSpec.model_fields))

    def build(self) -> LinearCode:
        """Equal models give the same object, so the points of a curve share its tables."""
        return _recently_built(self)

    def on_erasures(self, probability: float) -> Self:
        """The model to build for a BEC with this erasure probability. Only a polar code depends on it."""
        return self

    def remark(self) -> str:
        """A note to the user if the keys are valid but were probably meant in another way."""
        return ""

    def _cut(self) -> LinearCode:
        code = self.whole_code().image() if self.image else self.whole_code()
        shortened = position_mask(self.shortened, code.length)
        punctured = position_mask(self.punctured, code.length)
        both = shortened & punctured
        if both.any():
            raise ValueError(f"a position must be shortened or punctured, but {both.argmax()} is both")
        return code.shortened(shortened).punctured(punctured[~shortened])


@functools.lru_cache(maxsize=4)
def _recently_built(spec: AnyCodeSpec) -> LinearCode:
    return spec._cut()


class SizedSpec(AnyCodeSpec):
    """`length` and `dimension` count digits, `n` and `k` symbols."""

    length: Count | None = None
    dimension: Count | None = None
    n: Count | None = None
    k: Count | None = None

    @model_validator(mode="after")
    def _one_pair(self) -> Self:
        given = [name for name in ("length", "dimension", "n", "k") if getattr(self, name)]
        if given not in (["length", "dimension"], ["n", "k"]):
            found = f"{given[0]} alone" if len(given) == 1 else " and ".join(given) or "none of them"
            raise ValueError(f"give length and dimension, in digits, or n and k, in symbols, not {found}")
        return self

    def size(self, m: int = 1) -> tuple[int, int]:
        """The length and the dimension in digits, if a symbol has m digits."""
        return self.length or m * (self.n or 0), self.dimension or m * (self.k or 0)

    def _arguments(self) -> dict[str, Any]:
        length, dimension = self.size()
        return self.model_dump(exclude=set(SizedSpec.model_fields)) | {"length": length, "dimension": dimension}


class GRSSpec(SizedSpec):
    kind: Literal["grs", "rs"]
    p: Count = 2
    m: Count
    seed: Whole = 0
    multipliers: Items[Count] | None = None
    poly: Polynomial | None = None

    def whole_code(self) -> GRSCode:
        if self.kind == "rs" and self.multipliers:
            raise ValueError("multipliers must not be given for kind rs, where all are 1; use kind grs")
        length, dimension = self.size(self.m)
        # The limit keeps an absurd length from filling the memory before GRSCode refuses it.
        multipliers = [1] * min(length // self.m, 2**15) if self.kind == "rs" else self.multipliers
        try:
            return GRSCode(self.p, self.m, length, dimension, seed=self.seed, multipliers=multipliers, poly=self.poly)
        except ValueError as error:
            sizes = f"n and k make length {length} and dimension {dimension}" if self.n else self.remark()
            if not sizes or not str(error).startswith(("length", "dimension")):
                raise
            raise ValueError(f"{error}; {sizes}") from None

    def remark(self) -> str:
        if not self.length or self.m == 1 or self.length > self.p ** min(self.m, 32):
            return ""
        return f"length and dimension count digits; for symbols, write n: {self.length}, k: {self.dimension}"


class ReedSolomonSpec(AnyCodeSpec):
    kind: Literal["reed_solomon"]
    n: Count
    k: Count
    m: Count | None = None
    p: Count = 2
    first_root: Whole = 1
    root_step: Count = 1
    poly: Polynomial | None = None


class BCHSpec(SizedSpec):
    kind: Literal["bch"]
    poly: Polynomial | None = None


class SizeOnlySpec(SizedSpec):
    kind: Literal["extended_bch", "nr_polar"]


class ReedMullerSpec(AnyCodeSpec):
    kind: Literal["reed_muller"]
    order: Whole
    m: Count


class TailBitingSpec(AnyCodeSpec):
    kind: Literal["tail_biting"]
    dimension: Count
    generators: Items[Taps]


class CCSDSSpec(AnyCodeSpec):
    kind: Literal["ccsds_ldpc"]
    length: Count


class PACSpec(SizedSpec):
    kind: Literal["pac"]
    polynomial: Taps = 0o133
    reliability: Positions | None = None
    frozen: Positions | None = None


class PolarSpec(SizedSpec):
    kind: Literal["polar"]
    crc: Items[Whole] | None = None
    design_erasure: Rate | None = None
    reliability: Positions | None = None
    frozen: Positions | None = None

    def on_erasures(self, probability: float) -> Self:
        if (self.design_erasure, self.reliability, self.frozen) != (None, None, None):
            return self
        # The design needs a probability strictly between 0 and 1.
        return self.model_copy(update={"design_erasure": min(max(probability, 1e-9), 1 - 1e-9)})


class FileSpec(AnyCodeSpec):
    kind: Literal["file"]
    path: Path
    p: Count | None = None
    matrix: Literal["parity_check", "generator"] | None = None
    variable: str | None = None
    transposed: bool | None = None
    exponents: bool | None = None
    poly: Polynomial | None = None
    # The curves of one parameter file share these codes, so that editing a matrix file cannot change a run midway.
    _codes: dict[tuple, LinearCode] = PrivateAttr(default_factory=dict)

    @field_validator("path")
    @classmethod
    def _beside_the_parameters(cls, path: Path, info: ValidationInfo) -> Path:
        if len(str(path)) > 4096:
            raise ValueError(f"a path must have at most 4096 characters, not {len(str(path))}")
        try:
            return (info.context or {}).get("folder", Path()) / path.expanduser()
        except RuntimeError:
            raise ValueError(f"the path {str(path)!r:.60} starts with the home of an unknown user") from None

    @model_validator(mode="after")
    def _share_codes(self, info: ValidationInfo) -> Self:
        self._codes = (info.context or {}).get("codes", self._codes)
        return self

    def whole_code(self) -> LinearCode:
        key = tuple(self._arguments().values())
        if key not in self._codes:
            self._codes[key] = grslib.read_code(**self._arguments())
        return self._codes[key]

    def build(self) -> LinearCode:
        key = tuple(self.model_dump().values())
        if key not in self._codes:
            self._codes[key] = self._cut()
        return self._codes[key]


CodeSpec = Annotated[
    GRSSpec
    | ReedSolomonSpec
    | BCHSpec
    | SizeOnlySpec
    | ReedMullerSpec
    | PolarSpec
    | PACSpec
    | TailBitingSpec
    | CCSDSSpec
    | FileSpec,
    Field(discriminator="kind"),
]
