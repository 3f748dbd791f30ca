"""Reading our own files back, and other people's tables."""

import csv
from pathlib import Path

import numpy as np
import pytest

import grslib

ROOT = Path(__file__).parents[2]
POINTS = [(-0.5, 0.25), (1.5, 1.2e-2), (2, 1e-4)]


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8", **options):
        (tmp_path / "theirs.csv").write_bytes(text.encode(encoding))
        return grslib.read_curves(tmp_path / "theirs.csv", **options)

    return write_and_read


def pairs(curve):
    return [(point.value, pytest.approx(point.fer.value)) for point in curve.rate_points()]


@pytest.mark.parametrize("axis", ["snr_db", "ebn0_db", "esn0_db", "probability"])
def test_a_curve_comes_back_from_its_file(axis, tmp_path):
    decoder = grslib.LCOSD(grslib.LinearCode([[1, 1, 1]]), delta=1)
    channel, values = (grslib.BSC, [0.3, 0.1, 0]) if axis == "probability" else (grslib.BPSK, [-7, 2.5, 20])
    curve = grslib.sweep(decoder, channel, **{axis: values}, label='-δ; "1",\n2', max_frames=20_000)
    curve.to_csv(tmp_path / "once.csv")
    grslib.read_curves(tmp_path / "once.csv")[0].to_csv(tmp_path / "twice.csv")
    for name in ("once.csv", "twice.csv"):
        (back,) = grslib.read_curves(tmp_path / name)
        assert (back.label, back.axis, back.values) == (curve.label, axis, values)
        for y in ("fer", "ber"):
            assert back.crossing(0.05, y) == pytest.approx(curve.crossing(0.05, y), abs=1e-4)
        assert back.rate_points()[-1].fer == pytest.approx((0, 0, curve.results[-1].interval[1]), rel=1e-5)
        assert curve.gain_over(back, 0.05).value == pytest.approx(0, abs=1e-4)


def test_the_files_of_an_earlier_release():
    curves = grslib.read_curves(ROOT / "tests/experiment/released/run.csv")
    assert [(curve.panel, curve.label) for curve in curves] == [("", "RS"), ("b", "polar"), ("", "ternary")]
    assert pairs(curves[0]) == [(1, 0.609375), (1.7, 0.480469)]
    assert curves[0].bits_per_use == pytest.approx(28 / 32, rel=1e-5)
    assert [point.value for point in curves[0].rate_points("snr_db")] == pytest.approx([3.43038, 4.13038])
    assert grslib.read_curves(ROOT / "tests/experiment/released/run.bounds.csv")[0].label == "RCU bound [32, 28]"


@pytest.mark.parametrize("path", sorted((ROOT / "figures/paper").glob("*.csv")), ids=lambda path: path.stem)
def test_every_error_rate_of_the_workbook_is_read(path):
    with path.open(encoding="utf-8") as file:
        rows = [] if path.stem == "counts" else [row for row in csv.DictReader(file) if row.get("fer")]
    rows = [row for row in rows if row.get("snr_db") or row.get("ebn0_db") or row.get("probability")]
    if rows:
        rates = [point.fer.value for curve in grslib.read_curves(path) for point in curve.rate_points()]
        assert sorted(filter(None, rates)) == sorted(filter(None, (float(row["fer"]) for row in rows)))
    elif path.stem != "counts":
        with pytest.raises(ValueError, match=path.name):
            grslib.read_curves(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "Eb/N0,FER\n-0.5,0.25\n1.5,0.012\n2,1e-4",
        "FER; by Eb/N0, 2024\r\n;\r\nEb/N0, dB;BLER;\r\n-0,5;0,25;\r\n;;\r\n1,5;1,20E-02;\r\n2;1,00E-04;\r\n3;;\r\n",
        'sep=,\n,"$E_b/N_0$","Frame error\nrate"\n,"-0,5","0,25"\n,"1,5","0,012"\n,2,"0,0001"\nSource: Fig. 3',
        "N\t128\rWER\tEbNo [dB]\tframes\r-\tdB\r25 %\t−0.5\t1,000\r1.2 × 10⁻²\t1.5 dB\t\r10^-4\t2\t9\r",
        "# polar code\n# Eb/N0 (dB)   FER\n  -0.5  .25 \n# a note\n  1.5\t1.2e-2\n  2  0.0001\n",
        "| Eb/N0 | FER (%) |\n|---|---|\n| -0.5 | 25 |\n| 1.5 | 1.2 |\n| 2 | 0.01 |\n",
    ],
)
def test_a_table_however_it_was_saved(read, text, encoding):
    (curve,) = read(text, encoding)
    assert (curve.label, curve.axis, pairs(curve)) == ("theirs", "ebn0_db", POINTS)
    assert curve.crossing(np.sqrt(1.2e-6)).value == pytest.approx(1.75)


@pytest.mark.parametrize(
    ("name", "axis"),
    [("SNR (dB)", "snr_db"), ("SNR, Eb/N0", "ebn0_db"), ("Es/No", "esn0_db"), ("Erasure probability", "probability")],
)
def test_the_name_of_the_column_gives_the_axis(read, name, axis):
    (curve,) = read(f"{name};BER;block error rate\n0,1;0,01;0,2")
    assert (curve.axis, curve.rate_points()[0].fer.value, curve.rate_points()[0].ber.value) == (axis, 0.2, 0.01)


