import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from grslib.experiment.experiment_specs import Experiment
from grslib.experiment.yaml_file import load

CLEAN = """\
channel:
  kind: bpsk
  ebn0_db: [1, 1.5, 2]
decoder: {kind: lcosd, max_queries: 4096}
stopping:
  max_frames: 1000000
  floor_fer: 0.00001
curves:
  - label: Größe
    code: {kind: grs, m: 4, length: 24, dimension: 12}
"""


def loaded(folder, content):
    path = folder / "run.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(path, Experiment)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("  ", "\t").replace(": ", ":\t"),
        "# comment\n" + CLEAN,
        CLEAN.replace("1000000", "1e6").replace("0.00001", "1e-5").replace("4096", "2^12"),
        CLEAN.replace("channel", "Channel")
        .replace("bpsk", "BPSK")
        .replace("kind", "KIND")
        .replace("ebn0_db", "EbN0_dB"),
        CLEAN.replace("[1, 1.5, 2]", "[1; 1.5; 2]"),
        CLEAN.replace("[1, 1.5, 2]", "{start: 1, stop: 2, step: 0.5}"),
    ],
)
def test_every_way_of_saving(tmp_path, content):
    assert loaded(tmp_path, content) == loaded(tmp_path, CLEAN)


@pytest.mark.parametrize("label", ["no", "1e5", "007", "2024-01-01", "~x"])
def test_a_label_stays_text(tmp_path, label):
    assert loaded(tmp_path, CLEAN.replace("Größe", label)).curves[0].label == label


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("max_frames", "max_frame"), "line 6: .*unknown key 'max_frame'; did you mean 'max_frames'"),
        (CLEAN.replace("length", "lenght"), "line 10: .*did you mean 'length'"),
        (CLEAN.replace("curves", "curve"), "line 8: .*did you mean 'curves'"),
        (CLEAN.replace("[1, 1.5, 2]", "{start: 1, stop: 2, steps: 1}"), "line 3: .*did you mean 'step'"),
        (CLEAN.replace("m: 4, ", ""), "line 10: .*'m' is required"),
        (CLEAN.replace("kind: grs", "kind: gsr"), "line 10: .*'gsr'.*'grs'"),
        (CLEAN.replace("1000000", "many"), "line 6: stopping.max_frames: .*not 'many'"),
        (CLEAN.replace("1000000", "1.000"), "line 6: .*thousands"),
        (CLEAN.replace("1.5", "1,5"), "line 1: .*comma"),
        (CLEAN.replace("ebn0_db", "probability"), "line 1: .*snr_db or ebn0_db"),
        (CLEAN.replace("[1, 1.5, 2]", "{start: 1, stop: 2, step: 1e-9}"), "line 3: .*at most 1000 points"),
        (CLEAN + "Stopping: {}\n", "line 11: .*'stopping' must appear once"),
        (CLEAN.replace("  kind", "\tkind"), "line 2: .*tabs and spaces"),
        (CLEAN.replace("2]", "2"), "line 3: a bracket"),
        (CLEAN.encode("cp1252"), "line 9: .*UTF-8"),
        (CLEAN + "title: !!python/object/apply:print [x]\n", "line 11: .*plain"),
        ("a: &a [*a]\n", "line 1: .*contain themselves"),
        ("", "line 1: .*key: value"),
    ],
    ids=range(18),
)
def test_errors_give_the_line_and_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"run.yaml.*{message}"):
        loaded(tmp_path, content)


TWO_CURVES = CLEAN + "  - label: B\n    code: {kind: bch, n: 7, k: 4}\n"


