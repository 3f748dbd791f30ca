"""Soft values of the codeword's digits, from the channel's inputs and unit Gaussian noise."""

import numpy as np

from grslib._jit import kernel


@kernel
def bpsk_llr(words: np.ndarray, inputs: np.ndarray, sigma: float, noise: np.ndarray) -> None:
    """Turn unit noise into the LLRs 2·y/σ² of the codeword's bits, in place. The channel carried `inputs`."""
    mean, spread = np.float32(2 / sigma**2), np.float32(2 / sigma)
    for i in range(len(words)):
        llr = (-mean if inputs[i] else mean) + spread * noise[i]
        noise[i] = llr if inputs[i] == words[i] else -llr


@kernel
def pam3_loglik(words: np.ndarray, inputs: np.ndarray, step: float, noise: np.ndarray, loglik: np.ndarray) -> None:
    """The channel carried `inputs`, the codeword plus a coset, at levels `step` σ apart. The coset is removed."""
    for i in range(len(words)):
        coset = np.int32(inputs[i]) - np.int32(words[i])
        for digit in range(3):
            other = digit + coset
            other += 3 * (other < 0) - 3 * (other > 2)
            distance = noise[i] + np.float32(step) * np.float32(other - inputs[i])
            loglik[np.uint64(3 * i + digit)] = np.float32(-0.5) * distance * distance


@kernel
def pam_loglik(others: np.ndarray, inputs: np.ndarray, step: float, noise: np.ndarray, loglik: np.ndarray) -> None:
    """As `pam3_loglik` for any p. `others[i, x]` is the input that digit x would have given at position i."""
    for i in range(len(inputs)):
        for digit in range(others.shape[1]):
            distance = noise[i] + np.float32(step) * np.float32(np.int32(others[i, digit]) - np.int32(inputs[i]))
            loglik[i, digit] = np.float32(-0.5) * distance * distance
