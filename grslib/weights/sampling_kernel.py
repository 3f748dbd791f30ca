"""Rounds of Stern's search for low-weight codewords, in Dumer's form.

A round draws two disjoint sets of `half` positions, uniformly. They become the *slots* of the left and of the right
patterns; `pairs_kernel.py` defines these words. The round finds every codeword within the weight limits that has at
most `space.depth` nonzero digits in each half.

1. The information set moves into the drawn positions, as far as it can. The drawn positions that remain checks are the
   *window*. Columns that could not move are *free*: they are zero in all rows of the window.
2. The two halves of a codeword have equal sums in the window. So the left sums are sorted into buckets by a *key*, the
   first digits of the window, and each right sum is paired only with the bucket of its own key.
3. The pairing is repeated for all values of the digits in the free columns. Usually there are none.

In: a `Workspace` with any systematic form of the code, and `Rounds` with the random numbers of each round.

Out: `space.counts`, `space.examples` and `space.fingerprints`, and the counts after each round in `rounds.history`.

Always true: `space.form` is a systematic form of the same code, and `space.slots` is the inverse of the permutation
`space.positions`. What a round finds depends only on its draw, and not on the information set that it started from.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined, kernel
from grslib.codes.packed import digit_bits, digit_mask
from grslib.decoding.systematic.tableau import close_row, exchange, find_row
from grslib.weights.pairs_kernel import add_chosen, fill_column_terms, fill_sums, scan
from grslib.weights.workspace import COUNT, SIZE, START, TERM, Workspace


class Rounds(NamedTuple):
    """What a batch of rounds needs beside its workspace."""

    half: int  # the positions in each of the two sets
    key_digits: int  # at most 2·half − K, the least size of the window
    draws: np.ndarray  # [round, slot]: random 64-bit numbers
    bucket_of: np.ndarray  # numbers the packed keys without gaps
    starts: np.ndarray  # scratch: where each bucket starts in the left list
    free: np.ndarray  # scratch: the slots of the free columns
    history: np.ndarray  # result, [round, weight]: the counts after each round


@kernel
def run_rounds(space: Workspace, rounds: Rounds) -> None:
    """Run a round for each row of `rounds.draws`."""
    p = space.p
    words = len(space.left)  # 64-bit words in a sum
    for number in range(len(rounds.draws)):
        _draw_positions(space, rounds.draws[number])
        free = _move_information_set(p, space, rounds)
        fill_column_terms(space)
        _fill_window_terms(p, space, rounds.key_digits)
        _sort_left_sums(space, rounds)
        for values in range(p**free):
            chosen = _choose_free_terms(space, rounds.free, free, values)
            add_chosen(space, chosen)
            fill_sums(p, space.runs, space.terms, space.right_start, space.right)
            if p == 2 and words <= 2:  # the same call, but the compiler can make it faster
                _pair_sums(2, min(words, 2), space, rounds, chosen)
            else:
                _pair_sums(p, words, space, rounds, chosen)
        for weight in range(len(space.counts)):
            rounds.history[number, weight] = space.counts[weight]


@inlined
def _draw_positions(space: Workspace, draws: np.ndarray) -> None:
    """Fill the slots of both halves by the first steps of a Fisher-Yates shuffle. The other slots keep the rest."""
    positions = space.positions
    for slot in range(len(draws)):
        # The top 48 bits, as a fraction of the remaining slots. The bias is below 2^−34.
        offset = (draws[slot] >> np.uint64(16)) * np.uint64(len(positions) - slot) >> np.uint64(48)
        other = np.uint64(slot) + offset
        positions[slot], positions[other] = positions[other], positions[slot]
    for slot in range(len(positions)):
        space.slots[np.uint64(positions[slot])] = slot


@inlined
def _move_information_set(p: int, space: Workspace, rounds: Rounds) -> int:
    """Step 1. It leaves the window in `space.window`, and returns the number of free columns."""
    form = space.form
    dimension = len(form.column_position)
    for word in range(len(space.window)):
        space.window[word] = 0
    for row in form.rows:
        is_drawn = space.slots[form.row_position[row]] < 2 * rounds.half
        space.window[row >> 6] |= is_drawn * digit_mask(p) << (row & 63)
    # Each column that is not drawn changes places with a drawn row, if it is nonzero in one.
    free = 0
    for column in range(dimension):
        slot = space.slots[form.column_position[column]]
        if slot >= 2 * rounds.half:
            pivot = find_row(p, form.table, column, space.window)
            if pivot < 0:
                rounds.free[free] = slot
                free += 1
            else:
                exchange(p, form, pivot, column, 0, dimension)
                close_row(p, space.window, pivot)
    return free


@inlined
def _fill_window_terms(p: int, space: Workspace, key_digits: int) -> None:
    """Compute the terms of the window, whose columns are unit vectors, and then the key of every term."""
    terms = space.terms
    keys = terms[-1]
    for term in range(len(keys)):
        keys[term] = 0
    for row in space.form.rows:
        if space.window[row >> 6] >> (row & 63) & 1:
            before = space.slots[space.form.row_position[row]] * (p - 1) - 1
            for word in range(len(space.window)):
                for digit in range(1, p):
                    terms[word, before + digit] = (word == row >> 6) * digit << (row & 63)
    # The key collects a term's digits in the first rows of the window. It is linear, so it can be added like a word.
    taken = 0
    for row in space.form.rows:
        if taken < key_digits and space.window[row >> 6] >> (row & 63) & 1:
            source = terms[row >> 6]
            for term in range(len(keys)):
                keys[term] = keys[term] << digit_bits(p) | source[term] >> (row & 63) & digit_mask(p)
            taken += 1


@inlined
def _sort_left_sums(space: Workspace, rounds: Rounds) -> None:
    """A counting sort by key. The unsorted sums borrow the right list."""
    starts = rounds.starts
    keys = space.right[-1]
    add_chosen(space, 0)
    fill_sums(space.p, space.runs, space.terms, 0, space.right)
    for bucket in range(len(starts)):
        starts[bucket] = 0
    for pattern in range(len(space.run_of)):
        starts[rounds.bucket_of[np.uint64(keys[pattern])]] += 1
    total = 0
    for bucket in range(len(starts)):
        total += starts[bucket]
        starts[bucket] = total
    # Each bucket fills from its end, so that `starts` is right when all are full.
    for pattern in range(len(space.run_of)):
        bucket = rounds.bucket_of[np.uint64(keys[pattern])]
        starts[bucket] -= 1
        space.left_pattern[starts[bucket]] = pattern
    for word in range(len(space.left)):
        for place in range(len(space.run_of)):
            space.left[word, place] = space.right[word, space.left_pattern[place]]


@inlined
def _choose_free_terms(space: Workspace, slots: np.ndarray, free: int, values: int) -> int:
    """Give the free columns the base-p digits of `values`. Returns how many are nonzero."""
    chosen = 0
    for i in range(free):
        if values % space.p:
            space.chosen[chosen] = slots[i] * (space.p - 1) + values % space.p - 1
            chosen += 1
        values //= space.p
    return chosen


@inlined
def _pair_sums(p: int, words: int, space: Workspace, rounds: Rounds, chosen: int) -> None:
    """Step 2. A right pattern whose last digit is not 1 gives only multiples of other words, and is left out."""
    runs = space.runs
    keys = space.right[-1]
    for run in range(len(runs)):
        if runs[run, TERM] % (p - 1) == 0:
            size = runs[run, SIZE] + chosen
            for right in range(runs[run, START], runs[run, START] + runs[run, COUNT]):
                bucket = np.uint64(rounds.bucket_of[np.uint64(keys[np.uint64(right)])])
                start = np.int64(rounds.starts[bucket])
                stop = np.int64(rounds.starts[bucket + np.uint64(1)])
                scan(p, words, space, start, stop, right, size)
