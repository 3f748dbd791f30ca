"""Reading curves from a table: one that grslib wrote, or someone else's as a spreadsheet saves it."""

import csv
import io
import itertools
import math
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from grslib import _checks
from grslib._text import as_path, read_text
from grslib.curves import tables
from grslib.curves.axes import AXES
from grslib.curves.crossing import RatePoint
from grslib.curves.curve import BaseCurve
from grslib.curves.measured import Measured

_MAX_BYTES = 2**24
_MAX_TITLE_LINES = 50

# What a column holds, by a pattern for the words of its name. The first pattern that is found counts.
_MEANINGS = {
    "ber_low": r"^ber low$",
    "ber_high": r"^ber high$",
    "low": r"^(fer )?low$",
    "high": r"^(fer )?high$",
    "ebn0_db": r"\be ?b ?(over )?n ?[0o]|\bsnr per bit",
    "esn0_db": r"\be ?s ?(over )?n ?[0o]",
    "snr_db": r"\bsnr|signal to noise|^s n\b",
    "fer": r"\b(fer|bler|wer|cer|per$)\d*\b|\b(frame|block|word|codeword|packet) ?error ?(rate|ratio|prob)",
    "ber": r"\bber\b|\bbit ?error ?(rate|ratio|prob)",
    "probability": r"^(p|eps|epsilon|ε|prob|probability)$|\b(erasure|crossover) (prob|rate)",
    "label": r"^(curve|label|name|series|code|decoder|scheme|algorithm|method)$",
}
# A name such as "FER (× 10^-3)", "FER in ppm", "log10(FER)", "1 − FER" or "1/SNR" says that the numbers are converted.
_CONVERTED = re.compile(
    r"(?i)(\bx|[×*·]) ?(10+\b|1e)|[(\[] ?(10\^?\W?|1e)[-−]|\bppm\b|‰|^1 ?[-−/]"
    r"|\b(log|lg|ln)[\W\d_]*(of )?(fer|bler|wer|ber)\b|[(\[](log|lg)\d*[)\]]"
)
_NO_VALUE = ("", "-", "--", "—", "nan", "na", "n/a", "#n/a", "null", "none")
_SUMMARIES = ("total", "sum", "average", "mean")  # labels of rows that a spreadsheet adds
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?%?")


@dataclass(repr=False, eq=False)
class TableCurve(BaseCurve):
    """What `read_curves` returns. It has no code, decoder or channel, so `plot` draws no bound for it.

    Attributes:
        label: its name in legends and CSV files.
        axis: "snr_db", "ebn0_db", "esn0_db" or "probability".
        rates: the `value`, `fer` and `ber` of each point. Where the table gives no interval, low = value = high.
        bits_per_use: the information that a channel use carries, in bits, if the table tells.
        panel: the part of a figure that it belongs to, if any.
    """

    label: str
    axis: str
    rates: list[RatePoint]
    bits_per_use: float | None = None
    panel: str = ""

    def _rate_points(self) -> list[RatePoint]:
        return self.rates

    def rows(self) -> list[dict[str, Any]]:
        """A dictionary for each point, with the columns of `to_csv`. What is not known is None."""
        return [self._row(point, {"estimator": "rare"} if point.is_rare else {}) for point in self.rates]

    def __repr__(self) -> str:
        shown = [{self.axis: f"{point.value:g}", "FER": f"{point.fer.value:.2e}"} for point in self.rates]
        return f"{self.label}\n{tables.text(shown)}"


class _Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by the name of the column


_Groups = dict[tuple[str, str], list[_Row]]  # by panel and label


