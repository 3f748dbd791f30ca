"""The compiled code on other CPUs, under bounds checks, and after an edit."""

import ast
import gc
import os
import subprocess
import sys

import pytest
from helpers import ROOT
from other_cpu import environment_for

from grslib._compile.source_digest import _without_comments

APPLE = "arm64-apple-darwin", "apple-m1"

SCRIPT = """
import runpy, sys
import numpy as np
import grslib as g

low, high, ternary = g.GRSCode(2, 5, 150, 73), g.GRSCode(2, 8, 128, 96), g.GRSCode(3, 4, 96, 46)
for result in [
    g.simulate(g.LCOSD(low, 6, 500), g.BPSK(1.5), None, 600),
    g.simulate(g.LCOSD(high, 6, 500), g.Rayleigh(7), None, 300),
    g.simulate(g.LCOSD(ternary, 4, 500), g.PAM3(5), None, 600),
    g.simulate(g.LCOSD(ternary, 0, 50, method="elimination"), g.BEC(0.45, p=3), None, 300),
    g.simulate(g.ErasureDecoder(low), g.BEC(0.5), None, 600),
    g.simulate(g.ErasureDecoder(high), g.BEC(0.22), None, 600),
    g.simulate(g.ErasureDecoder(ternary), g.BEC(0.5, p=3), None, 600),
    g.simulate(g.AlgebraicDecoder(low), g.BSC(0.05), None, 300),
    g.simulate(g.AlgebraicDecoder(ternary), g.BEC(0.15, p=3), None, 300),
    g.simulate(g.AlgebraicDecoder(g.extended_bch(64, 36)), g.BSC(0.07), None, 300),
    g.simulate_rare(g.LCOSD(g.extended_bch(16, 11)), g.BPSK(9), 0.3),
    g.simulate_rare(g.ErasureDecoder(high), g.BEC(0.1), 0.3),
    g.simulate(g.SternDecoder(low, 2**21), g.BPSK(1), None, 60),
    g.simulate(g.SternDecoder(g.reed_muller(2, 6)), g.BSC(0.12), None, 60),
    g.simulate(g.SternDecoder(ternary, 2**18), g.PAM3(4), None, 60),
    *(g.simulate(g.SternDecoder(g.GRSCode(p, 2, 20, 9), 2**16), g.PAM(p, 5), None, 60) for p in (4, 5, 7)),
]:
    print(result.frames, result.errors, result.at_limit, result.mean_queries, f"{result.fer:.9g} {result.ber:.9g}")
print(g.LCOSD(low, 6, 500).decode_llr(np.random.default_rng(0).normal(2, 2, (20, 150))).codewords.sum(axis=1))
runpy.run_path(sys.argv[1], run_name="__main__")
print(g.weight_spectrum(g.GRSCode(2, 4, 32, 14)), g.weight_spectrum(g.GRSCode(3, 2, 16, 7)))
for code in g.GRSCode(2, 8, 96, 48), g.GRSCode(3, 3, 42, 21), *(g.GRSCode(p, 2, 24, 12) for p in (4, 5, 7)):
    sampled, proved = g.minimum_distance(code), g.minimum_distance(code, prove=True)
    print(sampled.word, proved.word, g.low_weight_spectrum(code, proved.distance + 1).counts.round(3))
print(g.minimum_distance(g.GRSCode(2, 8, 160, 80), max_work=2e7).word)
"""


def run(script, **environment):
    command = [sys.executable, "-c", script, ROOT / "tests" / "channels" / "kernel_answers.py"]
    finished = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.mark.slow
@pytest.mark.first
def test_the_optimiser_for_apple_silicon_gives_the_same_answers(tmp_path):
    apple = run(SCRIPT, **environment_for(*APPLE, tmp_path))
    assert len(apple.splitlines()) >= 24
    assert apple == run(SCRIPT)


@pytest.mark.slow
@pytest.mark.first
def test_a_generic_cpu_with_bounds_checks_gives_the_same_answers(tmp_path):
    # Level 1 is the quickest in all: at level 0 the kernels run slowly, and at level 3 they compile slowly.
    checked = {"NUMBA_CPU_NAME": "generic", "NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "1"}
    assert run(SCRIPT, NUMBA_CACHE_DIR=str(tmp_path), **checked) == run(SCRIPT)


def is_running_difference(node):
    """Whether it is `x -= y` or `x = x - y`, where y is no literal."""
    if isinstance(node, ast.AugAssign):
        return isinstance(node.op, ast.Sub) and not isinstance(node.value, ast.Constant)
    if not (isinstance(node, ast.Assign) and isinstance(node.value, ast.BinOp) and isinstance(node.value.op, ast.Sub)):
        return False
    is_literal = isinstance(node.value.right, ast.Constant)
    return ast.unparse(node.targets[0]) == ast.unparse(node.value.left) and not is_literal


def test_no_kernel_keeps_a_running_difference():
    """LLVM 22.1.0 unrolls one with wrong signs for Apple's CPUs (llvm/llvm-project#201065)."""
    assert is_running_difference(ast.parse("total = total - x[i]").body[0])
    found = set()
    for path in (ROOT / "grslib").rglob("*.py"):
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if {"kernel", "inlined", "shared"} & set(map(ast.unparse, getattr(function, "decorator_list", []))):
                loops = [node for node in ast.walk(function) if isinstance(node, ast.For | ast.While)]
                steps = [node for loop in loops for node in ast.walk(loop)]
                found |= {f"{path.name}:{node.lineno}" for node in steps if is_running_difference(node)}
    assert found == set()


HELPER = "from grslib._compile.jit import inlined\n{imports}\n@inlined\ndef inner():\n    return {value}\n"
OUTER = "from grslib._compile.jit import kernel\nfrom grslib.inner import inner\n"
OUTER += "@kernel\ndef outer():\n    return inner()\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("imports", "value"),
    [("", "{}"), ("from grslib.plan import BINS", "BINS + int(TABLE[0])"), ("from grslib import plan", "plan.BINS")],
    ids=["a helper", "imported constants", "a module's attribute"],
)
def test_the_cache_follows_an_edit_in_another_file(tmp_path, imports, value):
    imports += ", TABLE" * ("TABLE" in value)
    (tmp_path / "outer.py").write_text(OUTER)
    script = (
        f"import grslib; grslib.__path__.append({str(tmp_path)!r}); from grslib.outer import outer;"
        "print(outer(), len(outer.stats.cache_misses))"
    )

    def result(bins, entry=0, comment=""):
        (tmp_path / "plan.py").write_text(f"import numpy\nBINS = {bins}\nTABLE = numpy.array([{entry}])\n")
        (tmp_path / "inner.py").write_text(comment + HELPER.format(imports=imports, value=value.format(bins)))
        return run(script, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1").split()

    assert result(1) == ["1", "1"]
    assert result(2) == ["2", "1"]
    if "TABLE" in value:
        assert result(2, entry=5) == ["7", "1"]
    if not imports:
        assert result(2, comment="# A comment is no reason to compile.\n") == ["2", "0"]


def test_a_finaliser_that_parses_does_not_break_the_digest():
    """Logging a traceback parses source. On some releases of Python 3.11, that breaks a parse which it interrupts."""
    source = b"".join(b"x%d = [1, 2, 3]\n" % i for i in range(300))

    def parse(*_):
        ast.parse("1 + 1")

    gc.callbacks.append(parse)
    try:
        dump = _without_comments(source)
    finally:
        gc.callbacks.remove(parse)
    assert dump == ast.dump(ast.parse(source))
    assert gc.isenabled()
