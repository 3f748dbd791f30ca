import gzip
import io
import os
import pickle
import struct
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from grslib import GRSCode, LinearCode, read_code, write_code
from grslib.formats import alist, stored, writing

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::DeprecationWarning")

H = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
G = np.array([[1, 0, 0, 0, 0, 1, 1], [0, 1, 0, 0, 1, 0, 1], [0, 0, 1, 0, 1, 1, 0], [0, 0, 0, 1, 1, 1, 1]])
BANNER = b"%%MatrixMarket matrix coordinate integer general\n"


def saved(save, *values, **options):
    stream = io.BytesIO()
    save(stream, *values, **options)
    return stream.getvalue()


def zipped(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, content)
    return stream.getvalue()


def read(folder, name, data, **options):
    (folder / name).write_bytes(data)
    return read_code(folder / name, **options)


FILES = {
    "both.mat": saved(scipy.io.savemat, {"G": G, "H": H, "n": 7, "note": "text", "s": {"a": 1}}),
    "generator only.mat": saved(scipy.io.savemat, {"G": G.astype(float), "k": 4}, do_compression=True),
    "sparse.mat": saved(scipy.io.savemat, {"A": sparse.csc_array(H.astype(bool)), "snr": [1, 2, 3]}),
    "version 4.mat": saved(scipy.io.savemat, {"H": sparse.csc_array(H.astype(float))}, format="4"),
    "ascii.mat": saved(np.savetxt, H),
    "plain.npz": saved(np.savez, H),
    "named.npz": saved(np.savez_compressed, generator=G, rate=4 / 7),
    **{
        f"{k}.npz": saved(sparse.save_npz, sparse.coo_array(H).asformat(k)) for k in ("coo", "csr", "csc", "dia", "bsr")
    },
    "no-break space.mtx": saved(scipy.io.mmwrite, H).replace(b"matrix ", "matrix\xa0".encode()),
    "array.mtx": saved(scipy.io.mmwrite, H),
    "real.mtx": saved(scipy.io.mmwrite, sparse.coo_array(G * 1.0), comment="generator matrix"),
    "pattern.txt": saved(scipy.io.mmwrite, sparse.coo_array(H), field="pattern"),
    "misnamed.dat": saved(np.save, H),
}


@pytest.mark.parametrize("name", FILES)
def test_files_of_numpy_and_scipy(tmp_path, name):
    code = read(tmp_path, name, FILES[name])
    assert (code.p, code.length, code.dimension) == (2, 7, 4)
    assert not code.syndrome(G).any()


@given(st.sampled_from(list(FILES)), st.integers(0, 10**4), st.integers(0, 255), st.booleans())
@pytest.mark.filterwarnings("ignore")
def test_damage_gives_a_code_or_a_refusal_that_names_the_file(tmp_path_factory, name, place, byte, cut):
    data = FILES[name]
    place %= len(data)
    try:
        code = read(tmp_path_factory.getbasetemp(), name, data[:place] + bytes([byte]) + data[place + 1 :] * (not cut))
    except ValueError as error:
        assert name in str(error)
    else:
        assert 0 < code.dimension < code.length


def test_stated_fields(tmp_path):
    assert read(tmp_path, "a.npz", saved(np.savez, H=3 * H, p=5)).p == 5
    code = read(tmp_path, "a.mtx", BANNER + b"% Field: GF(5)\n1 3 2\n1 1 -1\n1 3 2\n")
    assert (code.p, code.parity_check.tolist()) == (5, [[4, 0, 2]])


def test_quasi_cyclic_shifts_turn_the_identity_to_the_right(tmp_path):
    shift = [np.roll(np.eye(5, dtype=int), places, axis=1) for places in range(5)]
    expected = np.block([[shift[1], shift[3], shift[0], 0 * shift[0]], [shift[2], shift[4], 0 * shift[0], shift[0]]])
    base = b"1 3 0 -1\n2 4 -1 0\n"
    for name, head in ("a.qc", b"4 2 5\n\n"), ("a.qc", b"2 4 5\n"), ("a.txt", b"4 2 5\n"):
        assert np.array_equal(read(tmp_path, name, head + base).parity_check, expected)
    with pytest.warns(UserWarning, match=r"punctures the blocks \[3\]"):
        assert read(tmp_path, "a.qc", b"4 2 5\n" + base + b"\n1 1 1 0\n").length == 20


def test_an_alist_with_more_checks_than_bits(tmp_path):
    rows_first, redundant = (
        "\n".join(" ".join(map(str, line)) for line in alist.number_lines(matrix, 2)).encode()
        for matrix in (H.T, np.vstack([H, H, H]))
    )
    for data, transposed in (rows_first, True), (redundant, False):
        with pytest.warns(UserWarning, match="transposed"):
            assert np.array_equal(read(tmp_path, "a.alist", data).parity_check, H)
        assert np.array_equal(read(tmp_path, "a.alist", data, transposed=transposed).parity_check, H)


