import csv
import io
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grslib
from grslib import BEC, ErasureDecoder, StoreError
from grslib.montecarlo import store_rows
from grslib.montecarlo.store import Store
from grslib.montecarlo.tally import Batch, Tally

CODE = grslib.GRSCode(2, 4, 32, 16, seed=1)
FORMAT_1 = Path(__file__).with_name("counts_format_1.csv")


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
    store.unlink()
    expected = run(store, max_frames=768)
    data = store.read_bytes()
    last_line = data.rindex(b"\n", 0, -1)
    for size in [*range(0, 420, 11), *range(last_line, len(data))]:
        store.write_bytes(data[:size])
        assert run(store, max_frames=768) == expected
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
        (lambda text: text.replace("\n2,", "\n3,"), "line 2: format 3 is newer"),
        (lambda text: text + "3,torn", "format 3 is newer"),
        (lambda text: "format,other\n7,x\n", "format 7 is newer"),
        (lambda text: text.replace("ml_errors", "ml"), "line 1: .*'ml_errors'"),
        (lambda text: text.replace(",check", ',"check'), "not a store of counts"),
        (lambda text: text.replace(",,,,,", ",0x1p+9999,,,,"), "line 2: total must be a hexadecimal fraction"),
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
        lambda data: data + b"2,ktorn",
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
    store.write_bytes(data := store.read_bytes() + b"3,knew\n")
    with pytest.raises(StoreError, match="format 3 is newer"):
        running.add("k", Batch(0, 1), Tally(1, 1), "")
    assert store.read_bytes() == data


def test_a_folder_is_no_store(tmp_path):
    with pytest.raises(StoreError, match="directory"):
        run(tmp_path)


def test_fresh_counts_drop_only_what_they_contradict(store, tmp_path):
    frames = run(store).frames + run(store, seed=1).frames
    short = run(tmp_path / "fresh.csv", 5)
    Store(store).replace_with(Store(tmp_path / "fresh.csv"))
    assert short.frames < run(store).frames
    assert Store(store).totals().frames == frames

    other = Store()
    other.add(*keys(tmp_path / "fresh.csv"), Batch(0, 256), Tally(256, 255), "")
    Store(store).replace_with(other)
    assert Store(store).totals().frames == run(None, seed=1).frames + 256


def test_stale_answers_of_stat_lose_nothing(store, monkeypatch):
    runs, before, stale, stat = (Store(store), Store(store)), Store(store).totals(), store.stat(), os.stat
    monkeypatch.setattr(os, "stat", lambda path, **options: stale if path == store else stat(path, **options))
    for turn, writer in enumerate([0, 1, 1, 1, 1, 1, 0]):
        runs[writer].add("k", Batch(turn, 1), Tally(1, 1), "")
    assert Store(store).totals() == before + Tally(7, 7)


def test_rows_that_a_read_missed_are_not_cut_off(store, monkeypatch):
    running, before, refresh = Store(store), Store(store).totals(), Store._refresh
    Store(store).add("k", Batch(0, 1), Tally(1, 1), "")
    reads = iter([lambda *_: None])
    monkeypatch.setattr(Store, "_refresh", lambda *arguments: next(reads, refresh)(*arguments))
    running.add("k", Batch(1, 1), Tally(1, 1), "")
    assert Store(store).totals() == before + Tally(2, 2)


def test_a_store_never_grows_beyond_what_opens(store, monkeypatch):
    limit = store.stat().st_size + 200
    for module in "store", "store_format":
        monkeypatch.setattr(f"grslib.montecarlo.{module}.MAX_BYTES", limit)
    with pytest.raises(StoreError, match="holds at most"):
        run(store, 1000)
    assert run(store) == run(None)
    store.write_bytes(store.read_bytes() + b"\n" * 201)
    with pytest.raises(StoreError, match=r"must be at most.*split"):
        run(store)


counts, sums = st.integers(0, 2**63), st.floats(0, 1e300) | st.integers(0, 10**13).map(float)
tallies = st.builds(
    Tally, **{name: counts if type(value) is int else sums for name, value in vars(Tally()).items() if value == 0}
)


