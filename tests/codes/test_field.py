import itertools
import subprocess
import sys

import galois
import numpy as np
import pytest
from scipy import sparse

from grslib import GRSCode, LinearCode
from grslib.codes import field_polynomial
from grslib.codes.field_polynomial import coefficients, default_poly, why_not_primitive


@pytest.mark.slow
@pytest.mark.parametrize(("p", "largest"), [(2, 22), (3, 13)])
def test_the_default_is_galois_conway_polynomial(p, largest):
    for m in range(1, largest + 1):
        assert default_poly(p, m) == tuple(galois.conway_poly(p, m).coeffs[::-1].tolist())


def test_the_default_survives_a_galois_that_moves_its_table(monkeypatch):
    monkeypatch.setattr(field_polynomial.importlib.util, "find_spec", lambda name: None)
    assert field_polynomial._tabulated_conway(2, 4) is None
    assert default_poly.__wrapped__(2, 4) == (1, 1, 0, 0, 1)


@pytest.mark.slow
def test_a_field_over_a_prime_does_not_import_galois():
    program = "import sys, grslib; grslib.GRSCode(3, 3, 9, 3); grslib.GRSCode(2, 4, 16, 8, poly='x^4 + x^3 + 1');"
    subprocess.run([sys.executable, "-c", program + "sys.exit('galois' in sys.modules)"], check=True)


def test_galois_coefficients_never_give_the_reciprocal():
    poly = galois.Poly.Str("x^4 + x^3 + 1")
    for descending in poly.coeffs, poly.coefficients(), list(poly.coeffs):
        with pytest.raises(ValueError, match=r"reciprocal.*galois\.Poly"):
            GRSCode(2, 4, 16, 8, poly=descending)
    for ascending in (
        poly,
        poly.coeffs[::-1],
        poly.coefficients(order="asc"),
        [1, 0, 0, 1, 1],
        np.array([1, 0, 0, 1, 1]),
    ):
        assert GRSCode(2, 4, 16, 8, poly=ascending).poly == (1, 0, 0, 1, 1)


@pytest.mark.parametrize("text", ["x^3 + 2x + 1", "1+2*y+y**3", "x^3 - x + 1", "+1x^3 + 0x^2 + -x^1 - 2x^0"])
def test_strings_mean_what_they_mean_to_galois(text):
    expected = galois.Poly.Str(text, field=galois.GF(3)).coeffs[::-1].tolist()
    assert list(coefficients(3, 3, text)) == expected == [1, 2, 0, 1]


@pytest.mark.parametrize(
    "poly",
    [
        *["x^9999999999 + 1", "x^4 + x^-1", "x^4 + y + 1", "x^4 + 2x + 1", "x^4 + x + x + 1", "x^4 x + 1", "", "x^4 +"],
        pytest.param("x^" + "9" * 10**5, id="long exponent"),
        pytest.param("+".join(f"x^{j}" for j in range(10**5)), id="many terms"),
        pytest.param(1 << 10**7, id="huge integer"),
        pytest.param(galois.Poly.Degrees([10**4, 0]), id="sparse Poly"),
        [1] * 10**5,
    ],
)
def test_wrong_and_huge_polynomials_get_a_short_refusal(poly):
    with pytest.raises(ValueError, match=r"^poly must .{10,200}$"):
        GRSCode(2, 4, 16, 8, poly=poly)


@pytest.mark.parametrize(("p", "m", "irreducible"), [(2, 6, 9), (2, 7, 18), (3, 4, 18), (5, 2, 10)])
def test_irreducible_polynomials_number_as_gauss_says(p, m, irreducible):
    reasons = [why_not_primitive(p, (*low, 1), 0) for low in itertools.product(range(p), repeat=m)]
    assert sum("is irreducible" in reason for reason in reasons) == irreducible


@pytest.mark.parametrize("kind", ["coo", "csr", "csc", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("dtype", [bool, np.int8, float])
def test_sparse_matrices_stand_for_arrays(kind, dtype):
    checks = np.array([[1, 1, 0, 1], [0, 1, 1, 0]], dtype)
    for container in sparse.coo_array, sparse.coo_matrix:
        matrix = container(checks).asformat(kind)
        code = LinearCode(parity_check=matrix)
        assert np.array_equal(code.parity_check, checks)
        assert np.array_equal(code.syndrome(matrix), code.syndrome(checks))


def test_sparse_matrices_are_checked_before_they_are_filled_in():
    with pytest.raises(ValueError, match=r"generator must have at most.*1000000"):
        LinearCode(sparse.coo_array((10**6, 10**6)))
    for data in np.array([128, 128], np.uint8), [0.25, 0.25], [1, 1]:
        with pytest.raises(ValueError, match="whole numbers from 0 to 1"):
            LinearCode(sparse.coo_array((data, ([0, 0], [1, 1])), shape=(1, 3)))
