"""Solving for erased digits: the change of basis on a tableau whose column 0 is the syndrome.

Columns are eliminated from the last to the first, a panel of eight at a time. The steps run on the panel alone, and
their joint effect then reaches the earlier columns in one pass over memory instead of eight.
"""

from typing import NamedTuple

import numpy as np

from grslib._jit import inlined
from grslib._lanes import WORD_LANES, load, low_byte, lowest_bit, store, to_bits, where
from grslib.decoding.packed import add, negate
from grslib.decoding.tableau import Tableau, close_row, exchange, find_row


class Solver(NamedTuple):
    open_rows: np.ndarray  # the rows of known digits that have not been exchanged
    free_columns: np.ndarray
    pivots: np.ndarray  # the row that each column of the panel took, or −1
    leads: np.ndarray  # [digit − 1, first column of a block + i]: the block's columns with that digit at pivot i


def new_solver(form: Tableau) -> Solver:
    words, width = form.table.shape
    leads = np.zeros((2, width), np.uint8)
    return Solver(np.zeros(words, np.int64), np.zeros(width, np.uint32), np.zeros(WORD_LANES, np.int64), leads)


@inlined
def solve(p: int, form: Tableau, solver: Solver, columns: int) -> int:
    """Exchange every column that can be for an open row. Returns how many cannot: the digits left undetermined."""
    free = 0
    for panel in range((columns - 1) & -WORD_LANES, -1, -WORD_LANES):
        for column in range(panel + WORD_LANES - 1, panel - 1, -1):
            row = -1
            if 0 < column < columns:
                row = find_row(p, form.table, np.uint32(column), solver.open_rows)
                solver.free_columns[np.uint64(free)] = column
                free += row < 0
            if row >= 0:
                exchange(p, form, np.uint32(row), np.uint32(column), panel, panel + 1)
                close_row(p, solver.open_rows, row)
            solver.pivots[np.uint64(column - panel)] = row
        if panel:
            _note_leads(p, form.table, solver, panel)
            if p == 2:  # a copy of the innermost loop for each p
                _apply_panel(np.int64(2), form.table, solver.leads, panel)
            else:
                _apply_panel(np.int64(3), form.table, solver.leads, panel)
    if free:
        _free_the_last_positions(p, form, solver.free_columns, free)
    return free


@inlined
def _note_leads(p: int, table: np.ndarray, solver: Solver, panel: int) -> None:
    """Record the earlier columns' digits on the pivot rows, and reduce each panel column to what its digit adds."""
    for i in range(WORD_LANES):
        row = solver.pivots[i]
        word, unit = np.uint32(max(row, 0) >> 6), (row >= 0) << (row & 63)
        table[word, panel + i] = add(p, table[word, panel + i], negate(p, unit))
        for start in range(0, panel, WORD_LANES):
            block = load(table, (word, start))
            solver.leads[0, np.uint64(start + i)] = to_bits(block & unit != 0)
            if p == 3:
                solver.leads[1, np.uint64(start + i)] = to_bits(block & (unit << 1) != 0)


@inlined
def _apply_panel(p: int, table: np.ndarray, leads: np.ndarray, panel: int) -> None:
    for start in range(0, panel, WORD_LANES):
        for half in range(0, WORD_LANES, 4):  # four conditions stay in registers while the words pass
            ones, twos = _four_conditions(leads[0], start + half), _four_conditions(leads[1], start + half)
            for word in range(len(table)):
                block = load(table, (word, start))
                for i in range(4):
                    change = table[word, np.uint64(panel + half + i)]
                    block = where(ones[i], add(p, block, change), block)
                    if p == 3:
                        block = where(twos[i], add(p, block, negate(p, change)), block)
                store(table, (word, start), block)


@inlined
def _four_conditions(leads: np.ndarray, at: int) -> tuple:
    return low_byte(leads[at]), low_byte(leads[at + 1]), low_byte(leads[at + 2]), low_byte(leads[at + 3])


@inlined
def _free_the_last_positions(p: int, form: Tableau, free_columns: np.ndarray, free: int) -> None:
    """Leave the latest possible positions undetermined, so that the guess does not depend on the starting basis."""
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
    latest, latest_row = form.column_position[column], -1
    for word in range(len(form.table)):
        bits = form.table[word, column]
        while bits:
            row, bits = 64 * word + (lowest_bit(bits) & (1 - p)), bits & (bits - 1)
            if form.row_position[row] > latest:
                latest, latest_row = form.row_position[row], row
    return latest_row
