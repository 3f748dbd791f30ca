"""Curves and bounds as a figure."""

import math
import shutil
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.interface import Channel
from grslib.codes.linear import LinearCode
from grslib.curves import named_bounds
from grslib.curves.axes import AXES, ChannelFamily, axis_label, convert, one_axis
from grslib.curves.curve import RATES, BaseCurve, Curve
from grslib.curves.legends import add_legend, add_note, below, legend_below
from grslib.curves.named_bounds import TOLERANCE, BoundChoice, BoundLine, BoundOptions, Problem, Size
from grslib.curves.panel import ML_BOUND, Panel, unused, view
from grslib.curves.style import COLUMN_INCHES, NO_LATEX, as_text
from grslib.curves.tables import Row


def plot(
    *curves: BaseCurve | Sequence[BaseCurve],
    bound: BoundChoice = None,
    y: str = "fer",
    ax: Axes | None = None,
    style: int | None = None,
    x: str | None = None,
    gain_at: float | None = None,
    tolerance: float = TOLERANCE,
    bound_points: int | None = None,
    spectrum: Any = None,
    **look: Any,
) -> Axes:
    """Draw error rates with their 95 % intervals, on a logarithmic axis.

    A star marks a point estimated by importance sampling. A point with no error gets no marker, but a pale vertical
    band over the rates that remain plausible. Fonts and sizes follow your rcParams, which are left as they are. LaTeX
    is not needed. Autoscaling stays on, so the axes also make room for the lines that you add.

    Args:
        curves: from `sweep` or `read_curves`, one by one or in a list. Equal labels are made distinct.
        bound: a name, a function from a channel to a frame error rate, a dictionary from labels to such functions, or
            a list of these. The names are "ml" (each curve's ML lower bound), "rcu" (`bounds.rcu` with
            `exclude_sent=True`), "meta_converse", "normal_approximation", "union" and "tangential_sphere" (from
            the code's weight spectrum), "algebraic" (errors-and-erasures decoding of a GRS code), "approx_ub" (GRS
            codes on the BEC) and "auto", which is "approx_ub" where that applies, else "rcu", and nothing on a channel
            that has no bound. Curves share a line where the bound is the same for them.
        y: "fer" or "ber". Bounds are on the frame error rate either way.
        ax: axes to draw on; by default those of a new figure. Further calls on them go on with the next colour.
        style: which colour and marker the first curve gets, counted from 0.
        x: "snr_db", "ebn0_db" or "esn0_db", to convert the curves to that measure of SNR. By default it is that of a
            curve whose rate is not known, which cannot be converted, or else that of the first simulated curve.
        gain_at: an error rate at which an arrow shows the gain in dB of the first of two curves over the second, with
            its 95 % interval. There is no arrow unless both curves cross that rate.
        tolerance: the relative standard error of "rcu", where it is sampled. Halving it takes four times as long.
        bound_points: at how many values each bound is computed; by default from 9 to 33.
        spectrum: the code's spectrum for "union" and "tangential_sphere": A_0 … A_N, or for the second also the result
            of `low_weight_spectrum`. By default it is computed; for a large code "tangential_sphere" counts the weights
            up to d + 4, which may take minutes. A line that rests on a low-weight spectrum is labelled an estimate.
        look: Matplotlib's line properties for the curves, such as `linestyle=":"` or `label="mine"`.

    Returns:
        The axes. `axes.figure.savefig("name.pdf")` saves them.

    >>> from grslib import BEC, ErasureDecoder, extended_bch, sweep
    >>> curve = sweep(ErasureDecoder(extended_bch(8, 4)), BEC, probability=[0.1, 0.3], label="Hamming")
    >>> plot(curve, bound="rcu").get_legend_handles_labels()[1]
    ['Hamming', 'RCU bound [8, 4]']
    """
    y = _checks.choice("y", y, RATES)
    first_style = None if style is None else _checks.integer("style", style, 0)
    options = BoundOptions.checked(tolerance, spectrum, bound_points)
    earlier = None if ax is None else Panel.of(_checks.instance("ax", ax, Axes))
    drawn = list(earlier.curves.values()) if earlier else []
    listed = _with_distinct_labels(_checked_curves(curves), drawn, look.pop("label", None))
    axis = _common_axis(drawn + listed, x, earlier.axis if earlier else "")
    if gain_at is not None:
        _checks.real("gain_at", gain_at, 0, 1, strict=True)
        if len(listed) != 2 or axis == "probability":
            raise ValueError(f"gain_at needs two curves against an SNR, not {len(listed)} against {axis}")

    # The numbers come before any figure exists, so that a refusal leaves none behind.
    bottom, top = view([getattr(point, y) for curve in drawn + listed for point in curve.rate_points(axis)])
    lines = _bounds_of(listed, axis, bound, options, (bottom / 3, top))  # autoscaling adds a margin below
    _warn_of_unknown(listed, y)
    with mpl.rc_context(NO_LATEX):
        panel = Panel.of(_new_axes() if ax is None else ax)
        first = next(iter(_simulated(listed)), None)
        panel.set_up(axis, first and first.points[0].channel, y, first.code.p if first else 2)
        for i, curve in enumerate(listed):
            panel.add_curve(curve, None if first_style is None else first_style + i, y, look)
        for line in lines:
            panel.add_bound(line if y == "fer" else line._replace(label=f"{line.label} on the FER"), {})
        if gain_at is not None:
            panel.add_gain(listed[0], listed[1], gain_at, y)
        return _finished(panel, is_new=ax is None)


