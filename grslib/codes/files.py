"""Reading a code from a matrix file."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grslib import _checks
from grslib._text import as_path, check_size, read_text
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode

MAX_FILE_BYTES = 2**28

_SEPARATORS = re.compile(r"[,;|\t]")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*|%.*|//.*")  # but not a spreadsheet's #N/A or #REF!
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


class _Row(NamedTuple):
    line: int
    values: np.ndarray


def read_code(path: str | os.PathLike[str], p: int | None = None, matrix: str = "parity_check") -> LinearCode:
    """The code of a parity-check matrix in a file, or of a generator matrix with `matrix="generator"`.

    A name ending in `.alist` is read as MacKay's sparse format and `.npy` as NumPy's; anything else as rows of digits.
    Without `p`, a matrix that holds a 2 is ternary and any other is binary. Redundant rows are dropped.
    docs/formats.md has the details.
    """
    file = as_path("path", path)
    _checks.choice("matrix", matrix, ("parity_check", "generator"))
    p = None if p is None else digit_field(p).p
    check_size(file, MAX_FILE_BYTES)
    text_rows = [] if file.suffix.lower() == ".npy" else _read_rows(file)
    try:
        if file.suffix.lower() == ".npy":
            entries = _load_npy(file)
        else:
            read = _from_alist if _is_alist(file, text_rows) else _from_dense
            entries, p = read(text_rows, p)
        if p is None:
            p = 3 if (_checks.numeric(matrix, entries) == 2).any() else 2
        return LinearCode(p=p, **{matrix: entries})
    except (ValueError, TypeError) as error:
        raise ValueError(f"{file}{', ' if str(error).startswith('line') else ': '}{error}") from None


def _load_npy(path: Path) -> np.ndarray:
    try:
        array = np.lib.format.open_memmap(path, mode="r")  # never unpickles, and trusts no size in the header
    except (ValueError, EOFError, OverflowError) as error:
        raise ValueError(f"must be a whole .npy file of numbers, with no pickled objects ({error})") from None
    return array


def _read_rows(path: Path) -> list[_Row]:
    """The numbers of each line, without comments, blank lines and the titles above the first row."""
    rows: list[_Row] = []
    for number, line in enumerate(read_text(path, MAX_FILE_BYTES).lines(), 1):
        cells = _split(line)
        wrong = next((cell for cell in dict.fromkeys(cells) if not _NUMBER.fullmatch(cell)), None)
        if wrong is None and cells:
            rows.append(_Row(number, _values(cells, path)))
        elif wrong is not None and (rows or not _is_title(cells)):
            raise ValueError(f"{path}, line {number}: each entry must be a number, not {wrong[:20]!r}")
    if not rows:
        raise ValueError(f"{path}: the file must hold a matrix, but no line of it is a row of numbers")
    return rows


def _split(line: str) -> list[str]:
    """Empty cells at the end are a spreadsheet's padding. Any other could mean 0, so it is kept and refused."""
    line = re.sub(r"[\"'\[\]\ufeff\x1a]", "", _COMMENT.sub("", line)).rstrip(",;| \t\r\n").strip(" ")
    if re.search("[;\t]", line.strip()) and ",\t" not in line:
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)  # a decimal comma
    if re.search("[,;|]| ", line.strip()) or "\t" not in line.strip():
        line = line.replace("\t", " ")  # only padding
    return [cell for part in _SEPARATORS.split(line) for cell in part.split() or [""]] if line.strip() else []


def _is_title(cells: list[str]) -> bool:
    """Mostly words, or a word and sizes. A row of digits with a slip of the finger is neither."""
    numbers = [float(cell) for cell in cells if _NUMBER.fullmatch(cell)]
    return 2 * len(numbers) < sum(map(bool, cells)) or (cells[0][:1].isalpha() and min(numbers) > 2)


def _values(cells: list[str], path: Path) -> np.ndarray:
    if len(cells) == 1 and cells[0].isdecimal() and path.suffix.lower() != ".alist":
        cells = list(cells[0])  # digits with nothing between them
    return np.array(cells, np.float32)


