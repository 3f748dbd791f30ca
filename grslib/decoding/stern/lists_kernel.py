"""The lightest error patterns on one half of the window: counted, listed, and grouped by their local checks.

Weights are whole numbers here, and the patterns of one weight are a *class*. Within a class they stand in the order of
their last position, so the table of counts says where each goes, and turns a place in the list back into its pattern.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import FLOAT_LANES, WORD_LANES, filled, load, minimum, prefetch, store
from grslib.codes.packed import digit_bits, subtract_digits
from grslib.codes.packed_field import plus
from grslib.decoding.stern.plan import LOCAL_BITS, MAX_BINS, scalars

PAD = FLOAT_LANES  # zeros before each row of a histogram, which a shift brings in
LOCAL_MASK = (1 << LOCAL_BITS) - 1
LOOK_AHEAD = 16  # patterns, from asking for a bucket's memory to writing there
MOST_PATTERNS = np.float32(1e17)  # counts stop here, so that sums of their products fit a float32
_CACHED_BUCKETS = 128  # so few keep their ends in the first-level cache


class Half(NamedTuple):
    size: Any  # `positions` in use, `stride` of the counts, `classes` listed
    positions: np.ndarray
    weights: np.ndarray  # [index, amount − 1]
    steps: np.ndarray  # what each of those moves adds to a projected word
    counts: np.ndarray  # row j: the patterns on the first j positions, by weight
    starts: np.ndarray  # of each class in the list


class Groups(NamedTuple):
    """A list by bucket, and by rising weight within each."""

    bucket_of: np.ndarray  # by local syndrome
    bounds: np.ndarray
    entries: np.ndarray  # projected words, with the weight in place of the local syndrome
    places: np.ndarray  # in the list


def new_half(p: int, length: int) -> Half:
    most = length // 2 + 1
    return Half(
        size=scalars(positions="i8", stride="i8", classes="i8"),
        positions=np.zeros(most, np.uint32),
        weights=np.zeros((most, p - 1), np.int32),
        steps=np.zeros((most, p - 1), np.int64),
        counts=aligned_zeros((most + 1) * (PAD + MAX_BINS), np.float32),
        starts=np.zeros(MAX_BINS + 1, np.int64),
    )


def new_groups(p: int, delta: int, largest: int, negated: bool) -> Groups:
    """One list numbers its local syndromes and the other their negatives, so a pair that sums to 0 shares a bucket."""
    digits = np.arange(p**delta)[:, None] // p ** np.arange(delta) % p
    digits = subtract_digits.py_func(p, 0, digits) if negated else digits
    bucket_of = np.zeros(1 << LOCAL_BITS, np.uint16)
    bucket_of[digits @ (1 << digit_bits.py_func(p) * np.arange(delta))] = np.arange(p**delta)
    lists = np.zeros(largest + 64, np.int64), np.zeros(largest + 1, np.uint32)
    return Groups(bucket_of, np.zeros(p**delta + 2, np.uint32), *lists)


@inlined
def start_histogram(table: np.ndarray, bins: int) -> None:
    """Row 0 holds the empty pattern alone."""
    for start in range(0, PAD + bins, FLOAT_LANES):
        store(table, start, filled(np.float32(0)))
    table[PAD] = 1


@inlined
def shifted(table: np.ndarray, row: int, start: int, weight: int) -> Any:
    """Sixteen bins from `start` on, of the histogram at offset `row` once `weight` is added to everything in it."""
    return load(table, row + max(PAD + start - weight, 0))


@shared
def count_patterns(half: Half, bins: int, largest: int) -> None:
    """Fill the counts, and choose as many whole classes as a list of `largest` patterns holds."""
    counts, stride = half.counts, PAD + bins
    start_histogram(counts, bins)
    for j in range(half.size.positions):
        row = j * stride
        store(counts, row + stride, filled(np.float32(0)))
        for start in range(0, bins, FLOAT_LANES):
            total = load(counts, row + PAD + start) + shifted(counts, row, start, half.weights[j, 0])
            for move in range(1, half.weights.shape[1]):
                total = total + shifted(counts, row, start, half.weights[j, move])
            store(counts, row + stride + PAD + start, minimum(total, filled(MOST_PATTERNS)))
    classes, totals = 0, half.size.positions * stride + PAD
    while classes < bins and half.starts[classes] + np.int64(counts[totals + classes]) <= largest:
        half.starts[classes + 1] = half.starts[classes] + np.int64(counts[totals + classes])
        classes += 1
    half.size.stride, half.size.classes = stride, classes


@inlined
def _count(half: Half, positions: int, weight: int) -> int:
    return np.int64(half.counts[np.uint64(positions * half.size.stride + PAD + weight)])


@shared
def list_patterns(p: int, half: Half, origin: int, words: np.ndarray, moves: np.ndarray) -> None:
    """Write the projected words, each as an earlier one plus a move. `moves` is scratch."""
    listed = 0
    for j in range(half.size.positions):
        for move in range(p - 1):
            moves[listed, 0], moves[listed, 1], moves[listed, 2] = j, half.weights[j, move], half.steps[j, move]
            listed += half.weights[j, move] < half.size.classes
    words[0], end = origin, 1
    for weight in range(1, half.size.classes):
        for i in range(listed):
            before = weight - moves[i, 1]
            if before >= 0:
                count, source, step = _count(half, moves[i, 0], before), half.starts[before], filled(moves[i, 2])
                for offset in range(0, count, WORD_LANES):  # what spills over is overwritten by the next run
                    store(words, end + offset, plus(p, load(words, source + offset), step))
                end += count


@shared
def group_patterns(words: np.ndarray, starts: np.ndarray, classes: int, buckets: int, groups: Groups) -> None:
    """A counting sort. Bucket b then runs from `bounds[b]` to `bounds[b + 1]`."""
    bounds, bucket_of, one = groups.bounds, groups.bucket_of, np.uint32(1)
    for bucket in range(buckets + 2):
        bounds[bucket] = 0
    sizes, ends = bounds[2:], bounds[1:]
    for place in range(np.uint64(starts[classes])):
        sizes[bucket_of[np.uint16(words[place])]] += one
    for bucket in range(buckets):
        sizes[bucket] += ends[bucket]
    for weight in range(classes):
        for place in range(np.uint64(starts[weight]), np.uint64(starts[weight + 1])):
            if buckets > _CACHED_BUCKETS:
                later = ends[bucket_of[np.uint16(words[place + np.uint64(LOOK_AHEAD)])]]
                prefetch(groups.entries, later)
                prefetch(groups.places, later)
            word = words[place]
            bucket = bucket_of[np.uint16(word)]
            slot = ends[bucket]
            groups.entries[slot], groups.places[slot], ends[bucket] = word & ~LOCAL_MASK | weight, place, slot + one


@shared
def read_pattern(half: Half, weight: int, place: int, pattern: np.ndarray, errors: int) -> int:
    """Append a listed pattern's rows (position, amount) to the first `errors` of `pattern`. Returns their number."""
    index, j = place - half.starts[weight], half.size.positions
    while weight:
        low = 0
        while j > 1:  # the pattern's last position is the first at which the count passes its index
            low += (j >> 1) * (_count(half, low + (j >> 1), weight) <= index)
            j -= j >> 1
        j, index = low, index - _count(half, low, weight)
        for move in range(half.weights.shape[1]):
            before = weight - half.weights[j, move]
            count = _count(half, j, before) if before >= 0 else 0
            if index < count:
                pattern[errors, 0], pattern[errors, 1], weight = half.positions[j], move + 1, before
                break
            index -= count
        errors += 1
    return errors
