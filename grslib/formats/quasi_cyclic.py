"""Quasi-cyclic codes as AFF3CT stores them.

The first line is 'columns rows Z', and the base matrix follows. In it, a shift s stands for the Z × Z identity matrix
with its columns rotated s places to the right, and −1 for a block of zeros. An optional last line has a flag for each
block of Z positions: 1 if the block is sent, and 0 if it is punctured.
"""

import numpy as np

from grslib._checks import MAX_LENGTH
from grslib.formats import titles
from grslib.formats.lines import Line, Row, number_rows, whole
from grslib.formats.stored import Request, Stored, check_shape


def recognises(head: list[Row], suffix: str) -> bool:
    """By three sizes. Unless the file is named .qc, one of them must be the width of the next row."""
    widths = [len(row.values) for row in head]
    has_base_row = len(head) > 1 and widths[1] > 3 and widths[1] in head[0].values[:2]
    return widths[:1] == [3] and (suffix == ".qc" or has_base_row)


def read(lines: list[Line], request: Request) -> list[Stored]:
    rows, notes = number_rows(lines)
    if len(rows) < 2 or len(rows[0].values) != 3:
        raise ValueError(f"line {rows[0].line if rows else 1}: the file must start with 'columns rows Z'")
    if request.exponents:
        raise ValueError("exponents=True is for powers of a field element, and not for the shifts of a base matrix")
    width, height, size = whole(rows[0], "the sizes", 1, MAX_LENGTH).tolist()
    if len(rows[1].values) == height:  # some programs write 'rows columns Z'
        width, height = height, width
    check_shape((height * size, width * size))
    if len(rows) - 1 not in (height, height + 1):
        raise ValueError(f"line {rows[-1].line}: the base matrix must have {height} rows, not {len(rows) - 1}")
    for row in rows[1:]:
        if len(row.values) != width:
            raise ValueError(f"line {row.line}: each row must have {width} shifts, not {len(row.values)}")

    entries = np.zeros((height * size, width * size), np.uint8)
    offsets = np.arange(size)[:, None]
    for index, row in enumerate(rows[1 : height + 1]):
        shifts = whole(row, "shifts", -1, size - 1, " (standards differ on how to bring a larger one into range)")
        blocks = np.flatnonzero(shifts >= 0)
        entries[index * size + offsets, blocks * size + (offsets + shifts[blocks]) % size] = 1
    # A title may give the shape of the base matrix, which does not contradict that of the whole one.
    notes = tuple(note for note in notes if tuple(sorted([height, width])) not in titles.shapes_of_notes([note]))
    stored = Stored(entries, notes=notes, p=request.p or 2)
    if len(rows) > height + 1 and not whole(rows[-1], "the puncturing pattern's flags", 0, 1).all():
        punctured = f"the blocks {np.flatnonzero(rows[-1].values == 0).tolist()} of {size} positions, counted from 0"
        advice = "the code was read whole, and code.punctured(positions) removes them"
        stored = stored._replace(warnings=(f"line {rows[-1].line} punctures {punctured}; {advice}",))
    return [stored]
