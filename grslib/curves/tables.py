"""Rows of values as CSV, Markdown, HTML and aligned text."""

import csv
import math
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

Row = Mapping[str, Any]


def rounded(value: float, digits: int = 6) -> float:
    """To significant digits. A file holds six, so the last bits, which vary between CPUs, never reach one."""
    return float(f"{value:.{digits}g}")


def _columns(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6g}"
    # A spreadsheet would run a label that starts like a formula. The apostrophe marks it as text.
    return f"'{value}" if isinstance(value, str) and _is_like_formula(value) else value


def _is_like_formula(text: str) -> bool:
    return text.lstrip(" ").startswith(tuple("=+-@\t\r"))


def from_csv_text(cell: str) -> str:
    """The text that `write_csv` was given for this cell."""
    return cell[1:] if cell.startswith("'") and _is_like_formula(cell[1:]) else cell


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    """A column for each key of any row. None and NaN become empty cells."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, _columns(rows), lineterminator="\n")
        writer.writeheader()
        writer.writerows({name: _csv_cell(value) for name, value in row.items()} for row in rows)


def markdown(rows: Sequence[Row]) -> str:
    header, *body = _cells(rows)
    lines = [header, ["---"] * len(header), *body]
    return "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def text(rows: Sequence[Row]) -> str:
    lines = _cells(rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def html(rows: Sequence[Row], caption: str, notes: Sequence[str]) -> str:
    header, *body = _cells(rows)
    tagged = [("th", header), *(("td", line) for line in body)]
    lines = ["<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in line) + "</tr>" for tag, line in tagged]
    below = "".join(f"<p>{escape(note)}</p>" for note in notes)
    return f"<table><caption>{escape(caption)}</caption>{''.join(lines)}</table>{below}"


def _cells(rows: Sequence[Row]) -> list[list[str]]:
    columns = _columns(rows)
    return [columns, *([str(row.get(name, "")) for name in columns] for row in rows)]
