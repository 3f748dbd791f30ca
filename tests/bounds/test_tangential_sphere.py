import math
import pickle

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import grslib
from grslib import BPSK, BSC, PAM, PAM3, Rayleigh, bounds
from grslib.bounds.tangential import _log_cap
from grslib.weights.low_weights import LowWeightSpectrum

HAMMING = [1, 0, 0, 7, 7, 0, 0, 1]
GOLAY = [{0: 1, 8: 759, 12: 2576, 16: 759, 24: 1}.get(w, 0) for w in range(25)]


def low_weights(length, dimension, counts, divisor=1, p=2, exact=True):
    return LowWeightSpectrum(counts, counts, counts, [exact] * len(counts), length, dimension, p, divisor)


def cartesian_form(sigma, spectrum):
    """The bound as it is usually written: over the radial noise z1 and the noise z2 toward the competing codeword."""
    n = len(spectrum) - 1
    slopes = {w: math.sqrt(w / (n - w)) for w in range(1, n) if spectrum[w]}

    def balance(slope):
        ends = {w: math.acos(min(1, slopes[w] / slope)) for w in slopes}
        total = sum(spectrum[w] * integrate.quad(lambda x: math.sin(x) ** (n - 3), 0, ends[w])[0] for w in slopes)
        return total - special.beta((n - 2) / 2, 0.5)

    cone = optimize.brentq(balance, 0.01, 100)
    nodes, weights = special.roots_legendre(200)

    def given(z1):
        height = math.sqrt(n) / sigma - z1
        total = special.chdtrc(n - 1, (cone * height) ** 2)
        for w in (w for w in slopes if slopes[w] < cone):
            half = (cone - slopes[w]) * height / 2
            z2 = slopes[w] * height + half * (1 + nodes)
            total += (
                spectrum[w]
                * half
                * weights
                @ (np.exp(-(z2**2) / 2) * special.chdtr(n - 2, (cone * height) ** 2 - z2**2))
                / math.sqrt(2 * math.pi)
            )
        return total * math.exp(-(z1**2) / 2) / math.sqrt(2 * math.pi)

    top = math.sqrt(n) / sigma
    return integrate.quad(given, -9, top, epsabs=0, epsrel=1e-7, limit=200)[0] + stats.norm.sf(top)


@pytest.mark.parametrize("snr_db", [-10, 0, 5, 10, 14])
@pytest.mark.parametrize("spectrum", [[1, 0, 6, 0, 1], [1, 1, 1, 2, 1, 1, 1], HAMMING, GOLAY])
@pytest.mark.filterwarnings("ignore:the meta-converse")
def test_against_a_second_quadrature(spectrum, snr_db):
    channel = BPSK(snr_db)
    bound = bounds.tangential_sphere(channel, spectrum)
    assert bound == pytest.approx(cartesian_form(channel.sigma, spectrum), rel=2e-5, abs=0)
    assert bounds.meta_converse(channel, len(spectrum) - 1, math.log2(sum(spectrum))) < bound
    assert not bound.is_estimate


@pytest.mark.parametrize(
    ("counts", "divisor", "expected"),
    [  # at 2, 3, 4 and 5 dB, from a quadrature made apart from this library
        ([1] + [0] * 21 + [243840, 0, 6855968], 2, [9.235e-3, 1.088e-4, 1.493e-7, 3.194e-11]),
        ([1] + [0] * 15 + [2, 34, 213], 1, [9.31e-3, 1.11e-4, 1.65e-7, 5.86e-11]),
    ],
)
def test_low_weights_give_an_estimate(counts, divisor, expected):
    found = [
        bounds.tangential_sphere(BPSK(snr_db), low_weights(128, 64, counts, divisor)) for snr_db in (2, 3, 4, 5, 6)
    ]
    assert found[:4] == pytest.approx(expected, rel=3e-3, abs=0)
    random = [0 if w % divisor else divisor * math.comb(128, w) / 2**64 for w in range(len(counts), 129)]
    assert found[4] == pytest.approx(cartesian_form(BPSK(6).sigma, counts + random), rel=1e-6, abs=0)
    assert pickle.loads(pickle.dumps(found[0])).is_estimate


def test_the_divisor_is_respected():
    exact = bounds.tangential_sphere(BPSK(0), low_weights(24, 12, GOLAY, 4))
    assert not exact.is_estimate
    assert bounds.tangential_sphere(BPSK(0), low_weights(24, 12, GOLAY, 4, exact=False)).is_estimate
    assert bounds.tangential_sphere(BPSK(0), low_weights(24, 12, GOLAY[:8], 4)) == pytest.approx(exact, rel=0.02)


