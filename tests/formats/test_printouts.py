"""However a matrix is printed, it reads as its own code or is refused."""

import json
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from grslib import LinearCode, read_code

H = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
G = np.array([[1, 0, 0, 0, 0, 1, 1], [0, 1, 0, 0, 1, 0, 1], [0, 0, 1, 0, 1, 1, 0], [0, 0, 0, 1, 1, 1, 1]])


def rows(matrix, gap=" ", between="\n", row="{}", cell=str):
    return between.join(row.format(gap.join(map(cell, line)), i=i, j=i + 1) for i, line in enumerate(matrix.tolist()))


def names(matrix, style, gap=","):
    return gap.join(style.format(i) for i in range(matrix.shape[1]))


def in_parts(matrix):
    parts = [(start, matrix[:, start : start + 3]) for start in range(0, matrix.shape[1], 3)]
    heads = [f"Columns {s + 1} through {s + m.shape[1]}" if m.shape[1] > 1 else f"Column {s + 1}" for s, m in parts]
    return "H =\n\n" + "\n\n".join(f"  {head}\n\n{rows(m, '   ')}" for head, (_, m) in zip(heads, parts, strict=True))


def dot(digit):
    return str(digit or ".")


def gap(matrix):
    p = max(2, matrix.max() + 1)
    return rows(matrix, ", ", ",\n  ", "[ {} ]", lambda x: [f"0*Z({p})", f"Z({p})^0", f"Z({p})"][x]).join(["[ ", " ]"])


PRINTOUTS = {
    "lines": rows,
    "packed": lambda m: rows(m, ""),
    "packed with a label": lambda m: "H = " + rows(m, "", "\n    "),
    "label on the first row": lambda m: "A: " + rows(m),
    "bar": lambda m: rows(m).replace(" ", " | ", 1),
    "semicolons": lambda m: rows(m, " ", "; "),
    "line of sizes": lambda m: f"{len(m)} {m.shape[1]}\n{rows(m)}",
    "titles": lambda m: f"Table 12\n2024-01-10\nN = {m.shape[1]}\ngenerator polynomial: 1011\n-----\n{rows(m)}",
    "strings": lambda m: json.dumps(rows(m, "").split()),
    "matlab": lambda m: f"H = [{rows(m, ' ', '; ')}];",
    "matlab commas": lambda m: f"H=[{rows(m, ',', ';')}]",
    "matlab script": lambda m: f"clear all\nn = 7;\nH = [ ...\n{rows(m, row='{}; ...')}\n]; % checks\nk = 4;",
    "matlab lines": lambda m: f"H = [\n{rows(m)}\n];",
    "matlab continued": lambda m: f"H = [{rows(m, ' ...' + chr(10), ';' + chr(10))}];",
    "matlab transposed": lambda m: f"H = [{rows(m.T, ' ', '; ')}]';",
    "matlab call": lambda m: f"H = sparse(logical([{rows(m, ' ', '; ')}]));",
    "matlab display": in_parts,
    "octave save": lambda m: f"# name: n\n# type: scalar\n7\n\n# name: H\n# type: matrix\n{rows(m)}\n",
    "list": lambda m: str(m.tolist()),
    "tuples": lambda m: str(tuple(map(tuple, m.tolist()))),
    "json": lambda m: json.dumps({"n": 7, "H": m.tolist(), "name": "mine"}),
    "indented json": lambda m: json.dumps({"H": m.tolist()}, indent=2),
    "numpy print": lambda m: np.array2string(m.astype(float), max_line_width=12),
    "numpy repr": lambda m: np.array_repr(m.astype(np.uint8), max_line_width=20),
    "numpy booleans": lambda m: repr(m.astype(bool)) if m.max() < 2 else repr(m),
    "numpy source": lambda m: f"import numpy as np\nH = np.array(\n  {m.T.tolist()},\n  dtype=int,\n).T\nprint(H)",
    "galois": lambda m: f"GF({rows(m, ', ', ',' + chr(10), '[{}]').join('[]')}, order={max(2, m.max() + 1)})",
    "sage": lambda m: "sage: C.parity_check_matrix()\n" + rows(m, row="[{}]"),
    "sage source": lambda m: f"H = matrix(GF({max(2, m.max() + 1)}), {m.tolist()})",
    "magma": lambda m: f"H := Matrix(GF({max(2, m.max() + 1)}), {len(m)}, {m.shape[1]}, {m.ravel().tolist()});",
    "gap": gap,
    "gap display": lambda m: "gap> Display(H);\n" + rows(m, cell=dot),
    "gap source": lambda m: f"H := {m.tolist()} * Z({max(2, m.max() + 1)})^0;;",
    "mathematica": lambda m: "h = " + str(m.tolist()).replace("[", "{").replace("]", "}"),
    "c": lambda m: f"int H[{len(m)}][{m.shape[1]}] = {{\n{rows(m, ', ', row='{{{}}},')}\n}};",
    "julia": lambda m: f"{len(m)}×{m.shape[1]} Matrix{{Int64}}:\n" + rows(m, "  ", cell=lambda x: str(x or "⋅")),
    "r": lambda m: f"     {names(m, '[,{}]', ' ')}\n" + rows(m, "    ", row="[{j},]  {}"),
    "latex": lambda m: "\\[ \\mathbf{H} = \\begin{pmatrix}\n" + rows(m, " & ", " \\\\\n") + "\n\\end{pmatrix}. \\]",
    "latex array": lambda m: "$H=\\left[\\begin{array}{cc|c}" + rows(m, "&", "\\\\") + "\\end{array}\\right]$",
    "markdown": lambda m: f"| {names(m, 'c{}', ' | ')} |\n|---|---|\n" + rows(m, " | ", row="| {} |"),
    "pandas csv": lambda m: f",{names(m, '{}')}\n" + rows(m, ",", row="{i},{}"),
    "pandas csv, no index": lambda m: f"{names(m, '{}')}\n" + rows(m, ","),
    "pandas print": lambda m: f"   {names(m, '{}', '  ')}\n" + rows(m, "  ", row="{i}  {}"),
    "named index": lambda m: f"check,{names(m, 'x{}')}\n" + rows(m, ",", row="{j},{}"),
    "r csv": lambda m: '"",' + names(m, '"V{}"') + "\n" + rows(m, ",", row='"{j}",{}'),
    "row labels": lambda m: f",{names(m, 'v{}')}\n" + rows(m, ",", row="c{i},{}"),
    "numbered rows": lambda m: rows(m, row="row {j}: {}"),
}