def plot_bounds(
    code: LinearCode | tuple[int, int],
    channel: Callable[..., Channel],
    bound: BoundChoice = "rcu",
    *,
    snr_db: ArrayLike | None = None,
    ebn0_db: ArrayLike | None = None,
    esn0_db: ArrayLike | None = None,
    probability: ArrayLike | None = None,
    ax: Axes | None = None,
    tolerance: float = TOLERANCE,
    bound_points: int | None = None,
    spectrum: Any = None,
    **look: Any,
) -> Axes:
    """Draw bounds on the frame error rate, with no simulation. The axes show all of them.

    Args:
        code: a code, or its size (N, K) in digits of the channel's alphabet. A size is enough for "rcu",
            "meta_converse" and "normal_approximation".
        channel: a class such as `BPSK`, or a function from one number to a channel, as for `sweep`.
        bound: as for `plot`, except for "ml", which needs a simulation.
        snr_db: values of Es/σ² in dB. Give exactly one of this and the next three.
        ebn0_db: values of Eb/N0 in dB.
        esn0_db: values of Es/N0 in dB.
        probability: values of an erasure, crossover or other probability.
        ax: axes to draw on, such as those that `plot` returned; by default those of a new figure.
        tolerance: as for `plot`.
        bound_points: each bound is computed at the values given, and between them until it has about this many points.
        spectrum: as for `plot`.
        look: Matplotlib's line properties, such as `color="grey"` or `label="mine"`.

    Returns:
        The axes.

    >>> from grslib import BSC
    >>> axes = plot_bounds((128, 64), BSC, ["rcu", "meta_converse"], probability=[0.02, 0.04, 0.06])
    >>> axes.get_legend_handles_labels()[1]
    ['RCU bound [128, 64]', 'meta-converse [128, 64]']
    """
    axis, values = one_axis(dict(zip(AXES, (snr_db, ebn0_db, esn0_db, probability), strict=True)))
    options = BoundOptions.checked(tolerance, spectrum, bound_points, look.pop("label", None))
    if isinstance(code, tuple | list) and len(code) == 2:
        size: Any = Size(_checks.integer("N", code[0], 1), _checks.integer("K", code[1], 1, code[0]))
        # A size does not tell the alphabet, which Eb/N0 depends on, so one channel is made to ask it.
        p = ChannelFamily(channel, "probability" if axis == "probability" else "snr_db", 2, 1)(values[0]).p
    else:
        size = _checks.instance("code, unless it is a size (N, K),", code, LinearCode)
        p = size.p
    bits = size.dimension * math.log2(p) / size.length
    wanted = (None if ax is None else Panel.of(_checks.instance("ax", ax, Axes)).axis) or axis
    if (wanted == "probability") != (axis == "probability"):
        raise ValueError(f"the bounds and ax must share one horizontal axis, not {axis} and {wanted}")
    values = [convert(value, axis, wanted, bits) for value in values]
    family = ChannelFamily(channel, wanted, p, bits)
    first_channel = family(values[0])
    if isinstance(code, LinearCode):
        first_channel.check_code(code)
    problem = Problem(_channel_name(first_channel), size, wanted, values, family)

    chosen = named_bounds.listed_bounds(bound)
    if not chosen or any(item == "ml" for _, item in chosen):
        raise ValueError(f"bound must name bounds that need no simulation, not {bound!r}")
    lines = [line for label, item in chosen for line in named_bounds.bound_lines(label, item, [problem], options)]
    with mpl.rc_context(NO_LATEX):
        panel = Panel.of(_new_axes() if ax is None else ax)
        panel.set_up(wanted, first_channel)
        for line in lines:
            panel.add_bound(line, look, show_all=True)
        return _finished(panel, is_new=ax is None)


