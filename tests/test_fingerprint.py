"""A fingerprint changes with every edit that could change a result, and with nothing about the process."""

import importlib
import json  # noqa: F401
import math
import os
import subprocess
import sys

import numpy as np
import pytest

import grslib
from grslib._fingerprint import walk
from grslib._fingerprint.walk import fingerprint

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
    "frozen slots": "from dataclasses import dataclass as d\nclass D:\n a: int\nf = d(frozen=True, slots=True)(D)(@)",
    "annotated": "import dataclasses\nclass D:\n a: int = @\nD = dataclasses.dataclass(D)\ndef f(x: D): return D().a",
    "constants": "import numpy as np, math\ndef f(x): return np.inf, math.pi, np.r_[@], np.linalg.norm, np.abs, x.name",
    "scipy": "from scipy import special, stats\nimport os, time\n"
    "def f(x): return special.expit(x.T), stats.norm.sf(@), os.path.join(x.name), time.time(), x.shape, x.size",
    "our module": "import grslib\nc = grslib.reed_solomon(7, 3, m=3)\n"
    "def f(x): return grslib.LCOSD(c, delta=@).decode(x).codewords, grslib.bounds.rcu, c.length, c.rate, c.name",
    "logger": "import logging\nlog = logging.getLogger('a')\ndef f(x): return log.info(x.name), @",
    "scratch": "import threading\nlocal = threading.local()\ndef f(x): return getattr(local, 'buffer', @)",
    "set on our code": "import grslib\nc = grslib.extended_bch(8, 4)\nc.a = @\ndef f(x): return c.a",
    "redundant checks": "import grslib\nc = grslib.LinearCode(parity_check=[[1, 1]] * @)\nf = lambda: c.all_checks",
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
    environment = os.environ | {"PYTHONHASHSEED": "12", "PYTHONPATH": os.pathsep.join(sys.path)}
    other = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert dict(zip(PROGRAMS, other.stdout.split(), strict=True)) == {n: of_program(p) for n, p in PROGRAMS.items()}


@pytest.mark.slow
def test_fields_of_one_size_differ_by_their_polynomial():
    program = "import galois\nF = galois.GF(8, irreducible_poly=9 + 2 * @, compile='python-calculate')\n"
    program += "a = F([1, 2])\ndef f(x): return F, a"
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
        "import importlib\ndef f(x): return importlib.import_module('mine').A",
        "from importlib import import_module as load\ndef f(x): return load('mine').A",
        "def f(x):\n from importlib import import_module\n return import_module('mine').A",
        "import sys\ndef f(x): return sys.modules['mine'].A",
        "import sys\ndef f(x): return sys._getframe().f_globals['A']",
        "run = eval\ndef f(x): return run('A')",
        "import builtins\ndef f(x): return builtins.eval('A')",
        "class M(type):\n a = 1\nclass D(metaclass=M): pass\ndef f(x): return D.a",
        "class D:\n __a__ = 1\ndef f(x): return D.__a__",
        "import threading\nlocal = threading.local()\nlocal.a = 1\ndef f(x): return local.a",
        "import threading\nclass L(threading.local):\n a = 1\nlocal = L()\ndef f(x): return local.a",
        "import functools\ng = functools.cache(lambda: 0)\ng.a = 1\ndef f(x): return g.a",
        "import functools\ng = functools.cache(lambda: 0)\ng.tau = 0.5\ndef f(x): return g.tau",
        "import functools\ng = functools.cache(lambda: 0)\ng.name = 'min-sum'\ndef f(x): return g.name",
        "import threading\ndef f(x): return threading.current_thread().a",
        "class D:\n __slots__ = ['a']\n def __getstate__(self): return None\ng = D()\ng.a = 1\ndef f(x): return g.a",
        "import numpy as np\ng = np.zeros(1, np.dtype(float, metadata={'a': 1}))\ndef f(x): return g.dtype.metadata",
        "import inspect\ndef f(x): return inspect.getmodule(f).A",
        "import numba\ng = numba.njit(lambda: 0)\ng.a = 1\ndef f(x): return g.a",
        "import numpy as np\nclass A(np.ndarray): pass\ng = np.zeros(1).view(A)\ng.a = 1\ndef f(x): return g.a",
        "import numpy as np\ng = np.ma.array([1], mask=[1], fill_value=3)\ndef f(x): return g.filled()",
        "import collections\ng = collections.Counter()\ng.a = 1\ndef f(x): return g.a",
        "import grslib\nc = grslib.extended_bch(8, 4)\nc._a = 1\ndef f(x): return c._a",
        "import grslib\nc = grslib.extended_bch(8, 4)\nc.a = c.encode\ndef f(x): return c.a(x)",
    ],
)
def test_what_is_not_understood_is_reported(program):
    assert of_program(program).obstacle


