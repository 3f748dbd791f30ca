"""Rows of values as CSV and as Markdown, and matrices as aligned text."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from grslib.decoding.walkthrough import SoftWalkthrough

Row = Mapping[str, Any]


def _columns(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    # A spreadsheet would run a label that starts like a formula. The apostrophe marks it as text.
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ")[:1] in tuple("=+-@\t\r") else value


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, _columns(rows), lineterminator="\n")
        writer.writeheader()
        writer.writerows({name: _csv_cell(value) for name, value in row.items()} for row in rows)


def markdown(rows: Sequence[Row]) -> str:
    columns = _columns(rows)
    lines = [columns, ["---"] * len(columns), *([row.get(name, "") for name in columns] for row in rows)]
    return "".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def show_digits(rows: Mapping[str, Any], group: int, marked: Iterable[int] = ()) -> None:
    """Print named vectors and matrices with their columns aligned, `group` to a symbol, and ^ under those marked."""
    lines = [("" if i else name, row) for name, value in rows.items() for i, row in enumerate(np.atleast_2d(value))]
    if marks := set(marked):
        lines.append(("", np.array(["^" if i in marks else "" for i in range(len(lines[0][1]))])))
    cells = [[f"{x:.1f}" if isinstance(x, float) else str(x) for x in row.tolist()] for _, row in lines]
    width, margin = max(len(cell) for row in cells for cell in row), max(map(len, rows))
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