def report_figure(
    curves: Sequence[Curve], title: str = "", caption: str = "", y: str = "fer", bound: BoundChoice = "auto"
) -> tuple[Figure, list[Row]]:
    """The figure of `grslib simulate`, and the numbers of its bounds. Make it and save it under `house_style`."""
    figure = Figure((COLUMN_INCHES, 3.2 + 0.14 * len(curves)), layout="constrained")
    axes = plot([replace(curve, label=as_text(curve.label)) for curve in curves], bound=bound, y=y, ax=figure.gca())
    axes.set_title(as_text(title), loc="left", wrap=True)
    legend_below(figure, 2)
    add_note(figure, [caption, depth_note(curves)])
    rows: list[Row] = []
    for line, numbers in Panel.of(axes).bounds.items():
        pairs = zip(numbers.values, numbers.rates, strict=True)
        rows += [{"curve": line.get_label(), curves[0].axis: value, "fer": rate} for value, rate in pairs]
    return figure, rows


def depth_note(curves: Sequence[BaseCurve]) -> str:
    """How far the simulation behind a figure went: its lowest error rate, its fewest errors, and all its frames."""
    results = [result for curve in _simulated(curves) if not curve.is_recount for result in curve.results]
    frames = sum(result.frames for result in results)
    seen = [result for result in results if result.errors]
    if not seen:
        return f"no error in {frames:,} frames" if results else ""
    lowest = min(result.fer for result in seen)
    fewest = min(result.errors for result in seen)
    return f"to FER {lowest:.0e}, ≥ {fewest} errors per point, {frames:.0e} frames; 95 % bars"


def _checked_curves(items: Sequence[Any]) -> list[BaseCurve]:
    listed = [curve for item in items for curve in (item if isinstance(item, list | tuple) else [item])]
    if not listed:
        raise ValueError("curves must be one or more results of sweep, not none. plot_bounds draws bounds alone")
    for curve in listed:
        if not isinstance(curve, BaseCurve):
            raise TypeError(f"each curve must be a Curve from sweep or read_curves, not {type(curve).__name__}")
    return listed


def _simulated(curves: Sequence[BaseCurve]) -> list[Curve]:
    """Those with points that know their code and channel, as a curve from a file does not."""
    return [curve for curve in curves if isinstance(curve, Curve) and curve.points]


def _common_axis(curves: list[BaseCurve], x: str | None, in_use: str) -> str:
    """The quantity to draw all curves against. `in_use` is the one that the axes show already, if any."""
    of_unknown_rate = [curve for curve in curves if not curve.bits_per_use]
    axis = in_use or [*of_unknown_rate, *_simulated(curves), *curves][0].axis
    if x is not None:
        axis = _checks.choice("x", x, [in_use] if in_use else AXES)
    channels = [curve.points[0].channel for curve in _simulated(curves) if curve.axis == "probability"]
    snr_axes = {curve.axis for curve in curves} - {"probability"}
    if len({channel.erases_only for channel in channels}) + bool(snr_axes) > 1:
        names = snr_axes | {axis_label("probability", channel) for channel in channels}
        raise ValueError(f"curves must share one horizontal axis, not {' and '.join(sorted(names))}")
    return axis


