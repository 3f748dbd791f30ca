import numpy as np
import pytest

from grslib import LinearCode, read_code

BINARY = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 0, 1, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
TERNARY = np.array([[1, 0, 1, 1, 0], [0, 1, 1, 2, 0], [1, 1, 2, 0, 0]])


def dense(matrix, separator=" ", style="{}"):
    return "".join(separator.join(map(style.format, row)) + "\n" for row in matrix)


def alist(matrix, padded):
    ternary, sides = matrix.max() > 1, (matrix.T, matrix)
    degrees = [np.count_nonzero(side, axis=1) for side in sides]
    lines = [[*matrix.shape[::-1], *[3] * int(ternary)], [max(d) for d in degrees], *degrees]
    for side, widest in zip(sides, lines[1], strict=True):
        for row in side:
            entries = [(i + 1, row[i]) for i in np.flatnonzero(row)] + [(0, 0)] * (
                widest - np.count_nonzero(row)
            ) * padded
            lines.append([x for entry in entries for x in entry[: 1 + ternary]])
    return dense(lines)


FORMS = {
    "h.txt": dense,
    "tabs.TXT": lambda m: dense(m, "\t"),
    "packed.txt": lambda m: dense(m, ""),
    "savetxt.txt": lambda m: dense(m, style="{:.18e}"),
    "h.csv": lambda m: dense(m, ","),
    "quoted.csv": lambda m: dense(m, ", ", '"{}"'),
    "european.csv": lambda m: "Prüfmatrix;;\n;;\n" + dense(m, ";", "{},0"),
    "header.csv": lambda m: ",".join(f"c{i}" for i in range(m.shape[1])) + "\n" + dense(m, ","),
    "numpy.txt": str,
    "padded.alist": lambda m: alist(m, True),
    "BARE.ALIST": lambda m: alist(m, False),
    "alist.txt": lambda m: alist(m, True),
}
SAVES = {
    "plain": lambda text: text.encode(),
    "bom and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "titles": lambda text: ("Code of length 7\n# é\n\n" + text.replace("\n", "  % note\n\n")).encode("cp1252"),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize(("matrix", "p"), [(BINARY, 2), (TERNARY, 3)])
def test_every_way_of_saving(tmp_path, matrix, p, name, save):
    (tmp_path / name).write_bytes(SAVES[save](FORMS[name](matrix)))
    code = read_code(tmp_path / name)
    assert code.p == p
    assert np.array_equal(code.parity_check, LinearCode(parity_check=matrix, p=p).parity_check)


def test_npy_and_options(tmp_path):
    np.save(tmp_path / "h.npy", np.asfortranarray(BINARY.astype(">f8")))
    assert read_code(str(tmp_path / "h.npy")).dimension == 4
    assert read_code(tmp_path / "h.npy", matrix="generator").dimension == 3
    assert read_code(tmp_path / "h.npy", p=3).p == 3


def test_npy_is_never_unpickled_nor_trusted(tmp_path):
    path = tmp_path / "h.npy"
    np.save(path, BINARY.astype(object), allow_pickle=True)
    with pytest.raises(ValueError, match=r"h\.npy.*pickled"):
        read_code(path)
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<i8", "fortran_order": False, "shape": (10**6, 10**6)})
    with pytest.raises(ValueError, match=r"h\.npy.*whole"):
        read_code(path)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("h.txt", "", "no line of it is a row"),
        ("h.txt", "1 1 0\n\n1 0\n", "line 3: each row must have 3 entries.*not 2"),
        ("h.txt", "1 1 0\n1 x 1\n", "line 2: .*not 'x'"),
        ("h.txt", "l 1 0\n1 0 1\n", "line 1: .*not 'l'"),
        ("h.csv", "inf,1,0\n1,0,1\n", "line 1: .*not 'inf'"),
        ("h.csv", "#REF!,1,0\n1,0,1\n", "line 1: .*not '#REF!'"),
        ("h.txt", "1 1 0\n1 7 1\n", "line 2: .*0 to 2, not 7"),
        ("h.txt", "1 1 0\n1 0.5 1\n", "line 2: .*not 0.5"),
        ("h.csv", "1,,0\n1,0,1\n", "line 1: .*not ''"),
        ("h.csv", ",1,0\n,0,1\n", "line 1: .*not ''"),
        ("h.csv", "1;0,1;0\n1;0,1;1\n", "line 1: .*not 0.1"),
        ("h.csv", "0,1,2\n1,1,0\n", "line 1: .*column numbers"),
        ("h.txt", "1\t\t1\t0\n\t1\t1\t1\n", "line 1: .*not ''"),
        ("h.txt", "1 0\n0 1\n", "rank between"),
        ("h.alist", "99999999 5\n1 1\n1\n1\n", "line 1: .*16384"),
        ("h.alist", "3 1\n1 2\n1 1 0\n2\n1\n1\n1 3\n", "line 7: row 1 must agree"),
        ("h.alist", "3 1\n1 2\n1 1 0\n2\n1\n2\n1 2\n", "line 6: indices.*1 to 1, not 2"),
        ("h.alist", "3 1\n1 2\n1 1 0\n2\n1\n1\n", "call for 3 lists.*not 2"),
    ],
)
def test_errors_name_the_file_and_line(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=f"{name}.*{message}"):
        read_code(tmp_path / name)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "h.txt").open("wb") as file:
        file.truncate(2**29)
    with pytest.raises(ValueError, match="at most 256 MiB"):
        read_code(tmp_path / "h.txt")
