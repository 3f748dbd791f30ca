import functools
import math

import pytest
from scipy import stats

from grslib import BEC, BPSK, BSC, PAM, PAM3, Rayleigh, bounds


def hard_decisions(snr_db):
    return BSC(stats.norm.sf(10 ** (snr_db / 20)))


def test_known_values():
    assert bounds.required_snr("rcu", BPSK, 200, 100, fer=1e-6) == pytest.approx(3.11, abs=0.015)
    assert bounds.required_snr("capacity", BPSK, 200, 100) == pytest.approx(0.187, abs=5e-4)
    # The BSC has capacity 1/2 at the crossover probability 0.110028.
    crossover = hard_decisions(bounds.required_snr("capacity", hard_decisions, 2, 1, 1e-3)).crossover_probability
    assert crossover == pytest.approx(0.110028, abs=1e-6)


@pytest.mark.parametrize("channel", [BPSK, PAM3, Rayleigh, functools.partial(PAM, 4), hard_decisions])
@pytest.mark.parametrize(("size", "fer"), [((32, 16), 1e-4), ((24, 2), 0.1), ((40, 36), 1e-3)])
def test_the_bound_has_that_value_there(channel, size, fer):
    for name in "meta_converse", "normal_approximation":
        snr_db = bounds.required_snr(name, channel, *size, fer)
        assert getattr(bounds, name)(channel(snr_db), *size) == pytest.approx(fer, rel=1e-3)


@pytest.mark.parametrize(("channel", "size"), [(PAM3, (32, 16)), (Rayleigh, (32, 8)), (hard_decisions, (10**4, 5000))])
def test_the_rcu_bound_has_that_value_there(channel, size):
    snr_db = bounds.required_snr("rcu", channel, *size, 1e-3, tolerance=0.03)
    value = bounds.rcu(channel(snr_db), *size, exclude_sent=True, tolerance=0.03, seed=1)
    assert abs(value - 1e-3) < 6 * value.standard_error + 2e-5


def test_where_single_errors_decide():
    """The RCU bound is then N·2^(K−N)·Q(1/σ), far from the normal approximation."""
    expected = 20 * math.log10(stats.norm.isf(1e-20 * 2**12 / 24))
    assert bounds.required_snr("rcu", BPSK, 24, 12, 1e-20, tolerance=0.1) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("capacity", lambda snr_db: BEC(0.6), 8, 4), "no SNR gives a mutual information of 4/8.*not reached"),
        (("normal_approximation", lambda snr_db: BEC(0.6), 8, 4, 1e-3), "not reached even at 60 dB"),
        (("rcu", lambda snr_db: BEC(0.6), 8, 4, 1e-3), "not reached even at 60 dB"),
        (("meta_converse", BPSK, 8, 1, 0.7), "already passed at -60 dB"),
        (("rcu", PAM, 8, 4, 0.1), "such as lambda"),
        (("rcu", BSC, 8, 4, 0.1), "function from an SNR"),
        (("rcu", BPSK(3), 8, 4, 0.1), "function from an SNR"),
        (("rcu", lambda snr_db: snr_db, 8, 4, 0.1), "must be a Channel"),
        (("rcu", BPSK, 8, 4), "fer must be a number"),
        (("rcu", BPSK, 8, 4, 0), "fer must be"),
        (("union", BPSK, 8, 4, 0.1), "bound must be one of"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bounds.required_snr(*arguments)
