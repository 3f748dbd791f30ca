import csv
import functools
import math

import numpy as np
import pytest
from scipy import stats

import grslib

REPETITION = grslib.LinearCode(generator=[[1, 1, 1]])
QUICK = {"max_errors": None, "max_frames": 256, "workers": 1}


@pytest.fixture(scope="module")
def decoder():
    return grslib.LCOSD(REPETITION, delta=1, stop="exact")


@pytest.mark.parametrize(
    ("axis", "snr_of"),
    [("snr_db", lambda x: x), ("ebn0_db", lambda x: x * 2 / 3), ("esn0_db", lambda x: x * 2)],
)
def test_each_snr_axis_meets_the_closed_form(decoder, axis, snr_of):
    curve = grslib.sweep(decoder, grslib.BPSK, **{axis: [-2, -5]}, max_errors=None, max_frames=8000)
    assert curve.values == [-2, -5]
    for value, result, row in zip(curve.values, curve.results, curve.rows(), strict=True):
        snr = snr_of(10 ** (value / 10))
        assert stats.binomtest(result.errors, result.frames, stats.norm.sf(math.sqrt(3 * snr))).pvalue > 1e-4
        assert row[axis] == value
        assert (row["snr_db"], row["ebn0_db"]) == pytest.approx(10 * np.log10([snr, 1.5 * snr]))


def test_points_are_those_of_simulate_and_share_its_store(decoder, tmp_path):
    store = tmp_path / "counts.csv"
    curve = grslib.sweep(decoder, grslib.BSC, probability=np.array([0.1, 0.3]), seed=4, store=store)
    before = store.read_bytes()
    assert curve.results == [grslib.simulate(decoder, grslib.BSC(x), seed=4, store=store) for x in (0.1, 0.3)]
    assert store.read_bytes() == before


@pytest.mark.parametrize(
    ("channel", "expected"),
    [
        (grslib.PAM, grslib.PAM(2, 1 + 10 * math.log10(2 / 3))),
        (grslib.Rayleigh, grslib.Rayleigh.from_ebn0(1, 1 / 3)),
        (functools.partial(grslib.PAM, 2), grslib.BPSK.from_ebn0(1, 1 / 3)),
        (lambda x: grslib.BPSK(x), grslib.BPSK.from_ebn0(1, 1 / 3)),
        (lambda ebn0_db: grslib.BPSK.from_ebn0(ebn0_db, 1 / 3), grslib.BPSK.from_ebn0(1, 1 / 3)),
        (lambda snr: grslib.BSC(0.1 / 10 ** (snr / 10)), grslib.BSC(0.15 / 10**0.1)),
    ],
)
def test_a_class_or_a_function_gets_the_snr_that_it_expects(decoder, channel, expected):
    assert grslib.sweep(decoder, channel, ebn0_db=1, **QUICK).points[0].channel.identity() == expected.identity()


def test_a_class_gets_the_codes_alphabet():
    code = grslib.LinearCode(generator=[[1, 1, 1]], p=3)
    assert grslib.sweep(grslib.ErasureDecoder(code), grslib.BEC, probability=0.5, **QUICK).points[0].channel.p == 3


def test_a_custom_channel(decoder):
    def flipping(q):
        logs = np.log([[1 - q, q], [q, 1 - q]])
        return grslib.CustomChannel(2, lambda x, rng: x ^ (rng.random(x.shape) < q), lambda y: logs[y], name="flip")

    (result,) = grslib.sweep(decoder, flipping, probability=0.2, max_errors=None, max_frames=4000).results
    assert stats.binomtest(result.errors, result.frames, stats.binom.sf(1, 3, 0.2)).pvalue > 1e-4


def test_auto_turns_to_importance_sampling_and_the_target_ends_the_curve(decoder):
    curve = grslib.sweep(decoder, grslib.BPSK, snr_db=[12, 9, -3, 4], estimator="auto", target_fer=1e-5)
    assert curve.values == [9, -3, 4]
    assert [row["estimator"] for row in curve.rows()] == ["rare", "plain", "plain"]
    assert curve.results[0].fer == pytest.approx(stats.norm.sf(math.sqrt(3 * 10**0.9)), rel=0.2)


