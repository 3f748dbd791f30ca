import math

import numpy as np
import pytest
from helpers import all_codewords
from scipy import io

import grslib
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.yaml_file import load

HAMMING = "{kind: bch, length: 15, dimension: 11}"


def curves(folder, *codes, channel="{kind: bec, probability: 0.1}", decoder="{kind: erasure}"):
    listed = "".join(f"- {{label: a, code: {code}}}\n" for code in codes)
    (folder / "run.yaml").write_text(f"channel: {channel}\ndecoder: {decoder}\ncurves:\n{listed}")
    return load(folder / "run.yaml", Experiment).curves


def built(folder, code=HAMMING, **parts):
    (spec,) = curves(folder, code, **parts)
    return spec.build(spec.channel.values[0])


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{kind: grs, m: 4, n: 8, k: 3, seed: 2}", lambda: grslib.GRSCode(2, 4, 32, 12, seed=2)),
        ("{kind: rs, m: 8, length: 32, dimension: 28}", lambda: grslib.GRSCode(2, 8, 32, 28, multipliers=[1] * 4)),
        ("{kind: rs, m: 8, n: 32, k: 28}", lambda: grslib.GRSCode(2, 8, 256, 224, multipliers=[1] * 32)),
        ("{kind: reed_solomon, n: 15, k: 11}", lambda: grslib.reed_solomon(15, 11, m=4)),
        (
            "{kind: reed_solomon, n: 9, k: 5, m: 4, first_root: 0, poly: 0x19}",
            lambda: grslib.reed_solomon(9, 5, m=4, first_root=0, poly=25),
        ),
        ("{kind: BCH, n: 15, k: 7, poly: 25}", lambda: grslib.bch_code(15, 7, poly=25)),
        ("{kind: reed_muller, order: 1, m: 4}", lambda: grslib.reed_muller(1, 4)),
    ],
)
def test_kinds_of_code(tmp_path, written, expected):
    assert np.array_equal(built(tmp_path, written)[0].code.generator, expected().generator)


def test_shortening_and_puncturing_both_count_the_digits_of_the_whole_code(tmp_path):
    code = built(tmp_path, HAMMING[:-1] + ", shortened: [{start: 0, stop: 2}, 6], punctured: [4, -1]}")[0].code
    words = all_codewords(grslib.bch_code(15, 11))
    expected = np.delete(words[~words[:, [0, 1, 2, 6]].any(axis=1)], [0, 1, 2, 4, 6, 14], axis=1)
    assert sorted(all_codewords(code).tolist()) == sorted(expected.tolist())


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("{kind: rs, m: 8, N: 128, K: 64}", "'N', which could count digits or symbols"),
        ("{kind: rs, m: 8, n: 32, dimension: 28}", "or n and k, in symbols, not dimension and n"),
        ("{kind: rs, m: 8, length: 255, dimension: 251}", "for symbols, write n: 255, k: 251"),
        ("{kind: rs, m: 4, n: 20, k: 10}", "n and k make length 80"),
        (HAMMING[:-1] + ", shortened: 3}", "could be a count"),
        (HAMMING[:-1] + ", punctured: [15]}", "between -15 and 14, not 15"),
        (HAMMING[:-1] + ", punctured: {start: 12, stop: -1}}", "must rise and keep its sign"),
        (HAMMING[:-1] + ", shortened: [14], punctured: [-1]}", "14 is both"),
        ("{kind: grs, m: 4, n: 8, k: 4, poly: x^9999999999 + 1}", "poly"),
    ],
)
def test_a_doubtful_code_is_refused(tmp_path, code, message):
    with pytest.raises(ValueError, match=message):
        built(tmp_path, code)


def test_a_matrix_is_chosen_from_a_file_that_holds_several(tmp_path):
    tetracode = np.array([[1, 0, 1, 1], [0, 1, 1, 2]])
    io.savemat(tmp_path / "codes.mat", {"Other": [[1, 1, 1]], "Tetra": tetracode.T})
    code = "{kind: file, path: codes.mat, variable: Tetra, matrix: Generator, transposed: yes}"
    assert np.array_equal(built(tmp_path, code)[0].code.generator, tetracode)


def test_a_matrix_file_is_read_once(tmp_path):
    (tmp_path / "h.txt").write_text("1 1 0\n0 1 1\n")
    first, second = curves(tmp_path, "{kind: file, path: h.txt}", "{kind: file, path: h.txt, punctured: [0]}")
    first.build(0.1)
    (tmp_path / "h.txt").write_text("1 1 1 1\n")
    assert [spec.build(0.2)[0].code.generator.tolist() for spec in (first, second)] == [[[1, 1, 1]], [[1, 1]]]
    assert built(tmp_path, "{kind: file, path: h.txt}")[0].code.length == 4


@pytest.mark.parametrize(("axis", "ratio"), [("snr_db", 1), ("esn0_db", 2), ("ebn0_db", 2 * math.log2(5) / 2)])
def test_each_measure_of_snr_on_pam(tmp_path, axis, ratio):
    code, channel = "{kind: grs, p: 5, m: 2, n: 8, k: 4}", f"{{kind: pam, {axis}: 10}}"
    _, found = built(tmp_path, code, channel=channel, decoder="{kind: algebraic}")
    assert (found.p, found.sigma**-2) == (5, pytest.approx(10 * ratio))


def test_fading_and_the_z_channel(tmp_path):
    assert built(tmp_path, channel="{kind: rayleigh, snr_db: 6}")[1].identity() == grslib.Rayleigh(6).identity()
    z = grslib.DMC([[1, 0], [0.25, 0.75]])
    assert built(tmp_path, channel="{kind: z, probability: 0.25}")[1].identity() == z.identity()
    bare = built(tmp_path, channel="{kind: z, probability: 0.25, coset: false}")[1]
    assert bare.identity() == z.without_coset().identity() != z.identity()


@pytest.mark.parametrize("settings", [{}, {"max_work": 10**6}, {"tolerance": 0.5}])
def test_stern_gets_only_the_settings_that_are_given(tmp_path, settings):
    decoder, _ = built(tmp_path, decoder=str({"kind": "stern"} | settings))
    assert decoder.identity() == grslib.SternDecoder(decoder.code, **settings).identity()
