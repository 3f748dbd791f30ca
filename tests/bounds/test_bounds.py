import itertools
import math

import numpy as np
import pytest
from helpers import all_codewords, exact_erasure_fer
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, DMC, PAM3, bounds

ASYMMETRIC = DMC([[0.9, 0.07, 0.03], [0.15, 0.25, 0.6]])


def within_error(estimate, value, slack=0.0):
    return abs(estimate - value) <= 4 * estimate.standard_error + (slack + 1e-9) * value


@pytest.mark.parametrize(
    ("channel", "expected"),
    [  # computed apart from this library, with SciPy's quadrature
        (BEC(0.3), (0.700000, 0.621488, 0.121488)),
        (BPSK(3), (0.720661, 0.547139, 0.067418)),
        (PAM3(7), (0.747968, 0.609034, 0.109365)),
    ],
)
def test_exponents(channel, expected):
    found = bounds.mutual_information(channel), bounds.e0(channel, 1), bounds.random_coding_exponent(channel, 0.5)
    assert found == pytest.approx(expected, abs=1e-6)
    assert bounds.random_coding_exponent(channel, found[0] + 0.01) == 0


def test_closed_forms():
    sums = (ASYMMETRIC.transition_matrix ** (1 / 1.4)).mean(axis=0)
    assert bounds.e0(ASYMMETRIC, 0.4) == pytest.approx(-math.log2((sums**1.4).sum()))
    assert bounds.mutual_information(BSC(0.11)) == pytest.approx(1 - stats.entropy([0.11, 0.89], base=2))
    assert bounds.dispersion(BSC(0.11)) == pytest.approx(0.11 * 0.89 * math.log2(0.89 / 0.11) ** 2)
    assert bounds.normal_approximation(BEC(0.4), 100, 50) == pytest.approx(stats.norm.sf(10 / 24**0.5))
    assert bounds.union_bound(BPSK(0), [1, 0, 0, 0, 2]) == pytest.approx(2 * stats.norm.sf(2))


@pytest.mark.parametrize(("p", "m", "n", "k"), [(2, 3, 7, 3), (2, 3, 8, 4), (3, 2, 6, 3), (2, 2, 4, 1)])
def test_mds_spectrum_by_listing(p, m, n, k):
    weights = all_codewords(grslib.GRSCode(p, m, n * m, k * m)).reshape(-1, n, m).any(axis=2).sum(axis=1)
    assert bounds.mds_spectrum(n, k, p**m) == np.bincount(weights).tolist()


def test_long_codes():
    spectrum = bounds.mds_spectrum(2047, 1024, 2048)
    assert sum(spectrum) == 2048**1024
    size = 11 * 2047, 11 * 1024, 11
    theorem = bounds.theorem_bound(BEC(0.3), *size, log10=True)
    rate = 1024 / 2047 + math.log2(2048 / 2047) / 11
    assert theorem == pytest.approx(math.log10(1024) - size[0] * (-math.log2(0.65) - rate) * math.log10(2))
    assert theorem - 1 < bounds.spectrum_bound(BEC(0.3), spectrum, 11, log10=True) <= theorem < -400


@pytest.mark.parametrize("dimension", [3, 4])
def test_image_spectrum_is_the_mean_over_all_multipliers(dimension):
    codes = [grslib.GRSCode(2, 2, 8, dimension, multipliers=v) for v in itertools.product([1, 2, 3], repeat=4)]
    mean = np.mean([grslib.weight_spectrum(code) for code in codes], axis=0)
    assert bounds.image_spectrum(2, 2, 8, dimension) == pytest.approx(mean)


def test_erasure_values():
    assert bounds.approx_ub(BEC(0.4), 256, 128, 8) == pytest.approx(1.43783e-3, rel=1e-5)
    assert bounds.approx_ub(BEC(0.018), 4104, 4005, 9) == pytest.approx(4.34413e-3, rel=1e-5)
    assert bounds.polar_sc_lower_bound(BEC(0.5), 4, 2) == pytest.approx(0.4375)
    # The AFF3CT team's error_rate_references has 501 errors in 21920 frames under SC decoding.
    assert 501 / 21920 / 50 < bounds.polar_sc_lower_bound(BEC(0.35), 1024, 512) < 501 / 21920