def test_a_weak_decoder_is_remarked_on_and_an_ml_one_is_not(capsys):
    code = grslib.extended_bch(32, 16)
    weak, strong = grslib.LCOSD(code, delta=0, max_queries=1), grslib.LCOSD(code, delta=4, stop="exact")
    assert not grslib.sweep(strong, grslib.BPSK, snr_db=1).remarks
    curve = grslib.sweep(weak, grslib.BPSK, snr_db=1, label="<weak>")
    assert curve.remarks == [f"<weak>: most errors are not ML errors, so the decoder is the limit. {weak.advice}"]
    assert curve.remarks[0] in capsys.readouterr().err
    assert curve.remarks[0] in repr(curve)
    assert "&lt;weak&gt;: most errors" in curve._repr_html_()


def test_the_csv_leaves_a_rate_empty_where_no_error_was_seen(decoder, tmp_path):
    grslib.sweep(decoder, grslib.BSC, probability=[0.3, 0], **QUICK).to_csv(str(tmp_path / "curve.csv"))
    noisy, clean = csv.DictReader((tmp_path / "curve.csv").read_text().splitlines())
    assert float(noisy["ber_low"]) < float(noisy["ber"]) == float(noisy["fer"]) < float(noisy["ber_high"])  # as K = 1
    assert (clean["fer"], clean["ber"]) == ("", "")
    assert float(clean["high"]) == pytest.approx(1 - 0.025 ** (1 / 256), rel=1e-5)


@pytest.mark.parametrize(
    ("channel", "options", "message"),
    [
        (grslib.BPSK, {}, "exactly one of .* not none"),
        (grslib.BPSK, {"snr_db": 1, "ebn0_db": 1}, "not snr_db and ebn0_db"),
        (grslib.BPSK, {"snr_db": []}, "one or more"),
        (grslib.BPSK, {"snr_db": [1, 1]}, "each value once"),
        (grslib.BPSK, {"snr_db": [1, math.nan]}, "snr_db must be finite"),
        (grslib.BPSK, {"snr_db": "1"}, "real numbers"),
        (grslib.BPSK, {"snr_db": [1, 99]}, "snr_db must be .* not 99"),
        (grslib.BPSK, {"probability": 0.1}, "must be swept along snr_db"),
        (grslib.BSC, {"snr_db": 0.1}, "must be swept along probability"),
        (grslib.BPSK(1), {"snr_db": 1}, "channel must be a class"),
        (grslib.DMC, {"probability": 0.1}, "a function from a number to a DMC"),
        (grslib.PAM3, {"snr_db": 1}, "p = 2"),
        (lambda x: x, {"snr_db": 1}, "must return a channel"),
        (lambda x: grslib.BPSK.from_ebn0(x, 1 / 3), {"ebn0_db": 1}, "unless its argument is named ebn0_db"),
        (lambda x: grslib.BPSK(x).without_coset(), {"snr_db": 1, "estimator": "auto"}, "need the random coset"),
        (grslib.BPSK, {"snr_db": 1, "estimator": "fast"}, "estimator must be one of"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(decoder, tmp_path, channel, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        grslib.sweep(decoder, channel, store=tmp_path / "counts.csv", **options)
    assert not list(tmp_path.iterdir())


def test_different_codes_of_one_size_get_different_labels():
    codes = [grslib.GRSCode(2, 3, 21, 9, seed=seed) for seed in (1, 2)] + [grslib.reed_solomon(7, 3, m=3)]
    labels = [grslib.sweep(grslib.ErasureDecoder(code), grslib.BEC, probability=0, **QUICK).label for code in codes]
    assert len(set(labels)) == 3
    assert all("[21, 9] #" in label and label.endswith(", ErasureDecoder") for label in labels)
