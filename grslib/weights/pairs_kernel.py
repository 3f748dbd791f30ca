"""What the proof and the sampling share: lists of sums, and the codewords that pairs of sums give.

A *slot* is a position at which we choose the digit, and a *term* is one nonzero digit in one slot. A *pattern* is a few
terms, and its *sum* is the syndrome that they cause, packed into 64-bit words. Take a right pattern r, and a left
pattern l in other slots. The codeword with the digits r − l in the slots has the check digits sum(l) − sum(r). So its
weight is the number of terms plus the Hamming distance between the two sums, which needs no field arithmetic.

In: a `Workspace`, with the code's systematic form and a list of patterns. `fill_sums` computes their sums, and `scan`
pairs one right sum with a range of left sums.

Out: for each pair whose weight is within the limits, `space.counts[weight]` rises by one. The first word of each weight
goes into `space.examples`, and a hash of each word into `space.fingerprints`.

Always true: the sums are not changed by `scan`, and only one of the p − 1 nonzero multiples of a word is counted.
"""

from typing import Any

import numpy as np

from grslib._compile.jit import inlined, shared
from grslib._compile.lane_counts import count_lane_bits, rarely
from grslib._compile.lanes import WORD_LANES, count_bits, load, load_wide, lowest_bit, minimum, store, to_bits, where
from grslib.codes.packed import digit_at, subtract_digits
from grslib.codes.packed_field import inverse, plus, times
from grslib.weights.workspace import COUNT, SIZE, SOURCE, START, TERM, Workspace

_LOW_BIT_OF_PAIRS = 0x5555555555555555
_LOW_BIT_OF_NIBBLES = 0x1111111111111111


@inlined
def fill_column_terms(space: Workspace) -> None:
    """Compute the syndrome of each term on the information set: its column of the tableau, times its digit."""
    p = space.p
    for column in range(len(space.form.column_position)):
        before = space.slots[space.form.column_position[column]] * (p - 1) - 1
        for word in range(len(space.left)):
            for digit in range(1, p):
                space.terms[word, np.uint64(before + digit)] = times(p, digit, space.form.table[word, column])


@shared
def fill_sums(p: int, runs: np.ndarray, terms: np.ndarray, first_term: int, sums: np.ndarray) -> None:
    """Compute the sum of every pattern, plus what `sums[:, 0]` holds. The patterns' terms count from `first_term`.

    A *run* of patterns adds one term to as many earlier patterns (see `workspace.list_patterns`). Its last vector may
    write past its end, into runs that are computed later.
    """
    for word in range(len(sums)):
        for run in range(1, len(runs)):
            vector = terms[word, np.uint64(first_term + runs[run, TERM])]
            source = runs[run, SOURCE]
            start = runs[run, START]
            for i in range(0, runs[run, COUNT], WORD_LANES):
                store(sums, (word, start + i), plus(p, load(sums, (word, source + i)), vector))


@inlined
def add_chosen(space: Workspace, chosen: int) -> None:
    """Put the sum of the first `chosen` terms of `space.chosen` into `space.right[:, 0]`."""
    for word in range(len(space.right)):
        total = 0
        for i in range(chosen):
            total = plus(space.p, total, space.terms[word, np.uint64(space.chosen[i])])
        space.right[word, 0] = total


@inlined
def _nonzero_digits(p: int, packed: Any) -> Any:
    """One set bit for each nonzero digit, in a word or in each lane."""
    if p > 4:
        return (packed | packed >> 1 | packed >> 2) & _LOW_BIT_OF_NIBBLES
    return (packed | packed >> 1) & _LOW_BIT_OF_PAIRS if p > 2 else packed


@inlined
def _differences(p: int, space: Workspace, word: int, place: int, right: int) -> Any:
    """The digits in which a right sum differs from each of eight left sums, within one 64-bit word."""
    return _nonzero_digits(p, load(space.left, (word, place)) ^ space.right[word, np.uint64(right)])


@inlined
def _distances(p: int, words: int, space: Workspace, place: int, right: int) -> Any:
    """The eight Hamming distances. The first two words are written out, because a loop over so few is slow."""
    total = count_lane_bits(_differences(p, space, 0, place, right))
    if words > 1:
        total = total + count_lane_bits(_differences(p, space, 1, place, right))
        for word in range(2, words):
            total = total + count_lane_bits(_differences(p, space, word, place, right))
    return total


@inlined
def _least_distances(p: int, words: int, space: Workspace, place: int, right: int) -> Any:
    """Lower bounds on the distances. For two binary words, weight(a OR b) ≤ weight(a) + weight(b) saves one count."""
    if p == 2 and words == 2:
        low = _differences(p, space, 0, place, right)
        high = _differences(p, space, 1, place, right)
        return count_lane_bits(low | high)
    return _distances(p, words, space, place, right)