def read_curves(
    path: str | os.PathLike[str],
    *,
    x: str | None = None,
    fer: str | Sequence[str] | None = None,
    axis: str | None = None,
    rate: float | None = None,
) -> list[TableCurve]:
    """Read error rates from a CSV or text table, to plot them beside your own and to find crossings and gains.

    It reads what `Curve.to_csv`, `grslib simulate` and the workbook wrote. It also reads any table with a column of
    Eb/N0, Es/N0 or SNR in dB (or of a probability) and a column of FER, BLER or WER. "SNR" is taken to be Es/σ². The
    delimiter, the decimal mark and the encoding are recognised, and a title and empty rows are allowed.

    Args:
        path: the file.
        x: the name of the column for the horizontal axis, if there are several or its name is unusual.
        fer: the same for the frame error rate. A list of names gives one curve for each.
        axis: what the column `x` holds, if its name does not say: "ebn0_db", "esn0_db", "snr_db" or "probability".
        rate: the information bits per channel use, which is K/N for a binary code. It is needed only to convert
            between Eb/N0 and the other measures of SNR, and the files of grslib tell it themselves.

    Returns:
        The curves, in the order of the file. Each has `label`, `values`, `crossing` and `gain_over`.

    Raises:
        ValueError: a column is missing or ambiguous, or a cell cannot be read. The message names it.
    """
    path = as_path("path", path)
    if axis is not None:
        _checks.choice("axis", axis, AXES)
    if rate is not None:
        rate = _checks.real("rate", rate, 0, strict=True)
    text = unicodedata.normalize("NFC", read_text(path, _MAX_BYTES).content)
    fer_names = [fer] if isinstance(fer, str) else list(fer or ())
    try:
        names, rows = _split_table(text, [*fer_names, *filter(None, [x])])
        columns = _Columns(names, x, fer_names, axis)
        curves = list(_curves(columns, rows, path.stem))
        if not curves:
            raise ValueError("no row has both a value on the horizontal axis and a frame error rate")
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    for curve in curves:
        if not columns.is_ours and _looks_mixed(curve):
            message = f"the rows of {curve.label!r} seem to hold several curves, but were read as one"
            warnings.warn(f"{path}: {message}. Tell curves apart in a column named 'curve'", stacklevel=2)
    return [replace(curve, bits_per_use=curve.bits_per_use or rate) for curve in curves]


def _looks_mixed(curve: TableCurve) -> bool:
    """Whether the rows go back along the axis, and the error rate along the axis both rises and falls."""
    rates = [point.fer.value for point in sorted(curve.rates)]
    return not any(sorted(values) in (values, values[::-1]) for values in (curve.values, rates))


def _meaning(name: str) -> str | None:
    """A key of _MEANINGS, for a name such as "Eb/N0 [dB]" or "$E_b/N_0$"."""
    words = " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).lower()))
    return next((meaning for meaning, pattern in _MEANINGS.items() if re.search(pattern, words)), None)


