"""The Stern decoder against brute force, LC-OSD, and its own promises."""

import _thread
import signal
import threading
import tracemalloc

import numpy as np
import pytest
from helpers import FALSE_ALARM, assert_rate, assert_same_rate, random_codewords
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import grslib
from grslib.decoding.stern.density import density_of
from grslib.decoding.stern.plan import Tuning

SMALL = [(2, 4, 24, 12, 0), (3, 2, 16, 8, 4), (4, 2, 12, 6, 6), (5, 2, 10, 5, 8), (7, 2, 8, 4, 10)]


def frames(code, snr_db, count, seed=0):
    rng, channel = np.random.default_rng(seed), grslib.PAM(code.p, snr_db)
    sent = random_codewords(code, count, rng)
    return sent, channel.loglik(channel.transmit(sent, rng))


def every_likelihood(code, loglik):
    """All codewords, and the log-likelihood of each in each frame."""
    words = code.encode(np.indices([code.p] * code.dimension).reshape(code.dimension, -1).T)
    return words, loglik.reshape(len(loglik), -1) @ np.eye(code.p)[words].reshape(len(words), -1).T


def likelihood(loglik, words):
    return np.take_along_axis(loglik, words[..., None].astype(int), -1).sum(axis=(-2, -1))


@pytest.mark.parametrize(("p", "m", "length", "dimension", "snr_db"), SMALL)
def test_decisions_and_doubts_are_those_of_brute_force(p, m, length, dimension, snr_db):
    code = grslib.GRSCode.from_ensemble(p, m, length, dimension, seed=1)
    sent, loglik = frames(code, snr_db, 600)
    words, scores = every_likelihood(code, loglik)
    result = grslib.SternDecoder(code).decode(loglik)
    assert (result.codewords != sent).any(axis=1).sum() > 30
    assert (result.codewords == words[scores.argmax(axis=1)]).all(axis=1).mean() >= 0.99
    exact = 1 - special.softmax(scores, axis=1).max(axis=1)
    assert np.abs(result.doubt - exact).mean() < 0.03


@given(st.sampled_from([2, 3, 4, 5, 7]), st.integers(2, 9), st.integers(0, 2**32), st.sampled_from([0.01, 1, 5]))
def test_with_no_tolerance_any_small_code_is_decoded_as_ml(p, length, seed, scale):
    rng = np.random.default_rng(seed)
    dimension = int(rng.integers(1, min(length, 4)))
    parity = rng.integers(p, size=(dimension, length - dimension)) * rng.integers(2, size=length - dimension)
    code = grslib.LinearCode(generator=rng.permutation(np.c_[np.eye(dimension, dtype=int), parity], axis=1), p=p)
    loglik = scale * rng.normal(size=(4, length, p))
    result = grslib.SternDecoder(code, max_work=2**18, tolerance=0).decode(loglik)
    assert not code.syndrome(result.codewords).any()
    assert ((result.doubt >= 0) & (result.doubt <= 1)).all()
    assert likelihood(loglik, result.codewords) == pytest.approx(every_likelihood(code, loglik)[1].max(axis=1), 1e-5)


@pytest.mark.parametrize("scale", [1e-4, 10, 100, 1e6])
@pytest.mark.parametrize(
    ("p", "m", "length", "dimension", "snr_db"), [(7, 2, 16, 4, 4), (2, 8, 128, 10, -8), *SMALL[:4]]
)
def test_with_no_tolerance_the_decision_is_proved_ml_at_any_scale(p, m, length, dimension, snr_db, scale):
    code = grslib.GRSCode(p, m, length, dimension)
    loglik = frames(code, snr_db, 60)[1]
    best = every_likelihood(code, loglik)[1].max(axis=1)
    for tolerance in (
        (0, 0.1) if scale > 1 else (0,)
    ):  # values that are too large must not mislead the usual rule either
        result = grslib.SternDecoder(code, 2**22, tolerance).decode(scale * loglik)
        assert not result.at_limit.any()
        assert likelihood(loglik, result.codewords) == pytest.approx(best, abs=1e-4)


def test_with_no_tolerance_a_search_that_proves_nothing_is_flagged():
    code = grslib.GRSCode(2, 8, 256, 128, seed=1)
    for scale in 1e-3, 1, 100:
        assert grslib.SternDecoder(code, 2**15, 0).decode(scale * frames(code, 1, 10)[1]).at_limit.all()


