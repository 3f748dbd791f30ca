"""What surrounds the compilation of a kernel."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

from grslib import _caches

# A kernel that takes long to compile, and says whether this process compiled it.
MODULE = """
import time
from numba.extending import overload
from grslib._compile.jit import kernel

def slow(): ...

@overload(slow)
def _():
    time.sleep(3)
    return lambda: 42

@kernel
def answer():
    return slow()

print(answer(), len(answer.stats.cache_misses))
"""


def python(folder, script, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", script], cwd=folder, env=inherited | environment, **pipes)


@pytest.mark.slow
def test_two_processes_compile_once_and_say_so_and_a_third_is_silent(tmp_path):
    (tmp_path / "module.py").write_text(MODULE)
    outputs = sorted(process.communicate() for process in [python(tmp_path, "import module") for _ in range(2)])
    assert [printed for printed, _ in outputs] == ["42 0\n", "42 1\n"]
    assert "grslib: compiling module.answer" in outputs[1][1]
    assert python(tmp_path, "import module").communicate() == ("42 0\n", "")


@pytest.mark.slow
def test_kernels_are_cached_with_no_writable_installation_or_home(tmp_path):
    package = shutil.copytree(ROOT / "grslib", tmp_path / "grslib", ignore=shutil.ignore_patterns("__pycache__"))
    for module in package.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()  # a file in the folder's place stops root too
    home = str(package / "__init__.py" / "home")
    machine = {"HOME": home, "XDG_CACHE_HOME": home, "TMPDIR": str(tmp_path)}
    printed, errors = python(
        tmp_path, "import grslib; print(grslib.LinearCode([[1, 1, 1]]).length)", **machine
    ).communicate()
    assert printed == "3\n", errors
    assert list(tmp_path.glob("grslib-cache-*/**/*.nbi"))


def test_a_cache_folder_that_others_can_write_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def redirected():
        monkeypatch.setenv("SOME_CACHE", "")
        _caches.redirect("SOME_CACHE")
        return os.environ["SOME_CACHE"]

    first = redirected()
    assert redirected() == first
    next(tmp_path.iterdir()).chmod(0o777)
    assert redirected() != first
