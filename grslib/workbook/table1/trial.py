"""Counting the elimination steps of erasure decoding, for Table I."""

from typing import Any

import numpy as np
import scipy  # it loads scipy.stats on first use, so that only Table I waits for that

from grslib.channels import BEC
from grslib.channels.noise_kernel import choose_subsets, random_uint32
from grslib.codes.grs import GRSCode
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.montecarlo.tally import Tally
from grslib.montecarlo.trial import Trial

_MAX_SYMBOL_BITS = 16


class StepTrial(Trial):
    """With `conditional`, only frames with fewer than k whole symbols and at least K known bits are drawn.

    A frame is drawn from the distribution given the rarer of these two conditions, and is rejected if it breaks the
    other. That gives exactly the conditional distribution, even where one frame in a million meets both.
    """

    decoder: ErasureDecoder
    _channel_entry = "steps"

    def __init__(self, decoder: ErasureDecoder, channel: BEC, seed: int, conditional: bool) -> None:
        code = decoder.code
        erasure = channel.erasure_probability
        if not isinstance(code, GRSCode) or code.p != 2 or code.m > _MAX_SYMBOL_BITS:
            raise ValueError(f"steps are counted for binary GRS codes with m at most {_MAX_SYMBOL_BITS}, not {code!r}")
        setting = {"conditional": conditional, "m": code.m}
        kind = "conditional steps" if conditional else "steps"
        super().__init__(decoder, channel, seed, setting, [repr(decoder), repr(channel), kind])
        self._grs = code
        self._conditional = conditional
        # P(i whole symbols) for i < k, and P(i erased bits) for i ≤ N − K.
        self._whole = scipy.stats.binom.pmf(np.arange(code.k), code.n, (1 - erasure) ** code.m)
        self._erasures = scipy.stats.binom.pmf(np.arange(code.length - code.dimension + 1), code.length, erasure)
        # Every pattern of erasures within one symbol, and its probability; 0 for the pattern with no erasure.
        self._patterns = (np.arange(2**code.m)[:, None] >> np.arange(code.m) & 1).astype(bool)
        self._pattern_weights = np.where(self._patterns, erasure, 1 - erasure).prod(axis=1) * self._patterns.any(axis=1)
        if conditional and not self.condition_probability > 1e-200:
            raise ValueError(f"no frame of {code!r} on {channel!r} both needs a change of basis and has K known bits")

    @property
    def condition_probability(self) -> float:
        """The probability of the rarer condition: an upper bound on the share of frames that meet both."""
        return float(min(self._whole.sum(), self._erasures.sum()))

    def _decoder_identity(self) -> dict[str, Any]:
        return self.decoder.identity() | {"method": self.decoder.method}

    def _run_frames(self, bits: np.random.BitGenerator, frames: int, halt: np.ndarray) -> Tally:
        sent = self.random_codewords(bits, frames)
        if self._conditional:
            erased = self.conditional_erasures(bits, frames)
            received = sent * ~erased
        else:
            received, erased = self._link.send(sent, bits).hard()
        result = self.decoder.decode_linear(received, erased, halt)
        steps = result.iterations.astype(float)
        wrong = (result.codewords != sent).any(axis=1)
        if not halt[0]:  # a halted decoder leaves some rows unset
            self.check_codewords(result.codewords[wrong])
        errors = int(wrong.sum())
        squares = float((steps**2).sum())
        return Tally(frames, errors, errors, undetected=errors, total=float(steps.sum()), squares=squares)

    def conditional_erasures(self, bits: np.random.BitGenerator, frames: int) -> np.ndarray:
        """A mask of erased bits for each frame, all of which meet both conditions."""
        code = self._grs
        kept = np.zeros((0, code.length), bool)
        while len(kept) < frames:
            missing = frames - len(kept)
            if self._whole.sum() < self._erasures.sum():
                damaged = _subsets(bits, code.n - _sample(bits, self._whole, missing), code.n)
                patterns = _sample(bits, self._pattern_weights, damaged.size) * damaged.ravel()
                erased = self._patterns.take(patterns, axis=0).reshape(missing, code.length)
                meets = erased.view(np.uint8).sum(axis=1, dtype=np.uint16) <= code.length - code.dimension
            else:
                erased = _subsets(bits, _sample(bits, self._erasures, missing), code.length)
                damaged = np.logical_or.reduce([erased[:, digit :: code.m] for digit in range(code.m)])
                meets = code.n - damaged.sum(axis=1) < code.k
            kept = np.concatenate([kept, erased[meets]])
        return kept


def _sample(bits: np.random.BitGenerator, weights: np.ndarray, count: int) -> np.ndarray:
    """Random indices, with probabilities in proportion to `weights`."""
    return np.searchsorted(np.cumsum(weights) / weights.sum() * 2**32, random_uint32(bits, count) + 0.5)


def _subsets(bits: np.random.BitGenerator, sizes: np.ndarray, items: int) -> np.ndarray:
    """For each size, the mask of a uniformly random subset of that many of the `items`."""
    chosen = np.empty((len(sizes), items), bool)
    choose_subsets(sizes, random_uint32(bits, chosen.size).reshape(chosen.shape), chosen)
    return chosen
