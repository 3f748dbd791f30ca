"""The look of a figure: sized for a journal column, with colour-blind-safe colours and distinct markers."""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
from matplotlib.cbook import is_math_text
from matplotlib.mathtext import MathTextParser

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito's
MARKERS = "os^DpPXh"
GREY = "#666666"
COLUMN_INCHES, PAGE_INCHES = 3.9, 7.2

# Labels hold Greek letters and underscores, which LaTeX would refuse even where it is installed.
NO_LATEX: dict[Any, Any] = {"text.usetex": False, "text.parse_math": True}
_HOUSE: dict[Any, Any] = NO_LATEX | {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.grid": True,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.8,
    "figure.figsize": (COLUMN_INCHES, 3.4),
    "figure.dpi": 120,
    "savefig.dpi": 220,
    "pdf.fonttype": 42,
}


def use_house_style() -> None:
    """From Matplotlib's defaults, so that no matplotlibrc changes a figure."""
    mpl.rcdefaults()
    mpl.rcParams.update(_HOUSE)


def house_style() -> AbstractContextManager[None]:
    """The same, for the length of a `with` block."""
    from matplotlib import style  # it reads every style sheet, which `plot` need not wait for

    return style.context(["default", _HOUSE])


def colour(style: int) -> str:
    return COLOURS[style % len(COLOURS)]


def marker(style: int) -> str:
    return MARKERS[style % len(MARKERS)]


def star() -> dict[str, Any]:
    """The marker of importance sampling, which must be larger than the others to look as large."""
    size = 2 + mpl.rcParams["lines.markersize"]
    return {"marker": "*", "markersize": size, "linestyle": "", "markeredgewidth": 0.5}


def as_text(label: str) -> str:
    """Keep Matplotlib from reading dollar signs as mathematics."""
    return label.replace("$", r"\$")


def as_math_or_text(label: str) -> str:
    """Mathematics between dollar signs, unless Matplotlib could not draw it."""
    try:
        if is_math_text(label):
            MathTextParser("path").parse(label)
    except ValueError:
        return as_text(label)
    return label
