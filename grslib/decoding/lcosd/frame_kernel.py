"""LC-OSD from soft input to codeword, one frame after another.

In: rows of LLRs or log-likelihoods. Out: for each a codeword, the number of queries, and the elimination steps.

1. Take the hard decisions z. If they are a codeword, it is the ML codeword.
2. Sort the positions, and find the systematic form on the most reliable information set (`systematic/`).
3. Re-encode the hard decisions on that set. This is the first error pattern.
4. Search for a better pattern (`trellis_kernel.py` and `search_kernel.py`, which define *flip* and *score*).
5. Subtract the best pattern from z.

The δ most reliable check positions are the *local* ones, and the other N − K − δ are *re-encoded*. Always true: every
pattern meets all parity checks, so the output is a codeword. Nothing is carried over from one frame to the next.
"""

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

_FRAMES_AHEAD = 3  # how early a frame is fetched from memory
_NEGLIGIBLE = 60  # a greater soft weight adds under 1e-24 to τ, and would take `exp_of_minus` toward underflow


class Frame(NamedTuple):
    received: Received
    syndrome: np.ndarray
    column_digits: np.ndarray  # the hard decisions on the information set, by column
    reencoded_weights: np.ndarray  # by bit of the packed rows
    terms: np.ndarray  # scratch for τ


class Workspace(NamedTuple):
    delta: int
    dai: bool  # whether τ is that of the DAI rule, or 0
    checks: Checks
    grs: Interpolator
    frame: Frame
    basis: Basis
    trellis: Trellis
    search: Search


def new_workspace(checks: Checks, grs: Interpolator, delta: int, max_queries: int, dai: bool) -> Workspace:
    p = checks.p
    basis = new_basis(checks, grs)
    dimension = len(basis.information)
    words = len(basis.form.table)
    frame = Frame(
        received=new_received(p, checks.length, grs.fixed_digits),
        syndrome=np.zeros(len(checks.columns), np.int64),
        column_digits=np.zeros(len(basis.form.column_position), np.uint8),
        reencoded_weights=aligned_zeros(64 * words, np.float32),
        terms=aligned_zeros(FLOAT_LANES, np.float32),
    )
    trellis = new_trellis(p, dimension, delta)
    search = new_search(p, dimension, words, max_queries)
    return Workspace(delta, dai, checks, grs, frame, basis, trellis, search)


@kernel
def decode_frames(
    work: Workspace, soft: np.ndarray, words: np.ndarray, queries: np.ndarray, steps: np.ndarray, halt: np.ndarray
) -> int:
    """Decode rows of N LLRs or N·p log-likelihoods. Returns the index of a frame that holds NaN, or −1."""
    checks = work.checks
    frame = work.frame
    basis = work.basis
    for i in range(len(soft)):
        if halt[0]:
            break
        _prefetch_frame(soft, min(i + _FRAMES_AHEAD, len(soft) - 1))
        if not read_frame(checks.p, checks.length, soft[i], frame.received, basis.digits.key):
            return i
        copy_into(words[i], frame.received.hard, checks.length)
        queries[i] = 1
        steps[i] = 0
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
    """Re-encode the hard decisions on the information set, and return the score of that pattern."""
    p = work.checks.p
    frame = work.frame
    errors = work.search.path.errors[0]
    _read_rows(p, frame, work.basis.form)
    _re_encode(p, frame, work.basis.form, len(work.basis.information) + work.grs.fixed_digits, errors)
    state, partial = _take_local_rows(work, errors)
    for start in range(0, len(frame.reencoded_weights), WORD_LANES):
        store(work.search.reencoded_weights, start, load_wide(frame.reencoded_weights, start))
    return begin(work.search, state, partial, _expected_reencoded_weight(p, frame) if work.dai else np.float32(0))


@inlined
def _read_rows(p: int, frame: Frame, form: Tableau) -> None:
    """Gather the hard decisions and soft weights of the check positions, by row."""
    for row in form.rows:
        position = form.row_position[row]
        mark_row(p, form, row, frame.received.hard[position])
        frame.reencoded_weights[row] = frame.received.weights[0, position]
        if p == 3:
            frame.reencoded_weights[row + np.uint32(1)] = frame.received.weights[1, position]


@inlined
def _re_encode(p: int, frame: Frame, form: Tableau, columns: int, errors: np.ndarray) -> None:
    """errors = z[rows] + T · z[columns]: the errors on the check positions, if the information set has none."""
    for column in range(columns):
        frame.column_digits[column] = frame.received.hard[form.column_position[column]]
    combine_columns(p, form.table, frame.column_digits, columns, errors)
    for word in range(len(errors)):
        errors[word] = add(p, errors[word], marked_word(form, word))


