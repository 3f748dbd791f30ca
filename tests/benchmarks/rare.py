"""How far importance sampling can be trusted, and what it saves: `python tests/benchmarks/rare.py`."""

import numpy as np
from timing import print_table

import grslib
from grslib import BEC, BPSK, LCOSD, PAM3, ErasureDecoder, GRSCode

SEEDS, RELATIVE_ERROR, PLAIN_ERRORS = 100, 0.3, 1500
CASES = [
    (ErasureDecoder(GRSCode(2, 8, 256, 128, seed=1)), BEC(0.385)),
    (LCOSD(GRSCode(2, 4, 64, 51, seed=1), 4, 2**14), BPSK(7.6)),
    (LCOSD(GRSCode(2, 8, 128, 96, seed=1), 10), BPSK(5.7)),
    (LCOSD(GRSCode(3, 3, 33, 18, seed=1), 2, 2**6), PAM3(8)),
]

if __name__ == "__main__":
    rows = []
    for decoder, channel in CASES:
        truth = grslib.simulate(decoder, channel, max_errors=PLAIN_ERRORS, max_frames=10**9)
        runs = [grslib.simulate_rare(decoder, channel, RELATIVE_ERROR, seed) for seed in range(SEEDS)]
        plain_seconds = truth.cpu_seconds / truth.errors * (1.96 / RELATIVE_ERROR) ** 2
        rows.append(
            {
                "code": repr(decoder.code)[1:-1],
                "channel": channel,
                "plain FER": f"{truth.fer:.2e}",
                "mean over plain": f"{np.mean([run.fer for run in runs]) / truth.fer:.2f}",
                "covered": f"{sum(run.interval[0] <= truth.fer <= run.interval[1] for run in runs)}/{SEEDS}",
                "CPU saved": f"{plain_seconds / np.mean([run.cpu_seconds for run in runs]):.1f}×",
            }
        )
    print_table(
        f"Importance sampling to ±{RELATIVE_ERROR:.0%}, against plain simulation to {PLAIN_ERRORS} errors", rows
    )
