"""Slow, plain references that the tests compare against."""

import itertools
from pathlib import Path

import numpy as np
from scipy import stats

import grslib

ROOT = Path(__file__).parents[1]
GOLAY = ROOT / "docs" / "example" / "golay.txt"
FALSE_ALARM = 1e-4


def all_codewords(code):
    messages = np.array(list(itertools.product(range(code.p), repeat=code.dimension)))
    return (messages @ code.generator + code.coset) % code.p


def random_codewords(code, frames, rng):
    return code.encode(rng.integers(code.p, size=(frames, code.dimension)))


def noisy_frames(code, snr_db, frames, seed=0):
    """Codewords, and their log-likelihoods after BPSK or 3PAM."""
    rng = np.random.default_rng(seed)
    channel = (grslib.BPSK if code.p == 2 else grslib.PAM3)(snr_db)
    sent = random_codewords(code, frames, rng)
    return sent, channel.loglik(channel.transmit(sent, rng))


def word_loglik(loglik, words):
    """Of every word, for one frame."""
    return loglik[np.arange(words.shape[-1]), words].sum(axis=-1)


def rank(matrix, p):
    rows, found = np.array(matrix, int) % p, 0
    for column in range(rows.shape[1]):
        nonzero = np.flatnonzero(rows[:, column])
        if len(nonzero):
            pivot = rows[nonzero[0]] * pow(int(rows[nonzero[0], column]), -1, p)
            rows, found = (rows - np.outer(rows[:, column], pivot)) % p, found + 1
    return found


def assert_rate(errors, frames, probability):
    assert stats.binomtest(errors, frames, probability).pvalue > FALSE_ALARM, (errors / frames, probability)


def assert_same_rate(result, errors, frames):
    share = result.frames / (result.frames + frames)
    assert stats.binomtest(result.errors, result.errors + errors, share).pvalue > FALSE_ALARM, (result, errors / frames)


def exact_erasure_fer(code, probability):
    """Over every erasure pattern: one of the codewords that fit is chosen."""
    supports = (all_codewords(code) != code.coset) @ (1 << np.arange(code.length))
    patterns = np.arange(2**code.length)
    fitting = sum((support & ~patterns) == 0 for support in supports)
    erasures = np.bitwise_count(patterns).astype(int)
    return float((probability**erasures * (1 - probability) ** (code.length - erasures)) @ (1 - 1 / fitting))
