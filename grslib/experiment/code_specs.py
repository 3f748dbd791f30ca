"""The models of a code. A new kind is one class here and its name in `CodeSpec`; docs/parameters.md lists the keys."""

import functools
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, field_validator, model_validator

import grslib
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.codes.positions import position_mask
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count, Items, Positions, Rate, Whole, whole_number


def _polynomial(value: object) -> object:
    return int(value) if isinstance(value, str) and value.isdecimal() and len(value) < 99 else whole_number(value)


Polynomial = Annotated[int | Items[int] | str, BeforeValidator(_polynomial)]


class AnyCodeSpec(Model):
    """Positions count the digits of the whole code, from 0, or from −1 at its end."""

    kind: str
    shortened: Positions = ()
    punctured: Positions = ()

    def whole_code(self) -> LinearCode:
        """Before shortening and puncturing."""
        raise NotImplementedError

    def build(self) -> LinearCode:
        """Equal models give the same object, so the points of a curve share its tables."""
        return _recently_built(self)

    def on_erasures(self, probability: float) -> Self:
        """The model to build for a BEC."""
        return self

    def remark(self) -> str:
        """What its user may have meant otherwise."""
        return ""

    def _cut(self) -> LinearCode:
        code = self.whole_code()
        shortened, punctured = (position_mask(chosen, code.length) for chosen in (self.shortened, self.punctured))
        if (both := shortened & punctured).any():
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
            found = " and ".join(given) + " alone" * (len(given) == 1) or "none of them"
            raise ValueError(f"give length and dimension, in digits, or n and k, in symbols, not {found}")
        return self

    def size(self, m: int = 1) -> tuple[int, int]:
        """In digits, for symbols of m digits."""
        return self.length or m * (self.n or 0), self.dimension or m * (self.k or 0)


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
    poly: Polynomial | None = None

    def whole_code(self) -> GRSCode:
        return grslib.reed_solomon(self.n, self.k, m=self.m, p=self.p, first_root=self.first_root, poly=self.poly)


class BCHSpec(SizedSpec):
    kind: Literal["bch"]
    poly: Polynomial | None = None

    def whole_code(self) -> LinearCode:
        return grslib.bch_code(*self.size(), poly=self.poly)


class ExtendedBCHSpec(SizedSpec):
    kind: Literal["extended_bch"]

    def whole_code(self) -> LinearCode:
        return grslib.extended_bch(*self.size())


class ReedMullerSpec(AnyCodeSpec):
    kind: Literal["reed_muller"]
    order: Whole
    m: Count

    def whole_code(self) -> LinearCode:
        return grslib.reed_muller(self.order, self.m)


class PolarSpec(SizedSpec):
    kind: Literal["polar"]
    crc: Items[Whole] | None = None
    design_erasure: Rate | None = None

    def whole_code(self) -> LinearCode:
        if self.design_erasure is None:
            raise ValueError("a polar code needs design_erasure unless the channel is a BEC")
        return grslib.polar_code(*self.size(), self.design_erasure, self.crc)

    def on_erasures(self, probability: float) -> Self:
        return self.model_copy(update={"design_erasure": self.design_erasure or min(max(probability, 1e-9), 1 - 1e-9)})


class FileSpec(AnyCodeSpec):
    kind: Literal["file"]
    path: Path
    p: Count | None = None
    matrix: Literal["parity_check", "generator"] | None = None
    variable: str | None = None
    transposed: bool | None = None
    # Shared by the curves of one parameter file and never dropped, so that editing a matrix cannot change a run.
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
        key = self.path, self.p, self.matrix, self.variable, self.transposed
        if key not in self._codes:
            self._codes[key] = grslib.read_code(
                self.path, self.p, self.matrix, variable=self.variable, transposed=self.transposed
            )
        return self._codes[key]

    def build(self) -> LinearCode:
        key = tuple(self.model_dump().values())
        if key not in self._codes:
            self._codes[key] = self._cut()
        return self._codes[key]


CodeSpec = Annotated[
    GRSSpec | ReedSolomonSpec | BCHSpec | ExtendedBCHSpec | ReedMullerSpec | PolarSpec | FileSpec,
    Field(discriminator="kind"),
]
