"""The public names, as Python and as a type checker see them."""

import re
import subprocess
import sys

import pytest
from helpers import ROOT

import grslib

PUBLIC = [f"{module.__name__}.{name}" for module in (grslib, grslib.bounds) for name in module.__all__]


@pytest.mark.slow
def test_the_import_and_the_help_load_nothing_heavy():
    script = "import sys, grslib.cli; sys.exit(bool({'numpy', 'numba', 'matplotlib'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.slow
def test_mypy_sees_every_type_and_a_misspelt_name():
    lines = [f"reveal_type({name})" for name in PUBLIC if name != "grslib.bounds"]
    program = "\n".join(["import grslib", *lines, "grslib.simulat", "grslib.bounds.rcuu"])
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--config-file=", "-c", program]
    report = subprocess.run([*command, "--cache-dir=.mypy_cache/user"], cwd=ROOT, capture_output=True, text=True).stdout
    types = re.findall(r'Revealed type is "(.*)"', report)
    assert [line for line, kind in zip(lines, types, strict=True) if not kind.startswith(("def ", "Overload"))] == []
    assert re.findall(r'error: Module has no attribute "(\w+)"', report) == ["simulat", "rcuu"]


def test_the_reference_names_every_export():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for module in grslib, grslib.bounds:
        assert [
            name for name in module.__all__ if not re.search(rf"`{name}\b", reference) or not getattr(module, name)
        ] == []
