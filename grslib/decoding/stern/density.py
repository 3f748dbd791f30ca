"""The density of codewords around a codeword, relative to a random code.

Once for each code, `density_of` estimates the ratios ρ_d of (20). It counts by weight the codewords that have one or
two nonzero digits on random information sets, and divides by the counts that a random code would give. Reed-Muller,
polar, convolutional and LDPC codes have ratios far above 1 at small weights, and most GRS codes have ratios near 1.
For each frame, the kernel `log_density_around` averages these ratios, by (21).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from grslib._compile.jit import aligned_zeros, shared
from grslib._compile.lanes import WORD_LANES, filled, lane_sum, load, store
from grslib.codes.digits import digit_field, row_reduce
from grslib.codes.encoder import fingerprint, systematic_checks
from grslib.codes.linear import LinearCode
from grslib.codes.packed import digit_bits, pack

DISTANCES = 56  # from this distance on, every code counts as random

_EFFORT = 2**28  # operations for one code, which take a few tenths of a second
_MOST_SETS = 256  # information sets sampled
_MOST_PAIRED = 192  # positions of an information set among which all pairs are tried
_ENOUGH = 8  # codewords expected, for a count to be taken as it is
_SIGNIFICANCE = 1e-4  # a smaller count is used too if a random code would reach it with this probability at most
_NEGLIGIBLE = 1e-250  # keeps probabilities out of the subnormal range, where arithmetic is slow


class Density(NamedTuple):
    """The ratios ρ_d, divided by e^`log_scale` so that none is above 1."""

    by_distance: np.ndarray
    beyond: float  # for all greater distances
    log_scale: float


_measured: dict[str, Density] = {}  # by fingerprint, since every thread and every point of a curve asks


def density_of(code: LinearCode) -> Density:
    key = fingerprint(code)
    if key not in _measured:
        _measured[key] = _measure(code.p, systematic_checks(code)[0])
    return _measured[key]


def _measure(p: int, checks: np.ndarray) -> Density:
    redundancy, length = checks.shape
    paired = min(length - redundancy, _MOST_PAIRED)
    effort_per_row = redundancy * length // (4 if p <= 3 else 1) + (p - 1) * paired**2 // 4  # elimination, and pairs
    sets = min(_EFFORT // (redundancy * effort_per_row + 1), _MOST_SETS)
    bits = np.random.PCG64(0)
    counts = np.zeros(DISTANCES, np.int64)
    for _ in range(sets):
        counts += _count_codewords(p, checks[:, np.argsort(bits.random_raw(length))], paired)
    with np.errstate(divide="ignore"):
        # The words of each weight that were tested for being codewords, up to a constant factor.
        log_singles = np.log(sets * (length - redundancy)) + _log_words(p, redundancy, 1)
        log_pairs = np.log(sets * math.comb(paired, 2) * (p - 1)) + _log_words(p, redundancy, 2)
        log_tested = np.logaddexp(log_singles, log_pairs)
        log_expected = log_tested - redundancy * math.log(p)
        all_were_tested = log_tested + math.log(p - 1) >= _log_words(p, length, 0) + math.log(_ENOUGH)
        is_significant = (counts > 0) & (special.gammainc(np.maximum(counts, 1), np.exp(log_expected)) < _SIGNIFICANCE)
        is_known = np.isfinite(log_tested) & (all_were_tested | is_significant | (log_expected >= math.log(_ENOUGH)))
        log_ratios = np.where(is_known, np.log(counts) - np.where(is_known, log_expected, 0), 0)
    log_ratios[0] = -np.inf  # a codeword does not compete with itself
    log_ratios = np.round(log_ratios * 16) / 16  # so that the last bits of log, which vary between CPUs, do not count
    log_scale = max(float(log_ratios.max()), 0.0)
    return Density(np.array([math.exp(value - log_scale) for value in log_ratios]), math.exp(-log_scale), log_scale)


def _log_words(p: int, length: int, shift: int) -> np.ndarray:
    """For each distance d, ln of the number of words of this length that have the weight d − shift."""
    counts = (math.comb(length, w) * (p - 1) ** w if w >= 0 else 0 for w in range(-shift, DISTANCES - shift))
    return np.array([math.log(count) if count else -np.inf for count in counts])


def _count_codewords(p: int, checks: np.ndarray, paired: int) -> np.ndarray:
    """By weight and up to a factor, the codewords with one information digit, or with two among the first `paired`."""
    field = digit_field(p)
    width = digit_bits.py_func(p)
    reduced, pivots = row_reduce(field, checks)
    columns = np.delete(reduced, pivots, axis=1)
    weights = [1 + np.count_nonzero(columns, axis=0)]
    first, second = np.triu_indices(paired, 1)
    packed = pack(p, columns[:, :paired]).view(np.uint64)
    lowest_bits = np.uint64((2**64 - 1) // (2**width - 1))  # of each digit
    for factor in range(1, p):
        differences = packed[:, first] ^ pack(p, field.multiply[factor, columns[:, :paired]]).view(np.uint64)[:, second]
        for shift in range(width // 2, 0, -1):
            differences |= differences >> np.uint64(shift)
        weights.append(2 + np.bitwise_count(differences & lowest_bits).sum(axis=0, dtype=np.int64))
    return np.bincount(np.concatenate(weights), minlength=DISTANCES)[:DISTANCES]


@shared
def log_density_around(
    density: Density, ratios: np.ndarray, totals: np.ndarray, errors: np.ndarray, rows: np.ndarray
) -> float:
    """ln D of (21): the mean of ρ_d, where d is the distance from the pattern `errors` to the channel's error pattern.

    The distribution of d is built one position at a time, in the two `rows` by turns. Each starts with eight zeros.
    """
    rows[0, WORD_LANES:] = _NEGLIGIBLE
    rows[0, WORD_LANES] = 1.0
    beyond = 0.0
    for i in range(len(errors)):
        ratio = np.float64(ratios[errors[i] - 1, i]) if errors[i] else 1.0
        same = ratio / (1.0 + totals[i])
        differs = 1 - same if errors[i] else totals[i] * same
        beyond += differs * rows[i & 1, WORD_LANES + DISTANCES - 1]
        for start in range(WORD_LANES, WORD_LANES + DISTANCES, WORD_LANES):
            moved = load(rows, (i & 1, start - 1)) * differs + _NEGLIGIBLE
            store(rows, (~i & 1, start), load(rows, (i & 1, start)) * same + moved)
    total = filled(0.0)
    for start in range(0, DISTANCES, WORD_LANES):
        total = total + load(rows, (len(errors) & 1, WORD_LANES + start)) * load(density.by_distance, start)
    return math.log(lane_sum(total) + beyond * density.beyond + 1e-300) + density.log_scale


def new_histograms() -> np.ndarray:
    return aligned_zeros((2, WORD_LANES + DISTANCES), np.float64)
