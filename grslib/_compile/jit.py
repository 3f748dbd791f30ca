"""The decorators that compile kernels, and arrays laid out for them.

A *kernel* is a function that numba compiles to machine code. Ours release Python's global interpreter lock, so threads
run them in parallel. They cannot allocate memory, so the caller passes in every array, usually in a named tuple. They
check no bounds, so the caller checks its arguments first. They use no fast-math, so every CPU gives the same result.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core.types import unliteral
from numpy.typing import DTypeLike

from grslib._compile.cache import find_room_for_cache, with_shared_cache
from grslib._compile.link_only import HELPER_COMPILER
from grslib._compile.source_digest import remember_source

# Without reference counting a kernel cannot allocate, and passing an array to a helper is free.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

find_room_for_cache()


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    return with_shared_cache(_compiled(function, cache=True))


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a helper that only kernels call. Calling it from Python is not supported."""
    return _helper(function, forceinline=True)


def shared(function: Callable[..., Any]) -> Any:
    """Like `inlined`, for a long helper with several callers: one copy compiles faster."""
    return _helper(function)


def _helper(function: Callable[..., Any], **options: Any) -> Any:
    """numba would compile a helper again for each constant that it is given, such as 0. We pass it as a plain int64."""
    helper = _compiled(function, no_cpython_wrapper=True, pipeline_class=HELPER_COMPILER, **options)
    if hasattr(helper, "get_call_template"):  # unless NUMBA_DISABLE_JIT is set
        for_types = helper.get_call_template
        helper.get_call_template = lambda kinds, keywords: for_types(tuple(map(unliteral, kinds)), keywords)
    return helper


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    remember_source(function.__module__)
    return numba.njit(**options, **_OPTIONS)(function)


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
