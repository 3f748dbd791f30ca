"""What links hand to decoders, against the channels' own distributions."""

import galois
import numpy as np
import pytest
from helpers import FALSE_ALARM, all_codewords, assert_rate
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, DMC, PAM, PAM3, Rayleigh

TIES = DMC([[0.6, 0.2, 0.2, 0], [0.1, 0.2, 0.7, 0], [0.1, 0.1, 0.1, 0.7]])
CHANNELS = [BPSK(2), PAM3(5), PAM(4, 8), PAM(7, 12), PAM(9, 15), Rayleigh(4), BSC(0.1), BEC(0.3, p=4), TIES]


def send(channel, tilt=None, shape=(10_000, 3)):
    words = np.random.default_rng(0).integers(channel.p, size=shape, dtype=np.uint8)
    return words, channel.link(tilt).send(words, np.random.SFC64(1))


def posterior_of_sent(loglik, words):
    return np.take_along_axis(np.exp(loglik), words[..., None].astype(int), -1)[..., 0] / np.exp(loglik).sum(axis=-1)


@pytest.mark.parametrize("tilt", [None, 0.6])
@pytest.mark.parametrize("channel", CHANNELS, ids=repr)
def test_a_link_follows_the_distribution_of_transmit(channel, tilt):
    words, observation = send(channel, tilt)
    weights = 1 if tilt is None else np.exp(observation.log_weights)
    found = weights * (1 - posterior_of_sent(observation.loglik(), words)).mean(axis=1)
    expected = 1 - posterior_of_sent(channel.loglik(channel.transmit(words, 2)), words).ravel()
    assert abs(found.mean() - expected.mean()) < 4 * np.hypot(stats.sem(found), stats.sem(expected))


@pytest.mark.parametrize("channel", CHANNELS, ids=repr)
def test_the_views_agree(channel):
    words, observation = send(channel)
    loglik, soft, (digits, erased) = observation.loglik(), observation.soft(), observation.hard()
    assert (loglik.dtype, soft.dtype, digits.dtype, erased.dtype) == (np.float32, np.float32, np.uint8, bool)
    assert (soft == (loglik if soft.ndim == 3 else loglik[..., 0] - loglik[..., 1])).all()
    assert (erased == ((loglik == loglik.max(axis=2, keepdims=True)).sum(axis=2) > 1)).all()
    assert (digits == np.where(erased, 0, loglik.argmax(axis=2))).all()
    assert_rate(int(((digits != words) & ~erased).sum()), words.size, channel.hard_errors().wrong)
    assert_rate(int(erased.sum()), words.size, channel.hard_errors().erased)

    others, chosen = words.copy(), np.arange(len(words)) % 3 > 0
    others[:, 0] = (others[:, 0] + 1) % channel.p
    of_other, of_sent = (loglik[np.arange(len(words)), 0, word[:, 0]] for word in (others, words))
    assert (observation.at_least_as_likely(chosen, others, words) == (of_other >= of_sent)[chosen]).all()


@pytest.mark.parametrize("tilt", [None, 0.0])
@pytest.mark.parametrize("p", [4, 5, 9])
@pytest.mark.parametrize("discrete", [False, True])
def test_the_coset_is_added_in_the_field(p, tilt, discrete):
    """A coset shifts the digits, so it leaves alone their differences from the most likely, in order of likelihood."""
    near = np.exp(-3 * abs(np.arange(p)[:, None] - np.arange(p) - 0.2))
    channel = DMC(near / near.sum(axis=1, keepdims=True)) if discrete else PAM(p, 40)
    words, observation = send(channel, tilt, (400, 1))

    def rankings(loglik):
        order = galois.GF(p, compile="python-calculate")(np.argsort(-loglik[:, 0], axis=1))
        return set(map(tuple, (order - order[:, :1]).tolist()))

    assert rankings(observation.loglik()) == rankings(channel.loglik(channel.transmit(words, 0)))
    assert (observation.hard()[0] == words).mean() > 0.7


@pytest.mark.parametrize("tilt", [None, 0.5])
def test_pam_of_two_and_three_levels_are_bpsk_and_pam3(tilt):
    for general, named in (PAM(2, 3), BPSK(3)), (PAM(3, 3), PAM3(3)):
        assert general.identity() == named.identity()
        assert (send(general, tilt, (9, 7))[1].soft() == send(named, tilt, (9, 7))[1].soft()).all()


def test_fading_llrs_have_the_distribution_that_the_bounds_use():
    words, observation = send(Rayleigh(5))
    llrs = (observation.soft() * (1 - 2.0 * words)).ravel()
    assert stats.ks_2samp(llrs, Rayleigh(5).llr_at(np.random.default_rng(0).normal(size=10**5))).pvalue > FALSE_ALARM


def test_error_rates_on_fading_are_those_of_diversity():
    """A repetition code combines four branches; the closed form is Proakis's."""
    decoder = grslib.LCOSD(grslib.LinearCode(generator=[[1, 1, 1, 1]]), stop="exact")

    def combined(channel):
        wrong = (1 - (1 + 2 * channel.sigma**2) ** -0.5) / 2
        return wrong**4 * (1 + 4 * (1 - wrong) + 10 * (1 - wrong) ** 2 + 20 * (1 - wrong) ** 3)

    plain = grslib.simulate(decoder, Rayleigh(0), None, 50_000, workers=1)
    assert_rate(plain.errors, plain.frames, combined(Rayleigh(0)))
    assert grslib.simulate_rare(decoder, Rayleigh(25), 0.05, workers=1).fer == pytest.approx(
        combined(Rayleigh(25)), 0.1
    )


def test_without_the_coset_the_codewords_themselves_are_sent():
    """On a Z-channel the words 00 and 11 are confused only if both ones fall; the words 01 and 10 if one does."""
    z = DMC([[1, 0], [0.3, 0.7]])
    decoder = grslib.LCOSD(code := grslib.LinearCode(generator=[[1, 1]]), stop="exact")
    for channel, fer in (z.without_coset(), 0.09 / 2), (z, (0.09 / 2 + 0.3 / 2) / 2):
        result = grslib.simulate(decoder, channel, None, 20_000, workers=1)
        assert_rate(result.errors, result.frames, fer)
    zeros = np.repeat(all_codewords(code)[:1].astype(np.uint8), 100, axis=0)
    assert not z.without_coset().link(None).send(zeros, np.random.SFC64(0)).hard()[0].any()


def test_what_needs_the_coset_is_refused():
    bare, code = BSC(0.1).without_coset(), grslib.extended_bch(8, 4)
    for call in (
        lambda: grslib.simulate_rare(grslib.LCOSD(code), bare),
        lambda: grslib.bounds.rcu(bare, 8, 4),
        lambda: grslib.bounds.algebraic_fer(bare, 8, 4, 2),
    ):
        with pytest.raises(ValueError, match="need the random coset"):
            call()
    with pytest.raises(ValueError, match="no coset of its own"):
        grslib.simulate(grslib.LCOSD(grslib.GRSCode.from_ensemble(2, 3, 21, 9)), bare)
