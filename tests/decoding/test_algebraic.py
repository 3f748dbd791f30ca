import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import galois
import numpy as np
import pytest
from helpers import all_codewords, assert_rate, random_codewords
from scipy import stats

import grslib
from grslib import (
    BEC,
    BPSK,
    BSC,
    DMC,
    PAM,
    PAM3,
    AlgebraicDecoder,
    GRSCode,
    Rayleigh,
    bch_code,
    bounds,
    extended_bch,
    reed_solomon,
)
from grslib.channels.observation import Erasures

ensemble = GRSCode.from_ensemble


def corrupted(code, sent, errors, erasures, rng):
    """With exactly so many symbols wrong and erased in each frame. An erased symbol has one flag and any digits."""
    order = rng.random((len(sent), code.n)).argsort(axis=1).argsort(axis=1)
    wrong, lost = order < errors[:, None], order >= code.n - erasures[:, None]
    changes = rng.integers(1, code.p**code.m, size=order.shape) * (wrong | (lost & (rng.random(order.shape) < 0.8)))
    erased = lost[..., None] & (rng.integers(code.m, size=order.shape)[..., None] == np.arange(code.m))
    return code.to_digits((code.to_symbols(sent) + changes) % code.p**code.m), erased.reshape(sent.shape)


def distances(code, symbols, received, erased):
    """2·errors + erasures."""
    lost = erased.reshape(*erased.shape[:-1], code.n, code.m).any(axis=-1)
    return np.where(lost, 1, 2 * (symbols != code.to_symbols(received))).sum(axis=-1)