@pytest.mark.parametrize("known", [np.inf, 40.0])
@pytest.mark.parametrize(("p", "m", "length", "dimension"), [case[:4] for case in SMALL])
def test_on_erasures_the_doubt_is_given_by_the_number_of_codewords_that_fit(p, m, length, dimension, known):
    code, rng = grslib.GRSCode(p, m, length, dimension, seed=1), np.random.default_rng(0)
    sent = random_codewords(code, 300, rng)
    sent[:100] = 0  # then the hard decisions are a codeword
    is_possible = (rng.random(sent.shape) < 0.4)[..., None] | (np.arange(p) == sent[..., None])
    fitting = (every_likelihood(code, is_possible - 1.0)[1] == 0).sum(axis=1)
    result = grslib.SternDecoder(code).decode(np.where(is_possible, 0, -known))
    assert (fitting == 1).sum() > 100 and (fitting > 1).sum() > 20
    assert not result.at_limit.any()
    assert result.doubt[fitting == 1].max() < 1e-6
    assert result.doubt == pytest.approx(1 - 1 / fitting, abs=1 / 32)  # it keeps 32 codewords


@pytest.mark.slow
def test_a_code_with_many_low_weight_codewords_is_not_searched_for_nothing():
    code = grslib.reed_muller(4, 8)
    sent, loglik = frames(code, 3.3, 200)
    undiscounted = grslib.SternDecoder(code, 2**23)
    undiscounted._tuning = Tuning(neighbour_exponent=0)
    usual, longer = grslib.SternDecoder(code, 2**23).decode(loglik), undiscounted.decode(loglik)
    assert 2 * usual.queries.sum() < longer.queries.sum()
    assert (usual.codewords != longer.codewords).any(axis=1).sum() <= 1
    assert_rate(int((usual.codewords != sent).any(axis=1).sum()), len(sent), usual.doubt.mean())


@pytest.mark.parametrize("code", [grslib.GRSCode(2, 8, 128, 64, seed=1), grslib.reed_muller(3, 7)], ids=["GRS", "RM"])
def test_errors_are_ml_errors_and_about_as_many_as_the_doubts_predict(code):
    sent, loglik = frames(code, 1.5, 3000)
    result = grslib.SternDecoder(code).decode(loglik)
    wrong = (result.codewords != sent).any(axis=1)
    assert (likelihood(loglik, result.codewords) > likelihood(loglik, sent))[wrong].mean() > 0.9
    assert_rate(int(wrong.sum()), len(sent), result.doubt.mean())


def test_it_decodes_the_ternary_frames_that_lcosd_loses():
    code = grslib.GRSCode(3, 4, 128, 76, seed=1)
    sent, loglik = frames(code, 6.8, 300)
    lost = (grslib.LCOSD(code, 4, 2**10).decode(loglik).codewords != sent).any(axis=1)
    assert lost.sum() > 40
    assert (grslib.SternDecoder(code).decode(loglik[lost]).codewords != sent[lost]).any(axis=1).sum() <= 2


def test_a_position_that_joins_the_rows_late_is_known_as_a_row():
    code = grslib.GRSCode(2, 4, 64, 32, seed=1)
    decoder = grslib.SternDecoder(code)
    for frame in frames(code, 0, 30)[1]:
        decoder.decode(frame)
        form = decoder._workspace().form
        assert (form.place[form.row_position[form.check_rows]] == form.check_rows).all()


def test_erasures_are_filled_as_the_erasure_decoder_fills_them():
    code, channel = grslib.extended_bch(64, 36), grslib.BEC(0.36)
    exact = grslib.simulate(grslib.ErasureDecoder(code), channel, None, 3000)
    result = grslib.simulate(grslib.SternDecoder(code), channel, None, 3000)
    assert result.ml_errors == result.errors > 50
    assert_same_rate(result, exact.errors, exact.frames)


def test_heavy_noise_is_searched_through_when_nearly_all_the_information_set_is_known():
    """As on a Z-channel, where 14 errors in 64 are rare. So few words fit the known bits that none may be skipped."""
    code, rng = grslib.GRSCode(2, 8, 128, 64, seed=1), np.random.default_rng(0)
    sent = random_codewords(code, 300, rng)
    rank = rng.permuted(np.tile(np.arange(128), (300, 1)), axis=1)
    llr = (1 - 2.0 * sent) * np.select([rank < 14, rank < 65], [-2.2, 2.2], np.inf)
    assert (grslib.SternDecoder(code).decode_llr(llr).codewords == sent).all()


