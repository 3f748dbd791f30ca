"""From reliabilities to the systematic form on the most reliable information set, which the paper calls a basis.

In: the positions of one frame, sorted by reliability (`basis.digits`). Out: `basis.form`, the tableau whose columns are
the K most reliable linearly independent positions. Its rows are then the N − K least reliable independent ones.

`start_form` writes a first tableau, and `change_basis` exchanges its rows and columns. Always true: `basis.form` is a
tableau of the code (see `tableau.py`). The final information set depends only on the order of the positions, not on the
first tableau; a good first tableau only saves steps.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined
from grslib._compile.lanes import WORD_LANES, load, store
from grslib.codes.packed import Checks, copy_into, digit_bits, digit_mask
from grslib.decoding.systematic.lagrange import Interpolator, Symbols, interpolate, new_symbols, row_offsets
from grslib.decoding.systematic.sort_kernel import Ranking, new_ranking, sort
from grslib.decoding.systematic.tableau import (
    Tableau,
    close_row,
    exchange,
    find_row,
    mark_row,
    marked_word,
    new_tableau,
)


class Basis(NamedTuple):
    """Working memory, and the result for one frame."""

    digits: Ranking  # the key is the reliability
    symbols: Ranking  # of the symbols of a GRS code
    choice: Symbols  # the symbols to interpolate on
    offline: Tableau  # the code's fixed systematic form, where plain elimination starts
    form: Tableau  # this frame's systematic form
    place: np.ndarray  # of each position: its row, or ~column (which is negative)
    open_rows: np.ndarray  # the set of rows that may still be exchanged
    entering: np.ndarray  # the columns that should become rows
    check_rows: np.ndarray  # result: the rows, least reliable first
    information: np.ndarray  # result: the information set, least reliable first


def new_basis(checks: Checks, grs: Interpolator) -> Basis:
    rows = row_offsets(checks, grs)
    length = checks.length
    information = np.setdiff1d(np.arange(length), checks.positions)
    offline = new_tableau(digit_bits.py_func(checks.p) * np.arange(len(rows)), len(information))
    offline.table[:, : len(information)] = checks.columns[:, information]
    offline.row_position[offline.rows] = checks.positions
    offline.column_position[: len(information)] = information
    form = new_tableau(rows, len(information) + grs.fixed_digits)
    return Basis(
        digits=new_ranking(length, grs.fixed_digits),
        symbols=new_ranking(grs.n),
        choice=new_symbols(grs),
        offline=offline,
        form=form,
        place=np.zeros(length + grs.fixed_digits, np.int32),
        open_rows=np.zeros(len(form.table), np.int64),
        entering=np.zeros(len(form.column_position), np.uint32),
        check_rows=np.zeros(len(rows), np.uint32),
        information=np.zeros(len(information), np.uint32),
    )


@inlined
def start_form(checks: Checks, grs: Interpolator, basis: Basis) -> None:
    """The tableau that the change of basis starts from, once the digits are sorted."""
    if grs.n:
        _choose_symbols(grs, basis)
        interpolate(checks.p, grs, basis.choice, grs.k, basis.form)
    else:
        copy_form(basis.form, basis.offline, len(basis.information))


@inlined
def copy_form(form: Tableau, source: Tableau, columns: int) -> None:
    """Copy the rows and the first `columns` columns of a tableau."""
    for word in range(len(form.table)):
        for start in range(0, columns, WORD_LANES):
            store(form.table, (word, start), load(source.table, (word, start)))
    copy_into(form.row_position, source.row_position, len(source.row_position))
    copy_into(form.column_position, source.column_position, columns)


@inlined
def _choose_symbols(grs: Interpolator, basis: Basis) -> None:
    """Rank symbols by how many of the K most reliable digits they hold, then by the sum of their reliabilities."""
    redundancy = len(basis.check_rows)
    order = basis.symbols.order
    for symbol in range(grs.n):
        reliable = 0
        total = np.float32(0)
        for digit in range(grs.m):
            position = np.uint64(symbol * grs.m + digit)
            reliable += basis.digits.rank[position] >= redundancy
            total += basis.digits.key[position]
        # The fraction rises with the sum and stays below 1, so it only breaks ties.
        basis.symbols.key[symbol] = np.float32(2 * reliable) + total / (total + np.float32(4 * grs.m))
    sort(basis.symbols, grs.n)
    copy_into(basis.choice.checks, order, grs.n - grs.k)
    copy_into(basis.choice.information, order[grs.n - grs.k :], grs.k)


@inlined
def change_basis(checks: Checks, fixed_digits: int, basis: Basis) -> int:
    """Exchange until the rows are the least reliable independent positions. Returns the number of steps."""
    columns = len(basis.information) + fixed_digits
    for position in range(checks.length, checks.length + fixed_digits):
        basis.digits.rank[position] = position  # known digits are the most reliable of all
    return _exchange_misplaced(checks.p, basis, columns) + _settle_in_order(checks, basis, columns)


@inlined
def _exchange_misplaced(p: int, basis: Basis, columns: int) -> int:
    """Trade columns among the N − K least reliable positions for rows that are not. Returns the number of steps.

    This is nearly all of the work. It would be all of it, if those N − K positions were always independent.
    """
    form = basis.form
    rank = basis.digits.rank
    redundancy = len(basis.check_rows)
    for row in form.rows:
        mark_row(p, form, row, digit_mask(p) * (rank[form.row_position[row]] >= redundancy))
    entering = steps = 0
    for column in range(columns):
        basis.entering[np.uint64(entering)] = column
        entering += rank[form.column_position[column]] < redundancy
    for word in range(len(form.table)):
        basis.open_rows[word] = marked_word(form, word)
    for column in basis.entering[:entering]:
        row = find_row(p, form.table, column, basis.open_rows)
        if row >= 0:
            exchange(p, form, np.uint32(row), column, 0, columns)
            close_row(p, basis.open_rows, row)
            steps += 1
    return steps


@inlined
def _settle_in_order(checks: Checks, basis: Basis, columns: int) -> int:
    """Finish the change of basis, and list the rows and the information set by reliability. Returns the steps taken.

    Go through the positions from the least reliable up. A row stays a row. A column becomes a row, in place of a more
    reliable one, unless it depends on the rows already settled.
    """
    p = checks.p
    form = basis.form
    order = basis.digits.order
    _index_positions(basis, columns)
    steps = rows = visited = 0
    while rows < len(basis.check_rows):
        position = order[np.uint64(visited)]
        row = np.int64(basis.place[position])
        if row < 0:
            column = np.uint32(~row)
            row = find_row(p, form.table, column, basis.open_rows)
            if row >= 0:
                basis.place[form.row_position[np.uint64(row)]] = ~np.int64(column)
                basis.place[position] = row
                exchange(p, form, np.uint32(row), column, 0, columns)
                steps += 1
        if row >= 0:
            close_row(p, basis.open_rows, row)
            basis.check_rows[np.uint64(rows)] = row
            rows += 1
        else:
            basis.information[np.uint64(visited - rows)] = position
        visited += 1
    copy_into(basis.information[visited - rows :], order[visited:], checks.length - visited)
    return steps


@inlined
def _index_positions(basis: Basis, columns: int) -> None:
    """Fill `place` from the tableau, and open every row."""
    form = basis.form
    for column in range(columns):
        basis.place[form.column_position[column]] = ~column
    for row in form.rows:
        basis.place[form.row_position[row]] = row
    for word in range(len(form.table)):
        basis.open_rows[word] = -1
