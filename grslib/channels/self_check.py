"""Checking the first results of each kernel against NumPy, since a kernel is compiled anew for each CPU."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from grslib._compile.self_check import compiler_fault

CHECKED = 1024  # values for each kernel and process: enough to enter a loop that the compiler has unrolled
_values_checked: Counter[str] = Counter()


def check_kernel(name: str, both_results: Callable[[], tuple[Any, Any]]) -> None:
    """Raise unless the kernel's result agrees with NumPy's. `both_results` is called until enough were compared."""
    if _values_checked[name] < CHECKED:
        # The kernels work in single precision, where a very low log-likelihood becomes −inf.
        found, expected = (np.maximum(result, -1e30) for result in both_results())
        if not np.allclose(found, expected, atol=2e-3):
            raise compiler_fault(f"The compiled code for {name} disagrees with NumPy")
        _values_checked[name] += found.size