@pytest.mark.parametrize("scale", [3.0, 20.0, 30.0, 50.0])
def test_hard_decisions_within_half_the_distance_are_corrected_however_sure_they_claim_to_be(scale):
    code, rng = grslib.extended_bch(128, 64), np.random.default_rng(0)
    sent = random_codewords(code, 40, rng)
    received = sent ^ rng.permuted(np.tile(np.arange(128) < 10, (40, 1)), axis=1)
    result = grslib.SternDecoder(code, 2**22).decode_llr(np.where(received, -scale, scale))
    is_right = (result.codewords == sent).all(axis=1)
    assert is_right.mean() > 0.9
    assert (result.doubt[~is_right] > 0.99).all()


def test_importance_sampling_agrees_with_plain_simulation():
    decoder, channel = grslib.SternDecoder(grslib.GRSCode(4, 2, 16, 10, seed=1)), grslib.PAM(4, 12.5)
    rare, plain = grslib.simulate_rare(decoder, channel, 0.1), grslib.simulate(decoder, channel, 100)
    deviation = np.hypot(np.ptp(rare.interval), np.ptp(plain.interval)) / (2 * 1.96)
    assert abs(rare.fer - plain.fer) < stats.norm.isf(FALSE_ALARM) * deviation


def test_a_frame_decodes_alike_in_any_batch():
    code = grslib.GRSCode(3, 3, 63, 32, seed=1)
    (_, loglik), decoder = frames(code, 4, 60), grslib.SternDecoder(code)
    together, alone = decoder.decode(loglik), [decoder.decode(frame) for frame in loglik[::-1]][::-1]
    assert together.queries.max() > 5 * 10**4
    for name, values in vars(together).items():
        assert np.array_equal(values, [getattr(result, name) for result in alone])


def test_the_settings_trade_errors_for_work():
    code = grslib.GRSCode(2, 8, 256, 128, seed=1)
    sent, loglik = frames(code, 1.6, 200)
    short, long = (grslib.SternDecoder(code, max_work).decode(loglik) for max_work in (2**12, 2**20))
    assert short.queries.max() <= 2 * 2**12 < long.queries.max() <= 2 * 2**20
    assert (
        short.at_limit.sum() > (short.codewords != sent).any(axis=1).sum() > (long.codewords != sent).any(axis=1).sum()
    )
    assert grslib.SternDecoder(code, 2**20, tolerance=1).decode(loglik).queries.sum() < long.queries.sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "m", "length", "dimension", "snr_db"), [(2, 16, 8192, 7856, 9.2), (7, 4, 8192, 8072, 22)]
)
def test_the_longest_codes_decode_within_the_stated_memory(p, m, length, dimension, snr_db):
    code = grslib.GRSCode(p, m, length, dimension, seed=1)
    grslib.SternDecoder(grslib.extended_bch(8, 4)).decode_llr(np.ones(8))  # compiles
    sent, loglik = frames(code, snr_db, 5)
    tracemalloc.start()
    result = grslib.SternDecoder(code).decode(loglik)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (loglik.argmax(axis=2) != sent).any(axis=1).all()
    assert (result.codewords == sent).all()
    assert peak < 2**28


def test_ctrl_c_ends_a_search_that_would_last_for_days(request):
    code = grslib.GRSCode(2, 8, 512, 256, seed=1)
    decoder, (_, loglik) = grslib.SternDecoder(code, max_work=2**48, tolerance=0), frames(code, -3, 1)
    decoder.decode(np.broadcast_to([9.0, 0.0], (512, 2)))  # compiles
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        decoder.decode(loglik)


def test_a_structured_code_is_found_dense_at_its_minimum_distance():
    density, plain = density_of(grslib.reed_muller(3, 7)), density_of(grslib.GRSCode(2, 8, 128, 64, seed=1))
    exact = 94_488 / (special.comb(128, 16) * 2.0**-64)  # MacWilliams and Sloane, chapter 13, theorem 9
    assert not density.by_distance[17:20].all()
    assert density.by_distance[16] * np.exp(density.log_scale) == pytest.approx(exact, rel=0.3)
    assert plain.by_distance[24:40] * np.exp(plain.log_scale) == pytest.approx(1, rel=0.5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"max_work": 0}, "max_work .* not 0"),
        ({"max_work": 1.5}, "max_work .* not 1.5"),
        ({"tolerance": -0.1}, "tolerance .* not -0.1"),
        ({"tolerance": float("nan")}, "tolerance .* not nan"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises((TypeError, ValueError), match=message):
        grslib.SternDecoder(grslib.extended_bch(8, 4), **settings)
