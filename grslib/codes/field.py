"""The field GF(p^m), and the image of each element as m digits of GF(p)."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from grslib import _checks
from grslib._compile.jit import kernel
from grslib.codes.digits import DigitField, digit_field
from grslib.codes.field_polynomial import coefficients, default_poly, why_not_primitive

MAX_FIELD_SIZE = 2**22  # its two tables take 32 MiB

# The default polynomials of MATLAB's gf for m = 1 to 16. galois finds the same ones, but its search takes seconds.
_MATLAB_POLYS = 3, 7, 11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179, 8219, 17475, 32771, 69643


class Field:
    """GF(p)[x] / f(x) for a primitive polynomial f with root α, held as tables of powers and logarithms.

    The element b_0 + b_1·α + … + b_{m−1}·α^{m−1} is the integer Σ b_j·p^j, as in galois. Its image is
    (b_0, …, b_{m−1}): lowest degree first, the reverse of galois's `.vector()`. `exp[i]` is α^i, `log` is the inverse
    table, and `log[0]` is 0.
    """

    def __init__(self, p: int, poly: tuple[int, ...]) -> None:
        self.p = p
        self.m = len(poly) - 1
        self.poly = poly
        self.size: int = p**self.m
        self.digits = digit_field(p)
        self.exp = np.empty(self.size - 1, np.int32)
        period = _fill_powers(self.digits, np.array(poly, np.uint8), np.zeros(self.m, np.uint8), self.exp)
        if period != self.size - 1:
            raise ValueError(why_not_primitive(p, poly, period))
        self.log = np.zeros(self.size, np.int32)
        self.log[self.exp] = np.arange(self.size - 1)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the polynomial and not the tables."""
        return _shared_field, (self.p, self.poly)

    def power(self, exponents: np.ndarray) -> np.ndarray:
        """α to the given exponents, which may be negative."""
        return self.exp[exponents % (self.size - 1)]

    def image(self, elements: np.ndarray) -> np.ndarray:
        """The digits of each element, along a new last axis."""
        return np.stack([(elements // self.p**j % self.p).astype(np.uint8) for j in range(self.m)], axis=-1)

    def subtract(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        if self.digits.characteristic == 2:
            return left ^ right
        difference = self.digits.add[self.image(left), self.digits.negative[self.image(right)]]
        return difference @ self.p ** np.arange(self.m)


class PowerSums(NamedTuple):
    """The parity checks Σ_j w_j·x_j^i·c_j = 0 for 0 ≤ i < `checks`, which GRS and BCH codes satisfy. 0^0 is 1."""

    field: Field
    points: np.ndarray  # x_j, all different
    weights: np.ndarray  # w_j, none of them zero
    checks: int


def extension_field(p: int, m: int, poly: Any = None) -> Field:
    """GF(p^m) for `poly`, which is written as for `GRSCode`."""
    p = digit_field(p).p
    m = _checks.integer("m", m, 1, MAX_FIELD_SIZE.bit_length() - 1)
    if p**m > MAX_FIELD_SIZE:
        raise ValueError(f"the field size p^m must be at most {MAX_FIELD_SIZE}, not {p}^{m}")
    return _shared_field(p, default_poly(p, m) if poly is None else coefficients(p, m, poly))


def conventional_field(p: int, m: int, poly: Any) -> Field:
    """GF(p^m), by default with the α on which galois and MATLAB build their cyclic codes."""
    digits = digit_field(p)
    m = _checks.integer("m", m, 1, MAX_FIELD_SIZE.bit_length() - 1)
    if poly is None and p == 2:
        if m <= len(_MATLAB_POLYS):
            return extension_field(p, m, _MATLAB_POLYS[m - 1])
        import galois

        poly = galois.matlab_primitive_poly(p, m)
    elif poly is None and m == 1 and p != digits.characteristic:
        poly = [digits.negative[digits.characteristic], 1]  # its root is the element x of galois.GF(p)
    return extension_field(p, m, poly)


def over_prime_field(size: int, poly: Any) -> Field:
    """The field of `size` digits, as an extension of its prime field by `poly`."""
    prime = digit_field(size).characteristic
    if prime == size:
        raise ValueError(f"poly must be left out for a code over the prime field GF({size}), not {poly!r:.60}")
    return extension_field(prime, round(math.log(size, prime)), poly)


def conway_numbering(size: int, poly: Any) -> np.ndarray:
    """For each element as `poly` numbers it, its number in `galois.GF(size)`. The map preserves sums and products.

    The root of `poly` becomes α^j, where α is the root of the Conway polynomial and j is the least with poly(α^j) = 0.
    """
    field = over_prime_field(size, poly)
    conway = over_prime_field(size, None)
    tables = digit_field(size)
    values = np.zeros(size - 1, np.uint8)  # poly(α^j) for every j, by Horner's rule
    for coefficient in reversed(field.poly):
        values = tables.add[tables.multiply[values, conway.exp], coefficient]
    numbering = np.zeros(size, np.uint8)
    numbering[field.exp] = conway.power(np.argmax(values == 0) * np.arange(size - 1))
    return numbering


def field_elements(name: str, values: Any, size: int, poly: Any, *trailing: int) -> np.ndarray:
    """A user's elements of GF(size), checked. `poly` is the field's polynomial, or None for the default of galois.

    The last axes must have the sizes `trailing`. A galois array that numbers the elements in another way is refused.
    """
    elements = _checks.elements(name, bytes_as_symbols(name, values, size), size, *trailing)
    theirs = getattr(type(values), "irreducible_poly", None)
    if theirs is not None and theirs.degree > 1:
        prime = theirs.field.order
        ours = default_poly(prime, theirs.degree) if poly is None else coefficients(prime, theirs.degree, poly)
        if tuple(theirs.coeffs[::-1]) != ours:
            raise ValueError(
                f"{name} must come from the code's field, but its galois field has poly='{theirs}'. Pass that poly "
                "when you build the code. The words of a code over GF(p) are always elements of galois.GF(p)"
            )
    return elements


def bytes_as_symbols(name: str, values: Any, size: int) -> Any:
    """Turn `bytes`, or a list of them, into elements of GF(256). NumPy would read them as text."""
    if isinstance(values, str):
        raise TypeError(f"{name} must hold numbers, not text. Over GF(256), pass text.encode()")
    if isinstance(values, list | tuple) and bytes in map(type, values):
        return [bytes_as_symbols(name, frame, size) for frame in values]
    if isinstance(values, bytes) and size != 256:
        raise TypeError(
            f"{name} must hold elements of GF({size}), not bytes, which are elements of GF(256). "
            "Split them first, with code.to_digits or np.unpackbits, or pass list(data) for one element per byte"
        )
    return np.frombuffer(values, np.uint8) if isinstance(values, bytes) else values


@functools.lru_cache(maxsize=32)
def _shared_field(p: int, poly: tuple[int, ...]) -> Field:
    return Field(p, poly)


@kernel
def _fill_powers(field: DigitField, poly: np.ndarray, image: np.ndarray, powers: np.ndarray) -> int:
    """Write 1, α, α², … into `powers` until they return to 1. The result is the order of α, or 0 if it has none.

    `image` comes in as m zeros. It holds the digits of the current power, and `value` is the same as an integer.
    """
    image[0] = value = 1
    for exponent in range(len(powers)):
        powers[exponent] = value
        # Multiply by α: move each digit up one place, and replace α^m by −(f_0 + f_1·α + … + f_{m−1}·α^{m−1}).
        carry = field.negative[image[-1]]
        value = 0
        for j in range(len(image) - 1, -1, -1):
            image[j] = field.add[image[j - 1] if j else 0, field.multiply[carry, poly[j]]]
            value = value * field.p + image[j]
        if value == 1:
            return exponent + 1
    return 0