@settings(max_examples=25)
@given(st.lists(tallies, min_size=1, max_size=3), st.text(), st.sampled_from(",;\t|"), st.booleans())
def test_whatever_is_written_reads_back(tmp_path_factory, written, problem, delimiter, quoted):
    path = tmp_path_factory.mktemp("store") / "counts.csv"
    for first, tally in enumerate(written):
        Store(path).add("k", Batch(first, tally.frames), tally, problem)
    path.write_bytes(respelt(path.read_bytes(), delimiter, quoting=csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL))
    assert [Store(path).get("k", Batch(first, tally.frames)) for first, tally in enumerate(written)] == written


@given(st.integers(0, 2000), st.integers(0, 3), st.binary(max_size=3))
def test_damage_is_refused_or_changes_no_count(tmp_path_factory, place, removed, inserted):
    data = b"".join(FORMAT_1.read_bytes().splitlines(keepends=True)[:20])
    path = tmp_path_factory.mktemp("store") / "counts.csv"
    path.write_bytes(data[:place] + inserted + data[place + removed :])
    try:
        damaged = Store(path)
    except StoreError:
        return
    truth = Store(FORMAT_1)
    for row in csv.DictReader(data.decode().splitlines()):
        address = row["key"], Batch(int(row["first_frame"]), int(row["frames"]))
        assert damaged.get(*address) in (None, truth.get(*address))


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copy(FORMAT_1, tmp_path))


def test_format_1_still_opens_and_its_seeds_still_give_its_counts(old):
    for simulate in grslib.simulate, grslib.simulate_rare:
        for arguments in (ErasureDecoder(CODE), BEC(0.4)), (grslib.LCOSD(CODE, 4), grslib.BPSK(2)):
            stored, new = simulate(*arguments, store=old), simulate(*arguments)
            assert stored == new
            assert (stored.ber, stored.ber_interval, stored.undetected_errors, stored.undetected_fer) == (None,) * 4
            assert new.ber > 0
    assert old.read_bytes() == FORMAT_1.read_bytes()


@pytest.mark.parametrize("options", [{"lineterminator": "\n"}, {"delimiter": ";", "encoding": "utf-16"}])
def test_format_1_is_extended_and_keeps_its_lines(old, tmp_path, options):
    old.write_bytes(respelt(old.read_bytes(), change=lambda rows: [[*row, "note"] for row in rows], **options))
    old.chmod(0o640)
    link, encoding = tmp_path / "link.csv", options.get("encoding", "utf-8")
    link.symlink_to(old)
    lines, sharing = old.read_text(encoding).splitlines(), Store(old)
    longer = run(link, 500, channel=BEC(0.4))
    assert (longer, longer.ber) == (run(None, 500, channel=BEC(0.4)), None)
    assert run(link).ber == run(None).ber
    before = Store(old).totals()
    sharing.add("k", Batch(0, 1), Tally(1, 1), "")
    assert Store(old).totals() == before + Tally(1, 1)
    assert old.read_text(encoding).splitlines()[1 : len(lines)] == lines[1:]
    assert (link.is_symlink(), old.stat().st_mode & 0o777) == (True, 0o640)


def test_interrupted_while_the_header_is_lengthened(old, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(old)
    assert old.read_bytes() == FORMAT_1.read_bytes()


def test_fresh_counts_fill_in_what_format_1_lacks_and_no_more(old, tmp_path):
    before, fresh = Store(old).totals(), run(tmp_path / "fresh.csv", 5, channel=BEC(0.4))
    Store(old).replace_with(Store(tmp_path / "fresh.csv"))
    assert run(old, 5, channel=BEC(0.4)).ber == fresh.ber
    assert run(old, 100, channel=BEC(0.4)).ber is None
    assert Store(old).totals().errors == before.errors


def test_nonsense_under_a_right_checksum_is_refused_with_the_files_name(store):
    header, first = store.read_text().splitlines()[:2]
    row = dict(zip(header.split(","), next(csv.reader([first])), strict=True)) | {"errors": "many", "problem": ""}
    row["check"] = store_rows.checksum(",".join(row[name] for name in store_rows.CHECKED[2]))
    store.write_text(f"{header}\n{','.join(row.values())}\n")
    with pytest.raises(StoreError, match=r"counts\.csv.* errors must be a whole number, not 'many'"):
        run(store)


def test_a_file_that_is_open_elsewhere_is_replaced_once_it_is_closed(old, monkeypatch):
    refusals, replace = [PermissionError(13, "as on Windows")] * 2, Path.replace

    def replace_when_closed(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_when_closed)
    assert run(old) == run(None)
    assert not refusals
