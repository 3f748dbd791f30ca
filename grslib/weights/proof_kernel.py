"""The inner loops of Brouwer and Zimmermann's proof: the codewords with w nonzero digits on one information set.

The K information positions are the *slots* 0 to K − 1, and a *term* is one nonzero digit in one slot. A message of
weight w is split in two. Its `depth` lowest terms come from a prepared list, `space.left`, which holds the check digits
of all such patterns. Its other w − `depth` terms are *chosen* here. For each choice, `scan` runs through the patterns
that lie below the lowest chosen slot.

In: a workspace with the code's systematic form, and a range of choices. Choices are numbered so that threads can
share them out. With p = 2, choice number Σ_i C(c_i, i + 1) has the slots depth + c_0 < depth + c_1 < …. With a larger
p, the number also holds the terms' digits, in its lowest places in base p − 1.

Out: `scan` adds each codeword of weight at most `space.limit` to `space.counts`, unless an earlier stage of the proof
has counted it. It keeps one word of each weight in `space.examples`.

Always true: over all choices, each message of weight w comes exactly once, up to a nonzero factor. The factor is fixed
by giving the highest term the digit 1.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined, kernel
from grslib.weights.pairs_kernel import add_chosen, fill_column_terms, fill_sums, scan
from grslib.weights.workspace import Workspace


class Choices(NamedTuple):
    """What a batch of the proof needs beside its workspace."""

    first: int
    stop: int  # one past the last choice
    binomials: np.ndarray  # [i, c] is C(c, i + 1)
    list_ends: np.ndarray  # [c] is where the patterns of `depth` terms end that lie below slot depth + c
    offsets: np.ndarray  # c_0, c_1, … of the latest choice; zeros at first


@kernel
def count_codewords(space: Workspace, choices: Choices) -> None:
    """Prepare the list, and then scan it for each choice."""
    words = len(space.left)  # 64-bit words in the check digits
    chosen = len(choices.offsets)
    right = 0  # `add_chosen` puts the sum of the chosen terms here, in `space.right`
    fill_column_terms(space)
    fill_sums(space.p, space.runs, space.terms, 0, space.left)
    for number in range(choices.first, choices.stop):
        _choose_terms(space, choices, number)
        add_chosen(space, chosen)
        end = choices.list_ends[choices.offsets[0]]
        if space.p == 2 and words <= 2:  # the same call, but the compiler can make it faster
            scan(2, min(words, 2), space, space.full_start, end, right, chosen)
        else:
            scan(space.p, words, space, space.full_start, end, right, chosen)


@inlined
def _choose_terms(space: Workspace, choices: Choices, number: int) -> None:
    """Write the terms of a choice into `space.chosen`, each as slot·(p − 1) + digit − 1."""
    base = space.p - 1
    offsets = choices.offsets
    rank = number
    for i in range(len(offsets)):
        space.chosen[i] = 0
        if base > 1 and i + 1 < len(offsets):
            space.chosen[i] = rank % base
            rank //= base
    # From the highest term down, c_i is the largest value whose binomial fits into what remains of the rank. The
    # search for it starts from the previous choice, which is nearly the same.
    used = 0
    for i in range(len(offsets) - 1, -1, -1):
        while choices.binomials[i, offsets[i] + 1] <= rank - used:
            offsets[i] += 1
        while choices.binomials[i, offsets[i]] > rank - used:
            offsets[i] -= 1
        used += choices.binomials[i, offsets[i]]
        space.chosen[i] += (space.depth + offsets[i]) * base
