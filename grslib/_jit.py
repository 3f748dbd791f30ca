"""How kernels are compiled: no GIL, no allocation, and a cache that follows every file they call into."""

import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import DTypeLike

from grslib._compiling import announce_and_share, find_room_for_cache
from grslib._link_only import HELPER_COMPILER

# Without reference counting a kernel cannot allocate, and passing an array to a helper is free.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

find_room_for_cache()


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    # numba's cache watches only the function's own file, but names its entries after __qualname__.
    function.__qualname__ += "_" + _source_digest(function.__module__)
    return announce_and_share(numba.njit(cache=True, **_OPTIONS)(function))


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper that only kernels call. Calling it from Python is not supported."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, pipeline_class=HELPER_COMPILER, **_OPTIONS)(function)


def shared(function: Callable[..., Any]) -> Any:
    """Like `inlined`, for a long helper with several callers: one copy compiles faster."""
    return numba.njit(no_cpython_wrapper=True, pipeline_class=HELPER_COMPILER, **_OPTIONS)(function)


@functools.cache
def _source_digest(name: str) -> str:
    """A hash of a module's source and of every module of this package whose compiled names it imports."""
    module = sys.modules[name]
    origins = {str(getattr(value, "__module__", "")) for value in vars(module).values() if _is_compiled(value)}
    imported = sorted(origin for origin in origins if origin.startswith("grslib.") and origin != name)
    source = Path(str(module.__file__)).read_bytes() + "".join(map(_source_digest, imported)).encode()
    return hashlib.sha256(source + repr(_OPTIONS).encode()).hexdigest()[:12]


def _is_compiled(value: object) -> bool:
    """Whether a kernel can use it: a compiled function, an intrinsic, or the layout of a named tuple."""
    return issubclass(value, tuple) if isinstance(value, type) else type(value).__module__.startswith("numba.")


def padded(size: int, multiple: int = 16) -> int:
    """The next multiple, so that a loop over whole vectors stays inside its array."""
    return -(-size // multiple) * multiple


def aligned_zeros(shape: int | tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that start on a cache line: a vector access that straddles two lines costs double."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def aligned_copy(array: np.ndarray) -> np.ndarray:
    copy = aligned_zeros(array.shape, array.dtype)
    copy[...] = array
    return copy
