"""What a decoder is given when codewords cross a channel, plain or tilted."""

from typing import NamedTuple

import numpy as np

from grslib.channels.interface import BEC, BPSK, PAM3, Channel
from grslib.channels.noise_kernel import (
    NORMALS_AT_ONCE,
    WORDS_AT_ONCE,
    bpsk_llr,
    fill_normal,
    pam3_loglik,
    random_digits,
    random_uint32,
)
from grslib.channels.tilting import TiltedChannel


class Observation(NamedTuple):
    values: np.ndarray  # erasure flags or LLRs, (frames, N); or log-likelihoods, (frames, N, p)
    log_weights: np.ndarray | None = None
    cells: np.ndarray | None = None


class Link:
    """A channel that carries the codeword plus a uniform coset, which the receiver removes.

    On BPSK and the BEC the coset changes nothing and is not drawn. With `tilt` None the channel is followed exactly.
    """

    def __init__(self, channel: Channel, tilt: float | None) -> None:
        self._channel = channel
        direct = tilt is None and isinstance(channel, BEC | BPSK | PAM3)
        self._tilted = None if direct else TiltedChannel(channel, tilt or 0.0)

    def send(self, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        channel = self._channel
        if self._tilted is not None:
            return self._send_tilted(self._tilted, words, bits)
        if isinstance(channel, BEC):
            threshold = round(channel.erasure_probability * 2**32)
            return Observation(random_uint32(bits, words.size).reshape(words.shape) < threshold)
        noise = standard_normal(bits, words.size)
        return Observation(
            self._soft_values(words, random_digits(bits, 3, *words.shape) if channel.p == 3 else words, noise)
        )

    def _send_tilted(self, tilted: TiltedChannel, words: np.ndarray, bits: np.random.BitGenerator) -> Observation:
        channel, cells = self._channel, tilted.cells
        draw = tilted.draw(bits, *words.shape)
        if isinstance(channel, BEC):
            values = np.isfinite(cells.loglik).all(axis=1).take(draw.cells)
        elif isinstance(channel, BPSK | PAM3):
            inputs = cells.sent.astype(np.uint8).take(draw.cells)
            values = self._soft_values(words, inputs, draw.noise.ravel())
        else:
            # The input is the codeword's digit plus the coset, so digit x would have put in x − digit + input.
            offsets = cells.sent[draw.cells] - words
            inputs = (offsets[..., None] + np.arange(channel.p)) % channel.p
            values = cells.loglik.astype(np.float32)[draw.cells[..., None], inputs]
        return Observation(values, draw.log_weights, draw.cells)

    def _soft_values(self, words: np.ndarray, inputs: np.ndarray, noise: np.ndarray) -> np.ndarray:
        channel = self._channel
        assert isinstance(channel, BPSK | PAM3)
        if isinstance(channel, BPSK):
            bpsk_llr(words.ravel(), inputs.ravel(), channel.sigma, noise)
            return noise.reshape(words.shape)
        loglik = np.empty((*words.shape, 3), np.float32)
        pam3_loglik(words.ravel(), inputs.ravel(), channel.levels[0] / channel.sigma, noise, loglik.ravel())
        return loglik


def standard_normal(bits: np.random.BitGenerator, count: int) -> np.ndarray:
    blocks = -(-count // NORMALS_AT_ONCE)
    normals = np.empty(blocks * NORMALS_AT_ONCE, np.float32)
    fill_normal(bits.random_raw(blocks * WORDS_AT_ONCE).view(np.int32), normals)
    return normals[:count]
