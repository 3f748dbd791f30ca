"""Log-likelihoods of the codeword's digits, with the coset removed.

In go the codewords (`words`), what the channel really carried (`inputs`, the words plus a coset), and the noise or a
table of outputs. Out come float32 values. Digit d of the codeword gets the likelihood of the input d + coset, where the
sum is in GF(p). The kernels take flat arrays, with one entry per position.
"""

import numpy as np

from grslib._compile.jit import kernel
from grslib.channels.observation import LikelihoodRatios, LogLikelihoods, Observation
from grslib.channels.self_check import CHECKED, check_kernel
from grslib.codes.digits import DigitField, digit_field


def remove_coset(words: np.ndarray, inputs: np.ndarray, table: np.ndarray, rows: np.ndarray) -> LogLikelihoods:
    """For any channel. `table[rows]` holds the log-likelihoods of the channel's inputs at each position."""
    p = table.shape[1]
    loglik = np.empty((words.size, p), np.float32)
    _tabled_loglik(digit_field(p), words.ravel(), inputs.ravel(), table, rows.ravel(), loglik)
    check_kernel("cosets", lambda: (loglik[:CHECKED], _by_digit(words, inputs, table[rows.ravel()[:CHECKED]])))
    return LogLikelihoods(loglik.reshape(*words.shape, p))


def gaussian_soft(
    p: int, sigma: float, step: float, words: np.ndarray, inputs: np.ndarray, noise: np.ndarray
) -> Observation:
    """For p levels that are `step`·σ apart. `noise` is flat and standard normal, and may be overwritten."""
    first_noise = noise[:CHECKED, None].copy()

    def expected() -> np.ndarray:
        distances = first_noise + step * (np.arange(p) - inputs.ravel()[:CHECKED, None])
        return _by_digit(words, inputs, -(distances**2) / 2)

    if p == 2:
        _bpsk_llr(words.ravel(), inputs.ravel(), sigma, noise)
        check_kernel("BPSK", lambda: (noise[:CHECKED], expected() @ [1, -1]))
        return LikelihoodRatios(noise.reshape(words.shape))
    loglik = np.empty((words.size, p), np.float32)
    if p == 3:
        _pam3_loglik(words.ravel(), inputs.ravel(), step, noise, loglik.ravel())
    else:
        _pam_loglik(digit_field(p), words.ravel(), inputs.ravel(), step, noise, loglik)
    check_kernel(f"{p}PAM", lambda: (loglik[:CHECKED], expected()))
    return LogLikelihoods(loglik.reshape(*words.shape, p))


def _by_digit(words: np.ndarray, inputs: np.ndarray, by_input: np.ndarray) -> np.ndarray:
    """Remove the coset from the first positions with NumPy, to check the kernels."""
    field = digit_field(by_input.shape[1])
    coset = field.add[inputs.ravel()[:CHECKED], field.negative[words.ravel()[:CHECKED]]]
    return np.take_along_axis(by_input, field.add[coset], axis=1)


@kernel
def _bpsk_llr(words: np.ndarray, inputs: np.ndarray, sigma: float, noise: np.ndarray) -> None:
    """Turn the noise into the LLRs 2·y/σ², in place. Where the coset is 1, the LLR changes its sign."""
    mean = np.float32(2 / sigma**2)
    deviation = np.float32(2 / sigma)
    for i in range(len(words)):
        llr = (-mean if inputs[i] else mean) + deviation * noise[i]
        noise[i] = llr if inputs[i] == words[i] else -llr


@kernel
def _pam3_loglik(words: np.ndarray, inputs: np.ndarray, step: float, noise: np.ndarray, loglik: np.ndarray) -> None:
    """`_pam_loglik` for p = 3. It uses no tables, so the compiler can vectorise it."""
    for i in range(len(words)):
        coset = np.int32(inputs[i]) - np.int32(words[i])
        for digit in range(3):
            other = digit + coset
            other += 3 * (other < 0) - 3 * (other > 2)  # modulo 3
            distance = noise[i] + np.float32(step) * np.float32(other - inputs[i])
            loglik[np.uint64(3 * i + digit)] = np.float32(-0.5) * distance * distance


@kernel
def _pam_loglik(
    field: DigitField, words: np.ndarray, inputs: np.ndarray, step: float, noise: np.ndarray, loglik: np.ndarray
) -> None:
    """−½·(the distance from the output to each level, in units of σ)²."""
    for i in range(len(words)):
        coset = field.add[inputs[i], field.negative[words[i]]]
        for digit in range(field.p):
            distance = noise[i] + np.float32(step) * np.float32(np.int32(field.add[coset, digit]) - np.int32(inputs[i]))
            loglik[i, digit] = np.float32(-0.5) * distance * distance


@kernel
def _tabled_loglik(
    field: DigitField, words: np.ndarray, inputs: np.ndarray, table: np.ndarray, rows: np.ndarray, loglik: np.ndarray
) -> None:
    for i in range(len(words)):
        coset = field.add[inputs[i], field.negative[words[i]]]
        for digit in range(field.p):
            loglik[i, digit] = table[rows[i], field.add[coset, digit]]