def read(folder, text, name="matrix.txt", **options):
    (folder / name).write_text(text, encoding="utf-8")
    return read_code(folder / name, **options)


def same(code, other):
    sizes = [(each.p, each.length, each.dimension) for each in (code, other)]
    return sizes[0] == sizes[1] and not code.syndrome(other.generator).any()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("style", PRINTOUTS)
@pytest.mark.parametrize("p", [2, 3])
def test_printouts_read_as_their_code(tmp_path, style, p):
    checks = H if p == 2 else H * [1, 1, 2, 1, 2, 1, 1]
    assert same(read(tmp_path, PRINTOUTS[style](checks)), LinearCode(parity_check=checks, p=p))


@settings(max_examples=200)
@given(st.sampled_from(list(PRINTOUTS)), st.integers(2, 3), st.integers(2, 6), st.integers(2, 30), st.integers(0, 999))
def test_any_matrix_reads_back_or_gets_a_message(tmp_path_factory, style, p, height, more, seed):
    checks = np.random.default_rng(seed).integers(p, size=(height, height + more))
    assume(checks.max() == p - 1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            code = read(tmp_path_factory.getbasetemp(), PRINTOUTS[style](checks))
        except (ValueError, UserWarning):
            assume(False)
    assert same(code, LinearCode(parity_check=checks, p=p))


@pytest.mark.parametrize("style", PRINTOUTS)
def test_a_typing_error_in_any_digit_never_gives_another_code(tmp_path, style):
    text, hamming = PRINTOUTS[style](H), LinearCode(parity_check=H)
    for place in (place for place, character in enumerate(text) if character in "01"):
        for typed in "O", "x", "?", "":
            try:
                code = read(tmp_path, text[:place] + typed + text[place + 1 :])
            except ValueError:
                continue
            assert same(code, hamming), (place, typed)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        f"Generator matrix:\n{rows(G)}",
        f"# generator matrix of the Hamming code\n{rows(G)}",
        f"G =\n\n{rows(G)}",
        f"G = {G.tolist()}",
        f"genMat = [{rows(G, ' ', '; ')}]",
        f"sage: C.generator_matrix()\n{rows(G, row='[{}]')}",
        f"C = LinearCode(matrix(GF(2), {G.tolist()}))",
        f"code = komm.BlockCode(generator_matrix={G.tolist()})",
        f"[7, 4, 3] Linear Code over GF(2)\nGenerator matrix:\n{rows(G, row='[{}]')}",
        rows(G, "", row="g{j} = {}"),
        f"G =\n{rows(G)}\n\nH =\n{rows(H)}",
        f"# Parity-check matrix\n{rows(H)}\n# Generator matrix\n{rows(G)}",
        f"g = [1 0 1 1];\nG = [{rows(G, ' ', '; ')}]; H = [{rows(H, ' ', '; ')}];\nmessage = [1 0 0 1];",
        json.dumps({"G": G.tolist(), "H": H.tolist()}),
        f"# BCH code over GF(8), binary\n# R. G. Gallager, generator polynomial x^3 + x + 1\n{rows(H)}",
        f"[7, 4] Hamming code\n{rows(H)}",
        f"[7, 4, 3]\n{rows(H)}",
        f"Code: [7, 4, 3]\n{rows(H)}",
        f"Hamming 7 4\nChecks\n{rows(H)}",
        f"(7,4)\n{rows(H, '', row='[{}]')}",
        f"7 4\n{rows(H)}",
        "[1 0 1 0|1 0 1]\n[-------+-----]\n[0 1 1 0|0 1 1]\n[0 0 0 1|1 1 1]",
        "1010|101\n0110|011\n0001|111",
        "1.1.1.1\n.11..11\n...1111",
    ],
)
def test_titles_and_names_say_which_matrix_it_is(tmp_path, text):
    assert same(read(tmp_path, text), LinearCode(G))


