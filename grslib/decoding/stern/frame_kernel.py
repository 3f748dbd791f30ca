"""Stern decoding from soft input to codeword: rounds of growing size, for as long as the odds pay for them."""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, kernel, padded, shared
from grslib.codes.packed import Checks, combine_columns, copy_into, subtract_digits
from grslib.codes.packed_field import plus, times
from grslib.decoding.stern.found_kernel import Found, consider, new_found
from grslib.decoding.stern.odds_kernel import Odds, doubt_of, is_settled, new_odds, start_odds, take_best, take_round
from grslib.decoding.stern.round_kernel import Search, new_search, run_round
from grslib.decoding.stern.spectrum import Crowding
from grslib.decoding.stern.window_kernel import Form, uniform
from grslib.decoding.systematic.basis_kernel import Basis, change_basis, copy_form, new_basis
from grslib.decoding.systematic.input_kernel import Received, new_received, read_frame, read_wide_frame
from grslib.decoding.systematic.lagrange import Interpolator
from grslib.decoding.systematic.sort_kernel import sort

_CROWDED = 4.0  # ln of the code's density near the best word over a random code's, from which that place is searched


class Workspace(NamedTuple):
    """The settings, and the memory of one thread."""

    max_work: int
    tolerance: float
    rounds: np.ndarray
    checks: Checks
    received: Received
    reliability: np.ndarray
    syndrome: np.ndarray
    basis: Basis
    form: Form
    found: Found
    search: Search
    odds: Odds


def new_workspace(
    checks: Checks, plain: Interpolator, rounds: np.ndarray, crowding: Crowding, max_work: int, tolerance: float
) -> Workspace:
    p, length = checks.p, checks.length
    basis = new_basis(checks, plain._replace(fixed_digits=1))  # the syndrome rides along as a known digit's column
    received, tableau = new_received(p, length, 0), basis.form
    weights = received.weights, aligned_zeros(received.weights.shape, np.float32)
    return Workspace(
        max_work=max_work,
        tolerance=tolerance,
        rounds=rounds,
        checks=checks,
        received=received,
        reliability=aligned_zeros(padded(length), np.float32),
        syndrome=np.zeros(len(tableau.table), np.int64),
        basis=basis,
        form=Form(p, *weights, tableau.table, tableau.row_position, basis.place, basis.check_rows, basis.information),
        found=new_found(length, len(tableau.table)),
        search=new_search(p, length, len(basis.information), rounds),
        odds=new_odds(length, crowding),
    )


@kernel
def decode_frames(
    work: Workspace,
    soft: np.ndarray,
    words: np.ndarray,
    queries: np.ndarray,
    doubt: np.ndarray,
    at_limit: np.ndarray,
    halt: np.ndarray,
) -> int:
    """Decode rows of N LLRs or N·p log-likelihoods. Returns the index of a frame that holds NaN, or −1."""
    p, length, hard, found = work.checks.p, work.checks.length, work.received.hard, work.found
    for i in range(len(soft)):
        if halt[0]:
            break
        if not _read(p, length, soft[i], work.received, work.reliability):
            return i
        start_odds(work.odds, work.form, length)
        _start_search(work.checks, hard, work.syndrome, work.basis, found)
        queries[i], at_limit[i] = _search(work, halt)
        doubt[i] = doubt_of(work.odds.state, found)
        for position in range(length):
            words[i, position] = subtract_digits(p, hard[position], found.errors[position])
    return -1


@inlined
def _read(p: int, length: int, soft: np.ndarray, received: Received, reliability: np.ndarray) -> bool:
    if p > 3:
        return read_wide_frame(p, length, soft, received, reliability)
    return read_frame(p, length, soft, received, reliability)


@inlined
def _search(work: Workspace, halt: np.ndarray) -> tuple[int, bool]:
    """Returns the work done, and whether the cap on it ended the search."""
    form, found, odds, random = work.form, work.found, work.odds, work.search.window.state
    random.random, spent, number = 0, 1, 0
    if found.state.best > 0:
        _shake(work.reliability, work.basis.digits.key, random, 0.0, found.errors, False)
        _rebase(work.checks, work.basis, form, found)
    while True:
        plan = work.rounds[min(number, len(work.rounds) - 1)]
        take_best(odds, form, found)
        if halt[0] or is_settled(odds.state, found, work.tolerance, spent, plan):
            return spent, False
        if spent + plan.work > work.max_work:
            return spent, True
        is_crowded = odds.state.log_crowding > _CROWDED
        if plan.jitter or (is_crowded and number):
            near_best = is_crowded and number % 2 == 1
            _shake(work.reliability, work.basis.digits.key, random, plan.jitter, found.errors, near_best)
            _rebase(work.checks, work.basis, form, found)
        if number == 0:
            _fill(work.search.coverage.unseen, 1)
        if found.state.best > 0:
            done, is_measured = run_round(form, found, work.search, plan)
            spent += done
            if is_measured:
                take_round(odds.state, work.search.coverage.shares, plan, done / spent, done / work.max_work)
        number += 1


@inlined
def _start_search(checks: Checks, hard: np.ndarray, syndrome: np.ndarray, basis: Basis, found: Found) -> None:
    """Put the syndrome after the last column of the form. If it is zero, the hard decisions are the best word."""
    found.state.best, found.state.count, dimension = np.inf, 0, len(basis.information)
    if not _find_syndrome(checks, hard, syndrome):
        found.state.best = 0
        _fill(found.errors, 0)
        return
    copy_form(basis.form, basis.offline, dimension)
    basis.form.column_position[dimension] = checks.length
    for word in range(len(syndrome)):
        basis.form.table[word, dimension] = syndrome[word]


@inlined
def _find_syndrome(checks: Checks, hard: np.ndarray, syndrome: np.ndarray) -> bool:
    if checks.p <= 3:
        return combine_columns(checks.p, checks.columns, hard, checks.length, syndrome)
    nonzero = 0
    for word in range(len(syndrome)):
        total = 0
        for position in range(checks.length):
            total = plus(checks.p, total, times(checks.p, np.int64(hard[position]), checks.columns[word, position]))
        syndrome[word] = total
        nonzero |= total
    return nonzero != 0


@inlined
def _shake(
    reliability: np.ndarray, key: np.ndarray, random: Any, jitter: float, errors: np.ndarray, near_best: bool
) -> None:
    """Disturb the order, so that errors that defeated one basis miss the next. `jitter` is a standard deviation.

    `near_best` puts the best word's errors last. The window then sees only where its neighbours differ from it.
    """
    copy_into(key, reliability, len(errors))
    for position in range(len(errors) if jitter else 0):
        key[position] += (uniform(random) + uniform(random)) * (jitter * math.sqrt(6))
    for position in range(len(errors) if near_best else 0):
        key[position] *= errors[position] == 0


@shared
def _rebase(checks: Checks, basis: Basis, form: Form, found: Found) -> None:
    """Move to the most reliable basis by the present key, and try the word with no error on it."""
    sort(basis.digits, checks.length)
    change_basis(checks, 1, basis)
    consider(form, found, np.int64(0))


@inlined
def _fill(array: np.ndarray, value: int) -> None:
    for i in range(len(array)):
        array[i] = value
