"""The codewords that a search has met: the best, and its near rivals."""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import inlined, shared
from grslib._compile.lanes import lowest_bit
from grslib.codes.packed import digit_mask, digit_start
from grslib.codes.packed_field import minus, plus, times
from grslib.decoding.stern.plan import scalars
from grslib.decoding.stern.window_kernel import Form, scrambled

_KEPT = 32
_RIVALS_WITHIN = 3.0  # of the best soft weight


class Found(NamedTuple):
    state: Any  # the `best` soft weight, and the `count` of words kept
    errors: np.ndarray  # of the best word: the hard decisions less it
    weights: np.ndarray
    signatures: np.ndarray
    pattern: np.ndarray  # scratch: rows of (position, amount)
    rest: np.ndarray  # scratch: packed errors on the rows


def new_found(length: int, words: int) -> Found:
    kept = np.zeros(_KEPT), np.zeros(_KEPT, np.uint64)
    scratch = np.zeros((length, 2), np.uint32), np.zeros(words, np.int64)
    return Found(scalars(best="f8", count="i8"), np.zeros(length, np.uint8), *kept, *scratch)


@inlined
def heaviest_rival(found: Found) -> float:
    return found.state.best + min(_RIVALS_WITHIN, 4 * found.state.best)


@inlined
def rival_odds(found: Found) -> float:
    """The other words' likelihood, over the best's."""
    total = 0.0
    for i in range(found.state.count if found.state.count > 1 else 0):
        total += math.exp(found.state.best - found.weights[i])
    return max(total - 1, 0.0)


@shared
def consider(form: Form, found: Found, errors: int) -> None:
    """Re-encode the first `errors` rows of `found.pattern`, and keep the codeword if it is light enough."""
    p, pattern, rest = form.p, found.pattern, found.rest
    for word in range(len(rest)):
        rest[word] = form.table[word, len(form.information)]
    weight, kept = 0.0, 0
    for i in range(errors):
        position, amount = pattern[i, 0], np.int64(pattern[i, 1])
        if form.place[position] < 0:  # an error on a local row comes back with the other rows
            for word in range(len(rest)):
                column = form.table[word, np.uint32(~form.place[position])]
                rest[word] = plus(p, rest[word], times(p, amount, minus(p, column)))
            pattern[kept, 0], pattern[kept, 1] = position, amount
            weight, kept = weight + form.weights[np.uint64(amount - 1), position], kept + 1
    for word in range(len(rest)):
        digits = rest[word]
        while digits:
            offset = digit_start(p, lowest_bit(digits))
            position, amount = form.row_position[np.uint64(64 * word + offset)], digits >> offset & digit_mask(p)
            digits ^= amount << offset
            pattern[np.uint64(kept), 0], pattern[np.uint64(kept), 1] = position, amount
            weight, kept = weight + form.weights[np.uint64(amount - 1), position], kept + 1
    if weight < heaviest_rival(found):
        _keep(found, kept, weight)


@inlined
def _keep(found: Found, errors: int, weight: float) -> None:
    state, pattern, signature = found.state, found.pattern, np.uint64(0)
    for i in range(errors):
        signature += scrambled(8 * pattern[i, 0] + pattern[i, 1])
    slot = 0
    for i in range(state.count):
        if found.signatures[i] == signature:
            return
        slot = i if found.weights[i] > found.weights[slot] else slot
    if state.count < _KEPT:
        slot, state.count = state.count, state.count + 1
    elif weight >= found.weights[slot]:
        return
    found.weights[slot], found.signatures[slot] = weight, signature
    if weight < state.best:
        state.best = weight
        for position in range(len(found.errors)):
            found.errors[position] = 0
        for i in range(errors):
            found.errors[pattern[i, 0]] = pattern[i, 1]