@pytest.mark.parametrize(
    ("text", "name", "options", "dimension", "message"),
    [
        (rows(G), "hamming_G.txt", {}, 4, "generator matrix because of the file's name"),
        (f"Hamming (7,4) code\n{rows(G)}", "a.txt", {}, 3, "give matrix='generator'"),
        (f"Generator matrix of the dual\n{rows(H)}", "a.txt", {}, 4, "may mean a generator"),
        (f"G =\n{rows(G)}", "a.txt", {"matrix": "parity_check"}, 3, "gives the dual"),
        (f"# from a plane over GF(4)\n{rows(H)}", "a.txt", {}, 4, r"GF\(4\).*give p"),
        (f"P = {H.tolist()}", "a.txt", {}, 4, "only a part"),
        (f"{rows(H)}\n\n{rows(H)}", "a.txt", {}, 4, "several matrices"),
        (rows(np.vstack([H, H, H])), "a.txt", {}, 4, "transposed=True"),
    ],
)
def test_a_file_that_could_mean_another_code_warns(tmp_path, text, name, options, dimension, message):
    with pytest.warns(UserWarning, match=message):
        assert read(tmp_path, text, name, **options).dimension == dimension


@pytest.mark.filterwarnings("error")
def test_arguments_and_titles_settle_what_is_unclear(tmp_path):
    both = f"Hx = {H.tolist()}\nHz = {G.tolist()}"
    assert [read(tmp_path, both, variable=name).dimension for name in ("Hx", "Hz")] == [4, 3]
    assert np.array_equal(read(tmp_path, f"G =\n{rows(G)}\nH =\n{rows(H)}", matrix="generator").generator, G)
    assert np.array_equal(read(tmp_path, rows(H.T), transposed=True).parity_check, H)
    assert read(tmp_path, rows(G), "G.txt", matrix="parity_check").dimension == 3
    assert [read(tmp_path, rows(H), name).dimension for name in ("5G.txt", "802.11g.txt", "G24.txt")] == [4] * 3
    assert read(tmp_path, f"Ternary code\n{rows(H)}").p == 3
    assert read(tmp_path, f"Code over GF(5)\n{rows(4 * H)}").p == 5
    assert read(tmp_path, f"GF({H.tolist()}, order=7)").p == 7
    assert read(tmp_path, "0 1 2 3 4\n1 1 1 1 1", p=5).dimension == 3
    assert read(tmp_path, "[[Z(7), Z(7)^2, 0*Z(7)]]").parity_check.tolist() == [[3, 2, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (np.array2string(np.eye(40, 80, dtype=int)), "elided"),
        ("1 0 1 … 1\n0 1 1 … 0", "elided"),
        (f"{rows(H)}\n...", "elided"),
        (f"{rows(H)}\n⋮\n{rows(H)}", "elided"),
        ("1 0 . . . 1\n0 1 . . . 1", "elided"),
        ("\\begin{bmatrix}1 & \\cdots & 0\\end{bmatrix}", "elided"),
        (str(H.tolist())[:-24], "cut short"),
        (f"H = [{rows(H, ' ', '; ')}];\nH(1, 2) = 1;", "line 2: a program is not run"),
        (f"H = [{rows(H, ' ', '; ')}];\nH(1,:) = [1 1 1 1 1 1 1];", "line 2"),
        (f"P = [{rows(H, ' ', '; ')}];\nG = [eye(3) P];", "line 2: a program is not run"),
        (f"H = [eye(3), [{rows(H, ' ', '; ')}]];", "line 1"),
        (f"np.array({H.ravel().tolist()}).reshape(3, 7)", "not understood"),
        (f"matrix(c({rows(H, ',', ',')}), nrow=3)", "line 1"),
        ("[[1 0] [1 1]; [0 1] [0 1]]", "not blocks"),
        ("[1 0 1\n0 1 1;\n1 1 1\n0 0 1]", "several lines"),
        (f"{H}\n{G}", "not blocks or several"),
        (f"{rows(G)}\n\n{rows(H)}", "several matrices"),
        (f"{rows(G)}\nand\n{rows(H)}", "several matrices"),
        (f"H =\n{rows(H[:2])}\npage two\n{rows(H[2:])}", "line 4"),
        (f"A = {H.tolist()}\nB = {G.tolist()}", "'A', 'B'.*variable="),
        (f"G = {G[:3].tolist()}\nH = {H.tolist()}", "different codes"),
        (f"Columns 4 through 7\n{rows(H[:, 3:])}", "must fit"),
        (rows(H.T), "transposed=True"),
        (rows(H, ",", row="{i},{}"), "index"),
        ("0 1 2 3 4\n1 1 1 1 1", "column numbers"),
        ("w w^2 1 w w w w\n" + rows(H), "line 1"),
        ("1 -1 0\n0 1 1", "p − 1"),
        (f"RS code over GF(4)\n{rows(3 * H)}", "give p=4"),
        (f"[7, 4, 3] Linear Code over GF(2)\nGenerator matrix:\n{rows(G[:3])}", "cut short"),
        ("(1,1) 1\n(2,2) 1\n(1,3) 1", "line 2"),
    ],
)
def test_what_is_not_understood_is_refused(tmp_path, text, message):
    with pytest.raises(ValueError, match=rf"matrix\.txt.*({message})"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: ("1 0 " * 10000 + "\n") * 3, "16384"),
        (lambda: "1 0\n" * 10**6, "16384"),
        (lambda: "[" + "1 0;" * 10**5 + "]", "16384"),
        (lambda: "[" + "[1,0]," * 10**5 + "]", "16384"),
        (lambda: "1" * 60000 + "x", "line 1"),
        (lambda: "1 0 1\n" + "1" * 60000 + "e", "line 2"),
    ],
)
def test_huge_text_is_refused(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, text())
