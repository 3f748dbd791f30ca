"""The inner loops of the proof: all codewords with a given number of nonzero digits on one information set.

The terms in the lowest slots come from a list of all patterns of `depth` terms. The other `chosen` terms are picked
here, one choice after another. Choices are numbered, so that batches can share them out: the number gives first the
digits, and then the slots c_1 < c_2 < … by the combinatorial number system, rank = Σ C(c_i − depth, i). The highest
term always has the digit 1, since a word and its multiples count as one.
"""

import numpy as np

from grslib._compile.jit import inlined, kernel
from grslib.weights.pairs_kernel import add_chosen, fill_column_terms, fill_sums, scan
from grslib.weights.workspace import SIZE, Workspace


@kernel
def list_words(
    space: Workspace, binomials: np.ndarray, ends: np.ndarray, picks: np.ndarray, first: int, stop: int
) -> None:
    """Try the choices from `first` to `stop`.

    `binomials[i, c]` is C(c, i + 1). The patterns of full depth below slot depth + c are `ends[0]` to `ends[c + 1]`.
    `picks` is scratch, with an element for each chosen term.
    """
    zero = np.int64(0)
    words = len(space.left)
    depth = space.runs[-1, SIZE]
    fill_column_terms(space)
    fill_sums(space.p, space.runs, space.terms, zero, space.left)
    for choice in range(first, stop):
        _choose_terms(space, binomials, picks, depth, choice)
        add_chosen(space, len(picks))
        end = ends[picks[0] + 1]
        if space.p == 2 and words <= 2:
            scan(np.int64(2), min(words, 2), space, ends[0], end, zero, len(picks), depth)
        else:
            scan(space.p, words, space, ends[0], end, zero, len(picks), depth)


@inlined
def _choose_terms(space: Workspace, binomials: np.ndarray, picks: np.ndarray, depth: int, choice: int) -> None:
    """Turn a choice's number into its terms. The search for each slot starts from that of the previous choice."""
    digits = space.p - 1
    rank = choice
    for i in range(len(picks)):
        space.chosen[i] = 0
        if digits > 1 and i + 1 < len(picks):
            space.chosen[i] = rank % digits
            rank //= digits
    # From the highest term down, each takes the largest slot whose binomial fits into what remains of the rank.
    used = 0
    for i in range(len(picks) - 1, -1, -1):
        while binomials[i, picks[i] + 1] <= rank - used:
            picks[i] += 1
        while binomials[i, picks[i]] > rank - used:
            picks[i] -= 1
        used += binomials[i, picks[i]]
        space.chosen[i] += (depth + picks[i]) * digits
