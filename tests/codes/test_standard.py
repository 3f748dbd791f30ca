"""Reed-Solomon, BCH and Reed-Muller codes against galois and published values."""

import math
import pickle

import galois
import numpy as np
import pytest

import grslib
from grslib import bch_code, reed_muller, reed_solomon


def galois_field(order, poly=None):
    return galois.GF(order, irreducible_poly=poly, compile="python-calculate")


def encoded(code, symbols):
    return code.to_symbols(code.encode(code.to_digits(symbols)))


@pytest.mark.slow
@pytest.mark.parametrize(("n", "k", "m"), [(7, 3, 3), (63, 57, 6), (40, 33, 7), (255, 239, 8), (32, 28, 8)])
def test_reed_solomon_encodes_as_the_default_of_galois(n, k, m):
    field = galois_field(2**m, galois.matlab_primitive_poly(2, m))
    messages = field.Random((2, k), seed=1)
    expected = galois.ReedSolomon(2**m - 1, d=n - k + 1, field=field).encode(messages)
    code = reed_solomon(n, k, m=m)
    assert (code.n, code.k, code.length, code.dimension) == (n, k, n * m, k * m)
    assert np.array_equal(encoded(code, messages), expected)
    assert np.array_equal(code.to_digits(expected), expected.vector()[..., ::-1].reshape(2, -1))
    assert np.array_equal(code.to_symbols(code.unencode(code.to_digits(expected))), messages)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "m", "first_root", "poly"),
    [
        (2, 4, 0, "x^4 + x^3 + 1"),
        (2, 4, 18, None),
        (3, 3, 1, None),
        (13, 1, 2, None),
        (9, 1, 1, None),
        (16, 1, 1, None),
    ],
)
def test_reed_solomon_over_other_fields_and_roots(p, m, first_root, poly):
    field = galois_field(p**m, poly)
    messages = field.Random((4, 4), seed=1)
    expected = galois.ReedSolomon(p**m - 1, d=5, c=first_root, field=field).encode(messages)
    assert np.array_equal(encoded(reed_solomon(8, 4, m, p=p, first_root=first_root, poly=poly), messages), expected)


@pytest.mark.slow
def test_default_polynomials_are_matlabs():
    for m in range(2, 18):
        assert reed_solomon(3, 1, m).poly[::-1] == tuple(galois.matlab_primitive_poly(2, m).coeffs.tolist())


def test_the_check_symbols_of_a_qr_code():
    message = [16, 32, 12, 86, 97, 128, 236, 17, 236, 17, 236, 17, 236, 17, 236, 17]  # "01234567" in version 1-M
    code = pickle.loads(pickle.dumps(reed_solomon(26, 16, m=8, first_root=0)))
    assert encoded(code, message).tolist() == [*message, 165, 36, 212, 193, 237, 54, 199, 135, 44, 85]


@pytest.mark.parametrize(
    ("n", "checks"),
    [
        (255, "2fbd4fb4748494b9acd554627212eeb3ebed41191de1d36320ea49290b25abcf"),
        (155, "8cfde32e212e91d3206f235f290d7fc23bf806792acfffe6fa26f60aab21e67b"),
    ],
)
def test_the_ccsds_code_is_that_of_libfec(n, checks):
    """The check bytes come from encode_rs_8 of libfec 1.0, for the message 0, 1, 2, …"""
    code = reed_solomon(n, n - 32, m=8, first_root=112, root_step=11, poly=0x187)
    assert bytes(encoded(code, bytes(range(n - 32))).tolist()) == bytes(range(n - 32)) + bytes.fromhex(checks)


@pytest.mark.parametrize(("p", "m", "n", "step"), [(2, 4, 15, 7), (2, 4, 5, 3), (2, 4, 15, 22), (3, 3, 13, 2)])
def test_a_root_step_gives_the_code_of_galois_on_that_element(p, m, n, step):
    field = galois_field(p**m)
    messages = field.Random((3, n - 4), seed=1)
    expected = galois.ReedSolomon(n, d=5, c=2, field=field, alpha=field.primitive_element**step).encode(messages)
    assert np.array_equal(encoded(reed_solomon(n, n - 4, m, p=p, first_root=2, root_step=step), messages), expected)


