"""Around the compilation of a kernel: room for its cache, a note while it lasts, and one process at a time."""

import hashlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
import numba
from numba.core.compiler_lock import global_compiler_lock

from grslib import _caches

_NOTE_SECONDS = 1.5
_PATIENCE_SECONDS = 300  # the other process may have been suspended
_watching = threading.Lock()


def find_room_for_cache() -> None:
    """numba refuses to import a cached function, ours or galois's, if it can write neither beside it nor at home."""
    installed = [Path(file).parent / "__pycache__" for file in (__file__, numba.__file__)]
    if not (_caches.home_takes_caches() or all(map(_caches.can_write, installed))):
        _caches.redirect("NUMBA_CACHE_DIR")
        numba.config.reload_config()


def announce_and_share(dispatcher: Any) -> Any:
    """Make a process that needs a kernel which another is compiling wait for it, and say why either takes long."""
    if not hasattr(dispatcher, "compile"):  # NUMBA_DISABLE_JIT
        return dispatcher
    load_or_compile = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        name = hashlib.sha256(f"{dispatcher.py_func.__qualname__}{signature}".encode()).hexdigest()[:16]
        path = Path(dispatcher.stats.cache_path, f"{name}.lock")
        lock = filelock.FileLock(path, _PATIENCE_SECONDS, thread_local=False)

        def is_compiling() -> bool:
            return not lock.is_locked or signature in dispatcher.stats.cache_misses

        # numba's own lock comes first, as it does when one kernel's compilation calls for another's.
        with global_compiler_lock, _note(dispatcher.py_func, is_compiling), ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                stack.enter_context(lock)
            return load_or_compile(signature)

    dispatcher.compile = compile_once
    return dispatcher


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
