"""Each bound against the exact error rates of codes and ensembles, from useless channels to almost perfect ones."""

import functools
import itertools
import math

import numpy as np
import pytest
from helpers import all_codewords
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, DMC, PAM3, Rayleigh, bounds
from grslib.bounds import union

PROBABILITIES = [1e-30, 1e-12, 1e-6, 1e-3, 0.05, 0.3, 0.499, 0.5]


def all_words(p, length):
    return np.array(list(itertools.product(range(p), repeat=length)))


def ml_fer(channel, codewords, cosets=None):
    """The exact ML error rate, as a mean over cosets. It adds the losers' probabilities, to keep small rates exact."""
    matrix, length = channel.transition_matrix, codewords.shape[1]
    cosets = all_words(channel.p, length) if cosets is None else cosets
    inputs = (codewords + cosets[:, None]) % channel.p
    likelihoods = matrix[inputs[:, :, None], all_words(matrix.shape[1], length)].prod(axis=3)
    return np.sort(likelihoods, axis=1)[:, :-1].sum() / len(cosets) / len(codewords)


def symmetric(p, error):
    return DMC(np.where(np.eye(p), 1 - error, error / (p - 1)))


def discrete_channels(x):
    return [
        BSC(x),
        BSC(1 - x),
        BEC(x),
        DMC([[1, 0], [x, 1 - x]]),
        DMC([[1 - x - x * x, x, x * x], [x / 2, x, 1 - 1.5 * x]]),
    ]


@pytest.mark.parametrize(
    ("p", "length", "dimension", "radius"),
    [(2, 23, 12, 3), (2, 7, 4, 1), (2, 4095, 4083, 1), (2, 3, 1, 1), (2, 21, 1, 10), (3, 11, 6, 2), (4, 5, 3, 1)],
)
def test_perfect_codes_meet_the_converse(p, length, dimension, radius):
    for error in PROBABILITIES[p == 2 and radius > 5 :]:
        exact = stats.binom.sf(radius, length, error)
        assert exact * (1 - 1e-6) <= bounds.meta_converse(symmetric(p, error), length, dimension) <= exact


def test_mds_codes_meet_the_converse_on_the_bec():
    for erasure in [*PROBABILITIES, 0.9, 1]:
        repetition = bounds.meta_converse(BEC(erasure, p=3), 7, 1)
        assert repetition == pytest.approx(erasure**7 * 2 / 3, rel=1e-8, abs=0)
        exact = ml_fer(BEC(erasure), all_codewords(grslib.LinearCode(parity_check=[[1] * 5])))
        assert exact * (1 - 1e-8) <= bounds.meta_converse(BEC(erasure), 5, 4) <= exact


@pytest.mark.parametrize("length", [2, 3, 8, 101, 2000])
@pytest.mark.filterwarnings("ignore:the meta-converse")
def test_repetition_codes_on_continuous_channels(length):
    for total_db in -25, -10, 0, 9, 15, 25, 40:
        snr_db = total_db - 10 * math.log10(length)
        wrong = (1 - (1 + 2 * 10 ** (-snr_db / 10)) ** -0.5) / 2
        for channel, exact in (
            (BPSK(snr_db), stats.norm.sf(10 ** (total_db / 20))),
            (Rayleigh(snr_db), stats.binom.sf(length - 1, 2 * length - 1, wrong)),
        ):
            converse = bounds.meta_converse(channel, length, 1)
            assert 0 <= converse <= exact
            assert converse > 0.98 * exact or total_db > -10
            assert bounds.union_bound(channel, [1] + [0] * (length - 1) + [1]) == pytest.approx(exact, rel=1e-8, abs=0)


@pytest.mark.parametrize("channel", [BPSK(-10), BPSK(-60), PAM3(-5), Rayleigh(-8), BSC(0.4), BSC(0.5), BEC(0.9)])
def test_far_above_capacity_every_frame_is_wrong(channel):
    assert 1 - 1e-9 < bounds.meta_converse(channel, 1024, 512) <= 1
    assert bounds.normal_approximation(channel, 1024, 512) == pytest.approx(1)
    assert bounds.rcu(channel, 128, 96, tolerance=0.1) == pytest.approx(1)