@pytest.mark.parametrize(
    ("right", "typed", "line", "cause"),
    [
        ("max_frames: ", "max_frames ", 6, "a colon and a space"),
        ("floor_fer: ", "floor_fer ", 7, "a colon and a space"),
        ("floor_fer: ", "floor_fer = ", 7, "a colon and a space"),
        ("max_frames: 1000000\n  floor_fer: 0.00001", "max_errors 200", 6, "a colon and a space"),
        ("kind: bpsk", "kind:bpsk", 2, "a colon and a space"),
        ("stopping:", "stopping", 5, "a colon and a space"),
        ("max_queries: ", "max_queries ", 4, "a colon and a space"),
        ("- label: B", "- label B", 11, "a colon and a space"),
        ("  floor_fer", "   floor_fer", 7, "indent"),
        ("  floor_fer", " floor_fer", 7, "indent"),
        ("  floor_fer", "floor_fer", 7, "indent"),
        ("    code: {kind: bch", "  code: {kind: bch", 12, "indent"),
        ("- label: B", "label: B", 11, "dash"),
        ("- label: B", "  label: B", 11, "dash"),
        ("- label: B", "-label: B", 11, "dash"),
        ("- label: Größe", "  label: Größe", 9, "dash"),
        ("- label: Größe", "label: Größe", 9, "dash"),
        ("label: B", "label: Fig. 1: B", 11, "quotes"),
        ("label: B", "label: [15, 7] BCH", 11, "in quotes as a whole"),
        ("kind: bch", "kind: pac_code", 12, "did you mean 'pac'"),
        ("label: B", "label: 'B", 11, "not closed"),
        ("label: B", 'label: "C:\\codes"', 11, "backslashes"),
        ("bpsk", "AWGN", 2, "did you mean 'bpsk'"),
        ("bpsk", "bi-awgn", 2, "did you mean 'bpsk'"),
        ("lcosd", "osd", 4, "did you mean 'lcosd'"),
        ("kind: bch", "kind: reed-solomon", 12, "did you mean 'reed_solomon'"),
        ("[1, 1.5, 2]", "{start: 1, stop: 2, step: 0,5}", 3, "decimal comma"),
        ("[1, 1.5, 2]", "{start: 0,5, stop: 2,5, step: 1}", 3, "decimal comma"),
        ("[1, 1.5, 2]", "\n    start: 1\n    stop: 2\n    step: 0,5", 6, "decimal comma"),
        ("0.00001", "0,00001", 7, "decimal comma"),
        ("1000000", "1,000,000", 6, "thousands mark"),
    ],
)
def test_a_typing_error_is_shown_with_its_likely_cause(tmp_path, right, typed, line, cause):
    content = TWO_CURVES.replace(right, typed)
    with pytest.raises(ValueError) as refusal:
        loaded(tmp_path, content)
    message, shown = str(refusal.value).splitlines()[:2]
    assert re.search(f"line {line}: .*{cause}", message)
    assert shown.endswith(f"{line} | {content.splitlines()[line - 1]}")


def test_a_list_without_any_dash(tmp_path):
    with pytest.raises(ValueError, match="line 8: curves: each item of a list must start with a dash"):
        loaded(tmp_path, CLEAN.replace("- label", "  label"))


@pytest.mark.parametrize(
    "line",
    [
        *("seed:5", "Seed :5", "seed=5", "seed = 5", "seed 5", "seed\t5", "seed;5", "seed5", "seed -> 5", "seed：5"),
        *('"seed":5', "sede:5", "sead 5", "seed:5  # mine", "random seed = 5", "My run, seed:5", "target_fer:1e-3"),
        *("target fer 1e-3", "title:Golay", "max_errors 50", "delta=4", "plot:ber", "5", "1 0 1"),
    ],
)
def test_a_first_line_that_could_be_a_setting_is_never_a_remark(tmp_path, line):
    with pytest.raises(ValueError, match=r"run.yaml, line 2: a setting must read 'key: value'"):
        loaded(tmp_path, f"# comment\n{line}\n{CLEAN}")


@pytest.mark.parametrize(
    "line", ["Run 3", "Run at 12:30", "GRS codes, m=8", "Seed study", "Curves for figure 2", "=====", "https://a.b/c"]
)
def test_a_remark_on_the_first_line_is_reported(tmp_path, line):
    with pytest.warns(UserWarning, match="line 1: .* is taken as a remark"):
        assert loaded(tmp_path, f"{line}\n{CLEAN}") == loaded(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("right", "written", "suggested"),
    [
        *(("ebn0_db", key, "ebn0_db") for key in ("ebno_db", "ebn0", "Eb/N0", "eb_n0_db", "ebn0db")),
        *(("ebn0_db", key, "esn0_db") for key in ("esno_db", "esn0", "Es/N0 (dB)")),
        *(("ebn0_db", key, None) for key in ("ecn0_db", "cn0_db", "sir_db", "sinr_db", "sigma", "p")),
        *(("floor_fer", key, None) for key in ("floor_ber", "deep_ser", "min_errors", "ml_errors", "min_frames")),
        *(("m:", f"{key}:", None) for key in ("q", "t", "d", "rate")),
        ("dimension", "dimention", "dimension"),
    ],
)
def test_a_suggestion_is_never_another_quantity(tmp_path, right, written, suggested):
    with pytest.raises(ValueError, match="unknown key") as refusal:
        loaded(tmp_path, CLEAN.replace(right, written))
    assert re.findall(r"did you mean '(\w+)'", str(refusal.value)) == [suggested] * bool(suggested)


