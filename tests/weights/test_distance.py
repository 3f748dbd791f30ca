import itertools
import math

import numpy as np
import pytest
from helpers import FALSE_ALARM, GOLAY, rank
from scipy import stats

import grslib
from grslib import GRSCode, LinearCode, low_weight_spectrum, minimum_distance, weight_spectrum
from grslib.cli import main
from grslib.weights import effort, low_weights
from grslib.weights.low_weights import LowWeightSpectrum


def quadratic_residue_code(p, prime):
    """Extended. The shifts of a vector that is constant on the squares and on the other nonzero positions span it."""
    is_square = np.isin(np.arange(prime), np.arange(1, prime) ** 2 % prime)
    for at_zero, on_squares, elsewhere in itertools.product(range(p), repeat=3):
        row = np.r_[at_zero, np.where(is_square, on_squares, elsewhere)[1:]]
        rows = np.array([np.roll(row, shift) for shift in range(prime)])
        if rank(rows, p) == (prime + 1) // 2:
            return LinearCode(np.c_[rows, -rows.sum(axis=1) % p], p=p)
    raise AssertionError


def assert_codeword(code, found):
    assert not code.syndrome(found.word).any()
    assert np.count_nonzero(found.word) == found.distance


@pytest.mark.parametrize(("p", "length", "dimension"), [(2, 36, 17), (3, 22, 10), (4, 17, 8), (5, 14, 7), (7, 13, 6)])
def test_distance_against_listing(p, length, dimension):
    rng = np.random.default_rng(p)
    for _ in range(8):
        rows = rng.integers(p, size=(rng.integers(1, dimension + 1), length))
        code = LinearCode(rows, p=p) if rng.random() < 0.6 else LinearCode(parity_check=rows, p=p)
        found = minimum_distance(code, prove=True)
        assert found.distance == found.lower_bound == np.flatnonzero(weight_spectrum(code))[1]
        assert (found.miss_probability, str(found)) == (0, f"The minimum distance is {found.distance} (proved).")
        assert_codeword(code, found)


@pytest.mark.parametrize(
    ("code", "published"),
    [
        (lambda: grslib.extended_bch(64, 36), {12: 30_240, 14: 354_816}),
        (lambda: grslib.reed_muller(3, 6), {8: 11_160}),
        (lambda: quadratic_residue_code(2, 47), {12: 17_296, 16: 535_095}),
        (lambda: quadratic_residue_code(2, 71), {12: 2982, 16: 214_065}),
        (lambda: quadratic_residue_code(3, 23), {9: 4048, 12: 61_824}),
        (lambda: quadratic_residue_code(3, 47), {15: 415_104}),
    ],
    ids=["BCH", "Reed-Muller", "QR 48", "QR 72", "ternary QR 24", "ternary QR 48"],
)
def test_published_spectra(code, published, monkeypatch):
    monkeypatch.setattr(low_weights, "listing_steps", lambda code: math.inf)
    code = code()
    spectrum = low_weight_spectrum(code, max(published))
    assert spectrum.exact.all()
    assert {weight: count for weight, count in enumerate(spectrum.counts) if count} == {0: 1, **published}
    assert minimum_distance(code).distance == min(published)


def test_the_distance_of_a_long_code_is_sampled():
    code = grslib.extended_bch(128, 64)
    found = minimum_distance(code)
    assert (found.distance, found.proved, found.stopped) == (22, False, "done")
    assert 8 <= found.lower_bound < 22
    assert 0 < found.miss_probability <= 1e-3
    assert "at most 22" in str(found)
    assert_codeword(code, found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "max_weight"),
    [
        (lambda: GRSCode(2, 8, 48, 24, seed=1), 11),
        (lambda: GRSCode(2, 12, 48, 24, multipliers=[1] * 4), 10),
        (lambda: grslib.reed_muller(2, 6), 16),
        (lambda: GRSCode(3, 3, 24, 12, seed=1), 9),
    ],
    ids=["GRS", "RS", "Reed-Muller", "ternary"],
)
def test_intervals_cover_the_counts(code, max_weight, only_sampling, monkeypatch):
    monkeypatch.setattr(low_weights, "_LEAST_ROUNDS", 100)
    monkeypatch.setattr(low_weights, "_NEARLY_ALL_FOUND", math.inf)  # or most counts would be right to the last word
    code = code()
    true = weight_spectrum(code, max_weight)[-1]
    spectra = [low_weight_spectrum(code, max_weight, precision=0.2, seed=seed, workers=1) for seed in range(30)]
    assert not any(spectrum.exact[-1] for spectrum in spectra)
    covered = sum(bool(spectrum.low[-1] <= true <= spectrum.high[-1]) for spectrum in spectra)
    assert stats.binomtest(covered, 30, 0.95, alternative="less").pvalue > FALSE_ALARM
    assert all(spectrum.high[-1] - spectrum.low[-1] < 0.45 * spectrum.counts[-1] for spectrum in spectra)


