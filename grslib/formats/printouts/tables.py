"""Telling a matrix from what stands around it: titles, a line of sizes, column numbers and an index of the rows.

Throughout, `size` is the number of elements in the field, so a number of `size` or more cannot be an entry.
"""

import re

import numpy as np

from grslib.formats.lines import ELLIPSIS, NUMBER, Line, Row, not_a_number, split_cells
from grslib.formats.printouts.brackets import uneven

_INDEX_NAME = re.compile(r"(?i)|#|id|idx|index|no\.?|rows?|checks?|unnamed:?")  # the header of an index column
# Numbers in a title that are surely not entries: a date, a time, R's header [,1], a field, or a size before a word.
_NOT_ENTRIES = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d:\d\d:\d\d|\[,\d+\]|(?:GF|Field|Space)\([^()\[]{1,60}\)"
    r"|[\[(]\d+, ?\d+(?:, ?\d+)?[\])](?= [A-Za-z\"]{2})"
)


def _counts_up(values: np.ndarray) -> bool:
    """Whether the values are 0, 1, 2, … or 1, 2, 3, …."""
    return len(values) > 0 and values[0] in (0, 1) and np.array_equal(values, int(values[0]) + np.arange(len(values)))


def is_column_numbers(text: str, size: int) -> bool:
    """Whether the line is column numbers and cannot be a row: it starts above an index, or counts beyond the field."""
    cells = split_cells(text[: 2**18])
    is_above_index = bool(cells and _INDEX_NAME.fullmatch(cells[0]))
    numbers = cells[1:] if is_above_index else cells
    if len(numbers) < 3 or not all(cell.isascii() and cell.isdigit() and len(cell) < 6 for cell in numbers):
        return False
    return _counts_up(np.array(numbers, int)) and (is_above_index or int(numbers[-1]) >= size)


def check_title(line: Line, width: int, size: int) -> None:
    """Refuse a line of words that could be a row of `width` entries with a typing error in it."""
    text = _NOT_ENTRIES.sub(" ", line.text[: 2**18])
    if re.match(rf"\W*{ELLIPSIS}|.*?\d\W{{0,9}}{ELLIPSIS}\W{{0,9}}(?:\d|$)", text[:1000]):
        raise not_a_number(line.number, "...")
    if is_column_numbers(text, size) or re.match(r"(?i)[^=:]{0,80}(?:poly\w*|seed|\(x\)) ?[=: ]", text):
        return
    cells = re.findall(r"[^\s,;|=:\"'\[\](){}]+", text)
    digits = [cell for cell in cells if cell == "." or (NUMBER.fullmatch(cell) and abs(float(cell)) < size)]
    others = [cell for cell in cells if cell != "." and not NUMBER.fullmatch(cell)]
    # A run is a cell like 1O10101, of which two thirds are digits or letters that look like digits.
    are_column_names = sum(bool(re.fullmatch(r"\D++\d++", cell)) for cell in others) > 1
    without_digits = str.maketrans("", "", "0123456789"[:size] + "OolI")
    runs = [cell for cell in cells if len(cell) > 2 and 3 * len(cell.translate(without_digits)) <= len(cell)]
    runs = [cell for cell in runs if (len(cell) > 4 or any(map(str.isdigit, cell))) and not are_column_names]
    are_symbols = all(len(cell) < 4 or cell[0] == "#" for cell in others) and (digits or len(set(cells)) == 1)
    # The line may be a row if it has nearly a row's digits, or mostly digits, or a long run, or a row's width in
    # short symbols. Every other line is a title.
    if (
        len(digits) + sum(map(len, runs)) >= max(2, width - 1)
        or len(digits) >= max(3, 2 * len(others))
        or max(map(len, runs), default=0) >= min(0.75 * width, 20)
        or (len(cells) == width and are_symbols and "=" not in text)
    ):
        suspects = [*(run for run in runs if run in others), *others, text.strip()]
        raise not_a_number(line.number, suspects[0])


def without_margins(rows: list[Row], header: str, size: int | None) -> tuple[list[Row], list[str], list[str]]:
    """The rows without a line of sizes or an index column, and the notes and warnings that those give.

    `header` is the line of words above the rows. `size` is None if the field is not known.
    """
    rows, notes = _without_sizes(rows)
    first = rows[0]
    width = len(first.values)
    names = split_cells(header[: 2**18])
    has_numbers = is_column_numbers(header, size or 3)
    if (has_numbers and len(rows) < 2 and names[0]) or (not size and first.values.tolist() == [0, 1, 2]):
        line = first.line - has_numbers
        raise ValueError(f"line {line}: 0, 1, 2, … looks like column numbers; remove it, or give p if it is a row")

    # The first column is an index if the header names a series of columns, such as x1, x2, …, and leaves it out.
    index = np.array([row.values[0] for row in rows]) if width else np.empty(0)
    is_series = len(names) > 2 and len({re.sub(r"\d+|^[A-Za-z]$", "", name) for name in names[1:]}) == 1
    names_index = is_series and bool(_INDEX_NAME.fullmatch(names[0]))
    leaves_out_first = is_series and (len(names) == width - 1 or (names_index and len(names) == width))
    warnings = []
    if leaves_out_first and (_counts_up(index) or (names_index and len(set(index)) == len(index) > 3)):
        rows = [Row(row.line, row.values[1:]) for row in rows]
        width -= 1
    elif not size and _counts_up(index) and index[-1] >= 2 and all((row.values[1:] < 2).all() for row in rows):
        cause = f"line {first.line}: the first column, {index[0]:g}, {index[1]:g}, …, looks like an index of the rows"
        if len(rows) > 2:
            raise ValueError(f"{cause}; remove it, or give p if it belongs to the matrix")
        warnings.append(f"{cause}, but was read as part of the matrix; give p if it is")
    if has_numbers and len(names) - names_index != width:
        raise ValueError(f"line {first.line}: each row must have an entry for each column number above, not {width}")
    return rows, notes, warnings


def _without_sizes(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Remove a first line 'rows columns', 'columns rows' or 'N K'. If it may be 'N K', return it as a note."""
    if len(rows) < 2 or len(rows[0].values) == len(rows[1].values):
        return rows, []
    sizes = rows[0].values.tolist()
    height = len(rows) - 1
    width = len(rows[1].values)
    if width < 3 or sizes not in ([height, width], [width, height], [width, width - height]):
        raise uneven(rows[1], rows[0])
    return rows[1:], [f"[{width}, {int(sizes[1])}]"] if sizes[0] == width < 2 * sizes[1] else []
