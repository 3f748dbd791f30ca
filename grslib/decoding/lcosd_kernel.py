"""LC-OSD from soft input to codeword, one frame after another."""

from typing import Any, NamedTuple

import numpy as np

from grslib._jit import aligned_zeros, inlined, kernel, padded
from grslib._lanes import FLOAT_LANES, WORD_LANES, convert, filled, load, load_wide, reinterpret, store, swap
from grslib.decoding.basis_kernel import Basis, change_basis, new_basis, sort, start_form
from grslib.decoding.lagrange import Interpolator
from grslib.decoding.packed import Checks, add, combine_columns, copy_into, digit_at, negate, subtract_digits
from grslib.decoding.search_kernel import Search, begin, lane_sum, new_search, run
from grslib.decoding.trellis_kernel import Trellis, minimum, new_trellis, weigh_states

# Stands in for an infinite soft weight: sums over a whole frame stay finite in float32.
CERTAIN = np.float32(2.0**110)


class Frame(NamedTuple):
    hard: np.ndarray
    weights: np.ndarray  # γ_i(e) at [e − 1, i]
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
        hard=aligned_zeros(padded(checks.length + grs.fixed_digits, 64), np.uint8),
        weights=aligned_zeros((p - 1, padded(checks.length)), np.float32),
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
        if not read_frame(work, soft[i]):
            return i
        copy_into(words[i], frame.hard, checks.length)
        queries[i], steps[i] = 1, 0
        if combine_columns(checks.p, checks.columns, frame.hard, checks.length, frame.syndrome):
            sort(basis.digits, checks.length)
            start_form(checks, work.grs, basis)
            steps[i] = change_basis(checks, work.grs, basis)
            queries[i] = search_patterns(work, first_pattern(work))
            _apply_best_pattern(work, words[i])
    return -1


@inlined
def read_frame(work: Workspace, soft: np.ndarray) -> bool:
    """Hard decisions, soft weights and reliabilities. False if the input is not a number."""
    hard, weights, reliability = work.frame.hard, work.frame.weights, work.basis.digits.key
    length, invalid = work.checks.length, False
    if len(soft) == length:
        for i in range(length):
            invalid |= _read_bit(soft[i], i, hard, reliability)
    elif work.checks.p == 2:
        for i in range(length):
            invalid |= _read_bit(soft[np.uint64(2 * i)] - soft[np.uint64(2 * i + 1)], i, hard, reliability)
    else:
        for i in range(length):
            invalid |= _read_trit(soft, i, hard, weights)
            reliability[i] = min(weights[0, i], weights[1, i])
    if work.checks.p == 2:
        for start in range(0, length, FLOAT_LANES):
            store(weights, (0, start), load(reliability, start))
    return not invalid


@inlined
def _read_bit(llr: float, i: int, hard: np.ndarray, reliability: np.ndarray) -> bool:
    hard[i] = llr < 0
    reliability[i] = abs(llr) if abs(llr) < CERTAIN else CERTAIN
    return llr != llr


@inlined
def _read_trit(soft: np.ndarray, i: int, hard: np.ndarray, weights: np.ndarray) -> bool:
    zero, one, two = soft[np.uint64(3 * i)], soft[np.uint64(3 * i + 1)], soft[np.uint64(3 * i + 2)]
    is_two = (two > zero) & (two > one)
    is_one = (one > zero) & (not is_two)
    best = two if is_two else one if is_one else zero
    less_one = abs(best - (one if is_two else zero if is_one else two))
    less_two = abs(best - (zero if is_two else two if is_one else one))
    hard[i] = is_one + 2 * is_two
    weights[0, i] = less_one if less_one < CERTAIN else CERTAIN
    weights[1, i] = less_two if less_two < CERTAIN else CERTAIN
    return (less_one != less_one) | (less_two != less_two)


