import itertools
import threading

import numpy as np
import pytest
from helpers import FALSE_ALARM, GOLAY, all_codewords, assert_rate, assert_same_rate, exact_erasure_fer
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, LCOSD, PAM3, ErasureDecoder, GRSCode, simulate
from grslib.channels.noise_kernel import fill_normal, standard_normal
from grslib.montecarlo import runner
from grslib.montecarlo.executors import Threads
from grslib.montecarlo.tally import Tally
from grslib.workbook.claims.agreement import agreement_p_value
from grslib.workbook.table1.trial import StepTrial

HAMMING = grslib.extended_bch(16, 11)


def test_noise_is_normal_and_independent():
    noise = standard_normal(np.random.SFC64(0), 20_000_000)
    assert stats.kstest(noise[:300_000], "norm").pvalue > FALSE_ALARM
    for threshold in 1, 3, 4.5:
        assert_rate(int((noise > threshold).sum()), len(noise), stats.norm.sf(threshold))
        assert_rate(int((noise < -threshold).sum()), len(noise), stats.norm.sf(threshold))
    pairs = noise.reshape(-1, 2, 16)  # the two halves share a radius
    assert_rate(int((pairs > 2).all(axis=1).sum()), len(noise) // 2, stats.norm.sf(2) ** 2)


def test_the_far_tail_is_exact():
    uniforms = np.array([3 << shift for shift in range(0, 61, 4)])
    bits = np.concatenate([uniforms >> 31 << 1, (uniforms & (2**31 - 1)) << 1, np.arange(16) * 2**27]).astype(np.int32)
    normals = np.empty(32, np.float32)
    fill_normal(bits, normals)
    assert np.hypot(*normals.reshape(2, 16)) == pytest.approx(np.sqrt(-2 * np.log((uniforms + 0.5) / 2**62)), rel=1e-6)


@pytest.mark.parametrize("decoder_type", [ErasureDecoder, LCOSD])
@pytest.mark.parametrize("size", [(2, 3, 12, 5), (3, 2, 10, 4)])
def test_erasures_against_every_pattern(decoder_type, size):
    code = GRSCode.from_ensemble(*size)
    result = simulate(decoder_type(code), BEC(0.45, p=code.p), max_errors=3000)
    assert_rate(result.errors, result.frames, exact_erasure_fer(code, 0.45))
    assert result.ml_errors == result.errors


def test_a_perfect_code_on_the_bsc():
    code = grslib.LinearCode(parity_check=np.array(list(itertools.product([0, 1], repeat=3))[1:]).T)
    result = simulate(LCOSD(code, stop="exact"), BSC(0.1), max_errors=3000)
    assert_rate(result.errors, result.frames, stats.binom.sf(1, 7, 0.1))


@pytest.mark.parametrize("channel", [PAM3(3), grslib.DMC([[0.8, 0.15, 0.05], [0.23, 0.7, 0.07], [0.02, 0.31, 0.67]])])
def test_asymmetric_channels_against_brute_force_with_a_coset(channel):
    code, rng, frames = GRSCode(3, 2, 8, 3), np.random.default_rng(0), 20_000
    candidates = (all_codewords(code) + rng.integers(3, size=(frames, 1, 8))) % 3
    sent = rng.integers(27, size=frames)
    loglik = channel.loglik(channel.transmit(candidates[np.arange(frames), sent], rng))
    scores = loglik[np.arange(frames)[:, None, None], np.arange(8), candidates].sum(axis=2)
    assert_same_rate(
        simulate(LCOSD(code, stop="exact"), channel, 3000), int((scores.argmax(axis=1) != sent).sum()), frames
    )


def bch_63_45():
    return grslib.LinearCode(generator=grslib.extended_bch(64, 45).generator[:, :-1])


@pytest.mark.parametrize(
    ("build", "ebn0_db", "errors", "frames"),
    [  # ML results of Helmling, Scholl, Gensheimer et al., Database of Channel Codes and ML Simulation Results
        (lambda: grslib.read_code(GOLAY), 3, 200, 17958),
        (lambda: grslib.read_code(GOLAY), 4, 200, 106981),
        (bch_63_45, 3.5, 100, 12630),
        (bch_63_45, 4, 100, 46869),
        (lambda: GRSCode(2, 4, 60, 52, multipliers=[1] * 15), 5.5, 100, 40770),
        (lambda: GRSCode(2, 4, 60, 52, multipliers=[1] * 15), 6, 100, 132862),
    ],
)
def test_published_ml_error_rates(build, ebn0_db, errors, frames):
    code = build()
    result = simulate(LCOSD(code, stop="exact"), BPSK.from_ebn0(ebn0_db, code.rate), max_errors=500)
    assert_same_rate(result, errors, frames)
    assert (result.ml_errors, result.at_limit) == (result.errors, 0)


@pytest.mark.parametrize(
    ("build", "channel", "fer"),
    [  # from a decoder written apart from this library, each good to about a hundred errors
        (lambda: LCOSD(GRSCode(3, 3, 63, 32, seed=1), 4, 2**14), PAM3(7), 1.1e-4),
        (lambda: LCOSD(grslib.extended_bch(128, 120), 6), BPSK(9.5), 1.1e-4),
        (lambda: ErasureDecoder(GRSCode(2, 20, 120, 60)), BEC(0.35), 8.6e-4),
        (lambda: ErasureDecoder(GRSCode(2, 15, 120, 60, multipliers=[1] * 8)), BEC(0.35), 4e-3),
        (lambda: ErasureDecoder(GRSCode(2, 20, 120, 60, multipliers=[1] * 6)), BEC(0.35), 8e-2),
    ],
)
@pytest.mark.slow
def test_independent_values_at_the_papers_settings(build, channel, fer):
    assert_same_rate(simulate(build(), channel, max_errors=30), 100, round(100 / fer))


def test_a_starved_decoder_makes_errors_that_ml_would_not():
    result = simulate(LCOSD(GRSCode(2, 8, 128, 64), 0, 2), BPSK(2), max_errors=200)
    assert result.ml_errors < result.errors / 5
    assert result.errors / 2 < result.at_limit < result.frames


def test_a_binary_source_fails_about_when_its_codeword_does():
    decoder = LCOSD(GRSCode(3, 3, 21, 12), 2)
    whole = simulate(decoder, PAM3(4), max_errors=2000)
    assert_same_rate(simulate(decoder, PAM3(4), max_errors=2000, source_bits=17), whole.errors, whole.frames)


def test_counts_depend_on_the_seed_alone():
    code = GRSCode(2, 4, 32, 16)
    runs = [simulate(LCOSD(code), BPSK(3), workers=workers) for workers in (1, 2, 5)]
    assert runs[0] == runs[1] == runs[2] == simulate(LCOSD(code, method="elimination"), BPSK(3))
    assert runs[0] != simulate(LCOSD(code), BPSK(3), seed=1)


def test_stopping_and_intervals():
    limited = simulate(LCOSD(HAMMING), BPSK(30), max_frames=1e3)
    assert (limited.frames, limited.errors, limited.stopped) == (1000, 0, "frames")
    assert limited.interval == pytest.approx((0, 1 - 0.025 ** (1 / 1000)))
    result = simulate(LCOSD(HAMMING), BPSK(5), max_errors=50)
    assert result.stopped == "errors"
    assert result.interval == pytest.approx(stats.binomtest(result.errors, result.frames).proportion_ci())
    assert agreement_p_value(result, result) == 1
    assert agreement_p_value(result, simulate(LCOSD(HAMMING), BPSK(4), max_errors=100)) < FALSE_ALARM


@pytest.mark.parametrize(("dimension", "probability"), [(6, 0.2), (12, 0.45)])
def test_conditional_erasures_are_those_that_rejection_keeps(dimension, probability):
    trial = StepTrial(ErasureDecoder(GRSCode(2, 3, 21, dimension)), BEC(probability), 0, conditional=True)
    direct = trial.conditional_erasures(np.random.SFC64(0), 20_000)
    plain = np.random.default_rng(0).random((300_000, 21)) < probability

    def describe(erased):
        return (~erased.reshape(-1, 7, 3).any(axis=2)).sum(axis=1), erased.sum(axis=1), erased[:, 0] + 2 * erased[:, -1]

    whole, total, _ = describe(plain)
    for ours, theirs in zip(
        describe(direct), describe(plain[(whole < dimension // 3) & (total <= 21 - dimension)]), strict=True
    ):
        table = np.array([np.bincount(values, minlength=22) for values in (ours, theirs)])
        assert stats.chi2_contingency(table[:, table.any(axis=0)]).pvalue > FALSE_ALARM


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"decoder": HAMMING}, "decoder must be.*not BCHCode"),
        ({"decoder": ErasureDecoder(HAMMING)}, "must be a BEC"),
        ({"channel": PAM3(3)}, "p = 2 inputs"),
        ({"channel": 3.0}, "Channel, not float"),
        ({"max_errors": 0}, "max_errors must be at least 1, not 0"),
        ({"max_frames": np.inf}, "max_frames must be an integer"),
        ({"seed": None}, "seed must be an integer"),
        ({"workers": 0}, "workers must be between"),
        ({"store": 3}, "store must be a path"),
        ({"source_bits": 9}, "ternary code of dimension 6"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        simulate(**{"decoder": LCOSD(HAMMING), "channel": BPSK(3)} | changes)


@pytest.mark.parametrize(("max_errors", "batches_needed"), [(10, 1), (600, 3), (1500, 6)])
def test_no_batch_is_started_beyond_the_foreseeable_end(monkeypatch, max_errors, batches_needed):
    started, submit = [], Threads.submit
    monkeypatch.setattr(Threads, "submit", lambda *args: started.append(args[-1]) or submit(*args))
    monkeypatch.setattr(runner, "_FIRST_GUESS", Tally(frames=1, errors=1))
    result = simulate(ErasureDecoder(GRSCode(2, 4, 40, 32)), BEC(0.9), max_errors, workers=8)  # every frame fails
    assert len(started) == result.frames // 256 == batches_needed


def test_batches_run_side_by_side_while_the_end_is_far():
    together = threading.Barrier(4, timeout=60)

    def wait_for_the_others(loglik):
        together.wait()
        return loglik.argmax(axis=-1)

    decoder = grslib.CustomDecoder(HAMMING, wait_for_the_others, thread_safe=True, version="1")
    assert simulate(decoder, BPSK(9), max_errors=100, max_frames=1024, workers=4).frames == 1024


@pytest.mark.parametrize("run", [simulate, grslib.simulate_rare])
@pytest.mark.parametrize("spoiled", [slice(None), slice(0, 1), slice(-1, None)], ids=["all", "first", "last"])
@pytest.mark.parametrize("code", [HAMMING, GRSCode(3, 2, 10, 4)], ids=["binary", "ternary"])
def test_a_non_codeword_from_our_decoder_stops_the_run_and_is_not_stored(monkeypatch, tmp_path, run, spoiled, code):
    def miscompiled(self, observation, halt, decide=ErasureDecoder.decide):
        decisions = decide(self, observation, halt)
        if len(decisions.words) > 1:  # past the single frame that compiles the kernels
            decisions.words[spoiled, 0] = (decisions.words[spoiled, 0] + 1) % code.p
        return decisions

    monkeypatch.setattr(ErasureDecoder, "decide", miscompiled)
    with pytest.raises(RuntimeError, match=r"not a codeword.*report.*CPU.*numba"):
        run(ErasureDecoder(code), BEC(0.7, p=code.p), store=tmp_path / "counts.csv")
    assert not (tmp_path / "counts.csv").exists()


@pytest.mark.parametrize(("progress", "is_shown"), [(True, True), (None, False), (False, False)])
def test_the_bar_shows_on_request_and_else_only_on_a_terminal(capsys, progress, is_shown):
    grslib.simulate(grslib.ErasureDecoder(grslib.extended_bch(8, 4)), grslib.BEC(0.5), progress=progress)
    assert ("BEC(0.5): " in capsys.readouterr().err) == is_shown
