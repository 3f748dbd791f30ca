"""A hash of what a user's function would compute with: its code, and every value and function that it can reach.

It is the same in every process. An installed library enters by name, version and the file that defines what is used.
Whatever cannot be looked into is reported as an obstacle, never passed over. What a function fetches while it runs,
from files or the environment, is not seen.
"""

import copyreg
import dis
import functools
import hashlib
import logging
import sys
import sysconfig
import threading
import types
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np

_ATOMS = (type(None), bool, float, complex, str, type(...))
_WITHOUT_EFFECT = (type(threading.Lock()), type(threading.RLock()), threading.local, logging.Logger)
_REACH_ANYTHING = ("eval", "exec", "globals", "__import__")
_CACHED_FUNCTION = type(functools.cache(len))
_CODE_PARTS = ("argcount", "kwonlyargcount", "code", "exceptiontable", "consts", "names", "varnames", "freevars")


class Fingerprint(str):
    """Hexadecimal digits, which an identity may hold at any depth."""

    obstacle: str | None = None  # what could not be looked into, so that a change might go unnoticed
    modules: frozenset[str] = frozenset()  # the user's own modules that were met


def fingerprint(*values: object, version: str | None = None) -> Fingerprint:
    """With a `version`, the user answers for whatever cannot be looked into."""
    if (outer := _current_walk.get()) is not None:  # a function that refers to a custom decoder, perhaps its own
        return Fingerprint(outer.digest((values, version)).hex())
    walk = _Walk()
    token = _current_walk.set(walk)
    try:
        result = Fingerprint(walk.digest((values, version, sys.version_info[:2])).hex())
    finally:
        _current_walk.reset(token)
    result.obstacle, result.modules = walk.obstacle if version is None else None, frozenset(walk.modules)
    return result


