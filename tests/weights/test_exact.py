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


@pytest.mark.parametrize(("p", "length", "dimension"), [(4, 4, 2), (8, 7, 3), (8, 8, 5), (9, 8, 3), (9, 9, 7)])
def test_prime_powers_against_the_spectrum_of_mds_codes(p, length, dimension):
    d = length - dimension + 1
    sums = [sum((-1) ** j * math.comb(w, j) * (p ** (w - d + 1 - j) - 1) for j in range(w - d + 1)) for w in range(99)]
    expected = [1] + [math.comb(length, w) * sums[w] for w in range(1, length + 1)]
    assert weight_spectrum(grslib.GRSCode(p, 1, length, dimension)) == expected


def test_search_gives_the_multipliers_of_release_0_2():
    assert grslib.search_multipliers(2, 4, 32, 24, candidates=300).multipliers.tolist() == [5, 10, 2, 2, 8, 3, 15, 9]
    assert grslib.search_multipliers(3, 2, 16, 8, candidates=500, seed=3).multipliers.tolist() == [
        5,
        2,
        5,
        8,
        7,
        2,
        7,
        4,
    ]


def test_search_improves_a_code_that_cannot_be_listed():
    codes = [grslib.search_multipliers(2, 8, 72, 36, candidates=candidates) for candidates in (1, 100)]
    first, best = (grslib.low_weight_spectrum(code, 11).counts.tolist() for code in codes)
    assert best < first
    with pytest.warns(UserWarning, match="stopped after"):
        grslib.search_multipliers(2, 8, 128, 64, max_work=1e7)
