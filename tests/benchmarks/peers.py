"""Decoders from PyPI on eBCH [128, 64], for those that are installed. Each runs on one thread."""

import importlib.util
import time
from collections.abc import Callable
from importlib import metadata
from typing import NamedTuple

import numpy as np
from timing import noisy_frames, print_table

import grslib
from grslib.montecarlo.intervals import binomial_interval

SECONDS, SNR_DB, FRAMES = 6, 2.0, 100_000


class Peer(NamedTuple):
    name: str
    code: grslib.LinearCode
    frames_a_call: int
    decode: Callable


def ours(code):
    decoder = grslib.LCOSD(code, delta=10)
    yield Peer("LC-OSD, δ = 10", code, 5000, lambda llr: decoder.decode_llr(llr).codewords)


def sionna(code):
    import torch
    from sionna.phy.fec.linear import OSDecoder

    torch.set_num_threads(1)
    for order, chunk in (2, 20), (3, 2):
        decoder = OSDecoder(code.generator.astype(np.float32), t=order)
        yield Peer(f"OSD, order {order}", code, chunk, lambda llr, osd=decoder: osd(torch.tensor(-llr)).numpy())


def ldpc(code):
    from ldpc import BpOsdDecoder

    checks = code.parity_check.copy()
    # One heavily damped iteration, since belief propagation only harms the reliabilities on a dense matrix.
    options = {"bp_method": "minimum_sum", "ms_scaling_factor": 1e-6, "max_iter": 1}
    decoder = BpOsdDecoder(checks, error_rate=0.1, osd_method="osd_cs", osd_order=code.dimension, **options)

    def decode_one(llr):
        hard = (llr < 0).astype(np.uint8)
        decoder.update_channel_probs(1 / (1 + np.exp(np.abs(llr, dtype=float))))
        return hard ^ decoder.decode(checks @ hard % 2)

    yield Peer("OSD, combination sweep", code, 20, lambda llr: np.array([decode_one(frame) for frame in llr]))


def with_parity(words):
    words = np.asarray(words, np.uint8)
    return np.column_stack([words, words.sum(axis=1) % 2])


def komm(_):
    import komm

    bch = komm.BCHCode(mu=7, delta=21)
    decoder = komm.BerlekampDecoder(bch)

    def decode(llr):
        return with_parity(decoder.decode_to_codeword((llr[:, :-1] < 0) * 1))

    # Another field polynomial, so the same code with its positions in another order.
    yield Peer("Berlekamp, hard decisions", grslib.LinearCode(with_parity(bch.generator_matrix)), 5, decode)


def galois(code):
    import galois

    bch = galois.BCH(127, code.dimension, extension_field=galois.GF(2**7))

    def decode(llr):
        return with_parity(bch.decode(galois.GF2((llr[:, -2::-1] < 0) * 1), output="codeword")[:, ::-1])

    yield Peer("Berlekamp-Massey, hard decisions", code, 20, decode)


def measure(peer):
    sent, loglik = noisy_frames(peer.code, SNR_DB, FRAMES)
    llr, decode, chunk = loglik[..., 0] - loglik[..., 1], peer.decode, peer.frames_a_call
    decode(llr[:chunk])
    started, frames, errors = time.process_time(), 0, 0
    while (seconds := time.process_time() - started) < SECONDS and frames < len(sent):
        part = slice(frames, frames + chunk)
        errors, frames = errors + int((decode(llr[part]) != sent[part]).any(axis=1).sum()), frames + chunk
    low, high = binomial_interval(errors, frames)
    return {
        "frames per CPU second": f"{frames / seconds:,.0f}",
        "errors": f"{errors}/{frames}",
        "FER, 95 %": f"{low:.2g} to {high:.2g}",
    }


def peers():
    code, rows = grslib.extended_bch(128, 64), []
    for package, decoders in {"grslib": ours, "sionna": sionna, "ldpc": ldpc, "komm": komm, "galois": galois}.items():
        if importlib.util.find_spec(package):
            version = vars(importlib.import_module(package)).get("__version__") or metadata.version(package)
            rows += [{"package": f"{package} {version}", "decoder": p.name} | measure(p) for p in decoders(code)]
    print_table(f"Peers, eBCH [128, 64] at {SNR_DB:g} dB", rows)
