"""Wrong digits, and errors that the decoder knows of, against closed forms."""

import itertools

import numpy as np
import pytest
from helpers import assert_rate
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, LCOSD, CustomDecoder, GRSCode, simulate, simulate_rare

HAMMING = grslib.LinearCode(parity_check=np.array(list(itertools.product([0, 1], repeat=3))[1:]).T)


def hard_decisions(loglik):
    return loglik.argmax(axis=2)


def assert_ber(result, truth):
    """Within twice the 95 % margin, which is itself small."""
    low, high = result.ber_interval
    assert abs(result.ber - truth) < high - low < 0.3 * truth


def hamming_ber(flip):
    """Over every error pattern."""
    patterns = np.array(list(itertools.product([0, 1], repeat=7)))
    codewords = patterns[~HAMMING.syndrome(patterns).any(axis=1)]
    nearest = codewords[(patterns[:, None] != codewords).sum(axis=2).argmin(axis=1)]
    flips = patterns.sum(axis=1)
    return (flip**flips * (1 - flip) ** (7 - flips)) @ nearest.mean(axis=1)


def test_a_perfect_code():
    decoder = LCOSD(HAMMING, stop="exact")
    plain = simulate(decoder, BSC(0.08), 3000)
    assert_ber(plain, hamming_ber(0.08))
    assert (plain.undetected_errors, plain.undetected_fer, plain.decoder_limited) == (plain.errors, plain.fer, False)
    rare = simulate_rare(decoder, BSC(1e-5), 0.05)
    assert_ber(rare, hamming_ber(1e-5))
    assert rare.undetected_fer == rare.fer


def test_hard_decisions_have_the_channels_bit_error_rate_and_no_ml_error_unless_they_are_codewords():
    flip, spectrum = stats.norm.sf(1), {3: 7, 4: 7, 7: 1}
    result = simulate(CustomDecoder(HAMMING, hard_decisions), BPSK(0), None, 40_000)
    assert_ber(result, flip)
    assert_rate(result.errors, result.frames, 1 - (1 - flip) ** 7)
    assert_rate(result.ml_errors, result.frames, sum(n * flip**w * (1 - flip) ** (7 - w) for w, n in spectrum.items()))
    assert result.undetected_errors == result.ml_errors
    assert result.decoder_limited
    assert "the decoder is the limit" in result._repr_html_()


def test_only_the_message_digits_count():
    code = grslib.LinearCode(generator=[[1, 0, 1, 1, 0], [0, 1, 0, 1, 1]])
    for spoilt, ber in ([0, 0, 1, 0, 1], 0), ([0, 1, 1, 0, 0], 0.5):
        result = simulate(CustomDecoder(code, lambda x, spoilt=spoilt: x.argmax(axis=2) ^ spoilt), BSC(0), None, 300)
        assert (result.fer, result.ber, result.undetected_errors) == (1, ber, 0)
        assert result.ber_interval[0] <= ber <= result.ber_interval[1]


def test_with_no_error_the_bit_error_rate_is_bounded_by_that_of_frames():
    result = simulate(LCOSD(HAMMING), BPSK(30), max_frames=1000)
    assert (result.ber, result.ber_interval) == (0, result.interval)


@pytest.mark.parametrize(("run", "flip"), [(lambda *pair: simulate(*pair, 8000), 0.05), (simulate_rare, 1e-4)])
def test_a_flagged_frame_is_an_error_and_a_miscorrection_is_counted_apart(run, flip):
    """RS(7, 5) corrects one symbol, and goes wrong unawares within one symbol of another codeword."""
    code, symbol = grslib.reed_solomon(7, 5, m=3), 1 - (1 - flip) ** 3
    result = run(grslib.AlgebraicDecoder(code), BSC(flip))
    words = code.encode(np.array(list(itertools.product([0, 1], repeat=15))[1:])).reshape(-1, 7, 3).sum(axis=2)
    chances = flip**words * (1 - flip) ** (3 - words)
    undetected = (chances.prod(axis=1) * (1 + (1 / chances - 1).sum(axis=1))).sum()
    margin = 2 * (result.interval[1] - result.interval[0])
    assert result.fer == pytest.approx(stats.binom.sf(1, 7, symbol), abs=margin / 2)
    assert result.undetected_fer == pytest.approx(undetected, abs=margin / 2)
    assert result.ml_errors <= result.undetected_errors < result.errors


def test_a_flagged_frame_is_an_error_even_if_its_digits_are_right():
    result = simulate(grslib.AlgebraicDecoder(GRSCode(2, 2, 6, 2)), BEC(1), None, 500)
    assert (result.errors, result.ml_errors, result.undetected_errors) == (500, 0, 0)


def test_source_bits_are_what_counts_when_they_are_sent():
    """Whatever the decoder returns on pure noise, each bit delivered is wrong half the time, not two thirds."""
    code, noise = GRSCode.from_ensemble(3, 2, 12, 6), grslib.PAM3(-60)
    for decoder in LCOSD(code), CustomDecoder(code, hard_decisions):
        assert_ber(simulate(decoder, noise, 2000, source_bits=8), 1 / 2)
        assert_ber(simulate(decoder, noise, 2000), 2 / 3)
