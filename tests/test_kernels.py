"""The compiled code on other CPUs, under bounds checks, and after an edit."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import grslib as g
binary, ternary = g.GRSCode(2, 5, 150, 73), g.GRSCode(3, 3, 63, 32)
for result in [
    g.simulate(g.LCOSD(binary, 6, 500), g.BPSK(1.5), None, 1500),
    g.simulate(g.LCOSD(ternary, 4, 500), g.PAM3(5), None, 1500),
    g.simulate(g.LCOSD(ternary, 0, 50, method="elimination"), g.BEC(0.45, p=3), None, 300),
    g.simulate(g.ErasureDecoder(binary), g.BEC(0.5), None, 1500),
    g.simulate(g.ErasureDecoder(ternary), g.BEC(0.5, p=3), None, 1500),
    g.simulate_rare(g.LCOSD(g.extended_bch(16, 11)), g.BPSK(9), 0.3),
    g.simulate(g.SternDecoder(binary, 2**21), g.BPSK(1), None, 100),
    g.simulate(g.SternDecoder(g.reed_muller(2, 6)), g.BSC(0.12), None, 100),
    g.simulate(g.SternDecoder(ternary, 2**18), g.PAM3(4), None, 100),
    *(g.simulate(g.SternDecoder(g.GRSCode(p, 2, 20, 9), 2**16), g.PAM(p, 5), None, 100) for p in (4, 5, 7)),
]:
    print(result.frames, result.errors, result.at_limit, result.mean_queries, result.fer)
"""


def run(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


@pytest.mark.slow
def test_a_generic_cpu_with_bounds_checks_counts_the_same(tmp_path):
    generic = run(SCRIPT, NUMBA_CPU_NAME="generic", NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(tmp_path))
    assert len(generic.splitlines()) == 12
    assert generic == run(SCRIPT)


def test_the_cache_follows_a_helper_in_another_file(tmp_path):
    (tmp_path / "outer.py").write_text(
        "from grslib._compile.jit import kernel\nfrom grslib.inner import inner\n"
        "@kernel\ndef outer():\n    return inner()\n"
    )
    script = f"import grslib; grslib.__path__.append({str(tmp_path)!r}); from grslib.outer import outer; print(outer())"
    for value in "1", "22":
        (tmp_path / "inner.py").write_text(
            f"from grslib._compile.jit import inlined\n@inlined\ndef inner():\n    return {value}\n"
        )
        assert run(script).strip() == value