def test_sampling_finds_every_word_of_a_rare_weight_and_estimates_millions(only_sampling):
    spectrum = low_weight_spectrum(grslib.ccsds_ldpc_code(128), 16)
    assert spectrum.counts[1:].tolist() == spectrum.high[1:].tolist() == [0] * 13 + [16, 0, 492]
    assert (spectrum.exact[14:].tolist(), spectrum.divisor) == ([False, True, False], 2)
    spectrum = low_weight_spectrum(grslib.reed_muller(3, 6), 12, precision=0.1)
    assert spectrum.counts[12] == pytest.approx(1_749_888, rel=0.2)


def test_the_answer_does_not_depend_on_the_workers(only_sampling, monkeypatch):
    monkeypatch.setattr("grslib.weights.sampling.BATCH_STEPS", 2e5)
    code = GRSCode(2, 8, 144, 72, seed=1)
    words = {minimum_distance(code, seed=3, workers=workers).word.tobytes() for workers in (1, 3)}
    spectra = [
        low_weight_spectrum(code, 24, seed=seed, workers=n, max_work=1e7) for seed, n in [(1, 1), (1, 3), (2, 1)]
    ]
    assert len(words) == 1
    assert repr(spectra[0]) == repr(spectra[1]) != repr(spectra[2])


def test_a_limit_of_work_gives_the_bounds_reached():
    code = GRSCode(2, 8, 256, 128, seed=1)
    found = minimum_distance(code, prove=True, max_work=2e7)
    assert found.lower_bound < 30 <= found.distance
    assert (found.stopped, found.miss_probability > 1e-3, "max_work" in str(found)) == ("work", True, True)
    assert_codeword(code, found)
    spectrum = low_weight_spectrum(code, 30, max_work=0)
    assert (spectrum.stopped, spectrum.high[30], np.isnan(spectrum.counts[30])) == ("work", math.inf, True)


@pytest.fixture
def ctrl_c_soon(monkeypatch):
    spend = effort.Effort.spend

    def interrupted(self, steps):
        spend(self, steps)
        if self.work > 3e6:
            raise KeyboardInterrupt

    monkeypatch.setattr(effort.Effort, "spend", interrupted)


def test_ctrl_c_gives_the_bounds_reached(ctrl_c_soon, capsys):
    code = grslib.extended_bch(128, 64)
    found = minimum_distance(code, prove=True, progress=True)
    assert (found.stopped, found.lower_bound < 22 <= found.distance) == ("interrupt", True)
    assert " left" in capsys.readouterr().err
    assert_codeword(code, found)
    spectrum = low_weight_spectrum(code, 22)
    assert (spectrum.stopped, spectrum.exact[4], spectrum.low[22], spectrum.high[22]) == ("interrupt", 1, 0, math.inf)


def test_hopeless_requests_are_refused(monkeypatch):
    monkeypatch.setattr(effort, "_TRIAL_STEPS", 1e7)
    monkeypatch.setattr(low_weights, "_EXACT_STEPS", 1e6)
    with pytest.raises(ValueError, match=r"distance is between 17 and 3\d.*years.*max_work"):
        minimum_distance(GRSCode(2, 8, 256, 128, seed=1), prove=True)
    with pytest.raises(ValueError, match="years"):
        minimum_distance(GRSCode(2, 8, 512, 256))
    with pytest.raises(ValueError, match="years"):
        low_weight_spectrum(GRSCode(2, 8, 512, 256), 60)


