"""Solving for the erased digits by Gaussian elimination.

In: a tableau (see `systematic/tableau.py`) whose column 0 is the syndrome of the known digits, and whose other columns
are the erased information digits; and `open_rows`, the rows of the check digits that were received.

Out: a tableau in which as many erased digits as possible have become rows. The value of each is then minus its entry in
column 0. The erased digits that remain columns are not determined, and are taken as 0.

Columns are eliminated from the last to the first, in blocks of eight (WORD_LANES). The eight steps run on the block
alone, and their joint effect is then applied to the earlier columns in one pass over memory instead of eight. Always
true: the columns before and in the current block are up to date. Later ones are never read again, unless their digit is
undetermined, and then they are zero on every open row, so that no later step would change them.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined
from grslib._compile.lanes import LANE_NUMBERS, WORD_LANES, filled, load, load_wide, lowest_bit, permute, store, where
from grslib.codes.packed import add, digit_start, negate
from grslib.decoding.systematic.tableau import Tableau, close_row, exchange, find_row


class Solver(NamedTuple):
    open_rows: np.ndarray  # the rows of known digits that have not been exchanged
    free_columns: np.ndarray  # those of the undetermined digits
    pivots: np.ndarray  # the row that each column of the block took, or −1
    pivot_digits: np.ndarray  # [digit − 1, column]: bit i is set if the column has that digit at pivot i


def new_solver(form: Tableau) -> Solver:
    words, width = form.table.shape
    pivot_digits = aligned_zeros((2, width), np.int64)
    return Solver(np.zeros(words, np.int64), np.zeros(width, np.uint32), np.zeros(WORD_LANES, np.int64), pivot_digits)


@inlined
def solve(p: int, form: Tableau, solver: Solver, columns: int) -> int:
    """Pivot on an open row in every column that has one. Returns how many have none: the undetermined digits."""
    free = 0
    for block in range((columns - 1) & -WORD_LANES, -1, -WORD_LANES):
        for column in range(block + WORD_LANES - 1, block - 1, -1):
            row = -1
            if 0 < column < columns:
                row = find_row(p, form.table, np.uint32(column), solver.open_rows)
                solver.free_columns[np.uint64(free)] = column
                free += row < 0
            if row >= 0:
                exchange(p, form, np.uint32(row), np.uint32(column), block, block + WORD_LANES)
                close_row(p, solver.open_rows, row)
            solver.pivots[np.uint64(column - block)] = row
        if block:
            _apply_block(p, form.table, solver, block)
    if free:
        _free_the_last_positions(p, form, solver.free_columns, free)
    return free


@inlined
def _apply_block(p: int, table: np.ndarray, solver: Solver, block: int) -> None:
    """Do the block's eight elimination steps on the earlier columns.

    An earlier column gains Σ_i d_i · (block column i − unit vector of pivot i), where d_i is its digit on the row of
    pivot i. Subtracting the unit vector cancels that old digit.
    """
    for i in range(WORD_LANES):
        word, unit = _place(solver.pivots[i])
        table[word, block + i] = add(p, table[word, block + i], negate(p, unit))
    for digit in range(1, p):
        _note_pivot_digits(table, solver.pivots, digit, solver.pivot_digits[digit - 1], block)
    for word in range(len(table)):
        if p == 2:  # with p as a constant, the compiler makes a faster copy of the loop for each
            _add_by_lookup(2, table[word], solver.pivot_digits[0], block, False)
        else:
            for digit in range(1, p):
                _add_by_lookup(3, table[word], solver.pivot_digits[digit - 1], block, digit == 2)


@inlined
def _place(row: int) -> tuple[int, int]:
    """The word that holds a row, and the row's unit vector in that word. For the row −1 the vector is zero."""
    return np.uint32(max(row, 0) >> 6), (row >= 0) << (row & 63)


@inlined
def _note_pivot_digits(table: np.ndarray, pivots: np.ndarray, digit: int, pivot_digits: np.ndarray, block: int) -> None:
    """For each column before the block, set bit i if the column has this digit on the row of pivot i."""
    for start in range(0, block, WORD_LANES):
        bits = filled(np.int64(0))
        for i in range(WORD_LANES):
            word, unit = _place(pivots[i])
            bits = where(load(table, (word, start)) & (unit << (digit - 1)) != 0, bits | 1 << i, bits)
        store(pivot_digits, start, bits)


@inlined
def _add_by_lookup(p: int, words: np.ndarray, pivot_digits: np.ndarray, block: int, subtract: bool) -> None:
    """Add to each earlier column, or subtract from it, the block's columns that its `pivot_digits` select.

    This is the method of the Four Russians: the sums are looked up three columns at a time, in a table of eight that
    one vector holds. `permute` does the lookup, by the lowest three bits. `words` has one packed word of each column.
    """
    first = _sums(p, words, block, 3)
    second = _sums(p, words, block + 3, 3)
    third = _sums(p, words, block + 6, 2)
    for start in range(0, block, WORD_LANES):
        bits = load(pivot_digits, start)
        total = add(p, add(p, permute(first, bits), permute(second, bits >> 3)), permute(third, bits >> 6))
        store(words, start, add(p, load(words, start), negate(p, total) if subtract else total))


@inlined
def _sums(p: int, words: np.ndarray, start: int, count: int) -> Any:
    """Lane i holds the sum of those of `count` entries that the bits of i pick."""
    sums = filled(np.int64(0))
    for i in range(count):
        sums = where(load_wide(LANE_NUMBERS, 0) & (1 << i) != 0, add(p, sums, words[np.uint64(start + i)]), sums)
    return sums


@inlined
def _free_the_last_positions(p: int, form: Tableau, free_columns: np.ndarray, free: int) -> None:
    """Make the undetermined digits, which will be set to 0, those with the highest possible positions in the code.

    The decision then does not depend on the first tableau. Each undetermined column describes a codeword that is zero
    on all known digits, and this is Gaussian elimination on those codewords, each with its last nonzero digit as the
    pivot.
    """
    for i in range(free):
        source = free_columns[free - 1 - i]
        form.column_position[i + 1] = form.column_position[source]
        for word in range(len(form.table)):
            form.table[word, i + 1] = form.table[word, source]
    for column in range(1, free + 1):
        row = _row_with_later_position(p, form, column)
        if row >= 0:
            exchange(p, form, np.uint32(row), np.uint32(column), 0, free + 1)


@inlined
def _row_with_later_position(p: int, form: Tableau, column: int) -> int:
    """The row with the latest position among those where the column is nonzero; −1 if the column's own is later."""
    latest = form.column_position[column]
    latest_row = -1
    for word in range(len(form.table)):
        bits = form.table[word, column]
        while bits:
            row = 64 * word + digit_start(p, lowest_bit(bits))
            bits = bits & (bits - 1)
            if form.row_position[row] > latest:
                latest = form.row_position[row]
                latest_row = row
    return latest_row
