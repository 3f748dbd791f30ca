import time

import numpy as np
import pytest
from helpers import assert_rate, assert_same_rate

import grslib
from grslib import CustomChannel

DECODER = grslib.LCOSD(grslib.LinearCode(generator=[[1, 1]]), stop="exact")


def z_channel(fall, **options):
    def transmit(digits, rng):
        digits *= rng.random(digits.shape) >= fall
        return digits

    def loglik(outputs):
        return np.array([[0, np.log(fall)], [-np.inf, np.log1p(-fall)]])[outputs]

    return CustomChannel(2, **{"transmit": transmit, "loglik": loglik, "name": "Z"} | options)


def run(channel, frames=20_000, **options):
    return grslib.simulate(DECODER, channel, None, frames, **{"workers": 1} | options)


def test_error_rates_with_and_without_the_coset():
    assert_rate(run(z_channel(0.3)).errors, 20_000, (0.09 / 2 + 0.3 / 2) / 2)
    assert_rate(run(z_channel(0.3).without_coset()).errors, 20_000, 0.09 / 2)


def test_it_agrees_with_the_channel_that_it_wraps_whatever_the_constant():
    pam, decoder = grslib.PAM3(5), grslib.LCOSD(grslib.GRSCode(3, 2, 16, 8), delta=2)
    wrapped = CustomChannel(3, lambda x, rng: {"y": pam.transmit(x, rng)}, lambda out: pam.loglik(out["y"]) + 1e9)
    ours = grslib.simulate(decoder, pam, 500, workers=1)
    assert_same_rate(grslib.simulate(decoder, wrapped, 500, workers=1), ours.errors, ours.frames)


def test_seeds_store_and_edits(tmp_path):
    store = tmp_path / "counts.csv"
    run(z_channel(0.3), 5000, store=store)
    whole = run(z_channel(0.3))
    assert run(z_channel(0.3), store=store) == run(z_channel(0.3), workers=3) == whole != run(z_channel(0.3), seed=1)
    before = store.read_bytes()
    assert run(z_channel(0.3), store=store) == whole
    assert store.read_bytes() == before
    assert_rate(run(z_channel(0.1), store=store).errors, 20_000, (0.01 / 2 + 0.1 / 2) / 2)
    assert run(z_channel(0.3, transmit=lambda digits, rng: digits), store=store).errors == 0
    assert_rate(run(z_channel(0.3, loglik=lambda y: np.zeros((*y.shape, 2))), store=store).errors, 20_000, 0.5)


def test_each_loglik_follows_its_own_transmit():
    state = {}

    def transmit(digits, rng):
        state["sent"] = digits
        time.sleep(0.001)

    def loglik(_):
        return np.where(state["sent"][..., None] == [0, 1], 0, -np.inf)

    assert run(CustomChannel(2, transmit, loglik), workers=4).errors == 0


def fail(*_):
    raise KeyError("gain")


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"transmit": fail}, RuntimeError, "channel 'Z' raised KeyError: 'gain'"),
        ({"loglik": fail}, RuntimeError, "channel 'Z' raised KeyError: 'gain'"),
        ({"loglik": lambda y: 1 - 2.0 * y}, ValueError, r"'Z' must have shape \(\d+, 2, 2\)"),
        ({"transmit": lambda x, rng: x[:1]}, ValueError, r"'Z' must have shape .* not \(1, 2, 2\)"),
        ({"loglik": lambda y: None}, ValueError, "'Z' must be an array of real numbers, not None"),
        ({"loglik": lambda y: np.full((*y.shape, 2), np.nan)}, ValueError, "'Z' must hold finite.*not nan"),
        ({"loglik": lambda y: np.full((*y.shape, 2), np.inf)}, ValueError, "'Z' must hold finite.*not inf"),
        ({"transmit": lambda x, rng: 1 - x}, ValueError, "'Z' must agree with its transmit.*digit 0"),
        ({"loglik": 3}, TypeError, "loglik must be callable, not int"),
        ({"name": 3}, TypeError, "name must be a str"),
    ],
)
def test_faults_name_the_channel(change, error, message):
    with pytest.raises(error, match=message):
        run(z_channel(0.3, **change))


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda z: grslib.simulate_rare(DECODER, z), "probability of every output"),
        (lambda z: grslib.bounds.rcu(z, 8, 4), "probability of every output"),
        (lambda z: grslib.bounds.mutual_information(z), "probability of every output"),
        (lambda z: grslib.bounds.meta_converse(z, 8, 4), "probability of every output"),
        (lambda z: grslib.bounds.algebraic_fer(z, 8, 4, 2), "probability of every output"),
        (lambda z: grslib.simulate(grslib.ErasureDecoder(DECODER.code), z), "must be a BEC"),
    ],
)
def test_what_it_cannot_support(call, reason):
    with pytest.raises(ValueError, match=f"{reason}.*name='Z'"):
        call(z_channel(0.3))


@pytest.mark.slow
def test_dask_gives_the_same_counts():
    import distributed

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "threads_per_worker": 2}
    with distributed.LocalCluster(processes=False, protocol="tcp", **local) as cluster:
        assert run(z_channel(0.3), workers=None, scheduler=cluster.scheduler_address) == run(z_channel(0.3))


@pytest.mark.parametrize("without_coset", [False, True])
def test_a_user_can_send_and_weigh_one_frame(without_coset):
    channel = z_channel(0.25).without_coset() if without_coset else z_channel(0.25)
    received = channel.transmit(np.ones(4000, int), rng=1)
    assert_rate(int((received == 0).sum()), 4000, 0.25)
    assert np.exp(channel.loglik(np.array([0, 1]))) == pytest.approx(np.array([[1, 0.25], [0, 0.75]]))
