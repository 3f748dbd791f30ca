"""The models of a decoder. A new kind is one class here and its name in `DecoderSpec`.

Each key is the argument of the same name of the public decoder, which documents it.
"""

from typing import Annotated, Literal

from pydantic import Field

import grslib
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decoder
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count, Whole

Method = Literal["lagrange", "elimination"]


class LCOSDSpec(Model):
    kind: Literal["lcosd"]
    delta: Whole = 8
    max_queries: Count = 2**16
    stop: Literal["dai", "exact"] = "dai"
    method: Method | None = None

    def build(self, code: LinearCode) -> Decoder:
        return grslib.LCOSD(code, self.delta, self.max_queries, self.stop, self.method)


class SternSpec(Model):
    kind: Literal["stern"]
    max_work: Count | None = None
    tolerance: float | None = None

    def build(self, code: LinearCode) -> Decoder:
        return grslib.SternDecoder(code, **self.model_dump(exclude={"kind"}, exclude_none=True))


class AlgebraicSpec(Model):
    kind: Literal["algebraic"]

    def build(self, code: LinearCode) -> Decoder:
        return grslib.AlgebraicDecoder(code)


class ErasureSpec(Model):
    kind: Literal["erasure"]
    method: Method | None = None

    def build(self, code: LinearCode) -> Decoder:
        return grslib.ErasureDecoder(code, self.method)


DecoderSpec = Annotated[LCOSDSpec | SternSpec | AlgebraicSpec | ErasureSpec, Field(discriminator="kind")]
