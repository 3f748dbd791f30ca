"""The models of a channel and its sweep. A new kind is one class here and its name in `ChannelSpec`."""

import itertools
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

import grslib
from grslib import _checks
from grslib.channels.interface import Channel
from grslib.curves.axes import AXES, SNR_LABELS, to_snr_db
from grslib.experiment.model import Model
from grslib.experiment.number_types import Sweep


class AnyChannelSpec(Model):
    """A family of channels with one parameter, which is either a probability or an SNR."""

    kind: str
    probability: Sweep | None = None
    snr_db: Sweep | None = None
    ebn0_db: Sweep | None = None
    esn0_db: Sweep | None = None
    coset: bool = True

    probability_of: ClassVar[str | None] = None  # what it is the probability of; None for an SNR

    def at(self, parameter: float, p: int) -> Channel:
        """The channel at a probability, or at an Es/σ² in dB, for a code over GF(p)."""
        raise NotImplementedError

    @model_validator(mode="after")
    def _one_monotone_sweep(self) -> Self:
        allowed = ("probability",) if self.probability_of else tuple(SNR_LABELS)
        given = [name for name in AXES if getattr(self, name)]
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
        return next(name for name in AXES if getattr(self, name))

    @property
    def values(self) -> list[float]:
        """From the worst channel to the best."""
        return sorted(getattr(self, self.axis), reverse=self.axis == "probability")

    def build(self, value: float, p: int, bits_per_use: float) -> Channel:
        """The channel at one value of the sweep."""
        channel = self.at(to_snr_db(self.axis, value, bits_per_use), p)
        return channel if self.coset else channel.without_coset()


class BECSpec(AnyChannelSpec):
    kind: Literal["bec"]
    probability_of = "erasure"

    def at(self, parameter: float, p: int) -> Channel:
        return grslib.BEC(parameter, p)


class BSCSpec(AnyChannelSpec):
    kind: Literal["bsc"]
    probability_of = "crossover"

    def at(self, parameter: float, p: int) -> Channel:
        return grslib.BSC(parameter)


class ZSpec(AnyChannelSpec):
    """A 1 may arrive as 0, and a 0 is always right."""

    kind: Literal["z"]
    probability_of = "crossover"

    def at(self, parameter: float, p: int) -> Channel:
        lost = _checks.real("probability", parameter, 0, 1)
        return grslib.DMC([[1.0, 0.0], [lost, 1 - lost]])


class BPSKSpec(AnyChannelSpec):
    kind: Literal["bpsk"]

    def at(self, parameter: float, p: int) -> Channel:
        return grslib.BPSK(parameter)


class PAM3Spec(AnyChannelSpec):
    kind: Literal["pam3"]

    def at(self, parameter: float, p: int) -> Channel:
        return grslib.PAM3(parameter)


class PAMSpec(AnyChannelSpec):
    kind: Literal["pam"]

    def at(self, parameter: float, p: int) -> Channel:
        return grslib.PAM(p, parameter)


class RayleighSpec(AnyChannelSpec):
    kind: Literal["rayleigh"]

    def at(self, parameter: float, p: int) -> Channel:
        return grslib.Rayleigh(parameter)


ChannelSpec = Annotated[
    BECSpec | BSCSpec | ZSpec | BPSKSpec | PAM3Spec | PAMSpec | RayleighSpec, Field(discriminator="kind")
]
