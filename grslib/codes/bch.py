"""Binary BCH codes, and their extension by an overall parity bit."""

from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.field import Field, PowerSums, conventional_field, extension_field
from grslib.codes.linear import LinearCode
from grslib.codes.positions import log2_length


class BCHCode(LinearCode):
    """A BCH code, perhaps extended or shortened. Beside its matrices it keeps what `AlgebraicDecoder` needs."""

    def __init__(self, checks: np.ndarray, sums: PowerSums, name: str) -> None:
        super().__init__(parity_check=checks, name=name)
        self._power_sums = sums
        self.all_checks = self.parity_check  # a user did not choose these rows, so the redundant ones are not kept

    @property
    def designed_distance(self) -> int:
        """The BCH bound: one more than the number of consecutive roots. The minimum distance is at least this."""
        return self._power_sums.checks + 1

    def _shortened(self, removed: np.ndarray) -> LinearCode:
        plain = super()._shortened(removed)
        sums = self._power_sums
        sums = sums._replace(points=sums.points[~removed], weights=sums.weights[~removed])
        code = BCHCode(plain.parity_check, sums, self.name)
        code.generator = plain.generator
        return code


def bch_code(length: int, dimension: int, *, poly: Any = None) -> BCHCode:
    """The narrow-sense primitive binary BCH code, as galois and MATLAB build it by default.

    Its codewords are the binary polynomials with c(α) = c(α²) = … = c(α^(δ−1)) = 0, where α is a root of `poly` and δ
    is `code.designed_distance`. A codeword lists the coefficients of c(x) from the highest power down. `encode` is
    systematic, with the message first. The highest dimension gives the Hamming code.

    Args:
        length: 2^m − 1, at least 3. `shortened` gives other lengths.
        dimension: one that a BCH code of this length has.
        poly: the primitive polynomial of GF(2^m), as for `GRSCode`. The default is MATLAB's.

    >>> bch_code(7, 4).encode([0, 0, 0, 1]).tolist(), bch_code(255, 207).designed_distance
    ([0, 0, 0, 1, 0, 1, 1], 13)
    """
    length = _checks.integer("length", length, 3, _checks.MAX_LENGTH)
    if length & (length + 1):
        raise ValueError(f"length must be 2^m − 1, not {length}; for others see extended_bch and code.shortened")
    field = conventional_field(2, length.bit_length(), poly)
    checks, distance = _bch_checks(field, dimension)
    points = field.exp[::-1]
    return BCHCode(checks[:, ::-1], PowerSums(field, points, weights=points, checks=distance - 1), "BCH")


def extended_bch(length: int, dimension: int) -> BCHCode:
    """The narrow-sense primitive binary BCH code, with an overall parity bit at the end.

    Its codewords satisfy Σ_j c_j·x_j^i = 0 for i = 0, …, δ − 2, where δ is `code.designed_distance`. Here x_j = α^j for
    a root α of the Conway polynomial, and the last position has x_j = 0. The highest dimension gives the extended
    Hamming code.

    Args:
        length: a power of two, at least 4.
        dimension: one that a BCH code of this length has.

    >>> code = extended_bch(128, 64)
    >>> code.parity_check.shape, code.designed_distance
    ((64, 128), 22)
    """
    field = extension_field(2, log2_length(length, 4))
    checks, distance = _bch_checks(field, dimension)
    checks = np.vstack([np.pad(checks, ((0, 0), (0, 1))), np.ones(field.size, np.uint8)])
    points = np.append(field.exp, 0)
    return BCHCode(checks, PowerSums(field, points, weights=np.ones_like(points), checks=distance), "eBCH")


def power_sums(code: BCHCode) -> PowerSums:
    """The checks over GF(2^m) that define the code, for the decoder."""
    return code._power_sums


def _bch_checks(field: Field, dimension: int) -> tuple[np.ndarray, int]:
    """The parity checks and the designed distance of the BCH code of this dimension, before any extension.

    If α^i is a root of a binary polynomial, so are α^2i, α^4i, and so on: its cyclotomic coset. So the checks need only
    the smallest exponent of each coset, its leader. Column j holds the bits of α^(i·j) for each leader i.
    """
    order = field.size - 1
    dimension = _checks.integer("dimension", dimension, 1, order)
    roots: set[int] = set()
    dimensions = {}  # by leader: the dimension that is left once its coset and all earlier ones are roots
    for exponent in range(1, order):
        if exponent not in roots:
            roots |= {(exponent << shift) % order for shift in range(field.m)}
            dimensions[exponent] = order - len(roots)
    if dimension not in dimensions.values():
        nearest = sorted(sorted(dimensions.values(), key=lambda k: abs(k - dimension))[:4])
        raise ValueError(f"dimension must be that of a BCH code of length {order}, such as {nearest}, not {dimension}")
    leaders = [leader for leader, left in dimensions.items() if left >= dimension]
    # The first power of α that is not a root gives the designed distance.
    distance = min(dimensions.keys() - leaders, default=order)
    return np.vstack([field.image(field.power(leader * np.arange(order))).T for leader in leaders]), distance
