"""ML erasure decoding: exchange each erased information digit for a check digit that arrived.

Only part of the tableau is built. Column 0 holds the syndrome of the known digits, as if for one more position whose
digit is 1, and the other columns are the erased information digits.
"""

from typing import NamedTuple

import numpy as np

from grslib._jit import aligned_zeros, inlined, kernel, padded
from grslib._lanes import load, lowest_bit, to_bits
from grslib.decoding.lagrange import Interpolator, Symbols, interpolate, new_symbols, row_offsets
from grslib.decoding.packed import Checks, add, combine_columns, copy_into, digit_at, digit_mask, negate
from grslib.decoding.tableau import Tableau, close_row, exchange, find_row, new_tableau

_INVALID = -1


class Frame(NamedTuple):
    known: np.ndarray  # the received digits, 0 where erased
    erased: np.ndarray
    erasures: np.ndarray  # their positions
    syndrome: np.ndarray  # under the fixed parity-check matrix
    open_rows: np.ndarray  # known check digits not yet exchanged
    free_columns: np.ndarray


class Interpolation(NamedTuple):
    choice: Symbols
    symbol_of: np.ndarray  # by position
    offline_symbols: np.ndarray  # flags the symbols that hold a check digit of the fixed matrix
    erasures: np.ndarray  # by symbol
    reduced: np.ndarray  # the word with the frame's syndrome that is zero off the fixed check positions
    column_digits: np.ndarray
    form: Tableau


class Workspace(NamedTuple):
    checks: Checks
    grs: Interpolator
    is_check: np.ndarray
    frame: Frame
    interpolation: Interpolation
    form: Tableau


