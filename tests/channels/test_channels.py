import pickle

import numpy as np
import pytest
from helpers import assert_rate
from scipy import stats

from grslib import BEC, BPSK, BSC, DMC, PAM, PAM3, Rayleigh

RNG = 0


@pytest.mark.parametrize(
    ("channel", "wrong"),
    [
        (BPSK(3), stats.norm.sf(10**0.15)),
        (PAM3(7), 4 / 3 * stats.norm.sf(1.5**0.5 / 2 * 10**0.35)),
        (PAM(5, 10), 8 / 5 * stats.norm.sf((10 / 8) ** 0.5)),
        (Rayleigh(10), (1 - (5 / 6) ** 0.5) / 2),
        (BSC(0.1), 0.1),
    ],
)
def test_hard_decisions_fail_as_the_closed_form_says(channel, wrong):
    sent = np.arange(60_000) % channel.p
    assert_rate(int((channel.loglik(channel.transmit(sent, RNG)).argmax(axis=1) != sent).sum()), len(sent), wrong)
    assert channel.hard_errors() == pytest.approx((wrong, 0))


def test_conventions():
    loglik = BPSK(10).loglik(0.3)
    assert loglik[0] - loglik[1] == pytest.approx(2 * 0.3 / 0.1)
    assert np.mean(np.square(PAM3.levels)) == pytest.approx(1)
    assert BPSK.from_ebn0(3, 0.25).sigma ** 2 == pytest.approx(1 / (2 * 0.25 * 10**0.3))
    assert BEC(1).transmit([0, 1]).tolist() == [2, 2]
    assert PAM(4, 0).levels == pytest.approx(np.array([3, 1, -1, -3]) / 5**0.5)
    assert PAM.from_ebn0(4, 3, 1.5).sigma ** 2 == pytest.approx(1 / (2 * 1.5 * 10**0.3))
    assert PAM.from_ebn0(4, 3, 1.5).ebn0_db(1.5) == pytest.approx(3)
    for channel in PAM.from_esn0(5, 10), BPSK.from_esn0(10), Rayleigh.from_esn0(10):
        assert (2 * channel.sigma**2, channel.esn0_db) == pytest.approx((0.1, 10))
    loglik = Rayleigh(10).loglik([0.3, 0.5])
    assert loglik[0] - loglik[1] == pytest.approx(2 * 0.3 * 0.5 / 0.1)


def test_channels_are_told_apart():
    channels = [BPSK(3), Rayleigh(3), PAM(4, 3), PAM(5, 3), PAM(5, 4), BPSK(3).without_coset()]
    assert len(set(channels)) == len({str(channel.identity()) for channel in channels}) == len(channels)
    assert [repr(pickle.loads(pickle.dumps(channel))) for channel in channels] == list(map(repr, channels))


@pytest.mark.parametrize("rho", [0, 0.3, 1, 4])
def test_tilted_weights_give_the_channels_own_tail(rho):
    tilted = BPSK(8).link(rho)
    draw = tilted.draw(np.random.SFC64(0), 400_000, 1)
    toward_other_level = np.where(draw.inputs, draw.noise, -draw.noise)[:, 0]
    values = np.exp(draw.log_weights) * (toward_other_level > 3)
    assert abs(values.mean() - stats.norm.sf(3)) < 4 * stats.sem(values)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BEC(1.5), "between 0 and 1, not 1.5"),
        (lambda: BSC("0.1"), "a number, not '0.1'"),
        (lambda: BPSK(np.nan), "finite.*not nan"),
        (lambda: DMC([[0.5, 0.4], [0, 1]]), "sum to 1, not 0.9"),
        (lambda: DMC([[1.5, -0.5], [0, 1]]), "probabilities, not -0.5"),
        (lambda: DMC([1.0]), "2 or more rows"),
        (lambda: PAM(1, 3), "p must be between 2 and 256, not 1"),
        (lambda: PAM(4, 100), "snr_db.*not 100"),
        (lambda: Rayleigh(3).loglik([0.1, 0.2, 0.3]), r"shape \(..., 2\)"),
        (lambda: PAM3(1).transmit([3]), "0 to 2, not 3"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
