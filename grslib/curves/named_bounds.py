"""The bounds that `plot` and `plot_bounds` know by name, and their values along an axis. Nothing is drawn here."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from grslib import _checks, bounds
from grslib.bounds.converse import LEAST_ACCURATE, converse_without_warning
from grslib.channels.interface import Channel
from grslib.codes.encoder import fingerprint
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.curves.tables import rounded
from grslib.weights.distance import minimum_distance
from grslib.weights.exact import can_list, weight_spectrum
from grslib.weights.low_weights import LowWeightSpectrum, low_weight_spectrum

Bound = Callable[[Channel], float]
BoundChoice = str | Bound | Mapping[str, Bound] | Sequence[str | Bound | Mapping[str, Bound]] | None

TOLERANCE = 0.03  # the relative standard error of a sampled bound: less than the width of a line
_SAMPLED_DIGITS = 3  # further digits are noise, and vary between CPUs
_COUNTED_WEIGHTS = 4  # above the minimum distance; each further weight costs more and changes the estimate less
_MAX_STEPS = 200  # in the search for worse channels: 50 dB


class Size(NamedTuple):
    """Stands in for a code, where a bound depends on N and K alone."""

    length: int
    dimension: int


class Problem(NamedTuple):
    """A code, or its `Size`, on a range of channels. `channel_at` gives the channel at a value on the axis."""

    label: str
    code: Any
    axis: str
    values: Sequence[float]
    channel_at: Callable[[float], Channel]


class _Kind(NamedTuple):
    """A kind of bound. For a user's function, `function` and `needs` are empty."""

    label: str
    function: str  # its name in `bounds`
    needs: str  # of the code: its "size", also the "degree" m of its field, or its "spectrum"
    linestyle: str
    points: int  # many if a value takes no time, so that the line is smooth


_KINDS = {
    "rcu": _Kind("RCU bound", "rcu", "size", "--", 9),
    "meta_converse": _Kind("meta-converse", "meta_converse", "size", "-", 9),
    "normal_approximation": _Kind("normal approximation", "normal_approximation", "size", ":", 33),
    "union": _Kind("union bound", "union_bound", "spectrum", ":", 33),
    "tangential_sphere": _Kind("tangential sphere bound", "tangential_sphere", "spectrum", "-.", 17),
    "approx_ub": _Kind("Approx-UB", "approx_ub", "degree", "--", 33),
    "algebraic": _Kind("algebraic decoding", "algebraic_fer", "degree", "-.", 33),
}
NAMES = ("auto", "ml", *_KINDS)


class BoundLine(NamedTuple):
    """The numbers of one line.

    Attributes:
        name: the kind of bound, such as "RCU bound".
        label: its legend entry, such as "RCU bound [128, 64]".
        owner: the label of the first curve that it applies to.
        values: places on the horizontal axis.
        rates: the frame error rate at each. NaN where it is zero, which a logarithmic axis cannot show.
        linestyle: the one that it gets, unless another kind of bound has it already.
    """

    name: str
    label: str
    owner: str
    values: Sequence[float]
    rates: Sequence[float]
    linestyle: str


class BoundOptions(NamedTuple):
    """The user's arguments of these names."""

    tolerance: float
    spectrum: Any
    bound_points: int | None
    label: str | None = None

    @classmethod
    def checked(cls, tolerance: Any, spectrum: Any, bound_points: Any, label: str | None = None) -> "BoundOptions":
        points = None if bound_points is None else _checks.integer("bound_points", bound_points, 2)
        return cls(_checks.real("tolerance", tolerance, 0, 1, strict=True), spectrum, points, label)


def listed_bounds(choice: BoundChoice) -> list[tuple[str, Any]]:
    """The argument `bound` as pairs of a label and a name or function. The label of a name is not used."""
    items = choice if isinstance(choice, list | tuple) else [choice]
    pairs = []
    for number, item in enumerate(items, 1):
        if isinstance(item, Mapping):
            pairs += [(str(label), function) for label, function in item.items()]
        elif item is not None:
            pairs.append(("bound" if sum(map(callable, items)) < 2 else f"bound {number}", item))
    return [(label, item if callable(item) else _checks.choice("bound", item, NAMES)) for label, item in pairs]


