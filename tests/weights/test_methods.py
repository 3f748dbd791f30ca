"""The proof and the sampling, each against the list of all codewords."""

import itertools
import math

import numpy as np
import pytest
from helpers import FALSE_ALARM
from scipy import stats

import grslib
from grslib import LinearCode, weight_spectrum
from grslib.weights import proof, sampling
from grslib.weights.effort import Effort
from grslib.weights.proof import Proof, weight_divisor
from grslib.weights.sampling import Plan, Sampler, find_probability

SIZES = [(2, 30, 14), (2, 25, 19), (2, 100, 9), (2, 150, 8), (3, 20, 9), (3, 50, 6), (4, 16, 7), (4, 45, 4)]
SIZES += [(5, 14, 6), (5, 30, 4), (7, 12, 5), (7, 9, 6), (7, 40, 3)]


def random_code(p, length, dimension, kind="dense", seed=0):
    rng = np.random.default_rng([seed, p, length])
    rows = rng.integers(p, size=(dimension, length))
    if kind == "sparse":
        rows *= rng.random(rows.shape) < 0.25
        rows[:, :dimension] = np.eye(dimension)
    if kind == "repeated":
        rows[:, -2] = 0
        rows[:, 1 : length // 4] = rows[:, :1]
    return LinearCode(rows, p=p)


each_code = pytest.mark.parametrize(
    ("size", "kind"), list(itertools.product(SIZES, ["dense", "sparse", "repeated"])), ids=str
)


@each_code
def test_the_proof_counts_each_word_once(size, kind, monkeypatch):
    monkeypatch.setattr(proof, "_LIST_WORDS", 300)  # so that several terms are chosen outside the list
    code = random_code(*size, kind)
    spectrum = np.array(weight_spectrum(code))
    limit = min(np.flatnonzero(spectrum)[1] + 4, code.length)
    listing = Proof(code, limit)
    with Effort(None, 1, False) as effort:
        while listing.lower_bound <= limit:
            listing.advance(effort, 1e4, limit)
            complete = slice(1, min(listing.lower_bound, limit + 1))
            assert (listing.counts[complete] * (code.p - 1)).tolist() == spectrum[complete].tolist()


@each_code
def test_a_round_finds_exactly_the_words_that_fit_its_draw(size, kind, monkeypatch):
    """This is why P(w) is exact. The sparse and repeated codes often have no information set in the drawn positions."""
    p, length, dimension = size
    code = random_code(p, length, min(dimension, int(math.log(20_000, p))), kind)
    messages = np.indices((p,) * code.dimension).reshape(code.dimension, -1).T
    nonzero = code.encode(messages[1:]) != 0
    spaces = []
    run_rounds = sampling.run_rounds
    monkeypatch.setattr(sampling, "run_rounds", lambda *given: (run_rounds(*given), spaces.append(given)))
    sampler = Sampler(code, length, seed=0)
    for number, (extra, depth) in enumerate([(0, 1), (0, 2), (1, 2), (2, 1), (1, 3)]):
        half = min((code.dimension + 1) // 2 + extra, length // 2)
        sampler._run_batch(Plan(half, depth, min(2, 2 * half - code.dimension), 0), 1, length, 3, number)
        space, rounds = spaces.pop()
        left, right = space.positions[: 2 * half].reshape(2, half)
        fits = (nonzero[:, left].sum(axis=1) <= depth) & (nonzero[:, right].sum(axis=1) <= depth)
        expected = np.bincount(nonzero[fits].sum(axis=1), minlength=length + 1)
        assert ((rounds.history[-1] - rounds.history[-2]) * (p - 1)).tolist() == expected.tolist()


def test_the_probability_of_a_round_against_all_supports():
    supports = np.array(list(itertools.product([0, 1], repeat=11)))
    fits = (supports[:, :3].sum(axis=1) <= 1) & (supports[:, 3:6].sum(axis=1) <= 1)
    expected = [fits[supports.sum(axis=1) == weight].mean() for weight in range(12)]
    assert find_probability(11, 3, 1, np.arange(12)) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("code", "weight", "words"),
    [
        (lambda: grslib.GRSCode(2, 8, 128, 64, seed=1), 17, 34),
        (lambda: grslib.GRSCode(2, 12, 120, 60, multipliers=[1] * 10), 10, 15),
        (lambda: grslib.reed_muller(2, 6), 16, 2604),
        (lambda: grslib.ccsds_ldpc_code(128), 14, 16),
    ],
    ids=["GRS", "RS", "Reed-Muller", "LDPC"],
)
def test_words_are_missed_as_often_as_stated(code, weight, words):
    code = code()
    surplus = []
    with Effort(None, 1, False) as effort:
        for seed in range(25):
            sampler = Sampler(code, weight, seed)
            sampler.advance(effort, sampler.steps_to(weight, 0.7), weight)
            surplus.append(1 - len(sampler.distinct[weight]) / words - math.exp(-sampler.certainty[weight]))
    assert stats.ttest_1samp(surplus, 0).pvalue > FALSE_ALARM


def test_divisors():
    tetracode = LinearCode([[1, 0, 1, 1], [0, 1, 1, 2]], p=3)
    hexacode = LinearCode([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]], p=4)
    rows_of_four = LinearCode([[1, 1, 1, 1, 0], [0, 1, 1, 1, 1]])
    rows_of_three = LinearCode([[1, 1, 1, 0], [0, 1, 1, 1]], p=3)
    codes = grslib.reed_muller(2, 5), tetracode, hexacode, rows_of_four, rows_of_three, grslib.bch_code(15, 7)
    assert [weight_divisor(code) for code in codes] == [4, 3, 2, 2, 1, 1]
    for code in codes:
        assert not (np.flatnonzero(weight_spectrum(code)) % weight_divisor(code)).any()


def test_a_word_outside_the_code_is_a_compiler_fault(monkeypatch):
    def faulty(space, *rest):
        space.counts[1] = space.examples[1, 0] = 1

    monkeypatch.setattr(proof, "count_codewords", faulty)
    with pytest.raises(RuntimeError, match="not a codeword"):
        grslib.minimum_distance(grslib.extended_bch(64, 36))