def _lines(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """The number and the cells of each line. Lines that are empty, or hold only the unit dB, are left out."""
    if delimiter == " ":  # a comment sign before the header, or a unit after a name, is not a column
        text = re.sub(r"(?im)^ *[#%] *(?=.*\b(fer|bler|wer)\b)|[ \t]+[(\[]?db\b[)\]]?|[ \t]+(?=[\r\n]|$)", "", text)
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [(number, cells) for number, cells in lines if re.sub(r"(?i)db|[-\s\x1a:=()\[\]]", "", "".join(cells))]


def _split_table(text: str, given: list[str]) -> tuple[list[str], list[_Row]]:
    """The names of the columns, and the rows of data. The header names a known column and has a number below it."""
    found = []
    for preference, delimiter in enumerate(" |,\t;"):
        lines = _lines(text, delimiter)
        for i, ((_, cells), (_, below)) in enumerate(itertools.pairwise(lines[:_MAX_TITLE_LINES])):
            known = {cell if cell in given else _meaning(cell) for cell in cells} - {None}
            if known and len(cells) > 1 and any(_NUMBER.fullmatch(_plain(cell)) for cell in below):
                found.append((min(len(known), 2), preference, -i, delimiter))
    if not found:
        advice = "If a row of units stands between them, move the units into the names, as in 'FER (%)'"
        raise ValueError(f"no header with a column such as Eb/N0, SNR or FER is right above a row of numbers. {advice}")
    *_, place, delimiter = max(found)
    (_, header), *body = _lines(text, delimiter)[-place:]
    as_written = [name.lower().replace(" ", "_") for name in header]
    names = as_written if _is_ours(as_written) and not given else header
    names = [name if names.count(name) == 1 else f"{name} (column {i + 1})" for i, name in enumerate(names)]
    while not any(_NUMBER.fullmatch(_plain(cell)) for cell in body[-1][1]):  # notes below the table
        body.pop()
    rows = []
    for number, cells in body:
        if cells == header or cells[0].split(" ")[0] == "#" or cells[0].lower() in _SUMMARIES:
            continue
        if any(cells[len(names) :]) or (delimiter == " " and len(cells) < len(names)):
            raise ValueError(f"line {number} has {len(cells)} cells, but the header has {len(names)}")
        rows.append(_Row(number, dict(zip(names, cells, strict=False))))
    return names, rows


def _is_ours(names: list[str]) -> bool:
    """grslib's own files give the SNR in several measures, and also hold lines that are not error rates."""
    return {"curve", "fer"} <= set(names) and bool(set(AXES) & set(names))


def _plain(cell: str) -> str:
    """A number such as "1,2 × 10⁻³" in the spelling "1.2e-3"."""
    text = unicodedata.normalize("NFKC", cell).lower().replace("−", "-").replace("–", "-").replace(",", ".")
    text = re.sub(r"^['=\"]+|[\"{}]|db$|\s(?!\d)|(?<!\d)\s", "", text)
    return re.sub(r"[x×*·]10\^?(?=-)", "e", re.sub(r"^10\^", "1e", text))


def _number(row: _Row, column: str | None) -> float:
    """NaN if the cell is empty or there is no such column."""
    cell = row.cells.get(column, "") if column else ""
    text = _plain(cell)
    if text in _NO_VALUE:
        return math.nan
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"line {row.line}: {column!r} must be a number, not {cell[:40]!r}")
    if _CONVERTED.search(unicodedata.normalize("NFKC", str(column))):
        raise ValueError(f"the column {column!r} must hold plain values, but its name says that they are converted")
    return float(text.rstrip("%")) / (100 if re.search("(?i)%|per ?cent", f"{column}{text}") else 1)


def _rate(row: _Row, columns: list[str | None], highest: float) -> Measured:
    """From the columns of the rate and of the two ends of its interval."""
    rate, low, high = (_number(row, column) for column in columns)
    if math.isnan(rate):  # grslib leaves the rate empty where it saw no error
        return Measured(0.0, low, high) if low == 0 else Measured()
    if not 0 <= rate <= highest:
        raise ValueError(f"line {row.line}: {columns[0]!r} must be between 0 and 1, not {rate:g}")
    if low > rate or high < rate:
        raise ValueError(f"line {row.line}: {columns[0]!r} must lie between {low:g} and {high:g}, not at {rate:g}")
    return Measured.around(rate, 0.0) if math.isnan(low + high) else Measured(rate, low, high)


class _Columns:
    """Which column of a table holds what."""

    def __init__(self, names: list[str], x: str | None, fer: list[str], axis: str | None) -> None:
        self._names = names
        self.is_ours = _is_ours(names)
        self.fer = self._chosen("fer", fer, ["fer"], "the frame error rate", allow_several=False)
        self.x = self._chosen("x", [x] if x else [], AXES, "the horizontal axis", allow_several=self.is_ours)
        self.axes = {name: axis or _meaning(name) or "" for name in self.x}
        if not set(self.axes.values()) <= set(AXES):
            raise ValueError(f"say what the column {x!r} holds with axis=, as one of {', '.join(AXES)}")
        if re.search(r"(?i)\blin(ear)?\b", self.x[0]):
            raise ValueError(f"the column {self.x[0]!r} must be in dB")

    def holding(self, *meanings: str) -> list[str]:
        """The names of the columns with one of these meanings."""
        return [name for name in self._names if _meaning(name) in meanings]

    def beside_fer(self, meaning: str) -> str | None:
        """The column with this meaning, if it is clear which error rate it belongs to."""
        found = self.holding(meaning)
        return found[0] if len(found) == 1 and self.holding("fer") == self.fer[:1] == self.fer else None

    def _chosen(
        self, argument: str, given: list[str], meanings: Sequence[str], what: str, allow_several: bool
    ) -> list[str]:
        """The columns that the user gave, or else those recognised. Errors say which argument to use."""
        found = given or self.holding(*meanings)
        if not found or not set(found) <= set(self._names):
            listed = ", ".join(map(repr, self._names))
            raise ValueError(f"name the column of {what} with {argument}=, as one of {listed}")
        if len(found) > 1 and not (given or allow_several):
            raise ValueError(f"{' and '.join(map(repr, found))} could each be {what}; choose with {argument}=")
        return found


