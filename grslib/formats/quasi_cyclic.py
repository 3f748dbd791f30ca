"""Quasi-cyclic codes as AFF3CT stores them: 'columns rows Z', a base matrix of shifts, and perhaps what is sent."""

import numpy as np

from grslib._checks import MAX_LENGTH
from grslib.formats.lines import Line, Row, number_rows, whole
from grslib.formats.stored import Stored, check_shape


def recognises(head: list[Row]) -> bool:
    """By three sizes, one of which is the width of the next row."""
    return (
        len(head) > 1 and len(head[0].values) == 3 < len(head[1].values) and len(head[1].values) in head[0].values[:2]
    )


def read(lines: list[Line], p: int | None) -> list[Stored]:
    """A shift s stands for the Z × Z identity with its columns turned s places to the right, and −1 for zeros."""
    rows, notes = number_rows(lines)
    if len(rows) < 2 or len(rows[0].values) != 3:
        raise ValueError(f"line {rows[0].line if rows else 1}: the file must start with 'columns rows Z'")
    width, height, size = whole(rows[0], "the sizes", 1, MAX_LENGTH).tolist()
    if len(rows[1].values) == height:
        width, height = height, width
    check_shape((height * size, width * size))
    if len(rows) - 1 not in (height, height + 1):
        raise ValueError(f"line {rows[-1].line}: the base matrix must have {height} rows, not {len(rows) - 1}")
    for row in rows[1:]:
        if len(row.values) != width:
            raise ValueError(f"line {row.line}: each row must have {width} shifts, not {len(row.values)}")
    advice = " (standards differ on how to bring a larger one into range)"
    shifts = [whole(row, "shifts", -1, size - 1, advice) for row in rows[1 : height + 1]]
    sent = [whole(row, "the puncturing pattern's flags", 0, 1) for row in rows[height + 1 :]]

    entries = np.zeros((height * size, width * size), np.uint8)
    offsets = np.arange(size)[:, None]
    for index, base in enumerate(shifts):
        blocks = np.flatnonzero(base >= 0)
        entries[index * size + offsets, blocks * size + (offsets + base[blocks]) % size] = 1
    doubts = [
        f"line {rows[-1].line} punctures the blocks {np.flatnonzero(flags == 0).tolist()} of {size} positions, "
        "counted from 0; the code was read whole, and code.punctured(positions) removes them"
        for flags in sent
        if not flags.all()
    ]
    return [Stored(entries, notes=notes, p=p or 2, doubts=tuple(doubts))]
