"""A short Python program that simulates the curves of a figure, with public names only.

It is written from the models of `params/`, by one rule: a code of kind X is made by `grslib.X` or `grslib.X_code`, and
each of its keys is an argument of that function. So a new kind of code that follows the rule needs no line here.
"""

import itertools
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import grslib
from grslib.codes.positions import position_mask
from grslib.experiment.code_specs import GRSSpec, SizedSpec
from grslib.workbook.claims.record import BookCurve

_CODES_WITH_OTHER_NAMES = {"grs": "GRSCode", "rs": "GRSCode", "file": "read_code"}
# A channel at one value of the sweep, where its class alone does not give that.
_CHANNELS = {
    "z": "grslib.DMC([[1, 0], [probability, 1 - probability]])",
    "bec": "grslib.BEC(probability, {p})",
    "pam": "grslib.PAM({p}, snr_db)",
}
_NOT_ARGUMENTS = {"kind", "image", "shortened", "punctured"}
_EFFORT = ("estimator", "max_errors", "max_frames")
_INDENT = "    "


class _Block(NamedTuple):
    """The statements that make one curve, with a {name} in place of each of its `values`."""

    template: str
    values: dict[str, Any]


def program(curves: Sequence[BookCurve]) -> str:
    """Its source text. It leaves the curves in a list named `curves`."""
    blocks = [_block(curve) for curve in curves if curve.points]
    groups = itertools.groupby(blocks, key=lambda block: block.template)
    parts = [_filled(template, [block.values for block in group]) for template, group in groups]
    return "\n\n".join(["import grslib\n\ncurves = []", *parts]) + "\n"


def _filled(template: str, rows: list[dict[str, Any]]) -> str:
    """Curves that differ only in values share one loop over a table of those values."""
    varying = [name for name in rows[0] if any(row[name] != rows[0][name] for row in rows)]
    text = template.format_map({name: name if name in varying else repr(value) for name, value in rows[0].items()})
    if not varying:
        return text
    table = [_INDENT + repr(tuple(row[name] for name in varying)) + "," for row in rows]
    names = ", ".join(varying) if len(varying) > 1 else f"({varying[0]},)"
    return "\n".join([f"for {names} in [", *table, "]:", textwrap.indent(text, _INDENT)])


def _block(curve: BookCurve) -> _Block:
    spec = curve.spec
    axis = curve.axis
    make_code, code = _code(curve)
    decoder = spec.decoder.model_dump(exclude={"kind"}, exclude_unset=True)
    effort = {name: getattr(curve.stopping, name) for name in _EFFORT}
    if curve.stopping.estimator != "plain":
        effort["relative_error"] = curve.stopping.relative_error
    source = {"source_bits": spec.source_bits} if spec.source_bits else {}
    values = {"label": curve.label} | code | decoder | source | {axis: curve.values, "noise_seed": curve.seed} | effort

    make_decoder = f"grslib.{type(curve.decoder).__name__}({', '.join(['code', *_keywords(decoder)])})"
    options = ", ".join([*_keywords(effort | source), "seed={noise_seed}"])
    setup = f"code = {make_code}\ndecoder = {make_decoder}\n"
    sweep = f"curve = grslib.sweep(decoder, {_channel(curve)}, {axis}=VALUES, label={{label}},\n{' ' * 21}{options})\n"
    # A polar code with no design_erasure of its own is another code at each erasure probability.
    if spec.channel.kind == "bec" and spec.code.on_erasures(0.5) != spec.code:
        body = setup.replace(")", ", design_erasure=value)", 1) + sweep.replace("VALUES", "value")
        loop = textwrap.indent(body + "points += curve.points\n", _INDENT)
        statements = f"points = []\nfor value in {{{axis}}}:\n{loop}curve.points = points\n"
    else:
        statements = setup + sweep.replace("VALUES", f"{{{axis}}}")
    return _Block(statements + "curves.append(curve)", values)


def _code(curve: BookCurve) -> tuple[str, dict[str, Any]]:
    """The template of the call that makes a curve's code, and its values."""
    spec = curve.spec.code
    given = spec.model_dump(exclude=_NOT_ARGUMENTS, exclude_unset=True, exclude_none=True, warnings=False)
    if isinstance(spec, SizedSpec):
        length, dimension = spec.size(getattr(spec, "m", 1))
        given = {name: value for name, value in given.items() if name not in ("n", "k")}
        given |= {"length": length, "dimension": dimension}
    if isinstance(spec, GRSSpec):
        given = {"p": spec.p, "m": spec.m} | given
        if spec.kind == "rs" or spec.multipliers:
            given["multipliers"] = [int(value) for value in spec.multipliers or [1] * (length // spec.m)]
    given = {name: str(value) if isinstance(value, Path) else value for name, value in given.items()}
    function = spec.kind if spec.kind in dir(grslib) else f"{spec.kind}_code"
    call = f"grslib.{_CODES_WITH_OTHER_NAMES.get(spec.kind, function)}({', '.join(_keywords(given))})"
    if spec.image:
        call += ".image()"
    if spec.shortened or spec.punctured:
        # Positions in a parameter file count in the whole code, but `punctured` counts in the shortened one.
        whole = curve.code.length + len(spec.shortened) + len(spec.punctured)
        punctured = position_mask(spec.punctured, whole)[~position_mask(spec.shortened, whole)]
        call += f".shortened({list(spec.shortened)}).punctured({punctured.nonzero()[0].tolist()})"
    return call, given


def _channel(curve: BookCurve) -> str:
    """The class of a curve's channel, or a function that makes the channel."""
    spec = curve.spec.channel
    name = type(spec.at(curve.values[0], curve.code.p)).__name__
    if spec.coset and spec.kind != "z":
        return f"grslib.{name}"
    parameter = "probability" if curve.axis == "probability" else "snr_db"
    function = f"lambda {parameter}: " + _CHANNELS.get(spec.kind, f"grslib.{name}({parameter})").format(p=curve.code.p)
    return function if spec.coset else f"{function}.without_coset()"


def _keywords(arguments: dict[str, Any]) -> list[str]:
    return [f"{name}={{{name}}}" for name in arguments]
