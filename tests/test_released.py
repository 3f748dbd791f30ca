"""What earlier releases offered keeps working. 0.1.0 made the files in released/, and 0.2.0 those in its folder."""

import inspect
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import grslib

RELEASED = Path(__file__).with_name("released")
FOLDERS = {"0.1.0": RELEASED, "0.2.0": RELEASED / "0.2.0"}
INTERFACES = {release: json.loads((folder / "interface.json").read_text()) for release, folder in FOLDERS.items()}


@pytest.fixture(scope="module")
def objects():
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


@pytest.fixture(scope="module")
def objects_of_0_2():
    return pickle.loads((FOLDERS["0.2.0"] / "objects.pickle").read_bytes())


@pytest.mark.parametrize(("release", "name"), [(key, name) for key, names in INTERFACES.items() for name in names])
def test_a_name_takes_the_same_arguments(release, name):
    value = grslib
    for part in name.split("."):
        value = getattr(value, part)
    released = INTERFACES[release][name] or []
    parameters = inspect.signature(value).parameters if released else {}
    for place, (argument, is_positional, default) in enumerate(released):
        parameter = parameters[argument]
        if is_positional:
            assert (list(parameters).index(argument), parameter.kind) == (place, parameter.POSITIONAL_OR_KEYWORD)
        assert default in (None, repr(parameter.default)) or parameter.default is None  # None now chooses that value
    added = [parameters[new] for new in parameters.keys() - {argument for argument, *_ in released}]
    assert all(parameter.default is not parameter.empty for parameter in added)


def test_pickled_codes_encode_alike(objects, objects_of_0_2):
    for code, message, codeword in objects["encoded"] + objects_of_0_2["encoded"]:
        assert repr(code)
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


@pytest.mark.parametrize("case", range(6))
def test_pickles_of_0_2_give_its_counts_and_find_them_in_its_store(objects_of_0_2, case, tmp_path):
    decoder, channel, result = objects_of_0_2["runs"][case]
    assert grslib.simulate(decoder, channel, None, 2000, seed=5) == result
    if not isinstance(decoder, grslib.CustomDecoder):  # whose key holds the version of Python
        released = FOLDERS["0.2.0"] / "counts.csv"
        store = Path(shutil.copy(released, tmp_path))
        assert grslib.simulate(decoder, channel, None, 2000, seed=5, store=store) == result
        assert store.read_bytes() == released.read_bytes()


def test_a_pickled_curve_of_0_2_can_be_read_and_drawn(objects_of_0_2):
    curve, crossing = objects_of_0_2["curve"], objects_of_0_2["crossing"]
    for row, released in zip(curve.rows(), objects_of_0_2["curve_rows"], strict=True):
        assert released.items() <= row.items()
    assert crossing.low < curve.crossing(0.02).value < crossing.high
    assert grslib.plot(curve, bound="algebraic", ax=Figure().gca()).lines


def test_a_pickled_stern_decoder_of_0_2_decodes(objects_of_0_2):
    decoder = objects_of_0_2["stern"]
    assert (decoder.max_work, decoder.tolerance) == (2**12, 0.2)
    result = decoder.decode_llr([-1.0] + [4.0] * 15)
    assert result.codewords.tolist() == objects_of_0_2["stern_result"].codewords.tolist() == [0] * 16
    assert objects_of_0_2["algebraic_result"].errors == 1
