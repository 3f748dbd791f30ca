"""Decoders from PyPI on the same frames, for those that are installed. Each runs on one thread."""

import importlib.metadata
import importlib.util
import time

import numpy as np
from timing import noisy_frames, print_table

import grslib
from grslib.montecarlo.results import binomial_interval

SECONDS = 6


def ours(code):
    decoder = grslib.LCOSD(code, delta=10)
    yield "LC-OSD, δ = 10", 5000, lambda llr: decoder.decode_llr(llr).codewords


def sionna(code):
    import torch
    from sionna.phy.fec.linear import OSDecoder

    torch.set_num_threads(1)
    for order, chunk in (2, 20), (3, 2):
        decoder = OSDecoder(code.generator.astype(np.float32), t=order)
        yield f"OSD, order {order}", chunk, lambda llr, decoder=decoder: decoder(torch.tensor(-llr)).numpy()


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

    yield "OSD, combination sweep", 20, lambda llr: np.array([decode_one(frame) for frame in llr])


def with_parity(words):
    words = np.asarray(words, np.uint8)
    return np.column_stack([words, words.sum(axis=1) % 2])


def komm(code):
    import komm

    bch = komm.BCHCode(mu=7, delta=21)
    decoder = komm.BerlekampDecoder(bch)
    assert not code.syndrome(with_parity(bch.generator_matrix)).any()
    yield "Berlekamp, hard decisions", 5, lambda llr: with_parity(decoder.decode_to_codeword((llr[:, :-1] < 0) * 1))


def galois(code):
    import galois

    bch = galois.BCH(127, code.dimension, extension_field=galois.GF(2**7))

    def decode(llr):
        return with_parity(bch.decode(galois.GF2((llr[:, -2::-1] < 0) * 1), output="codeword")[:, ::-1])

    yield "Berlekamp-Massey, hard decisions", 20, decode


def measure(decode, chunk, sent, llr):
    decode(llr[:chunk])
    started, frames, errors = time.process_time(), 0, 0
    while (seconds := time.process_time() - started) < SECONDS and frames < len(sent):
        part = slice(frames, frames + chunk)
        errors, frames = errors + int((decode(llr[part]) != sent[part]).any(axis=1).sum()), frames + chunk
    low, high = binomial_interval(errors, frames)
    return {
        "frames a CPU second": f"{frames / seconds:,.0f}",
        "errors": f"{errors}/{frames}",
        "FER, 95 %": f"{low:.2g} to {high:.2g}",
    }


def peers():
    code, rows = grslib.extended_bch(128, 64), []
    sent, loglik = noisy_frames(code, 2.0, 100_000)
    for package, decoders in {"grslib": ours, "sionna": sionna, "ldpc": ldpc, "komm": komm, "galois": galois}.items():
        if importlib.util.find_spec(package):
            version = importlib.import_module(package).__dict__.get("__version__") or importlib.metadata.version(
                package
            )
            for name, chunk, decode in decoders(code):
                row = measure(decode, chunk, sent, loglik[..., 0] - loglik[..., 1])
                rows.append({"package": f"{package} {version}", "decoder": name} | row)
    print_table("Peers, eBCH [128, 64] at 2 dB", rows)
