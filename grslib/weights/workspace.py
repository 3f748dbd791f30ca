"""The arrays that the kernels of the proof and of the sampling work on.

Both methods build a codeword from a few nonzero digits at chosen positions, the *slots*. One nonzero digit in one slot
is a *term*, numbered slot·(p − 1) + digit − 1. A *pattern* is a set of terms in distinct slots. Each term has a packed
vector, its column of the parity-check matrix times its digit, and a pattern's *sum* adds the vectors of its terms.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import aligned_copy, aligned_zeros, padded
from grslib._compile.lanes import WORD_LANES
from grslib._compile.self_check import compiler_fault
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode, with_coset
from grslib.codes.packed import digit_bits, pack
from grslib.decoding.systematic.tableau import Tableau, new_tableau

SOURCE, START, COUNT, TERM, SIZE = range(5)  # the columns of `Workspace.runs`


class Workspace(NamedTuple):
    """The scratch arrays and the results of one batch. A word and its nonzero multiples count as one word here."""

    p: int
    lowest: int  # only the weights from `lowest` to `limit` are counted
    limit: int
    form: Tableau
    depth: int  # the most terms in a pattern
    full_start: int  # the first pattern that has so many
    right_start: int  # the first term of the right patterns; the left ones start at term 0
    positions: np.ndarray  # the position of each slot
    slots: np.ndarray  # the slot of each position
    terms: np.ndarray  # packed, [word, term]. The last word is the key on which sampling matches two sums.
    runs: np.ndarray  # see `list_patterns`
    run_of: np.ndarray  # by pattern
    left: np.ndarray  # packed sums, [word, place], without the key
    left_pattern: np.ndarray  # the pattern at each place of `left`
    right: np.ndarray  # packed sums, [word, pattern]. Each includes the terms in `chosen`.
    chosen: np.ndarray
    window: np.ndarray  # a packed mask of the rows in which two sums must agree
    word: np.ndarray  # scratch for one codeword
    sets: np.ndarray  # [set, K]: the information sets of the proof
    levels: np.ndarray  # a word was counted before if its weight on a set is at most that set's level
    salts: np.ndarray  # [position, factor, digit]: random numbers, from which fingerprints are made
    counts: np.ndarray  # result: the words found, by weight
    examples: np.ndarray  # result: the first word of each weight
    fingerprints: np.ndarray  # result, [weight, i]: a 64-bit hash of each word, while there is room


def new_workspace(p: int, form: Tableau, slots: int, depth: int, limit: int, room: int = 0) -> Workspace:
    """A workspace for patterns of at most `depth` terms in `slots` slots. The first slots are the columns of `form`.

    Sampling gives the `room` for fingerprints of each weight, and gets a right list too, in the next `slots` slots.
    The proof gives none, and gets a single right sum.
    """
    runs, run_of = list_patterns(p, slots, depth)
    words = len(form.table)
    positions = np.concatenate([form.column_position, form.row_position[form.rows]]).astype(np.int64)
    length = len(positions)
    places = padded(len(run_of)) + 3 * WORD_LANES  # a scan may read two vectors from the end of the list
    return Workspace(
        p=p,
        lowest=1,
        limit=limit,
        form=Tableau(*map(aligned_copy, form)),
        depth=depth,
        full_start=pattern_count(p, slots, depth - 1),
        right_start=slots * (p - 1) if room else 0,
        positions=positions,
        slots=np.argsort(positions),
        terms=np.zeros((words + 1, length * (p - 1)), np.int64),
        runs=runs,
        run_of=run_of,
        left=aligned_zeros((words, places), np.int64),
        left_pattern=np.arange(places, dtype=np.uint32),
        right=aligned_zeros((words + 1, places if room else 1), np.int64),
        chosen=np.zeros(length, np.int64),
        window=np.zeros(words, np.int64),
        word=np.zeros(length, np.uint8),
        sets=np.zeros((0, 0), np.int64),
        levels=np.zeros(0, np.int64),
        salts=_salts(p, length),
        counts=np.zeros(limit + 1, np.int64),
        examples=np.zeros((limit + 1, length), np.uint8),
        fingerprints=np.empty((limit + 1, room), np.uint64),
    )


def tableau_of(p: int, generator: np.ndarray, information_set: np.ndarray) -> Tableau:
    """The tableau −Pᵀ of a generator matrix that is the identity on `information_set` and P elsewhere."""
    dimension, length = generator.shape
    others = np.setdiff1d(np.arange(length), information_set)
    form = new_tableau(np.arange(len(others)) * digit_bits.py_func(p), dimension)
    form.table[:, :dimension] = pack(p, digit_field(p).negative[generator[:, others].T])
    form.row_position[form.rows] = others
    return form._replace(column_position=information_set.astype(np.uint32))


def pattern_count(p: int, slots: int, depth: int) -> int:
    """The number of patterns of at most `depth` terms: Σ_t C(slots, t)·(p − 1)^t."""
    return sum(math.comb(slots, size) * (p - 1) ** size for size in range(depth + 1))


@functools.lru_cache(maxsize=8)
def list_patterns(p: int, slots: int, depth: int) -> tuple[np.ndarray, np.ndarray]:
    """All patterns of at most `depth` terms, ordered by size and then by their last term. Pattern 0 is empty.

    The patterns with the same size and last term form a run: START + i is pattern SOURCE + i with TERM added, for
    i < COUNT. So vector instructions can compute a run's sums from earlier ones. Returns the runs, and each pattern's.
    """
    runs = [(0, 0, 1, 0, 0)]
    start = 1
    for size in range(1, depth + 1):
        source = pattern_count(p, slots, size - 2)
        for term in range(slots * (p - 1)):
            count = math.comb(term // (p - 1), size - 1) * (p - 1) ** (size - 1)
            runs.append((source, start, count, term, size))
            start += count
    table = np.array(runs, np.int64)
    return table, np.repeat(np.arange(len(runs), dtype=np.uint32), table[:, COUNT])


@functools.lru_cache(maxsize=8)
def _salts(p: int, length: int) -> np.ndarray:
    """Entry [position, factor, digit] depends only on the position and on the product factor·digit."""
    numbers = np.random.SFC64(0).random_raw((length, p))
    return np.ascontiguousarray(numbers[:, digit_field(p).multiply])


def recording_steps(space: Workspace) -> float:
    """The work of writing out the words that a batch found: about two steps per digit."""
    return 2.0 * float(space.counts.sum()) * len(space.word)


def verified_words(code: LinearCode, space: Workspace) -> np.ndarray:
    """One word of each weight that a batch found, lowest first. Each is checked here, without the search's kernels."""
    weights = np.flatnonzero(space.counts)
    words = space.examples[weights]
    syndromes = code.syndrome(with_coset(code, words))
    if syndromes.any() or not np.array_equal(np.count_nonzero(words, axis=1), weights):
        raise compiler_fault(f"the search in {code!r} gave a word that is not a codeword of the stated weight")
    return words