def test_bytes_are_symbols_of_gf_256():
    code, data = reed_solomon(6, 4, m=8), b"a\xff\0\0"  # as text, NumPy would drop the zeros at the end
    expected = code.to_digits([97, 255, 0, 0])
    for form in bytes, bytearray, memoryview:
        assert np.array_equal(code.to_digits(form(data)), expected)
        assert np.array_equal(code.to_digits([form(data), form(data)]), [expected, expected])
        assert np.array_equal(code.to_digits([form(data), data, list(data)]), [expected] * 3)
    assert code.to_digits(b"").shape == (0,)
    given = grslib.GRSCode(2, 8, 24, 8, multipliers=b"abc", points=b"\0\1\2")
    assert (given.multipliers.tolist(), given.points.tolist()) == ([97, 98, 99], [0, 1, 2])
    whole_bytes = reed_solomon(6, 4, p=256)
    word = whole_bytes.encode(data).tobytes()
    assert whole_bytes.unencode(word).tobytes() == data
    assert not whole_bytes.syndrome(word).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reed_solomon(15, 11, 4).to_digits(b"\1\2"), r"elements of GF\(16\), not bytes"),
        (lambda: reed_solomon(15, 11, 10).to_digits([b"ab"]), r"elements of GF\(1024\), not bytes"),
        (lambda: reed_solomon(3, 1, 8).encode(bytes(8)), "messages must.*not bytes.*to_digits"),
        (lambda: reed_solomon(3, 1, 8).to_symbols(b"a"), "digits must.*not bytes"),
        (lambda: reed_solomon(3, 1, 8).to_digits("abc"), "symbols must hold numbers, not text.*encode"),
        (lambda: reed_solomon(3, 1, 8).to_digits([b"ab", b"c"]), "rectangular"),
    ],
)
def test_bytes_and_text_are_refused_elsewhere(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_m_defaults_to_the_least_that_fits():
    assert [reed_solomon(n, 1).m for n in (2, 3, 4, 255, 256)] == [2, 2, 3, 8, 9]
    assert reed_solomon(26, 20, p=3).m == 3


def test_symbols_and_digits_keep_their_leading_axes():
    code = grslib.GRSCode(3, 2, 16, 8)
    symbols = np.arange(24, dtype=np.uint8).reshape(2, 3, 4) % 9
    assert code.to_digits(symbols).shape == (2, 3, 8)
    assert np.array_equal(code.to_symbols(code.to_digits(symbols)), symbols)
    assert code.to_symbols(code.to_digits(np.zeros((0, 4)))).shape == (0, 4)
    assert code.to_digits(7).tolist() == [1, 2]


@pytest.mark.slow
@pytest.mark.parametrize(("length", "dimension"), [(15, 7), (63, 45), (127, 106)])
def test_bch_encodes_as_the_default_of_galois(length, dimension):
    field = galois_field(length + 1, galois.matlab_primitive_poly(2, length.bit_length()))
    reference = galois.BCH(length, dimension, extension_field=field)
    assert np.array_equal(bch_code(length, dimension).generator, reference.G)


def test_bch_spectrum_and_its_relation_to_the_extended_code():
    assert grslib.weight_spectrum(bch_code(15, 7)) == [1, 0, 0, 0, 0, 18, 30, 15, 15, 30, 18, 0, 0, 0, 0, 1]
    punctured = grslib.extended_bch(128, 64).punctured([-1])
    assert not punctured.syndrome(bch_code(127, 64, poly="x^7 + x + 1").generator[:, ::-1]).any()


@pytest.mark.parametrize(("order", "m"), [(0, 1), (0, 4), (1, 5), (2, 5), (3, 5), (4, 5), (1, 8)])
def test_reed_muller_size_lowest_weight_and_dual(order, m):
    code, distance = reed_muller(order, m), 2 ** (m - order)
    assert (code.length, code.dimension) == (2**m, sum(math.comb(m, i) for i in range(order + 1)))
    flats = (
        2**order * math.prod(2 ** (m - i) - 1 for i in range(order)) // math.prod(2**i - 1 for i in range(1, order + 1))
    )
    assert grslib.weight_spectrum(code, distance) == [1] + [0] * (distance - 1) + [flats]
    assert not (code.generator.astype(int) @ reed_muller(m - order - 1, m).generator.T % 2).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reed_solomon(256, 239, 8), "n must be at most.*255 symbols, not 256"),
        (lambda: reed_solomon(15, 15, 4), "k must be between 1 and 14, not 15"),
        (lambda: reed_solomon(15, 11, 0), "m must be.*not 0"),
        (lambda: reed_solomon(15, 11, 99), "m must be.*not 99"),
        (lambda: reed_solomon(15, 11, 4, p=6), "prime.*not 6"),
        (lambda: reed_solomon(15, 11, 4, first_root=0.5), "first_root must be an integer"),
        (lambda: reed_solomon(15, 11, 4, root_step=3), "order of at least n = 15, but 3 gives 5"),
        (lambda: reed_solomon(15, 11, 4, root_step=15), "but 15 gives 1"),
        (lambda: reed_solomon(4095, 4000, 12), "16384 digits, not 4095·12"),
        (lambda: reed_solomon(15, 11, 4).to_digits([16]), "0 to 15, not 16"),
        (lambda: reed_solomon(15, 11, 4).to_symbols([1, 0, 1]), "multiple of m = 4"),
        (lambda: reed_solomon(15, 11, 4, poly=25).to_digits(galois_field(16)([1])), "code's field"),
        (lambda: bch_code(128, 64), "2\\^m − 1, not 128"),
        (lambda: bch_code(127, 65), "64, 71.*not 65"),
        (lambda: reed_muller(5, 2), "order must be between 0 and 1, not 5"),
        (lambda: reed_muller(2, 32), "log2 of the length.*not 32"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_well_known_generator_without_its_octal_prefix_warns():
    with pytest.warns(UserWarning, match="write 0o515"):
        grslib.tail_biting_code(64, (515, 677))
    with pytest.warns(UserWarning, match="write 0o133"):
        grslib.pac_code(16, 8, 133)