@inlined
def scan(p: int, words: int, space: Workspace, start: int, stop: int, right: int, size: int) -> None:
    """Pair right sum number `right`, which has `size` terms in all, with the left sums from `start` to `stop`.

    This is the innermost loop of both methods. It tests sixteen sums with one branch, and may read past `stop`.
    For short binary codes, callers pass a constant `p` and at most two `words`, so the compiler makes a faster copy.
    """
    place = start
    while True:  # an empty range is scanned too, since a test for it would be a branch that the CPU cannot predict
        first = _least_distances(p, words, space, place, right)
        second = _least_distances(p, words, space, place + WORD_LANES, right)
        if rarely(to_bits(minimum(first, second) < space.limit - size + 1) != 0):
            for lanes in place, place + WORD_LANES:
                _select(space, _distances(p, words, space, lanes, right), lanes, stop, right, size)
        place += 2 * WORD_LANES
        if place >= stop:
            return


@inlined
def _select(space: Workspace, distances: Any, place: int, stop: int, right: int, size: int) -> None:
    """A closer test of eight pairs, which also counts the left terms. The few shorter patterns count as empty here."""
    is_short = load_wide(space.left_pattern, place) < space.full_start
    selected = to_bits(where(is_short, distances, distances + space.depth) < space.limit - size + 1)
    while selected and place + lowest_bit(selected) < stop:
        _examine(space, place + lowest_bit(selected), right, size)
        selected &= selected - 1


@shared
def _examine(space: Workspace, place: int, right: int, size: int) -> None:
    """Record the codeword of one pair, if the sums agree in the window and the weight is within the limits."""
    weight = size + space.runs[space.run_of[space.left_pattern[place]], SIZE]
    for word in range(len(space.left)):
        difference = space.left[word, place] ^ space.right[word, right]
        if difference & space.window[word]:
            return
        weight += count_bits(_nonzero_digits(space.p, difference))
    if space.lowest <= weight <= space.limit:
        _write_word(space, place, right, size - space.runs[space.run_of[right], SIZE])
        # In sampling, the empty right pattern meets all multiples of a word. Only one of them may count.
        _record(space, weight, space.right_start > 0 and right == 0)


@inlined
def _record(space: Workspace, weight: int, has_multiples: bool) -> None:
    """Count the codeword in `space.word`, unless it is counted elsewhere."""
    leading = 0
    while space.word[leading] == 0:
        leading += 1
    if (has_multiples and space.word[leading] != 1) or _was_counted(space):
        return
    count = space.counts[weight]
    space.counts[weight] += 1
    if count == 0:
        for position in range(len(space.word)):
            space.examples[weight, position] = space.word[position]
    if count < space.fingerprints.shape[1]:
        # Scaled so that its first nonzero digit is 1, a word has the same fingerprint as its multiples.
        factor = inverse(space.p, space.word[leading])
        fingerprint = np.uint64(0)
        for position in range(len(space.word)):
            fingerprint ^= space.salts[position, factor, space.word[position]]
        space.fingerprints[weight, count] = fingerprint


@inlined
def _write_word(space: Workspace, place: int, right: int, chosen: int) -> None:
    """Write the codeword of a pair into `space.word`: first the check digits, and then the digits of all terms."""
    p = space.p
    for position in space.form.column_position:
        space.word[position] = 0
    for row in space.form.rows:
        left_digit = digit_at(p, space.left[:, place], row)
        space.word[space.form.row_position[row]] = subtract_digits(
            p, left_digit, digit_at(p, space.right[:, right], row)
        )
    _write_pattern(space, np.int64(space.left_pattern[place]), 0, True)
    _write_pattern(space, right, space.right_start, False)
    for i in range(chosen):
        space.word[space.positions[space.chosen[i] // (p - 1)]] = space.chosen[i] % (p - 1) + 1


@inlined
def _write_pattern(space: Workspace, pattern: int, first_term: int, negated: bool) -> None:
    """Write a pattern's digits, from its last term back to the empty pattern."""
    while pattern:
        run = space.run_of[pattern]
        term = first_term + space.runs[run, TERM]
        digit = term % (space.p - 1) + 1
        space.word[space.positions[term // (space.p - 1)]] = subtract_digits(space.p, 0, digit) if negated else digit
        pattern += space.runs[run, SOURCE] - space.runs[run, START]


@inlined
def _was_counted(space: Workspace) -> bool:
    """Whether an earlier step of the proof has listed the word."""
    for i in range(len(space.sets)):
        weight = 0
        for position in space.sets[i]:
            weight += space.word[position] != 0
        if weight <= space.levels[i]:
            return True
    return False
