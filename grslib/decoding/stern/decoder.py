"""Near-ML decoding by a soft-decision Stern–Dumer search."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.encoder import packed_checks, systematic_checks
from grslib.codes.linear import LinearCode
from grslib.codes.packed_field import ALPHABETS
from grslib.decoding.interface import Decisions
from grslib.decoding.soft import SoftDecoder
from grslib.decoding.stern.frame_kernel import Workspace, decode_frames, new_workspace
from grslib.decoding.stern.plan import plan_rounds
from grslib.decoding.stern.spectrum import measure_crowding
from grslib.decoding.systematic.lagrange import new_interpolator

MAX_LENGTH = 8192
REVISION = 0  # raise it whenever a change alters a decision or the work counted


@dataclass(frozen=True)
class SternResult:
    codewords: np.ndarray
    queries: np.ndarray
    doubt: np.ndarray
    at_limit: np.ndarray


class SternDecoder(SoftDecoder[SternResult]):
    """Near-ML decoding."""

    advice = "Raise max_work, or lower tolerance."
    query_cost = 0.05

    def __init__(self, code: LinearCode, max_work: int = 2**26, tolerance: float = 0.1) -> None:
        super().__init__(code)
        if code.p not in ALPHABETS:
            raise ValueError(f"code must be over GF(2), GF(3), GF(4), GF(5) or GF(7), not p = {code.p}")
        _checks.integer("the length of code", code.length, 2, MAX_LENGTH)
        self.max_work = _checks.integer("max_work", max_work, 1, 2**48)
        self.tolerance = _checks.real("tolerance", tolerance, 0, 1)

    def __repr__(self) -> str:
        return f"SternDecoder({self.code!r}, max_work={self.max_work}, tolerance={self.tolerance:g})"

    def identity(self) -> dict[str, Any]:
        return {"stern": REVISION, "max_work": self.max_work, "tolerance": f"{self.tolerance:.12g}"}

    def _new_workspace(self) -> Workspace:
        code = self.code
        rounds = plan_rounds(code.p, code.length, code.length - code.dimension)
        crowding = measure_crowding(code.p, systematic_checks(code)[0])
        plain = new_interpolator(code, "elimination")
        return new_workspace(packed_checks(code), plain, rounds, crowding, self.max_work, self.tolerance)

    def _empty_result(self, frames: int) -> SternResult:
        codewords = np.empty((frames, self.code.length), np.uint8)
        return SternResult(codewords, np.empty(frames, np.int64), np.empty(frames), np.empty(frames, bool))

    def _decode_frames(self, soft: np.ndarray, result: SternResult, halt: np.ndarray) -> int:
        return decode_frames(self._workspace(), soft, result.codewords, result.queries, result.doubt, result.at_limit, halt)

    def _decisions(self, result: SternResult) -> Decisions:
        return Decisions(result.codewords, result.queries, result.at_limit)
