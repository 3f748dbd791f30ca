"""From the lines of one printed matrix to its rows. Brackets and semicolons are structure."""

import itertools
import re
from collections.abc import Iterable, Iterator

from grslib._checks import MAX_LENGTH
from grslib.formats.lines import Line, Row, not_a_number, read_row

_AS_SQUARE = str.maketrans("{}()", "[][]")
_INNERMOST = re.compile(r"\[([^\[\]]*+)\]")
_PADDING = " \t\n,;\"'"


def read_rows(lines: list[Line]) -> list[Row]:
    """One pair of brackets, or none, holds rows ended by semicolons or lines. Several pairs hold a row each."""
    text = "\n".join(line.text for line in lines)
    text = text.translate(_AS_SQUARE) if "{" in text or "(" in text else text
    if text.count("[") > MAX_LENGTH + 2:
        raise ValueError(f"line {lines[0].number}: the matrix must have at most {MAX_LENGTH} rows")
    if text.count("[") != text.count("]"):
        raise ValueError(f"line {lines[-1].number}: the brackets must close; is the file cut short?")
    if text.count("[") > 1:
        pieces = _bracketed_rows(text, lines)
    else:
        before, _, rest = text.rpartition("[")
        inside, _, after = rest.partition("]")
        if (before + after).strip(_PADDING):
            raise ValueError(f"line {lines[0].number}: either every row or the whole matrix must be in brackets")
        numbers = [line.number for line in lines[before.count("\n") :]]
        pieces = _plain_rows(list(zip(numbers, inside.split("\n"), strict=False)), bracketed="[" in text)
    if "0" in text and (dots := [line for line in lines[1:] if line.text.strip(" \t,;") == "..."]):
        raise not_a_number(dots[0].number, "...")
    rows = _even(read_row(number, piece) for number, piece in pieces)
    if re.search(r"(?<![\d.])\.(?![\d.])", text[: 10**6]) and "0" in text:
        raise ValueError(f"line {lines[0].number}: dots may stand for zeros, but beside zeros they mark an elided part")
    return rows


def _even(rows: Iterable[Row]) -> list[Row]:
    kept: list[Row] = []
    for row in rows:
        if max(len(row.values), len(kept) - 1) > MAX_LENGTH + 1:  # with room for a header and an index
            size = f"{len(row.values)} columns" if len(row.values) > MAX_LENGTH else "more"
            raise ValueError(f"line {row.line}: the matrix must have at most {MAX_LENGTH} rows and columns, not {size}")
        if len(kept) > 1 and len(row.values) != len(kept[1].values):
            raise uneven(row, kept[0] if len(kept[0].values) == len(kept[1].values) else kept[1])
        kept.append(row)
    return kept


def uneven(row: Row, model: Row) -> ValueError:
    rule = f"each row must have {len(model.values)} entries, as line {model.line} has"
    return ValueError(f"line {row.line}: {rule}, not {len(row.values)}")


def _bracketed_rows(text: str, lines: list[Line]) -> Iterator[tuple[int, str]]:
    """Lists of lists, NumPy's wrapped rows, and the rows that Sage and Magma print."""
    index, end, gaps = 0, 0, set()
    for pair in _INNERMOST.finditer(text):
        gap = text[end : pair.start()]
        index += gap.count("\n")
        number = lines[index].number
        if end:
            gaps.add("side by side" if not gap.strip(" \t") else "apart")
        if gap.strip(_PADDING + "[" * (not end)) or len(gaps) > 1 or _semicolons_end_rows(pair[1]):
            raise ValueError(f"line {number}: the brackets must enclose the rows of one matrix, not blocks or several")
        if pair[1].strip("-+") or not pair[1]:  # not a rule between Sage's subdivisions
            yield number, pair[1].replace("\n", " ")
        index, end = index + pair[1].count("\n"), pair.end()
    if text[end:].strip(_PADDING + "]"):
        raise ValueError(f"line {lines[-1].number}: every row must be in brackets, as the first is")


def _semicolons_end_rows(text: str) -> bool:
    """Otherwise they part the cells of a European spreadsheet, where 1,0 is one number."""
    if ";" not in text:
        return False
    parts = text[: 10**5].strip(_PADDING).split(";", 50)[:50]
    return len(parts) > 1 and any(re.search(r"[\d.][\"']?(?:,?\s[\s,]*+|,\d++,)[\"']?[\d.]", part) for part in parts)


def _plain_rows(lines: list[tuple[int, str]], bracketed: bool) -> Iterator[tuple[int, str]]:
    lines = [(number, text) for number, text in lines if text.strip(_PADDING)]
    if bracketed and any(";" in text for _, text in lines):
        lines = _continued(lines)
        ends = [index for index, (_, text) in enumerate(lines[:-1], 1) if text.rstrip().endswith(";")]
        if ends and ends[0] > 1 and ends == list(range(ends[0], len(lines), ends[0])) and len(lines) % ends[0] == 0:
            raise ValueError(f"line {lines[0][0]}: a row that runs over several lines must end each with '...'")
    for number, text in lines:
        if len(lines) == 1 and re.fullmatch(r"(?:[ \"']*+\d{4,}+[ \"']*+(?:[,;]|$)){2,}+", text):
            parts = re.split("[,;]", text, maxsplit=MAX_LENGTH + 3)  # strings of digits
        elif _semicolons_end_rows(text) or (bracketed and ";" in text and len(lines) == 1):
            parts = text.split(";", MAX_LENGTH + 3)
            if not bracketed and len(lines) > 1:
                raise ValueError(f"line {number}: without brackets, rows must end with lines or semicolons, not both")
        else:
            parts = [text]
        yield from zip(itertools.repeat(number), (part for part in parts if part.strip(_PADDING)))


def _continued(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """MATLAB's three dots carry a row on to the next line."""
    groups: list[tuple[int, list[str]]] = []
    carried = False
    for number, text in lines:
        if not carried:
            groups.append((number, []))
        carried = text.rstrip().endswith("...")
        dangling = number == lines[-1][0] and not text.rstrip(". \t").endswith(";")
        if carried and (dangling or not text.strip(_PADDING + ".")) and number != lines[0][0]:
            raise not_a_number(number, "...")
        groups[-1][1].append(text.rstrip().removesuffix("..."))
    return [(number, " ".join(texts)) for number, texts in groups]
