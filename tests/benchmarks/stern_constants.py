"""The tables of docs/stern.md: each heuristic of `SternDecoder` switched off, and each constant halved and doubled.

    python tests/benchmarks/stern_constants.py [ablations] [constants] [structured] [--scale 10]

Every row decodes the same frames. Work is counted, so it is the same on every machine; times are CPU time.
An *avoidable* error is a decision that is less likely than the word sent, so ML decoding would not have made it.
"""

import argparse
import math
import time
from unittest import mock

import numpy as np
from timing import noisy_frames, print_table

import grslib
from grslib.decoding.stern import density
from grslib.decoding.stern.plan import Tuning

MAX_WORK = 2**22  # a sixteenth of the default, so that a few hard frames do not take all the time
SAMPLES = [  # code, Es/σ² in dB, frames
    (lambda: grslib.GRSCode(2, 8, 128, 64, seed=1), 2.0, 25_000),
    (lambda: grslib.GRSCode(3, 4, 128, 76, seed=1), 6.4, 600),
    (lambda: grslib.reed_muller(4, 8), 3.2, 1_000),
]
ABLATIONS = {
    "nothing": {},
    "new information sets, (5)": {"noise": 0},
    "the bias toward neighbours, (5)": {"neighbour_bias": 0},
    "the limit on the span of the bins, (6)": {"most_errors": math.inf},
    "trimming the pair limit, (11)": {"trim": 0},
    "the filter's margin for the true pair, (12)": {"true_deviations": 0},
    "the filter's higher start, (12)": {"random_deviations": 1e9},
    "the rise of the filter's threshold, (12)": {"blocks_per_candidate": 1e9},
    "the dependence of rounds, (16)": {"independence": 1},
    "the credit for new information sets, (19)": {"new_set_exponent": 0},
    "the charge for neighbours, (22)": {"neighbour_work": 1e-30},
    "the discount on that charge, (22)": {"neighbour_exponent": 0},
    "the normal approximation, (25)": {"most_ml_error": 0},
    "the least work, (25)": {"least_work": 1},
    "the rising cost, (26)": {"cost_rises_from": math.inf},
}
SAMPLING_CONSTANTS = "_EFFORT", "_MOST_SETS", "_MOST_PAIRED", "_ENOUGH", "_SIGNIFICANCE"
STRUCTURED = [  # name, code, Eb/N0 in dB, frames
    ("GRS", lambda: grslib.GRSCode(2, 8, 256, 128, seed=1), 1.75, 4_000),
    ("Reed-Muller", lambda: grslib.reed_muller(3, 8), 1.5, 3_000),
    ("Reed-Muller", lambda: grslib.reed_muller(4, 8), 2.5, 8_000),
    ("Reed-Muller", lambda: grslib.reed_muller(3, 7), 2.0, 20_000),
    ("tail-biting, memory 14", lambda: grslib.tail_biting_code(128, (0o75063, 0o56711)), 1.75, 3_000),
    ("tail-biting, memory 8", lambda: grslib.tail_biting_code(128, (0o515, 0o677)), 2.5, 3_000),
    ("5G polar with CRC-11", lambda: grslib.nr_polar_code(256, 128), 1.75, 3_000),
    ("PAC", lambda: grslib.pac_code(128, 64), 2.0, 20_000),
    ("CCSDS LDPC", lambda: grslib.ccsds_ldpc_code(256), 1.75, 3_000),
]


def measure(decoder, sent, loglik):
    """The mean work, the CPU seconds per frame, the errors, the avoidable errors, and the sum of `doubt`."""
    decoder.decode(loglik[:1])  # compiles, and measures the code's density
    started = time.process_time()
    result = decoder.decode(loglik)
    seconds = time.process_time() - started
    wrong = (result.codewords != sent).any(axis=1)
    found, true = (
        np.take_along_axis(loglik[wrong], w[wrong, :, None], 2).sum((1, 2)) for w in (result.codewords, sent)
    )
    return result.queries.mean(), seconds / len(sent), wrong.sum(), (found < true).sum(), result.doubt.sum()


def measure_all(samples, **changes):
    """A row of `measure` for each sample, with some constants changed."""
    rows = []
    for code, sent, loglik in samples:
        decoder = grslib.SternDecoder(code, MAX_WORK)
        decoder._tuning = Tuning(**changes)
        rows.append(measure(decoder, sent, loglik))
    return np.array(rows)


def draw_samples(scale):
    codes = [(build(), snr_db, round(scale * frames)) for build, snr_db, frames in SAMPLES]
    return [(code, *noisy_frames(code, snr_db, frames)) for code, snr_db, frames in codes]


def joined(values, form):
    return " / ".join(format(value, form) for value in values)


def ablations(scale):
    samples = draw_samples(3 * scale)
    results = {name: measure_all(samples, **changes) for name, changes in ABLATIONS.items()}
    rows = []
    for name, result in results.items():
        work, seconds = (result[:, :2] / results["nothing"][:, :2]).T
        row = {"switched off": name, "work": joined(work, ".2f"), "time": joined(seconds, ".1f")}
        rows.append(row | {"errors": joined(result[:, 2], ".0f"), "avoidable": joined(result[:, 3], ".0f")})
    print_table("Each heuristic switched off", rows)


def constants(scale):
    samples = draw_samples(scale)
    usual = measure_all(samples)

    def cell(result):
        return f"{joined(result[:, 0] / usual[:, 0], '.2f')}; {result[:, 3].sum():.0f}"

    rows = [{"constant": "none changed", "half": cell(usual), "twice": cell(usual)}]
    for name, value in Tuning()._asdict().items():
        # Half of a growth of 1.2 would shrink the lists, and an independence above 1 has no meaning.
        half, twice = {"slow_growth": (1.1, 1.4), "independence": (value / 2, 1)}.get(name, (value / 2, value * 2))
        results = measure_all(samples, **{name: half}), measure_all(samples, **{name: twice})
        rows.append({"constant": name, "half": cell(results[0]), "twice": cell(results[1])})
    for name in SAMPLING_CONSTANTS:
        value = getattr(density, name)
        rows.append({"constant": name})
        for column, factor in ("half", 0.5), ("twice", 2):
            with mock.patch.multiple(density, _measured={}, **{name: type(value)(value * factor)}):
                rows[-1][column] = cell(measure_all(samples))
    print_table("Each constant halved and doubled: the work in each sample; all avoidable errors", rows)


def structured(scale):
    rows = []
    for name, build, ebn0_db, frames in STRUCTURED:
        code = build()
        sent, loglik = noisy_frames(code, ebn0_db + 10 * math.log10(2 * code.rate), round(scale * frames))
        work, seconds, errors, avoidable, doubt = measure(grslib.SternDecoder(code), sent, loglik)
        row = {"code": f"{name} [{code.length}, {code.dimension}]", "Eb/N0 (dB)": ebn0_db, "frames": f"{len(sent):,}"}
        row |= {"work per frame": f"{work:,.0f}", "ms per frame": f"{seconds * 1e3:.2f}"}
        rows.append(row | {"errors": errors, "avoidable": avoidable, "sum of `doubt`": f"{doubt:.0f}"})
    print_table("Structured codes, at the defaults", rows)


if __name__ == "__main__":
    tables = {table.__name__: table for table in (ablations, constants, structured)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", help="all by default")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the numbers of frames")
    arguments = parser.parse_args()
    if not set(arguments.tables) <= set(tables):
        parser.error(f"tables must be among {', '.join(tables)}, not {', '.join(arguments.tables)}")
    for table in arguments.tables or tables:
        tables[table](arguments.scale)
