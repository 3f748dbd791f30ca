"""Near-ML decoding by a soft-decision Stern–Dumer search."""

import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode
from grslib.codes.packed_field import ALPHABETS
from grslib.decoding.interface import NEVER_HALT, Decisions
from grslib.decoding.soft import SoftDecoder
from grslib.decoding.stern.frame_kernel import Workspace, decode_frames, new_workspace
from grslib.decoding.stern.plan import Tuning

MAX_LENGTH = 8192
MAX_WORK = 2**48
REVISION = 3  # raise it whenever a change alters a decision or the work counted

_BRIEF_WORK = 2**27  # about a second, which Ctrl-C can wait for
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class SternResult:
    """What `SternDecoder` returns.

    Attributes:
        codewords: (..., N), the likeliest codeword found.
        queries: (...), the work done, in the units of `max_work`. 1 if no round was needed.
        doubt: (...), the posterior error probability: an estimate of P(the decision is not the word sent | y).
        at_limit: (...), whether `max_work` ended the search.

    >>> from grslib import extended_bch
    >>> result = SternDecoder(extended_bch(8, 4)).decode_llr(np.zeros(8))  # all 16 codewords are equally likely
    >>> round(float(result.doubt), 4), bool(result.at_limit)
    (0.9375, False)
    """

    codewords: np.ndarray
    queries: np.ndarray
    doubt: np.ndarray
    at_limit: np.ndarray


class SternDecoder(SoftDecoder[SternResult]):
    """Near-ML decoding of any linear code over GF(2), GF(3), GF(4), GF(5) or GF(7), also where `LCOSD` falls short.

    It looks for the codeword c that maximises Σ ln P(y_i | c_i). The K + δ most reliable positions must satisfy δ
    parity checks. They are split into two halves, and the likeliest error patterns of each half are listed. Two
    patterns whose syndromes on those checks cancel give a codeword, so two lists of L patterns try up to L² patterns.

    Further rounds use longer lists, a new split and a perturbed order of the positions. The search stops when the
    probability that a likelier codeword remains is too small to pay for the next round. That probability needs true
    log-likelihoods, not scaled ones. The perturbation is the same for every frame, so a frame is decoded alike in any
    batch. docs/stern.md gives every equation.

    The search is Stern's and Dumer's, with soft weights as in Valembois and Fossorier's box-and-match and in Guo,
    Johansson, Mårtensson and Stankovski's soft Stern algorithm. The estimate of the posterior error probability
    follows Yuan, Médard, Galligan and Duffy.

    Args:
        code: of length at most 8,192.
        max_work: the cap on the work for one frame. No round starts that is expected to exceed it. One unit is the
            listing of one pattern, which takes a few nanoseconds.
        tolerance: how much error rate may be traded for time, from 0 to 1. The search stops once the error probability
            that it could still remove is about this share of what would remain anyway, or too small for its work.
            With 0 it stops only at `max_work`, or with a proof: a decision without `at_limit` is then ML, at any scale
            of the input.

    >>> from grslib import extended_bch
    >>> result = SternDecoder(extended_bch(8, 4)).decode_llr([4.0, 3.5, -0.3, 4.2, 2.9, 5.0, 3.1, 4.5])
    >>> result.codewords.tolist(), bool(result.doubt < 0.01)
    ([0, 0, 0, 0, 0, 0, 0, 0], True)
    """

    advice = "Raise max_work, or lower tolerance."
    query_cost = 0.05
    _tuning = Tuning()  # benchmarks set another on an instance

    def __init__(self, code: LinearCode, max_work: int = 2**26, tolerance: float = 0.1) -> None:
        super().__init__(code)
        if code.p not in ALPHABETS:
            raise ValueError(f"code must be over GF(2), GF(3), GF(4), GF(5) or GF(7), not p = {code.p}")
        _checks.integer("the length of code", code.length, 2, MAX_LENGTH)
        self._max_work = _checks.integer("max_work", max_work, 1, MAX_WORK)
        self._tolerance = _checks.real("tolerance", tolerance, 0, 1)

    @property
    def max_work(self) -> int:
        """The cap on the work for one frame."""
        return self._max_work

    @property
    def tolerance(self) -> float:
        """The share of the error rate that may be traded for time."""
        return self._tolerance

    def __repr__(self) -> str:
        return f"SternDecoder({self.code!r}, max_work={self.max_work}, tolerance={self.tolerance:g})"

    def identity(self) -> dict[str, Any]:
        """The settings that change decisions, on which stored counts are keyed."""
        return {"stern": REVISION, "max_work": self.max_work, "tolerance": f"{self.tolerance:.12g}"}

    def _new_workspace(self) -> Workspace:
        return new_workspace(self.code, self.max_work, self.tolerance, self._tuning)

    def _empty_result(self, frames: int) -> SternResult:
        codewords = np.empty((frames, self.code.length), np.uint8)
        return SternResult(codewords, np.empty(frames, np.int64), np.empty(frames), np.empty(frames, bool))

    def _decode_frames(self, soft: np.ndarray, result: SternResult, halt: np.ndarray) -> int:
        outputs = result.codewords, result.queries, result.doubt, result.at_limit
        run = functools.partial(decode_frames, self._workspace(), soft, outputs)
        is_brief = len(soft) * self.max_work <= _BRIEF_WORK
        return run(halt) if is_brief or halt is not NEVER_HALT else _interruptibly(run)

    def _decisions(self, result: SternResult) -> Decisions:
        return Decisions(result.codewords, result.queries, result.at_limit)


def _interruptibly(run: Callable[[np.ndarray], int]) -> int:
    """Wait for a kernel in another thread, since Python sees Ctrl-C only between calls."""
    run(np.ones(1, np.uint8))  # halts at once, so that any compiling happens here, where Ctrl-C can end it
    halt = np.zeros(1, np.uint8)
    with ThreadPoolExecutor(1) as pool:
        try:
            job = pool.submit(run, halt)
            while not wait([job], _POLL_SECONDS).done:  # on Windows, Ctrl-C does not end an endless wait
                pass
            return job.result()
        finally:
            halt[0] = 1
