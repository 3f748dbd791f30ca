"""The site's reference: for each package, a page of its exports and of what they return, from the docstrings."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import grslib

TITLES = {
    "codes": "Codes",
    "formats": "Matrix files",
    "weights": "Weights and distance",
    "channels": "Channels",
    "decoding": "Decoders",
    "montecarlo": "Simulation",
    "curves": "Curves",
    "bounds": "Bounds",
}


def pages(manual: str) -> Iterator[tuple[str, str]]:
    """Each page's file name and text. A member that the `manual` never names is only for other packages."""
    named = set(re.findall(r"[`.](\w+)", manual))
    exports = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (grslib, grslib.bounds)
        for name in module.__all__
    }
    del exports["grslib.bounds"]
    returned = {kind for value in exports.values() for kind in _returned(value, named)} - set(exports.values())
    entries = dict(sorted(exports.items(), key=lambda item: item[0].casefold()))
    entries |= {f"{kind.__module__}.{kind.__name__}": kind for kind in sorted(returned, key=lambda kind: kind.__name__)}
    for number, (package, title) in enumerate(TITLES.items()):
        lines = [f"{title}: reference", "=" * 40, ""]
        for name, value in entries.items():
            if value.__module__.split(".")[1] == package:
                lines += [*_directive(name, value, named, name in exports), ""]
        yield f"{number}-{package}.rst", "\n".join(lines)


def _members(kind: type, named: set[str]) -> list[str]:
    ours = [vars(base) for base in kind.__mro__ if base.__module__.startswith("grslib.")]
    documented = [name for members in ours for name, member in members.items() if _is_documented(member)]
    return [name for name in dict.fromkeys(documented) if name in named and not name.startswith("_")]


def _is_documented(member: Any) -> bool:
    """A method or a property. The class's own docstring describes its plain attributes."""
    return hasattr(member, "__get__") and bool(member.__doc__) and not member.__doc__.startswith("Alias for field")


def _returned(value: Any, named: set[str]) -> Iterator[type]:
    functions = [getattr(value, name) for name in _members(value, named)] if inspect.isclass(value) else [value]
    for function in functions:
        kind = getattr(function, "__annotations__", {}).get("return")
        if inspect.isclass(kind) and kind.__module__.startswith("grslib."):
            yield kind


def _directive(name: str, value: Any, named: set[str], is_exported: bool) -> list[str]:
    if not inspect.isclass(value):
        return [f".. autofunction:: {name}"]
    lines = [f".. autoclass:: {name}{'' if is_exported else '()'}"]
    members = _members(value, named)
    return lines + [f"   :members: {', '.join(members)}", "   :inherited-members:"] * bool(members)
