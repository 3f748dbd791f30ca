"""Counting the words that are at least as likely as the one sent, exactly up to a fine grid of soft weights.

A word's soft weight is the sum of its digits' costs, and the sent word's weight W is the budget. Costs are rounded to
W/bins, and a table counts the words of each rounded weight. To stay in range it holds counts times e^(−θ·weight),
normalised like probabilities.
"""

import math

import numpy as np

from grslib._compile.jit import inlined, kernel

MOST_BINS = 4096
_BINS_PER_ERROR, _FEWEST_BINS = 24, 192


@kernel
def log_rival_sums(
    costs: np.ndarray,
    sent: np.ndarray,
    m: int,
    log_densities: np.ndarray,
    theta: float,
    tie_share: float,
    table: np.ndarray,
    steps: np.ndarray,
    results: np.ndarray,
) -> None:
    """For each frame, ln Σ exp(log_densities[w]) over the rivals, where w counts the symbols in which one differs.

    `costs` is [frame, position, digit], with 0 for the likeliest digit. With m = 0 rivals are not told apart, and
    `log_densities` has one entry. A rival that ties counts as `tie_share`.
    """
    for frame in range(len(costs)):
        unit, budget = _round_costs(costs[frame], sent[frame], steps)
        decay = theta * unit
        for row in range(len(table)):
            table[row, : budget + 1] = 0
        table[0, 0] = 1
        if m:
            log_scale = _count_by_symbols(steps, sent[frame], m, decay, budget, table)
        else:
            log_scale = _count_all(steps, decay, budget, table)
        results[frame] = _log_total(table, log_densities, decay, budget, tie_share, log_scale + decay * budget, m == 0)


@inlined
def _round_costs(costs: np.ndarray, sent: np.ndarray, steps: np.ndarray) -> tuple[float, int]:
    """Fill `steps`. Returns the grid's unit and the sent word's rounded weight."""
    weight, errors = 0.0, 0
    for i in range(len(costs)):
        weight += costs[i, sent[i]]
        errors += costs[i, sent[i]] > 0
    unit = max(weight, 1e-200) / min(max(_BINS_PER_ERROR * errors, _FEWEST_BINS), MOST_BINS)
    budget = 0
    for i in range(len(costs)):
        for digit in range(costs.shape[1]):
            steps[i, digit] = int(min(costs[i, digit] / unit + 0.5, 4.0 * MOST_BINS + len(costs)))
        budget += steps[i, sent[i]]
    return unit, budget


@inlined
def _normaliser(steps: np.ndarray, decay: float, budget: int) -> float:
    total = 0.0
    for step in steps:
        total += math.exp(-decay * step) if step <= budget else 0
    return total


@inlined
def _add_shifted(target: np.ndarray, source: np.ndarray, step: int, factor: float, budget: int) -> None:
    shifted = target[min(step, budget + 1) : budget + 1]
    for j in range(len(shifted)):
        shifted[j] += factor * source[j]


@inlined
def _append_digit(
    target: np.ndarray, source: np.ndarray, steps: np.ndarray, digit: int, decay: float, total: float, budget: int
) -> None:
    if steps[digit] <= budget:
        _add_shifted(target, source, steps[digit], math.exp(-decay * steps[digit]) / total, budget)


@inlined
def _move(target: np.ndarray, source: np.ndarray, budget: int) -> None:
    for j in range(budget + 1):
        target[j], source[j] = source[j], 0


@inlined
def _count_all(steps: np.ndarray, decay: float, budget: int, table: np.ndarray) -> float:
    log_scale = 0.0
    for i in range(len(steps)):
        total = _normaliser(steps[i], decay, budget)
        if total > 1:  # otherwise only the likeliest digit fits the budget
            _move(table[1], table[0], budget)
            for digit in range(steps.shape[1]):
                _append_digit(table[0], table[1], steps[i], digit, decay, total, budget)
            log_scale += math.log(total)
    return log_scale


@inlined
def _count_by_symbols(
    steps: np.ndarray, sent: np.ndarray, m: int, decay: float, budget: int, table: np.ndarray
) -> float:
    """Row w counts words with w symbols unlike the sent ones. Three spare rows follow a symbol digit by digit."""
    unlike, old_unlike, old_like = table[-1], table[-2], table[-3]
    log_scale = 0.0
    for symbol in range(len(steps) // m):
        for w in range(symbol, -1, -1):
            for i in range(symbol * m, (symbol + 1) * m):
                total = _normaliser(steps[i], decay, budget)
                log_scale += math.log(total) if w == 0 else 0
                _move(old_like, table[w], budget)
                _move(old_unlike, unlike, budget)
                for digit in range(steps.shape[1]):
                    _append_digit(unlike, old_unlike, steps[i], digit, decay, total, budget)
                    _append_digit(
                        table[w] if digit == sent[i] else unlike, old_like, steps[i], digit, decay, total, budget
                    )
            _add_shifted(table[w + 1], unlike, 0, 1.0, budget)
            unlike[: budget + 1] = 0
    return log_scale


@inlined
def _log_total(
    table: np.ndarray,
    log_densities: np.ndarray,
    decay: float,
    budget: int,
    tie_share: float,
    log_scale: float,
    holds_sent: bool,
) -> float:
    result, ratio = -np.inf, math.exp(-decay)
    for w in range(len(log_densities)):
        lighter = 0.0
        for j in range(budget):
            lighter = (lighter + table[w, j]) * ratio
        ties = table[w, budget] - (math.exp(-log_scale) * (1 + 1e-12) if holds_sent else 0)
        total = lighter + tie_share * max(ties, 0.0)
        if total > 0:
            result = np.logaddexp(result, math.log(total) + log_scale + log_densities[w])
    return result
