"""Soft values of the codeword's digits, when the channel carried `inputs`: the codeword plus a coset."""

import numpy as np

from grslib._compile.jit import kernel
from grslib.codes.digits import DigitField


@kernel
def bpsk_llr(words: np.ndarray, inputs: np.ndarray, sigma: float, noise: np.ndarray) -> None:
    """Turn unit noise into the LLRs 2·y/σ² of the codeword's bits, in place."""
    mean, spread = np.float32(2 / sigma**2), np.float32(2 / sigma)
    for i in range(len(words)):
        llr = (-mean if inputs[i] else mean) + spread * noise[i]
        noise[i] = llr if inputs[i] == words[i] else -llr


@kernel
def pam3_loglik(words: np.ndarray, inputs: np.ndarray, step: float, noise: np.ndarray, loglik: np.ndarray) -> None:
    """`pam_loglik` for p = 3, in vector registers."""
    for i in range(len(words)):
        coset = np.int32(inputs[i]) - np.int32(words[i])
        for digit in range(3):
            other = digit + coset
            other += 3 * (other < 0) - 3 * (other > 2)
            distance = noise[i] + np.float32(step) * np.float32(other - inputs[i])
            loglik[np.uint64(3 * i + digit)] = np.float32(-0.5) * distance * distance


@kernel
def pam_loglik(
    field: DigitField, words: np.ndarray, inputs: np.ndarray, step: float, noise: np.ndarray, loglik: np.ndarray
) -> None:
    """For levels `step` σ apart, in unit noise."""
    for i in range(len(words)):
        coset = field.add[inputs[i], field.negative[words[i]]]
        for digit in range(field.p):
            distance = noise[i] + np.float32(step) * np.float32(np.int32(field.add[coset, digit]) - np.int32(inputs[i]))
            loglik[i, digit] = np.float32(-0.5) * distance * distance


@kernel
def tabled_loglik(
    field: DigitField, words: np.ndarray, inputs: np.ndarray, table: np.ndarray, rows: np.ndarray, loglik: np.ndarray
) -> None:
    """`table[rows[i]]` holds the log-likelihoods of the channel's inputs at position i."""
    for i in range(len(words)):
        coset = field.add[inputs[i], field.negative[words[i]]]
        for digit in range(field.p):
            loglik[i, digit] = table[rows[i], field.add[coset, digit]]
