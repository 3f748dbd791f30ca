"""From soft values to hard decisions, soft weights and reliabilities, sixteen positions at a time.

In: one frame of N log-likelihood ratios (LLRs), or of N·p log-likelihoods ln P(y_i | x). Out, for each position i:

- the hard decision z_i, which is the likeliest digit, or the smallest such digit in a tie;
- the soft weight γ_i(e) = ln P(y_i | z_i) − ln P(y_i | z_i − e) of each error e ≠ 0;
- the reliability, which is the least of those soft weights. For a bit it is |LLR|.

Always true: 0 ≤ γ_i(e) ≤ CERTAIN. The soft weight of an error pattern is Σ_i γ_i(e_i), and the ML codeword is z − e for
the pattern e of least soft weight that leads to a codeword.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, kernel, padded
from grslib._compile.lanes import (
    FLOAT_LANES,
    LANE_NUMBERS,
    convert,
    filled,
    load,
    load_every,
    minimum,
    reinterpret,
    store,
    to_bits,
    where,
)
from grslib.codes.packed import copy_into, subtract_digits

# It stands for an infinite soft weight. float32 ends at 2^128, so a sum over the longest frame is still finite.
CERTAIN = np.float32(2.0**110)


class Received(NamedTuple):
    hard: np.ndarray  # z_i, and zeros past the end
    weights: np.ndarray  # γ_i(e) = ln P(y_i | z_i) − ln P(y_i | z_i − e), at [e − 1, i]
    soft: np.ndarray  # a padded copy, for lengths that do not fill their last vector


def new_received(p: int, length: int, spare: int) -> Received:
    return Received(
        hard=aligned_zeros(padded(length + spare, 64), np.uint8),
        weights=aligned_zeros((p - 1, padded(length)), np.float32),
        soft=aligned_zeros(p * padded(length), np.float32),
    )


@inlined
def read_frame(p: int, length: int, soft: np.ndarray, frame: Received, reliability: np.ndarray) -> bool:
    """Read a binary or ternary frame. Returns False if it holds NaN, or rules out every digit at a position."""
    is_llr = len(soft) == length
    invalid = 0
    if length % FLOAT_LANES:
        copy_into(frame.soft, soft, len(soft))
        soft = frame.soft
    for start in range(0, length, FLOAT_LANES):
        if p == 3:
            hard, weight_one, weight_two = _read_trits(soft, 3 * start)
        else:
            llr = load(soft, start) if is_llr else load_every(soft, 2 * start, 2, 0) - load_every(soft, 2 * start, 2, 1)
            hard = where(llr < 0, filled(np.int32(1)), 0)
            weight_one = _magnitude(llr)
            weight_two = weight_one
        inside = load(LANE_NUMBERS, 0) < length - start
        weight_sum = weight_one + weight_two
        invalid |= to_bits(weight_sum != weight_sum) & to_bits(inside)  # only NaN differs from itself
        weight_one = minimum(weight_one, filled(CERTAIN))
        weight_two = minimum(weight_two, filled(CERTAIN))
        store(frame.hard, start, where(inside, hard, 0))
        store(frame.weights, (0, start), weight_one)
        store(frame.weights, (p - 2, start), weight_two)
        store(reliability, start, where(inside, minimum(weight_one, weight_two), np.inf))
    return invalid == 0


@inlined
def read_wide_frame(p: int, length: int, soft: np.ndarray, frame: Received, reliability: np.ndarray) -> bool:
    """Like `read_frame`, for the N·p log-likelihoods of GF(4), GF(5) and GF(7)."""
    is_valid = True
    for i in range(length):
        hard = 0
        least = CERTAIN
        for digit in range(1, p):
            hard = digit if soft[p * i + digit] > soft[p * i + hard] else hard
        for amount in range(1, p):
            weight = soft[p * i + hard] - soft[p * i + subtract_digits(p, hard, amount)]
            is_valid &= weight == weight
            frame.weights[amount - 1, i] = weight = min(abs(weight), CERTAIN)
            least = min(least, weight)
        frame.hard[i] = hard
        reliability[i] = least
    return is_valid


@inlined
def _read_trits(soft: np.ndarray, start: int) -> tuple[Any, Any, Any]:
    """z, γ(1) and γ(2) of sixteen positions."""
    zero = load_every(soft, start, 3, 0)
    one = load_every(soft, start, 3, 1)
    two = load_every(soft, start, 3, 2)
    prefer_one = zero < one
    best = where(prefer_one, one, zero)
    is_two = best < two
    best = where(is_two, two, best)
    hard = where(is_two, 2, where(prefer_one, filled(np.int32(1)), 0))
    hard_minus_one = where(is_two, one, where(prefer_one, zero, two))
    hard_minus_two = where(is_two, zero, where(prefer_one, two, one))
    return hard, _magnitude(best - hard_minus_one), _magnitude(best - hard_minus_two)


@inlined
def _magnitude(x: Any) -> Any:
    return where(x < 0, 0 - x, x) + 0  # adding zero turns −0.0, whose bits would sort wrongly, into 0.0


@inlined
def exp_of_minus(x: Any) -> Any:
    """e^−x as 2^−n · e^r with |r| ≤ ln(2)/2, where six terms of the series reach float32's precision."""
    halvings = convert(x * (1 / np.log(2)) + 0.5, np.int32)
    r = convert(halvings, np.float32) * np.log(2) - x
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720))))))
    return series * reinterpret((127 - halvings) << 23, np.float32)  # 2^−n, written into a float's exponent bits


@kernel
def narrow_frames(wide: np.ndarray, width: int, scratch: np.ndarray, narrow: np.ndarray) -> None:
    """Rows of float64 as float32, keeping what a plain cast would round or overflow away. `width` is 1 for LLRs."""
    for frame in range(len(wide)):
        _subtract_best(wide[frame], width, scratch)
        scale = _scale_into_range(scratch)
        for i in range(len(scratch)):
            narrow[frame, i] = scratch[i] * scale  # what overflows becomes infinite, which `read_frame` takes


@inlined
def _subtract_best(values: np.ndarray, width: int, relative: np.ndarray) -> None:
    """Subtract from the `width` log-likelihoods of each position their greatest. LLRs are only copied."""
    if width == 1:
        copy_into(relative, values, len(values))
        return
    for start in range(np.uint64(0), np.uint64(len(values)), np.uint64(width)):
        # A loop of unknown length is slow. So the first, second and last digits, which are all the digits of GF(2)
        # and GF(3), are handled apart from those between them.
        places = start, start + np.uint64(1), start + np.uint64(width - 1)
        best = max(values[places[0]], values[places[1]], values[places[2]])
        for i in range(places[1] + np.uint64(1), places[2]):
            best = max(best, values[i])
        for i in range(places[1] + np.uint64(1), places[2]):
            relative[i] = 0 if values[i] == np.inf else values[i] - best
        for i in places:
            relative[i] = 0 if values[i] == np.inf else values[i] - best


@inlined
def _scale_into_range(values: np.ndarray) -> float:
    """A factor that brings the frame into float32's range. It is 1 unless all values are huge, or all are tiny.

    LC-OSD's threshold τ is then 0 or proportional to the factor, so no decision changes.
    """
    smallest = np.inf
    largest = 0.0
    for value in values:
        if 2.0**-40 <= abs(value) <= 2.0**30:
            return 1.0
        if 0 < abs(value) < np.inf:
            smallest = min(smallest, abs(value))
            largest = max(largest, abs(value))
    if 0 < largest < 2.0**-40:
        return 2.0**-40 / largest
    return 2.0**30 / smallest if 2.0**30 < smallest < np.inf else 1.0
