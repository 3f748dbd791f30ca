"""The model of a curve, which is a code, a channel sweep and a decoder, and the model of when its points stop."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from grslib.channels.interface import Channel
from grslib.codes.linear import LinearCode
from grslib.curves import axes, sweeps
from grslib.curves.curve import Curve
from grslib.decoding.interface import Decoder
from grslib.experiment.channel_specs import ChannelSpec
from grslib.experiment.code_specs import CodeSpec
from grslib.experiment.decoder_specs import DecoderSpec
from grslib.experiment.model import Model
from grslib.experiment.number_types import Count, Rate
from grslib.montecarlo.runner import MAX_FRAMES, Observer, Runner


class Stopping(Model):
    """The keys of `sweeps.Stopping`, with their allowed ranges."""

    estimator: Literal["plain", "rare", "auto"] = "plain"
    max_errors: Count = sweeps.Stopping.max_errors
    max_frames: Annotated[Count, Field(le=MAX_FRAMES)] = sweeps.Stopping.max_frames
    deep_errors: Count | None = None
    deep_fer: Rate = sweeps.Stopping.deep_fer
    plain_frames: Count = sweeps.Stopping.plain_frames
    relative_error: Rate = sweeps.Stopping.relative_error
    floor_fer: Rate | None = None
    brief_pilot: bool = False


class CurveSpec(Model):
    """One curve of a plot. `source_bits` is the number of bits per frame, if they do not fill the message."""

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
        code = self._code_at(value)
        return self.decoder.build(code), self.channel.build(value, code.p, self.bits_per_use(code))

    def bits_per_use(self, code: LinearCode) -> float:
        return axes.bits_per_use(code, self.source_bits)

    def run(
        self,
        runner: Runner,
        stopping: Stopping,
        seed: int,
        target_fer: float | None = None,
        watch: Callable[[float], Observer] | None = None,
    ) -> Curve:
        """Simulate the curve as `sweep` would. `watch` gives, for each value of the sweep, what observes its counts."""
        code = self._code_at(self.channel.values[0])
        return sweeps.run_sweep(
            runner,
            lambda value: self.decoder.build(self._code_at(value)),
            lambda value: self.channel.build(value, code.p, self.bits_per_use(code)),
            self.channel.axis,
            self.channel.values,
            sweeps.Stopping(**stopping.model_dump()),
            label=self.label,
            panel=self.panel,
            seed=seed,
            source_bits=self.source_bits,
            target_fer=target_fer,
            watch=watch,
        )

    def _code_at(self, value: float) -> LinearCode:
        """On the BEC, a polar code is by default designed anew for each erasure probability."""
        return (self.code.on_erasures(value) if self.channel.kind == "bec" else self.code).build()
