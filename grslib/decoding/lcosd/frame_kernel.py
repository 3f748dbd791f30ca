"""LC-OSD from soft input to codeword, one frame after another."""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, kernel
from grslib._compile.lanes import (
    FLOAT_LANES,
    WORD_LANES,
    filled,
    lane_sum,
    load,
    load_wide,
    lowest_bit,
    minimum,
    prefetch,
    store,
    swap,
)
from grslib.codes.packed import (
    Checks,
    add,
    combine_columns,
    copy_into,
    digit_index,
    digit_mask,
    digit_offset,
    digit_start,
    digit_value,
    negate,
    subtract_digits,
)
from grslib.decoding.lcosd.search_kernel import Search, begin, new_search, run
from grslib.decoding.lcosd.trellis_kernel import Trellis, new_trellis, weigh_states
from grslib.decoding.systematic.basis_kernel import Basis, change_basis, new_basis, start_form
from grslib.decoding.systematic.input_kernel import Received, exp_of_minus, new_received, read_frame
from grslib.decoding.systematic.lagrange import Interpolator
from grslib.decoding.systematic.sort_kernel import sort
from grslib.decoding.systematic.tableau import Tableau, mark_row, marked_word

_FRAMES_AHEAD = 3


class Frame(NamedTuple):
    received: Received
    syndrome: np.ndarray
    column_digits: np.ndarray
    rest_weights: np.ndarray  # by bit of the packed rows
    terms: np.ndarray  # scratch for τ


class Workspace(NamedTuple):
    delta: int
    dai: bool
    checks: Checks
    grs: Interpolator
    frame: Frame
    basis: Basis
    trellis: Trellis
    search: Search


def new_workspace(checks: Checks, grs: Interpolator, delta: int, max_queries: int, dai: bool) -> Workspace:
    p, basis = checks.p, new_basis(checks, grs)
    dimension, words = len(basis.information), len(basis.form.table)
    frame = Frame(
        received=new_received(p, checks.length, grs.fixed_digits),
        syndrome=np.zeros(len(checks.columns), np.int64),
        column_digits=np.zeros(len(basis.form.column_position), np.uint8),
        rest_weights=aligned_zeros(64 * words, np.float32),
        terms=aligned_zeros(FLOAT_LANES, np.float32),
    )
    trellis, search = new_trellis(p, dimension, delta), new_search(p, dimension, words, max_queries)
    return Workspace(delta, dai, checks, grs, frame, basis, trellis, search)


@kernel
def decode_frames(
    work: Workspace, soft: np.ndarray, words: np.ndarray, queries: np.ndarray, steps: np.ndarray, halt: np.ndarray
) -> int:
    """Decode rows of N LLRs or N·p log-likelihoods. Returns the index of a frame that holds NaN, or −1."""
    checks, frame, basis = work.checks, work.frame, work.basis
    for i in range(len(soft)):
        if halt[0]:
            break
        _prefetch_frame(soft, min(i + _FRAMES_AHEAD, len(soft) - 1))
        if not read_frame(checks.p, checks.length, soft[i], frame.received, basis.digits.key):
            return i
        copy_into(words[i], frame.received.hard, checks.length)
        queries[i], steps[i] = 1, 0
        if combine_columns(checks.p, checks.columns, frame.received.hard, checks.length, frame.syndrome):
            sort(basis.digits, checks.length)
            start_form(checks, work.grs, basis)
            steps[i] = change_basis(checks, work.grs.fixed_digits, basis)
            queries[i] = search_patterns(work, first_pattern(work))
            _apply_best_pattern(work, words[i])
    return -1


@inlined
def _prefetch_frame(soft: np.ndarray, frame: int) -> None:
    """A short frame decodes in about the time that it takes to arrive from memory."""
    for start in range(0, soft.shape[1], FLOAT_LANES):
        prefetch(soft, (frame, start))


@inlined
def first_pattern(work: Workspace) -> float:
    """Re-encode the hard decisions on the basis, and return the score of that pattern."""
    p, frame, errors = work.checks.p, work.frame, work.search.path.errors[0]
    _read_rows(p, frame, work.basis.form)
    _re_encode(p, frame, work.basis.form, len(work.basis.information) + work.grs.fixed_digits, errors)
    state, partial = _take_local_rows(work, errors)
    for start in range(0, len(frame.rest_weights), WORD_LANES):
        store(work.search.rest_weights, start, load_wide(frame.rest_weights, start))
    return begin(work.search, state, partial, _expected_rest(p, frame) if work.dai else np.float32(0))


