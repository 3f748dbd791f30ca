"""MacKay's sparse format: sizes, largest degrees, two lists of degrees, then the entries by column and by row."""

import reprlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from grslib._checks import MAX_LENGTH
from grslib.codes.digits import MAX_ALPHABET
from grslib.formats.lines import Line, Row, number_rows, whole
from grslib.formats.stored import Stored


def recognises(head: list[Row]) -> bool:
    """By first rows that no matrix has: the sizes, a pair of numbers, and a longer line."""
    widths = [len(row.values) for row in head]
    return len(head) > 4 and widths[0] in (2, 3) and widths[1] == 2 < widths[2] and head[0].values[0] > 2


def read(lines: list[Line], p: int | None) -> list[Stored]:
    rows, notes = number_rows(lines)
    if len(rows) < 4 or len(rows[0].values) not in (2, 3):
        line = rows[0].line if rows else 1
        raise ValueError(f"line {line}: an alist must start with 'N M' or 'N M q' and three lines of degrees")
    columns, checks, *order = whole(rows[0], "the sizes", 1, MAX_LENGTH).tolist()
    if order and (order[0] != (p or order[0]) or order[0] > MAX_ALPHABET):
        field = f"GF({p})" if p else f"at most GF({MAX_ALPHABET})"
        raise ValueError(f"line {rows[0].line}: the field must be {field}, not GF({order[0]})")
    degrees = []
    for row, count, most in (rows[2], columns, checks), (rows[3], checks, columns):
        if len(row.values) != count:
            raise ValueError(f"line {row.line}: there must be {count} degrees, not {len(row.values)}")
        degrees.append(whole(row, "degrees", 0, most))
    lists = [row for row in rows[4:] if row.values.any()]
    by_column, expected = np.count_nonzero(degrees[0]), sum(map(np.count_nonzero, degrees))
    if len(lists) != expected:
        raise ValueError(f"line {rows[-1].line}: the degrees call for {expected} lists of entries, not {len(lists)}")
    top = (order[0] if order else p or 3) - 1
    by_columns = _read_lists(lists[:by_column], degrees[0], checks, top).T.tocsr()
    by_rows = _read_lists(lists[by_column:], degrees[1], columns, top)
    if len(differing := (by_rows != by_columns).nonzero()[0]):
        line = lists[min(int(by_column + np.count_nonzero(degrees[1][: differing[0]])), len(lists) - 1)].line
        raise ValueError(f"line {line}: row {differing[0] + 1} must agree with the lists of the columns")
    return [Stored(by_rows, notes=notes, p=order[0] if order else None)]


def _read_lists(lists: list[Row], degrees: np.ndarray, size: int, top: int) -> Any:
    """A sparse matrix. Each list holds indices from 1, or pairs of an index and a value. Zeros are padding."""
    from scipy.sparse import csr_array

    places, values = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    for degree, row in zip(degrees[degrees > 0].tolist(), lists, strict=True):
        numbers = row.values[: row.values.nonzero()[0][-1] + 1]
        if len(numbers) not in (degree, 2 * degree):
            raise ValueError(f"line {row.line}: the degrees call for {degree} entries, not {len(numbers)}")
        paired = len(numbers) > degree
        places.append(whole(Row(row.line, numbers[:: 1 + paired]), "indices", 1, size))
        values.append(whole(Row(row.line, numbers[1::2]), "values", 1, top) if paired else np.ones(degree, np.int32))
        if len(set(places[-1].tolist())) != degree:
            raise ValueError(f"line {row.line}: indices must be distinct, not {reprlib.repr(places[-1].tolist())}")
    starts = np.append(0, np.cumsum(degrees))
    return csr_array((np.concatenate(values), np.concatenate(places) - 1, starts), shape=(len(degrees), size))


def write(matrix: np.ndarray, p: int) -> Iterator[str]:
    """The lines of a file, padded with zeros. Beyond GF(2), each index is followed by its value."""
    sides = matrix.T, matrix
    degrees = [np.count_nonzero(side, axis=1).tolist() for side in sides]
    for numbers in [*matrix.shape[::-1], *[p] * (p > 2)], map(max, degrees), *degrees:
        yield " ".join(map(str, numbers)) + "\n"
    for side, widest in zip(sides, map(max, degrees), strict=True):
        for row in side:
            places = np.flatnonzero(row)
            pairs = np.zeros((widest, 2), int)
            pairs[: len(places)] = np.column_stack([places + 1, row[places]])
            yield " ".join(map(str, pairs[:, : 1 + (p > 2)].ravel().tolist())) + "\n"