def _is_alist(path: Path, rows: list[_Row]) -> bool:
    """By name, or by a shape that no matrix has: N first, then a pair of numbers, then a line of N."""
    sizes = [len(row.values) for row in rows[:5]]
    return path.suffix.lower() == ".alist" or (len(sizes) > 4 and sizes[1] == 2 and sizes[2] == rows[0].values[0] > 2)


def _whole(row: _Row, what: str, low: int, high: int, advice: str = "") -> np.ndarray:
    wrong = (row.values < low) | (row.values > high) | (row.values != np.floor(row.values))
    if wrong.any():
        rule = f"{what} must be whole numbers from {low} to {high}"
        raise ValueError(f"line {row.line}: {rule}, not {row.values[wrong][0]:g}{advice}")
    return row.values.astype(np.int32)


def _from_dense(rows: list[_Row], p: int | None) -> tuple[np.ndarray, int | None]:
    if len(rows[0].values) > 2 and np.array_equal(rows[0].values, np.arange(len(rows[0].values))) and not p:
        raise ValueError(
            f"line {rows[0].line}: 0, 1, 2, … looks like column numbers; remove it, or give p if it is a row"
        )
    advice = "" if p else " (give p for a larger field)"
    for row in rows:
        if len(row.values) != len(rows[0].values):
            rule = f"each row must have {len(rows[0].values)} entries, as line {rows[0].line} has"
            raise ValueError(f"line {row.line}: {rule}, not {len(row.values)}")
    return np.array([_whole(row, "entries", 0, (p or 3) - 1, advice) for row in rows], np.uint8), p


def _from_alist(rows: list[_Row], p: int | None) -> tuple[np.ndarray, int | None]:
    """Sizes, largest degrees, the two lists of degrees, then the entries by column and again by row."""
    if len(rows) < 4 or len(rows[0].values) not in (2, 3):
        raise ValueError(f"line {rows[0].line}: an alist must start with 'N M' or 'N M q' and three lines of degrees")
    columns, checks, *order = _whole(rows[0], "the sizes", 1, _checks.MAX_LENGTH).tolist()
    if order and order[0] != (p or min(order[0], 3)):
        raise ValueError(f"line {rows[0].line}: the field must be GF({p or '2) or GF(3'}), not GF({order[0]})")
    degrees = []
    for row, count, most in (rows[2], columns, checks), (rows[3], checks, columns):
        degrees.append(_whole(row, "degrees", 0, most))
        if len(row.values) != count:
            raise ValueError(f"line {row.line}: there must be {count} degrees, not {len(row.values)}")
    lists = [row for row in rows[4:] if row.values.any()]
    by_column, expected = np.count_nonzero(degrees[0]), sum(map(np.count_nonzero, degrees))
    if len(lists) != expected:
        raise ValueError(f"line {rows[-1].line}: the degrees call for {expected} lists of entries, not {len(lists)}")
    top = (order[0] if order else p or 3) - 1
    transposed = _read_lists(lists[:by_column], degrees[0], checks, top)
    entries = _read_lists(lists[by_column:], degrees[1], columns, top)
    if (differs := (entries != transposed.T).any(axis=1)).any():
        line = lists[min(int(by_column + np.count_nonzero(degrees[1][: differs.argmax()])), len(lists) - 1)].line
        raise ValueError(f"line {line}: row {differs.argmax() + 1} must agree with the lists of the columns")
    return entries, order[0] if order else p


def _read_lists(lists: list[_Row], degrees: np.ndarray, size: int, top: int) -> np.ndarray:
    """Each list holds indices from 1, or pairs of an index and a value. Zeros are padding."""
    entries = np.zeros((len(degrees), size), np.uint8)
    for index, row in zip(np.flatnonzero(degrees), lists, strict=True):
        numbers, degree = np.trim_zeros(row.values, "b"), degrees[index]
        if len(numbers) not in (degree, 2 * degree):
            raise ValueError(f"line {row.line}: the degrees call for {degree} entries, not {len(numbers)}")
        places, values = (numbers, np.ones(1)) if len(numbers) == degree else (numbers[::2], numbers[1::2])
        places = _whole(_Row(row.line, places), "indices", 1, size)
        entries[index, places - 1] = _whole(_Row(row.line, values), "values", 1, top)
        if np.count_nonzero(entries[index]) != degree:
            raise ValueError(f"line {row.line}: indices must be distinct, not {places.tolist()}")
    return entries
