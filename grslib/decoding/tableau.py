"""A systematic form of a code, and the elimination step that changes its basis.

A tableau T splits the positions into checks (its rows) and an information set (its columns), so that every codeword has
c[row i] + Σ_j T[i, j]·c[column j] = 0. It is both the parity-check matrix [I | T] and the generator [−Tᵀ | I].
"""

from typing import NamedTuple

import numpy as np

from grslib._jit import aligned_zeros, inlined, padded
from grslib._lanes import FLOAT_LANES, LANE_NUMBERS, WORD_LANES, load, load_wide, lowest_bit, store, to_bits, where
from grslib.decoding.packed import add, digit_mask, negate


class Tableau(NamedTuple):
    table: np.ndarray  # packed, [word, column]
    rows: np.ndarray  # the bit offsets that hold a row
    row_position: np.ndarray  # by bit offset
    column_position: np.ndarray
    change: np.ndarray  # scratch for one column
    marks: np.ndarray  # scratch for one column, a byte for each bit


def new_tableau(rows: np.ndarray, columns: int) -> Tableau:
    words = int(rows[-1]) // 64 + 1
    width = padded(columns) + WORD_LANES  # an odd number of cache lines keeps the words of a column in distinct sets
    return Tableau(
        table=aligned_zeros((words, width), np.int64),
        rows=rows.astype(np.uint32),
        row_position=np.zeros(64 * words + 2 * FLOAT_LANES, np.uint32),
        column_position=np.zeros(width + FLOAT_LANES, np.uint32),
        change=np.zeros(words, np.int64),
        marks=aligned_zeros(64 * words, np.uint8),
    )


@inlined
def mark_row(p: int, form: Tableau, row: int, bits: int) -> None:
    """Set a row's bits for `marked_word`. Packing bytes at the end is faster than changing words bit by bit."""
    form.marks[row] = bits & 1
    if p == 3:
        form.marks[row + np.uint32(1)] = bits >> 1


@inlined
def marked_word(form: Tableau, word: int) -> int:
    return to_bits(load(form.marks, 64 * word) != 0)


@inlined
def find_row(p: int, table: np.ndarray, column: int, allowed: np.ndarray) -> int:
    """The first of the allowed rows at which the column is nonzero, or −1."""
    for word in range(len(table)):
        found = table[word, column] & allowed[word]
        if found:
            return 64 * word + (lowest_bit(found) & (1 - p))
    return -1


@inlined
def close_row(p: int, allowed: np.ndarray, row: int) -> None:
    allowed[np.uint64(row) >> np.uint8(6)] &= ~(digit_mask(p) << (row & 63))


@inlined
def exchange(p: int, form: Tableau, row: int, column: int, start: int, stop: int) -> None:
    """One elimination step on the columns from `start` to `stop`: the positions of `row` and `column` trade places."""
    table, change = form.table, form.change
    row_word, unit = np.int64(np.uint64(row) >> np.uint8(6)), 1 << (row & 63)
    lead_is_one = table[row_word, column] & unit != 0
    for word in range(len(table)):
        shifted = add(p, table[word, column], negate(p, unit) if word == row_word else 0)
        change[word] = negate(p, shifted) if lead_is_one else shifted

    # The word that holds the row decides what each column gains, so it is changed last.
    for step in range(1, len(table) + 1):
        word = row_word + step - (len(table) if row_word + step >= len(table) else 0)
        _add_where_row_is_set(p, table, word, row_word, unit, change[word], range(start, stop, WORD_LANES))
    for word in range(len(table)):
        _set_entry(table, word, column, add(p, change[word], unit if word == row_word else 0))
    form.row_position[row], form.column_position[column] = form.column_position[column], form.row_position[row]


@inlined
def _set_entry(table: np.ndarray, word: int, column: int, value: int) -> None:
    """Written as a whole vector, because a vector load that follows a narrower store has to wait for it."""
    start = column & -WORD_LANES
    store(table, (word, start), where(load_wide(LANE_NUMBERS, 0) != column - start, load(table, (word, start)), value))


@inlined
def _add_where_row_is_set(
    p: int, table: np.ndarray, word: int, row_word: int, unit: int, change: int, blocks: range
) -> None:
    for start in blocks:
        leads, old = load(table, (row_word, start)), load(table, (word, start))
        new = where(leads & unit != 0, add(p, old, change), old)
        if p == 3:
            new = where(leads & (unit << 1) != 0, add(p, old, negate(p, change)), new)
        store(table, (word, start), new)
