"""What every decoder promises, whatever it is given. A new decoder joins by an entry in DECODERS and in CASES."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import galois
import numpy as np
import pytest
from helpers import random_codewords

import grslib
from grslib.decoding.interface import NEVER_HALT, Decoder

CODE = grslib.GRSCode.from_ensemble(2, 5, 60, 33, seed=4)
SENT = random_codewords(CODE, 24, np.random.default_rng(0)).reshape(2, 12, 60)
LOST = np.arange(60) % 13 == 0


class Wrapped:
    def __init__(self, code):
        self.inner = grslib.LCOSD(code, 2) if code.p <= 3 else grslib.SternDecoder(code)

    def __call__(self, loglik):
        return self.inner.decode(loglik).codewords


DECODERS = {  # with the alphabets that each takes
    "LCOSD": (grslib.LCOSD, [2, 3]),
    "ErasureDecoder": (grslib.ErasureDecoder, [2, 3]),
    "SternDecoder": (grslib.SternDecoder, [2, 3, 4, 5, 7]),
    "AlgebraicDecoder": (grslib.AlgebraicDecoder, [2, 3, 4, 5, 7]),
    "CustomDecoder": (lambda code: grslib.CustomDecoder(code, Wrapped(code)), [2, 3, 4]),
}


def llr(words):
    return np.where(LOST, 0, 7 - 14 * words.astype(int))


LLR = lambda decoder, x: decoder.decode_llr(x), llr
LOGLIK = lambda decoder, x: decoder.decode(x), lambda words: np.stack([llr(words), 0 * words], -1)
HARD = lambda decoder, x: decoder.decode(x, LOST), lambda words: words * ~LOST
CASES = {
    "LCOSD llr": LLR,
    "LCOSD loglik": LOGLIK,
    "SternDecoder llr": LLR,
    "SternDecoder loglik": LOGLIK,
    "CustomDecoder loglik": LOGLIK,
    "ErasureDecoder digits": HARD,
    "AlgebraicDecoder digits": HARD,
}


@pytest.fixture(scope="module", params=CASES)
def case(request):
    return DECODERS[request.param.split()[0]][0](CODE), *CASES[request.param]


def test_every_exported_decoder_is_here():
    exports = {name: getattr(grslib, name) for name in grslib.__all__}
    assert {name for name, kind in exports.items() if isinstance(kind, type) and issubclass(kind, Decoder)} == {
        *DECODERS
    }


def read_only(array):
    array = array.astype(np.float32)
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.int8,
        np.float16,
        np.float32,
        np.float64,
        np.asfortranarray,
        read_only,
        lambda x: np.repeat(x, 2, axis=-1)[..., ::2],
        lambda x: x.astype(">f4"),
    ],
)
def test_any_array_and_the_callers_is_unchanged(case, form):
    decoder, decode, observe = case
    values = form(observe(SENT))
    before = np.array(values)
    assert np.array_equal(decode(decoder, values).codewords, SENT)
    assert np.array_equal(values, before)


@pytest.mark.parametrize("frames", [np.s_[0, 0], np.s_[0, :0], np.s_[:, :0], np.s_[:, :1]])
def test_leading_axes(case, frames):
    decoder, decode, observe = case
    outputs = vars(decode(decoder, observe(SENT[frames]))).copy()
    assert np.array_equal(outputs.pop("codewords"), SENT[frames])
    assert all(values.shape == SENT[frames].shape[:-1] for values in outputs.values())


def test_a_frame_of_another_length_is_refused(case):
    decoder, decode, observe = case
    with pytest.raises(ValueError, match=r"must have shape \(\.\.\., 60"):
        decode(decoder, observe(SENT)[:, :, 1:])


def test_pickles_and_serves_threads(case):
    decoder, decode, observe = case
    copy = pickle.loads(pickle.dumps(decoder))
    assert json.dumps(copy.identity()) == json.dumps(decoder.identity())
    many = np.tile(SENT, (20, 1, 1))
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(lambda _: decode(copy, observe(many)), range(8)):
            assert np.array_equal(result.codewords, many)


@pytest.mark.parametrize("name", ["ErasureDecoder", "AlgebraicDecoder"])
def test_galois_arrays(name):
    result = DECODERS[name][0](CODE).decode(galois.GF2(SENT), galois.GF2(LOST.view("u1")))
    assert np.array_equal(result.codewords, SENT)


@pytest.mark.parametrize(
    ("name", "p"),
    [
        pytest.param(name, p, marks=[pytest.mark.slow] * (p > 3))
        for name, (_, alphabets) in DECODERS.items()
        for p in alphabets
    ],
)
def test_in_a_simulation_of_a_code_with_a_coset(name, p):
    code = grslib.GRSCode.from_ensemble(p, 3 if p == 2 else 2, 18 if p == 2 else 12, 6, seed=1)
    decoder, channel = DECODERS[name][0](code), grslib.BEC(0.4, p=p)
    assert code.coset.any()
    assert decoder.advice.endswith(".")

    linear = code.generator.copy()
    decisions = decoder.decide(grslib.BEC(0, p=p).link(None).send(linear, np.random.SFC64(0)), NEVER_HALT)
    assert decisions.words.dtype == np.uint8
    assert np.array_equal(decisions.words, linear)

    one, two = (grslib.simulate(decoder, channel, None, 600, workers=workers) for workers in (1, 2))
    assert (one, one.ber, one.undetected_errors) == (two, two.ber, two.undetected_errors)
    assert one.ml_errors <= one.undetected_errors <= one.errors
    assert 0 < one.ber < one.fer < 0.9
