"""The codewords that a search has found: the best one, and its closest competitors.

In: an error pattern on the extended information set. Out: the soft weight of the codeword that it leads to, which is
kept if it is below the cutoff of (13). No codeword is kept twice, and the best is always among those kept.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import inlined, shared
from grslib._compile.lanes import lowest_bit
from grslib.codes.packed import digit_mask, digit_start
from grslib.codes.packed_field import minus, plus, times
from grslib.decoding.stern.extended_set_kernel import Form
from grslib.decoding.stern.plan import scalars

_KEPT = 32  # with this many close competitors, the decision is probably wrong whatever the others add


class Found(NamedTuple):
    state: Any  # the `best` soft weight, the `cutoff`, and the `count` of codewords kept
    errors: np.ndarray  # the hard decisions minus the best codeword
    weights: np.ndarray  # of the codewords kept
    hashes: np.ndarray  # of their error patterns
    pattern: np.ndarray  # scratch: rows of (position, error value)
    syndrome: np.ndarray  # scratch: the packed errors on the check positions


def new_found(length: int, words: int) -> Found:
    state = scalars(best=0.0, cutoff=0.0, count=0)
    scratch = np.zeros((length, 2), np.uint32), np.zeros(words, np.int64)
    return Found(state, np.zeros(length, np.uint8), np.zeros(_KEPT), np.zeros(_KEPT, np.uint64), *scratch)


@inlined
def competitors_ratio(found: Found) -> float:
    """The total likelihood of the other codewords kept, over that of the best: S_found in (22)."""
    total = 0.0
    for i in range(found.state.count):
        total += math.exp(found.state.best - found.weights[i])
    return max(total - 1, 0.0)


@shared
def reencode(form: Form, found: Found, errors: int) -> None:
    """Complete the first `errors` rows of `found.pattern` to the error pattern of a codeword, and weigh it."""
    for word in range(len(found.syndrome)):
        found.syndrome[word] = form.table[word, len(form.information)]
    count = 0
    for i in range(errors):
        position = found.pattern[i, 0]
        value = np.int64(found.pattern[i, 1])
        if form.place[position] < 0:  # an error on a local check comes back below, with the other checks
            for word in range(len(found.syndrome)):
                column = minus(form.p, form.table[word, np.uint32(~form.place[position])])
                found.syndrome[word] = plus(form.p, found.syndrome[word], times(form.p, value, column))
            count = _append(found.pattern, count, position, value)
    for word in range(len(found.syndrome)):
        digits = found.syndrome[word]
        while digits:
            offset = digit_start(form.p, lowest_bit(digits))
            value = digits >> offset & digit_mask(form.p)
            digits ^= value << offset
            count = _append(found.pattern, count, form.row_position[np.uint64(64 * word + offset)], value)
    weight = 0.0
    for i in range(count):
        weight += form.weights[np.uint64(found.pattern[i, 1] - 1), found.pattern[i, 0]]
    if weight < found.state.cutoff:
        _keep(found, count, weight, form.tuning.margin)


@inlined
def _append(pattern: np.ndarray, count: int, position: int, value: int) -> int:
    pattern[np.uint64(count), 0] = position
    pattern[np.uint64(count), 1] = value
    return count + 1


@inlined
def _keep(found: Found, errors: int, weight: float, margin: float) -> None:
    """Keep the codeword of `found.pattern` if it is new. If there is no room, it replaces the least likely one."""
    state = found.state
    pattern_hash = np.uint64(0)  # a sum, so that the order of the errors does not matter
    for i in range(errors):
        pattern_hash += _hash(8 * found.pattern[i, 0] + found.pattern[i, 1])
    slot = 0
    for i in range(state.count):
        if found.hashes[i] == pattern_hash:
            return
        slot = i if found.weights[i] > found.weights[slot] else slot
    if state.count < _KEPT:
        slot = state.count
        state.count += 1
    elif weight >= found.weights[slot]:
        return
    found.weights[slot] = weight
    found.hashes[slot] = pattern_hash
    if weight < state.best:
        state.best = weight
        # The bins span the cutoff, so it must shrink with very small soft weights, or they would all share one bin.
        state.cutoff = weight + (min(margin, 4 * weight) if weight else margin)
        found.errors[:] = 0
        for i in range(errors):
            found.errors[found.pattern[i, 0]] = found.pattern[i, 1]


@inlined
def _hash(x: Any) -> Any:
    """The output function of Steele, Lea and Flood's SplitMix64."""
    x = (np.uint64(x) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ x >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ x >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return x ^ x >> np.uint64(31)
