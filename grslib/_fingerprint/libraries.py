"""Telling a library's code from the user's, and a library's attributes from those that the user has set on it."""

import functools
import hashlib
import os
import sys
import sysconfig
import types
from pathlib import Path
from typing import Any

import numpy as np

from grslib._fingerprint import released

# Data that Python, NumPy and grslib define, and that a function may read without the store being refused.
_NUMBERS = {"e": np.e, "pi": np.pi, "tau": 2 * np.pi, "euler_gamma": np.euler_gamma, "inf": np.inf, "nan": np.nan}
_OF_MODULES = {"newaxis", "maxsize", "float_info", "stdout", "stderr", "NotImplemented", "Ellipsis", "IOError"}
_OF_ANY = {"__name__", "__qualname__", "__module__", "__doc__", "__dict__", "__file__", "__version__", "__wrapped__"}


def short_hash(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:16]


def library(module: str, member: str = "") -> str | None:
    """The text that stands for the module of Python or of a package that defines `member`. None for the user's own."""
    package = module.partition(".")[0]
    if package == "__main__" or package not in sys.modules:
        return None
    if package == "grslib":
        return f"{released.MODULES.get(member, module)} {released.VERSION}"
    file = getattr(sys.modules.get(module), "__file__", None) or getattr(sys.modules[package], "__file__", None) or ""
    if "site-packages" in file or "dist-packages" in file:
        return f"{module} {getattr(sys.modules[package], '__version__', '')} {_file_hash(file)}"
    is_standard = package in sys.builtin_module_names or Path(file).is_relative_to(_standard_library())
    return module if is_standard else None


def is_found_by_name(value: Any) -> bool:
    """Whether this is a library's function or class under its own name, and not one that was made at run time."""
    found: Any = sys.modules.get(value.__module__)
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return library(value.__module__) is not None and getattr(found, "__func__", found) is value


def is_original(owner: object, name: str, value: Any) -> bool:
    """Whether an attribute is surely as its library defined it. For plain data that cannot be known."""
    if name in _OF_ANY or name == "__debug__":
        return True
    if name == "name":  # libraries give names to their classes and objects, but not to these
        return owner is os or not (isinstance(owner, np.ndarray | types.ModuleType) or hasattr(owner, "__wrapped__"))
    if name in _NUMBERS and type(value) is float:
        return value.hex() == _NUMBERS[name].hex()
    if name in _OF_MODULES and isinstance(owner, types.ModuleType):  # anyone's object may stand in for sys.stdout
        return True
    home = value.__name__ if isinstance(value, types.ModuleType) else getattr(value, "__module__", None)
    if isinstance(value, types.FunctionType):  # functools.wraps copies __module__
        home = value.__globals__.get("__name__")
    if library(home or type(value).__module__) is None:
        return False
    if isinstance(owner, type):  # a method, a property, or a member of an enumeration
        return name == "erases_only" or hasattr(value, "__get__") or type(value) is owner
    if not isinstance(owner, types.ModuleType):
        return False
    if str(getattr(value, "__name__", "")).rpartition(".")[2] == name:
        return True
    is_data = isinstance(value, int | float | complex | str | bytes | tuple | list | dict | set | np.ndarray)
    return name in getattr(owner, "__all__", ()) and not is_data


@functools.cache
def _standard_library() -> str:
    return sysconfig.get_path("stdlib")


@functools.cache
def _file_hash(file: str) -> str:
    """A user's own package may be installed again under the same version, so the file counts too."""
    return short_hash(Path(file).read_bytes()).hex() if file.endswith(".py") else ""
