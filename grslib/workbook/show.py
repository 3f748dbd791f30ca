"""Showing computed prose, tables and matrices in a notebook."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from IPython.display import Markdown, display

from grslib.curves.tables import Row, markdown
from grslib.decoding.walkthrough import SoftWalkthrough
from grslib.workbook.claims.verdicts import RULE


def rule() -> None:
    """How claims are judged."""
    say(RULE)


def say(text: str) -> None:
    """Show Markdown, such as a sentence with computed numbers."""
    display(Markdown(text))


def table(rows: Iterable[Row]) -> None:
    """Each row is a dictionary from column headings to cells."""
    say(markdown(list(rows)))


def digits(rows: Mapping[str, Any], group: int, marked: Iterable[int] = ()) -> None:
    """Print named vectors and matrices with their columns aligned, `group` to a symbol, and ^ under those marked."""
    lines = [("" if i else name, row) for name, value in rows.items() for i, row in enumerate(np.atleast_2d(value))]
    marks = set(marked)
    if marks:
        lines.append(("", np.array(["^" if i in marks else "" for i in range(len(lines[0][1]))])))
    cells = [[f"{x:.1f}" if isinstance(x, float) else str(x) for x in row.tolist()] for _, row in lines]
    width = max(len(cell) for row in cells for cell in row)
    margin = max(map(len, rows))
    for (name, _), row in zip(lines, cells, strict=True):
        symbols = [" ".join(cell.rjust(width) for cell in row[i : i + group]) for i in range(0, len(row), group)]
        print(f"{name:{margin}}  {'   '.join(symbols)}".rstrip())


def query_rows(walk: SoftWalkthrough, examined: int, group: int) -> list[Row]:
    """The patterns that the decoder examined, and the one at which it stopped."""
    rows: list[Row] = []
    best = math.inf
    for number, (pattern, partial, total) in enumerate(walk.queries[: examined + 1], 1):
        flips = " ".join("".join(map(str, symbol)) for symbol in pattern.reshape(-1, group)).replace("0", "·")
        test = f"{partial + walk.tau:.2f} {'<' if partial + walk.tau < best else '≥'} {best:.2f}"
        rows.append(
            {
                "query": number if number <= examined else "stop",
                "pattern": f"`{flips}`",
                "partial weight": f"{partial:.2f}",
                "partial + τ, against the best": test if number > 1 else "",
                "total weight": f"{total:.2f}" if number <= examined else "",
            }
        )
        best = min(best, total)
    return rows
