"""Run Python as if its kernels were optimised for another CPU.

    python tests/other_cpu.py arm64-apple-darwin apple-m1 COMMAND ...

LLVM's optimiser asks the target CPU what to unroll and vectorise, so each CPU meets other transformations and other
bugs. Here the optimiser is told of the named CPU, and the result is then turned into machine code for this one. That
needs no emulator, but leaves the other CPU's own instruction selection untested. It holds for every Python process that
COMMAND starts, so `... apple-m1 .venv/bin/grslib figures --out figures/apple --check` checks the whole workbook.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

# Python imports a module of this name when it starts. numba is patched only in the processes that import it.
SITECUSTOMIZE = """
import sys


class PatchNumba:
    def find_spec(self, name, *_):
        if name == "grslib._compile.jit":
            from llvmlite import binding
            from numba.core import codegen

            binding.initialize_all_targets()
            other = binding.Target.from_triple({triple!r}).create_target_machine(cpu={cpu!r}, opt=3)
            create = codegen.create_pass_builder
            codegen.create_pass_builder = lambda this_machine, **options: create(other, **options)


sys.meta_path.insert(0, PatchNumba())
"""


def environment_for(triple, cpu, folder):
    """`folder` must be empty, since it also becomes the cache of compiled kernels."""
    Path(folder, "sitecustomize.py").write_text(SITECUSTOMIZE.format(triple=triple, cpu=cpu))
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    return {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(folder), "NUMBA_CPU_NAME": "generic"}


if __name__ == "__main__":
    triple, cpu, *command = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(subprocess.call(command, env=os.environ | environment_for(triple, cpu, folder)))
