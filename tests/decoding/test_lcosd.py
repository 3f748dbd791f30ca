import numpy as np
import pytest
from helpers import all_codewords, noisy_frames, random_codewords, rank, word_loglik
from hypothesis import given
from hypothesis import strategies as st
from strategies import grs_codes

import grslib
from grslib import LCOSD, GRSCode
from grslib.decoding.walkthrough import soft_walkthrough


def sorted_search(code, words, loglik, delta, max_queries, stop):
    """The rule as it is stated: sort every pattern by partial weight, and go down the list."""
    gamma = loglik.max(axis=1, keepdims=True) - loglik
    basis, others = [], []
    for position in np.argsort(-np.sort(gamma, axis=1)[:, 1]):
        (basis if rank(code.generator[:, [*basis, position]], code.p) > len(basis) else others).append(position)
    rest = others[delta:]
    tau = sum(g @ np.exp(-g) / np.exp(-g).sum() for g in gamma[rest]) * (stop == "dai")
    weights = gamma[np.arange(code.length), words]
    partial, total = np.delete(weights, rest, axis=1).sum(axis=1), weights.sum(axis=1)
    best, queries = None, 0
    for i in np.argsort(partial)[:max_queries]:
        if queries and partial[i] + tau >= total[best]:
            break
        best, queries = i if best is None or total[i] < total[best] else best, queries + 1
    return words[best], queries


@given(
    grs_codes(max_length=40, max_words=3000),
    st.integers(0, 6),
    st.sampled_from([1, 2, 3, 10, 40, 2**16]),
    st.sampled_from(["dai", "exact"]),
    st.integers(-8, 2),
)
def test_decisions_and_queries_follow_the_stated_rule(code, delta, max_queries, stop, snr_db):
    words, (_, loglik) = all_codewords(code), noisy_frames(code, snr_db, 6)
    for method in "lagrange", "elimination":
        result = LCOSD(code, delta, max_queries, stop, method).decode(loglik)
        for frame, codeword, queries in zip(loglik, result.codewords, result.queries, strict=True):
            expected, expected_queries = sorted_search(code, words, frame, delta, max_queries, stop)
            assert (codeword.tolist(), queries) == (expected.tolist(), expected_queries)


@pytest.mark.parametrize("delta", [0, 3, 100])
@pytest.mark.parametrize("size", [(2, 4, 20, 10), (3, 2, 12, 5), (2, 3, 12, 1), (2, 3, 12, 11), (3, 2, 8, 7)])
@pytest.mark.parametrize("levels", [None, 1])
def test_the_exact_rule_is_ml_even_with_ties(size, delta, levels):
    code = GRSCode(*size)
    words, (_, loglik) = all_codewords(code), noisy_frames(code, -1, 150)
    loglik = np.round(loglik) if levels else loglik
    decoded = LCOSD(code, delta, stop="exact").decode(loglik).codewords
    assert not code.syndrome(decoded).any()
    for frame, word in zip(loglik, decoded, strict=True):
        assert word_loglik(frame, word) == pytest.approx(word_loglik(frame, words).max(), rel=1e-6)


@given(grs_codes(), st.integers(0, 5), st.booleans())
def test_both_systematic_forms_decide_alike(code, delta, tied):
    _, loglik = noisy_frames(code, 1, 20)
    loglik = 0.3 * np.round(loglik) if tied else loglik
    first, second = (LCOSD(code, delta, 200, method=method).decode(loglik) for method in ("lagrange", "elimination"))
    assert not code.syndrome(first.codewords).any()
    assert np.array_equal(first.codewords, second.codewords)
    assert np.array_equal(first.queries, second.queries)


def test_lagrange_is_the_default_and_takes_fewer_steps():
    code = GRSCode(2, 8, 128, 64)
    _, loglik = noisy_frames(code, 3, 300)
    steps = LCOSD(code).decode(loglik).iterations, LCOSD(code, method="elimination").decode(loglik).iterations
    assert (LCOSD(code).method, LCOSD(grslib.extended_bch(8, 4)).method) == ("lagrange", "elimination")
    assert 0 < steps[0].mean() < steps[1].mean()


@pytest.mark.parametrize(("size", "snr_db"), [((2, 8, 1024, 512), 7), ((2, 8, 1024, 900), 10), ((3, 5, 1020, 600), 13)])
def test_long_codes(size, snr_db):
    code = GRSCode(*size)
    sent, loglik = noisy_frames(code, snr_db, 20)
    assert (loglik.argmax(axis=2) != sent).any()
    assert np.array_equal(LCOSD(code, 4, 1000).decode(loglik).codewords, sent)


