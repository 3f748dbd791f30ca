"""`make bench`. Name sections to run only those, as in `python tests/benchmarks/run.py stages growth`."""

import argparse
import functools
import subprocess
import sys
import time

import numpy as np
from algebraic import algebraic
from near_ml import near_ml
from peers import peers
from stages import STAGES, run_stages
from timing import microseconds, noisy_frames, print_table

import grslib
from grslib import BEC, BPSK, LCOSD, ErasureDecoder, GRSCode

CASES = [  # code, SNR in dB, δ, query limit, frames
    (lambda: GRSCode(2, 8, 128, 32, seed=1), 0.35, 10, 2**16, 30_000),
    (lambda: GRSCode(2, 8, 128, 64, seed=1), 3.4, 10, 2**16, 50_000),
    (lambda: GRSCode(2, 8, 128, 96, seed=1), 6.4, 10, 2**16, 50_000),
    (lambda: grslib.extended_bch(128, 64), 2.0, 10, 2**16, 20_000),
    (lambda: GRSCode(2, 4, 64, 51, seed=1), 7.5, 4, 2**14, 100_000),
    (lambda: GRSCode(3, 3, 63, 32, seed=1), 7.0, 4, 2**14, 30_000),
    (lambda: GRSCode(3, 4, 128, 76, seed=1), 8.0, 6, 2**16, 4_000),
]
METHODS = "lagrange", "elimination"


def stages():
    rows = []
    for build, snr_db, delta, limit, frames in CASES:
        code = build()
        work, soft = LCOSD(code, delta, limit)._workspace(), noisy_frames(code, snr_db, frames)[1].reshape(frames, -1)
        times = np.mean([_cumulative_times(work, part) for part in np.split(soft, 50)], axis=0)
        shares = {stage: f"{share:.2f}" for stage, share in zip(STAGES, np.diff([0, *times]), strict=True)}
        rows.append({"code": repr(code)[1:-1], "dB": snr_db} | shares | {"total": f"{times[-1]:.2f}"})
    print_table("LC-OSD by stage, µs per frame", rows)


def _cumulative_times(work, soft):
    """Of a few frames, so that the machine's speed hardly changes between the calls that are subtracted."""
    calls = [functools.partial(run_stages, work, soft, count + 1) for count in range(len(STAGES))]
    return microseconds([calls[0], *calls], len(soft))[1:]  # the first call refills the cache


def growth():
    rows = []
    settings = [(length, 5.0, 10, 2**10) for length in (64, 128, 256, 512, 1024)]
    settings += [(128, 2.5, delta, 2**16) for delta in (0, 4, 8, 12, 14)]
    settings += [(128, 2.5, 10, 2**power) for power in (4, 8, 12, 16, 20)]
    for length, snr_db, delta, limit in settings:
        code, frames = GRSCode(2, 8, length, length // 2, seed=1), min(30_000, 4_000_000 // length)
        sent, loglik = noisy_frames(code, snr_db, frames)
        decode = functools.partial(LCOSD(code, delta, limit).decode, loglik)
        result, (cost,) = decode(), microseconds([decode], frames, rounds=2)
        errors = f"{(result.codewords != sent).any(axis=1).sum()}/{frames}"
        numbers = {"µs": f"{cost:.1f}", "queries": f"{result.queries.mean():.1f}", "errors": errors}
        rows.append({"N": length, "dB": snr_db, "δ": delta, "query limit": limit} | numbers)
    print_table("Growth, GRS of rate 1/2 over GF(2^8)", rows)


def forms():
    rows, rng = [], np.random.default_rng(0)
    erasure = [
        ((8, 1024, 256), 0.1),
        ((8, 1024, 512), 0.1),
        ((8, 1024, 512), 0.45),
        ((8, 2048, 1024), 0.45),
        ((9, 4104, 4005), 0.018),
    ]
    for size, probability in erasure:
        code = GRSCode(2, *size, seed=1)
        sent = code.encode(rng.integers(2, size=(2000, code.dimension)))
        erased = rng.random(sent.shape) < probability
        calls = [functools.partial(ErasureDecoder(code, method).decode, sent, erased) for method in METHODS]
        rows.append(_form_row(code, BEC(probability), calls, len(sent)))
    for build, snr_db, delta, limit, frames in CASES[1], CASES[4], CASES[5]:
        code = build()
        loglik = noisy_frames(code, snr_db, frames)[1]
        calls = [functools.partial(LCOSD(code, delta, limit, method=method).decode, loglik) for method in METHODS]
        rows.append(_form_row(code, f"{snr_db} dB", calls, frames))
    print_table("Lagrange and change of basis, against plain elimination", rows)


def _form_row(code, channel, calls, frames):
    steps = {f"steps, {method}": f"{call().iterations.mean():.1f}" for method, call in zip(METHODS, calls, strict=True)}
    times = {f"µs, {method}": f"{cost:.2f}" for method, cost in zip(METHODS, microseconds(calls, frames), strict=True)}
    return {"code": repr(code)[1:-1], "channel": channel} | steps | times


_CHILD = """
import grslib
decoder = grslib.LCOSD(grslib.GRSCode(2, 8, 128, 64, seed=1), 10)
{}
try:  # on Linux, ru_maxrss would include the parent's peak
    print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024)
except OSError:
    print("nan")
"""


def _child(statement):
    """Wall seconds and peak MiB of a new process."""
    started = time.perf_counter()
    peak = float(subprocess.check_output([sys.executable, "-c", _CHILD.format(statement)]))
    return time.perf_counter() - started, peak


def simulator():
    decoder, frames = LCOSD(GRSCode(2, 8, 128, 64, seed=1), 10), 500_000
    loglik = noisy_frames(decoder.code, 3.4, frames)[1]
    llr = loglik[..., 0] - loglik[..., 1]
    runs = [
        functools.partial(grslib.simulate, decoder, BPSK(3.4), None, frames * n, workers=n, progress=False)
        for n in (1, 2)
    ]
    decoding, simulating = microseconds([functools.partial(decoder.decode_llr, llr), runs[0]], frames)
    one, two = microseconds(runs, frames, clock=time.perf_counter)
    first_decode = min(_child("decoder.decode_llr([-1.0] + [1.0] * 127)")[0] for _ in range(3))
    peaks = [
        _child(f"grslib.simulate(decoder, grslib.BPSK(3.4), None, {n}, progress=False)")[1] for n in (10**6, 10**7)
    ]
    figures = {
        "`simulate` over decoding alone": f"{simulating / decoding:.2f} ({simulating:.2f} and {decoding:.2f} µs)",
        "frames per second, two workers over one": f"{2 * one / two:.2f}",
        "peak memory at 10^6 and 10^7 frames": f"{peaks[0]:.0f} and {peaks[1]:.0f} MiB",
        "import and first decode, warm cache": f"{first_decode:.1f} s",
    }
    print_table("The simulator, GRS [128, 64] at 3.4 dB", [{"what": k, "measured": v} for k, v in figures.items()])


SECTIONS = {section.__name__: section for section in (simulator, stages, growth, forms, near_ml, algebraic, peers)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    names = parser.parse_args().sections
    if unknown := [name for name in names if name not in SECTIONS]:
        parser.error(f"sections must be among {', '.join(SECTIONS)}, not {', '.join(unknown)}")
    for name in names or SECTIONS:
        SECTIONS[name]()