def _with_distinct_labels(curves: list[BaseCurve], drawn: list[BaseCurve], label: str | None) -> list[BaseCurve]:
    """Equal labels get the names of their channels if those differ, and else numbers."""
    curves = curves if label is None else [curve.named(label) for curve in curves]
    channels = {curve: _channel_name(curve.points[0].channel) for curve in _simulated(drawn + curves)}
    distinct: list[BaseCurve] = []
    for curve in curves:
        name = curve.label
        if curve in channels and len({channels[other] for other in channels if other.label == name}) > 1:
            name += f", {channels[curve]}"
        distinct.append(curve.named(unused(name, [other.label for other in drawn + distinct])))
    return distinct


def _channel_name(channel: Channel) -> str:
    """Such as "BPSK": how the channel prints, without its parameters."""
    return getattr(channel, "name", None) or repr(channel).partition("(")[0]


def _bounds_of(
    curves: list[BaseCurve], axis: str, bound: BoundChoice, options: BoundOptions, shown: tuple[float, float]
) -> list[BoundLine]:
    """The lines of all the bounds chosen."""
    problems = [_problem(curve, axis) for curve in _simulated(curves)]
    lines = []
    for label, wanted in named_bounds.listed_bounds(bound):
        if wanted != "auto" and not any(isinstance(curve, Curve) for curve in curves):
            raise ValueError("bound needs a curve from sweep, which knows its code and channel. Use plot_bounds")
        if wanted == "ml":
            lines += [_ml_line(curve, axis) for curve in _simulated(curves)]
        else:
            lines += named_bounds.bound_lines(label, wanted, problems, options, shown)
    return lines


def _problem(curve: Curve, axis: str) -> Problem:
    """The code and the channels of a curve, along `axis`, which may be another measure of SNR than its own."""

    def channel_at(value: float) -> Channel:
        return curve.channel_at(convert(value, axis, curve.axis, curve.bits_per_use))

    return Problem(curve.label, curve.code, axis, [point.value for point in curve.rate_points(axis)], channel_at)


def _ml_line(curve: Curve, axis: str) -> BoundLine:
    """ML errors / frames at each plain point. An ML decoder would fail in those frames too."""
    points = sorted(curve.ml_lower_bound().rate_points(axis))
    rates = [point.fer.value or math.nan for point in points]
    return BoundLine(ML_BOUND, ML_BOUND, curve.label, [point.value for point in points], rates, ":")


def _warn_of_unknown(curves: list[BaseCurve], y: str) -> None:
    for curve in curves:
        unknown = [f"{point.value:g}" for point in curve.rate_points() if math.isnan(getattr(point, y).value)]
        if unknown:
            message = f"{curve.label}: the {RATES[y]} was never counted at {', '.join(unknown)}, so none is drawn there"
            warnings.warn(message, stacklevel=3)


def _new_axes() -> Axes:
    from matplotlib import pyplot as plt  # it picks a backend, which a caller with a figure of its own does not need

    axes = plt.figure(layout="constrained").gca()
    axes.grid(color="#DDDDDD", linewidth=0.5)
    vars(axes)["_grslib_owns_figure"] = True
    return axes


def _finished(panel: Panel, is_new: bool) -> Axes:
    """Add the legend, and switch LaTeX off on a new figure or where it is not installed."""
    axes = panel.axes
    panel.label_bounds()
    if vars(axes).get("_grslib_owns_figure"):
        add_legend(axes, panel, 2, **below(axes))
    else:  # the caller's figure may have no room below the axes
        add_legend(axes, panel, 1, loc="best")
    if is_new or not shutil.which("latex"):
        # Ticks that are made later copy the first one, so it is enough to change those that exist.
        ticks = [tick for axis in (axes.xaxis, axes.yaxis) for tick in (*axis.majorTicks, *axis.minorTicks)]
        for text in [text for artist in (axes, *ticks) for text in artist.findobj(Text)]:
            text.set_usetex(False)
    return axes
