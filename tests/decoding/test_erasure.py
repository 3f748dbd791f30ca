import numpy as np
import pytest
from helpers import all_codewords, random_codewords, rank
from hypothesis import given
from hypothesis import strategies as st
from strategies import grs_codes

import grslib
from grslib import ErasureDecoder, GRSCode


def erase(code, probability, frames):
    rng = np.random.default_rng(0)
    sent = random_codewords(code, frames, rng)
    erased = rng.random(sent.shape) < probability
    return sent, np.where(erased, 9, sent), erased


@given(grs_codes(max_length=30, max_words=3000), st.floats(0, 1), st.sampled_from(["lagrange", "elimination"]))
def test_against_listing_every_codeword(code, probability, method):
    words, (sent, received, erased) = all_codewords(code), erase(code, probability, 10)
    result = ErasureDecoder(code, method).decode(received, erased)
    for i in range(len(sent)):
        fitting = words[((words == sent[i]) | erased[i]).all(axis=1)]
        assert result.unique[i] == (len(fitting) == 1)
        smallest_from_the_end = np.lexsort(((fitting - code.coset) % code.p).T)[0]
        assert np.array_equal(result.codewords[i], fitting[smallest_from_the_end])


@given(grs_codes(max_length=400), st.floats(0.8, 1.1))
def test_both_methods_agree_with_the_rank_near_capacity(code, load):
    sent, received, erased = erase(code, load * (1 - code.rate), 3)
    first, second = (ErasureDecoder(code, method).decode(received, erased) for method in ("lagrange", "elimination"))
    assert np.array_equal(first.codewords, second.codewords)
    assert not code.syndrome(first.codewords).any()
    assert (first.codewords == sent)[~erased].all()
    assert first.unique.tolist() == [rank(code.parity_check[:, lost], code.p) == lost.sum() for lost in erased]


@pytest.mark.parametrize(
    ("size", "probability"), [((8, 2048, 1024), 0.44), ((9, 4104, 4005), 0.014), ((20, 120, 60), 0.2)]
)
def test_steps_are_the_erasures_on_the_starting_basis(size, probability):
    code = GRSCode(2, *size)
    sent, received, erased = erase(code, probability, 20)
    result = ErasureDecoder(code).decode(received, erased)
    by_symbol = np.sort(erased.reshape(20, code.n, code.m).sum(axis=2))
    assert np.array_equal(result.codewords, sent)
    assert np.array_equal(result.iterations, by_symbol[:, : code.k].sum(axis=1))
    plain = ErasureDecoder(code, "elimination").decode(received, erased)
    assert np.array_equal(plain.iterations, erased[:, : code.dimension].sum(axis=1))


def test_every_bit_erased():
    result = ErasureDecoder(GRSCode(2, 8, 256, 128)).decode(np.full(256, np.nan), np.ones(256, bool))
    assert not result.unique
    assert not result.codewords.any()


@pytest.mark.parametrize(
    ("received", "erased", "message"),
    [
        ([1] + [0] * 7, [0] * 8, "agree with a codeword.*frame 0"),
        (np.uint8([200] + [0] * 7), [0] * 8, "0 to 1, not 200"),
        (np.uint8([2] + [0] * 7), [0] * 8, "0 to 1, not 2"),
        ([-1] + [0] * 7, [0] * 8, "0 to 1, not -1"),
        ([0] * 8, [3] * 8, "erased must hold.*not 3"),
        (np.zeros((2, 8)), np.zeros((3, 8)), "erased must match"),
        ([0] * 7, [0] * 8, "received must have shape"),
    ],
)
def test_bad_input(received, erased, message):
    with pytest.raises(ValueError, match=message):
        ErasureDecoder(grslib.extended_bch(8, 4)).decode(received, erased)
