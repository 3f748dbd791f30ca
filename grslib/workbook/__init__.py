"""This paper's notebooks: their parameters, claims and displays.

A notebook takes all that it needs beyond the public library from here:

    from grslib.workbook import Workbook, show
"""

import importlib
from pathlib import Path
from typing import Any

# Copies of the notebooks of 0.1.0 and 0.2.0 import modules that now stand in this folder, under their old names.
__path__.append(str(Path(__file__).with_name("released")))

# Imported on first use, since the command line needs this package before it needs Matplotlib.
_HOMES = {
    "Measured": "grslib.curves.measured",
    "Workbook": "grslib.workbook.book",
    "compare_multipliers": "grslib.workbook.released.multipliers",
    "walkthrough": "grslib.decoding.walkthrough",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(_HOMES[name])
    return getattr(module, name, module)
