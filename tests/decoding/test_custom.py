import threading
import time

import numpy as np
import pytest
from scipy import stats

import grslib
from grslib import BEC, BPSK, BSC, LCOSD, PAM3, CustomDecoder, GRSCode, StoreError, simulate, simulate_rare
from grslib.montecarlo.store import Store

REPETITION = grslib.LinearCode(generator=[[1, 1, 1]])


def majority(loglik):
    return loglik.sum(axis=1, keepdims=True).argmax(axis=2).repeat(3, axis=1)


def run(function, store=None, frames=2000, workers=2, **options):
    decoder = CustomDecoder(REPETITION, function, "mine", **options)
    return simulate(decoder, BSC(0.1), None, frames, store=store, workers=workers)


@pytest.mark.parametrize("channel", [BPSK(1), BSC(0.1), BEC(0.4), PAM3(4)])
def test_it_meets_the_frames_that_ours_do(channel):
    ours = LCOSD(GRSCode.from_ensemble(channel.p, 3, 21, 9, seed=3), 2, 20)
    custom = CustomDecoder(ours.code, lambda loglik: ours.decode(loglik).codewords)
    results = [simulate(decoder, channel, seed=7) for decoder in (ours, custom)]
    for name in "frames", "errors", "ml_errors", "undetected_errors", "ber", "ber_interval":
        assert getattr(results[0], name) == getattr(results[1], name)


def test_importance_sampling():
    result, truth = simulate_rare(CustomDecoder(REPETITION, majority), BPSK(12)), stats.norm.sf((3 * 10**1.2) ** 0.5)
    assert abs(result.fer - truth) < result.interval[1] - result.interval[0] < 0.21 * truth
    assert result.ber == result.fer


def test_a_function_may_spoil_its_input_and_reuse_its_output():
    buffer = np.empty((256, 3), bool)

    def untidy(loglik):
        buffer[: len(loglik)] = majority(loglik)
        loglik[:] = np.nan
        return buffer[: len(loglik)]

    assert run(untidy, workers=4) == run(majority)


def test_one_call_at_a_time_unless_told():
    inside = []

    def alone(loglik):
        inside.append(None)
        time.sleep(0.002)
        assert len(inside) == 1
        inside.pop()
        return majority(loglik)

    pair = threading.Barrier(2, timeout=60)

    def in_pairs(loglik):
        pair.wait()
        return majority(loglik)

    assert run(alone, workers=4) == run(in_pairs, thread_safe=True)


@pytest.mark.parametrize(
    ("answer", "error", "message"),
    [
        (lambda _: 1 / 0, RuntimeError, "raised ZeroDivisionError: division by zero"),
        (lambda words: words[:, :1], ValueError, r"must have shape \(frames, N\) = \(256, 3\), not \(256, 1\)"),
        (lambda words: words[0], ValueError, r"not \(3,\)"),
        (lambda words: words.T, ValueError, r"not \(3, 256\)"),
        (lambda _: None, ValueError, "must be an array of digits, not None"),
        (lambda words: (words, 3), ValueError, "rectangular"),
        (lambda words: 1 - 2 * words, ValueError, "from 0 to 1, not -1"),
        (lambda words: words + 256, ValueError, "from 0 to 1, not 25"),
        (lambda words: words / 2, ValueError, "not 0.5"),
        (lambda words: words * np.nan, ValueError, "not nan"),
    ],
)
def test_a_failure_stops_the_run_by_name_and_loses_no_counts(tmp_path, answer, error, message):
    store, calls = tmp_path / "counts.csv", []

    def failing(loglik):
        calls.append(len(loglik))
        return answer(majority(loglik)) if len(calls) == 4 else majority(loglik)

    with pytest.raises(error, match=f"decoder 'mine'.*{message}"):
        run(failing, store, workers=1)
    assert Store(store).totals().frames == 3 * 256
    assert run(failing, store) == run(majority)
    assert Store(store).totals().frames == 2000


def test_a_store_serves_the_same_function_and_never_an_edited_one(tmp_path):
    store, settings, calls = tmp_path / "counts.csv", {"flip": 0}, []

    def function(loglik):
        calls.append(len(loglik))
        return majority(loglik) ^ settings["flip"]

    decoder = CustomDecoder(REPETITION, function)
    first, again = (simulate(decoder, BSC(0.1), None, 2000, store=store) for _ in range(2))
    assert (first, first.ber, sum(calls)) == (again, again.ber, 2000)
    settings["flip"] = 1
    assert simulate(decoder, BSC(0.1), None, 2000, store=store).errors == 2000 - first.errors


def test_what_cannot_be_looked_into_needs_a_version_to_be_stored(tmp_path):
    store, hidden = tmp_path / "counts.csv", memoryview(bytearray(1))

    def function(loglik):
        return majority(loglik) ^ hidden[0]

    assert run(function) == run(majority)
    with pytest.raises(StoreError, match=r"'mine'.*memoryview.*version="):
        run(function, store)
    assert not store.exists()
    first = run(function, store, version="1")
    hidden[0] = 1
    assert run(function, store, version="2").errors == 2000 - first.errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"code": majority}, "code must be a LinearCode"),
        ({"function": "majority"}, "function must be callable, not str"),
        ({"name": 3}, "name must be a str"),
        ({"thread_safe": "no"}, "thread_safe must be a bool"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(TypeError, match=message):
        CustomDecoder(**{"code": REPETITION, "function": majority} | arguments)
