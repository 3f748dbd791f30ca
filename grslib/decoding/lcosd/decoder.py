"""Ordered statistics decoding with local constraints."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import NEVER_HALT, Decoder
from grslib.decoding.lcosd.frame_kernel import Workspace, decode_frames, new_workspace
from grslib.decoding.lcosd.trellis_kernel import trellis_shape
from grslib.decoding.systematic.input_kernel import narrow_frames

MAX_LENGTH = 4096
MAX_QUERIES = 2**26
MAX_TRELLIS_BYTES = 2**31
REVISION = 1  # raise it whenever a change alters a decision or a query count

_DIGITS_AT_ONCE = 2**18


@dataclass(frozen=True)
class SoftResult:
    """`codewords` (..., N); the patterns examined, `queries` (...); the elimination steps, `iterations` (...)."""

    codewords: np.ndarray
    queries: np.ndarray
    iterations: np.ndarray


class LCOSD(Decoder):
    """LC-OSD of Liang, Wang, Cai and Ma, over GF(2) and, as Zheng and Ma extend it, over GF(3).

    The K most reliable independent positions and the `delta` most reliable of the others are searched; the rest are
    re-encoded. Error patterns on the searched part that meet the `delta` local checks are taken by rising partial soft
    weight. After the first, a pattern is examined only while fewer than `max_queries` have been, and its partial weight
    plus τ is below the least total weight so far.

    Args:
        delta: the trellis has p^delta states. A value above N − K acts as N − K, which is Viterbi decoding.
        stop: "exact" has τ = 0 and is ML unless the query limit is reached. "dai" takes for τ the expected weight of
            the re-encoded part, and so needs true log-likelihoods, not scaled ones.
        method: "lagrange" (interpolation and change of basis; the default for GRS codes) or "elimination".
            The decisions are the same.

    >>> from grslib import extended_bch
    >>> LCOSD(extended_bch(8, 4)).decode_llr([2.0, 1.5, -0.3, 2.2, 0.9, 3.0, 1.1, 2.5]).codewords.tolist()
    [0, 0, 0, 0, 0, 0, 0, 0]
    """

    def __init__(
        self, code: LinearCode, delta: int = 8, max_queries: int = 2**16, stop: str = "dai", method: str | None = None
    ) -> None:
        super().__init__(code, method)
        _checks.integer("the length of code", code.length, 2, MAX_LENGTH)
        self._delta = min(_checks.integer("delta", delta, 0), code.length - code.dimension)
        self._max_queries = _checks.integer("max_queries", max_queries, 1, MAX_QUERIES)
        self._stop = _checks.choice("stop", stop, ("dai", "exact"))
        sizes = (4 * math.prod(trellis_shape(code.p, code.dimension, d)) for d in range(32))
        largest = sum(size <= MAX_TRELLIS_BYTES for size in sizes) - 1
        if self.delta > largest:
            raise ValueError(f"delta must be at most {largest} for this code, to fit the trellis in 2 GiB, not {delta}")
        self._prepare()

    @property
    def delta(self) -> int:
        return self._delta

    @property
    def max_queries(self) -> int:
        return self._max_queries

    @property
    def stop(self) -> str:
        return self._stop

    def __repr__(self) -> str:
        return f"LCOSD({self.code!r}, delta={self.delta}, max_queries={self.max_queries}, stop={self.stop!r})"

    def decode(self, loglik: ArrayLike) -> SoftResult:
        """Decode from `loglik[..., i, x]` = ln P(y_i | digit i of the codeword is x), up to a constant for each i.

        −inf rules a digit out. NaN, and a position whose digits are all ruled out, raise ValueError.
        """
        code = self.code
        array = _checks.numeric("loglik", loglik, code.length, code.p)
        if code.coset.any():
            array = array[..., np.arange(code.length)[:, None], (np.arange(code.p) + code.coset[:, None]) % code.p]
        return self._decode_checked("loglik", array, array.shape[:-2], code.p)

    def decode_llr(self, llr: ArrayLike) -> SoftResult:
        """Decode a binary code from `llr[..., i]` = ln P(y_i | 0) / P(y_i | 1): positive favours 0.

        For BPSK that sends 0 as +1, with noise of variance σ², that is 2·y/σ². ±inf marks a known bit and 0 a punctured
        one. NaN raises ValueError.
        """
        if self.code.p != 2:
            raise ValueError(f"decode_llr needs a binary code, not p = {self.code.p}; use decode")
        array = _checks.numeric("llr", llr, self.code.length)
        if self.code.coset.any():
            array = array * (1 - 2 * self.code.coset.astype(np.float32))
        return self._decode_checked("llr", array, array.shape[:-1], 1)

    def _decode_checked(self, name: str, array: np.ndarray, shape: tuple[int, ...], width: int) -> SoftResult:
        length = self.code.length
        frames = array.reshape(-1, length, width)
        result = self._empty_result(len(frames))
        at_once = max(1, _DIGITS_AT_ONCE // length)  # bounds the copies, and lets Ctrl-C through between calls
        for start in range(0, len(frames), at_once):
            part = slice(start, start + at_once)
            soft = _single_precision(frames[part])
            outputs = result.codewords[part], result.queries[part], result.iterations[part]
            invalid = decode_frames(self._workspace(), soft, *outputs, NEVER_HALT)
            if invalid >= 0:
                rule = "must not hold NaN" + (", and must leave each position a possible digit" if width > 1 else "")
                raise ValueError(f"{name} {rule}, but frame {start + invalid} breaks this")
        codewords = self._with_coset(result.codewords).reshape(*shape, length)
        return SoftResult(codewords, result.queries.reshape(shape), result.iterations.reshape(shape))

    def _decode_linear(self, soft: np.ndarray, halt: np.ndarray) -> SoftResult:
        """Decode trusted float32 frames in the code without its coset. Setting `halt[0]` abandons the rest."""
        result = self._empty_result(len(soft))
        flat = _checks.as_frames(soft, math.prod(soft.shape[1:]))
        if decode_frames(self._workspace(), flat, result.codewords, result.queries, result.iterations, halt) >= 0:
            raise ValueError("the channel's log-likelihoods must not hold NaN")
        return result

    def _empty_result(self, frames: int) -> SoftResult:
        codewords = np.empty((frames, self.code.length), np.uint8)
        return SoftResult(codewords, np.empty(frames, np.int64), np.empty(frames, np.int64))

    def _new_workspace(self) -> Workspace:
        return new_workspace(self._checks, self._grs, self.delta, self.max_queries, self.stop == "dai")

    def _identity(self) -> dict[str, Any]:
        return {"lcosd": REVISION, "delta": self.delta, "max_queries": self.max_queries, "stop": self.stop}


def _single_precision(frames: np.ndarray) -> np.ndarray:
    """Soft values of shape (frames, N, width), as rows of float32."""
    size = math.prod(frames.shape[1:])
    if frames.dtype == np.float32:
        return _checks.as_frames(frames, size)
    wide, narrow = _checks.as_frames(frames.astype(np.float64, copy=False), size), np.empty((len(frames), size), "f4")
    narrow_frames(wide, frames.shape[-1], np.empty(size), narrow)
    return narrow
