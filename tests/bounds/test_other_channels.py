"""The bounds on PAM and on fading, and the error rate of algebraic decoding."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from grslib import BEC, BPSK, BSC, DMC, PAM, Rayleigh, bounds


@pytest.mark.parametrize(("p", "snr_db"), [(4, 10), (5, 0), (7, 22), (16, 20), (64, 36)])
def test_pam_against_integrals_over_the_output(p, snr_db):
    levels, sigma = np.linspace(1, -1, p), 10 ** (-snr_db / 20)
    levels /= levels.std()
    y = np.linspace(-2 - 12 * sigma, 2 + 12 * sigma, 4001)
    densities = stats.norm.pdf(y[:, None], levels, sigma)
    entropy = integrate.simpson(special.entr(densities.mean(axis=1)), x=y)
    information = (entropy - stats.norm.entropy(scale=sigma)) / math.log(p)
    e0 = -math.log(integrate.simpson((densities ** (1 / 1.5)).mean(axis=1) ** 1.5, x=y), p)
    channel = PAM(p, snr_db)
    assert (bounds.mutual_information(channel), bounds.e0(channel, 0.5)) == pytest.approx((information, e0), abs=1e-7)


@pytest.mark.parametrize("snr_db", [-5, 6, 20])
def test_fading_against_averages_over_the_gain(snr_db):
    snr = 10 ** (snr_db / 10)
    noise, weights = special.roots_hermitenorm(150)

    def moment(order):
        def at(power):
            uncertainty = np.logaddexp(0, -2 * power * snr - 2 * math.sqrt(power * snr) * noise) / math.log(2)
            return math.exp(-power) * weights @ uncertainty**order / weights.sum()

        return integrate.quad(at, 0, 40, points=[1 / snr, 10 / snr])[0]

    channel, information, variance = Rayleigh(snr_db), 1 - moment(1), moment(2) - moment(1) ** 2
    assert bounds.mutual_information(channel) == pytest.approx(information, abs=1e-6)
    assert bounds.dispersion(channel) == pytest.approx(variance, abs=1e-5)
    assert bounds.e0(channel, 1) == pytest.approx(1 - math.log2(1 + 1 / (1 + snr / 2)), abs=1e-6)
    expected = stats.norm.sf((100 * information + math.log2(100) / 2 - 70) / math.sqrt(100 * variance))
    assert bounds.normal_approximation(channel, 100, 70) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("snr_db", "distance"), [(0, 1), (10, 4), (-20, 3000), (40, 60)])
def test_union_bound_on_fading(snr_db, distance):
    def log_craig(angle):
        return -distance * math.log1p(10 ** (snr_db / 10) / 2 / math.sin(angle) ** 2)

    expected = integrate.quad(lambda angle: math.exp(log_craig(angle)), 0, math.pi / 2, epsabs=0)[0] / math.pi
    spectrum = [1] + [0] * (distance - 1) + [1] + [0] * 500
    assert bounds.union_bound(Rayleigh(snr_db), spectrum) == pytest.approx(expected, rel=1e-6, abs=0)


def test_union_bound_needs_a_closed_form():
    assert bounds.union_bound(PAM(2, 1), [1, 0, 3]) == bounds.union_bound(BPSK(1), [1, 0, 3])
    for channel in PAM(4, 1), BSC(0.1):
        with pytest.raises(TypeError, match="BPSK or Rayleigh"):
            bounds.union_bound(channel, [1, 0, 3])


@pytest.mark.parametrize(("channel", "length"), [(Rayleigh(3), 6), (PAM(4, 8), 4), (PAM(5, 11), 3)])
def test_rcu_and_converse_against_plain_sampling(channel, length):
    rng, p = np.random.default_rng(0), channel.p
    words = np.array(list(itertools.product(range(p), repeat=length)))
    sent = rng.integers(len(words), size=20_000)
    scores = channel.loglik(channel.transmit(words[sent], rng))[:, np.arange(length), words].sum(axis=2)
    scores -= scores[np.arange(len(sent)), sent, None]
    values = np.minimum(1, (scores > 0).sum(axis=1) / p ** (length - 2))
    rcu = bounds.rcu(channel, length, 2, exclude_sent=True, tolerance=0.01)
    assert abs(rcu - values.mean()) < 4 * math.hypot(rcu.standard_error, stats.sem(values))

    spent = np.cumsum(np.sort(np.exp(scores).sum(axis=1))) / len(sent)
    converse = (spent > p ** (length - 2)).mean()
    assert bounds.meta_converse(channel, length, 2) == pytest.approx(converse, rel=6 / math.sqrt(converse * len(sent)))


@pytest.mark.parametrize(
    ("channel", "wrong", "erased"),
    [
        (BSC(0.9), 0.1, 0),
        (BSC(0.5), 0, 1),
        (BEC(0.2), 0, 0.2),
        (DMC([[0.85, 0.1, 0.05], [0.15, 0.1, 0.75]]), 0.1, 0.1),
        (BPSK(0), stats.norm.sf(1), 0),
    ],
)
@pytest.mark.parametrize("dimension", [1, 2, 3, 6, 7])
def test_algebraic_fer_over_every_pattern(channel, wrong, erased, dimension):
    patterns = np.array(list(itertools.product(range(3), repeat=8)))  # right, wrong, erased
    worst = patterns.reshape(-1, 4, 2).max(axis=2)
    fails = 2 * (worst == 1).sum(axis=1) + (worst == 2).sum(axis=1) > 4 - math.ceil(dimension / 2)
    expected = np.array([1 - wrong - erased, wrong, erased])[patterns].prod(axis=1) @ fails
    assert bounds.algebraic_fer(channel, 8, dimension, 2) == pytest.approx(expected)


def test_algebraic_fer_keeps_its_tail():
    expected = math.comb(255, 9) * 8e-20**9
    assert bounds.algebraic_fer(BSC(1e-20), 2040, 1912, 8) == pytest.approx(expected, rel=1e-9, abs=0)
