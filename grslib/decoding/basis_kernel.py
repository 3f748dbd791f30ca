"""From reliabilities to the systematic form on the most reliable basis."""

from typing import NamedTuple

import numpy as np

from grslib._jit import aligned_zeros, inlined, padded
from grslib._lanes import FLOAT_LANES, WORD_LANES, filled, load, store, where
from grslib.decoding.lagrange import Interpolator, Symbols, interpolate, new_symbols, row_offsets
from grslib.decoding.packed import Checks, copy_into, digit_mask
from grslib.decoding.tableau import Tableau, close_row, exchange, find_row, new_tableau


class Ranking(NamedTuple):
    """Items sorted by a key; of two equal keys the earlier comes first."""

    key: np.ndarray
    rank: np.ndarray
    order: np.ndarray
    ties: np.ndarray  # scratch


class Basis(NamedTuple):
    """Working memory, and the result for one frame."""

    digits: Ranking  # the key is the reliability
    symbols: Ranking
    choice: Symbols
    offline: Tableau  # where plain elimination starts
    form: Tableau
    place: np.ndarray  # of each position: its row, or ~column
    open_rows: np.ndarray
    leaving_rows: np.ndarray
    check_rows: np.ndarray  # result: the rows, least reliable first
    information: np.ndarray  # result: the positions of the basis, least reliable first


def _new_ranking(count: int, spare: int = 0) -> Ranking:
    size = padded(count, 4 * FLOAT_LANES)
    rank, order = aligned_zeros(size + spare, np.uint32), np.zeros(size + spare, np.uint32)
    return Ranking(aligned_zeros(size, np.float32), rank, order, np.zeros(size, np.uint32))


def new_basis(checks: Checks, grs: Interpolator) -> Basis:
    rows, length = row_offsets(checks, grs), checks.length
    information = np.setdiff1d(np.arange(length), checks.positions)
    offline = new_tableau((checks.p - 1) * np.arange(len(rows)), len(information))
    offline.table[:, : len(information)] = checks.columns[:, information]
    offline.row_position[offline.rows] = checks.positions
    offline.column_position[: len(information)] = information
    form = new_tableau(rows, len(information) + grs.fixed_digits)
    return Basis(
        digits=_new_ranking(length, grs.fixed_digits),
        symbols=_new_ranking(grs.n),
        choice=new_symbols(grs),
        offline=offline,
        form=form,
        place=np.zeros(length + grs.fixed_digits, np.int32),
        open_rows=np.zeros(len(form.table), np.int64),
        leaving_rows=np.zeros(len(form.table), np.int64),
        check_rows=np.zeros(len(rows), np.uint32),
        information=np.zeros(len(information), np.uint32),
    )


@inlined
def sort(ranking: Ranking, count: int) -> None:
    """Rank by counting the smaller keys. That is quadratic, but has no branch to mispredict."""
    key, rank = ranking.key, ranking.rank
    for start in range(0, count, 2 * FLOAT_LANES):
        left, right = load(key, start), load(key, start + FLOAT_LANES)
        below_left = below_right = filled(np.uint32(0))
        for other in range(count):
            below_left = where(key[other] < left, below_left + 1, below_left)
            below_right = where(key[other] < right, below_right + 1, below_right)
        store(rank, start, below_left)
        store(rank, start + FLOAT_LANES, below_right)
    total = 0
    for item in range(count):
        total += rank[item]
    if 2 * total != count * (count - 1):
        _break_ties(ranking, count)
    for item in range(count):
        ranking.order[rank[item]] = item


@inlined
def _break_ties(ranking: Ranking, count: int) -> None:
    for item in range(count):
        ranking.ties[item] = 0
    for item in range(count):
        shared = ranking.rank[item]
        ranking.rank[item] += ranking.ties[shared]
        ranking.ties[shared] += 1


@inlined
def start_form(checks: Checks, grs: Interpolator, basis: Basis) -> None:
    """The tableau that the change of basis starts from, once the digits are sorted."""
    form, offline = basis.form, basis.offline
    if grs.n:
        _choose_symbols(grs, basis)
        interpolate(checks.p, grs, basis.choice, grs.k, form)
    else:
        for word in range(len(form.table)):
            for start in range(0, len(basis.information), WORD_LANES):
                store(form.table, (word, start), load(offline.table, (word, start)))
        copy_into(form.row_position, offline.row_position, len(offline.row_position))
        copy_into(form.column_position, offline.column_position, len(basis.information))


@inlined
def _choose_symbols(grs: Interpolator, basis: Basis) -> None:
    """Rank symbols by how many of the K most reliable digits they hold, then by the sum of their reliabilities."""
    redundancy, order = len(basis.check_rows), basis.symbols.order
    for symbol in range(grs.n):
        reliable, total = 0, np.float32(0)
        for digit in range(grs.m):
            position = np.uint64(symbol * grs.m + digit)
            reliable += basis.digits.rank[position] >= redundancy
            total += basis.digits.key[position]
        basis.symbols.key[symbol] = np.float32(2 * reliable) + total / (total + np.float32(4 * grs.m))
    sort(basis.symbols, grs.n)
    copy_into(basis.choice.checks, order, grs.n - grs.k)
    copy_into(basis.choice.information, order[grs.n - grs.k :], grs.k)


@inlined
def change_basis(checks: Checks, grs: Interpolator, basis: Basis) -> int:
    """Exchange until the rows are the least reliable independent positions. Returns the number of steps.

    Positions are taken from the least reliable up. One that is a row stays a row. One that is a column replaces a row
    not yet reached, if it can, and preferably a row that is sure to leave.
    """
    p, form, order = checks.p, basis.form, basis.digits.order
    columns = len(basis.information) + grs.fixed_digits
    _index_positions(checks, grs, basis)
    steps = rows = reached = 0
    while rows < len(basis.check_rows):
        position = order[np.uint64(reached)]
        row = np.int64(basis.place[position])
        if row < 0:
            column = np.uint32(~row)
            row = find_row(p, form.table, column, basis.leaving_rows)
            if row < 0:
                row = find_row(p, form.table, column, basis.open_rows)
            if row >= 0:
                basis.place[form.row_position[np.uint64(row)]] = ~np.int64(column)
                exchange(p, form, np.uint32(row), column, columns)
                steps += 1
        if row >= 0:
            close_row(p, basis.open_rows, row)
            close_row(p, basis.leaving_rows, row)
            basis.check_rows[np.uint64(rows)] = row
            rows += 1
        else:
            basis.information[np.uint64(reached - rows)] = position
        reached += 1
    copy_into(basis.information[reached - rows :], order[reached:], checks.length - reached)
    return steps


@inlined
def _index_positions(checks: Checks, grs: Interpolator, basis: Basis) -> None:
    form, redundancy, mask = basis.form, len(basis.check_rows), digit_mask(checks.p)
    for position in range(checks.length, checks.length + grs.fixed_digits):
        basis.digits.rank[position] = position  # known digits are the most reliable of all
    for column in range(len(basis.information) + grs.fixed_digits):
        basis.place[form.column_position[column]] = ~column
    i = 0
    for word in range(len(form.table)):
        leaving = 0
        while i < redundancy and form.rows[np.uint64(i)] >> 6 == word:
            row = form.rows[np.uint64(i)]
            basis.place[form.row_position[row]] = row
            leaving |= (mask * (basis.digits.rank[form.row_position[row]] >= redundancy)) << (row & 63)
            i += 1
        basis.open_rows[word], basis.leaving_rows[word] = -1, leaving
