"""What happens when compiled code gives an answer that cannot be right.

Compilers have bugs too, and a kernel is compiled anew for each CPU. So kernels are checked on the user's machine
against answers that are known without them, and a wrong answer stops the run.
"""

import platform

import llvmlite
import numba
from llvmlite import binding

import grslib


def compiler_fault(symptom: str) -> RuntimeError:
    """The error to raise. It asks for a report, and names the CPU and the versions."""
    llvm = ".".join(map(str, binding.llvm_version_info))
    return RuntimeError(
        f"{symptom}. This is a fault in grslib or in the compiler, not in your input, so do not trust results from "
        f"this machine. Please report it, with these details: CPU {binding.get_host_cpu_name()} "
        f"({platform.system()} {platform.machine()}), grslib {grslib.__version__}, Python {platform.python_version()}, "
        f"numba {numba.__version__}, llvmlite {llvmlite.__version__}, LLVM {llvm}"
    )