@pytest.mark.parametrize(("snr_db", "expected"), [(2, 7.86e-3), (3, 9.66e-5), (3.5, 5.01e-6)])
def test_rcu_on_bpsk(snr_db, expected):
    assert within_error(bounds.rcu(BPSK(snr_db), 128, 64, tolerance=0.015), expected, slack=0.01)


def enumerated(channel, length, union):
    """E[min(1, union(x, the words at least as likely))] over every input and output."""
    words = np.array(list(itertools.product(range(2), repeat=length)))
    total = 0
    for outputs in itertools.product(range(channel.transition_matrix.shape[1]), repeat=length):
        likelihoods = channel.transition_matrix[words, outputs].prod(axis=1)
        for word, likelihood in zip(words[likelihoods > 0], likelihoods[likelihoods > 0], strict=True):
            total += likelihood * min(1, union(word, words[likelihoods >= likelihood * (1 - 1e-9)])) / len(words)
    return total


@pytest.mark.parametrize("channel", [BEC(0.3), BSC(0.1), BSC(0.5), ASYMMETRIC])
def test_rcu_by_enumeration(channel):
    assert within_error(
        bounds.rcu(channel, 5, 2), enumerated(channel, 5, lambda _, competitors: 3 / 32 * len(competitors))
    )
    expected = enumerated(channel, 5, lambda _, competitors: (len(competitors) - 1) / 8)
    assert within_error(bounds.rcu(channel, 5, 2, exclude_sent=True), expected)


@pytest.mark.parametrize("modulation", [BPSK, PAM3])
def test_gaussian_rcu_against_plain_sampling(modulation):
    channel, rng = modulation(4), np.random.default_rng(0)
    words = np.array(list(itertools.product(range(channel.p), repeat=5)))
    sent = rng.integers(len(words), size=8000)
    scores = channel.loglik(channel.transmit(words[sent], rng))[:, np.arange(5), words].sum(axis=2)
    values = np.minimum(1, (scores > scores[np.arange(len(sent)), sent, None]).sum(axis=1) / channel.p**3)
    assert within_error(
        bounds.rcu(channel, 5, 2, exclude_sent=True, tolerance=0.01),
        values.mean(),
        4 * stats.sem(values) / values.mean(),
    )


@pytest.mark.parametrize("channel", [BEC(0.3), BSC(0.08), ASYMMETRIC])
def test_grs_rcu_by_enumerating_the_ensemble(channel):
    draws = itertools.product(itertools.product([1, 2, 3], repeat=3), itertools.permutations([1, 2, 3]))
    codes = [grslib.GRSCode(2, 2, 6, 4, multipliers=v, points=x) for v, x in draws]
    places = 1 << np.arange(6)
    share = np.bincount(np.concatenate([all_codewords(code)[1:] @ places for code in codes]), minlength=64) / len(codes)
    expected = enumerated(channel, 6, lambda word, competitors: share[(competitors ^ word) @ places].sum())
    assert within_error(bounds.grs_rcu(channel, 6, 4, 2, tolerance=0.01), expected)
    if isinstance(channel, BEC):
        mean_fer = np.mean([exact_erasure_fer(code, 0.3) for code in codes])
        assert mean_fer < expected < bounds.spectrum_bound(channel, bounds.mds_spectrum(3, 2, 4), 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bounds.e0(0.3, 1), "Channel, not float"),
        (lambda: bounds.e0(BEC(0.3), -1), "rho.*not -1"),
        (lambda: bounds.approx_ub(BPSK(1), 16, 8, 4), "BEC, not BPSK"),
        (lambda: bounds.rcu(BPSK(1), 10**6, 8), "length must be between"),
        (lambda: bounds.grs_rcu(BPSK(1), 64, 51, 4), "multiple of m = 4, not 51"),
        (lambda: bounds.mds_spectrum(9, 3, 2), "MDS code"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
