"""How far importance sampling can be trusted, and what it saves: `python tests/benchmarks/rare.py`."""

import numpy as np
from timing import print_table

import grslib
from grslib import BEC, BPSK, LCOSD, PAM3, ErasureDecoder, GRSCode
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.intervals import Z95
from grslib.montecarlo.simulation import running

SEEDS, QUICK, COARSE, FINE, PLAIN_ERRORS = 100, 0.5, 0.3, 0.1, 1500
SHALLOW = [
    (ErasureDecoder(GRSCode(2, 8, 256, 128, seed=1)), BEC(0.385)),
    (ErasureDecoder(GRSCode(2, 12, 120, 60, multipliers=[1] * 10)), BEC(0.32)),  # limited by low-weight codewords
    (LCOSD(GRSCode(2, 4, 64, 51, seed=1), 4, 2**14), BPSK(7.6)),
    (LCOSD(GRSCode(2, 8, 128, 96, seed=1), 10), BPSK(5.7)),
    (LCOSD(GRSCode(3, 3, 33, 18, seed=1), 2, 2**6), PAM3(8)),
]
DEEP = [
    (ErasureDecoder(GRSCode(2, 8, 1024, 512, seed=1)), BEC(0.433)),
    (LCOSD(GRSCode(2, 8, 128, 64, seed=1), 10), BPSK(3.4)),
    (LCOSD(GRSCode(2, 8, 128, 96, seed=1), 10), BPSK(6.35)),
    (LCOSD(GRSCode(2, 8, 128, 112, seed=1), 10), BPSK(8.8)),
    (LCOSD(GRSCode(3, 3, 63, 32, seed=1), 4, 2**14), PAM3(7.5)),
]


def coverage(decoder, channel):
    truth = grslib.simulate(decoder, channel, max_errors=PLAIN_ERRORS, max_frames=10**9, seed=SEEDS)
    runs = [grslib.simulate_rare(decoder, channel, COARSE, seed) for seed in range(SEEDS)]
    with running("", None, None, None, progress=False) as (runner, _):
        trials = [ErrorTrial(decoder, channel, seed) for seed in range(SEEDS)]
        brief = [runner.weigh_errors(trial, QUICK, 10**9, brief_pilot=True) for trial in trials]
    return {"plain FER": f"{truth.fer:.2e}"} | _against(truth.fer, runs, "") | _against(truth.fer, brief, ", brief")


def _against(fer, runs, suffix):
    return {
        f"mean over plain{suffix}": f"{np.mean([run.fer for run in runs]) / fer:.2f}",
        f"cover{suffix}": f"{sum(run.interval[0] <= fer <= run.interval[1] for run in runs)}/{SEEDS}",
    }


def saving(decoder, channel):
    rare, plain = grslib.simulate_rare(decoder, channel, FINE), grslib.simulate(decoder, channel, None, 100_000)
    plain_seconds = plain.cpu_seconds / plain.frames * (Z95 / FINE) ** 2 / rare.fer
    return {
        "FER": f"{rare.fer:.1e}",
        "ρ": rare.tilt,
        "CPU s": f"{rare.cpu_seconds:.1f}",
        "plain, CPU s": f"{plain_seconds:.0f}",
    }


def name(code):
    return repr(code)[1:-1].replace("GRSCode", "RS" if (code.multipliers == 1).all() else "GRS")


def report(title, measure, cases):
    print_table(title, [{"code": name(d.code), "channel": channel} | measure(d, channel) for d, channel in cases])


if __name__ == "__main__":
    report(f"Runs to ±{COARSE:.0%}, against plain simulation to {PLAIN_ERRORS} errors", coverage, SHALLOW)
    report(f"The cost of ±{FINE:.0%}; the plain one is its time per frame times the frames it would need", saving, DEEP)