@pytest.mark.parametrize(
    "size",
    [
        (2, 1, 2, 1),
        (2, 2, 8, 2),
        (2, 2, 8, 3),
        (2, 2, 8, 7),  # n = k
        (2, 3, 24, 6),
        (2, 3, 24, 7),
        (2, 3, 15, 1),
        (3, 1, 3, 1),
        (3, 2, 18, 4),
        (3, 2, 18, 5),
        (3, 2, 6, 5),  # n = k
        (4, 2, 16, 3),
        (5, 1, 5, 2),
        (7, 1, 7, 2),
        *(pytest.param(size, marks=pytest.mark.slow) for size in [(8, 1, 8, 3), (9, 1, 9, 2), (9, 2, 10, 3)]),
    ],
    ids=str,
)
def test_every_decision_is_that_of_brute_force(size):
    rng, code = np.random.default_rng(0), ensemble(*size, seed=1)
    words = code.encode(list(itertools.product(range(code.p), repeat=code.dimension)))
    errors = rng.integers(code.n // 2 + 1, size=500)
    received, erased = corrupted(code, rng.choice(words, 500), errors, rng.integers(code.n + 1 - errors), rng)
    table = distances(code, code.to_symbols(words), received[:, None], erased[:, None])
    within = table.min(axis=1) <= code.n - code.k
    result = AlgebraicDecoder(code).decode(received, erased)
    assert 0 < within.sum() < 500
    assert np.array_equal(result.failed, ~within)
    assert np.array_equal(result.codewords, np.where(within[:, None], words[table.argmin(axis=1)], received))
    assert np.array_equal(result.errors, np.where(within, (table.min(axis=1) - erased.sum(axis=1)) // 2, -1))


@pytest.mark.parametrize(
    "build",
    [
        lambda: reed_solomon(255, 223, 8),
        lambda: reed_solomon(544, 514, 10, first_root=0),
        lambda: reed_solomon(255, 239, 8).shortened(range(51 * 8)).punctured(range(-16, 0)),
        lambda: ensemble(2, 8, 2048, 1021),
        lambda: ensemble(2, 5, 160, 101).shortened(range(10, 20)),
        lambda: ensemble(2, 9, 9 * 512, 9 * 100 + 4),  # too large for the tables of products
        lambda: ensemble(2, 16, 16 * 40, 16 * 20 + 1),
        lambda: ensemble(3, 5, 5 * 243, 5 * 200 + 2),
        lambda: ensemble(4, 4, 4 * 256, 4 * 230 + 1),
        lambda: ensemble(251, 1, 251, 200),
        pytest.param(lambda: ensemble(256, 1, 256, 240), marks=pytest.mark.slow),
        pytest.param(lambda: ensemble(2, 22, 22 * 30, 22 * 10 + 21), marks=pytest.mark.slow),
        pytest.param(lambda: ensemble(251, 2, 600, 501), marks=pytest.mark.slow),
    ],
)
def test_at_the_radius_and_just_past_it(build):
    rng, code = np.random.default_rng(1), build()
    decoder, sent, radius = AlgebraicDecoder(code), random_codewords(code, 40, rng), code.n - code.k
    errors = np.linspace(0, radius // 2, 40).astype(int)
    result = decoder.decode(*corrupted(code, sent, errors, radius - 2 * errors, rng))
    assert np.array_equal(result.codewords, sent)
    assert np.array_equal(result.errors, errors)

    received, erased = corrupted(code, sent, errors + 1, np.maximum(radius - 2 * errors - np.arange(40) % 3, 0), rng)
    result = decoder.decode(received, erased)
    assert result.failed.any()
    assert np.array_equal(result.codewords[result.failed], received[result.failed])
    assert not code.syndrome(result.codewords[~result.failed]).any()
    assert (distances(code, code.to_symbols(result.codewords), received, erased)[~result.failed] <= radius).all()


def corrupted_bits(sent, errors, erasures, rng):
    """With exactly so many bits flipped and erased in each frame. An erased bit has a random value."""
    order = rng.random(sent.shape).argsort(axis=1).argsort(axis=1)
    erased = order >= sent.shape[1] - erasures[:, None]
    return sent ^ (order < errors[:, None]) ^ (erased & (rng.random(sent.shape) < 0.5)), erased


@pytest.mark.parametrize(
    ("build", "distance"),
    [
        (lambda: bch_code(3, 1), 3),
        (lambda: bch_code(7, 4), 3),
        (lambda: bch_code(15, 1), 15),
        (lambda: bch_code(15, 7, poly="x^4 + x^3 + 1"), 5),
        (lambda: bch_code(31, 6), 15),
        (lambda: bch_code(31, 11).shortened([0, 7, 30]), 11),
        (lambda: bch_code(63, 45).shortened(range(20)).shortened(range(18)), 7),
        (lambda: extended_bch(4, 1), 4),
        (lambda: extended_bch(16, 1), 16),
        (lambda: extended_bch(16, 7), 6),
        (lambda: extended_bch(32, 16).shortened(range(8)), 8),
        (lambda: extended_bch(32, 11).shortened([3, 4, -1]), 12),
    ],
)
def test_every_bch_decision_is_that_of_brute_force(build, distance):
    rng, code = np.random.default_rng(0), pickle.loads(pickle.dumps(build()))
    words = all_codewords(code)
    errors = rng.integers(distance // 2 + 2, size=600)
    erasures = rng.integers(np.minimum(distance, code.length - errors) + 1) * (rng.random(600) < 0.7)
    received, erased = corrupted_bits(rng.choice(words, 600), errors, erasures, rng)
    table = np.where(erased[:, None], 1, 2 * (words != received[:, None])).sum(axis=-1)
    within = table.min(axis=1) < distance
    result = AlgebraicDecoder(code).decode(received, erased)
    assert code.designed_distance == distance
    assert 0 < within.sum() < 600
    assert np.array_equal(result.failed, ~within)
    assert np.array_equal(result.codewords, np.where(within[:, None], words[table.argmin(axis=1)], received))
    assert np.array_equal(result.errors, np.where(within, (table.min(axis=1) - erasures) // 2, -1))


@pytest.mark.parametrize(
    ("build", "distance"),
    [
        (lambda: bch_code(255, 207).shortened(range(5)), 13),
        (lambda: bch_code(127, 43), 29),  # its true minimum distance is 31
        (lambda: extended_bch(128, 64), 22),
        (lambda: bch_code(1023, 11), 511),  # too large for the tables of products
    ],
)
def test_bch_at_the_radius_and_just_past_it(build, distance):
    rng, code = np.random.default_rng(1), build()
    decoder, sent = AlgebraicDecoder(code), random_codewords(code, 40, rng)
    errors = np.linspace(0, (distance - 1) // 2, 40).astype(int)
    result = decoder.decode(*corrupted_bits(sent, errors, distance - 1 - 2 * errors, rng))
    assert np.array_equal(result.codewords, sent)
    assert np.array_equal(result.errors, errors)

    received, erased = corrupted_bits(sent, errors + 1, np.maximum(distance - 2 - 2 * errors, 0), rng)
    result = decoder.decode(received, erased)
    assert result.failed.any()
    assert np.array_equal(result.codewords[result.failed], received[result.failed])
    assert not code.syndrome(result.codewords[~result.failed]).any()


def test_simulated_bch_codes_meet_the_binomial_tail():
    for code, channel, exact in [
        (bch_code(63, 45).shortened(range(13)), BSC(0.03), stats.binom.sf(3, 50, 0.03)),
        (extended_bch(32, 16), BEC(0.15), stats.binom.sf(7, 32, 0.15)),
    ]:
        result = grslib.simulate(AlgebraicDecoder(code), channel, None, 20_000, workers=1)
        assert_rate(result.errors, result.frames, exact)


def test_the_stored_identity_of_a_grs_decoder_is_that_of_the_last_release():
    assert AlgebraicDecoder(reed_solomon(15, 11)).identity() == {"algebraic": 1, "m": 4}


def test_bytes_are_decoded_as_symbols():
    code = reed_solomon(9, 5, p=256)
    damaged = b"j" + code.encode(b"hello").tobytes()[1:]
    assert AlgebraicDecoder(code).decode(damaged).codewords[:5].tobytes() == b"hello"


def test_against_the_decoder_of_galois():
    reference = galois.ReedSolomon(15, 9, field=galois.GF(16, compile="python-calculate"))  # compiling takes 15 s
    rng, code = np.random.default_rng(2), reed_solomon(13, 7, 4)
    sent = code.to_digits(reference.encode(reference.field.Random((60, 7), seed=2)))
    errors = rng.integers(4, size=60)
    received, erased = corrupted(code, sent, errors, rng.integers(7 - 2 * errors), rng)
    symbols, lost = reference.field(code.to_symbols(received)), erased.reshape(60, 13, 4).any(axis=2)
    expected, counts = reference.decode(symbols, erasures=lost, output="codeword", errors=True)
    result = AlgebraicDecoder(code).decode(received, erased)
    assert np.array_equal(code.to_symbols(result.codewords), expected)
    assert np.array_equal(result.errors, counts)


@pytest.mark.parametrize(
    ("code", "channel"),
    [
        (reed_solomon(15, 11, 4), BPSK(5)),
        (reed_solomon(15, 11, 4), BSC(0.03)),
        (ensemble(2, 3, 24, 16), BEC(0.1)),
        (ensemble(2, 3, 24, 10), DMC([[0.9, 0.06, 0.04], [0.04, 0.06, 0.9]])),
        (ensemble(2, 4, 64, 32), Rayleigh(8)),
        (ensemble(3, 2, 18, 9), PAM3(8)),
        (ensemble(4, 2, 32, 20), PAM(4, 12)),
    ],
    ids=repr,
)
def test_simulation_meets_the_closed_form(code, channel):
    result = grslib.simulate(AlgebraicDecoder(code), channel, None, 20_000, workers=1)
    assert_rate(result.errors, result.frames, bounds.algebraic_fer(channel, code.length, code.dimension, code.m))


def test_importance_sampling_meets_the_closed_form():
    result = grslib.simulate_rare(AlgebraicDecoder(reed_solomon(15, 9, 4)), BPSK(11), 0.1, workers=1)
    assert result.fer == pytest.approx(bounds.algebraic_fer(BPSK(11), 60, 36, 4), rel=0.2)  # four standard errors


def test_undetected_errors_are_counted_apart():
    """Pure noise falls within one symbol of each of the 8^5 codewords with the same chance."""
    result = grslib.simulate(AlgebraicDecoder(reed_solomon(7, 5, 3)), BSC(0.4999999), None, 20_000, workers=1)
    assert_rate(result.undetected_errors, result.frames, (8**5 - 1) * (1 + 7 * 7) / 8**7)


def test_inputs_of_every_kind():
    code = ensemble(2, 4, 60, 36)
    decoder, sent = AlgebraicDecoder(code), random_codewords(code, 6, np.random.default_rng(3)).reshape(2, 3, 60)
    received, erased = sent ^ (np.arange(60) == 59), np.arange(60) < 14
    for form in list, np.int64, np.float32, np.bool_, np.asfortranarray, lambda x: np.broadcast_to(x, x.shape):
        assert np.array_equal(decoder.decode(form(received)).codewords, sent)
        assert np.array_equal(decoder.decode(form(received), form(erased)).codewords, sent)
    assert (received != sent).sum() == 6
    for mark in np.uint8(2), np.int8(-1), np.nan, np.int64(256):
        assert np.array_equal(decoder.decode(np.where(erased, mark, received), erased).codewords, sent)
        assert not decoder.decode(np.full(60, mark), np.ones(60)).codewords.any()
    assert decoder.decode(received).failed.shape == (2, 3)
    assert decoder.decode(received[0, 0]).failed.shape == ()
    assert decoder.decode(received[0, 0], [erased, ~erased]).failed.tolist() == [False, True]
    assert decoder.decode([]).codewords.shape == decoder.decode([], []).codewords.shape == (0, 60)


def test_a_pickled_decoder_serves_several_threads():
    rng, code = np.random.default_rng(4), ensemble(2, 8, 2040, 1912)
    decoder, sent = pickle.loads(pickle.dumps(AlgebraicDecoder(code))), random_codewords(code, 20, rng).repeat(150, 0)
    received, _ = corrupted(code, sent, np.full(3000, 8), np.zeros(3000, int), rng)
    with ThreadPoolExecutor(4) as pool:
        assert all(np.array_equal(result.codewords, sent) for result in pool.map(decoder.decode, [received] * 8))


def test_a_halt_abandons_the_frames():
    decoder, observation = AlgebraicDecoder(reed_solomon(7, 3)), Erasures(np.eye(21) > 0, np.zeros((21, 21), "u1"), 2)
    assert not decoder.decide(observation, np.uint8([0])).failed.any()
    assert decoder.decide(observation, np.uint8([1])).failed.all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: AlgebraicDecoder(grslib.reed_muller(1, 3)), "must be a GRSCode.*not <LinearCode"),
        (lambda _: AlgebraicDecoder(bch_code(15, 7).punctured([0])), "punctured BCH code.*as erasures"),
        (lambda d: d.decode(bytes(21)), "not bytes.*to_digits"),
        (lambda d: AlgebraicDecoder(d.code.punctured([0])), "whole symbols"),
        (lambda d: d.decode([5] * 7), r"\(\.\.\., 21\), in digits, not \(7,\).*to_digits"),
        (lambda d: d.decode([0] * 21, [0] * 7), r"np.repeat\(erased, 3"),
        (lambda d: d.decode([0] * 20), r"\(\.\.\., 21\), not \(20,\)"),
        (lambda d: d.decode([2] * 21), "0 to 1, not 2"),
        (lambda d: d.decode(np.uint8([2] * 21), np.arange(21) < 3), r"not 2 at \(3,\)"),
        (lambda d: d.decode([0.5] * 21, [0] * 21), "not 0.5"),
        (lambda d: d.decode([0] * 21, range(21)), "erased must hold.*not 2"),
        (lambda d: d.decode(np.zeros((2, 21)), np.zeros((3, 21))), "erased must match"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(AlgebraicDecoder(reed_solomon(7, 3)))
