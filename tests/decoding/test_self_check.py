"""A miscompiled decoder must not go unnoticed."""

import numpy as np
import pytest

import grslib
from grslib.decoding import self_check
from grslib.decoding.lcosd import decoder as lcosd

CODE = grslib.GRSCode(2, 4, 32, 16, seed=1)
REPORT = r"failed its check .* Please report it.* CPU .* numba .* LLVM \d"


@pytest.fixture(autouse=True)
def unchecked(monkeypatch):
    monkeypatch.setattr(self_check, "_checked", set())


@pytest.mark.parametrize("kind", [grslib.LCOSD, grslib.SternDecoder, grslib.ErasureDecoder, grslib.AlgebraicDecoder])
def test_a_wrong_digit_stops_every_simulation(kind, monkeypatch):
    decide = kind.decide

    def faulty(self, observation, halt):
        decisions = decide(self, observation, halt)
        decisions.words[-1, 0] ^= 1
        return decisions

    monkeypatch.setattr(kind, "decide", faulty)
    for _ in range(2):
        with pytest.raises(RuntimeError, match=REPORT):
            grslib.simulate(kind(CODE), grslib.BEC(0.1), None, 10)


@pytest.mark.parametrize("low_rate", [True, False])
def test_a_fault_at_either_rate_stops_a_decoder_of_any_code(low_rate, monkeypatch):
    decode_frames = lcosd.decode_frames

    def faulty(work, soft, words, *rest):
        invalid = decode_frames(work, soft, words, *rest)
        words[:, 0] ^= (2 * work.grs.k <= work.grs.n) == low_rate
        return invalid

    monkeypatch.setattr(lcosd, "decode_frames", faulty)
    with pytest.raises(RuntimeError, match=REPORT):
        grslib.LCOSD(grslib.extended_bch(8, 4)).decode_llr(np.ones(8))


def test_it_runs_once_and_takes_a_subclass_with_other_arguments(monkeypatch):
    class Mine(grslib.LCOSD):
        def __init__(self):
            super().__init__(CODE, delta=2)

    checked, check = [], self_check._check
    monkeypatch.setattr(self_check, "_check", lambda *given: checked.append(check(*given)))
    for decoder in Mine(), Mine(), grslib.LCOSD(CODE):
        assert not decoder.decode_llr(np.ones(32)).codewords.any()
    assert len(checked) == 2
