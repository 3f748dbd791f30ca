"""GF(p^m) and the images of its elements as m digits of GF(p)."""

import functools
from typing import Any

import numpy as np

from grslib import _checks
from grslib._compile.jit import kernel
from grslib.codes.digits import DigitField, digit_field
from grslib.codes.field_polynomial import coefficients, default_poly, why_not_primitive

MAX_FIELD_SIZE = 2**22


class Field:
    """GF(p)[x] / f(x) for a primitive f with root α, held as tables of powers and logarithms.

    The element b_0 + b_1·α + … + b_{m−1}·α^{m−1} is the integer Σ b_j·p^j, as in galois. Its image is
    (b_0, …, b_{m−1}): lowest degree first, the reverse of galois's `.vector()`.
    """

    def __init__(self, p: int, poly: tuple[int, ...]) -> None:
        self.p, self.m, self.poly = p, len(poly) - 1, poly
        self.size: int = p**self.m
        self.digits = digit_field(p)
        self.exp = np.empty(self.size - 1, np.int32)
        period = _fill_powers(self.digits, np.array(poly, np.uint8), np.zeros(self.m, np.uint8), self.exp)
        if period != self.size - 1:
            raise ValueError(why_not_primitive(p, poly, period))
        self.log = np.zeros(self.size, np.int32)
        self.log[self.exp] = np.arange(self.size - 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return _shared_field, (self.p, self.poly)

    def power(self, exponents: np.ndarray) -> np.ndarray:
        """α to the given exponents."""
        return self.exp[exponents % (self.size - 1)]

    def image(self, elements: np.ndarray) -> np.ndarray:
        """The digits of each element, along a new last axis."""
        return np.stack([(elements // self.p**j % self.p).astype(np.uint8) for j in range(self.m)], axis=-1)

    def subtract(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if self.digits.characteristic == 2:
            return left ^ right
        difference = self.digits.add[self.image(left), self.digits.negative[self.image(right)]]
        return difference @ self.p ** np.arange(self.m)


def extension_field(p: int, m: int, poly: Any = None) -> Field:
    """GF(p^m) for `poly`, as `GRSCode` describes it."""
    p = digit_field(p).p
    m = _checks.integer("m", m, 1, MAX_FIELD_SIZE.bit_length() - 1)
    if p**m > MAX_FIELD_SIZE:
        raise ValueError(f"the field size p^m must be at most {MAX_FIELD_SIZE}, not {p}^{m}")
    return _shared_field(p, default_poly(p, m) if poly is None else coefficients(p, m, poly))


@functools.lru_cache(maxsize=32)
def _shared_field(p: int, poly: tuple[int, ...]) -> Field:
    return Field(p, poly)


@kernel
def _fill_powers(field: DigitField, poly: np.ndarray, image: np.ndarray, powers: np.ndarray) -> int:
    """Write 1, α, α², … until they return to 1. The result is the order of α, or 0 if it has none."""
    image[0] = value = 1
    for exponent in range(len(powers)):
        powers[exponent] = value
        carry, value = field.negative[image[-1]], 0
        for j in range(len(image) - 1, -1, -1):
            image[j] = field.add[image[j - 1] if j else 0, field.multiply[carry, poly[j]]]
            value = value * field.p + image[j]
        if value == 1:
            return exponent + 1
    return 0
