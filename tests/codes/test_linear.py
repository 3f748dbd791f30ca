import pickle

import galois
import numpy as np
import pytest
from helpers import rank
from hypothesis import assume, given
from hypothesis import strategies as st

import grslib
from grslib import LinearCode


@given(st.sampled_from([2, 3, 5]), st.integers(1, 9), st.integers(2, 12), st.integers(0, 999))
def test_either_matrix_with_redundant_rows(p, rows, length, seed):
    matrix = np.random.default_rng(seed).integers(p, size=(rows, length))
    matrix = np.vstack([matrix, matrix.sum(axis=0) % p, 0 * matrix[0]])
    assume(0 < rank(matrix, p) < length)
    spanned, checked = LinearCode(generator=matrix, p=p), LinearCode(parity_check=matrix, p=p)
    assert spanned.dimension == rank(matrix, p) == length - checked.dimension == length - rank(checked.generator, p)
    assert not spanned.syndrome(matrix).any()
    assert not (checked.generator @ matrix.T % p).any()
    assert LinearCode(parity_check=spanned.parity_check[::-1], p=p)._fingerprint == spanned._fingerprint
    assert np.array_equal(checked.unencode(checked.generator), np.eye(checked.dimension))


def test_redundant_checks_are_kept_for_belief_propagation():
    checks = np.array([np.roll([1, 0, 1, 1, 1, 0, 0], shift) for shift in range(7)], np.uint8)
    given = checks.copy()
    code = pickle.loads(pickle.dumps(LinearCode(parity_check=given)))
    assert given.flags.writeable
    assert np.array_equal(code.all_checks, checks)
    assert np.array_equal(code.parity_check, checks[:3])
    assert np.array_equal(code.shortened([2]).all_checks, np.delete(checks, 2, axis=1))
    assert code.syndrome(checks).shape == (7, 3)
    spanned = LinearCode(generator=checks)
    assert spanned.all_checks is spanned.parity_check


@pytest.mark.parametrize(("p", "length"), [(2, 1), (2, 5), (3, 4), (4, 3)])
def test_dimension_zero_and_full_dimension(p, length):
    identity, word = np.eye(length), np.full(length, p - 1)
    for zeros in np.zeros((2, length)), np.zeros((0, length)):
        for code in LinearCode(generator=zeros, p=p), LinearCode(parity_check=identity, p=p):
            assert (code.dimension, code.generator.shape, code.image().dimension) == (0, (0, length), 0)
            assert code.encode(np.zeros((2, 0))).tolist() == [[0] * length] * 2
            assert code.unencode(0 * word).shape == (0,)
            assert code.syndrome(word).any()
        for code in LinearCode(generator=identity, p=p), LinearCode(parity_check=zeros, p=p):
            assert (code.dimension, code.parity_check.shape, code.image().rate) == (length, (0, length), 1)
            assert np.array_equal(code.unencode(code.encode(word)), word)
            assert code.syndrome([word, word]).shape == (2, 0)
    with pytest.raises(ValueError, match="dimension"):
        grslib.ErasureDecoder(LinearCode(identity, p=p))


def test_inputs_of_every_kind():
    code, message = grslib.extended_bch(16, 7), np.array([1, 0, 1, 1, 0, 0, 1])
    expected = message @ code.generator % 2
    for form in list, galois.GF2, np.int8, np.float64, np.bool_, lambda x: np.repeat(x, 2)[::2]:
        assert np.array_equal(code.encode(form(message)), expected)
    assert code.encode([]).shape == code.encode(np.zeros((0, 7))).shape == (0, 16)
    assert code.unencode(np.zeros((3, 0, 16))).shape == (3, 0, 7)
    assert grslib.extended_bch(np.int64(16), np.uint8(7)).dimension == 7


def test_a_code_keeps_its_own_matrix():
    matrix = np.array([[1, 1, 0], [0, 1, 1]], np.uint8)
    code = LinearCode(generator=matrix, p=2)
    matrix[0] = 0
    assert code.generator.tolist() == [[1, 1, 0], [0, 1, 1]]
    with pytest.raises(ValueError, match="read-only"):
        code.generator[0] = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LinearCode(p=2), "exactly one.*neither"),
        (lambda: LinearCode(generator=[[1, 2]], p=2), "0 to 1, not 2 at"),
        (lambda: LinearCode(generator=[[1, 0], [1]]), "rectangular"),
        (lambda: LinearCode(generator=np.zeros((3, 0))), r"not \(3, 0\)"),
        (lambda: LinearCode(generator=np.broadcast_to(1, (10**6, 10**6))), "16384"),
        (lambda: grslib.extended_bch(8, 4).encode([1, 0, 1]), r"shape \(\.\.\., 4\), not \(3,\)"),
        (lambda: grslib.extended_bch(8, 4).encode([1, 0, 1, 256]), "not 256"),
        (lambda: grslib.extended_bch(8, 4).encode([1, 0, 1, np.nan]), "not nan"),
        (lambda: grslib.extended_bch(8, 4).encode(list("0101")), "real numbers"),
        (lambda: grslib.extended_bch(8, 4).unencode([1] + [0] * 7), "frame 0"),
        (lambda: grslib.extended_bch(128, 65), "64, 71.*not 65"),
        (lambda: grslib.extended_bch(100, 50), "power of two, not 100"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_extended_bch_holds_the_code_of_galois():
    field = galois.GF(2**7, compile="python-calculate")
    generator = np.array(galois.BCH(127, 64, extension_field=field).G)[:, ::-1]
    code = grslib.extended_bch(128, 64)
    assert code.dimension == 64
    assert not code.syndrome(np.column_stack([generator, generator.sum(axis=1) % 2])).any()


@given(st.lists(st.integers(0, 1), min_size=1, max_size=40))
def test_bits_survive_as_trits(bits):
    trits = grslib.bits_to_trits(bits)
    back, valid = grslib.trits_to_bits(trits, len(bits))
    assert (len(trits), back.tolist(), valid) == (2 * -(-len(bits) // 3), bits, True)
    trits[-2:] = 2
    assert not grslib.trits_to_bits(trits, len(bits))[1]
