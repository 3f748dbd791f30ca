"""The bounds that `plot` knows by name, and their values along a curve."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from grslib import _checks, bounds
from grslib.channels.interface import Channel
from grslib.codes.encoder import fingerprint
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.curves.curve import Curve
from grslib.curves.tables import rounded
from grslib.weights.exact import weight_spectrum

Bound = Callable[[Channel], float]
BoundChoice = str | Bound | Sequence[str | Bound] | Mapping[str, Bound] | None

_TOLERANCE = 0.03  # of sampled bounds: less than a line's width
_SAMPLED_DIGITS = 3  # further digits are noise, and vary between CPUs
_POINTS = 9
_STEPS_BACK = 200


def _rcu(code: LinearCode) -> Bound:
    size = code.length, code.dimension
    return lambda channel: settled(bounds.rcu(channel, *size, exclude_sent=True, tolerance=_TOLERANCE))


def _of_size(function: Callable[[Channel, int, int], float]) -> Callable[[LinearCode], Bound]:
    return lambda code: lambda channel: function(channel, code.length, code.dimension)


def _union(code: LinearCode) -> Callable[..., float]:
    spectrum = weight_spectrum(code)
    return lambda channel: bounds.union_bound(channel, spectrum)


def _of_grs_size(function: Callable[..., float]) -> Callable[[LinearCode], Bound]:
    def make(code: LinearCode) -> Bound:
        m = _checks.instance(f"the code for {function.__name__}", code, GRSCode).m
        return lambda channel: function(channel, code.length, code.dimension, m)

    return make


def _symbol_size(code: LinearCode) -> int:
    return getattr(code, "m", 1)


class _Kind(NamedTuple):
    label: str
    make: Callable[[LinearCode], Bound]
    linestyle: str
    of_best_codes: bool = False
    depends_on: Callable[[LinearCode], object] = lambda code: None  # beside the size


_KINDS = {
    "rcu": _Kind("RCU bound", _rcu, "--", of_best_codes=True),
    "meta_converse": _Kind("meta-converse", _of_size(bounds.meta_converse), "-.", of_best_codes=True),
    "normal_approximation": _Kind(
        "normal approximation", _of_size(bounds.normal_approximation), ":", of_best_codes=True
    ),
    "union": _Kind("union bound", _union, ":", depends_on=fingerprint),
    "approx_ub": _Kind("Approx-UB", _of_grs_size(bounds.approx_ub), "--", depends_on=_symbol_size),
    "algebraic": _Kind("algebraic decoding", _of_grs_size(bounds.algebraic_fer), "-.", depends_on=_symbol_size),
}
NAMES = ("auto", *_KINDS)


class BoundLine(NamedTuple):
    label: str
    values: list[float]
    rates: list[float]
    linestyle: str
    curves: list[Curve]  # those that it applies to


def settled(value: float) -> float:
    """A sampled bound without its meaningless digits. A closed form is left alone."""
    return rounded(float(value), _SAMPLED_DIGITS) if getattr(value, "standard_error", 0) else float(value)


def along(
    curve: Curve, bound: Bound, values: Sequence[float], points: int, floor: float = 0
) -> tuple[list[float], list[float]]:
    """A bound at evenly spaced places across `values`, from the worst channel to the first place below `floor`.

    A zero, which no logarithmic axis can show, becomes NaN.
    """
    places, rates = np.linspace(min(values), max(values), points if len(set(values)) > 1 else 1).tolist(), {}
    for place in sorted(places, reverse=curve.axis == "probability"):
        rates[place] = float(bound(curve.channel_at(place)))
        if rates[place] < floor:
            break
    return sorted(rates), [rates[place] or math.nan for place in sorted(rates)]


def bound_lines(curves: Sequence[Curve], choice: BoundChoice, view: tuple[float, float]) -> list[BoundLine]:
    """One line for each bound chosen and each different problem among the curves. `view` is the rates shown."""
    lines: list[BoundLine] = []
    for label, wanted in _listed(choice):
        groups: dict[object, list[Curve]] = {}
        for curve in curves:
            if curve.points and (wanted != "auto" or _has_bounds(curve.points[0].channel)):
                groups.setdefault(_problem(wanted, curve, curves), []).append(curve)
        for group in groups.values():
            first, name, function, linestyle = group[0], label, wanted, "--"
            values, floor = [value for curve in group for value in curve.values], 0.0
            if isinstance(function, str):
                kind, code, floor = _kind(function, first), first.code, view[0]
                values = _in_view(first, values, view) if kind.of_best_codes else values
                name, linestyle = f"{kind.label} [{code.length}, {code.dimension}]", kind.linestyle
                function = kind.make(code)
            name += f", {first.label}" * any(line.label == name for line in lines)
            lines.append(BoundLine(name, *along(first, function, values, _POINTS, floor), linestyle, group))
    return lines


def _in_view(curve: Curve, values: list[float], view: tuple[float, float]) -> list[float]:
    """The best codes may be out of sight all along a weak decoder's curve. Then find channels that show them."""

    def estimate(place: float) -> float:
        return bounds.normal_approximation(curve.channel_at(place), curve.code.length, curve.code.dimension)

    is_snr = curve.axis != "probability"
    worst = min(values) if is_snr else max(values)
    if estimate(worst) >= view[0]:
        return values
    found = [worst]
    with suppress(ValueError):  # the end of the channel's range
        for step in range(1, _STEPS_BACK):
            place = worst - 0.25 * step if is_snr else worst * 1.05**step
            rate = estimate(place)
            found = [place] if rate < view[0] / 10 else [*found, place]
            if rate >= min(view[1] / 2, 0.1):
                return found
    return values


def _listed(choice: BoundChoice) -> list[tuple[str, str | Bound]]:
    if isinstance(choice, Mapping):
        pairs: list[tuple[str, str | Bound]] = list(choice.items())
    else:
        items = [] if choice is None else list(choice) if isinstance(choice, list | tuple) else [choice]
        pairs = [("bound", item) for item in items]  # type: ignore[misc]
    return [(str(label), item if callable(item) else _checks.choice("bound", item, NAMES)) for label, item in pairs]


def _has_bounds(channel: Channel) -> bool:
    try:
        channel.cells()
    except ValueError:
        return False
    return True


def _kind(name: str, curve: Curve) -> _Kind:
    if name == "auto":
        name = "approx_ub" if isinstance(curve.code, GRSCode) and curve.points[0].channel.erases_only else "rcu"
    return _KINDS[name]


def _problem(wanted: str | Bound, curve: Curve, curves: Sequence[Curve]) -> object:
    """Equal for two curves that share the bound. Their channels are compared at one value."""
    channel = curve.channel_at(next(other for other in curves if other.points).points[0].value)
    if not isinstance(wanted, str):
        return repr(channel.identity())
    kind, code = _kind(wanted, curve), curve.code
    return repr(channel.identity()), kind.label, code.length, code.dimension, kind.depends_on(code)
