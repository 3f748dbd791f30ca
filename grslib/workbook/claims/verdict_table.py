"""The verdicts as a table for readers. A row is a dictionary with the columns of claims.csv."""

import csv
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from grslib.curves import tables
from grslib.workbook.claims.verdicts import NUMBER_COLUMNS
from grslib.workbook.locations import RECORD

_TABLE_ONE = "table1_"  # how the ids of its entries begin


def folded(summary: str, content: str) -> str:
    """Markdown that shows `content` only after a click on `summary`. The empty lines let it hold more Markdown."""
    return f"<details><summary>{summary}</summary>\n\n{content.strip()}\n\n</details>\n\n"


def verdict_table(rows: Sequence[Mapping[str, Any]], with_record: bool = False) -> str:
    """Markdown. The many entries of Table I are folded under one line that counts their verdicts."""
    shown = beside_record(rows) if with_record else [readable(row) for row in rows]
    entries = [line for row, line in zip(rows, shown, strict=True) if row["id"].startswith(_TABLE_ONE)]
    others = [line for line in shown if line not in entries]
    text = tables.markdown(others) + "\n" if others else ""
    if entries:
        counts = ", ".join(f"{name}: {n}" for name, n in Counter(line["verdict"] for line in entries).items())
        text += folded(f"The {len(entries)} entries of Table I ({counts})", tables.markdown(entries))
    return text


def readable(row: Mapping[str, Any]) -> dict[str, str]:
    """The measurement gets as many decimals as its interval supports."""
    measured = "not reached"
    if row["low"] == row["high"]:
        measured = f"{row['measured']:g} (exact)"
    elif not math.isnan(row["measured"]):
        margin = (row["high"] - row["low"]) / 2
        decimals = min(4, max(0, 1 - math.floor(math.log10(margin))))
        measured = "{:.{d}f} ({:.{d}f} to {:.{d}f})".format(*(row[name] for name in NUMBER_COLUMNS), d=decimals)
    paper = "in words" if row["paper"].startswith(("<", ">")) else row["paper"]
    words = {"claim": row["claim"], "paper": paper, "allowed range": row.get("allowed", "")}  # 0.2.0 wrote no range
    return words | {"measured (95 %)": measured, "verdict": row["verdict"]}


def recorded_claims() -> dict[str, dict[str, Any]]:
    """The rows of the record's claims.csv, by id."""
    with (RECORD / "claims.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["id"]: row | {name: float(row[name] or "nan") for name in NUMBER_COLUMNS} for row in rows}


def beside_record(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, str]]:
    """Readable rows, each with the record's verdict and, if the two verdicts are not the same, the reason."""
    recorded = recorded_claims()
    pairs = [(row, recorded.get(row["id"])) for row in rows]
    return [readable(row) | {"record": old["verdict"] if old else "none", "why": _why(row, old)} for row, old in pairs]


def _why(row: Mapping[str, Any], old: Mapping[str, Any] | None) -> str:
    if old is None:
        return "the record lacks this claim"
    if row["verdict"] == old["verdict"]:
        return ""
    if math.isnan(row["measured"]):
        return "this run does not reach that error rate"
    if row["high"] < old["low"] or row["low"] > old["high"]:
        return "this run's interval misses the record's"
    times = (row["high"] - row["low"]) / (old["high"] - old["low"] or math.nan)
    if times >= 1.5:
        return f"this run is shallower: its interval is {times:.0f} times as wide"
    return "chance: the two intervals overlap, near the edge of the range"
