"""Each kind of code in a parameter file is the code that the same arguments give in Python."""

import numpy as np
import pytest

import grslib
from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.yaml_file import load


def built(folder, code):
    curves = f"curves:\n- {{label: a, code: {code}}}\n"
    (folder / "run.yaml").write_text(f"channel: {{kind: bec, probability: 0.1}}\ndecoder: {{kind: erasure}}\n{curves}")
    (spec,) = load(folder / "run.yaml", Experiment).curves
    return spec.build(0.1)[0].code


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{kind: nr_polar, length: 64, dimension: 20}", lambda: grslib.nr_polar_code(64, 20)),
        ("{kind: PAC, n: 32, k: 16}", lambda: grslib.pac_code(32, 16)),
        ("{kind: pac, n: 32, k: 16, polynomial: 0b1101}", lambda: grslib.pac_code(32, 16, 0o15)),
        ("{kind: pac, n: 4, k: 2, frozen: [1, 2]}", lambda: grslib.pac_code(4, 2, frozen=[1, 2])),
        ("{kind: polar, n: 8, k: 4}", lambda: grslib.polar_code(8, 4, 0.1)),
        ("{kind: polar, n: 8, k: 4, frozen: {start: 0, stop: 3}}", lambda: grslib.polar_code(8, 4, frozen=range(4))),
        ("{kind: polar, n: 4, k: 2, reliability: [0, 2, 1, 3]}", lambda: grslib.polar_code(4, 2, frozen=[0, 2])),
        ("{kind: tail_biting, dimension: 9, generators: [0o15, 0o17]}", lambda: grslib.tail_biting_code(9, (13, 15))),
        ("{kind: ccsds_ldpc, length: 128}", lambda: grslib.ccsds_ldpc_code(128)),
        ("{kind: extended_bch, n: 16, k: 7}", lambda: grslib.extended_bch(16, 7)),
        ("{kind: reed_solomon, n: 15, k: 9, root_step: 7}", lambda: grslib.reed_solomon(15, 9, root_step=7)),
        (
            "{kind: reed_solomon, n: 7, k: 3, p: 8, image: true, punctured: [20]}",
            lambda: grslib.reed_solomon(7, 3, p=8).image().punctured([20]),
        ),
    ],
)
def test_kinds_of_code(tmp_path, written, expected):
    assert np.array_equal(built(tmp_path, written).generator, expected().generator)


def test_a_file_of_exponents_and_its_image(tmp_path):
    """The single check (1, α, α²), as an alist of exponents. Over x³ + x² + 1, α³ has the digits (1, 0, 1)."""
    (tmp_path / "h.alist").write_text("3 1 8\n1 3\n1 1 1\n3\n1 0\n1 1\n1 2\n1 0 2 1 3 2\n")
    code = built(tmp_path, "{kind: file, path: h.alist, exponents: true, poly: x^3 + x^2 + 1, image: true}")
    powers = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1]])
    assert np.array_equal(code.parity_check.T, powers[[0, 1, 2, 1, 2, 3, 2, 3, 4]])


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("{kind: tail_biting, dimension: 64, generators: [515, 677]}", "in octal as 0o133.*'515'"),
        ("{kind: pac, n: 32, k: 16, polynomial: 0133}", "in octal as 0o133"),
        ("{kind: polar, n: 4, k: 2, design_erasure: 0.5, frozen: [0, 1]}", "exactly one of"),
        ("{kind: polar, n: 4, k: 2, frozen: []}", "frozen must hold 2 positions"),
        ("{kind: ccsds_ldpc, length: 100}", "128, 256 or 512"),
    ],
)
def test_a_doubtful_code_is_refused(tmp_path, code, message):
    with pytest.raises(ValueError, match=message):
        built(tmp_path, code)
