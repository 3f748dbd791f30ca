import pytest
from helpers import FALSE_ALARM, GOLAY, exact_erasure_fer
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, LCOSD, PAM3, ErasureDecoder, GRSCode, bounds, simulate, simulate_rare
from grslib.montecarlo.error_trial import ErrorTrial
from grslib.montecarlo.simulation import running
from grslib.workbook.claims.agreement import agreement_p_value


def assert_near(result, truth):
    """Within twice the 95 % margin."""
    assert abs(result.fer - truth) < result.interval[1] - result.interval[0]


@pytest.mark.parametrize(
    ("decoder", "channel"),
    [
        (LCOSD(GRSCode(2, 4, 64, 40), 4, 256), BPSK(4.5)),
        (LCOSD(GRSCode(3, 3, 30, 15), 2, 256), PAM3(6.5)),
        (LCOSD(GRSCode(2, 4, 32, 16), 4, 256), BSC(0.02)),
        (ErasureDecoder(GRSCode(2, 8, 256, 128)), BEC(0.41)),
    ],
)
def test_against_plain_simulation(decoder, channel):
    rare = simulate_rare(decoder, channel, relative_error=0.1)
    assert agreement_p_value(rare, simulate(decoder, channel, max_errors=400)) > FALSE_ALARM
    assert rare.tilt > 0
    assert rare.stopped == "precision"
    assert rare.interval[1] - rare.interval[0] <= 0.2 * rare.fer


@pytest.mark.parametrize("snr_db", [9, pytest.param(10, marks=pytest.mark.slow)])
def test_against_the_union_bound_far_down(snr_db):
    code = grslib.read_code(GOLAY)
    truth = bounds.union_bound(BPSK(snr_db), grslib.weight_spectrum(code))
    assert truth < 1e-9
    assert_near(simulate_rare(LCOSD(code, 4, stop="exact"), BPSK(snr_db), relative_error=0.2), truth)


@pytest.mark.slow
def test_intervals_cover_an_exact_rate():
    code, seeds = grslib.extended_bch(16, 7), 30
    truth, decoder = exact_erasure_fer(code, 0.01), ErasureDecoder(code)
    intervals = [simulate_rare(decoder, BEC(0.01), 0.3, seed, workers=1).interval for seed in range(seeds)]
    covered = sum(low <= truth <= high for low, high in intervals)
    assert truth < 1e-9
    assert stats.binomtest(covered, seeds, 0.95, alternative="less").pvalue > 0.01


@pytest.mark.slow
def test_a_brief_pilot_is_shorter_stored_apart_and_still_covers(tmp_path):
    code, seeds = grslib.extended_bch(16, 7), 25
    truth = exact_erasure_fer(code, 0.01)
    trials = [ErrorTrial(ErasureDecoder(code), BEC(0.01), seed) for seed in range(seeds)]
    long_pilot = ErrorTrial(ErasureDecoder(GRSCode(2, 12, 120, 60, multipliers=[1] * 10)), BEC(0.29), 0)
    with running("", 1, None, tmp_path / "counts.csv", progress=False) as (runner, _):
        intervals = [runner.weigh_errors(trial, 0.5, 10**9, brief_pilot=True).interval for trial in trials]
        usual, brief = (runner.weigh_errors(long_pilot, 0.5, 256, brief_pilot=flag) for flag in (False, True))
    assert brief.pilot_frames < usual.pilot_frames
    covered = sum(low <= truth <= high for low, high in intervals)
    assert stats.binomtest(covered, seeds, 0.95, alternative="less").pvalue > 0.01


@pytest.mark.slow
def test_errors_from_low_weight_codewords_are_not_hidden_by_the_tilt():
    """Most errors of this RS code come at a typical number of erasures, where a strong tilt seldom looks."""
    arguments, seeds = (ErasureDecoder(GRSCode(2, 12, 120, 60, multipliers=[1] * 10)), BEC(0.3)), 6
    low, high = simulate(*arguments, max_errors=100, max_frames=10**7).interval
    intervals = [simulate_rare(*arguments, 0.5, seed).interval for seed in range(seeds)]
    overlapping = sum(low <= upper and lower <= high for lower, upper in intervals)
    assert stats.binomtest(overlapping, seeds, 0.95, alternative="less").pvalue > 0.05


@pytest.mark.slow
def test_one_seed_one_result_and_the_store_extends_it(tmp_path):
    arguments, store = (LCOSD(grslib.extended_bch(16, 11), 2), BPSK(8)), tmp_path / "counts.csv"
    coarse = simulate_rare(*arguments, relative_error=0.4, store=store, workers=3)
    fine = simulate_rare(*arguments, relative_error=0.05, store=store)
    saved = store.read_bytes()
    assert fine.frames > coarse.frames
    assert fine == simulate_rare(*arguments, relative_error=0.05, workers=1)
    assert coarse == simulate_rare(*arguments, relative_error=0.4, store=store)
    assert store.read_bytes() == saved


@pytest.mark.parametrize("probability", [0.0, 0.05])
def test_a_few_weights_bring_a_warning(probability):
    with pytest.warns(RuntimeWarning, match="a few weights"):
        result = simulate_rare(ErasureDecoder(grslib.extended_bch(32, 16)), BEC(probability), max_frames=40)
    assert (result.reliable, result.stopped, result.frames) == (False, "frames", 40)
    assert result.interval[1] > result.fer


def test_bad_precision():
    with pytest.raises(ValueError, match=r"relative_error.*not 10"):
        simulate_rare(LCOSD(grslib.extended_bch(8, 4)), BPSK(3), relative_error=10)