def test_the_converse_is_tight():
    # Release 0.2.0 found these by direct convolution. A difference of 1 % is 0.001 dB.
    assert bounds.meta_converse(BPSK(3), 128, 64) == pytest.approx(1.184e-5, rel=0.01)
    assert bounds.meta_converse(BPSK(2.5), 256, 128) == pytest.approx(3.189e-6, rel=0.01)
    assert bounds.meta_converse(BPSK(6), 128, 64) == pytest.approx(1.697e-24, rel=0.02, abs=0)
    for channel, size in (BPSK(2), (128, 64)), (PAM3(6), (63, 32)), (BEC(0.3), (64, 32)):
        assert 0.03 < bounds.meta_converse(channel, *size) / bounds.rcu(channel, *size, tolerance=0.1) < 0.7


@pytest.mark.parametrize("seed", range(12))
def test_the_converse_on_a_dmc_is_that_of_the_neyman_pearson_test(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.dirichlet([0.4] * 3, size=2)
    dimension = rng.uniform(0.5, 4.5)
    joint = matrix[all_words(2, 5)[:, None], all_words(3, 5)].prod(axis=2) / 32
    independent = np.broadcast_to(joint.sum(axis=0) / 32, joint.shape)
    order = np.argsort(-joint / independent, axis=None)
    exact = 1 - np.interp(2**-dimension, *(np.append(0, x.ravel()[order].cumsum()) for x in (independent, joint)))
    assert 0.995 * exact - 1e-12 <= bounds.meta_converse(DMC(matrix), 5, dimension) <= exact + 1e-14


@pytest.mark.parametrize("probability", PROBABILITIES)
def test_every_small_linear_code_obeys_the_converse(probability):
    for channel, dimension in itertools.product(discrete_channels(probability), [1, 2, 3]):
        parities = all_words(2, dimension * (4 - dimension)).reshape(-1, dimension, 4 - dimension)
        generators = [np.hstack([np.eye(dimension, dtype=int), parity]) for parity in parities]
        best = min(ml_fer(channel, all_words(2, dimension) @ generator % 2) for generator in generators)
        assert bounds.meta_converse(channel, 4, dimension) <= best


def within_error(estimate, value, slack=0.01):
    return abs(estimate - value) <= 4 * estimate.standard_error + slack * value


@pytest.mark.parametrize("probability", [1e-30, 1e-6, 0.05, 0.5])
def test_rcu_lies_above_the_exact_means_of_its_ensembles(probability):
    random_codes = all_words(2, 6).reshape(-1, 2, 3)
    words = all_words(2, 3)
    null_spaces = [words[(words @ checks.T % 2 == 0).all(axis=1)] for checks in random_codes]
    for channel in discrete_channels(probability):
        mean = np.mean([ml_fer(channel, code, cosets=np.zeros((1, 3), int)) for code in random_codes])
        assert mean <= bounds.rcu(channel, 3, 1, tolerance=0.1)
        assert mean <= 2 ** (-3 * bounds.random_coding_exponent(channel, 1 / 3))
        mean = np.mean([ml_fer(channel, code) for code in null_spaces])
        bound = bounds.rcu(channel, 3, 1, exclude_sent=True, tolerance=0.1)
        assert mean <= bound + 4 * bound.standard_error


@pytest.mark.parametrize("probability", [1e-100, 1e-12, 1e-3, 0.1, 0.45])
@pytest.mark.parametrize("size", [(6, 1), (48, 8), (48, 44)])
def test_sampled_rcu_agrees_with_the_closed_forms(probability, size):
    for channel in BSC(probability), BEC(probability):
        sampled = bounds.rcu(DMC(channel.transition_matrix), *size, exclude_sent=True, tolerance=0.1)
        assert within_error(sampled, bounds.rcu(channel, *size, exclude_sent=True))
        assert sampled.standard_error <= 0.1 * sampled


@pytest.mark.parametrize("channel", [BPSK(12), BPSK(17), BPSK(22), Rayleigh(30), Rayleigh(60)])
def test_at_high_snr_rcu_is_the_union_bound_of_the_mean_spectrum(channel):
    expected = bounds.union_bound(channel, [math.comb(24, w) / 2**12 for w in range(25)])
    assert within_error(bounds.rcu(channel, 24, 12, exclude_sent=True, tolerance=0.05), expected)
    expected = bounds.union_bound(channel, bounds.image_spectrum(2, 2, 8, 4))
    assert within_error(bounds.grs_rcu(channel, 8, 4, 2, tolerance=0.05), expected)


def test_rcu_says_when_it_cannot_be_computed(monkeypatch):
    for call in lambda: bounds.rcu(BPSK(23), 24, 12, exclude_sent=True), lambda: bounds.grs_rcu(PAM3(40), 8, 4, 2):
        with pytest.raises(ValueError, match="cannot be computed"):
            call()
    assert bounds.rcu(BPSK(60), 24, 12) == pytest.approx(2**-12 - 2**-24)
    assert bounds.rcu(DMC(np.eye(2)), 24, 12, exclude_sent=True) == 0
    monkeypatch.setattr(union, "_MOST_WORK", 1)
    with pytest.warns(RuntimeWarning, match="cannot be computed reliably"):
        bounds.rcu(BPSK(4), 64, 32, exclude_sent=True)


@pytest.mark.parametrize("probability", [1e-30, 1e-6, 0.05, 0.5])
def test_the_grs_bounds_lie_above_the_exact_mean_of_the_ensemble(probability):
    for channel in discrete_channels(probability):
        mean = np.mean([ml_fer(channel, codewords) for codewords in grs_ensemble()])
        sampled = bounds.grs_rcu(channel, 4, 2, 2, tolerance=0.05)
        assert mean <= sampled + 4 * sampled.standard_error
        assert mean <= bounds.spectrum_bound(channel, bounds.mds_spectrum(2, 1, 4), 2)
        assert mean <= bounds.theorem_bound(channel, 4, 2, 2)


@functools.cache
def grs_ensemble():
    return [all_codewords(grslib.GRSCode(2, 2, 4, 2, multipliers=(1, v))) for v in (1, 2, 3)]


@pytest.mark.parametrize("erasure", [1e-30, 1e-3, 0.3, 0.9])
def test_the_polar_bound_against_every_erasure_pattern(erasure):
    def erased_decisions(erased):
        if erased.shape[1] == 1:
            return erased
        left, right = np.hsplit(erased, 2)
        return np.hstack([erased_decisions(left | right), erased_decisions(left & right)])

    patterns = all_words(2, 8)
    probabilities = np.where(patterns, erasure, 1 - erasure).prod(axis=1)
    failures = erased_decisions(patterns)
    best_first = np.argsort(probabilities @ failures)
    for dimension in range(1, 8):
        exact = probabilities @ failures[:, best_first[:dimension]].any(axis=1)
        assert (
            exact / dimension * 0.999 <= bounds.polar_sc_lower_bound(BEC(erasure), 8, dimension) <= exact * (1 + 1e-12)
        )


@pytest.mark.parametrize("x", [1e-30, 1e-6])
def test_rare_erasures_beside_rare_errors_are_not_missed(x):
    """An erasure gives one competitor, and an error gives N: the word with that digit mended, and N − 1 ties."""
    channel = DMC([[1 - 31 * x, 30 * x, x], [x, 30 * x, 1 - 31 * x]])
    assert within_error(bounds.rcu(channel, 20, 10, exclude_sent=True, tolerance=0.03), 20 * (30 + 20) * x / 2**10)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_the_converse_says_where_it_cannot_be_computed():
    for channel in BPSK(18), BPSK(60), Rayleigh(40):
        with pytest.warns(RuntimeWarning, match="cannot be computed"):
            assert 0 <= bounds.meta_converse(channel, 16, 8) < 1e-35
    assert bounds.meta_converse(BSC(1e-20), 23, 12) == pytest.approx(8855e-80, rel=1e-6, abs=0)
    assert 0 < bounds.required_snr("meta_converse", BPSK, 16, 8, fer=2e-35) < 18