def _curves(columns: _Columns, rows: list[_Row], default_label: str) -> Iterator[TableCurve]:
    """One curve for each panel, label and column of error rates."""
    groups: _Groups = {}
    labels = dict.fromkeys(columns.holding("label"), "")
    for row in rows:
        # A spreadsheet saves merged cells with the text in the first row only.
        labels = {name: row.cells.get(name) or above for name, above in labels.items()}
        label = ", ".join(tables.from_csv_text(part) for part in labels.values() if part)
        groups.setdefault((tables.from_csv_text(row.cells.get("panel", "")), label), []).append(row)
    for (panel, label), group in _without_variants(groups, columns.x[0]).items():
        for fer in columns.fer:
            name = ", ".join(filter(None, [label, fer])) if len(columns.fer) > 1 else label or default_label
            yield from _curve(columns, group, fer, name, panel)


def _without_variants(groups: _Groups, x: str) -> _Groups:
    """Join rows whose labels differ only in letter case, unless a shared value of `x` shows them to be two curves."""
    joined: _Groups = {}
    first_spellings: dict[str, tuple[str, str]] = {}
    for key, rows in groups.items():
        first = first_spellings.setdefault(str(key).casefold(), key)
        if first in joined and {_number(row, x) for row in rows}.isdisjoint(_number(row, x) for row in joined[first]):
            warnings.warn(f"the rows of {key[1]!r} were read as part of the curve {first[1]!r}", stacklevel=4)
            joined[first] = sorted(joined[first] + rows)
        else:
            joined[key] = rows
    return joined


def _curve(columns: _Columns, rows: list[_Row], fer: str, label: str, panel: str) -> Iterator[TableCurve]:
    """The curve in these rows, unless they hold no error rate."""
    fer_columns = [fer, columns.beside_fer("low"), columns.beside_fer("high")]
    ber_columns = [columns.beside_fer(meaning) for meaning in ("ber", "ber_low", "ber_high")]
    highest = math.inf if columns.is_ours else 1  # a union bound can exceed 1
    # Of the measures of SNR that grslib wrote, the one that was swept has the shortest numbers.
    filled = [name for name in columns.x if any(row.cells.get(name) for row in rows)]
    if not filled and columns.is_ours:
        return
    x = min(filled or columns.x, key=lambda name: sum(len(f"{_number(row, name):g}") for row in rows))
    points: dict[float, RatePoint] = {}
    for row in rows:
        value = _number(row, x)
        rate = _rate(row, fer_columns, highest)
        if math.isnan(rate.value):
            continue
        if not math.isfinite(value) or (columns.axes[x] == "probability" and not 0 <= value <= 1):
            raise ValueError(f"line {row.line}: {x!r} must be a valid {columns.axes[x]}, not {row.cells.get(x, '')!r}")
        if value in points:
            raise ValueError(f"line {row.line}: {x!r} is {value:g} again. Tell curves apart in a column named 'curve'")
        points[value] = RatePoint(value, rate, _rate(row, ber_columns, highest), row.cells.get("estimator") == "rare")
    # Es/σ² = 2 · bits per channel use · Eb/N0.
    difference = _number(rows[0], "snr_db") - _number(rows[0], "ebn0_db") if columns.is_ours else math.nan
    bits = None if math.isnan(difference) else 10 ** (difference / 10) / 2
    if points:
        yield TableCurve(label, columns.axes[x], list(points.values()), bits, panel)
