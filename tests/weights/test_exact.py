import math

import numpy as np
import pytest
from helpers import GOLAY, all_codewords
from hypothesis import given
from strategies import grs_codes

import grslib
from grslib import weight_spectrum


@given(grs_codes(max_length=18, max_words=5000))
def test_against_listing_every_codeword(code):
    weights = (all_codewords(code) != code.coset).sum(axis=1)
    assert weight_spectrum(code) == np.bincount(weights, minlength=code.length + 1).tolist()


def test_known_spectra():
    assert weight_spectrum(grslib.read_code(GOLAY))[::4] == [1, 0, 759, 2576, 759, 0, 1]
    assert weight_spectrum(grslib.extended_bch(128, 120), 5) == [1, 0, 0, 0, math.comb(128, 3) // 4, 0]


def test_too_large_a_code_is_refused():
    with pytest.raises(ValueError, match="2\\^30 words"):
        weight_spectrum(grslib.extended_bch(128, 64))


def test_search_finds_the_best_multipliers_of_a_small_code():
    every = (grslib.GRSCode(2, 3, 12, 6, multipliers=np.add(v, 1)) for v in np.ndindex(7, 7, 7, 7))
    best = min(weight_spectrum(code) for code in every)
    assert weight_spectrum(grslib.search_multipliers(2, 3, 12, 6, candidates=2000)) == best
    assert weight_spectrum(grslib.search_multipliers(2, 3, 12, 6, candidates=1)) > best
