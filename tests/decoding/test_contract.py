"""What every decoder promises, whatever it is given."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import galois
import numpy as np
import pytest
from helpers import random_codewords

import grslib

CODE = grslib.GRSCode(2, 5, 60, 33, seed=4)
SENT = random_codewords(CODE, 24, np.random.default_rng(0)).reshape(2, 12, 60)
LOST = np.arange(60) % 7 == 0


def llr(words):
    return np.where(LOST, 0, 3 - 6 * words.astype(int))


CASES = {
    "llr": (grslib.LCOSD(CODE), lambda decoder, x: decoder.decode_llr(x), llr),
    "loglik": (grslib.LCOSD(CODE), lambda decoder, x: decoder.decode(x), lambda w: np.stack([llr(w), 0 * w], -1)),
    "erasure": (grslib.ErasureDecoder(CODE), lambda decoder, x: decoder.decode(x, LOST), lambda w: w * ~LOST),
}
each_decoder = pytest.mark.parametrize(("decoder", "decode", "observe"), CASES.values(), ids=CASES)


def read_only(array):
    array = array.astype(np.float32)
    array.flags.writeable = False
    return array


@each_decoder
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
def test_any_array_and_the_callers_is_unchanged(decoder, decode, observe, form):
    values = form(observe(SENT))
    before = np.array(values)
    assert np.array_equal(decode(decoder, values).codewords, SENT)
    assert np.array_equal(values, before)


@each_decoder
@pytest.mark.parametrize("frames", [np.s_[0, 0], np.s_[0, :0], np.s_[:, :0], np.s_[:, :1]])
def test_leading_axes(decoder, decode, observe, frames):
    result = decode(decoder, observe(SENT[frames]))
    assert np.array_equal(result.codewords, SENT[frames])
    assert result.iterations.shape == SENT[frames].shape[:-1]


@each_decoder
def test_pickles_and_serves_threads(decoder, decode, observe):
    copy = pickle.loads(pickle.dumps(decoder))
    many = np.tile(SENT, (100, 1, 1))
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(lambda _: decode(copy, observe(many)), range(8)):
            assert np.array_equal(result.codewords, many)


def test_galois_arrays():
    assert np.array_equal(
        grslib.ErasureDecoder(CODE).decode(galois.GF2(SENT), galois.GF2(LOST.view("u1"))).codewords, SENT
    )
