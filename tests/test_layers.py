"""Imports run one way and have no cycle, no package uses another's private names, and a line assigns one thing."""

import ast
import functools
import graphlib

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
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == {*LAYERS, "_compile", "_fingerprint"} - {
        "cli"
    }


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


def packs_assignments(node):
    """Whether it is `a, b = x, y`, in which no value needs an old one that the line replaces, as a swap does."""
    if not (isinstance(node, ast.Assign) and all(isinstance(side, ast.Tuple) for side in (*node.targets, node.value))):
        return False
    read = {ast.unparse(part) for part in ast.walk(node.value)}
    return read.isdisjoint(map(ast.unparse, node.targets[0].elts))


@each_layer
def test_a_line_has_one_assignment(layer):
    assert [packs_assignments(node) for node in ast.parse("a, b = 1, 2\na, b = b, a").body] == [True, False]
    packed = [where for where, node in nodes_of(layer) if packs_assignments(node) or isinstance(node, ast.NamedExpr)]
    assert packed == []


def import_graph(package):
    """The files that each file imports, at any depth of its code and under TYPE_CHECKING too."""
    files = {".".join(path.relative_to(package.parent).with_suffix("").parts): path for path in package.rglob("*.py")}
    files = {name.removesuffix(".__init__"): path for name, path in files.items()}
    graph = {name: set() for name in files}
    for name, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                submodules = [f"{node.module}.{alias.name}" for alias in node.names]
                graph[name] |= {submodule if submodule in files else node.module for submodule in submodules}
    return {name: imported & files.keys() for name, imported in graph.items()}


def test_no_files_import_each_other():
    graph = import_graph(PACKAGE)
    assert "grslib.codes.linear" in graph["grslib.codes.grs"]
    graphlib.TopologicalSorter(graph).prepare()  # its CycleError names the files


def test_a_cycle_inside_a_function_is_found(tmp_path):
    package = tmp_path / "package"
    package.mkdir()
    (package / "one.py").write_text("from package.two import thing")
    (package / "two.py").write_text("def thing():\n    from package import one")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(import_graph(package)).prepare()
