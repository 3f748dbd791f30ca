"""Maximum-likelihood decoding on the erasure channel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.channels.interface import Channel, Observation
from grslib.codes.linear import LinearCode, with_coset, without_coset
from grslib.decoding.erasure.frame_kernel import Workspace, decode_frames, new_workspace
from grslib.decoding.hard import broadcast_erasures
from grslib.decoding.interface import NEVER_HALT, Decisions
from grslib.decoding.tableau_decoder import TableauDecoder

REVISION = 1  # raise it whenever a change alters a decision or a step count


@dataclass(frozen=True)
class ErasureResult:
    """What `ErasureDecoder` returns.

    Attributes:
        codewords: the decisions, of shape (..., N).
        unique: whether no other codeword agrees with the digits received, of shape (...).
        iterations: the number of elimination steps, of shape (...).
    """

    codewords: np.ndarray
    unique: np.ndarray
    iterations: np.ndarray


class ErasureDecoder(TableauDecoder):
    """ML decoding of erasures over GF(2) or GF(3), as in Section IV-A of Zheng and Ma's paper.

    It finds a codeword that agrees with every digit received. With E the erased positions, R the others and H the
    parity-check matrix, that means solving H_E · c_E = −H_R · c_R. The solution is unique if H_E has full column rank.

    `method="lagrange"`, the default for GRS codes, interpolates on the k symbols with the fewest erasures and then
    changes the basis. `method="elimination"` starts from a fixed systematic matrix. A step reduces one column to a
    unit vector. If several codewords fit, both methods set the last undetermined digits to zero.

    >>> from grslib import extended_bch
    >>> result = ErasureDecoder(extended_bch(8, 4)).decode([1, 0, 1, 0, 1, 1, 0, 1], [0, 1, 0, 1, 0, 0, 1, 0])
    >>> result.codewords.tolist(), bool(result.unique)
    ([1, 1, 1, 1, 1, 1, 1, 1], True)
    """

    advice = "The decoder is ML already, so only another code does better."
    erasures_only = True

    def __init__(self, code: LinearCode, method: str | None = None) -> None:
        super().__init__(code, method)
        self._prepare()

    def __repr__(self) -> str:
        return f"ErasureDecoder({self.code!r}, method={self.method!r})"

    def decode(self, received: ArrayLike, erased: ArrayLike) -> ErasureResult:
        """Decode digits of shape (..., N). Where `erased` is true they may hold anything.

        The two arrays broadcast. Known digits that fit no codeword raise ValueError.
        """
        code = self.code
        digits, flags = broadcast_erasures(received, erased, code.length)
        if digits.dtype != np.uint8 or code.coset.any():
            digits = without_coset(code, _checks.digits("received", np.where(flags, 0, digits), code.p))
        result = self.decode_linear(digits, flags, NEVER_HALT)
        shape = digits.shape[:-1]
        codewords = with_coset(code, result.codewords).reshape(digits.shape)
        return ErasureResult(codewords, result.unique.reshape(shape), result.iterations.reshape(shape))

    def identity(self) -> dict[str, Any]:
        """What stored counts are keyed on. No setting changes a decision."""
        return {"erasure": REVISION}

    def check_channel(self, channel: Channel) -> None:
        """Refuse a channel that can deliver a wrong digit."""
        if not channel.erases_only:
            raise ValueError(f"channel must be a BEC for an ErasureDecoder, not {channel!r}")

    def decide(self, observation: Observation, halt: np.ndarray) -> Decisions:
        """Decode a simulation's frames from the digits that arrived."""
        return Decisions(self.decode_linear(*observation.hard(), halt).codewords)

    def decode_linear(self, digits: np.ndarray, erased: np.ndarray, halt: np.ndarray) -> ErasureResult:
        """For simulations: decode uint8 digits in the code without its coset. Setting `halt[0]` abandons the rest."""
        digits, erased = (
            _checks.frozen(np.ascontiguousarray(x).view(np.uint8).reshape(-1, self.code.length))
            for x in (digits, erased)
        )
        result = ErasureResult(np.empty_like(digits), np.empty(len(digits), bool), np.empty(len(digits), np.int64))
        outputs = result.codewords, result.unique, result.iterations
        invalid = decode_frames(self._workspace(), digits, erased, *outputs, halt)
        if invalid >= 0:
            _checks.digits(f"frame {invalid} of received", np.where(erased[invalid], 0, digits[invalid]), self.code.p)
            raise ValueError(
                f"received must agree with a codeword where it is not erased, but frame {invalid} does not"
            )
        return result

    def _new_workspace(self) -> Workspace:
        return new_workspace(self._checks, self._grs)