@pytest.mark.parametrize("known", [np.inf, 1e300, 1e38, 1e9])
def test_known_and_punctured_bits(known):
    code, rng = GRSCode(2, 4, 24, 10), np.random.default_rng(0)
    words, (sent, loglik) = all_codewords(code), noisy_frames(code, 0, 100)
    kind = rng.integers(4, size=sent.shape)
    llr = np.where(kind == 0, known * (1 - 2.0 * sent), np.where(kind == 1, -0.0, loglik[..., 0] - loglik[..., 1]))
    for i, word in enumerate(LCOSD(code, 3, stop="exact").decode_llr(llr).codewords):
        fitting, soft = words[(words == sent[i])[:, kind[i] == 0].all(axis=1)], np.where(kind[i] == 0, 0, llr[i])
        assert (fitting == word).all(axis=1).any()
        assert word @ soft == pytest.approx((fitting @ soft).min(), abs=1e-4)


@pytest.mark.parametrize("size", [(2, 4, 24, 10), (3, 2, 12, 5)])
@pytest.mark.parametrize(("scale", "offset"), [(1e300, 0), (1e-300, 0), (1, 1e9)])
def test_exact_decisions_ignore_scale_and_offset(size, scale, offset):
    decoder = LCOSD(GRSCode(*size), 2, stop="exact")
    _, loglik = noisy_frames(decoder.code, 0, 50)
    assert np.array_equal(decoder.decode(scale * loglik + offset).codewords, decoder.decode(loglik).codewords)


def test_a_flood_of_ties_ends_at_the_query_limit():
    code = GRSCode(2, 8, 128, 64)
    sent = random_codewords(code, 4, np.random.default_rng(0))
    llr = np.random.default_rng(1).choice([-1.0, 1.0], size=sent.shape)
    result = LCOSD(code, 6, 5000, stop="exact").decode_llr(llr)
    assert (result.queries == 5000).all()
    assert not code.syndrome(result.codewords).any()
    assert not code.syndrome(LCOSD(code).decode_llr(llr * (np.arange(128) % 5 == 0)).codewords).any()


@pytest.mark.parametrize("size", [(2, 3, 15, 6), (3, 2, 10, 4), (3, 2, 10, 6)])
def test_walkthrough_shows_true_systematic_forms(size):
    code = GRSCode(*size)
    loglik = noisy_frames(code, -5, 1, seed=2)[1][0]
    walk = soft_walkthrough(LCOSD(code, 1), loglik)
    for generator, information in walk.interpolated, walk.ordered:
        assert np.array_equal(generator[:, information], np.eye(code.dimension))
        assert not code.syndrome(generator).any()
    gamma = np.sort(loglik.max(axis=1, keepdims=True) - loglik)[:, 1]
    reliable = (gamma >= np.sort(gamma)[-code.dimension]).reshape(code.n, code.m).sum(axis=1)
    assert sorted(reliable[walk.interpolated.information[:: code.m] // code.m]) == sorted(reliable)[-code.k :]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda code: LCOSD(GRSCode(5, 2, 10, 4)), "GF.2. or GF.3.*not p = 5"),
        (lambda code: LCOSD(code.generator), "LinearCode, not ndarray"),
        (lambda code: LCOSD(code, delta=-1), "delta must be at least 0, not -1"),
        (lambda code: LCOSD(code, delta=40), "delta must be at most 22.*not 40"),
        (lambda code: LCOSD(code, max_queries=2**40), "max_queries must be between"),
        (lambda code: LCOSD(code, stop="fast"), "'dai', 'exact', not 'fast'"),
        (lambda code: LCOSD(code, method="lagrange"), "needs a GRSCode"),
        (lambda code: LCOSD(GRSCode(2, 9, 4104, 4005)), "4096, not 4104"),
        (lambda code: LCOSD(code).decode(np.zeros(128)), r"\(\.\.\., 128, 2\), not \(128,\)"),
        (lambda code: LCOSD(code).decode_llr([[0] * 128, [np.nan] * 128]), "NaN, but frame 1"),
        (lambda code: LCOSD(code).decode_llr(np.full(128, np.nan, np.float32)), "NaN"),
        (lambda code: LCOSD(code).decode(np.full((128, 2), -np.inf)), "a possible digit"),
        (lambda code: LCOSD(code).decode_llr(np.zeros(128, complex)), "real numbers"),
        (lambda code: LCOSD(GRSCode(3, 2, 8, 4)).decode_llr(np.zeros(8)), "binary code"),
        (lambda code: LCOSD(GRSCode(3, 2, 8, 4)).decode(np.float32([[0, np.nan, 1]] * 8)), "NaN"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(grslib.extended_bch(128, 64))
