"""Tail-biting and CCSDS LDPC codes against outside values. The low weights and the names of the named codes."""

import pickle

import komm
import numpy as np
import pytest

import grslib
from grslib import ccsds_ldpc_code, tail_biting_code

# Rows 1, M + 1, 2M + 1 and 3M + 1 of W in CCSDS's generator matrices [I | W], as the labrador-ldpc library lists them.
CCSDS_GENERATORS = {
    128: ["0E69166BEF4C0BC2", "7766137EBB248418", "C480FEB9CD53A713", "4EAA22FA465EEA11"],
    256: [
        "73F5E8390220CE5136ED68E9F39EB162",
        "BAC812C0BCD243794786D9285A09095C",
        "7DF83F76A5FF4C388E6C0D4E025EB712",
        "BAA37B3260CB31C5D0F66A31FAF511BC",
    ],
    512: [
        "1D21794A22761FAE59945014257E130D74D60540037940142DADEB9CA25EF12E",
        "60E0B6623C5CE5124D2C81ECC7F469AB20678DBFB7523ECE2B54B906A9DBE98C",
        "F6739BCF54273E77167BDA120C6C47744C071EFF5E32A7593138670C095C39B5",
        "28706BD0453002582DAB85F05B9201D08DFDEE2D9D84CA88B371FAE63A4EB07E",
    ],
}


@pytest.mark.parametrize("length", CCSDS_GENERATORS)
def test_ccsds_checks_are_sparse_and_give_the_generator_of_the_standard(length):
    code, half = ccsds_ldpc_code(length), length // 2
    assert (code.parity_check.sum(axis=1) == 8).all()
    assert code.parity_check.sum(axis=0).tolist() == [5] * half + [3] * half
    assert np.array_equal(code.generator[:, :half], np.eye(half))
    rows = np.packbits(code.generator[:: length // 8, half:], axis=1)
    assert [row.tobytes().hex().upper() for row in rows] == CCSDS_GENERATORS[length]


@pytest.mark.parametrize(
    ("dimension", "generators"), [(5, (0o7, 0o5)), (64, (0o515, 0o677)), (40, (0o133, 0o171, 0o165)), (9, (0o1, 0o15))]
)
def test_tail_biting_is_komms_with_the_bits_reversed(dimension, generators):
    """komm puts the current input at the lowest bit of a generator."""
    encoder = komm.ConvolutionalCode([[int(f"{generator:b}"[::-1], 2) for generator in generators]])
    expected = komm.TerminatedConvolutionalCode(encoder, dimension, "tail-biting").generator_matrix
    assert np.array_equal(tail_biting_code(dimension, generators).generator, expected)


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lambda: grslib.nr_polar_code(128, 64), {12: 6, 16: 1618}),
        (lambda: grslib.pac_code(128, 64), {16: 3120}),
        (lambda: grslib.pac_code(128, 64, 0o155), {16: 10264}),  # the polynomial reversed
        (lambda: tail_biting_code(64, (0o515, 0o677)), {12: 576, 13: 1152}),
        (lambda: tail_biting_code(64, (0o75063, 0o56711)), {16: 8}),
        (lambda: ccsds_ldpc_code(128), {14: 16, 16: 492}),
    ],
)
def test_the_lowest_weights(build, expected):
    """A separate program found these counts, by Stern's search until it had met each word about 18 times or more."""
    counts = grslib.low_weight_spectrum(build(), max(expected), precision=1e-4, max_work=1e8, workers=1).counts
    found = {weight: count for weight, count in enumerate(counts) if count}
    assert found == pytest.approx({0: 1} | expected, rel=0.03)  # so little work leaves a standard error up to 0.5 %


def test_a_generator_longer_than_the_message_wraps_round():
    # Modulo D^3 + 1, the generator 1 + D + D^3 is D, and 1 + D^2 + D^3 is D^2.
    assert tail_biting_code(3, np.array([0b1101, 0b1011])).encode([1, 0, 0]).tolist() == [0, 0, 1, 0, 0, 1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ccsds_ldpc_code(64), "128, 256 or 512.*not 64"),
        (lambda: tail_biting_code(8, 0o7), "two or more"),
        (lambda: tail_biting_code(8, [0o7]), "two or more"),
        (lambda: tail_biting_code(8, [[0o7, 0o5], [0o3, 0o1]]), "two or more"),
        (lambda: tail_biting_code(8, (0o7, 0)), "generators must be at least 1, not 0"),
        (lambda: tail_biting_code(8, (0o6, 0o5)), "common factor.*dimension 7"),
        (lambda: tail_biting_code(1, (0o6, 0o5)), "common factor.*dimension 0"),
        (lambda: tail_biting_code(10**4, (0o7, 0o5)), "dimension must be between 1 and 8192"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_names_tell_codes_of_one_size_apart_and_survive_pickling():
    codes = {
        "GRS (m = 4, seed 1)": grslib.GRSCode(2, 4, 32, 16, seed=1),
        "GRS (m = 8, seed 0)": grslib.GRSCode(2, 8, 32, 16),
        "plain RS (m = 4)": grslib.GRSCode(2, 4, 32, 16, multipliers=[1] * 8),
        "RS (m = 4)": grslib.reed_solomon(8, 4),
        "eBCH": grslib.extended_bch(32, 16),
        "shortened BCH": grslib.bch_code(63, 45).shortened(range(20)).shortened(range(9)),
        "RM(2, 5)": grslib.reed_muller(2, 5),
        "polar": grslib.polar_code(32, 16, 0.5),
        "polar with CRC-6": grslib.polar_code(32, 16, 0.5, (6, 5, 0)),
        "5G polar": grslib.nr_polar_code(32, 16),
        "PAC": grslib.pac_code(32, 16),
        "PAC (155)": grslib.pac_code(32, 16, 0o155),
        "tail-biting (7, 5)": tail_biting_code(16, (7, 5)),
        "": grslib.LinearCode([[1, 1, 1]]).punctured([0]),
    }
    assert [code.name for code in pickle.loads(pickle.dumps(list(codes.values())))] == list(codes)
