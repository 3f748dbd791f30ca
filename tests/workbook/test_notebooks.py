"""A figure's cell can be copied: it draws with public grslib and plain Matplotlib."""

import ast

import pytest

import grslib
from grslib.workbook.locations import NOTEBOOKS, notebook_names

MOST_HELPER_CALLS = 20
# What the workbook may do for a notebook: supply parameters and curves, publish, judge claims and print.
SERVICES = {"Workbook", "show", "walkthrough"}
BOOK = {"curves", "panels", "variants", "originals", "curve", "step_table", "target_fer", "reading_fer", "profile"}
BOOK |= {"publish", "publish_table", "claim", "show_claims", "show_verdicts", "params", "kept"}


def nodes(notebook, kind):
    tree = ast.parse((NOTEBOOKS / f"{notebook}.py").read_text(encoding="utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def helper_calls(notebook):
    """Calls of any other private name."""
    imports = [node for node in nodes(notebook, ast.ImportFrom) if node.module.startswith("grslib.")]
    helpers = {alias.asname or alias.name for node in imports for alias in node.names} - SERVICES
    calls = [ast.unparse(node.func).split(".") for node in nodes(notebook, ast.Call)]
    return [".".join(call) for call in calls if call[0] in helpers or (call[0] == "book" and call[1] not in BOOK)]


def test_few_private_helpers_draw_or_read():
    calls = [call for notebook in notebook_names() for call in helper_calls(notebook)]
    assert "diagram.system_model" in calls
    assert len(calls) <= MOST_HELPER_CALLS, calls


@pytest.mark.parametrize("notebook", notebook_names())
def test_the_library_is_used_through_its_public_names(notebook):
    public = {"grslib": grslib.__all__, "bounds": grslib.bounds.__all__}
    for node in nodes(notebook, ast.Attribute):
        owner = ast.unparse(node.value)
        assert owner not in public or node.attr in public[owner], ast.unparse(node)
    for node in nodes(notebook, ast.ImportFrom):
        assert not node.module.startswith("grslib.") or node.module.startswith("grslib.workbook")
        assert not {"draw", "readings"} & {alias.name for alias in node.names}
