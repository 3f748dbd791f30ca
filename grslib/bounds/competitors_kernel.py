"""Counting the competitors of a word: the other words that are at least as likely as the one sent.

In go the costs of each digit at each position, cost = ln P(y | hard decision) − ln P(y | digit), and the word sent. A
word's soft weight is the sum of its costs, so the competitors are the words whose soft weight is at most that of the
word sent. Out comes, for each frame, the logarithm of their number, with each counted by a given probability.

The costs are rounded to whole steps of a fine grid. A table is then built position by position: entry j counts the
words of soft weight j on the positions so far. The counts would overflow, so each digit enters with the factor
e^(−θ·cost), normalised to sum to 1 at each position. The table thus always holds probabilities.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from grslib._compile.jit import aligned_zeros, inlined, kernel, padded
from grslib._compile.lanes import WORD_LANES, filled, load, store
from grslib.channels.self_check import check_kernel

# The soft weight of the word sent is divided into this many steps. They trade time for accuracy: with these values,
# the RCU bound at [128, 64] agrees with an exact count of the competitors within the sampling errors of the two.
STEPS_PER_ERROR = 24
FEWEST_STEPS = 192
MOST_STEPS = 4096
_FIRST = WORD_LANES  # the place of soft weight 0 in a row of the table. The entries before it stay 0.


class _Grid(NamedTuple):
    """The rounded problem. The first axis of each array is the frame."""

    steps: np.ndarray  # the cost of each digit at each position
    factors: np.ndarray  # the normalised e^(−θ·cost), or 0 for a digit that no competitor can have
    sent: np.ndarray
    limit: np.ndarray  # the soft weight of the word sent
    ratio: np.ndarray  # e^(−θ·one step)


def log_competitors(
    costs: np.ndarray, sent: np.ndarray, m: int, log_probabilities: np.ndarray, theta: float, tie_share: float
) -> np.ndarray:
    """For each frame, ln Σ exp(log_probabilities[w]) over the competitors. `costs` is (frames, N, p).

    Here w is the number of m-digit symbols in which the competitor differs from the word sent. With m = 0 all
    competitors count alike, and `log_probabilities` has one entry. One that ties counts as `tie_share` of a word.
    """
    sent_costs = np.take_along_axis(costs, sent[..., None], 2)
    errors = np.count_nonzero(sent_costs, axis=1, keepdims=True)
    unit = sent_costs.sum(axis=1, keepdims=True).clip(1e-200) / (STEPS_PER_ERROR * errors).clip(
        FEWEST_STEPS, MOST_STEPS
    )
    widest = MOST_STEPS + sent.shape[1]  # rounding adds less than one step at each position
    steps = np.minimum(costs / unit + 0.5, widest).astype(np.int64)
    limit = np.take_along_axis(steps, sent[..., None], 2).sum(axis=1, keepdims=True)
    factors = np.exp(-theta * unit * steps) * (steps <= limit)
    totals = factors @ np.ones((costs.shape[2], 1))
    log_scale = np.log(totals).sum(axis=1) + (theta * unit * limit)[:, 0]

    grid = _Grid(steps, factors / totals, sent, limit.ravel(), np.exp(-theta * unit).ravel())
    below, ties = np.empty((2, len(costs), len(log_probabilities)))
    table = aligned_zeros((len(log_probabilities) + 1, padded(_FIRST + widest + WORD_LANES)), np.float64)
    _count(grid, m, table, below, ties)
    if m == 0:  # the word sent is among the ties; the 1e-12 also removes its rounding error
        ties = np.maximum(0, ties - np.exp(-log_scale) * (1 + 1e-12))
    with np.errstate(divide="ignore"):
        return special.logsumexp(np.log(below + tie_share * ties) + log_scale + log_probabilities, axis=1)


@functools.cache
def check_counting() -> None:
    """Compare the kernel with a list of all 256 words of length 8. The costs are whole steps, so nothing is rounded."""
    costs = np.outer([3.0, 17, 29, 41, 58, 64, 75, 99], [0, 1])
    sent = np.array([0, 0, 1, 0, 0, 1, 0, 1])  # its soft weight is FEWEST_STEPS
    words = np.indices([2] * 8).reshape(8, -1).T
    distances = (words != sent).reshape(-1, 4, 2).any(axis=2).sum(axis=1)[words @ costs[:, 1] <= FEWEST_STEPS]
    alike = log_competitors(costs[None], sent[None], 0, np.zeros(1), 0.01, 1)
    by_distance = log_competitors(costs[None], sent[None], 2, np.log([1, 2, 3, 4, 5]), 0.01, 1)
    check_kernel("the RCU bound", lambda: (np.exp([*alike, *by_distance]), [len(distances) - 1, sum(distances + 1)]))


@kernel
def _count(grid: _Grid, m: int, table: np.ndarray, below: np.ndarray, ties: np.ndarray) -> None:
    """Fill `below` and `ties` with the scaled numbers of words below and at the limit, for each frame and each w."""
    for frame in range(len(below)):
        last = _FIRST + grid.limit[frame]
        table[:, : last + WORD_LANES] = 0
        table[0, _FIRST] = 1
        if m:
            _count_by_distance(grid, frame, m, table)
        else:
            _count_all(grid, frame, table[0])
        for w in range(below.shape[1]):
            total = 0.0
            for j in range(_FIRST, last):  # Horner's rule gives every entry the scale of the last one
                total = (total + table[w, j]) * grid.ratio[frame]
            below[frame, w] = total
            ties[frame, w] = table[w, last]


@inlined
def _count_all(grid: _Grid, frame: int, counts: np.ndarray) -> None:
    """At each position, counts[j] becomes Σ factor · counts[j − step], with the sum over the digits."""
    for i in range(grid.steps.shape[1]):
        steps = grid.steps[frame, i]
        factors = grid.factors[frame, i]
        possible = 0
        for step in steps:
            possible += step <= grid.limit[frame]
        if possible > 1:  # otherwise every competitor has the hard decision here
            for start in _vectors_downward(grid.limit[frame]):
                total = filled(0.0)
                for digit in range(len(steps)):
                    total = total + _shifted(counts, start, steps[digit]) * factors[digit]
                store(counts, start, total)


@inlined
def _count_by_distance(grid: _Grid, frame: int, m: int, table: np.ndarray) -> None:
    """Row w counts the words that differ from the one sent in w symbols.

    Within a symbol, row w keeps the words that agree with it so far. The others collect in the spare last row, and
    join row w + 1 when the symbol ends.
    """
    differing = table[-1]
    for symbol in range(grid.steps.shape[1] // m):
        for w in range(symbol, -1, -1):
            for i in range(symbol * m, (symbol + 1) * m):
                _extend_words(grid, frame, i, table[w], differing)
            for j in range(_FIRST + grid.limit[frame] + WORD_LANES):
                table[w + 1, j] += differing[j]
                differing[j] = 0


@inlined
def _extend_words(grid: _Grid, frame: int, i: int, agreeing: np.ndarray, differing: np.ndarray) -> None:
    """Add position i to both kinds of word. One that agreed so far still agrees only if it takes the digit sent."""
    steps = grid.steps[frame, i]
    factors = grid.factors[frame, i]
    sent = grid.sent[frame, i]
    for start in _vectors_downward(grid.limit[frame]):
        total = filled(0.0)
        for digit in range(len(steps)):
            total = total + _shifted(differing, start, steps[digit]) * factors[digit]
            if digit != sent:
                total = total + _shifted(agreeing, start, steps[digit]) * factors[digit]
        store(differing, start, total)
        store(agreeing, start, _shifted(agreeing, start, steps[sent]) * factors[sent])


@inlined
def _vectors_downward(limit: int) -> range:
    """Where each eight entries of a row start. An entry depends on none above it, so this order can work in place."""
    return range(_FIRST + limit - limit % WORD_LANES, 0, -WORD_LANES)


@inlined
def _shifted(counts: np.ndarray, start: int, step: int) -> Any:
    """counts[j − step] for eight values of j from `start` on. It is 0 where the soft weight would be negative."""
    return load(counts, max(start - step, 0))
