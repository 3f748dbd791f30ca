"""Ordered statistics decoding with local constraints."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decisions
from grslib.decoding.lcosd.frame_kernel import Workspace, decode_frames, new_workspace
from grslib.decoding.lcosd.trellis_kernel import trellis_shape
from grslib.decoding.soft import SoftDecoder
from grslib.decoding.tableau_decoder import TableauDecoder

MAX_LENGTH = 4096
MAX_QUERIES = 2**26
MAX_TRELLIS_BYTES = 2**31
REVISION = 1  # raise it whenever a change alters a decision or a query count


@dataclass(frozen=True)
class SoftResult:
    """What `LCOSD` returns.

    Attributes:
        codewords: the decisions, of shape (..., N).
        queries: the number of error patterns examined, of shape (...).
        iterations: the number of elimination steps in the change of basis, of shape (...).
    """

    codewords: np.ndarray
    queries: np.ndarray
    iterations: np.ndarray


class LCOSD(TableauDecoder, SoftDecoder[SoftResult]):
    """Ordered statistics decoding with local constraints (LC-OSD), over GF(2) and GF(3).

    Let z be the hard decisions. An error pattern e has the soft weight γ(e) = Σ_i ln(P(y_i | z_i) / P(y_i | z_i −
    e_i)), and the ML codeword is z − e for the pattern of least γ that gives a codeword.

    The decoder searches the K most reliable independent positions and the δ most reliable of the others. It takes the
    patterns on those K + δ positions that meet the δ parity checks among them, by rising soft weight w, and finds the
    other digits of each by re-encoding. It examines a further pattern only while fewer than `max_queries` have been
    examined and w + τ < γ(best pattern so far).

    The algorithm is by Liang, Wang, Cai and Ma. Section IV-B of Zheng and Ma's paper applies it to GRS codes and trits.

    Args:
        code: any linear code over GF(2) or GF(3), of length at most 4,096.
        delta: the trellis has p^delta states. A value above N − K acts as N − K, which is Viterbi decoding.
        max_queries: the most patterns examined for one frame.
        stop: "exact" has τ = 0 and is ML unless the query limit is reached. "dai", the dynamic approximate ideal
            rule, takes for τ the expected soft weight of the errors on the re-encoded positions. It needs true
            log-likelihoods, not scaled ones.
        method: "lagrange" (interpolation and change of basis; the default for GRS codes) or "elimination".
            The decisions are the same.

    >>> from grslib import extended_bch
    >>> LCOSD(extended_bch(8, 4)).decode_llr([2.0, 1.5, -0.3, 2.2, 0.9, 3.0, 1.1, 2.5]).codewords.tolist()
    [0, 0, 0, 0, 0, 0, 0, 0]
    """

    advice = 'Raise max_queries or delta, set stop to "exact", or use SternDecoder.'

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
        """δ, the number of local checks."""
        return self._delta

    @property
    def max_queries(self) -> int:
        """The most patterns examined for one frame."""
        return self._max_queries

    @property
    def stop(self) -> str:
        """The stopping rule: "dai" or "exact"."""
        return self._stop

    def __repr__(self) -> str:
        return f"LCOSD({self.code!r}, delta={self.delta}, max_queries={self.max_queries}, stop={self.stop!r})"

    def identity(self) -> dict[str, Any]:
        """The settings that change decisions, on which stored counts are keyed."""
        return {"lcosd": REVISION, "delta": self.delta, "max_queries": self.max_queries, "stop": self.stop}

    def _empty_result(self, frames: int) -> SoftResult:
        codewords = np.empty((frames, self.code.length), np.uint8)
        return SoftResult(codewords, np.empty(frames, np.int64), np.empty(frames, np.int64))

    def _decode_frames(self, soft: np.ndarray, result: SoftResult, halt: np.ndarray) -> int:
        return decode_frames(self._workspace(), soft, result.codewords, result.queries, result.iterations, halt)

    def _decisions(self, result: SoftResult) -> Decisions:
        return Decisions(result.codewords, result.queries, result.queries >= self.max_queries)

    def _new_workspace(self) -> Workspace:
        return new_workspace(self._checks, self._grs, self.delta, self.max_queries, self.stop == "dai")