@inlined
def first_pattern(work: Workspace) -> float:
    """Re-encode the hard decisions on the basis, and return the score of that pattern."""
    p, frame, basis, form = work.checks.p, work.frame, work.basis, work.basis.form
    errors, columns = work.search.path.errors[0], len(basis.information) + work.grs.fixed_digits
    re_encoded = len(basis.check_rows) - work.delta
    for column in range(columns):
        frame.column_digits[column] = frame.hard[form.column_position[column]]
    for word in range(len(errors)):
        form.change[word] = 0
    for i in range(len(basis.check_rows)):
        row = basis.check_rows[i]
        position = form.row_position[row]
        form.change[row >> 6] |= np.int64(frame.hard[position]) << (row & 63)
        frame.rest_weights[row] = frame.weights[0, position]
        if p == 3:
            frame.rest_weights[row + 1] = frame.weights[1, position]
    combine_columns(p, form.table, frame.column_digits, columns, errors)
    for word in range(len(errors)):
        errors[word] = add(p, errors[word], form.change[word])

    state, partial = 0, np.float32(0)
    for i in range(work.delta):
        row = basis.check_rows[np.uint64(re_encoded + i)]
        state |= digit_at(p, errors, row) << (i * (p - 1))
        for bit in range(p - 1):
            weight = frame.rest_weights[row + bit]
            work.trellis.local_weights[np.uint64(i * (p - 1) + bit)], frame.rest_weights[row + bit] = weight, 0
            partial += weight * np.float32(state >> (i * (p - 1) + bit) & 1)
    for start in range(0, len(frame.rest_weights), WORD_LANES):
        store(work.search.rest_weights, start, load_wide(frame.rest_weights, start))
    return begin(work.search, state, partial, _expected_rest(p, frame) if work.dai else np.float32(0))


@inlined
def _expected_rest(p: int, frame: Frame) -> float:
    """DAI's τ: the mean soft weight of the errors on the re-encoded positions, given the channel output."""
    total = filled(0.0)
    for start in range(0, len(frame.rest_weights), FLOAT_LANES):
        weights = minimum(load(frame.rest_weights, start), filled(np.float32(60)))
        odds = _exp_of_minus(weights)
        store(frame.terms, 0, weights * odds / (1 + (odds if p == 2 else odds + swap(odds, 1))))
        total = total + load_wide(frame.terms, 0) + load_wide(frame.terms, WORD_LANES)
    return np.float32(lane_sum(total))


@inlined
def _exp_of_minus(x: Any) -> Any:
    """e^−x as 2^−n · e^r with |r| ≤ ln(2)/2, where six terms of the series reach float32's precision."""
    halvings = convert(x * (1 / np.log(2)) + 0.5, np.int32)
    r = convert(halvings, np.float32) * np.log(2) - x
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return series * reinterpret((127 - halvings) << 23, np.float32)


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
            move = np.uint64(i * (p - 1) + amount - 1)
            trellis.move_weights[move] = work.frame.weights[amount - 1, position]
            for word in range(len(move_errors)):
                column = basis.form.table[word, np.uint32(~basis.place[position])]
                move_errors[word, move] = negate(p, column) if amount == 1 else column
    local_rows = basis.check_rows[len(basis.check_rows) - work.delta :]
    for start in range(0, positions * (p - 1), WORD_LANES):
        states = filled(np.int64(0))
        for i in range(work.delta):
            digits = load(move_errors, (local_rows[i] >> 6, start)) >> (local_rows[i] & 63) & (2 * p - 3)
            states = states | digits << (i * (p - 1))
        store(trellis.move_states, start, states)


@inlined
def _apply_best_pattern(work: Workspace, word: np.ndarray) -> None:
    p, basis, search = work.checks.p, work.basis, work.search
    for row in basis.form.rows:
        position = basis.form.row_position[row]
        word[position] = subtract_digits(p, word[position], digit_at(p, search.best_errors, row))
    for i in range(1, search.best_moves[0] + 1):
        move = search.best_moves[i]
        position = basis.information[move >> (p - 2)]
        word[position] = subtract_digits(p, word[position], 1 + (move & (p - 2)))