@inlined
def _take_local_rows(work: Workspace, errors: np.ndarray) -> tuple[int, float]:
    """Move the weights of the δ most reliable rows to the trellis. Returns the errors there, and their weight."""
    p = work.checks.p
    rows = work.basis.check_rows
    weights = work.frame.reencoded_weights
    state = 0
    partial = np.float32(0)
    for bit in range(digit_offset(p, work.delta)):
        source = np.uint32(rows[np.uint64(len(rows) - work.delta + digit_index(p, bit))] + digit_value(p, bit) - 1)
        is_wrong = errors[source >> 6] >> (source & 63) & 1
        state |= is_wrong << bit
        partial += weights[source] * np.float32(is_wrong)
        work.trellis.local_weights[bit] = weights[source]
        weights[source] = 0
    return state, partial


@inlined
def _expected_reencoded_weight(p: int, frame: Frame) -> float:
    """DAI's τ: the mean soft weight of the errors on the re-encoded positions, given the channel output.

    τ = Σ_i Σ_e γ_i(e) · P_i(e), where P_i(e) = exp(−γ_i(e)) / (1 + Σ_e' exp(−γ_i(e'))) and e and e' are not 0.
    """
    total = filled(0.0)
    for start in range(0, len(frame.reencoded_weights), FLOAT_LANES):
        weights = minimum(load(frame.reencoded_weights, start), filled(np.float32(_NEGLIGIBLE)))
        likelihood_ratios = exp_of_minus(weights)
        ratio_sums = likelihood_ratios if p == 2 else likelihood_ratios + swap(likelihood_ratios, 1)
        store(frame.terms, 0, weights * likelihood_ratios / (1 + ratio_sums))
        total = total + load_wide(frame.terms, 0) + load_wide(frame.terms, WORD_LANES)
    return np.float32(lane_sum(total))


@inlined
def search_patterns(work: Workspace, score: float) -> int:
    """Look for a pattern that beats the first. Returns the number of queries.

    A flip at a position whose reliability exceeds the first pattern's score cannot help, so those are left out.
    """
    information = work.basis.information
    reliability = work.basis.digits.key
    positions = 0
    while positions < len(information) and reliability[information[np.uint64(positions)]] < score:
        positions += 1
    if not positions:
        return 1
    _list_flips(work, positions)
    weigh_states(work.trellis)
    return run(work.checks.p, work.trellis, work.search, positions)


@inlined
def _list_flips(work: Workspace, positions: int) -> None:
    """For each flip: its soft weight, the errors that it causes on all rows, and those on the local rows alone."""
    p = work.checks.p
    basis = work.basis
    trellis = work.trellis
    flip_errors = work.search.flip_errors
    for i in range(positions):
        position = basis.information[i]
        for amount in range(1, p):
            flip = np.uint64(digit_offset(p, i) + amount - 1)
            trellis.flip_weights[flip] = work.frame.received.weights[amount - 1, position]
            for word in range(len(flip_errors)):
                column = basis.form.table[word, np.uint32(~basis.place[position])]
                flip_errors[word, flip] = negate(p, column) if amount == 1 else column
    local_rows = basis.check_rows[len(basis.check_rows) - work.delta :]
    for start in range(0, digit_offset(p, positions), WORD_LANES):
        states = filled(np.int64(0))
        for i in range(work.delta):
            digits = load(flip_errors, (local_rows[i] >> 6, start)) >> (local_rows[i] & 63) & digit_mask(p)
            states = states | digits << digit_offset(p, i)
        store(trellis.flip_states, start, states)


@inlined
def _apply_best_pattern(work: Workspace, word: np.ndarray) -> None:
    """Turn the hard decisions in `word` into the codeword: first on the check positions, then on the others."""
    p = work.checks.p
    basis = work.basis
    search = work.search
    for i in range(len(search.best_errors)):
        bits = search.best_errors[i]
        while bits:
            bit = lowest_bit(bits)
            bits = bits & (bits - 1)
            position = basis.form.row_position[np.uint64(64 * i + digit_start(p, bit))]
            word[position] = subtract_digits(p, word[position], digit_value(p, bit))
    for i in range(1, search.best_flips[0] + 1):
        flip = search.best_flips[i]
        position = basis.information[digit_index(p, flip)]
        word[position] = subtract_digits(p, word[position], digit_value(p, flip))