@inlined
def _read_rows(p: int, frame: Frame, form: Tableau) -> None:
    for row in form.rows:
        position = form.row_position[row]
        mark_row(p, form, row, frame.received.hard[position])
        frame.rest_weights[row] = frame.received.weights[0, position]
        if p == 3:
            frame.rest_weights[row + np.uint32(1)] = frame.received.weights[1, position]


@inlined
def _re_encode(p: int, frame: Frame, form: Tableau, columns: int, errors: np.ndarray) -> None:
    for column in range(columns):
        frame.column_digits[column] = frame.received.hard[form.column_position[column]]
    combine_columns(p, form.table, frame.column_digits, columns, errors)
    for word in range(len(errors)):
        errors[word] = add(p, errors[word], marked_word(form, word))


@inlined
def _take_local_rows(work: Workspace, errors: np.ndarray) -> tuple[int, float]:
    """Move the weights of the δ most reliable rows to the trellis. Returns the errors there, and their weight."""
    p, rows, weights = work.checks.p, work.basis.check_rows, work.frame.rest_weights
    state, partial = 0, np.float32(0)
    for bit in range(digit_offset(p, work.delta)):
        source = np.uint32(rows[np.uint64(len(rows) - work.delta + digit_index(p, bit))] + digit_value(p, bit) - 1)
        is_wrong = errors[source >> 6] >> (source & 63) & 1
        state |= is_wrong << bit
        partial += weights[source] * np.float32(is_wrong)
        work.trellis.local_weights[bit], weights[source] = weights[source], 0
    return state, partial


@inlined
def _expected_rest(p: int, frame: Frame) -> float:
    """DAI's τ: the mean soft weight of the errors on the re-encoded positions, given the channel output."""
    total = filled(0.0)
    for start in range(0, len(frame.rest_weights), FLOAT_LANES):
        weights = minimum(load(frame.rest_weights, start), filled(np.float32(60)))
        odds = exp_of_minus(weights)
        store(frame.terms, 0, weights * odds / (1 + (odds if p == 2 else odds + swap(odds, 1))))
        total = total + load_wide(frame.terms, 0) + load_wide(frame.terms, WORD_LANES)
    return np.float32(lane_sum(total))


@inlined
def search_patterns(work: Workspace, score: float) -> int:
    """Look for a pattern that beats the first, among the positions cheaper than its score. Returns the queries."""
    information, reliability = work.basis.information, work.basis.digits.key
    positions = 0
    while positions < len(information) and reliability[information[np.uint64(positions)]] < score:
        positions += 1
    if not positions:
        return 1
    _list_moves(work, positions)
    weigh_states(work.trellis)
    return run(work.checks.p, work.trellis, work.search, positions)


@inlined
def _list_moves(work: Workspace, positions: int) -> None:
    p, basis, trellis, move_errors = work.checks.p, work.basis, work.trellis, work.search.move_errors
    for i in range(positions):
        position = basis.information[i]
        for amount in range(1, p):
            move = np.uint64(digit_offset(p, i) + amount - 1)
            trellis.move_weights[move] = work.frame.received.weights[amount - 1, position]
            for word in range(len(move_errors)):
                column = basis.form.table[word, np.uint32(~basis.place[position])]
                move_errors[word, move] = negate(p, column) if amount == 1 else column
    local_rows = basis.check_rows[len(basis.check_rows) - work.delta :]
    for start in range(0, digit_offset(p, positions), WORD_LANES):
        states = filled(np.int64(0))
        for i in range(work.delta):
            digits = load(move_errors, (local_rows[i] >> 6, start)) >> (local_rows[i] & 63) & digit_mask(p)
            states = states | digits << digit_offset(p, i)
        store(trellis.move_states, start, states)


@inlined
def _apply_best_pattern(work: Workspace, word: np.ndarray) -> None:
    p, basis, search = work.checks.p, work.basis, work.search
    for i in range(len(search.best_errors)):
        bits = search.best_errors[i]
        while bits:
            bit, bits = lowest_bit(bits), bits & (bits - 1)
            position = basis.form.row_position[np.uint64(64 * i + digit_start(p, bit))]
            word[position] = subtract_digits(p, word[position], digit_value(p, bit))
    for i in range(1, search.best_moves[0] + 1):
        move = search.best_moves[i]
        position = basis.information[digit_index(p, move)]
        word[position] = subtract_digits(p, word[position], digit_value(p, move))
