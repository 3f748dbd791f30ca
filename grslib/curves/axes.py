"""The quantities that a curve can be swept along, and the channel at each value."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from grslib import _checks
from grslib.channels.gaussian import GaussianChannel, snr_from_ebn0, snr_from_esn0
from grslib.channels.interface import Channel
from grslib.codes.linear import LinearCode

SNR_LABELS = {"snr_db": r"SNR, $E_s/\sigma^2$ (dB)", "ebn0_db": "$E_b/N_0$ (dB)", "esn0_db": "$E_s/N_0$ (dB)"}
AXES = (*SNR_LABELS, "probability")


def one_axis(sweeps: dict[str, Any]) -> tuple[str, list[float]]:
    """Of the keyword arguments for the axes, the one that is not None, and its checked values."""
    given = [name for name, values in sweeps.items() if values is not None]
    if len(given) != 1:
        raise ValueError(f"exactly one of {', '.join(sweeps)} must be given, not {' and '.join(given) or 'none'}")
    axis = given[0]
    listed = sweeps[axis]
    is_series = isinstance(listed, Iterable) and not isinstance(listed, str | np.ndarray)
    array = np.atleast_1d(_checks.numeric(axis, list(listed) if is_series else listed))
    limits = (0, 1) if axis == "probability" else ()
    if array.ndim != 1 or not len(array):
        raise ValueError(f"{axis} must be a number or a list of one or more, not of shape {array.shape}")
    values = [_checks.real(axis, value, *limits) for value in array.tolist()]
    if len(set(values)) < len(values):
        raise ValueError(f"{axis} must hold each value once, not {values}")
    return axis, values


def bits_per_use(code: LinearCode, source_bits: int | None = None) -> float:
    """K·log2(p) / N, or source_bits / N."""
    return (source_bits or code.dimension * math.log2(code.p)) / code.length


def to_snr_db(axis: str, value: float, bits: float) -> float:
    """Es/σ², for a code that carries `bits` per channel use."""
    if axis == "ebn0_db":
        return snr_from_ebn0(value, bits)
    return snr_from_esn0(value) if axis == "esn0_db" else value


def convert(value: float, axis: str, wanted: str, bits: float) -> float:
    """From one measure of SNR to another."""
    return value if axis == wanted else to_snr_db(axis, value, bits) - to_snr_db(wanted, 0, bits)


def axis_label(axis: str, channel: Channel | None = None) -> str:
    """The text for the horizontal axis. The channel tells which probability is meant."""
    if axis in SNR_LABELS:
        return SNR_LABELS[axis]
    if channel is not None and channel.erases_only:
        return "erasure probability ε"
    return "crossover probability" if hasattr(channel, "crossover_probability") else "probability"


@dataclass(frozen=True)
class ChannelFamily:
    """Calls a user's class or function with the quantity that it expects. `sweep` states the rules."""

    make: Callable[..., Channel]
    axis: str
    p: int
    bits: float

    def __call__(self, value: float) -> Channel:
        name, expected = self._parameter()
        argument = convert(value, self.axis, expected, self.bits)
        takes_p = isinstance(self.make, type) and "p" in _parameters(self.make)
        channel: Any = self.make(p=self.p, **{name: argument}) if takes_p else self.make(argument)
        if not isinstance(channel, Channel):
            raise TypeError(f"channel must return a channel, such as a DMC or a CustomChannel, not {channel!r:.60}")
        if isinstance(channel, GaussianChannel):
            self._check_snr(channel, value)
        return channel

    def _parameter(self) -> tuple[str, str]:
        """The name of the argument that is swept, and the quantity that it stands for."""
        if not callable(self.make):
            examples = "such as grslib.BPSK, or a function that makes a channel"
            raise TypeError(f"channel must be a class, {examples}, not {self.make!r:.60}")
        names = [name for name in _parameters(self.make) if name != "p" or not isinstance(self.make, type)]
        name = names[0] if names else ""
        named = next((axis for axis in AXES if axis.removesuffix("_db") in name.lower()), None)
        if isinstance(self.make, type) and self.make.__module__.startswith("grslib.") and not named:
            raise TypeError(f"channel must be a function from a number to a {self.make.__name__}, not the class")
        expected = named or ("probability" if self.axis == "probability" else "snr_db")
        if (expected == "probability") != (self.axis == "probability"):
            allowed = expected if expected == "probability" else ", ".join(SNR_LABELS)
            raise ValueError(f"a channel that takes {name} must be swept along {allowed}, not {self.axis}")
        return name, expected

    def _check_snr(self, channel: GaussianChannel, value: float) -> None:
        """Refuse a function that took its argument for another measure of SNR than the one it was given."""
        if self.axis in ("ebn0_db", "esn0_db") and abs(channel.snr_db - to_snr_db(self.axis, value, self.bits)) > 1e-6:
            raise ValueError(
                f"channel must have {self.axis} = {value:g}, which {channel!r} has not. The function is given Es/σ² in "
                f"dB, unless its argument is named {self.axis}"
            )


def _parameters(function: Callable[..., Any]) -> list[str]:
    try:
        return list(inspect.signature(function).parameters)
    except ValueError:  # some built-in callables have none
        return []
