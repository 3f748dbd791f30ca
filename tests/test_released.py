"""What release 0.1.0 offered keeps working. The files in released/ were made by it."""

import inspect
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import grslib

RELEASED = Path(__file__).with_name("released")
INTERFACE = json.loads((RELEASED / "interface.json").read_text())


@pytest.fixture(scope="module")
def objects():
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


@pytest.mark.parametrize("name", INTERFACE)
def test_a_name_takes_the_same_arguments(name):
    value = grslib
    for part in name.split("."):
        value = getattr(value, part)
    released = INTERFACE[name] or []
    parameters = inspect.signature(value).parameters if released else {}
    for place, (argument, is_positional, default) in enumerate(released):
        parameter = parameters[argument]
        if is_positional:
            assert (list(parameters).index(argument), parameter.kind) == (place, parameter.POSITIONAL_OR_KEYWORD)
        assert default in (None, repr(parameter.default)) or parameter.default is None  # None now chooses that value
    added = [parameters[new] for new in parameters.keys() - {argument for argument, *_ in released}]
    assert all(parameter.default is not parameter.empty for parameter in added)


def test_pickled_codes_encode_alike(objects):
    for code, message, codeword in objects["encoded"]:
        assert code.encode(message).tolist() == codeword
        assert code.unencode(codeword).tolist() == message


def test_pickled_decoders_decode_alike(objects):
    soft, _, erasure = (run[0] for run in objects["runs"][:3])
    results = soft.decode_llr(np.linspace(-1, 3, 60)), erasure.decode([0] * 16, [1] * 3 + [0] * 13)
    for result, released in zip(results, objects["decoded"], strict=True):
        np.testing.assert_equal(vars(result), vars(released))


@pytest.mark.parametrize("case", range(7))
@pytest.mark.parametrize("stored", [False, True])
def test_pickled_decoders_and_channels_give_the_released_counts(objects, case, stored, tmp_path):
    decoder, channel, plain, rare = objects["runs"][case]
    store = Path(shutil.copy(RELEASED / "counts.csv", tmp_path)) if stored else None
    assert grslib.simulate(decoder, channel, None, 2000, seed=5, store=store) == plain
    assert grslib.simulate_rare(decoder, channel, 0.3, seed=5, store=store) == rare
    assert not stored or store.read_bytes() == (RELEASED / "counts.csv").read_bytes()


def test_pickled_results_do_not_know_what_was_not_counted(objects):
    for result in objects["runs"][0][2:]:
        assert (result.ber, result.ber_interval, result.undetected_errors) == (None, None, None)
        assert "unknown" in result._repr_html_()
        assert "ber=None" in repr(result)