def bound_lines(
    label: str, wanted: Any, problems: Sequence[Problem], options: BoundOptions, view: tuple[float, float] | None = None
) -> list[BoundLine]:
    """One bound, with a line for each group of problems on which it has the same values.

    `view` is the range of error rates that the axes show. With it, a line spans its curves in even steps and ends
    below the axes. Without it, the line passes through the problem's values, with further points between them.
    """
    lines: list[BoundLine] = []
    for kind, group in _groups(label, wanted, problems):
        first = group[0]
        values = sorted({value for problem in group for value in problem.values})
        if view and kind.needs == "size":
            values = _visible_range(first, values, view)
        if len(values) > 1:
            knots = [min(values), max(values)] if view else values
            steps = max(1, round(((options.bound_points or kind.points) - 1) / (len(knots) - 1)))
            values = np.unique(np.linspace(knots[:-1], knots[1:], steps + 1)).tolist()
        if kind.needs == "spectrum" and options.spectrum is not None:
            _check_spectrum(kind, problems, options.spectrum)
        floor = view[0] if view and kind.function else 0
        function = wanted if callable(wanted) else _function(kind, first, options, floor)
        found = _evaluate(function, first, values, floor)
        name = options.label or kind.label
        if any(getattr(rate, "is_estimate", False) for rate in found.values()):
            name = _as_estimate(name)
        size = f" {list(_size(first.code))}" if kind.function and not options.label else ""
        rates = [settled(found[value]) or math.nan for value in sorted(found)]
        lines.append(BoundLine(name, name + size, first.label, sorted(found), rates, kind.linestyle))
    return lines


def settled(value: float) -> float:
    """A sampled bound without its meaningless digits. A closed form is left as it is."""
    return rounded(float(value), _SAMPLED_DIGITS) if getattr(value, "standard_error", 0) else float(value)


def _groups(label: str, wanted: Any, problems: Sequence[Problem]) -> list[tuple[_Kind, list[Problem]]]:
    """Problems share a line if the bound sees no difference between their codes, nor between their channels."""
    groups: list[tuple[_Kind, list[Problem]]] = []
    for problem in problems:
        kind = _Kind(label, "", "", "--", 9) if callable(wanted) else _named_kind(wanted, problem)
        if kind is None:
            continue
        for other_kind, group in groups:
            same_code = _code_key(kind, problem.code) == _code_key(kind, group[0].code)
            if kind == other_kind and same_code and _same_channels([*group, problem]):
                group.append(problem)
                break
        else:
            groups.append((kind, [problem]))
    return groups


def _named_kind(name: str, problem: Problem) -> _Kind | None:
    """None for "auto" on a channel whose transition probabilities are not known."""
    if name != "auto":
        return _KINDS[name]
    channel = problem.channel_at(problem.values[0])
    try:
        channel.cells()
    except ValueError:
        return None
    return _KINDS["approx_ub" if isinstance(problem.code, GRSCode) and channel.erases_only else "rcu"]


def _code_key(kind: _Kind, code: Any) -> object:
    """All that a bound depends on in a code. A user's function sees the channel alone."""
    if kind.needs == "spectrum" and isinstance(code, LinearCode):
        return fingerprint(code)
    degree = getattr(code, "m", None) if kind.needs == "degree" else None
    return (_size(code), degree) if kind.needs else None


def _same_channels(problems: Sequence[Problem]) -> bool:
    """Compared at every value, because different channels can meet: at probability 0, most of them are noiseless."""
    values = {value for problem in problems for value in problem.values}
    try:
        return all(len({repr(p.channel_at(value).identity()) for p in problems}) == 1 for value in values)
    except (ValueError, TypeError):  # a value is out of one channel's range, or a user's channel has no identity
        return False


