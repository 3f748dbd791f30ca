import csv
import io
import shutil
from pathlib import Path

import pytest

import grslib
from grslib import BEC, ErasureDecoder, StoreError
from grslib.montecarlo.store import Store
from grslib.montecarlo.tally import Batch, Tally

CODE = grslib.GRSCode(2, 4, 32, 16, seed=1)


def run(store, max_errors=60, **changes):
    arguments = {"decoder": ErasureDecoder(CODE), "channel": BEC(0.3), "max_errors": max_errors, "store": store}
    return grslib.simulate(**arguments | changes)


@pytest.fixture
def store(tmp_path):
    path = tmp_path / "new folder" / "counts.csv"
    run(path)
    return path


def keys(path):
    return {row["key"] for row in csv.DictReader(path.read_text().splitlines())}


def test_extending_and_shortening_give_the_counts_of_a_new_run(store):
    before = store.read_bytes()
    assert run(store, 20) == run(None, 20)
    assert store.read_bytes() == before
    assert run(store, 999, max_frames=5000) == run(None, 999, max_frames=5000)
    assert run(store, 300) == run(None, 300)
    assert store.read_bytes().startswith(before)


def test_the_key_holds_what_changes_the_result_and_nothing_else(store, monkeypatch):
    same_code = grslib.LinearCode(parity_check=CODE.parity_check[::-1])
    run(store, decoder=ErasureDecoder(same_code), channel=BEC(0.1 + 0.2), workers=3, max_frames=10**7)
    assert len(keys(store)) == 1
    soft = [grslib.LCOSD(CODE, *settings) for settings in [(2, 9), (3, 9), (2, 8), (2, 9, "exact")]]
    others = [*soft, ErasureDecoder(grslib.GRSCode(2, 4, 32, 16, seed=2))]
    for changes in [{"seed": 1}, {"channel": BEC(0.31)}, *({"decoder": other} for other in others)]:
        run(store, 1, **changes)
    monkeypatch.setattr("grslib.decoding.erasure.decoder.REVISION", 99)
    run(store, 1)
    assert len(keys(store)) == 9


def test_a_file_cut_at_any_byte_recovers(store):
    data, expected = store.read_bytes(), run(None)
    last_line = data.rindex(b"\n", 0, -1)
    for size in [*range(0, 330, 7), *range(last_line, len(data))]:
        store.write_bytes(data[:size])
        assert run(store) == expected
        assert Store(store).totals().frames == expected.frames


def respelt(data, delimiter=",", encoding="utf-8", change=lambda rows: rows, **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(change(list(csv.reader(data.decode().splitlines()))))
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "utf-8-sig"},
        {"delimiter": ";", "quoting": csv.QUOTE_ALL},
        {"delimiter": "\t", "encoding": "utf-16"},
        {"change": lambda rows: [["My run"], [], rows[0], *rows[:0:-1], [""] * 16]},
        {"change": lambda rows: [[*row[::-1], "café"] for row in rows], "encoding": "cp1252"},
        {"change": lambda rows: [[f"{int(c):,}.00" if c.isdecimal() else c.upper() for c in row] for row in rows]},
        {"change": lambda rows: rows + rows[1:]},
    ],
)
def test_saved_again_by_a_spreadsheet(store, options):
    before = Store(store).totals()
    store.write_bytes(data := respelt(store.read_bytes(), **options))
    assert Store(store).totals() == before
    assert run(store, 200) == run(None, 200)
    assert Store(store).totals().frames == run(None, 200).frames
    assert store.read_bytes().startswith(data)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace(",256,256,", ",256,257,"), "line 3: .*checksum"),
        (lambda text: text.replace(",256,256,", ",256,2.56E+02,"), "line 3: frames must be a whole number"),
        (lambda text: text.replace("\n1,", "\n2,"), "line 2: format 2 is newer"),
        (lambda text: text + "2,torn", "format 2 is newer"),
        (lambda text: "format,other\n7,x\n", "format 7 is newer"),
        (lambda text: text.replace("ml_errors", "ml"), "line 1: .*'ml_errors'"),
        (lambda text: "snr,fer\n1,0.1\n", "not a store of counts"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_left_alone(store, damage, message):
    store.write_text(text := damage(store.read_text()))
    with pytest.raises(StoreError, match=f"counts.csv.*{message}"):
        run(store, 200)
    assert store.read_text() == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_two_runs_read_only_what_the_other_added(store, monkeypatch, encoding):
    store.write_bytes(respelt(store.read_bytes(), encoding=encoding))
    runs = Store(store), Store(store)
    with monkeypatch.context() as patch:
        patch.delattr("grslib.montecarlo.store.parse")
        for turn in range(6):
            runs[turn % 2].add("k", Batch(turn, 1), Tally(1, 1), "")
    assert runs[1].totals() == Store(store).totals() == runs[0].totals() + Tally(1, 1)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data + b"1,ktorn",
        lambda data: data[:-200],
        lambda data: respelt(data, ";", change=lambda rows: rows + rows[1:]),
    ],
)
def test_changed_under_a_run(store, change):
    running = Store(store)
    store.write_bytes(change(store.read_bytes()))
    before = Store(store).totals()
    running.add("k", Batch(0, 1), Tally(1, 1), "")
    assert running.totals() == Store(store).totals() == before + Tally(1, 1)


def test_a_newer_row_added_under_a_run(store):
    running = Store(store)
    store.write_bytes(data := store.read_bytes() + b"2,knew\n")
    with pytest.raises(StoreError, match="format 2 is newer"):
        running.add("k", Batch(0, 1), Tally(1, 1), "")
    assert store.read_bytes() == data


def test_a_folder_is_no_store(tmp_path):
    with pytest.raises(StoreError, match="directory"):
        run(tmp_path)


def test_fresh_counts_replace_only_their_own_keys(store, tmp_path):
    other = run(store, seed=1)
    fresh = run(tmp_path / "fresh.csv", 5)
    Store(store).replace_with(Store(tmp_path / "fresh.csv"))
    assert Store(store).totals().frames == other.frames + fresh.frames


def test_format_1_still_opens_and_its_seeds_still_give_its_counts(tmp_path):
    path = Path(shutil.copy(Path(__file__).with_name("counts_format_1.csv"), tmp_path))
    before = path.read_bytes()
    for simulate in grslib.simulate, grslib.simulate_rare:
        for arguments in (ErasureDecoder(CODE), BEC(0.4)), (grslib.LCOSD(CODE, 4), grslib.BPSK(2)):
            assert simulate(*arguments, store=path) == simulate(*arguments)
    assert path.read_bytes() == before
