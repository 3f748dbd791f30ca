"""Shortening and puncturing against their definitions, on lists of all codewords."""

import itertools

import numpy as np
import pytest

import grslib
from grslib import GRSCode, LinearCode

CODES = [
    grslib.extended_bch(8, 4),
    grslib.reed_solomon(5, 3, 3),
    LinearCode(generator=[[1, 1, 0, 0, 0, 2], [0, 0, 1, 2, 0, 1], [0, 0, 0, 0, 0, 1]], p=3),
    GRSCode.from_ensemble(2, 2, 8, 5, seed=1),
    GRSCode.from_ensemble(2, 3, 18, 8, seed=2),
    GRSCode.from_ensemble(3, 2, 10, 5, seed=3),
    GRSCode.from_ensemble(4, 2, 8, 3, seed=4),
    GRSCode.from_ensemble(5, 1, 5, 3, seed=5),
]


def words(code):
    return code.encode(list(itertools.product(range(code.p), repeat=code.dimension)))


@pytest.mark.parametrize("code", CODES, ids=repr)
@pytest.mark.parametrize("action", ["shortened", "punctured"])
def test_the_definition(code, action):
    rng, every, m, built = np.random.default_rng(0), words(code), getattr(code, "m", 1), 0
    for width in [1, m] * 30:
        gone = np.repeat(rng.random(code.length // width) < 0.3, width)
        chosen = every[~every[:, gone].any(axis=1)] if action == "shortened" else every
        expected = np.unique(chosen[:, ~gone], axis=0)
        if not 1 < len(expected) < code.p ** expected.shape[1]:
            with pytest.raises(ValueError, match="positions must"):
                getattr(code, action)(gone)
            continue
        result, built = getattr(code, action)(np.flatnonzero(gone)), built + 1
        assert code.p**result.dimension == len(expected)
        assert np.array_equal(np.unique(words(result), axis=0), expected)
        assert len(result.parity_check) == result.length - result.dimension
        assert not result.syndrome(expected).any()
        if width == m:
            assert isinstance(result, GRSCode) == isinstance(code, GRSCode)
        if action == "punctured" and result.dimension == code.dimension:
            assert np.array_equal(words(result), every[:, ~gone])
    assert built > 10


def test_a_coset_with_no_word_that_vanishes():
    code = GRSCode(2, 2, 8, 3, multipliers=[1] * 4, points=[0, 1, 2, 3], coset=[0, 1] + [0] * 6)
    with pytest.raises(ValueError, match="no such word"):
        code.shortened([1, 3])  # the two digits are equal in the linear code


@pytest.mark.parametrize("code", [grslib.bch_code(31, 21), grslib.reed_solomon(15, 9, 4)], ids=repr)
def test_shortening_message_digits_keeps_the_encoder(code):
    for gone in [0, 1, 2, 3], [2, 7, 9]:
        expected = np.delete(np.delete(code.generator, gone, axis=0), gone, axis=1)
        assert np.array_equal(code.shortened(gone).generator, expected)


def test_the_shortened_reed_solomon_code_is_the_shorter_one():
    shortened = grslib.reed_solomon(255, 251, 8).shortened(range(223 * 8))
    assert np.array_equal(shortened.generator, grslib.reed_solomon(32, 28, 8).generator)


def test_positions_in_every_spelling():
    code = grslib.extended_bch(16, 7)
    spellings = [15, 14], (-1, -2), {14, 15}, range(14, 16), slice(-2, None), np.arange(16) > 13, iter([14.0, 15.0])
    for positions in (*spellings, np.uint8([14, 15])):
        assert np.array_equal(code.punctured(positions).generator, code.generator[:, :14])
    assert code.punctured(3).length == 15
    assert code.shortened([]).length == code.punctured([]).length == 16


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ([16], "between -16 and 15, not 16"),
        ([-17], "not -17"),
        ([15, -1], "15 is repeated"),
        ([1] + [0] * 15, "mask of booleans"),
        ([True, False], r"shape \(16,\), not \(2,\)"),
        ([1.5], "integer, not 1.5"),
        ([[0, 1]], "flat list"),
        ("01", "real numbers"),
        (None, "real numbers"),
        (range(16), r"leaves \[0, 0\]"),
    ],
)
def test_bad_positions(positions, message):
    code = grslib.extended_bch(16, 7)
    for method in code.shortened, code.punctured:
        with pytest.raises((ValueError, TypeError), match=message):
            method(positions)
