import pickle
from collections import Counter

import galois
import numpy as np
import pytest
from helpers import assert_rate, random_codewords, rank
from hypothesis import given
from strategies import grs_codes

import grslib
from grslib import GRSCode


def image(symbols):
    return np.array(symbols.vector()[..., ::-1]).reshape(*symbols.shape[:-1], -1)


@pytest.mark.parametrize(("p", "m", "n", "k"), [(2, 4, 16, 9), (2, 8, 16, 8), (3, 3, 27, 11), (5, 2, 9, 4)])
def test_encoding_is_galois_polynomial_evaluation(p, m, n, k):
    field = galois.GF(p**m, compile="python-calculate")
    code, message = GRSCode(p, m, n * m, k * m, seed=3), field.Random(k, seed=1)
    points = field([*(field(p) ** np.arange(p**m - 1)).tolist(), 0][:n])
    expected = field(code.multipliers) * galois.Poly(message[::-1])(points)
    assert np.array_equal(code.encode(image(message)), image(expected))


def test_image_over_a_prime_power_subfield():
    small, code = galois.GF(4, compile="python-calculate"), GRSCode(4, 2, 32, 6, seed=2)
    modulus = galois.Poly(code.poly[::-1], field=small)
    message = np.array([1, 3, 0, 2, 2, 1])
    coefficients = [galois.Poly(pair[::-1], field=small) for pair in message.reshape(3, 2)]
    for symbol, point, multiplier in zip(
        code.encode(message).reshape(16, 2), code.points, code.multipliers, strict=True
    ):
        x, v = (galois.Poly.Int(int(value), field=small) for value in (point, multiplier))
        value = v * (coefficients[0] + coefficients[1] * x + coefficients[2] * x * x) % modulus
        assert int(value) == symbol[0] + 4 * symbol[1]
    assert not code.syndrome(code.generator).any()
    assert np.array_equal(code.unencode(code.encode(message)), message)


@given(grs_codes(max_length=90))
def test_matrices_are_dual_and_of_full_rank(code):
    assert not (code.generator.astype(int) @ code.parity_check.T % code.p).any()
    assert rank(code.generator, code.p) == len(code.generator) == code.dimension
    assert rank(code.parity_check, code.p) == len(code.parity_check) == code.length - code.dimension
    messages = np.random.default_rng(0).integers(code.p, size=(2, 3, code.dimension))
    assert np.array_equal(code.unencode(code.encode(messages)), messages)


def test_missing_message_digits_are_the_last_ones():
    assert np.array_equal(GRSCode(3, 3, 63, 32).generator, GRSCode(3, 3, 63, 33).generator[:32])


@pytest.mark.parametrize(("first_root", "shortened"), [(1, 0), (0, 0), (3, 4)])
def test_galois_reed_solomon_codewords_decode(first_root, shortened):
    field = galois.GF(16, irreducible_poly="x^4 + x^3 + 1", compile="python-calculate")
    reference = galois.ReedSolomon(15, 9, c=first_root, field=field)
    words = reference.encode(field.Random((20, 9 - shortened), seed=0))
    points = reference.alpha ** np.arange(15 - shortened)[::-1]
    gaps = points[:, None] - points + field.Identity(len(points))
    multipliers = (points**first_root * np.multiply.reduce(gaps, axis=1)) ** -1
    size = 4 * len(points), 4 * (9 - shortened)
    code = GRSCode(2, 4, *size, points=points, multipliers=multipliers, poly=field.irreducible_poly)
    assert not code.syndrome(image(words)).any()
    llr = 4 - 8.0 * image(words)
    llr[:, [1, 9, 30]] *= -1
    assert np.array_equal(grslib.LCOSD(code).decode_llr(llr).codewords, image(words))
    with pytest.raises(ValueError, match="code's field"):
        GRSCode(2, 4, *size, points=points, multipliers=multipliers)


def test_an_error_at_the_point_zero_is_corrected():
    code = GRSCode(2, 4, 64, 48)
    sent = random_codewords(code, 20, np.random.default_rng(0))
    llr = 3 - 6.0 * sent
    llr[:, -4:] *= -0.5
    assert code.points[-1] == 0
    assert np.array_equal(grslib.LCOSD(code).decode_llr(llr).codewords, sent)


def test_polynomials_in_every_spelling_and_with_tables_of_their_own():
    default = GRSCode(2, 4, 40, 20)
    spellings = ["x^4 + x^3 + 1", 0b11001, [1, 0, 0, 1, 1], galois.Poly([1, 1, 0, 0, 1])]
    others = [GRSCode(2, 4, 40, 20, poly=poly) for poly in spellings]
    assert (default.poly, default.points[4]) == ((1, 1, 0, 0, 1), 0b0011)
    assert {(code.poly, code.points[4]) for code in others} == {((1, 0, 0, 1, 1), 0b1001)}
    assert np.array_equal(pickle.loads(pickle.dumps(others[0])).generator, others[1].generator)


def test_ensemble_draws_land_uniformly():
    draws = 3000
    codes = [GRSCode.from_ensemble(2, 2, 6, 4, seed=seed) for seed in range(draws)]
    landings = Counter((code.encode([1, 0, 1, 0]) ^ code.coset).tobytes() for code in codes)
    assert len(landings) == 3**2 * 3  # 1 + x vanishes at one of the three points
    for count in landings.values():
        assert_rate(count, draws, 1 / 27)
    assert_rate(int(sum(int(code.coset.sum()) for code in codes)), 6 * draws, 0.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"p": 6}, "prime.*not 6"),
        ({"m": 40}, "m must be between.*not 40"),
        ({"p": 3, "m": 16}, "field size.*3\\^16"),
        ({"length": 30}, "multiple of m = 8.*not 30"),
        ({"m": 2}, "at most m·p\\^m = 8, not 32"),
        ({"length": 10**12}, "length must be between 2 and 16384"),
        ({"dimension": 32}, "dimension must be between 1 and 31, not 32"),
        ({"dimension": 2.5}, "integer, not 2.5"),
        ({"dimension": "8"}, "integer, not '8'"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"multipliers": [1, 0, 1, 1]}, "nonzero, not 0 at index 1"),
        ({"multipliers": [1, 256, 1, 1]}, "0 to 255, not 256"),
        ({"multipliers": [1]}, "must hold n = length/m = 4"),
        ({"points": [1, 2, 2, 3]}, "2 is repeated"),
        ({"coset": [0, 1]}, "coset must have shape"),
        ({"poly": 0x11B}, "irreducible and not primitive.*order 51"),
        ({"poly": "x^8 + 1"}, "is reducible"),
        ({"poly": "x^8 + x"}, "is reducible"),
        ({"poly": "x^4 + x + 1"}, "degree m = 8"),
        ({"poly": "eight"}, "poly must"),
    ],
)
def test_bad_parameters(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        GRSCode(**{"p": 2, "m": 8, "length": 32, "dimension": 16} | changes)
