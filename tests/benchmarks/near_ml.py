"""`SternDecoder` at its defaults, beside LC-OSD on the same frames."""

import time

import numpy as np
from timing import noisy_frames, print_table

import grslib

CASES = [  # name, code, Es/σ² in dB, frames, LC-OSD's δ
    ("ternary GRS", lambda: grslib.GRSCode(3, 4, 128, 76, seed=1), 7.3, 50_000, 6),
    ("GRS", lambda: grslib.GRSCode(2, 8, 256, 128, seed=1), 2.25, 20_000, 10),
    ("RS", lambda: grslib.reed_solomon(255, 239, m=8), 7.58, 10_000, 10),
    ("Reed-Muller", lambda: grslib.reed_muller(4, 8), 3.55, 8_000, 10),
    ("eBCH", lambda: grslib.extended_bch(128, 64), 2.0, 50_000, 10),
    ("eBCH", lambda: grslib.extended_bch(128, 64), 3.4, 200_000, 10),
]


def near_ml():
    rows = []
    for name, build, snr_db, frames, delta in CASES:
        code = build()
        sent, loglik = noisy_frames(code, snr_db, frames)
        row = {"code": f"{name} [{code.length}, {code.dimension}]", "dB": snr_db, "frames": f"{frames:,}"}
        row |= _measure("Stern", grslib.SternDecoder(code), sent, loglik)
        rows.append(row | _measure("LC-OSD", grslib.LCOSD(code, delta), sent, loglik))
    print_table("The Stern decoder beside LC-OSD", rows)


def _measure(name, decoder, sent, loglik):
    decoder.decode(loglik[:1])  # compiles
    started = time.process_time()
    words = decoder.decode(loglik).codewords
    seconds, wrong = time.process_time() - started, (words != sent).any(axis=1)
    found, true = (np.take_along_axis(loglik[wrong], w[wrong, :, None], 2).sum(axis=(1, 2)) for w in (words, sent))
    return {
        f"{name}: errors (ML)": f"{wrong.sum()} ({(found >= true).sum()})",
        f"{name}: µs per frame": f"{seconds / len(sent) * 1e6:.1f}",
    }
