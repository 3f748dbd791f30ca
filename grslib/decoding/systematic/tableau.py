"""A systematic form of a code, and the elimination step that changes its information set.

A *tableau* T, as in the simplex method, splits the positions into check positions (its rows) and an information set
(its columns), so that every codeword c has

    c[position of row i] + Σ_j T[i, j] · c[position of column j] = 0.

So T is both the parity-check matrix [I | T] and the generator matrix [−Tᵀ | I].

In: a tableau, and a row and a column whose entry is not zero. Out: the tableau in which their two positions have traded
places (`exchange`). Always true: the equation above, so every tableau describes the same code.

The digits of a column are packed into 64-bit words, as `codes/packed.py` describes. A row is named by the offset of its
lowest bit. A set of rows, such as `allowed` below, is a packed column with all bits of those rows set.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, padded, shared
from grslib._compile.lanes import (
    FLOAT_LANES,
    LANE_NUMBERS,
    WORD_LANES,
    filled,
    load,
    load_wide,
    lowest_bit,
    store,
    to_bits,
    where,
)
from grslib.codes.packed import add, digit_mask, digit_start, negate
from grslib.codes.packed_field import inverse, minus, plus, times, times_each


class Tableau(NamedTuple):
    table: np.ndarray  # the entries of T, packed, at [word, column]
    rows: np.ndarray  # the bit offsets that hold a row
    row_position: np.ndarray  # the code position that each row stands for, by bit offset
    column_position: np.ndarray  # the code position that each column stands for
    marks: np.ndarray  # scratch for one column, a byte for each bit


def new_tableau(rows: np.ndarray, columns: int) -> Tableau:
    """A tableau of zeros with rows at these bit offsets. The arrays are padded, so that whole vectors fit."""
    words = int(rows[-1]) // 64 + 1
    width = padded(columns) + WORD_LANES  # an odd number of cache lines keeps the words of a column in distinct sets
    return Tableau(
        table=aligned_zeros((words, width), np.int64),
        rows=rows.astype(np.uint32),
        row_position=np.zeros(64 * words + 2 * FLOAT_LANES, np.uint32),
        column_position=np.zeros(width + FLOAT_LANES, np.uint32),
        marks=aligned_zeros(64 * words, np.uint8),
    )


@inlined
def mark_row(p: int, form: Tableau, row: int, bits: int) -> None:
    """Set a row's bits for `marked_word`. Packing bytes at the end is faster than changing words bit by bit."""
    form.marks[row] = bits & 1
    if p > 2:
        form.marks[row + np.uint32(1)] = bits & 2
        if p > 4:
            form.marks[row + np.uint32(2)] = bits & 4


@inlined
def marked_word(form: Tableau, word: int) -> int:
    """One packed word of the column that `mark_row` has built."""
    return to_bits(load(form.marks, 64 * word) != 0)


@inlined
def find_row(p: int, table: np.ndarray, column: int, allowed: np.ndarray) -> int:
    """The first of the allowed rows at which the column is nonzero, or −1."""
    for word in range(len(table)):
        found = table[word, column] & allowed[word]
        if found:
            return 64 * word + digit_start(p, lowest_bit(found))
    return -1


@inlined
def close_row(p: int, allowed: np.ndarray, row: int) -> None:
    """Remove a row from a set of rows."""
    allowed[np.uint64(row) >> np.uint8(6)] &= ~(digit_mask(p) << (row & 63))


@inlined
def exchange(p: int, form: Tableau, row: int, column: int, start: int, stop: int) -> None:
    """One elimination step on the columns from `start` to `stop`: the positions of `row` and `column` trade places."""
    if p > 3:
        _eliminate_wide(p, form.table, row, column, start, stop)
    else:
        _eliminate(p, form.table, row, column, start, stop)
    form.row_position[row], form.column_position[column] = form.column_position[column], form.row_position[row]


@inlined
def _eliminate(p: int, table: np.ndarray, row: int, column: int, start: int, stop: int) -> None:
    """The elimination step over GF(2) and GF(3), where the pivot T[row, column] is 1 or −1."""
    row_word = np.int64(np.uint64(row) >> np.uint8(6))
    unit = 1 << (row & 63)
    negated = p == 3 and table[row_word, column] & unit != 0
    for word in range(len(table)):
        if word != row_word:
            _update_word(p, table[word], table[row_word], unit, 0, negated, column, range(start, stop, WORD_LANES))
    # The word that holds the row decides what each column gains, so it is changed last.
    _update_word(p, table[row_word], table[row_word], unit, unit, negated, column, range(start, stop, WORD_LANES))


@inlined
def _update_word(
    p: int, words: np.ndarray, leads: np.ndarray, unit: int, own_unit: int, negated: bool, column: int, blocks: range
) -> None:
    """Every column gains its digit at the row, times (unit vector − pivot column) / pivot.

    The pivot column now stands for the position that was the row, so it becomes the unit vector plus that change.
    """
    change = add(p, words[column], negate(p, own_unit))
    change = negate(p, change) if negated else change
    for start in blocks:
        lead = load(leads, start)
        old = load(words, start)
        new = where(lead & unit != 0, add(p, old, change), old)
        if p == 3:
            new = where(lead & (unit << 1) != 0, add(p, old, negate(p, change)), new)
        store(words, start, where(load_wide(LANE_NUMBERS, 0) != column - start, new, add(p, change, own_unit)))


@shared
def _eliminate_wide(p: int, table: np.ndarray, row: int, column: int, start: int, stop: int) -> None:
    """The same step over GF(4), GF(5) and GF(7), where a pivot has more values than 1 and −1."""
    row_word = np.int64(row) >> 6
    shift = np.int64(row) & 63
    scale = inverse(p, table[row_word, column] >> shift & digit_mask(p))
    for turn in range(1, len(table) + 1):
        word = (row_word + turn) % len(table)
        own_unit = (word == row_word) << shift
        change = times(p, scale, plus(p, own_unit, minus(p, table[word, column])))
        for block in range(start, stop, WORD_LANES):
            leads = load(table, (row_word, block)) >> shift & digit_mask(p)
            store(table, (word, block), plus(p, load(table, (word, block)), times_each(p, leads, filled(change))))
        table[word, column] = plus(p, change, own_unit)
