"""From the lines of one printed matrix to its rows.

If there are several pairs of brackets, each innermost pair is a row, even if it runs over several lines. If there is
one pair or none, a row ends at a semicolon or at the end of its line.
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from grslib._checks import MAX_LENGTH
from grslib.formats.lines import Line, Row, not_a_number, read_row

_AS_SQUARE = str.maketrans("{}()", "[][]")
_INNERMOST = re.compile(r"\[([^\[\]]*+)\]")
_PADDING = " \t\n,;\"'"


def read_rows(lines: list[Line], shape: tuple[int, int] | None = None) -> list[Row]:
    """The rows, all of one length except perhaps the first, which may be a line of sizes.

    If a call such as Matrix(F, 3, 7, […]) states the `shape`, the entries may be one flat list.
    """
    text = "\n".join(line.text for line in lines)
    text = text.translate(_AS_SQUARE) if "{" in text or "(" in text else text
    brackets = text.count("[")
    if brackets > MAX_LENGTH + 2:
        raise ValueError(f"line {lines[0].number}: the matrix must have at most {MAX_LENGTH} rows")
    if brackets != text.count("]"):
        raise ValueError(f"line {lines[-1].number}: the brackets must close; is the file cut short?")
    for line in lines[1:]:
        if line.text.strip(" \t,;") == "..." and "0" in text:
            raise not_a_number(line.number, "...")
    pieces = _bracketed_rows(text, lines) if brackets > 1 else _plain_rows(text, lines)
    read = (read_row(piece.number, piece.text) for piece in pieces)
    rows = _reshaped(list(read), shape, brackets > 1, lines[0].number) if shape else _even(read)
    if re.search(r"(?<![\d.])\.(?![\d.])", text[: 10**6]) and re.search(r"\b0", text):
        raise ValueError(f"line {lines[0].number}: dots may stand for zeros, but beside zeros they mark an elided part")
    return rows


def _even(rows: Iterable[Row]) -> list[Row]:
    """The rows, checked one by one, so that a huge file is refused before all of it is read."""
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


def _reshaped(rows: list[Row], shape: tuple[int, int], is_nested: bool, line: int) -> list[Row]:
    widths = [len(row.values) for row in rows]
    if sum(widths) != shape[0] * shape[1] or not sum(widths) or (is_nested and set(widths) != {shape[1]}):
        raise ValueError(f"line {line}: the matrix must have the shape given, {shape}")
    first_lines = np.repeat([row.line for row in rows], widths)[:: shape[1]].tolist()
    return list(map(Row, first_lines, np.concatenate([row.values for row in rows]).reshape(shape)))


def _bracketed_rows(text: str, lines: list[Line]) -> Iterator[Line]:
    """The rows of a list of lists, or of what NumPy, Sage and Magma print."""
    index = 0  # of the current line
    end = 0  # of the previous row in `text`
    touching = set()  # whether each row follows the previous one with only spaces between; a mix means blocks
    for pair in _INNERMOST.finditer(text):
        gap = text[end : pair.start()]
        index += gap.count("\n")
        number = lines[index].number
        if end:
            touching.add(not gap.strip(" \t"))
        if gap.strip(_PADDING if end else _PADDING + "[") or len(touching) > 1 or _semicolons_end_rows(pair[1]):
            raise ValueError(f"line {number}: the brackets must enclose the rows of one matrix, not blocks or several")
        if pair[1].strip("-+") or not pair[1]:  # not a rule between Sage's subdivisions
            yield Line(number, pair[1].replace("\n", " "))
        index += pair[1].count("\n")
        end = pair.end()
    if text[end:].strip(_PADDING + "]"):
        raise ValueError(f"line {lines[-1].number}: every row must be in brackets, as the first is")


def _semicolons_end_rows(text: str) -> bool:
    """Otherwise they separate the cells of a European spreadsheet, where 1,0 is one number."""
    parts = text[: 10**5].strip(_PADDING).split(";", 50)[:50] if ";" in text else []
    return len(parts) > 1 and any(re.search(r"[\d.][\"']?(?:,?\s[\s,]*+|,\d++,)[\"']?[\d.]", part) for part in parts)


def _plain_rows(text: str, lines: list[Line]) -> Iterator[Line]:
    """The rows of a matrix with one pair of brackets or none."""
    before, bracket, rest = text.rpartition("[")
    inside, _, after = rest.partition("]")
    if (before + after).strip(_PADDING):
        raise ValueError(f"line {lines[0].number}: either every row or the whole matrix must be in brackets")
    inner = zip(lines[before.count("\n") :], inside.split("\n"), strict=False)
    lines = [Line(line.number, part) for line, part in inner if part.strip(_PADDING)]
    if bracket and any(";" in line.text for line in lines):
        lines = _continued(lines)
    for number, part, _ in lines:
        pieces = [part]
        if len(lines) == 1 and re.fullmatch(r"(?:[ \"']*+\d{4,}+[ \"']*+(?:[,;]|$)){2,}+", part):
            pieces = re.split("[,;]", part, maxsplit=MAX_LENGTH + 3)  # each row is a string of digits
        elif _semicolons_end_rows(part) or (bracket and len(lines) == 1):
            if not bracket and len(lines) > 1:
                raise ValueError(f"line {number}: without brackets, rows must end with lines or semicolons, not both")
            pieces = part.split(";", MAX_LENGTH + 3)
        yield from (Line(number, piece) for piece in pieces if piece.strip(_PADDING))


def _continued(lines: list[Line]) -> list[Line]:
    """Join each line that ends with MATLAB's three dots to the next."""
    groups: list[tuple[int, list[str]]] = []
    continues = False
    for number, text, _ in lines:
        if not continues:
            groups.append((number, []))
        continues = text.rstrip().endswith("...")
        leads_nowhere = number == lines[-1].number and not text.rstrip(". \t").endswith(";")
        if continues and (leads_nowhere or not text.strip(_PADDING + ".")) and number != lines[0].number:
            raise not_a_number(number, "...")
        groups[-1][1].append(text.rstrip().removesuffix("..."))
    joined = [Line(number, " ".join(texts)) for number, texts in groups]
    # A semicolon after every second or third line shows rows that were wrapped without the dots.
    ends = [count for count, line in enumerate(joined[:-1], 1) if line.text.rstrip().endswith(";")]
    if ends and ends[0] > 1 and ends == list(range(ends[0], len(joined), ends[0])) and len(joined) % ends[0] == 0:
        raise ValueError(f"line {lines[0].number}: a row that runs over several lines must end each with '...'")
    return joined
