"""Imports run one way, and no package reaches into another."""

import ast
import functools

import pytest
from helpers import ROOT

PACKAGE = ROOT / "grslib"
LAYERS = ["cli", "workbook", "experiment", "curves", "montecarlo", "bounds", "weights", "decoding", "channels"]
LAYERS += ["formats", "codes"]
ENTRY_POINTS = ["__init__.py", "__main__.py", "workbook/cli.py"]
NAMED_TUPLE = {"_replace", "_asdict", "_fields", "_make"}

each_layer = pytest.mark.parametrize("layer", [*LAYERS, "shared"])


@functools.cache
def nodes_of(layer):
    """Every node of its source, with where it is. The modules of `shared` lie beside the packages."""
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE)
        top = name.parts[0].removesuffix(".py")
        if name.as_posix() not in ENTRY_POINTS and layer == ("shared" if top.startswith("_") else top):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            found += [(f"{name}:{node.lineno}", node) for node in ast.walk(tree) if hasattr(node, "lineno")]
    return found


def imports_of(layer):
    """Where, from which layer, and the rest of the dotted name."""
    for where, node in nodes_of(layer):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{where} is a relative import"
            for alias in node.names:
                top, *parts = ".".join(filter(None, [getattr(node, "module", None), alias.name])).split(".")
                if top == "grslib" and parts and parts[0] in LAYERS:
                    yield where, parts[0], parts[1:]


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def members_of(layer):
    """The names that it defines or assigns."""
    for _, node in nodes_of(layer):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            yield getattr(node, "attr", None) or getattr(node, "id", None)


def test_every_package_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == {*LAYERS, "_compile"} - {"cli"}


@each_layer
def test_imports_run_one_way(layer):
    above = LAYERS[: LAYERS.index(layer)] if layer in LAYERS else LAYERS
    assert [f"{where} imports {other}" for where, other, _ in imports_of(layer) if other in above] == []


@each_layer
def test_no_package_touches_the_private_members_of_another(layer):
    own = set(members_of(layer)) | NAMED_TUPLE
    others = {name for other in LAYERS for name in members_of(other)} - own
    touched = [
        f"{where} {node.attr}"
        for where, node in nodes_of(layer)
        if is_private(getattr(node, "attr", "")) and node.attr in others
    ]
    imported = [where for where, other, rest in imports_of(layer) if other != layer and any(map(is_private, rest))]
    assert touched + imported == []
