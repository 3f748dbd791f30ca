"""Trying the pairs of a bucket, 64 at a time.

A pair's weight is that of its two patterns plus that of the errors they leave on the sieve's rows. Those rows fill
twelve nibbles, and for a given first pattern each nibble of the second indexes a table of sixteen weights. That is one
byte shuffle for any alphabet, as in André, Kermarrec and Le Scouarnec's fast scan for nearest neighbours.

Two heavy patterns are seldom the truth together, so only pairs within a `reach` are sure to be tried. One of such a
pair is light: it *probes* the *targets* of the other list, which stand by rising weight.
"""

from typing import Any, NamedTuple

import numpy as np

from grslib._compile.byte_lanes import BYTE_LANES, at_most, capped_add, look_up
from grslib._compile.jit import aligned_zeros, inlined, shared
from grslib._compile.lanes import LANE_NUMBERS, WORD_LANES, filled, load, load_wide, lowest_bit, store, where
from grslib.decoding.stern.lists_kernel import Groups
from grslib.decoding.stern.plan import LOCAL_BITS, NIBBLES, scalars

HEAVIEST = 255
_CHUNK = 24 * BYTE_LANES  # targets whose planes stay in the first-level cache
_BLOCK_BYTES = (NIBBLES + 1) * BYTE_LANES
_LOW_NIBBLES = 0x0F0F0F0F0F0F0F0F
_BLOCKS_PER_SURVIVOR, _MOST_DEBT, _MOST_CREDIT = 64, 512, 2048


class Sieve(NamedTuple):
    # A pair survives if it weighs at most `limit`, which moves between `floor` and `ceiling` to keep survivors rare.
    state: Any
    tables: np.ndarray  # [nibble, its value in the probe, its value in the target], flat
    planes: np.ndarray  # [block, nibble or weight, target], flat
    plane_words: np.ndarray  # the same memory
    survivors: np.ndarray  # rows of slots in the left and the right groups


