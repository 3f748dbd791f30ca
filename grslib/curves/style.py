"""The look of a figure: sized for a journal column, with colour-blind-safe colours and distinct markers."""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
from matplotlib.cbook import is_math_text
from matplotlib.mathtext import MathTextParser
from matplotlib.rcsetup import cycler

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe and Ito's
MARKERS = "os^DpPXh"
LINESTYLES = ("--", "-.", ":", (0, (8, 2)), (0, (4, 1, 1, 1, 1, 1)), (0, (1, 4)), (0, (3, 4)), "-")  # of bounds
GREY = "#666666"
COLUMN_INCHES = 3.9
PAGE_INCHES = 7.2

# Labels hold Greek letters and underscores, which LaTeX would refuse even where it is installed.
NO_LATEX: dict[Any, Any] = {"text.usetex": False, "text.parse_math": True}
_HOUSE: dict[Any, Any] = NO_LATEX | {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS),  # so that "C1" is the colour of style 1
    "axes.grid": True,
    "grid.color": "#DDDDDD",
    "grid.linewidth": 0.5,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.8,
    "figure.figsize": (COLUMN_INCHES, 3.4),
    "figure.constrained_layout.use": True,
    "figure.dpi": 120,
    "savefig.dpi": 220,
    "pdf.fonttype": 42,
}


def use_house_style() -> None:
    """Set the style of the notebooks. It starts from Matplotlib's defaults, so no matplotlibrc changes a figure."""
    mpl.rcdefaults()
    mpl.rcParams.update(_HOUSE)


def house_style() -> AbstractContextManager[None]:
    """The same style, inside a `with` block only."""
    from matplotlib import style  # it reads every style sheet, which `plot` need not wait for

    return style.context(["default", _HOUSE])


def colour(style: int) -> str:
    return COLOURS[style % len(COLOURS)]


def marker(style: int) -> str:
    """There are seven colours and eight markers, so the first 56 styles all differ."""
    return MARKERS[style % len(MARKERS)]


def star() -> dict[str, Any]:
    """The marker of importance sampling, which must be larger than the others to look as large."""
    size = 2 + mpl.rcParams["lines.markersize"]
    return {"marker": "*", "markersize": size, "linestyle": "", "markeredgewidth": 0.5}


def as_text(label: str) -> str:
    """Keep Matplotlib from reading dollar signs as mathematics."""
    return label.replace("$", r"\$")


def as_math_or_text(label: str) -> str:
    """Leave a label as it is, unless it has mathematics between dollar signs that Matplotlib cannot draw."""
    try:
        if is_math_text(label):
            MathTextParser("path").parse(label)
    except ValueError:
        return as_text(label)
    return label