class _Walk:
    def __init__(self) -> None:
        self.obstacle: str | None = None
        self.modules: set[str] = set()
        self._met: dict[int, tuple[object, bytes]] = {}  # holding each object keeps its id from being used again

    def digest(self, value: Any) -> bytes:
        kind = type(value)
        if kind in _ATOMS or kind is int:
            return _hash((hex(value) if kind is int else ascii(value)).encode())
        if kind is bytes:
            return _hash(b"bytes " + value)
        if id(value) not in self._met:
            self._met[id(value)] = value, _hash(b"cycle %d" % len(self._met))
            try:
                parts = [self.digest(part) for part in self._parts(value)]
            except Exception:  # other people's objects may raise anything
                parts = []
                self._give_up(f"an object of type {kind.__module__}.{kind.__qualname__}")
            if kind in (set, frozenset):
                parts.sort()
            self._met[id(value)] = value, _hash(b"".join([kind.__name__.encode(), *parts]))
        return self._met[id(value)][1]

    def _give_up(self, obstacle: str) -> None:
        self.obstacle = self.obstacle or obstacle

    def _parts(self, value: Any) -> Any:
        kind = type(value)
        if kind in (tuple, list, set, frozenset):
            return list(value)
        if kind in (dict, types.MappingProxyType):
            return list(value.items())
        if isinstance(value, types.CodeType):
            return [getattr(value, f"co_{part}") for part in _CODE_PARTS]
        if isinstance(value, types.FunctionType):
            return self._of_function(value)
        if isinstance(value, types.ModuleType):
            return self._of_module(value)
        if isinstance(value, type):
            return self._of_class(value)
        if isinstance(value, np.ndarray):
            content = value.tolist() if value.dtype.hasobject else value.tobytes()
            return [kind, str(value.dtype), value.shape, content, getattr(value, "mask", None)]
        return _unwrapped(value) or self._of_instance(value)

    def _is_users(self, module: str) -> bool:
        if is_users := _library(module) is None:
            self.modules.add(module)
        return is_users

    def _of_function(self, function: types.FunctionType) -> list[Any]:
        home, code = function.__globals__.get("__name__", ""), function.__code__
        if not self._is_users(home) and _is_found_by_name(function):
            return [_library(home), function.__qualname__]
        parts = [code, function.__defaults__, function.__kwdefaults__, vars(function), _library(home)]
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not assigned yet
                parts.append(cell.cell_contents)
        return parts if _library(home) else [*parts, *self._referred_to(code, function.__globals__)]

    def _referred_to(self, code: types.CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for index, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in namespace:
                yield step.argval, namespace[step.argval]
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in _REACH_ANYTHING:
                self._give_up(f"a call of {step.argval}")
            elif step.opname == "IMPORT_NAME":
                with suppress(ImportError):  # which the function will meet as well
                    yield __import__(step.argval, namespace, None, steps[index - 1].argval, steps[index - 2].argval)
        for constant in code.co_consts:
            if isinstance(constant, types.CodeType):
                yield from self._referred_to(constant, namespace)

    def _of_module(self, module: types.ModuleType) -> list[Any]:
        if not self._is_users(module.__name__):
            return [_library(module.__name__)]
        if (getattr(module, "__file__", None) or "").endswith((".so", ".pyd")):
            self._give_up(f"the compiled module {module.__name__}")
        return _members(module)

    def _of_class(self, kind: type) -> list[Any]:
        if self._is_users(kind.__module__):
            return [kind.__name__, kind.__bases__, *_members(kind)]
        # galois makes a class for each field, whose name holds the polynomial.
        if not (_is_found_by_name(kind) or kind.__module__.partition(".")[0] in ("builtins", "galois")):
            self._give_up(f"the class {kind.__qualname__}")
        return [_library(kind.__module__), kind.__qualname__, kind.__name__]

    def _of_instance(self, value: Any) -> list[Any]:
        kind = type(value)
        if isinstance(value, _WITHOUT_EFFECT):
            return []
        if kind.__module__.startswith("grslib.") and not isinstance(value, tuple | str):
            # Ours by what they show, since what they have cached depends on what was asked of them.
            shown = [getattr(value, name) for name in dir(value) if not name.startswith("_")]
            identity = value.identity() if hasattr(value, "identity") else None
            return [kind, identity, *(item for item in shown if not isinstance(item, types.MethodType))]
        reduce = copyreg.dispatch_table.get(kind)
        recipe = reduce(value) if reduce else value.__reduce_ex__(4)
        if isinstance(recipe, str):  # a name to look up, as for a compiled function
            library = _library(getattr(value, "__module__", None) or kind.__module__)
            if library is None or not recipe.replace(".", "").isidentifier():
                self._give_up(f"the compiled function {recipe}")
            return [library, recipe]
        contents = [list(part) if isinstance(part, Iterator) else part for part in recipe]
        return [kind, *contents, getattr(value, "__dict__", None) if self._is_users(kind.__module__) else None]


_current_walk: ContextVar[_Walk | None] = ContextVar("walk", default=None)


def _unwrapped(value: Any) -> list[Any]:
    """What stands behind a method, a property, or a cached or jitted function. Empty for anything else."""
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    is_jitted = type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__")
    if is_jitted or isinstance(value, staticmethod | classmethod | _CACHED_FUNCTION):
        return [value.__wrapped__, getattr(value, "targetoptions", None)]
    return []


def _members(owner: Any) -> list[tuple[str, Any]]:
    """Of a class or a module, less what Python keeps there for itself."""
    return [
        (name, member)
        for name, member in sorted(vars(owner).items())
        if name != "_abc_impl" and (not name.startswith("__") or callable(member))
    ]


def _is_found_by_name(value: Any) -> bool:
    found: Any = sys.modules.get(value.__module__)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return _library(value.__module__) is not None and getattr(found, "__func__", found) is value


def _library(name: str) -> str | None:
    """What stands for a module of Python or of an installed package. None for the user's own."""
    package = name.partition(".")[0]
    if package == "__main__" or package not in sys.modules:
        return None
    version = getattr(sys.modules[package], "__version__", "")
    file = getattr(sys.modules.get(name), "__file__", None) or getattr(sys.modules[package], "__file__", None)
    if package in sys.builtin_module_names or (file and _is_in_standard_library(file)):
        return name
    if package == "grslib":
        return f"{name} {version}"
    return f"{name} {version} {_installed_hash(file)}" if file and _is_installed(file) else None


def _is_installed(file: str) -> bool:
    return "site-packages" in file or "dist-packages" in file


def _is_in_standard_library(file: str) -> bool:
    return not _is_installed(file) and Path(file).is_relative_to(_standard_library())


@functools.cache
def _standard_library() -> str:
    return sysconfig.get_path("stdlib")


@functools.cache
def _installed_hash(file: str) -> str:
    """A user's own package may be installed again under the same version."""
    return _hash(Path(file).read_bytes()).hex() if file.endswith(".py") else ""


def _hash(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:16]
