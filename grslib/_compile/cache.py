"""The cache of compiled kernels: where it is, what it is keyed on, and how processes share it.

A kernel is compiled by one process at a time. The others wait, and then load its machine code from the cache.
"""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
import llvmlite
import numba
from numba.core.caching import IndexDataCacheFile
from numba.core.compiler_lock import global_compiler_lock

from grslib import _caches
from grslib._compile.source_digest import source_digest

_NOTE_SECONDS = 1.5
_PATIENCE_SECONDS = 300  # the other process may have been suspended
_watching = threading.Lock()


def find_room_for_cache() -> None:
    """numba refuses to import a cached function, ours or galois's, if it can write neither beside it nor at home."""
    installed = [Path(file).parent / "__pycache__" for file in (_caches.__file__, numba.__file__)]
    if not (_caches.home_takes_caches() or all(map(_caches.can_write, installed))):
        _caches.redirect("NUMBA_CACHE_DIR")
        numba.config.reload_config()


def with_shared_cache(dispatcher: Any) -> Any:
    """Key a kernel's cache on all that it depends on, compile it in one process at a time, and report a long wait."""
    if not hasattr(dispatcher, "compile"):  # NUMBA_DISABLE_JIT is set
        return dispatcher
    load_or_compile = dispatcher.compile
    # In a folder that the user chose, several installations share their kernels.
    folder = Path(numba.config.CACHE_DIR, "grslib") if numba.config.CACHE_DIR else Path(dispatcher.stats.cache_path)

    def compile_once(signature: Any) -> Any:
        with global_compiler_lock:  # the digest pauses the garbage collector, which all threads share
            name = _entry_name(dispatcher, signature)
        lock = filelock.FileLock(folder / f"{name}.lock", _PATIENCE_SECONDS, thread_local=False)

        def is_compiling() -> bool:
            return not lock.is_locked or signature in dispatcher.stats.cache_misses

        # numba's own lock comes first, as it does when one kernel's compilation calls for another's.
        with global_compiler_lock, _note(dispatcher.py_func, is_compiling), ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                folder.mkdir(exist_ok=True)
                stack.enter_context(lock)
            dispatcher._cache._cache_file = IndexDataCacheFile(str(folder), name, source_stamp=name)
            return load_or_compile(signature)

    dispatcher.compile = compile_once
    return dispatcher


def _entry_name(dispatcher: Any, signature: Any) -> str:
    """It differs whenever the machine code may: with the source, the argument types, the compiler or the CPU."""
    function = dispatcher.py_func
    compiler = sys.version_info[:2], numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK
    target = dispatcher.targetctx.codegen().magic_tuple()
    key = function.__module__, source_digest(function.__module__), signature, dispatcher.targetoptions, compiler, target
    return f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:20]}"


@contextmanager
def _note(function: Callable[..., Any], is_compiling: Callable[[], bool]) -> Iterator[None]:
    """On the process's own standard error, which is no part of a doctest's output. Quick kernels pass in silence."""
    finished = threading.Event()
    name = f"{function.__module__.removeprefix('grslib.')}.{function.__name__}"

    def watch() -> None:
        while not finished.wait(_NOTE_SECONDS):
            if is_compiling():
                with suppress(OSError, ValueError):
                    print(f"grslib: compiling {name}. This happens once, and may take a while.", file=sys.__stderr__)
                return

    with ExitStack() as stack:
        if sys.__stderr__ and _watching.acquire(blocking=False):  # not for a kernel within a kernel
            stack.callback(_watching.release)
            stack.callback(finished.set)
            threading.Thread(target=watch, daemon=True).start()
        yield
