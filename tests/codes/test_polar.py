"""Polar, 5G polar and PAC codes against their definitions and against outside encoders."""

import functools
import itertools

import galois
import komm
import numpy as np
import pytest
from helpers import all_codewords, rank

from grslib import nr_polar_code, pac_code, polar_code, reed_muller
from grslib.codes.polar import polar_log_erasures


def kronecker_power(length):
    return functools.reduce(np.kron, [np.array([[1, 0], [1, 1]])] * (length.bit_length() - 1))


def bits(text):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))


def test_polar_bit_channels_by_enumeration():
    transform = kronecker_power(8)
    lost = np.zeros(8)
    for known in map(np.array, itertools.product([False, True], repeat=8)):
        ranks = [rank(transform[i:, known], 2) for i in range(9)]
        lost += 0.7 ** known.sum() * 0.3 ** (~known).sum() * (np.diff(ranks) == 0)
    assert np.exp(polar_log_erasures(8, 0.3)) == pytest.approx(lost)
    assert np.array_equal(polar_code(8, 4, 0.3).generator, transform[np.sort(np.argsort(lost)[:4])])


def test_polar_crc_divides():
    code, inner = polar_code(32, 8, 0.4, crc=(6, 5, 0)), polar_code(32, 14, 0.4)
    for word in inner.unencode(all_codewords(code)):
        assert galois.Poly(word) % galois.Poly.Degrees([6, 5, 0]) == 0


@pytest.mark.parametrize("seed", range(3))
def test_an_order_or_a_frozen_set_gives_the_code_of_komm(seed):
    longer = np.random.default_rng(seed).permutation(64)
    order = longer[longer < 16]
    expected = komm.PolarCode(4, order[:9]).generator_matrix
    for choice in (
        {"reliability": order},
        {"reliability": longer.astype(float).tolist()},
        {"frozen": order[:9]},
        {"frozen": set(order[:9].tolist())},
        {"frozen": np.isin(np.arange(16), order[:9])},
    ):
        assert np.array_equal(polar_code(16, 7, **choice).generator, expected)
        assert np.array_equal(pac_code(16, 7, 1, **choice).generator, expected)


@pytest.mark.parametrize(
    ("dimension", "message", "codeword"),
    [
        (20, "e07ff0", "36a7e7e6"),
        (32, "66e50076", "16fad5c92ca689f3"),
        (64, "77ebc36ce9314cab", "3b6df17ae1a6069c59d205acbfdace89"),
        (128, "aabbb2f10dcc51f1f97350d99b6c5c68", "c4d31a37f34ac41d4a0626af2bc6fb89124863566e65f6c8af516c027ada056f"),
    ],
)
def test_5g_codewords_are_those_of_py3gpp(dimension, message, codeword):
    """They come from nrCRCEncode and nrPolarEncode of py3gpp 0.6.0."""
    code = nr_polar_code(4 * len(codeword), dimension)
    assert np.array_equal(code.encode(bits(message)[:dimension]), bits(codeword))


@pytest.mark.parametrize(("length", "dimension"), [(32, 1), (32, 21), (1024, 1013)])
def test_5g_codes_at_the_limits_of_their_size(length, dimension):
    assert nr_polar_code(length, dimension).generator.shape == (dimension, length)


@pytest.mark.parametrize(("length", "dimension"), [(2, 1), (16, 11), (32, 13), (128, 64), (128, 127)])
@pytest.mark.parametrize("taps", [[1, 0, 1, 1, 0, 1, 1], [1, 1, 0, 1]])
def test_pac_encodes_by_its_three_steps(length, dimension, taps):
    message = np.random.default_rng(0).integers(2, size=dimension) | (np.arange(dimension) == 0)
    profiled = np.zeros(length, int)
    profiled[sorted(sorted(range(length), key=lambda i: (i.bit_count(), i))[-dimension:])] = message
    expected = np.convolve(profiled, taps)[:length] @ kronecker_power(length) % 2
    assert np.array_equal(pac_code(length, dimension, int("".join(map(str, taps)), 2)).encode(message), expected)


def test_pac_without_a_convolution_is_reed_muller():
    assert not reed_muller(3, 7).syndrome(pac_code(128, 64, 1).generator).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: polar_code(16, 8, 0.5, crc=(3, 1)), "0 among them"),
        (lambda: polar_code(16, 8), "exactly one of design_erasure"),
        (lambda: polar_code(4, 2, 0.5, frozen=[0, 1]), "exactly one of design_erasure"),
        (lambda: polar_code(6, 3, frozen=[0, 1, 2]), "power of two, not 6"),
        (lambda: polar_code(8, 2, crc=(1, 0), frozen=range(6)), "frozen must hold 5 positions.*not 6"),
        (lambda: polar_code(4, 2, frozen=[1, 1, 0, 0]), "frozen must be distinct, or a mask of booleans"),
        (lambda: polar_code(4, 2, frozen=[0, 4]), "frozen must be between -4 and 3, not 4"),
        (lambda: polar_code(4, 2, reliability=[1, 2, 3, 4]), "from 0 to 3 once"),
        (lambda: polar_code(4, 2, reliability=[0, 1, 2]), "from 0 to 3 once"),
        (lambda: polar_code(4, 2, reliability=[[0, 1], [2, 3]]), "from 0 to 3 once"),
        (lambda: polar_code(4, 2, reliability=4), "from 0 to 3 once"),
        (lambda: polar_code(4, 2, reliability=[0.1, 0.4, 0.6, 0.9]), "argsort"),
        (lambda: nr_polar_code(16, 4), "between 32 and 1024, not 16"),
        (lambda: nr_polar_code(2048, 4), "between 32 and 1024, not 2048"),
        (lambda: nr_polar_code(100, 50), "power of two, not 100"),
        (lambda: nr_polar_code(32, 22), "11 CRC bits.*between 1 and 21, not 22"),
        (lambda: pac_code(100, 50), "power of two, not 100"),
        (lambda: pac_code(16, 8, 0), "polynomial must be at least 1, not 0"),
        (lambda: pac_code(4, 2, reliability=range(4), frozen=[0, 1]), "not both"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(ValueError, match=message):
        call()
