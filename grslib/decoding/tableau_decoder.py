"""Decoders of binary and ternary codes that reach a systematic form in either of the paper's two ways."""

from grslib.codes.encoder import packed_checks
from grslib.codes.linear import LinearCode
from grslib.decoding.interface import Decoder
from grslib.decoding.systematic.lagrange import new_interpolator, resolve_method


class TableauDecoder(Decoder):
    """`method` changes the steps taken and no decision, so it is no part of the identity."""

    returns_codewords = True
    _derived = ("_checks", "_grs")

    def __init__(self, code: LinearCode, method: str | None) -> None:
        super().__init__(code)
        if code.p > 3:
            raise ValueError(
                f"code must be over GF(2) or GF(3) for {type(self).__name__}, not p = {code.p}; "
                "SternDecoder also takes GF(4), GF(5) and GF(7), and AlgebraicDecoder any GRS code"
            )
        self._method = resolve_method(code, method)

    @property
    def method(self) -> str:
        """How a systematic form is reached: "lagrange" or "elimination"."""
        return self._method

    def _prepare(self) -> None:
        self._checks = packed_checks(self.code)
        self._grs = new_interpolator(self.code, self.method)