def new_workspace(checks: Checks, grs: Interpolator) -> Workspace:
    rows, size = row_offsets(checks, grs), padded(checks.length + grs.fixed_digits, 64)
    form = new_tableau(rows, checks.length - len(rows) + grs.fixed_digits + 1)
    whole_symbols = new_tableau(rows, grs.k * grs.m)._replace(row_position=form.row_position)
    frame = Frame(
        known=aligned_zeros(size, np.uint8),
        erased=aligned_zeros(size, np.uint8),
        erasures=np.zeros(size, np.uint32),
        syndrome=np.zeros(len(checks.columns), np.int64),
        open_rows=np.zeros(len(form.table), np.int64),
        free_columns=np.zeros(len(form.column_position), np.uint32),
    )
    symbol_of = (np.arange(size) // grs.m).astype(np.uint32)
    interpolation = Interpolation(
        choice=new_symbols(grs),
        symbol_of=symbol_of,
        offline_symbols=np.isin(np.arange(grs.n), symbol_of[checks.positions]),
        erasures=np.zeros(grs.n, np.uint8),
        reduced=np.zeros(size, np.uint8),
        column_digits=np.zeros(len(whole_symbols.column_position), np.uint8),
        form=whole_symbols,
    )
    return Workspace(checks, grs, np.isin(np.arange(size), checks.positions), frame, interpolation, form)


@kernel
def decode_frames(
    work: Workspace,
    received: np.ndarray,
    erased: np.ndarray,
    words: np.ndarray,
    unique: np.ndarray,
    steps: np.ndarray,
    halt: np.ndarray,
) -> int:
    """Returns the index of a frame whose known digits fit no codeword, or −1."""
    checks, frame = work.checks, work.frame
    for i in range(len(received)):
        if halt[0]:
            break
        count = _read_frame(checks, frame, received[i], erased[i])
        if count == _INVALID:
            return i
        combine_columns(checks.p, checks.columns, frame.known, checks.length, frame.syndrome)
        columns = _interpolated_form(work, count) if work.grs.n else _offline_form(work, count)
        free = _eliminate(checks.p, frame, work.form, columns)
        unique[i], steps[i] = free == 0, columns - 1 - free
        if free:
            _free_the_last_positions(checks.p, frame, work.form, free)
        copy_into(words[i], frame.known, checks.length)
        if not _write_solution(checks.p, frame, work.form, words[i]):
            return i
    return -1


@inlined
def _read_frame(checks: Checks, frame: Frame, received: np.ndarray, erased: np.ndarray) -> int:
    """List the erasures and return their number, or _INVALID if a known digit is outside the alphabet."""
    largest = np.uint8(0)
    for i in range(checks.length):
        digit = np.uint8(received[i] * (erased[i] == 0))
        frame.known[i], largest = digit, max(largest, digit)
    copy_into(frame.erased, erased, checks.length)
    count = 0
    for start in range(0, checks.length, 64):
        bits = to_bits(load(frame.erased, start) != 0)
        while bits:
            frame.erasures[np.uint64(count)] = start + lowest_bit(bits)
            count, bits = count + 1, bits & (bits - 1)
    return count if largest < checks.p else _INVALID


@inlined
def _offline_form(work: Workspace, count: int) -> int:
    """Start from the fixed systematic matrix. Returns the number of columns."""
    form, frame, columns = work.form, work.frame, 1
    for i in range(count):
        form.column_position[np.uint64(columns)] = frame.erasures[i]
        columns += not work.is_check[frame.erasures[i]]
    for word in range(len(form.table)):
        form.table[word, 0] = frame.syndrome[word]
        for column in range(1, columns):
            form.table[word, column] = work.checks.columns[word, form.column_position[column]]
    for i in range(len(form.rows)):
        form.row_position[form.rows[i]] = work.checks.positions[i]
    return columns


@inlined
def _interpolated_form(work: Workspace, count: int) -> int:
    """Start from the k symbols with the fewest erasures. Returns the number of columns."""
    p, form, frame, part = work.checks.p, work.form, work.frame, work.interpolation
    wanted = _choose_symbols(work.grs, part, frame.erasures, count)
    interpolate(p, work.grs, part.choice, wanted, part.form)
    _transform_syndrome(work, wanted * work.grs.m)
    sources, columns = frame.free_columns, 1
    for column in range(wanted * work.grs.m):
        position = part.form.column_position[column]
        sources[np.uint64(columns)], form.column_position[np.uint64(columns)] = column, position
        columns += frame.erased[position] != 0
    for word in range(len(form.table)):
        form.table[word, 0] = form.change[word]
        for column in range(1, columns):
            form.table[word, column] = part.form.table[word, sources[column]]
    return columns


@inlined
def _choose_symbols(grs: Interpolator, part: Interpolation, erasures: np.ndarray, count: int) -> int:
    """Make checks of the n − k symbols with the most erasures, the later ones in a tie.

    Information symbols whose columns are needed go first. Returns their number.
    """
    for symbol in range(grs.n):
        part.erasures[symbol] = 0
    for i in range(count):
        part.erasures[part.symbol_of[erasures[i]]] += 1
    level, ties = grs.m + 1, grs.n - grs.k
    while level:
        level -= 1
        at_level = 0
        for symbol in range(grs.n):
            at_level += part.erasures[symbol] == level
        if at_level >= ties:
            break
        ties -= at_level

    checks, wanted, idle = 0, 0, grs.k
    for symbol in range(grs.n - 1, -1, -1):
        lost = part.erasures[np.uint64(symbol)]
        if lost > level or (lost == level and ties > 0):
            ties -= lost == level
            part.choice.checks[np.uint64(checks)] = symbol
            checks += 1
        else:
            needed = (lost > 0) | part.offline_symbols[np.uint64(symbol)]
            part.choice.information[np.uint64(wanted if needed else idle - 1)] = symbol
            wanted, idle = wanted + needed, idle - (not needed)
    return wanted


@inlined
def _transform_syndrome(work: Workspace, columns: int) -> None:
    """Write the syndrome under the interpolated tableau to `form.change`, touching only n − k symbols."""
    p, part, result = work.checks.p, work.interpolation, work.form.change
    for i in range(len(work.checks.positions)):
        part.reduced[work.checks.positions[i]] = digit_at(p, work.frame.syndrome, i * (p - 1))
    for column in range(columns):
        part.column_digits[column] = part.reduced[part.form.column_position[column]]
    for column in range(columns, columns + 8):
        part.column_digits[np.uint64(column)] = 0
    combine_columns(p, part.form.table, part.column_digits, columns, result)
    on_rows = part.form.change
    for word in range(len(result)):
        on_rows[word] = 0
    for row in part.form.rows:
        on_rows[row >> 6] |= np.int64(part.reduced[part.form.row_position[row]]) << (row & 63)
    for word in range(len(result)):
        result[word] = add(p, result[word], on_rows[word])


@inlined
def _eliminate(p: int, frame: Frame, form: Tableau, columns: int) -> int:
    """The change of basis. Returns the number of columns that no known digit determines."""
    for word in range(len(form.table)):
        frame.open_rows[word] = 0
    for row in form.rows:
        frame.open_rows[row >> 6] |= (digit_mask(p) * (frame.erased[form.row_position[row]] == 0)) << (row & 63)
    free = 0
    for column in range(columns - 1, 0, -1):
        row = find_row(p, form.table, np.uint32(column), frame.open_rows)
        if row < 0:
            frame.free_columns[free] = column
            free += 1
        else:
            # The known digit that takes this column is already in the syndrome, so the column is done with.
            exchange(p, form, np.uint32(row), np.uint32(column), column)
            close_row(p, frame.open_rows, row)
    return free


@inlined
def _free_the_last_positions(p: int, frame: Frame, form: Tableau, free: int) -> None:
    """Leave the latest possible positions undetermined, so that the guess does not depend on the starting basis."""
    for i in range(free):
        source = frame.free_columns[free - 1 - i]
        form.column_position[i + 1] = form.column_position[source]
        for word in range(len(form.table)):
            form.table[word, i + 1] = form.table[word, source]
    for column in range(1, free + 1):
        latest, latest_row = form.column_position[column], -1
        for word in range(len(form.table)):
            bits = form.table[word, column]
            while bits:
                row, bits = 64 * word + (lowest_bit(bits) & (1 - p)), bits & (bits - 1)
                if form.row_position[row] > latest:
                    latest, latest_row = form.row_position[row], row
        if latest_row >= 0:
            exchange(p, form, np.uint32(latest_row), np.uint32(column), free + 1)


@inlined
def _write_solution(p: int, frame: Frame, form: Tableau, digits: np.ndarray) -> bool:
    """Fill in the erased digits. False if a check on known digits alone fails."""
    for word in range(len(form.table)):
        bits = solution = negate(p, form.table[word, 0])
        if bits & frame.open_rows[word]:
            return False
        while bits:
            bit, bits = lowest_bit(bits) & (1 - p), bits & (bits - 1)
            digits[form.row_position[np.uint64(64 * word + bit)]] = solution >> bit & digit_mask(p)
    return True
