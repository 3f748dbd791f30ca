"""MacKay's sparse format, and its variants for larger fields.

An alist has these lines, in order:

1. N and M, the numbers of columns and rows, and for a larger field its size q;
2. the largest column degree and the largest row degree (a degree is a number of nonzero entries);
3. the N column degrees, and then the M row degrees;
4. for each column the indices of its nonzero entries, counted from 1, and then the same for each row.

Over a larger field each index is followed by the entry's value. The Kaiserslautern database writes an exponent in
place of the value, and some of its files leave out line 2 and the lists of the columns.
"""

import reprlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from grslib._checks import MAX_LENGTH
from grslib.codes.digits import MAX_ALPHABET
from grslib.formats import titles
from grslib.formats.lines import Line, Row, number_rows, whole
from grslib.formats.stored import Request, Stored

_EXPONENTS = "give exponents=True and poly= if they are exponents, as in the Kaiserslautern database"


def recognises(head: list[Row]) -> bool:
    """By first rows that no matrix has: the sizes, then a pair and a longer line, or lines of N and M degrees."""
    widths = [len(row.values) for row in head]
    if len(head) < 4 or widths[0] not in (2, 3) or head[0].values[0] <= 2:
        return False
    has_degrees = widths[1] != widths[2] and widths[1:3] == head[0].values[:2].tolist()
    return has_degrees or (len(head) > 4 and widths[1] == 2 < widths[2])


def read(lines: list[Line], request: Request) -> list[Stored]:
    rows, notes = number_rows(lines)
    if len(rows) < 4 or len(rows[0].values) not in (2, 3):
        line = rows[0].line if rows else 1
        raise ValueError(f"line {line}: an alist must start with 'N M' or 'N M q' and three lines of degrees")
    columns, checks, *stated = whole(rows[0], "the sizes", 1, MAX_LENGTH).tolist()
    q = stated[0] if stated else request.p
    if q and (q != (request.p or q) or q > MAX_ALPHABET):
        field = f"GF({request.p})" if request.p else f"at most GF({MAX_ALPHABET})"
        raise ValueError(f"line {rows[0].line}: the field must be {field}, not GF({q})")
    has_largest_degrees = len(rows[1].values) != columns or columns == 2
    column_line, row_line, *lists = rows[2:] if has_largest_degrees else rows[1:]
    column_degrees = _degrees(column_line, columns, checks)
    row_degrees = _degrees(row_line, checks, columns)

    # An empty column or row has no line, or a line of zeros.
    lists = [row for row in lists if row.values.any()]
    row_count = np.count_nonzero(row_degrees)
    full_count = np.count_nonzero(column_degrees) + row_count
    if len(lists) not in (full_count, row_count):
        rule = f"the degrees call for {full_count} lists of indices, or {row_count} for the rows alone"
        advice = "; values or exponents in separate lists are not read" if len(lists) == 2 * row_count else ""
        raise ValueError(f"line {rows[-1].line}: {rule}, not {len(lists)}{advice}")
    column_lists = lists[: len(lists) - row_count]
    row_lists = lists[len(column_lists) :]
    # The two halves describe the same matrix. If the first is left out, only the column degrees can be checked.
    by_columns = _read_lists(column_lists, column_degrees, checks, q, request).T if column_lists else None
    matrix = _read_lists(row_lists, row_degrees, columns, q, request)
    if by_columns is not None:
        differing = (matrix != by_columns).tocsr().nonzero()[0]
        if len(differing):
            line = row_lists[min(int(np.count_nonzero(row_degrees[: differing[0]])), len(row_lists) - 1)].line
            raise ValueError(f"line {line}: row {differing[0] + 1} must agree with the lists of the columns")
    elif not np.array_equal(np.bincount(matrix.indices, minlength=columns), column_degrees):
        raise ValueError(f"line {column_line.line}: the column degrees must agree with the lists of the rows")
    matrix.data -= 1  # `_read_lists` added 1

    warnings: tuple[str, ...] = ()
    # `write_code` writes elements, and puts a title above any that could be mistaken for exponents.
    is_ours = any("code with digits in GF(" in note for note in notes)
    if q and request.exponents is None and may_be_exponents(matrix.data, q) and not is_ours:
        warnings = (f"its values were read as elements of GF({q}); {_EXPONENTS}, or else exponents=False",)
    return [Stored(matrix, notes=notes, p=q if stated else None, warnings=warnings)]


def may_be_exponents(values: np.ndarray, q: int) -> bool:
    """Exponents run from 0 to q − 2, and nonzero elements from 1 to q − 1. Prime fields are written as elements."""
    return titles.field_degree(q) > 1 and values.max(initial=0) < q - 1


def _degrees(row: Row, count: int, largest: int) -> np.ndarray:
    if len(row.values) != count:
        raise ValueError(f"line {row.line}: there must be {count} degrees, not {len(row.values)}")
    return whole(row, "degrees", 0, largest)


def _read_lists(lists: list[Row], degrees: np.ndarray, size: int, q: int | None, request: Request) -> Any:
    """A sparse matrix with `size` columns. Each value is stored plus 1, so that an exponent of 0 is not lost."""
    from scipy.sparse import csr_array

    lowest = 0 if request.exponents else 1
    advice = f" ({_EXPONENTS})" if q else " (give p for a larger field, and exponents=True for exponents)"
    places = [np.empty(0, np.int32)]
    values = [np.empty(0, np.int32)]
    for degree, row in zip(degrees[degrees > 0].tolist(), lists, strict=True):
        used = row.values.nonzero()[0][-1] + 1  # zeros at the end are padding, or a last exponent of 0
        has_values = request.exponents or used > degree
        width = 2 * degree if has_values else degree
        if not used <= width <= len(row.values):
            raise ValueError(f"line {row.line}: the degrees call for {width} entries, not {used}")
        indices = row.values[:width:2] if has_values else row.values[:width]
        entries = row.values[1:width:2] if has_values else np.ones(degree)
        places.append(whole(Row(row.line, indices), "indices", 1, size) - 1)
        values.append(whole(Row(row.line, entries), "values", lowest, (q or 3) - 1, advice) + 1)
        if len(set(indices.tolist())) != degree:
            raise ValueError(
                f"line {row.line}: indices must be distinct, not {reprlib.repr((places[-1] + 1).tolist())}"
            )
    starts = np.append(0, np.cumsum(degrees))
    return csr_array((np.concatenate(values), np.concatenate(places), starts), shape=(len(degrees), size))


def number_lines(matrix: np.ndarray, p: int) -> Iterator[list[int]]:
    """The numbers on each line of the matrix's alist. Short lists are padded with zeros."""
    sides = matrix.T, matrix
    degrees = [np.count_nonzero(side, axis=1).tolist() for side in sides]
    yield [*matrix.T.shape] if p == 2 else [*matrix.T.shape, p]
    yield [max(side) for side in degrees]
    yield from degrees
    for side, widest in zip(sides, map(max, degrees), strict=True):
        for row in side:
            places = np.flatnonzero(row)
            pairs = np.zeros((widest, 2), int)
            pairs[: len(places)] = np.column_stack([places + 1, row[places]])
            yield (pairs[:, 0] if p == 2 else pairs.ravel()).tolist()
