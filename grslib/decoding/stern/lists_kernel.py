"""The error patterns of lowest weight on one half of the extended information set: counted, listed and sorted.

In: the positions of a half, with an integer weight of at least 1 for each error value.
Out: the partial syndrome of every pattern below some weight, sorted into buckets by its local syndrome.

The list stores no patterns. It is ordered by weight, then by a pattern's last position, then by the error value there.
So the table of counts says where each pattern goes, and turns a place in the list back into its pattern.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import FLOAT_LANES, WORD_LANES, filled, load, minimum, prefetch, store
from grslib.codes.packed import digit_bits, subtract_digits
from grslib.codes.packed_field import plus
from grslib.decoding.stern.plan import LOCAL_BITS, MAX_BINS, scalars

PAD = FLOAT_LANES  # zeros before each row of a histogram, which a shift brings in
_LOCAL_MASK = (1 << LOCAL_BITS) - 1
_LOOK_AHEAD = 16  # patterns, from asking for a bucket's memory to writing there
_MOST_PATTERNS = np.float32(1e17)  # counts stop here, so that sums of their products fit in a float32
_CACHED_BUCKETS = 128  # up to this many buckets keep their ends in the first-level cache


class Half(NamedTuple):
    """One half of the extended information set. Index j runs over its positions, and v is an error value less 1."""

    size: Any  # the number of `positions` in use, the `stride` of the counts, and the number of `weights` listed
    positions: np.ndarray  # [j]: the position in the codeword
    weights: np.ndarray  # [j, v]: the integer weight of that error
    columns: np.ndarray  # [j, v]: what that error adds to a partial syndrome
    counts: np.ndarray  # row j: the number of patterns on the first j positions, by weight
    starts: np.ndarray  # [w]: where the patterns of weight w start in the list
    syndromes: np.ndarray  # the list; both halves use the same memory, one after the other
    usable: np.ndarray  # scratch: rows (j, weight, column) of the errors that occur in the list


class Buckets(NamedTuple):
    """A list sorted by local syndrome, and by rising weight within each bucket."""

    bucket_of: np.ndarray  # by local syndrome
    bounds: np.ndarray  # bucket b runs from bounds[b] to bounds[b + 1]
    entries: np.ndarray  # partial syndromes, with the pattern's weight in place of the local syndrome
    places: np.ndarray  # where each entry stood in the list


def new_halves(p: int, length: int, longest: int) -> tuple[Half, ...]:
    most = length // 2 + 1
    syndromes = np.zeros(longest + _LOOK_AHEAD, np.int64)
    return tuple(
        Half(
            size=scalars(positions=0, stride=0, weights=0),
            positions=np.zeros(most, np.uint32),
            weights=np.zeros((most, p - 1), np.int32),
            columns=np.zeros((most, p - 1), np.int64),
            counts=aligned_zeros((most + 1) * (PAD + MAX_BINS), np.float32),
            starts=np.zeros(MAX_BINS + 1, np.int64),
            syndromes=syndromes,
            usable=np.zeros((most * p, 3), np.int64),
        )
        for _ in range(2)
    )


def new_buckets(p: int, delta: int, longest: int, negated: bool) -> Buckets:
    """One list numbers its local syndromes and the other their negatives, so a pair that sums to 0 shares a bucket."""
    digits = np.arange(p**delta)[:, None] // p ** np.arange(delta) % p
    digits = subtract_digits.py_func(p, 0, digits) if negated else digits
    bucket_of = np.zeros(1 << LOCAL_BITS, np.uint16)
    bucket_of[digits @ (1 << digit_bits.py_func(p) * np.arange(delta))] = np.arange(p**delta)
    bounds = np.zeros(p**delta + 2, np.uint32)
    return Buckets(bucket_of, bounds, np.zeros(longest + 64, np.int64), np.zeros(longest + 1, np.uint32))


@inlined
def start_histogram(table: np.ndarray, bins: int) -> None:
    """Let row 0 hold only the pattern with no errors, which has weight 0."""
    table[: PAD + bins] = 0
    table[PAD] = 1


@inlined
def shifted(table: np.ndarray, row: int, start: int, weight: int) -> Any:
    """Sixteen bins from `start` on, of the histogram at offset `row` after `weight` is added to everything in it."""
    return load(table, row + max(PAD + start - weight, 0))


@shared
def count_patterns(half: Half, bins: int, longest: int) -> None:
    """Fill the counts by (8), and choose as many whole weights as fit in a list of `longest` patterns."""
    stride = half.size.stride = PAD + bins
    start_histogram(half.counts, bins)
    for j in range(half.size.positions):
        row = j * stride
        store(half.counts, row + stride, filled(np.float32(0)))
        for start in range(0, bins, FLOAT_LANES):
            total = load(half.counts, row + PAD + start) + shifted(half.counts, row, start, half.weights[j, 0])
            for value in range(1, half.weights.shape[1]):
                total = total + shifted(half.counts, row, start, half.weights[j, value])
            store(half.counts, row + stride + PAD + start, minimum(total, filled(_MOST_PATTERNS)))
    for weight in range(bins):
        half.starts[weight + 1] = half.starts[weight] + _count(half, half.size.positions, weight)
        if half.starts[weight + 1] > longest:
            break
        half.size.weights = weight + 1


@inlined
def _count(half: Half, positions: int, weight: int) -> int:
    """The number of patterns of this weight on the first `positions` positions."""
    return np.int64(half.counts[np.uint64(positions * half.size.stride + PAD + weight)])


@shared
def list_patterns(p: int, half: Half, origin: int) -> None:
    """Write `origin` plus the partial syndrome of each pattern, which is an earlier pattern with one more error."""
    usable = 0
    for j in range(half.size.positions):
        for value in range(p - 1):
            half.usable[usable, 0] = j
            half.usable[usable, 1] = half.weights[j, value]
            half.usable[usable, 2] = half.columns[j, value]
            usable += half.weights[j, value] < half.size.weights
    half.syndromes[0] = origin
    end = 1
    for weight in range(1, half.size.weights):
        for i in range(usable):
            before = weight - half.usable[i, 1]
            if before >= 0:
                count = _count(half, half.usable[i, 0], before)
                source = half.starts[before]
                column = filled(half.usable[i, 2])
                for offset in range(0, count, WORD_LANES):  # what spills over is overwritten by the next run
                    store(half.syndromes, end + offset, plus(p, load(half.syndromes, source + offset), column))
                end += count


@shared
def sort_patterns(half: Half, count: int, buckets: Buckets) -> None:
    """A counting sort of the list into `count` buckets. Indices are unsigned, which spares numba a test of the sign."""
    buckets.bounds[: count + 2] = 0
    sizes = buckets.bounds[2:]
    ends = buckets.bounds[1:]
    for place in range(np.uint64(half.starts[half.size.weights])):
        sizes[buckets.bucket_of[np.uint16(half.syndromes[place])]] += np.uint32(1)
    for bucket in range(count):
        sizes[bucket] += ends[bucket]
    for weight in range(half.size.weights):
        for place in range(np.uint64(half.starts[weight]), np.uint64(half.starts[weight + 1])):
            if count > _CACHED_BUCKETS:
                later = ends[buckets.bucket_of[np.uint16(half.syndromes[place + np.uint64(_LOOK_AHEAD)])]]
                prefetch(buckets.entries, later)
                prefetch(buckets.places, later)
            syndrome = half.syndromes[place]
            bucket = buckets.bucket_of[np.uint16(syndrome)]
            slot = ends[bucket]
            buckets.entries[slot] = syndrome & ~_LOCAL_MASK | weight
            buckets.places[slot] = place
            ends[bucket] = slot + np.uint32(1)


@shared
def read_pattern(half: Half, weight: int, place: int, pattern: np.ndarray, errors: int) -> int:
    """Append a listed pattern's rows (position, value) to the first `errors` of `pattern`. Returns their new number."""
    j = half.size.positions
    while weight:
        index = place - half.starts[weight]  # among the patterns of its weight
        j = _last_position(half, weight, index, j)
        skipped = _count(half, j, weight)  # patterns that end before position j, or there with a smaller value
        for value in range(half.weights.shape[1]):
            before = weight - half.weights[j, value]
            count = _count(half, j, before) if before >= 0 else 0
            if index < skipped + count:
                break
            skipped += count
        pattern[errors, 0] = half.positions[j]
        pattern[errors, 1] = value + 1
        errors += 1
        # Go on with the pattern less its last error.
        place = half.starts[before] + index - skipped
        weight = before
    return errors


@inlined
def _last_position(half: Half, weight: int, index: int, positions: int) -> int:
    """The last j below `positions` at which the count of this weight is at most `index`, by binary search."""
    low = 0
    while positions > 1:
        step = positions >> 1
        low += step * (_count(half, low + step, weight) <= index)
        positions = (positions + 1) >> 1
    return low