TWICE = sparse.coo_array(([1, 1, 1], ([0, 0, 0], [1, 1, 2])), shape=(2, 4))
WRONG_TYPE = bytearray(saved(scipy.io.savemat, {"H": H}))
WRONG_TYPE[176] = 14


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.mat", b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF", "v7.3"),
        ("a.mat", saved(scipy.io.savemat, {"code": {"H": H}}), "MATLAB.*struct"),
        ("a.mat", saved(scipy.io.savemat, {"H1": H, "H2": H}), "MATLAB.*'H1', 'H2'.*variable="),
        ("a.mat", saved(scipy.io.savemat, {"G": G[:, ::-1] * [0, *[1] * 6], "H": H}), "different codes"),
        ("a.mat", saved(scipy.io.savemat, {"H": sparse.csc_array((10**9, 3))}), "16384"),
        ("a.mat", FILES["both.mat"][:300], "MATLAB.*cut short"),
        ("a.mat", bytes(WRONG_TYPE), "MATLAB.*damaged"),
        ("a.pkl", pickle.dumps(H), "pickle"),
        ("a.npy", pickle.dumps(H), "pickle"),
        ("a.npz", saved(np.savez, H=H.astype(object)), "npz.*pickled"),
        ("a.npz", saved(sparse.save_npz, TWICE), "npz.*row 1, column 2 has a duplicate"),
        ("a.npz", saved(sparse.save_npz, sparse.coo_array((10**9, 10**9))), "16384"),
        (
            "a.npz",
            saved(np.savez, format="csr", shape=[1, 3], data=[1], indices=[10**8], indptr=[0, 1]),
            "ind(ex|ices)",
        ),
        ("a.xlsx", zipped("xl/workbook.xml", ""), "Excel"),
        ("a.gz", gzip.compress(b"1 1 1"), "gzip"),
        ("a.mtx", saved(scipy.io.mmwrite, TWICE), "Matrix Market.*duplicate"),
        ("a.mtx", BANNER + b"1 3 2\n1 1 1.5\n1 2 1\n", "not 1.5"),
        ("a.mtx", BANNER + b"1 3 2\n1 1 1x\n1 2 1\n", "line 3"),
        ("a.mtx", BANNER + b"1 3 2\n1 0 1\n1 2 1\n", "Matrix Market"),
        ("a.mtx", BANNER + b"1 3 1\n1 1 1\n1 2 1\n", "Matrix Market"),
        ("a.mtx", BANNER + b"9 9 99999999999\n1 1 1\n", "cut short"),
        ("a.mtx", BANNER + b"999999 999999 1\n1 1 1\n", "16384"),
        ("a.mtx", BANNER.replace(b"integer", b"complex") + b"1 2 1\n1 1 1 0\n", "complex"),
        ("a.qc", b"2 1 16000\n0 1\n", "quasi-cyclic.*16384"),
        ("a.qc", b"2 1 3\n0 3\n", "line 2: shifts"),
        ("a.qc", b"4 2 3\n0 1 2 0\n", "2 rows, not 1"),
        ("a.txt", b"4 2\n2 3\n1 2 0\n1 0 0\n2 0 0\n1 2 0\n", "alist"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_format(tmp_path, name, data, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, name, data)


def test_compressed_files_are_bounded_by_what_they_unpack_to(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "MAX_FILE_BYTES", 2**20)
    packed = zlib.compress(bytes(2**21))
    bomb = FILES["both.mat"][:128] + struct.pack("<II", 15, len(packed)) + packed
    for name, data in ("a.mat", bomb), ("a.npz", saved(np.savez_compressed, np.zeros((2**10, 2**8)))):
        with pytest.raises(ValueError, match="unpack to at most"):
            read(tmp_path, name, data)


@given(
    st.sampled_from(["a.alist", "a.npy", "a.NPY", "a.txt", "a.csv", "a.tsv", "a", "G.npy", "G.alist", "H.csv"]),
    st.sampled_from(["parity_check", "generator"]),
    st.sampled_from([2, 3, 5, 11, 251]),
    st.sampled_from(["any", "zeros and ones", "counting"]),
    st.integers(1, 5),
    st.integers(1, 5),
    st.integers(0, 99),
)
def test_written_codes_read_back(tmp_path_factory, name, matrix, p, kind, height, more, seed):
    entries = np.random.default_rng(seed).integers(p if kind == "any" else 2, size=(height, height + more))
    entries[0, -1] = 1
    if kind == "counting":
        entries[0], entries[:, 0] = np.arange(height + more) % p, np.arange(height) % p
    code, path = LinearCode(p=p, **{matrix: entries}), tmp_path_factory.getbasetemp() / name
    write_code(code, path, matrix)
    back = read_code(path)
    assert (back.p, back.dimension) == (p, code.dimension)
    assert np.array_equal(getattr(back, matrix), getattr(code, matrix))


def test_other_programs_read_what_is_written(tmp_path):
    code = LinearCode(parity_check=H, p=5)
    for name, load in (
        ("a.npy", np.load),
        ("a.txt", np.loadtxt),
        ("a.csv", lambda path: np.loadtxt(path, delimiter=",")),
    ):
        write_code(code, tmp_path / name)
        assert np.array_equal(load(tmp_path / name), H)
    write_code(LinearCode(parity_check=[[1, 1, 0], [0, 1, 1]]), tmp_path / "a.alist")
    assert (tmp_path / "a.alist").read_text() == "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n"


def test_a_coset_is_left_out_with_a_warning(tmp_path):
    code = GRSCode.from_ensemble(2, 3, 21, 9)
    with pytest.warns(UserWarning, match="coset"):
        write_code(code, tmp_path / "a.txt")
    assert np.array_equal(read_code(tmp_path / "a.txt").parity_check, code.parity_check)


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt(), None])
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    (tmp_path / "a.txt").write_text("old")
    monkeypatch.setattr(*((os, "fsync", fail) if failure else (writing, "MAX_FILE_BYTES", 80)))
    with pytest.raises(type(failure) if failure else ValueError):
        write_code(LinearCode(G), tmp_path / "a.txt")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.txt", "old")]


def test_wrong_arguments(tmp_path):
    with pytest.raises(ValueError, match=r"not a \.mat file"):
        write_code(LinearCode(G), tmp_path / "a.mat")
    with pytest.raises(TypeError, match="code must be a LinearCode"):
        write_code(G, tmp_path / "a.txt")
    with pytest.raises(FileNotFoundError, match=r"a\.txt"):
        write_code(LinearCode(G), tmp_path / "missing" / "a.txt")
