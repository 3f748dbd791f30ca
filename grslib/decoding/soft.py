"""Between a user's soft values and a kernel: checks, the coset, precision and shapes."""

import math
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.interface import Observation
from grslib.codes.linear import with_coset
from grslib.decoding.interface import NEVER_HALT, Decisions, Decoder
from grslib.decoding.systematic.input_kernel import narrow_frames

R = TypeVar("R")


class SoftDecoder(Decoder, Generic[R]):
    """A decoder of log-likelihoods. Its result `R` is a dataclass of `codewords` and other arrays by frame."""

    returns_codewords = True
    _digits_at_once = 2**18  # bounds the copies, and lets Ctrl-C through between calls of the kernel

    def decode(self, loglik: ArrayLike) -> R:
        """Decode from `loglik[..., i, x]` = ln P(y_i | digit i of the codeword is x), up to a constant for each i.

        −inf rules a digit out. NaN, and a position whose digits are all ruled out, raise ValueError.
        """
        array = _checks.numeric("loglik", loglik, self.code.length, self.code.p)
        return self._decode_checked("loglik", self._shifted(array, self.code.coset), array.shape[:-2], self.code.p)

    def decode_llr(self, llr: ArrayLike) -> R:
        """Decode a binary code from `llr[..., i]` = ln P(y_i | 0) / P(y_i | 1): positive favours 0.

        For BPSK that sends 0 as +1, with noise of variance σ², that is 2·y/σ². The scale matters, since the stopping
        rules use probabilities: given y in place of 2·y/σ², LC-OSD's default rule makes about 30 times the errors.
        ±inf marks a known bit and 0 a punctured one. NaN raises ValueError.
        """
        if self.code.p != 2:
            raise ValueError(f"decode_llr needs a binary code, not p = {self.code.p}; use decode")
        array = _checks.numeric("llr", llr, self.code.length)
        if self.code.coset.any():
            array = array * (1 - 2 * self.code.coset.astype(np.float32))
        return self._decode_checked("llr", array, array.shape[:-1], 1)

    def decide(self, observation: Observation, halt: np.ndarray) -> Decisions:
        """Decode a simulation's frames from their soft values."""
        soft = observation.soft()
        result = self._empty_result(len(soft))
        if self._decode_frames(_checks.as_frames(soft, math.prod(soft.shape[1:])), result, halt) >= 0:
            raise ValueError("the channel's log-likelihoods must not hold NaN")
        return self._decisions(result)

    def _empty_result(self, frames: int) -> R:
        raise NotImplementedError

    def _decode_frames(self, soft: np.ndarray, result: R, halt: np.ndarray) -> int:
        """Fill `result` from float32 rows of N LLRs or N·p log-likelihoods. Returns the first invalid row, or −1."""
        raise NotImplementedError

    def _decisions(self, result: R) -> Decisions:
        raise NotImplementedError

    def _decode_checked(self, name: str, array: np.ndarray, shape: tuple[int, ...], width: int) -> R:
        """Decode in parts, and give the result the leading axes `shape`. A position has `width` soft values."""
        frames = array.reshape(-1, self.code.length, width)
        empty: Any = self._empty_result(len(frames))
        kind = type(empty)
        outputs = vars(empty)
        at_once = max(1, self._digits_at_once // self.code.length)
        for start in range(0, len(frames), at_once):
            part = slice(start, start + at_once)
            views = kind(**{field: values[part] for field, values in outputs.items()})
            invalid = self._decode_frames(_single_precision(frames[part]), views, NEVER_HALT)
            if invalid >= 0:
                rule = "must not hold NaN" + (", and must leave each position a possible digit" if width > 1 else "")
                raise ValueError(f"{name} {rule}, but frame {start + invalid} breaks this")
        outputs = outputs | {"codewords": with_coset(self.code, empty.codewords)}
        return kind(**{field: values.reshape(shape + values.shape[1:]) for field, values in outputs.items()})


def _single_precision(frames: np.ndarray) -> np.ndarray:
    """Soft values of shape (frames, N, width), as rows of float32."""
    size = math.prod(frames.shape[1:])
    width = frames.shape[-1]
    if frames.dtype == np.float32:
        return _checks.as_frames(frames, size)
    wide = frames.astype(np.float64, copy=False)
    narrow = np.empty((len(frames), size), np.float32)
    narrow_frames(_checks.as_frames(wide, size), width, np.empty(size), narrow)
    return narrow
