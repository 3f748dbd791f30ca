"""A fingerprint changes with every edit that could change a result, and with nothing about the process."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

from grslib._fingerprint import fingerprint

# Each defines f. An edit puts another digit for the @.
PROGRAMS = {
    "constant": "def f(x): return x + @",
    "default": "def f(x, a=@): return a",
    "keyword default": "def f(x, *, a=[@]): return a",
    "closure": "f = (lambda a: lambda x: a)(@)",
    "global": "A = @\ndef f(x): return [A for _ in x]",
    "helper of a helper": "def h(): return @\ndef g(): return h() + g()\ndef f(x): return g()",
    "attribute": "def f(x): return f.a\nf.a = @",
    "set": "A = {'a', 'b', 'c', ('d', @)}\ndef f(x): return x in A or x in {'e', 'f', 'g'}",
    "inside an array": "import numpy as np\nA = np.zeros(9999)\nA[5000] = @\ndef f(x): return np.argmax(A)",
    "sparse": "from scipy import sparse\nA = sparse.csr_array([[0, @]])\ndef f(x): return A",
    "generator": "import numpy as np\nA = np.random.default_rng(@)\ndef f(x): return A",
    "partial": "import functools, numpy\nf = functools.partial(numpy.add, @)",
    "named partial": "from functools import *\nf = update_wrapper(partial(max, @), max)",
    "cached": "import functools\ng = functools.cache(lambda: @)\ndef f(x): return g()",
    "decorated": "import contextlib\nf = contextlib.contextmanager(lambda: @)",
    "vectorized": "import numpy as np\nf = np.vectorize(lambda x: @)",
    "jitted": "import numba\ng = numba.njit(lambda: @)\nf = numba.njit(lambda: g())",
    "bound": "class D:\n def run(self): return self.a\nd = D()\nd.a = @\nf = d.run",
    "other method": "class B:\n def g(self): return @\nclass D(B):\n def __call__(self): return self.g()\nf = D()",
    "property": "class D:\n a = property(lambda self: @)\nf = D()",
    "class attribute": "import abc\nclass D(abc.ABC):\n a = @\nf = D()",
    "slots": "class D:\n __slots__ = ('a',)\nf = D()\nf.a = @",
    "hidden": "import threading\nclass D:\n __getstate__ = lambda _: {}\nf = D()\nf.a = @, threading.Lock()",
    "dataclass": "import dataclasses\nclass D:\n a: int\nf = dataclasses.dataclass(frozen=True)(D)(@)",
    "named tuple": "import typing\nclass D(typing.NamedTuple):\n a: int\nf = D(@)",
    "enum": "import enum\nclass D(enum.Enum):\n A = @\ndef f(x): return D.A",
    "our decoder": "import grslib\nd = grslib.LCOSD(grslib.GRSCode(2, 3, 21, 9), delta=@)\nf = d.decode",
    "our code": "import grslib\nc = grslib.GRSCode(2, 3, 21, 9, seed=@)\ndef f(x): return c",
    "our channel": "import grslib\nc = grslib.BPSK(@), grslib.BSC(0.1)\ndef f(x): return c",
    "its own decoder": "import grslib\ndef f(x): return d, @\nd = grslib.CustomDecoder(grslib.extended_bch(8, 4), f)",
    "another decoder": "import grslib\nd = grslib.CustomDecoder(grslib.extended_bch(8, 4), lambda x: @)\nf = d.decode",
    "komm": "import komm\nf = komm.SyndromeTableDecoder(komm.HammingCode(1 + @)).decode",
}


def of_program(text, digit=1):
    namespace = {"__name__": "__main__"}
    exec(text.replace("@", str(digit)), namespace)
    return fingerprint(namespace["f"])


@pytest.mark.parametrize("name", PROGRAMS)
def test_an_edit_changes_it_and_running_the_cell_again_does_not(name):
    first = of_program(PROGRAMS[name])
    assert first.obstacle is None
    assert first == of_program("\n# moved down\nUNUSED = 3\n" + PROGRAMS[name]) != of_program(PROGRAMS[name], 2)


@pytest.mark.slow
def test_other_processes_agree():
    script = "from test_fingerprint import *; print(*map(of_program, PROGRAMS.values()))"
    environment = os.environ | {"PYTHONHASHSEED": "12", "PYTHONPATH": str(Path(__file__).parent)}
    other = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert dict(zip(PROGRAMS, other.stdout.split(), strict=True)) == {n: of_program(p) for n, p in PROGRAMS.items()}


@pytest.mark.slow
def test_fields_of_one_size_differ_by_their_polynomial():
    program = "import galois\nF = galois.GF(8, irreducible_poly=9 + 2 * @)\na = F([1, 2])\ndef f(x): return F, a"
    assert of_program(program).obstacle is None
    assert of_program(program) != of_program(program, 2)


def test_what_our_objects_have_cached_does_not_count():
    program = "import grslib\nf = grslib.GRSCode(2, 3, 21, 9)"
    assert of_program(program) == of_program(program + "\nf.unencode(f.encode([0] * 9))\ngrslib.LCOSD(f)")


@pytest.mark.parametrize(
    "program",
    [
        "import my_helpers\ndef f(x): return my_helpers.g()",
        "from my_helpers import g\ndef f(x): return g()",
        "def f(x):\n from my_helpers import g\n return g()",
    ],
)
def test_the_users_modules_are_looked_into(program, tmp_path, monkeypatch):
    (tmp_path / "my_helpers.py").write_text("A = 1\ndef g(): return A")
    monkeypatch.syspath_prepend(tmp_path)
    helpers = importlib.import_module("my_helpers")
    first = of_program(program)
    helpers.A = 2
    second = of_program(program)
    del sys.modules["my_helpers"]
    assert first != second
    assert "my_helpers" in first.modules


@pytest.mark.parametrize(
    "program",
    [
        "import ctypes\nf = ctypes.pythonapi.Py_IsInitialized",
        "import ctypes\nlibrary = ctypes.pythonapi\ndef f(x): return library.decode(x)",
        "import numpy as np\nf = np.frompyfunc(lambda x: x, 1, 1)",
        "def f(x): return globals()['g'](x)",
        "g = (x for x in [1])\ndef f(x): return next(g)",
    ],
)
def test_what_cannot_be_looked_into_is_reported(program):
    assert of_program(program).obstacle