@pytest.mark.parametrize("value", [1, np.ones(2), np.minimum, lambda: 1, math], ids=type)
@pytest.mark.parametrize("owner", ["np", "np.linalg", "math", "grslib", "json.dumps", "json.JSONDecoder"])
def test_an_attribute_set_on_a_library_is_reported(monkeypatch, owner, value):
    monkeypatch.setattr(eval(owner), "scale", value, raising=False)
    for use in (f"{owner}.scale", f"getattr({owner}, NAME)", f"get({owner}, NAME)"):
        program = f"import numpy as np, math, grslib, json\nNAME = 'scale'\nget = getattr\ndef f(x): return {use}"
        assert "attribute scale" in of_program(program).obstacle


@pytest.mark.parametrize("name", ["tau", "e", "name"])
def test_a_setting_with_the_name_of_a_constant_is_reported(monkeypatch, name):
    monkeypatch.setattr(np, name, 0.5, raising=False)
    assert name in of_program(f"import numpy as np\ndef f(x): return np.{name}").obstacle


def test_a_value_put_among_the_builtins_is_reported(monkeypatch):
    monkeypatch.setattr("builtins.SCALE", 2, raising=False)
    assert of_program("def f(x): return SCALE").obstacle


# Computed by release 0.2.0. If one changes, users lose their stored counts: see grslib/_fingerprint/released.py.
RELEASED = {
    "g, g.bounds, g.simulate, g.sweep, g.LCOSD, g.bounds.rcu": "eaf3db05fd09",
    "g.bch_code, g.extended_bch, g.polar_code, g.reed_muller, g.reed_solomon": "868399551aaa",
    "g.read_code, g.write_code, g.weight_spectrum, g.search_multipliers": "ff4267731549",
    "g.LinearCode([[1, 1, 1]]).encode": "45446e56e32c",
    "g.GRSCode(3, 2, 8, 3), g.reed_solomon(7, 3, m=3)": "fe608afbcda8",
    "g.extended_bch(8, 4), g.bch_code(7, 4), g.reed_muller(1, 3)": "8e5cb7fab198",
    "g.BPSK(1), g.PAM3(1), g.PAM(4, 1), g.Rayleigh(1)": "4ab72b8ef7e3",
    "g.BPSK(1).transmit, g.BPSK(1).loglik": "73e108d3f88d",
    "g.BSC(0.5), g.BEC(0.5), g.DMC([[1, 0], [0.5, 0.5]]), g.BSC(0.5).without_coset()": "86a83e1d10b2",
    "g.LCOSD(g.extended_bch(8, 4), delta=2).decode": "39ef95449c14",
    "g.ErasureDecoder(g.extended_bch(8, 4)).decode": "3c43c036f3c0",
    "g.AlgebraicDecoder(g.reed_solomon(7, 3, m=3)).decode": "d52a07f95f62",
}


@pytest.mark.parametrize("expression", RELEASED)
def test_our_objects_hash_as_in_release_0_2(expression, monkeypatch):
    library = walk.library  # a real fingerprint holds NumPy's version, which would tie this test to it
    monkeypatch.setattr(walk, "library", lambda name, *member: library(name, *member) if "grslib" in name else name)
    assert walk._Walk().digest(eval(expression, {"g": grslib})).hex()[:12] == RELEASED[expression]


def test_a_name_whose_results_have_changed_starts_new_counts(monkeypatch):
    program = "import grslib\ndef f(x): return grslib.SternDecoder"
    now = of_program(program)
    monkeypatch.setattr(walk.released, "CHANGED", {})
    assert of_program(program) != now
