"""Stern decoding of whole frames: rounds of growing size, until the stopping rule or the cap on the work ends them.

In: rows of soft values. Out: for each frame a codeword, the work done, the posterior error probability, and whether
the cap ended the search. Nothing is carried from one frame to the next, so a frame is decoded alike in any batch.
"""

import math
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, kernel, padded, shared
from grslib.codes.encoder import packed_checks
from grslib.codes.linear import LinearCode
from grslib.codes.packed import Checks, combine_columns, copy_into, subtract_digits
from grslib.codes.packed_field import plus, times
from grslib.decoding.stern import posterior_kernel as rule
from grslib.decoding.stern.density import density_of
from grslib.decoding.stern.extended_set_kernel import Form, uniform
from grslib.decoding.stern.found_kernel import Found, new_found, reencode
from grslib.decoding.stern.plan import Tuning, plan_rounds, scalars
from grslib.decoding.stern.round_kernel import Search, new_search, run_round
from grslib.decoding.systematic.basis_kernel import Basis, change_basis, copy_form, new_basis
from grslib.decoding.systematic.input_kernel import Received, new_received, read_frame, read_wide_frame
from grslib.decoding.systematic.lagrange import new_interpolator
from grslib.decoding.systematic.sort_kernel import sort


class Workspace(NamedTuple):
    """The settings, and the memory of one thread."""

    max_work: int
    tolerance: float
    rounds: np.ndarray
    checks: Checks
    received: Received
    reliability: np.ndarray  # of each position: the least soft weight of its errors
    basis: Basis
    form: Form
    found: Found
    search: Search
    posterior: rule.Posterior


def new_workspace(code: LinearCode, max_work: int, tolerance: float, tuning: Tuning) -> Workspace:
    checks = packed_checks(code)
    rounds = plan_rounds(code.p, code.length, code.dimension, tuning)
    # The syndrome is carried through the elimination as one more column, that of a known digit.
    basis = new_basis(checks, new_interpolator(code, "elimination")._replace(fixed_digits=1))
    received = new_received(code.p, code.length, 0)
    reliability = aligned_zeros(padded(code.length), np.float32)
    constants = scalars(**{name: float(value) for name, value in tuning._asdict().items()})
    ratios = aligned_zeros(received.weights.shape, np.float32)
    systematic = basis.form.table, basis.form.row_position, basis.place, basis.check_rows, basis.information
    form = Form(code.p, constants, received.weights, ratios, *systematic)
    found = new_found(code.length, len(form.table))
    search = new_search(code.p, code.length, code.dimension, rounds)
    posterior = rule.new_posterior(code.length, density_of(code))
    return Workspace(max_work, tolerance, rounds, checks, received, reliability, basis, form, found, search, posterior)


@kernel
def decode_frames(work: Workspace, soft: np.ndarray, results: tuple[np.ndarray, ...], halt: np.ndarray) -> int:
    """Decode rows of N LLRs or N·p log-likelihoods. Returns the index of a frame that holds NaN, or −1."""
    words, queries, doubt, at_limit = results
    length = work.checks.length
    for i in range(len(soft)):
        if halt[0]:
            break
        if not _read(work.checks.p, length, soft[i], work.received, work.reliability):
            return i
        rule.start_posterior(work.posterior, work.form, length)
        queries[i], at_limit[i] = _search(work, halt) if _start_search(work) else (1, False)
        rule.update_density(work.posterior, work.form, work.found)
        doubt[i] = rule.error_probability(work.posterior.state, work.found)
        for j in range(length):
            words[i, j] = subtract_digits(work.checks.p, work.received.hard[j], work.found.errors[j])
    return -1


@inlined
def _read(p: int, length: int, soft: np.ndarray, received: Received, reliability: np.ndarray) -> bool:
    if p > 3:
        return read_wide_frame(p, length, soft, received, reliability)
    return read_frame(p, length, soft, received, reliability)


@inlined
def _start_search(work: Workspace) -> bool:
    """Put the syndrome after the last column of the form. False if the hard decisions are the one best codeword."""
    found = work.found
    found.state.count = 0
    is_codeword = not _find_syndrome(work.checks, work.received.hard, found.syndrome)
    if is_codeword and min(work.reliability[: work.checks.length]) > 0:  # with an erasure, another codeword may tie
        found.state.best = 0
        found.errors[:] = 0
        return False
    found.state.best = found.state.cutoff = np.inf
    dimension = len(work.form.information)
    copy_form(work.basis.form, work.basis.offline, dimension)
    work.basis.form.column_position[dimension] = work.checks.length
    for word in range(len(found.syndrome)):
        work.form.table[word, dimension] = found.syndrome[word]
    work.search.extended.state.random = 0
    work.search.coverage.missed_so_far[:] = 1
    return True


@inlined
def _find_syndrome(checks: Checks, hard: np.ndarray, syndrome: np.ndarray) -> bool:
    """Fill in the packed syndrome of the hard decisions. True if it is not zero."""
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
def _search(work: Workspace, halt: np.ndarray) -> tuple[int, bool]:
    """Run the rounds. Returns the work done, and whether the cap on it ended the search."""
    found = work.found
    state = work.posterior.state
    copy_into(work.basis.digits.key, work.reliability, work.checks.length)
    _change_information_set(work.checks, work.basis, work.form, found)
    spent = 1
    number = 0
    while not halt[0]:
        plan = work.rounds[min(number, len(work.rounds) - 1)]
        rule.update_density(work.posterior, work.form, found)
        # A codeword of weight 0 is ML, but it takes one round to count those that tie with it.
        may_estimate = work.tolerance > 0 and found.state.best > 0
        if may_estimate and rule.should_stop(state, found, work.form.tuning, work.tolerance, spent, plan.cost):
            break
        if spent + plan.work > work.max_work:
            return spent, found.state.best > 0
        if plan.noise:
            _perturb_reliabilities(work, plan.noise)
            _change_information_set(work.checks, work.basis, work.form, found)
        done, is_finished, is_proved = run_round(work.form, found, work.search, plan)
        spent += done
        if is_finished:
            rule.take_in_round(state, work.search.coverage.shares, work.form.tuning, plan, done, spent)
        if is_proved or found.state.best == 0:
            break
        number += 1
    return spent, False


@inlined
def _perturb_reliabilities(work: Workspace, deviation: float) -> None:
    """Fill the sort key by (5), so that errors which spoiled one information set may fall outside the next.

    Where the code is dense, a likelier codeword probably shares most of the best codeword's errors. Those positions are
    then made less reliable, so that fewer of them lie in the information set.
    """
    tuning = work.form.tuning
    random = work.search.extended.state
    bias = tuning.neighbour_bias if work.posterior.state.log_density > tuning.dense_from else 0.0
    for position in range(work.checks.length):
        noise = (uniform(random) + uniform(random)) * (deviation * math.sqrt(6))  # the sum has the variance 1/6
        key = work.reliability[position] + noise
        work.basis.digits.key[position] = max(key - bias, 0.0) if work.found.errors[position] else key


@shared
def _change_information_set(checks: Checks, basis: Basis, form: Form, found: Found) -> None:
    """Move to the most reliable information set by the present key, and try the codeword with no error on it."""
    sort(basis.digits, checks.length)
    change_basis(checks, 1, basis)
    reencode(form, found, 0)
