"""What the benchmarks share."""

import time

import numpy as np

import grslib
from grslib.curves.tables import markdown


def microseconds(calls, frames, rounds=5, clock=time.process_time):
    """The least time per frame of each call. They take turns, so that a slow spell of the machine hits all alike."""
    best = np.full(len(calls), np.inf)
    for _ in range(rounds):
        for i, call in enumerate(calls):
            started = clock()
            call()
            best[i] = min(best[i], clock() - started)
    return best / frames * 1e6


def noisy_frames(code, snr_db, frames):
    """Codewords and float32 log-likelihoods, with a random coset added and removed."""
    rng, channel = np.random.default_rng(0), (grslib.BPSK if code.p == 2 else grslib.PAM3)(snr_db)
    sent = code.encode(rng.integers(code.p, size=(frames, code.dimension), dtype=np.uint8))
    coset = rng.integers(code.p, size=sent.shape, dtype=np.uint8)
    outputs = channel.transmit((sent + coset) % code.p, rng).astype(np.float32)
    levels = np.float32(channel.levels)[(np.arange(code.p, dtype=np.uint8) + coset[..., None]) % code.p]
    return sent, (outputs[..., None] - levels) ** 2 * np.float32(-0.5 / channel.sigma**2)


def print_table(title, rows):
    print(f"## {title}\n\n{markdown(rows)}", flush=True)
