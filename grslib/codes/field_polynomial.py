"""The polynomial that defines GF(p^m), as its coefficients f_0, …, f_m.

galois takes seconds to start, so it is imported only for the default over a prime power.
"""

import contextlib
import functools
import importlib.util
import itertools
import re
import reprlib
import sqlite3
from pathlib import Path
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.digits import digit_field, uncompiled_galois

_TERM = re.compile(
    r"(?P<sign>\+?-|\+|^)(?P<factor>\d{1,9})?(?:\*?(?P<x>[^\W\d_])(?:(?:\^|\*\*)(?P<degree>\d{1,99}))?)?"
)


@functools.cache
def default_poly(p: int, m: int) -> tuple[int, ...]:
    """The Conway polynomial, or galois's first primitive polynomial when p is not prime."""
    prime = digit_field(p).characteristic == p
    if prime and (terms := _tabulated_conway(p, m)):
        return tuple(terms.get(degree, 0) for degree in range(m + 1))
    import galois

    with uncompiled_galois(p):
        return coefficients(p, m, galois.conway_poly(p, m) if prime else galois.primitive_poly(p, m))


def _tabulated_conway(p: int, m: int) -> dict[int, int] | None:
    """Coefficients by degree from galois's copy of Lübeck's table, or None if galois keeps it elsewhere."""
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
    """f_0, …, f_m from any accepted spelling. The degree is checked before anything of that size is made."""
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
    """galois lists the highest degree first and we the lowest, and the reciprocal polynomial is primitive too.

    A view that runs backwards, as `poly.coeffs[::-1]` and `poly.coefficients(order="asc")` do, is in our order.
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
    """The nonzero coefficients by degree."""
    error = ValueError(f"poly must read like 'x^4 + x + 1' over GF({p}), each degree once, not {reprlib.repr(text)}")
    packed, place = "".join(text.split()), 0
    terms: dict[int, int] = {}
    while place < len(packed):
        term = _TERM.match(packed, place)
        if not term or not (term["factor"] or term["x"]) or len(terms) > 99:
            raise error
        degree, factor = int(term["degree"] or bool(term["x"])), int(term["factor"] or 1)
        if degree in terms or factor >= p:
            raise error
        terms[degree], place = int(digit_field(p).negative[factor]) if "-" in term["sign"] else factor, term.end()
    if len(set(filter(str.isalpha, packed))) != 1:
        raise error
    return {degree: factor for degree, factor in terms.items() if factor}


def why_not_primitive(p: int, poly: tuple[int, ...], period: int) -> str:
    """The refusal of a polynomial whose root has order `period`."""
    powers = ["", "x", *(f"x^{degree}" for degree in range(2, len(poly)))]
    terms = [f"{'' if factor == 1 and x else factor}{x}" for factor, x in zip(poly, powers, strict=True) if factor]
    shown = " + ".join(reversed(terms))
    if any(_has_factor(p, poly, degree) for degree in range(1, (len(poly) + 1) // 2)):
        return f"poly must be primitive, but {shown} is reducible over GF({p}) and defines no field"
    return (
        f"poly must be primitive, but {shown} is irreducible and not primitive: its root has order {period}, "
        f"not {p ** (len(poly) - 1) - 1}, and the construction writes every nonzero element as a power of the root"
    )


def _has_factor(p: int, poly: tuple[int, ...], degree: int) -> bool:
    """Long division by every monic polynomial of that degree at once."""
    field = digit_field(p)
    divisors = np.array(list(itertools.product(range(p), repeat=degree)))
    rest = np.tile(poly, (len(divisors), 1))
    for top in range(len(poly) - 1, degree - 1, -1):
        below = slice(top - degree, top)
        rest[:, below] = field.add[rest[:, below], field.multiply[field.negative[rest[:, top, None]], divisors]]
    return bool((rest[:, :degree] == 0).all(axis=1).any())