def repeated(anchored, use):
    return f"title: &a {anchored}\n" + use.replace("ALIASES", "[" + "*a," * 20_000 + "]")


NESTED = "[&a0 [x]," + "".join(f"&a{i} [{f'*a{i - 1},' * 9}]," for i in range(1, 12)) + "]"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"title: {NESTED}", "at most 200000 values"),
        (f"? {NESTED}\n: 1\n", "a key must be a word"),
        (f"stopping: {{? {{a: {NESTED}}}: 1}}\n", "a key must be a word"),
        (repeated("1;" * 200_000, CLEAN.replace("[1, 1.5, 2]", "ALIASES")), "4194304 characters"),
        (repeated("1;" * 50 + "1", CLEAN.replace("[1, 1.5, 2]", "ALIASES")), "at most 1000 points"),
        (repeated("{start: 0, stop: 999, step: 1}", CLEAN.replace("[1, 1.5, 2]", "ALIASES")), "at most 1000 points"),
        (repeated("{label: x}", "curves: ALIASES"), "at most 100 curves"),
        ("a: " + "[" * 60_000, "more than 32 deep"),
        (f"? {'x' * 500_000}\n: 1\n", "unknown key"),
        (CLEAN.replace("4096", "0x" + "f" * 500_000), "max_queries"),
        (CLEAN + 'title: "\\ud800"', "escape"),
        (CLEAN + 'title: "\\Uffffffff"', "escape"),
    ],
    ids=range(12),
)
@pytest.mark.slow
def test_a_file_that_would_expand_without_end_gets_a_short_refusal(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"(?s)run.yaml.*{message}") as refusal:
        loaded(tmp_path, content)
    assert len(str(refusal.value)) < 2000


def test_a_range_of_small_probabilities_keeps_its_digits(tmp_path):
    sweep = "kind: bec\n  probability: {start: 4.5e-10, stop: 1.5e-10, step: 1.5e-10}"
    experiment = loaded(tmp_path, CLEAN.replace("kind: bpsk\n  ebn0_db: [1, 1.5, 2]", sweep))
    assert experiment.channel.values == [4.5e-10, 3e-10, 1.5e-10]


@given(
    seed=st.integers(0, 2**64),
    values=st.lists(st.floats(-50, 50), min_size=1, max_size=5, unique=True).map(sorted),
    label=st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=20),
    flow=st.sampled_from([None, False, True]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    padding=st.sampled_from([0, 2**16]),
)
@settings(max_examples=30)
def test_what_a_yaml_writer_saves_reads_back(tmp_path_factory, seed, values, label, flow, encoding, padding):
    content = yaml.safe_load(CLEAN) | {"seed": seed, "channel": {"kind": "rayleigh", "esn0_db": values}}
    content["curves"][0]["label"] = label
    text = yaml.safe_dump(content, default_flow_style=flow, allow_unicode=True) + "#" * padding
    experiment = loaded(tmp_path_factory.getbasetemp(), text.encode(encoding))
    assert (experiment.seed, experiment.channel.values, experiment.curves[0].label) == (seed, values, label)


@pytest.mark.filterwarnings("ignore:.*remark")
@settings(max_examples=200)
@given(before=st.text(" \t\"'", max_size=2), between=st.text(" \t:=;,>-'\"：", max_size=3), case=st.booleans())
def test_a_seed_is_read_or_refused_however_it_is_typed(tmp_path_factory, before, between, case):
    try:
        seed = loaded(tmp_path_factory.getbasetemp(), f"{before}{'SEED' if case else 'seed'}{between}5\n{CLEAN}").seed
    except ValueError as error:
        assert "run.yaml, line" in str(error)
    else:
        assert seed == 5
