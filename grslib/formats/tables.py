"""Telling a matrix from what stands around it: titles, a line of sizes, column numbers and an index."""

import re

import numpy as np

from grslib.formats.brackets import uneven
from grslib.formats.lines import NUMBER, Line, Row, not_a_number, split_cells

_INDEX_NAME = re.compile(r"(?i)|#|id|idx|index|no\.?|rows?|checks?|unnamed:?")


def counts(values: np.ndarray) -> bool:
    """Whether the values are 0, 1, 2, … or 1, 2, 3, …."""
    return len(values) > 0 and values[0] in (0, 1) and np.array_equal(values, int(values[0]) + np.arange(len(values)))


def is_column_numbers(text: str, order: int) -> bool:
    """A header of column numbers that cannot be a row: it has an empty corner, or counts past the digits."""
    cells = split_cells(text[: 2**18])
    corner = bool(cells) and bool(_INDEX_NAME.fullmatch(cells[0]))
    numbers = cells[corner:]
    if len(numbers) < 3 or not all(cell.isascii() and cell.isdigit() and len(cell) < 6 for cell in numbers):
        return False
    return counts(np.array(numbers, int)) and (corner or int(numbers[-1]) >= order)


def check_title(line: Line, width: int, order: int) -> None:
    """Refuse a line of words that could be a row of the matrix with a slip in it."""
    text = re.sub(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d:\d\d:\d\d|\[,\d+\]", " ", line.text[: 2**18])
    if re.match(
        r"\W*(?:\.\.\.|[⋮⋯⋱]|\\[cdlv]?dots)|.*?\d\W{0,9}(?:\.\.\.|[⋮⋯⋱]|\\[cdlv]?dots)\W{0,9}(?:\d|$)", text[:1000]
    ):
        raise not_a_number(line.number, "...")
    if is_column_numbers(text, order) or re.match(r"(?i)[^=:]{0,80}(?:poly\w*|seed|\(x\)) ?[=: ]", text):
        return
    cells = re.findall(r"[^\s,;|=:\"'\[\](){}]+", text)
    digits = [cell for cell in cells if cell == "." or (NUMBER.fullmatch(cell) and abs(float(cell)) < order)]
    others = [cell for cell in cells if cell != "." and not NUMBER.fullmatch(cell)]
    numbered = sum(bool(re.fullmatch(r"\D++\d++", cell)) for cell in others) > 1  # names of columns
    alike = str.maketrans("", "", "0123456789"[:order] + "OolI")
    runs = [cell for cell in cells if len(cell) > 2 and 3 * len(cell.translate(alike)) <= len(cell) and not numbered]
    runs = [cell for cell in runs if len(cell) > 4 or any(map(str.isdigit, cell))]
    symbols = all(len(cell) < 4 or cell[0] == "#" for cell in others) and (digits or len(set(cells)) == 1)
    if (
        len(digits) + sum(map(len, runs)) >= max(2, width - 1)
        or len(digits) >= max(3, 2 * len(others))
        or max(map(len, runs), default=0) >= min(0.75 * width, 20)
        or (len(cells) == width and symbols and "=" not in text)
    ):
        raise not_a_number(line.number, next(iter([*(run for run in runs if run in others), *others]), text.strip()))


def without_margins(rows: list[Row], header: str, order: int | None) -> tuple[list[Row], list[str], list[str]]:
    """The rows without a line of sizes or an index column, and any notes and doubts that those give.

    `header` is the line of words above the rows, and `order` the field if it is known.
    """
    notes: list[str] = []
    doubts: list[str] = []
    if len(rows) > 1 and len(rows[0].values) != len(rows[1].values):
        sizes, height, width = rows[0].values.tolist(), len(rows) - 1, len(rows[1].values)
        if width > 2 and sizes in ([width, height], [width, width - height]):
            notes.append(f"[{width}, {int(sizes[1])}]" if sizes[1] > width / 2 else "")
        elif width < 3 or sizes != [height, width]:
            raise uneven(rows[1], rows[0])
        rows = rows[1:]
    first, width = rows[0], len(rows[0].values)
    names = split_cells(header[: 2**18])
    numbers = is_column_numbers(header, order or 3)
    if (numbers and len(rows) < 2 and names[0]) or (not order and first.values.tolist() == [0, 1, 2]):
        line = first.line - numbers
        raise ValueError(f"line {line}: 0, 1, 2, … looks like column numbers; remove it, or give p if it is a row")

    index = np.array([row.values[0] for row in rows]) if width else np.empty(0)
    series = len({re.sub(r"\d+|^[A-Za-z]$", "", name) for name in names[1:]}) == 1 and len(names) > 2
    cornered = series and bool(_INDEX_NAME.fullmatch(names[0]))
    headed = series and (len(names) == width - 1 or (cornered and len(names) == width))
    if counts(index) and not headed and not order and index[-1] >= 2:
        if max(row.values[1:].max(initial=0) for row in rows) < 2:
            doubt = (
                f"line {first.line}: the first column, {index[0]:g}, {index[1]:g}, …, looks like an index of the rows"
            )
            if len(rows) > 2:
                raise ValueError(f"{doubt}; remove it, or give p if it belongs to the matrix")
            doubts.append(f"{doubt}, but was read as part of the matrix; give p if it is")
    elif headed and (counts(index) or (cornered and len(set(index)) == len(index) > 3)):
        rows, width = [Row(row.line, row.values[1:]) for row in rows], width - 1
    if numbers and len(names) - cornered != width:
        raise ValueError(f"line {first.line}: each row must have an entry for each column number above, not {width}")
    return rows, notes, doubts
