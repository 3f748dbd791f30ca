"""A hash of all that a user's function computes with: its code, and every value and function that it refers to.

The hash is the same in every process. An installed library enters by its name, its version and the file that defines
what is used. Anything that is not understood is reported as an *obstacle*, for which a store is refused. What a
function reads while it runs, from files or environment variables, is not seen.

Users' counts are stored under these hashes. So a change here may add obstacles, but must not alter what is hashed.
"""

import builtins
import copyreg
import dataclasses
import dis
import functools
import logging
import operator
import sys
import threading
import types
from collections.abc import Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

import numpy as np

from grslib._fingerprint import released
from grslib._fingerprint.libraries import is_found_by_name, is_original, library, short_hash

_ATOMS = (type(None), bool, float, complex, type(...))
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_CACHED_FUNCTION = type(functools.cache(len))
_CODE_PARTS = ("argcount", "kwonlyargcount", "code", "exceptiontable", "consts", "names", "varnames", "freevars")
# With these, code can get at values that it does not name.
_DYNAMIC_BUILTINS = (eval, exec, globals, __import__)
_DYNAMIC_NAMES = {"import_module", "__import__", "exec_module", "run_module", "run_path", "resolve_name", "get_ipython"}
_DYNAMIC_NAMES |= {"f_globals", "f_locals", "__globals__", "__builtins__", "__subclasses__", "get_objects", "getmodule"}
_DYNAMIC_NAMES |= {"current_thread", "main_thread"}
# With these, any string can be the name of an attribute.
_ATTRIBUTE_GETTERS = {"getattr", "hasattr", "attrgetter", "vars", "__dict__", "__getattribute__"}


class Fingerprint(str):
    """Hexadecimal digits, which an identity may hold at any depth."""

    obstacle: str | None = None  # what was not understood, so that a change might go unnoticed
    modules: frozenset[str] = frozenset()  # the user's own modules that were met


def fingerprint(*values: object, version: str | None = None) -> Fingerprint:
    """With a `version` there is no obstacle: the user promises to change it with every edit."""
    outer = _current_walk.get()
    if outer is not None:  # a function that refers to a custom decoder, perhaps its own
        return Fingerprint(outer.digest((values, version)).hex())
    walk = _Walk()
    token = _current_walk.set(walk)
    try:
        digest = walk.digest((values, version, sys.version_info[:2]))
        result = Fingerprint(walk.finish(digest).hex())
    finally:
        _current_walk.reset(token)
    result.obstacle = walk.obstacle if version is None else None
    result.modules = frozenset(walk.modules)
    return result


