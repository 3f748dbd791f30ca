import pytest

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
        "My first run\n# comment\n" + CLEAN,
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
        (CLEAN.replace("2]", "2"), "line 4: "),
        (CLEAN.encode("cp1252"), "line 9: .*UTF-8"),
        (CLEAN + "title: !!python/object/apply:print [x]\n", "line 11: .*plain"),
        ("a: &a [*a]\n", "line 1: .*contain themselves"),
        ("".join(f"a{i}: &a{i} [{f'*a{i - 1},' * 9 * bool(i)} x]\n" for i in range(12)), "at most 200000 values"),
        ("", "line 1: .*key: value"),
    ],
    ids=range(19),
)
def test_errors_give_the_line_and_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"run.yaml.*{message}"):
        loaded(tmp_path, content)
