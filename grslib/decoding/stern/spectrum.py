"""How much more crowded with light words a code is than a random one, by sampling.

The words with one or two nonzero digits on a random information set are counted by weight, beside the number that a
random code would show. Reed-Muller, polar and LDPC codes show far more, and most GRS codes the same.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from grslib.codes.digits import digit_field, row_reduce
from grslib.codes.encoder import fingerprint, systematic_checks
from grslib.codes.linear import LinearCode
from grslib.codes.packed import digit_bits, pack

DISTANCES = 56  # from here on, every code counts as random

_EFFORT, _MOST_SETS, _MOST_PAIRED = 2**28, 256, 192
_AMPLE = 8  # words expected, for a count to be taken as it stands
_SURPRISE = 1e-4


class Crowding(NamedTuple):
    """The density of codewords at each distance from one of them, over p^(K−N), and divided by e^`log_scale`."""

    by_distance: np.ndarray
    beyond: float
    log_scale: float


_measured: dict[str, Crowding] = {}  # by fingerprint, since every thread and every point of a curve asks


def crowding_of(code: LinearCode) -> Crowding:
    key = fingerprint(code)
    if key not in _measured:
        _measured[key] = _measure(code.p, systematic_checks(code)[0])
    return _measured[key]


def _measure(p: int, checks: np.ndarray) -> Crowding:
    redundancy, length = checks.shape
    dimension, weights = length - redundancy, np.arange(DISTANCES)
    paired = min(dimension, _MOST_PAIRED)
    elimination, pairing = redundancy * length // (4 if p <= 3 else 1), (p - 1) * paired**2 // 4
    sets = min(_EFFORT // (redundancy * (elimination + pairing) + 1), _MOST_SETS)
    bits, counts = np.random.PCG64(0), np.zeros(DISTANCES, np.int64)
    for _ in range(sets):
        counts += _count_words(p, checks[:, np.argsort(bits.random_raw(length))], paired)
    with np.errstate(divide="ignore"):
        singles, pairs = np.log([sets * dimension, sets * math.comb(paired, 2) * (p - 1)])
        log_tried = np.logaddexp(
            singles + _log_words(p, redundancy, weights - 1), pairs + _log_words(p, redundancy, weights - 2)
        )
        log_expected = log_tried - redundancy * math.log(p)
        would_be_seen = log_tried + math.log(p - 1) >= _log_words(p, length, weights) + math.log(_AMPLE)
        is_surprise = (counts > 0) & (special.gammainc(np.maximum(counts, 1), np.exp(log_expected)) < _SURPRISE)
        is_known = np.isfinite(log_tried) & (would_be_seen | is_surprise | (log_expected >= math.log(_AMPLE)))
        log_ratios = np.where(is_known, np.log(counts) - np.where(is_known, log_expected, 0), 0)
    log_ratios[0] = -np.inf
    log_ratios = np.round(log_ratios * 16) / 16  # so that the last bits of log, which vary between CPUs, do not count
    log_scale = max(float(log_ratios.max()), 0.0)
    ratios = np.array([math.exp(value - log_scale) for value in log_ratios])
    return Crowding(ratios, math.exp(-log_scale), log_scale)


def _log_words(p: int, length: int, weights: np.ndarray) -> np.ndarray:
    """Of each weight, among all p^length."""
    counts = (math.comb(length, w) * (p - 1) ** w if w >= 0 else 0 for w in weights.tolist())
    return np.array([math.log(count) if count else -np.inf for count in counts])


def _count_words(p: int, checks: np.ndarray, paired: int) -> np.ndarray:
    """By weight and up to a factor, the codewords with one information digit, or two among the first `paired`."""
    field, width = digit_field(p), digit_bits.py_func(p)
    reduced, pivots = row_reduce(field, checks)
    columns = np.delete(reduced, pivots, axis=1)
    weights = [1 + np.count_nonzero(columns, axis=0)]
    first, second = np.triu_indices(paired, 1)
    packed = pack(p, columns[:, :paired]).view(np.uint64)
    for factor in range(1, p):
        differences = packed[:, first] ^ pack(p, field.multiply[factor, columns[:, :paired]]).view(np.uint64)[:, second]
        for shift in range(width // 2, 0, -1):
            differences |= differences >> np.uint64(shift)
        lowest_bits = np.uint64((2**64 - 1) // (2**width - 1))
        weights.append(2 + np.bitwise_count(differences & lowest_bits).sum(axis=0, dtype=np.int64))
    return np.bincount(np.concatenate(weights), minlength=DISTANCES)[:DISTANCES]
