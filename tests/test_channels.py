import numpy as np
import pytest
from helpers import assert_rate
from scipy import stats

from grslib import BEC, BPSK, BSC, DMC, PAM3
from grslib.channels.tilting import TiltedChannel

RNG = 0


@pytest.mark.parametrize(
    ("channel", "wrong"),
    [(BPSK(3), stats.norm.sf(10**0.15)), (PAM3(7), 4 / 3 * stats.norm.sf(1.5**0.5 / 2 * 10**0.35)), (BSC(0.1), 0.1)],
)
def test_hard_decisions_fail_as_the_closed_form_says(channel, wrong):
    sent = np.arange(60_000) % channel.p
    assert_rate(int((channel.loglik(channel.transmit(sent, RNG)).argmax(axis=1) != sent).sum()), len(sent), wrong)


def test_conventions():
    loglik = BPSK(10).loglik(0.3)
    assert loglik[0] - loglik[1] == pytest.approx(2 * 0.3 / 0.1)
    assert np.mean(np.square(PAM3.levels)) == pytest.approx(1)
    assert BPSK.from_ebn0(3, 0.25).sigma ** 2 == pytest.approx(1 / (2 * 0.25 * 10**0.3))
    assert BEC(1).transmit([0, 1]).tolist() == [2, 2]


@pytest.mark.parametrize("rho", [0, 0.3, 1, 4])
def test_tilted_weights_give_the_channels_own_tail(rho):
    tilted = TiltedChannel(BPSK(8), rho)
    draw = tilted.draw(np.random.SFC64(0), 400_000, 1)
    toward_rival = np.where(tilted.cells.sent[draw.cells], draw.noise, -draw.noise)[:, 0]
    values = np.exp(draw.log_weights) * (toward_rival > 3)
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
        (lambda: PAM3(1).transmit([3]), "0 to 2, not 3"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