def test_columns_of_labels_tell_curves_apart(read):
    curves = read("Code;Decoder;SNR;FER\nPolar;SC;1;0,5\n;;2;0,4\n;SCL;1;0,3\nGöppa;OSD;1;0,2", "cp1252")
    assert {c.label: c.values for c in curves} == {"Polar, SC": [1, 2], "Polar, SCL": [1], "Göppa, OSD": [1]}


def test_our_own_file_after_a_spreadsheet_has_renamed_columns_and_added_a_total(read):
    text = "Curve,Snr Db,EBN0_DB,FER\n\u00e9,3.43038,1,0.5\ne\u0301,4.43038,2,0.1\nTotal,7.86076,3,0.6"
    assert {curve.label: pairs(curve) for curve in read(text)} == {"\u00e9": [(1, 0.5), (2, 0.1)]}


def test_arguments_say_which_columns_are_meant(read):
    text = "SNR,Eb/N0,level,FER,FER,polar\n1,2,3,0.1,0.2,0.3\n4,5,6,0.01,0.02,"
    curves = read(text, x="Eb/N0", fer=["FER (column 5)", "polar"])
    assert {c.label: pairs(c) for c in curves} == {"FER (column 5)": [(2, 0.2), (5, 0.02)], "polar": [(2, 0.3)]}
    assert read(text, x="level", fer="polar", axis="esn0_db")[0].axis == "esn0_db"
    (curve,) = read(text, x="Eb/N0", fer="polar", rate=0.05)
    assert curve.rate_points("snr_db")[0].value == pytest.approx(2 - 10)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("SNR,FER SC,BLER SCL\n1,0.1,0.2", {}, "'FER SC' and 'BLER SCL' could each be .* fer="),
        ("SNR,Eb/N0,FER\n1,2,0.1", {}, "'SNR' and 'Eb/N0' could each be .* x="),
        ("SNR,BER\n1,0.1", {}, "fer=, as one of 'SNR', 'BER'"),
        ("level,FER\n1,0.1", {}, "x=, as one of 'level', 'FER'"),
        ("level,FER\n1,0.1", {"x": "level"}, "axis="),
        ("SNR,FER\n1,0.1", {"fer": "WER"}, "as one of 'SNR', 'FER'"),
        ("SNR (linear),FER\n1,0.1", {}, "must be in dB"),
        ("1,0.1\n2,0.01", {}, "no header"),
        ("", {}, "no header"),
        ("SNR;FER\ndB;%\n1;10", {}, "no header.* move the units into the names"),
        ("SNR,FER\n1,\n2,", {}, "no row has"),
        ("SNR,FER\n1,0.1\n1,5,0,01", {}, "line 3 has 4 cells"),
        ("SNR,FER\n1,0.1\n2,<1e-6", {}, "line 3: 'FER' must be a number, not '<1e-6'"),
        ("SNR,FER\n1,0.1\nanother code\n2,0.1", {}, "line 3: 'SNR' must be a number"),
        ("SNR,FER\n1,0.1\n,0.01", {}, "line 3: 'SNR' must be a valid snr_db, not ''"),
        ("SNR,FER\n1,-2", {}, "between 0 and 1, not -2"),
        ("SNR,FER\n1,12", {}, "between 0 and 1, not 12"),
        ("SNR,FER,low,high\n1,0.1,0.2,0.3", {}, "must lie between 0.2 and 0.3"),
        ("SNR,FER\n1,0.1\n1,0.2", {}, "line 3: 'SNR' is 1 again"),
    ],
)
def test_what_is_unclear_is_refused_by_name(read, text, options, message):
    with pytest.raises(ValueError, match=f"theirs.csv: .*{message}"):
        read(text, **options)


@pytest.mark.parametrize("name", ["FER (x 1e-3)", "FER × 10⁻³", "FER [10^-3]", "FER [ppm]", "-log10(FER)", "1-FER"])
def test_a_column_of_converted_rates_is_refused(read, name):
    with pytest.raises(ValueError, match="converted"):
        read(f"Eb/N0;{name}\n1;0,5\n2;0,1")


@pytest.mark.parametrize(("name", "rate"), [("FER in percent", 0.005), ("FER log-MAP", 0.5), ("FER (max 100)", 0.5)])
def test_other_words_in_the_name_of_a_column(read, name, rate):
    assert pairs(read(f"Eb/N0;{name}\n1;0,5")[0]) == [(1, rate)]


@pytest.mark.filterwarnings("error::UserWarning")
def test_labels_that_differ_only_in_case(read):
    with pytest.warns(UserWarning, match="'polar' were read as part of the curve 'Polar'"):
        (curve,) = read("code,EbN0,FER\nPolar,1,.1\npolar,2,.01\nPolar,3,.001")
    assert curve.values == [1, 2, 3]
    assert [curve.label for curve in read("code,EbN0,FER\nM=4,1,.1\nm=4,1,.2")] == ["M=4", "m=4"]


@pytest.mark.filterwarnings("error::UserWarning")
def test_curves_without_labels_are_not_joined_in_silence(read):
    with pytest.warns(UserWarning, match="several curves"):
        read("N,EbN0,FER\n128,1,.1\n128,2,.01\n256,1.5,.002\n256,2.5,.0001")
    assert read("EbN0,FER\n1,.1\n2,.01\n1.5,.03")[0].values == [1, 2, 1.5]
