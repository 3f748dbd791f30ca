"""A hash of everything in the source that a kernel's machine code depends on.

numba's own cache watches only the file that defines a kernel. But the machine code also holds the helpers that the
kernel calls and the constants that it reads, wherever they were defined. Comments and docstrings are left out.
"""

import ast
import functools
import gc
import hashlib
import pickle
import sys
from pathlib import Path
from types import ModuleType

import numpy as np

_sources: dict[str, bytes] = {}  # by module name, as they were when Python imported them


def remember_source(module_name: str) -> None:
    """Call it while the module is imported. A kernel is compiled later, and the file may be edited in between."""
    _sources.pop(module_name, None)
    for name in module_name, *_modules_used_by(module_name):
        _source(name)


def source_digest(module_name: str) -> str:
    """Of a module, and of every module of this package from which it takes compiled code, directly or not."""
    modules = [module_name]
    for name in modules:  # the list grows while it is read
        modules += sorted(_modules_used_by(name) - set(modules))
    return hashlib.sha256(b"".join(map(_module_digest, modules))).hexdigest()


def _modules_used_by(name: str) -> set[str]:
    origins = {_origin(value) for value in vars(sys.modules[name]).values()}
    return {origin for origin in origins if origin.startswith("grslib.")}


def _origin(value: object) -> str:
    """The module that defines a value, if a kernel can use it: a module, a compiled function or a named tuple."""
    if isinstance(value, ModuleType):
        return value.__name__
    is_named_tuple = isinstance(value, type) and issubclass(value, tuple)
    is_compiled = type(value).__module__.startswith("numba.")
    return str(getattr(value, "__module__", "")) if is_named_tuple or is_compiled else ""


def _source(name: str) -> bytes:
    if name not in _sources:
        _sources[name] = Path(str(sys.modules[name].__file__)).read_bytes()
    return _sources[name]


def _parse(source: bytes) -> ast.Module:
    """Python 3.11 raises SystemError if the garbage collector runs another parse inside this one (cpython#106905)."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        return ast.parse(source)
    finally:
        if was_enabled:
            gc.enable()


@functools.cache
def _without_comments(source: bytes) -> str:
    tree = _parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    return ast.dump(tree)


def _module_digest(name: str) -> bytes:
    """Of its code, and of the value of each constant that it defines or imports."""
    constants = [
        (key, pickle.dumps(value) if isinstance(value, np.ndarray) else value)
        for key, value in vars(sys.modules[name]).items()
        if _is_constant(value) and not key.startswith("__")
    ]
    return hashlib.sha256((_without_comments(_source(name)) + repr(constants)).encode()).digest()


def _is_constant(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_constant, value))
    return isinstance(value, int | float | complex | str | bytes | np.generic | np.ndarray)
