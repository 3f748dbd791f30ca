"""The minimum distance and the low-weight spectrum: whether their probabilities hold, and how long they take.

    python tests/benchmarks/distance.py [coverage] [speed] [long] [multipliers]

Each part takes up to about three CPU minutes.
"""

import math
import sys
import time
from unittest import mock

import numpy as np
from timing import print_table

import grslib
from grslib.weights import distance, low_weights
from grslib.weights.effort import Effort
from grslib.weights.sampling import Sampler

SEEDS = range(100)


def grs(length):
    return grslib.GRSCode(2, 8, length, length // 2, seed=1)


def coverage():
    """The true counts come from the proof. Then the proof is switched off, so that only the sampling is judged."""
    cases = {
        "GRS [128, 64]": (grs(128), 18),
        "RS [120, 60], m = 20": (grslib.GRSCode(2, 20, 120, 60, multipliers=[1] * 6), 14),
        "Reed-Muller [128, 64]": (grslib.reed_muller(3, 7), 16),
        "CCSDS LDPC [128, 64]": (grslib.ccsds_ldpc_code(128), 18),
    }
    rows = []
    for name, (code, weight) in cases.items():
        with mock.patch.object(low_weights, "_EXACT_STEPS", 1e11):
            true = grslib.low_weight_spectrum(code, weight)
        assert true.exact.all()
        count = true.counts[weight]
        row = {"code": name, "w": weight, "A_w": f"{count:,.0f}"}
        with mock.patch.object(low_weights, "_EXACT_STEPS", 0):
            spectra = [grslib.low_weight_spectrum(code, weight, precision=0.1, seed=seed) for seed in range(400)]
        row["intervals that cover, of 400"] = sum(s.low[weight] <= count <= s.high[weight] for s in spectra)
        row |= missed_words(code, weight, count)
        with mock.patch.multiple(distance, _CHEAP_STEPS=0, _PROOF_SHARE=0):
            found = [grslib.minimum_distance(code, miss_probability=0.3, seed=seed) for seed in SEEDS]
        true_distance = np.flatnonzero(true.counts)[1]
        row["wrong distances at 0.3, of 100"] = sum(result.distance != true_distance for result in found)
        rows.append(row)
    print_table("Stated and measured probabilities", rows)


def missed_words(code, weight, count):
    """The share of the words that a short search misses, beside the probability that it states."""
    stated = []
    missed = []
    with Effort(None, 1, False) as effort:
        for seed in SEEDS:
            sampler = Sampler(code, weight, seed)
            # Few enough words are found for all of them to be told apart.
            sampler.advance(effort, sampler.steps_to(weight, min(2, 5000 / count)), weight, weight)
            stated.append(math.exp(-sampler.certainty[weight]))
            missed.append(1 - len(sampler.distinct[weight]) / count)
    error = 1.96 * np.std(missed, ddof=1) / math.sqrt(len(SEEDS))
    return {"stated miss probability": f"{np.mean(stated):.4f}", "missed": f"{np.mean(missed):.4f} ± {error:.4f}"}


def timed(name, function, *arguments, **options):
    cpu = time.process_time()
    wall = time.perf_counter()
    result = function(*arguments, **options)
    times = {"CPU s": f"{time.process_time() - cpu:.2f}", "wall s": f"{time.perf_counter() - wall:.2f}"}
    return {"task": name, **times, "result": str(result).replace("\n", "; ")}


def speed():
    grslib.minimum_distance(grs(96))  # compiles
    rows = [
        timed("GRS [128, 64], proof", grslib.minimum_distance, grs(128), prove=True),
        timed("GRS [208, 104], sampling", grslib.minimum_distance, grs(208)),
        timed("ternary GRS [120, 60], sampling", grslib.minimum_distance, grslib.GRSCode(3, 4, 120, 60, seed=1)),
        timed("eBCH [128, 64], sampling", grslib.minimum_distance, grslib.extended_bch(128, 64)),
        timed("eBCH [128, 64], proof", grslib.minimum_distance, grslib.extended_bch(128, 64), prove=True),
        timed("GRS [128, 64], to weight 20", grslib.low_weight_spectrum, grs(128), 20),
        timed("eBCH [128, 64], to weight 24", grslib.low_weight_spectrum, grslib.extended_bch(128, 64), 24),
        timed("Reed-Muller [128, 64], to weight 24", grslib.low_weight_spectrum, grslib.reed_muller(3, 7), 24),
    ]
    print_table("Times", rows)


def long():
    grslib.minimum_distance(grs(96))  # compiles
    print_table("A long search", [timed("GRS [256, 128], sampling", grslib.minimum_distance, grs(256))])


def multipliers():
    rows = []
    for candidates in 1, 500, 5000:
        cpu = time.process_time()
        code = grslib.search_multipliers(2, 8, 128, 64, candidates=candidates)
        row = {"candidates": candidates, "CPU s": f"{time.process_time() - cpu:.1f}"}
        spectrum = grslib.low_weight_spectrum(code, 20)
        row |= {f"A_{weight}": f"{spectrum.counts[weight]:.0f}" for weight in range(14, 19)}
        for snr_db in 4, 5, 6:
            row[f"FER estimate, {snr_db} dB"] = f"{grslib.bounds.tangential_sphere(grslib.BPSK(snr_db), spectrum):.2e}"
        rows.append(row)
    print_table("search_multipliers(2, 8, 128, 64)", rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (coverage, speed, long, multipliers)}
    for name in sys.argv[1:] or parts:
        parts[name]()
