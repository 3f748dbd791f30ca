"""The image of a code over GF(p^m), and the numbering of that field's elements, against galois."""

import galois
import numpy as np
import pytest

from grslib import GRSCode, LinearCode
from grslib.codes.field import conway_numbering

FIELDS = [(4, "x^2 + x + 1"), (8, "x^3 + x^2 + 1"), (9, "x^2 + x + 2"), (64, "x^6 + x + 1")]


def galois_field(order, poly=None):
    """galois would compile for many seconds to verify the polynomial and to find a primitive element."""
    known = {"irreducible_poly": poly, "primitive_element": "x", "verify": False} if poly else {}
    return galois.GF(order, compile="python-calculate", **known)


def digits(words):
    return np.array(words.vector())[..., ::-1].reshape(*words.shape[:-1], -1)


@pytest.mark.parametrize(("order", "poly"), FIELDS)
def test_the_numbering_preserves_sums_and_products(order, poly):
    theirs, conway, numbering = galois_field(order, poly), galois_field(order), conway_numbering(order, poly)
    x, y = theirs.Random((2, 100), seed=0)
    assert sorted(numbering) == list(range(order))
    assert np.array_equal(numbering[x * y], conway(numbering[x]) * conway(numbering[y]))
    assert np.array_equal(numbering[x + y], conway(numbering[x]) + conway(numbering[y]))


@pytest.mark.parametrize(("order", "poly"), [*FIELDS, (16, None)])
def test_the_image_encodes_and_checks_as_galois_does(order, poly):
    field = galois_field(order, poly)
    matrix = np.hstack([field.Identity(3), field.Random((3, 4), seed=1)])
    messages, words = field.Random((5, 3), seed=2), field.Random((5, 7), seed=3)
    spanned, checked = LinearCode(generator=matrix, poly=poly), LinearCode(parity_check=matrix, poly=poly)
    for image in spanned.image(), spanned.image(poly), LinearCode(spanned.generator, p=order).image(poly):
        assert (image.p, image.length, image.dimension) == (field.characteristic, 7 * field.degree, 3 * field.degree)
        assert np.array_equal(image.encode(digits(messages)), digits((messages[:, :, None] * matrix).sum(axis=1)))
        assert not image.syndrome(image.generator).any()
    assert np.array_equal(checked.image().syndrome(digits(words)), digits((words[:, None] * matrix).sum(axis=2)))
    shortened = checked.image().shortened(range(6 * field.degree, 7 * field.degree))
    assert np.array_equal(checked.shortened([6]).image().parity_check, shortened.parity_check)


def test_the_image_keeps_zero_blocks_redundant_rows_and_the_coset():
    checks = np.array([[1, 2, 0], [0, 3, 1], [1, 1, 1]])
    image = LinearCode(parity_check=checks, p=4).image()
    assert (image.dimension, image.parity_check.shape) == (2, (4, 6))
    assert np.array_equal(image.all_checks.reshape(3, 2, 3, 2).any(axis=(1, 3)), checks != 0)
    code, field = GRSCode.from_ensemble(4, 2, 10, 4, seed=1), galois_field(4)
    message = field([1, 3, 0, 2])
    assert np.array_equal(code.image().encode(digits(message)), digits(field(code.encode(message))))


def test_a_code_over_a_prime_field_is_its_own_image():
    code = GRSCode(2, 4, 16, 8)
    assert code.image() is code


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GRSCode(2, 4, 16, 8).image("x^4 + x + 1"), "left out.*prime field GF.2"),
        (lambda: LinearCode([[1, 2]], p=8).image("x^2 + x + 1"), "degree m = 3"),
        (lambda: LinearCode([[1, 2]], p=8).image("x^3 + 1"), "reducible"),
        (lambda: LinearCode(np.ones((1, 6000)), p=8).image(), "at most 16384 digits, not 6000·3"),
        (lambda: LinearCode(galois_field(*FIELDS[1])([[1, 2]])), r"generator must.*x\^3 \+ x\^2 \+ 1"),
        (lambda: LinearCode([[1, 2]], p=8).encode(galois_field(*FIELDS[1])([3])), "messages must come from the code's"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