def _check_spectrum(kind: _Kind, problems: Sequence[Problem], spectrum: Any) -> None:
    """A spectrum that the user gives must be of the one code drawn. A union bound over part of it would be no bound."""
    code = problems[0].code
    if len({_code_key(kind, problem.code) for problem in problems}) > 1:
        raise ValueError("spectrum belongs to one code, but the curves have several. Call plot for each, with ax=")
    if isinstance(spectrum, LowWeightSpectrum):
        fits = kind.function == "tangential_sphere" and (spectrum.length, spectrum.dimension) == _size(code)
    else:
        fits = len(spectrum) == code.length + 1 and abs(math.log2(sum(spectrum)) - code.dimension) < 0.1
    if not fits:
        raise ValueError(
            f"spectrum must be all of A_0 … A_N of a binary {list(_size(code))} code, or for tangential_sphere its "
            f"low_weight_spectrum, not {spectrum!r:.60}"
        )


def _function(kind: _Kind, problem: Problem, options: BoundOptions, floor: float) -> Bound:
    """A named bound for one code, as a function of the channel. Values below `floor` will be out of sight."""
    arguments: list[Any] = list(_size(problem.code))
    if kind.function == "meta_converse" and floor > LEAST_ACCURATE:
        return lambda channel: converse_without_warning(channel, *arguments)
    if kind.needs == "degree":
        arguments.append(_checks.instance(f"the code for {kind.function}", problem.code, GRSCode).m)
    if kind.needs == "spectrum":
        arguments = [_spectrum(kind, problem) if options.spectrum is None else options.spectrum]
    keywords = {"exclude_sent": True, "tolerance": options.tolerance} if kind.function == "rcu" else {}
    return lambda channel: getattr(bounds, kind.function)(channel, *arguments, **keywords)


def _spectrum(kind: _Kind, problem: Problem) -> Any:
    """The code's whole spectrum. If that is too costly, the tangential sphere bound makes do with the low weights."""
    code = _checks.instance(f"the code for {kind.function}", problem.code, LinearCode)
    if can_list(code) or kind.function != "tangential_sphere":
        return weight_spectrum(code)
    bounds.tangential_sphere(problem.channel_at(problem.values[0]), [1, 0, 1])  # refuses a wrong channel at once
    # Ctrl-C makes either search return what it has found so far, which must not be drawn.
    found: Any = minimum_distance(code)
    if found.stopped == "done":
        found = low_weight_spectrum(code, min(found.distance + _COUNTED_WEIGHTS, code.length))
    if found.stopped != "done":
        raise KeyboardInterrupt
    return found


def _size(code: Any) -> tuple[int, int]:
    return code.length, code.dimension


def _evaluate(function: Bound, problem: Problem, values: Sequence[float], floor: float) -> dict[float, float]:
    """The bound at each value, from the worst channel to the first at which it is below `floor`."""
    found = {}
    for value in sorted(values, reverse=problem.axis == "probability"):
        found[value] = function(problem.channel_at(value))
        if found[value] < floor:
            break
    return found


def _as_estimate(label: str) -> str:
    """The label of a line that rests on an estimated spectrum, and is therefore not a proved bound."""
    if "estimate" in label.lower():
        return label
    return label.removesuffix("bound") + "estimate" if label.endswith("bound") else f"{label} (estimate)"


def _visible_range(problem: Problem, values: list[float], view: tuple[float, float]) -> list[float]:
    """A bound for the best codes may lie below the axes all along a weak decoder's curve. Then find worse channels.

    The normal approximation guides the search, because it is close to those bounds and takes no time.
    """

    def estimate(value: float) -> float:
        return bounds.normal_approximation(problem.channel_at(value), *_size(problem.code))

    bottom, top = view
    is_snr = problem.axis != "probability"
    worst = min(values) if is_snr else max(values)
    if estimate(worst) >= bottom:
        return values
    # Step toward worse channels. Keep the values from the last one far below the axes to the first one near their top.
    found = [worst]
    with suppress(ValueError):  # the end of the channel's range
        for step in range(1, _MAX_STEPS):
            value = worst - 0.25 * step if is_snr else worst * 1.05**step
            rate = estimate(value)
            found = [value] if rate < bottom / 10 else [*found, value]
            if rate >= min(top / 2, 0.1):
                return found
    return values
