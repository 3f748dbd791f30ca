"""The model of a curve: a code, a channel sweep and a decoder."""

import math
from typing import Any, Self

from pydantic import Field

from grslib.channels.interface import Channel
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decoder
from grslib.experiment.channel_specs import ChannelSpec
from grslib.experiment.code_specs import CodeSpec, GRSSpec  # noqa: F401
from grslib.experiment.decoder_specs import DecoderSpec
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count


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
        code = (self.code.on_erasures(value) if self.channel.kind == "bec" else self.code).build()
        return self.decoder.build(code), self.channel.build(value, code.p, self.bits_per_use(code))

    def bits_per_use(self, code: LinearCode) -> float:
        return (self.source_bits or code.dimension * math.log2(code.p)) / code.length
