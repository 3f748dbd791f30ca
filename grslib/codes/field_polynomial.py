"""The polynomial f(x) = f_0 + f_1·x + … + f_m·x^m that defines GF(p^m): its default, and the ways to write it.

galois can do most of this, but it takes seconds to start and to compile. So it is imported only for the default
polynomial when p is a prime power, and to explain why a polynomial is refused.
"""

import contextlib
import functools
import importlib.util
import re
import reprlib
import sqlite3
from pathlib import Path
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.digits import digit_field, uncompiled_galois

# One term of a polynomial, such as -2*x^3, +x or 1. Any single letter may be the variable.
_TERM = re.compile(
    r"(?P<sign>\+?-|\+|^)(?P<factor>\d{1,9})?(?:\*?(?P<x>[^\W\d_])(?:(?:\^|\*\*)(?P<degree>\d{1,99}))?)?"
)


@functools.cache
def default_poly(p: int, m: int) -> tuple[int, ...]:
    """The Conway polynomial, or galois's first primitive polynomial when p is not prime."""
    prime = digit_field(p).characteristic == p
    terms = _tabulated_conway(p, m) if prime else None
    if terms:
        return tuple(terms.get(degree, 0) for degree in range(m + 1))
    import galois

    with uncompiled_galois(p):
        return coefficients(p, m, galois.conway_poly(p, m) if prime else galois.primitive_poly(p, m))


def _tabulated_conway(p: int, m: int) -> dict[int, int] | None:
    """The coefficients by degree, from the table of Conway polynomials (Lübeck's) that is installed with galois.

    The file is read without importing galois. The result is None if the table has moved or lacks this polynomial.
    """
    spec = importlib.util.find_spec("galois")
    table = Path(str(spec and spec.origin)).resolve().parent / "_databases" / "conway_polys.db"
    query = "SELECT nonzero_degrees, nonzero_coeffs FROM polys WHERE characteristic = ? AND degree = ?"
    try:
        with contextlib.closing(sqlite3.connect(f"{table.as_uri()}?immutable=1&mode=ro", uri=True)) as database:
            degrees, factors = (map(int, text.split(",")) for text in database.execute(query, (p, m)).fetchone())
            return dict(zip(degrees, factors, strict=True))
    except (sqlite3.Error, AttributeError, TypeError, ValueError):
        return None


def coefficients(p: int, m: int, poly: Any) -> tuple[int, ...]:
    """(f_0, …, f_m) from a string, a `galois.Poly`, the number f(p), or a list.

    The degree is checked first, so that a typo such as x^9999999 cannot fill the memory.
    """
    if isinstance(poly, str):
        terms = _terms(p, poly)
        _check_degree(m, max(terms, default=0))
        values: Any = [terms.get(degree, 0) for degree in range(m + 1)]
    elif hasattr(poly, "coeffs"):
        _check_degree(m, getattr(poly, "degree", m))
        values = poly.coeffs[::-1]
    elif np.ndim(poly) == 0:
        number = _checks.integer("poly", poly, 1)
        if not p**m <= number < p ** (m + 1):
            shown = number if number < 10**30 else f"a number of {number.bit_length()} bits"
            raise ValueError(f"poly must be monic of degree m = {m}, so from {p**m} to {2 * p**m - 1}, not {shown}")
        values = [number // p**j % p for j in range(m + 1)]
    else:
        _check_order_is_known(poly)
        values = poly
    digits = _checks.digits("poly", values, p)
    if digits.shape != (m + 1,) or digits[-1] != 1:
        rule = f"monic of degree m = {m} (as a list: f_0, ..., f_{m - 1}, 1)"
        raise ValueError(f"poly must be {rule}, not {reprlib.repr(poly)}")
    return tuple(map(int, digits))


def _check_degree(m: int, degree: int) -> None:
    if degree != m:
        raise ValueError(f"poly must be monic of degree m = {m}, not of degree {degree}")


def _check_order_is_known(values: Any) -> None:
    """Refuse a list of coefficients that probably has galois's order, with the highest degree first.

    Read in our order it would be the reciprocal polynomial. That is primitive too, so no later check would notice. An
    array that is a reversed view, such as `poly.coeffs[::-1]` or `poly.coefficients(order="asc")`, is in our order.
    """
    from_galois = any(hasattr(type(value), "irreducible_poly") for value in (values, *values[:1]))
    if from_galois and getattr(values, "strides", (1,))[0] > 0:
        plain = np.asarray(values)
        if plain.ndim == 1 and plain[0] == 1 and not np.array_equal(plain, plain[::-1]):
            raise ValueError(
                f"poly must not be a galois array, {reprlib.repr(plain.tolist())}: galois lists the highest degree "
                "first and grslib the lowest, which would give the reciprocal polynomial. Pass the galois.Poly "
                "itself, or a plain list in the order f_0, ..., f_m"
            )


def _terms(p: int, text: str) -> dict[int, int]:
    """The nonzero coefficients by degree, from text such as "x^4 + x + 1"."""
    error = ValueError(f"poly must read like 'x^4 + x + 1' over GF({p}), each degree once, not {reprlib.repr(text)}")
    packed = "".join(text.split())
    place = 0
    terms: dict[int, int] = {}
    while place < len(packed):
        term = _TERM.match(packed, place)
        if not term or not (term["factor"] or term["x"]) or len(terms) > 99:
            raise error
        degree = int(term["degree"] or bool(term["x"]))
        factor = int(term["factor"] or 1)
        if degree in terms or factor >= p:
            raise error
        terms[degree] = int(digit_field(p).negative[factor]) if "-" in term["sign"] else factor
        place = term.end()
    if len(set(filter(str.isalpha, packed))) != 1:  # there must be exactly one variable
        raise error
    return {degree: factor for degree, factor in terms.items() if factor}


def why_not_primitive(p: int, poly: tuple[int, ...], period: int) -> str:
    """The error message for a polynomial whose root has the order `period`, and not p^m − 1."""
    import galois

    with uncompiled_galois(p) as field:
        shown = galois.Poly(poly, field, order="asc")
        is_irreducible = shown.is_irreducible()
    if not is_irreducible:
        return f"poly must be primitive, but {shown} is reducible over GF({p}) and defines no field"
    return (
        f"poly must be primitive, but {shown} is irreducible and not primitive: its root has order {period}, "
        f"not {p ** (len(poly) - 1) - 1}, and the construction writes every nonzero element as a power of the root"
    )
