"""A quicker way through numba for functions that only kernels call.

numba turns every function into machine code, then links its LLVM code into each caller and does so again. A helper's
own machine code is never run, so this leaves it out. That takes numba's private classes, so a release that it has not
been tried with gets the ordinary compiler.
"""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_TRIED = [(0, 68)]


class _LinkOnlyLibrary(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        """Once finished, it is asked only to store an address in the machine code."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperCompiler(Compiler):
    def __init__(self, typing_context: Any, target_context: Any, _library: None, *rest: Any) -> None:
        super().__init__(typing_context, target_context, _LinkOnlyLibrary(target_context.codegen(), "helper"), *rest)


HELPER_COMPILER = _HelperCompiler if numba.version_info.short in _TRIED else Compiler