class _Walk:
    """Hashes an object from the hashes of its parts.

    Some attributes are not hashed: those of a library's modules and classes, for example. They are noted, and in the
    end any of them that the user's code mentions by name is an obstacle, unless the library surely defined it.
    """

    def __init__(self) -> None:
        self.obstacle: str | None = None
        self.modules: set[str] = set()
        self._met: dict[int, tuple[object, bytes]] = {}  # holding each object keeps its id from being used again
        self._names: set[str] = set()  # of the globals and attributes in the user's code
        self._strings: set[str] = set()
        self._unhashed: list[tuple[object, Mapping[str, Any]]] = []  # objects, with those of their attributes
        self._new_attributes: list[tuple[object, str]] = []

    def digest(self, value: Any) -> bytes:
        """The hash of a value. Inside itself, an object is hashed by the order in which it was first met."""
        kind = type(value)
        if kind is str:
            self._strings.add(value)
            return short_hash((ascii(value) + released.CHANGED.get(value, "")).encode())
        if kind in _ATOMS or kind is int:
            return short_hash((hex(value) if kind is int else ascii(value)).encode())
        if kind is bytes:
            return short_hash(b"bytes " + value)
        if id(value) not in self._met:
            self._met[id(value)] = value, short_hash(b"cycle %d" % len(self._met))
            try:
                parts = [self.digest(part) for part in self._parts(value)]
            except Exception:  # other people's objects may raise anything
                parts = []
                self._give_up(f"an object of type {kind.__module__}.{kind.__qualname__}")
            if kind in (set, frozenset):
                parts.sort()
            self._met[id(value)] = value, short_hash(b"".join([_as_released(kind).__name__.encode(), *parts]))
        return self._met[id(value)][1]

    def finish(self, digest: bytes) -> bytes:
        """Judge the attributes that were left out of `digest`, now that all of the user's code has been seen."""
        names = self._names | self._strings if self._names & _ATTRIBUTE_GETTERS else self._names
        for name in sorted(names & _DYNAMIC_NAMES):
            self._give_up(f"a use of {name}")
        for owner, attributes in self._unhashed:
            for name in sorted(names & attributes.keys()):
                if not is_original(owner, name, attributes[name]):
                    self._give_up(f"the attribute {name} of {getattr(owner, '__name__', type(owner).__name__)}")
                elif isinstance(owner, types.ModuleType):
                    self._note_once(attributes[name])  # such as np.linalg; this loop will come to it
        # A code's name is a mere label, and many functions mention some other `name`.
        added = [getattr(owner, name) for owner, name in self._new_attributes if name in names - {"name"}]
        return self.digest((digest, added)) if added else digest

    def _give_up(self, obstacle: str) -> None:
        self.obstacle = self.obstacle or obstacle

    def _note(self, owner: object, hashed: Any = ()) -> None:
        """Note the attributes of an object, apart from those named in `hashed`."""
        attributes = dict(getattr(owner, "__dict__", {}))
        self._unhashed.append((owner, {name: value for name, value in attributes.items() if name not in hashed}))

    def _note_once(self, owner: object) -> None:
        if not any(owner is earlier for earlier, _ in self._unhashed):
            self._note(owner)

    def _parts(self, value: Any) -> Any:
        """The values that determine this one. An exception means that it is not understood."""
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
            return self._of_array(value)
        if any(value is function for function in _DYNAMIC_BUILTINS):
            self._give_up(f"a use of {value.__name__}")
        if _unwrapped(value):
            self._note(value)
        return _unwrapped(value) or self._of_instance(value)

    def _is_users(self, module: str) -> bool:
        """Whether a module is the user's own. If so it is recorded, so that it can be sent to Dask workers."""
        is_users = library(module) is None
        if is_users:
            self.modules.add(module)
        return is_users

    def _of_function(self, function: types.FunctionType) -> list[Any]:
        """A library's function by its name. Any other by its code, its defaults, its closure and its globals."""
        home = function.__globals__.get("__name__", "")
        if not self._is_users(home) and is_found_by_name(function):
            self._note(function)
            self._names |= {function.__name__} & _DYNAMIC_NAMES
            return [library(home, function.__qualname__), function.__qualname__]
        parts = [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function), library(home)]
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not assigned yet
                parts.append(cell.cell_contents)
        return parts if library(home) else [*parts, *self._referred_to(function.__code__, function.__globals__)]

    def _referred_to(self, code: types.CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
        """The globals that the code reads and the modules that it imports."""
        self._names.update(code.co_names)
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for index, step in enumerate(steps):
            name = step.argval
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in namespace:
                if namespace[name] is getattr or isinstance(namespace[name], operator.attrgetter):
                    self._names.add("getattr")
                yield name, namespace[name]
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and hasattr(builtins, name):
                found = getattr(builtins, name)
                if not is_original(builtins, name, found) or found in _DYNAMIC_BUILTINS:
                    self._give_up(f"a use of {name}")
            elif step.opname == "IMPORT_NAME":  # the two steps before it load the level and the names to import
                with suppress(ImportError):  # which the function will meet as well
                    yield __import__(name, namespace, None, steps[index - 1].argval, steps[index - 2].argval)
        for constant in code.co_consts:
            if isinstance(constant, types.CodeType):
                yield from self._referred_to(constant, namespace)

    def _of_module(self, module: types.ModuleType) -> list[Any]:
        if module is builtins or self._is_users(type(module).__module__):
            self._give_up(f"the module {module.__name__}")
        if not self._is_users(module.__name__):
            self._note(module)
            return [library(module.__name__)]
        if (getattr(module, "__file__", None) or "").endswith((".so", ".pyd")):
            self._give_up(f"the compiled module {module.__name__}")
        return self._members(module)

    def _of_class(self, kind: type) -> list[Any]:
        if library(type(kind).__module__) is None:
            self._give_up(f"the metaclass {type(kind).__name__}")
        if self._is_users(kind.__module__):
            return [kind.__name__, kind.__bases__, *self._members(kind)]
        # galois makes a class for each field, whose name holds the polynomial.
        if not (is_found_by_name(kind) or kind.__module__.partition(".")[0] in ("builtins", "galois")):
            self._give_up(f"the class {kind.__qualname__}")
        self._note(kind, getattr(kind, "__dataclass_fields__", ()))  # whose defaults are hashed with each object
        return [library(kind.__module__, kind.__qualname__), kind.__qualname__, kind.__name__]

    def _members(self, owner: Any) -> list[tuple[str, Any]]:
        """Of the user's class or module, without what Python keeps there for itself."""
        members = {
            name: member
            for name, member in sorted(vars(owner).items())
            if name not in ("_abc_impl", "__annotate_func__") and (not name.startswith("__") or callable(member))
        }
        self._note(owner, members)
        return list(members.items())

    def _of_array(self, array: np.ndarray) -> list[Any]:
        kind = type(array)
        if getattr(kind, "__slots__", None) or getattr(array, "_fill_value", None) is not None or array.dtype.metadata:
            self._give_up(f"the attributes of a {kind.__name__}")
        self._note(array)
        content = array.tolist() if array.dtype.hasobject else array.tobytes()
        return [kind, str(array.dtype), array.shape, content, getattr(array, "mask", None)]

    def _of_instance(self, value: Any) -> list[Any]:
        kind = type(value)
        if isinstance(value, (*_LOCKS, threading.local, logging.Logger)):
            if library(kind.__module__) is None or (isinstance(value, threading.local) and vars(value)):
                self._give_up(f"the values in a {kind.__name__} object")
            self._note(value, vars(logging.root))
            return []
        if kind.__module__.startswith("grslib.") and not isinstance(value, tuple | str):
            return self._of_ours(value)
        # Any other object by what pickle would save of it.
        reduce = copyreg.dispatch_table.get(kind)
        recipe = reduce(value) if reduce else value.__reduce_ex__(4)
        if isinstance(recipe, str):  # a name to look up, as for a compiled function
            home = library(getattr(value, "__module__", None) or kind.__module__)
            if home is None or not recipe.replace(".", "").isidentifier():
                self._give_up(f"the compiled function {recipe}")
            self._note(value)
            return [home, recipe]
        contents = [list(part) if isinstance(part, Iterator) else part for part in recipe]
        if self._is_users(kind.__module__):
            has_own_pickling = {"__getstate__", "__reduce__", "__reduce_ex__"} & _defined_by_user(kind)
            if has_own_pickling and getattr(kind, "__slots__", None) and not dataclasses.is_dataclass(kind):
                self._give_up(f"the slots of a {kind.__name__}, which it may leave out when it is pickled")
            return [kind, *contents, getattr(value, "__dict__", None)]
        state = contents[2] if len(contents) > 2 else None  # a dictionary, or one each for __dict__ and __slots__
        saved = [part for part in (state if isinstance(state, tuple) else [state]) if isinstance(part, dict)]
        self._note(value, set().union(*saved))
        return [kind, *contents, None]

    def _of_ours(self, value: Any) -> list[Any]:
        """A code, channel or decoder by its public attributes. What it has cached depends on what was asked of it."""
        kind = type(value)
        new = set().union(*(released.NEW_ATTRIBUTES.get(parent.__name__, ()) for parent in kind.__mro__))
        public = [name for name in dir(value) if not name.startswith("_")]
        self._new_attributes += [(value, name) for name in public if name in new]
        shown = {name: getattr(value, name) for name in public if name not in new}
        shown = {name: item for name, item in shown.items() if not isinstance(item, types.MethodType)}
        if kind.__name__ in released.ADVICE:
            shown["advice"] = released.ADVICE[kind.__name__]
        self._note(value, {*shown, *new})
        identity = value.identity() if hasattr(value, "identity") else None
        return [_as_released(kind), identity, *shown.values()]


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


def _defined_by_user(kind: type) -> set[str]:
    return {name for parent in kind.__mro__ if library(parent.__module__) is None for name in vars(parent)}


def _as_released(kind: type) -> type:
    """The class that an object of this class had in release 0.2.0."""
    is_new = kind.__name__ in released.NEW_SUBCLASSES and kind.__module__.startswith("grslib.")
    return kind.__bases__[0] if is_new else kind
