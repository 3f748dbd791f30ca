"""The model of a channel and its sweep. A new kind is one line in `_KINDS`."""

from collections.abc import Callable
from typing import Literal, Self

from pydantic import model_validator

import grslib
from grslib import _checks
from grslib.channels.interface import Channel
from grslib.curves.axes import AXES, SNR_LABELS, to_snr_db
from grslib.experiment.model import Model
from grslib.experiment.number_types import Sweep


def _z_channel(probability: float, _: int) -> Channel:
    """A 1 arrives as 0 with this probability, and a 0 always arrives as 0."""
    lost = _checks.real("probability", probability, 0, 1)
    return grslib.DMC([[1.0, 0.0], [lost, 1 - lost]])


# For each kind: the event whose probability is swept, or None for an SNR; and the channel for a code over GF(p), at
# that probability or at an Es/σ² in dB.
_KINDS: dict[str, tuple[str | None, Callable[[float, int], Channel]]] = {
    "bec": ("erasure", lambda probability, p: grslib.BEC(probability, p)),
    "bsc": ("crossover", lambda probability, _: grslib.BSC(probability)),
    "z": ("crossover", _z_channel),
    "bpsk": (None, lambda snr_db, _: grslib.BPSK(snr_db)),
    "pam3": (None, lambda snr_db, _: grslib.PAM3(snr_db)),
    "pam": (None, lambda snr_db, p: grslib.PAM(p, snr_db)),
    "rayleigh": (None, lambda snr_db, _: grslib.Rayleigh(snr_db)),
}


class ChannelSpec(Model):
    """A family of channels with one parameter, which is either a probability or an SNR."""

    kind: Literal[tuple(_KINDS)]  # type: ignore[valid-type]
    probability: Sweep | None = None
    snr_db: Sweep | None = None
    ebn0_db: Sweep | None = None
    esn0_db: Sweep | None = None
    coset: bool = True

    @model_validator(mode="after")
    def _one_monotone_sweep(self) -> Self:
        allowed = ("probability",) if self.probability_of else tuple(SNR_LABELS)
        given = [name for name in AXES if getattr(self, name)]
        if len(given) != 1 or given[0] not in allowed:
            raise ValueError(f"kind {self.kind} must have exactly one sweep, {' or '.join(allowed)}, not {given}")
        values = list(getattr(self, self.axis))
        if sorted(set(values)) not in (values, values[::-1]):  # as when 1, 1,5, 2 was meant to be three values
            raise ValueError(f"{self.axis} must rise or fall throughout (is there a decimal comma?), not {values}")
        return self

    @property
    def probability_of(self) -> str | None:
        return _KINDS[self.kind][0]

    @property
    def axis(self) -> str:
        """The name of the key that is swept."""
        return next(name for name in AXES if getattr(self, name))

    @property
    def values(self) -> list[float]:
        """The values of the sweep, from the worst channel to the best."""
        return sorted(getattr(self, self.axis), reverse=self.axis == "probability")

    def at(self, parameter: float, p: int) -> Channel:
        """The channel at a probability, or at an Es/σ² in dB, for a code over GF(p)."""
        return _KINDS[self.kind][1](parameter, p)

    def build(self, value: float, p: int, bits_per_use: float) -> Channel:
        """The channel at one value of the sweep. Eb/N0 needs the information bits per channel use."""
        channel = self.at(to_snr_db(self.axis, value, bits_per_use), p)
        return channel if self.coset else channel.without_coset()


# The pickle of a notebook's curve from an earlier release names one of these classes.
BECSpec = BSCSpec = ZSpec = BPSKSpec = PAM3Spec = PAMSpec = RayleighSpec = ChannelSpec