def test_a_long_code_whose_counts_overflow_a_float():
    spectrum = [1] + [math.comb(1200, w) >> 100 for w in range(1, 1201)]
    channel = BPSK(7.5)
    assert (
        bounds.meta_converse(channel, 1200, 1100)
        < bounds.tangential_sphere(channel, spectrum)
        < bounds.union_bound(channel, spectrum)
    )
    for cosine in 0.3, 0.59, 0.61, 0.9:  # the probability underflows from 0.6 on
        relative = integrate.quad(lambda x, c=cosine: ((1 - x * x) / (1 - c * c)) ** 1499, cosine, cosine + 0.05)[0]
        expected = math.log(relative) + 1499 * math.log(1 - cosine**2) - special.betaln(1500, 0.5)
        assert -1e-7 < _log_cap(np.array([cosine]), 3001)[0] - expected < 1e-3


@pytest.mark.parametrize("snr_db", [-60, -5, 5, 15, 20, 60])
def test_codes_with_a_closed_form(snr_db):
    channel, wrong = PAM(2, snr_db), stats.norm.sf(10 ** (snr_db / 20))
    for length in 2, 3, 50:
        repetition = bounds.tangential_sphere(channel, [1] + [0] * (length - 1) + [1])
        assert repetition == pytest.approx(stats.norm.sf(length**0.5 / channel.sigma), rel=1e-7, abs=0)
        uncoded = bounds.tangential_sphere(channel, [math.comb(length, w) for w in range(length + 1)])
        assert -math.expm1(length * math.log1p(-wrong)) * (1 - 1e-6) <= uncoded <= min(1, 1.001 * length * wrong)
    with pytest.warns(UserWarning, match="cut off"):
        assert bounds.tangential_sphere(channel, [1, 0, 0]) == 0


@pytest.mark.parametrize("snr_db", [-2, 2, 4])
def test_against_simulated_ml_decoding(snr_db):
    code, channel = grslib.extended_bch(16, 7), BPSK(snr_db)
    codewords = code.encode(np.array(list(np.ndindex(*[2] * 7))))
    received = channel.transmit(np.zeros((40_000, 16), int), rng=0)
    errors = np.count_nonzero((received @ codewords.T).min(axis=1) < 0)
    bound = bounds.tangential_sphere(channel, np.bincount(codewords.sum(axis=1))) * len(received)
    assert errors - 4 * errors**0.5 < bound < 1.35 * errors


@pytest.mark.parametrize(
    "spectrum",
    [
        HAMMING[:4],
        HAMMING[:-1],
        GOLAY[:13],
        GOLAY[:13] + [0] * 12,
        [1] + [0] * 15 + [2, 34, 219] + [0] * 110,
        HAMMING[1:],
    ],
)
def test_a_truncated_list_is_refused(spectrum):
    with pytest.raises(ValueError, match="must be all of A_0"):
        bounds.tangential_sphere(BPSK(3), spectrum)


def test_other_refusals():
    for channel in Rayleigh(3), PAM3(3), PAM(4, 3), BSC(0.1), BPSK(3).without_coset(), 3:
        with pytest.raises(TypeError, match="must be a BPSK"):
            bounds.tangential_sphere(channel, HAMMING)
    for spectrum in [], [1, -1, 2], [1, math.nan, 1], {0: 1, 3: 1}, "1001", [[1, 0, 1]]:
        with pytest.raises(ValueError, match="must hold counts"):
            bounds.tangential_sphere(BPSK(3), spectrum)
    with pytest.raises(ValueError, match="stopped too early"):
        bounds.tangential_sphere(BPSK(3), low_weights(24, 12, [1, 0, math.nan]))
    with pytest.raises(ValueError, match="binary code"):
        bounds.tangential_sphere(BPSK(3), low_weights(11, 6, [1, 0], p=3))


def test_it_takes_what_low_weight_spectrum_returns():
    code = grslib.extended_bch(32, 16)
    estimate = bounds.tangential_sphere(BPSK(4), grslib.low_weight_spectrum(code, 10))
    assert estimate.is_estimate
    assert estimate == pytest.approx(bounds.tangential_sphere(BPSK(4), grslib.weight_spectrum(code)), rel=0.05)
