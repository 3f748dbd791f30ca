"""The model of an experiment. docs/parameters.md describes the keys."""

from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticCustomError

from grslib.experiment.channel_specs import ChannelSpec
from grslib.experiment.decoder_specs import DecoderSpec
from grslib.experiment.model import Model
from grslib.experiment.number_types import Rate, Whole
from grslib.experiment.specs import CurveSpec, Stopping

MAX_CURVES = 100


class Experiment(Model):
    """A figure in `params/`, or a user's whole file."""

    title: str = ""
    caption: str = ""
    channel: ChannelSpec | None = None
    decoder: DecoderSpec | None = None
    curves: tuple[CurveSpec, ...] = Field(min_length=1)
    target_fer: Rate | None = None
    stopping: Stopping = Stopping()
    seed: Whole = 0
    plot: Literal["fer", "ber"] = "fer"
    bounds: bool = True

    @field_validator("curves", mode="before")
    @classmethod
    def _inherit(cls, curves: Any, info: ValidationInfo) -> Any:
        """A curve without its own channel or decoder takes the experiment's."""
        if not {"channel", "decoder"} <= info.data.keys():  # one of them was refused, and that error is enough
            raise PydanticCustomError("consequence", "follows from another error")
        if not isinstance(curves, list):
            return curves
        if len(curves) > MAX_CURVES:
            raise ValueError(f"an experiment must have at most {MAX_CURVES} curves, not {len(curves)}")
        shared = {name: info.data[name] for name in ("channel", "decoder") if info.data[name]}
        return [shared | curve if isinstance(curve, dict) else curve for curve in curves]

    @model_validator(mode="after")
    def _one_axis(self) -> Self:
        axes = {(curve.channel.axis, curve.channel.probability_of) for curve in self.curves}
        if len(axes) > 1:
            kinds = sorted({f"{curve.channel.kind} {curve.channel.axis}" for curve in self.curves})
            raise ValueError(f"the curves must share one horizontal axis, not {kinds}")
        return self