def new_sieve(largest: int) -> Sieve:
    planes = aligned_zeros(_CHUNK // BYTE_LANES * _BLOCK_BYTES, np.uint8)
    state = scalars(limit="i8", floor="i8", ceiling="i8", debt="i8", blocks="i8", survivors="i8")
    survivors = np.zeros((largest // 4 + 4096, 2), np.uint32)
    return Sieve(state, aligned_zeros(NIBBLES * 256, np.uint8), planes, planes.view(np.int64), survivors)


@shared
def sift(sieve: Sieve, left: Groups, right: Groups, buckets: int, reach: int, most_blocks: int) -> bool:
    """Collect the survivors. False if it gave up, as when sparse checks crowd the patterns into a few buckets."""
    state = sieve.state
    state.debt = state.blocks = state.survivors = 0
    for turn in range(2 * buckets):
        bucket, side = turn >> 1, turn & 1
        probes, targets = (right, left) if side else (left, right)
        start, stop = np.int64(targets.bounds[bucket]), np.int64(targets.bounds[bucket + 1])
        while side and start < stop and 2 * _weight(targets.entries, start) <= reach:
            start += 1  # these have been probes
        first, last = np.int64(probes.bounds[bucket]), np.int64(probes.bounds[bucket + 1])
        for chunk in range(start, stop, _CHUNK):
            heaviest = min(reach >> 1, reach - _weight(targets.entries, chunk))
            if first == last or _weight(probes.entries, first) > heaviest:
                break
            end = min(chunk + _CHUNK, stop)
            _probe_chunk(sieve, probes.entries, first, last, heaviest, targets.entries, chunk, end, reach, side)
            if state.blocks > most_blocks or state.survivors == len(sieve.survivors):
                return False
    return True


@inlined
def _weight(entries: np.ndarray, slot: int) -> int:
    return entries[np.uint64(slot)] & HEAVIEST


@inlined
def _probe_chunk(
    sieve: Sieve,
    probes: np.ndarray,
    first: int,
    last: int,
    heaviest: int,
    targets: np.ndarray,
    start: int,
    stop: int,
    reach: int,
    side: int,
) -> None:
    blocks = tried = 0
    while (
        start + BYTE_LANES * blocks < stop
        and _weight(targets, start + BYTE_LANES * blocks) + _weight(probes, first) <= reach
    ):
        _transpose(targets, start + BYTE_LANES * blocks, stop, sieve.plane_words, blocks * (_BLOCK_BYTES // 8))
        blocks += 1
    for probe in range(first, last):
        weight = _weight(probes, probe)
        if weight > heaviest:
            break
        while _weight(targets, start + BYTE_LANES * (blocks - 1)) + weight > reach:
            blocks -= 1
        tried += blocks
        block = 0
        while block < blocks and weight <= sieve.state.limit:
            block, hits = _scan(sieve, probes[np.uint64(probe)], sieve.state.limit - weight, block, blocks)
            if hits:
                _keep(sieve, hits, probe, start + BYTE_LANES * (block - 1), side, tried)
                tried = 0
    _settle(sieve.state, tried, 0)


@inlined
def _scan(sieve: Sieve, probe: int, room: int, block: int, blocks: int) -> tuple[int, int]:
    """Go on to the next block with a pair that fits in `room`. Returns the block after it, and a bit for each such."""
    limit, hits = filled(np.uint8(room)), 0
    while block < blocks and not hits:
        at = block * _BLOCK_BYTES
        total = load(sieve.planes, at + NIBBLES * BYTE_LANES)
        for nibble in range(NIBBLES):
            table = 256 * nibble + (probe >> (LOCAL_BITS - 4 + 4 * nibble) & 0xF0)
            total = capped_add(total, look_up(sieve.tables, table, load(sieve.planes, at + nibble * BYTE_LANES)))
        hits = at_most(total, limit)
        block += 1
    return block, hits


@inlined
def _keep(sieve: Sieve, hits: int, probe: int, targets: int, side: int, blocks: int) -> None:
    state, before = sieve.state, sieve.state.survivors
    while hits and state.survivors < len(sieve.survivors):
        lane = lowest_bit(hits)
        hits ^= 1 << lane
        sieve.survivors[state.survivors, side] = probe
        sieve.survivors[state.survivors, 1 - side] = targets + 8 * (lane & 7) + (lane >> 3)
        state.survivors += 1
    _settle(state, blocks, state.survivors - before)


@inlined
def _settle(state: Any, blocks: int, survivors: int) -> None:
    """Move the limit a step when survivors have been too many, or too few, for the blocks tried."""
    state.blocks += blocks
    state.debt += _BLOCKS_PER_SURVIVOR * survivors - blocks
    if not -_MOST_CREDIT <= state.debt <= _MOST_DEBT:
        state.limit = max(state.limit - 1, state.floor) if state.debt > 0 else min(state.limit + 1, state.ceiling)
        state.debt = 0


@inlined
def _transpose(entries: np.ndarray, start: int, stop: int, planes: np.ndarray, at: int) -> None:
    """Turn 64 entries into a plane of bytes for each nibble, and one of weights. Byte 8·j + i is entry 8·i + j."""
    a, e = _trade(_eight(entries, start, stop), _eight(entries, start + 32, stop), 32, 0x00000000FFFFFFFF)
    b, f = _trade(_eight(entries, start + 8, stop), _eight(entries, start + 40, stop), 32, 0x00000000FFFFFFFF)
    c, g = _trade(_eight(entries, start + 16, stop), _eight(entries, start + 48, stop), 32, 0x00000000FFFFFFFF)
    d, h = _trade(_eight(entries, start + 24, stop), _eight(entries, start + 56, stop), 32, 0x00000000FFFFFFFF)
    (a, c), (b, d) = _trade(a, c, 16, 0x0000FFFF0000FFFF), _trade(b, d, 16, 0x0000FFFF0000FFFF)
    (e, g), (f, h) = _trade(e, g, 16, 0x0000FFFF0000FFFF), _trade(f, h, 16, 0x0000FFFF0000FFFF)
    store(planes, at + NIBBLES * WORD_LANES, _trade(a, b, 8, 0x00FF00FF00FF00FF)[0])
    _store_nibbles(planes, at, c, d)
    _store_nibbles(planes, at + 4 * WORD_LANES, e, f)
    _store_nibbles(planes, at + 8 * WORD_LANES, g, h)


@inlined
def _eight(entries: np.ndarray, start: int, stop: int) -> Any:
    return where(load_wide(LANE_NUMBERS, 0) < stop - start, load(entries, start), HEAVIEST)


@inlined
def _trade(low: Any, high: Any, shift: int, mask: int) -> tuple[Any, Any]:
    """Trade the upper fields of `low` for the lower fields of `high`."""
    difference = (low >> shift ^ high) & mask
    return low ^ difference << shift, high ^ difference


@inlined
def _store_nibbles(planes: np.ndarray, at: int, low: Any, high: Any) -> None:
    low, high = _trade(low, high, 8, 0x00FF00FF00FF00FF)
    store(planes, at, low & _LOW_NIBBLES)
    store(planes, at + WORD_LANES, low >> 4 & _LOW_NIBBLES)
    store(planes, at + 2 * WORD_LANES, high & _LOW_NIBBLES)
    store(planes, at + 3 * WORD_LANES, high >> 4 & _LOW_NIBBLES)