@pytest.mark.parametrize("p", [2, 3, 4, 5, 7])
def test_zero_and_repeated_columns(p):
    rows = np.random.default_rng(p).integers(p, size=(5, 11))
    distance = minimum_distance(LinearCode(rows, p=p)).distance
    assert minimum_distance(LinearCode(np.c_[0 * rows, rows], p=p)).distance == distance
    assert minimum_distance(LinearCode(np.repeat(rows, 9, axis=1), p=p)).distance == 9 * distance
    assert minimum_distance(LinearCode(np.ones((1, 300)), p=p)).distance == 300
    assert minimum_distance(LinearCode(parity_check=np.c_[rows, 0 * rows[:, 0]], p=p)).distance == 1


@pytest.mark.parametrize("p", [2, 3, 4])
def test_dimension_zero_and_full(p):
    empty = LinearCode(np.zeros((1, 5)), p=p)
    full = LinearCode(np.eye(5), p=p)
    assert (minimum_distance(empty).distance, minimum_distance(empty).word) == (math.inf, None)
    assert (minimum_distance(full).distance, minimum_distance(full).proved) == (1, True)
    assert low_weight_spectrum(empty, 2).counts.tolist() == [1, 0, 0]
    assert low_weight_spectrum(full, 2).counts.tolist() == [1, 5 * (p - 1), 10 * (p - 1) ** 2]


def test_the_coset_is_ignored():
    code = GRSCode.from_ensemble(2, 4, 48, 24, seed=1)
    found = minimum_distance(code)
    assert found.distance == np.flatnonzero(weight_spectrum(code))[1]
    assert not code.syndrome(found.word ^ code.coset).any()


def test_a_spectrum_can_be_made_from_plain_values():
    spectrum = LowWeightSpectrum([1, 0, 7], [1, 0, 5], [1, 0, 9], [True, True, False], 8, 4, 2)
    assert spectrum.counts.dtype == float
    assert "A_2 = 7 (95 % interval 5 to 9)" in str(spectrum)


@pytest.mark.parametrize(
    "wrong",
    [{"miss_probability": 0}, {"prove": "yes"}, {"seed": -1}, {"max_work": -1}, {"workers": 0}, {"progress": 2}],
    ids=str,
)
def test_bad_arguments_are_named(wrong):
    with pytest.raises((TypeError, ValueError), match=next(iter(wrong))):
        minimum_distance(grslib.reed_muller(1, 3), **wrong)


def test_requests_outside_the_limits():
    with pytest.raises(ValueError, match=r"not GF\(11\)"):
        minimum_distance(GRSCode(11, 1, 10, 5))
    assert low_weight_spectrum(GRSCode(11, 1, 6, 3), 4).counts[4] == math.comb(6, 4) * 10
    with pytest.raises(ValueError, match="max_weight"):
        low_weight_spectrum(grslib.reed_muller(1, 3), 9)
    with pytest.raises(ValueError, match="1e308"):
        low_weight_spectrum(LinearCode(parity_check=np.ones((1, 1100))), 550)


def test_the_command(capsys, tmp_path):
    assert main(["distance", str(GOLAY), "--prove", "--max-weight", "8"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1] == "The minimum distance is 8 (proved)."
    assert not grslib.read_code(GOLAY).syndrome(list(map(int, lines[2].split()[-1]))).any()
    assert "A_8 = 759 (exact)" in lines

    (tmp_path / "rows.txt").write_text("1 0 1 1\n0 1 1 2\n")
    assert main(["distance", str(tmp_path / "rows.txt"), "--p", "4", "--matrix", "generator", "--image"]) == 0
    assert "a [8, 4] code over GF(2)" in capsys.readouterr().out
    assert main(["distance", str(tmp_path / "missing.txt")]) == 1
    assert "missing.txt" in capsys.readouterr().err


def test_the_command_prints_its_bounds_on_ctrl_c(ctrl_c_soon, capsys, tmp_path):
    grslib.write_code(grslib.extended_bch(128, 64), tmp_path / "bch.alist")
    assert main(["distance", str(tmp_path / "bch.alist"), "--prove"]) == 130
    assert "The minimum distance is at most" in capsys.readouterr().out
