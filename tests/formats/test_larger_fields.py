"""Powers of a primitive element and exponents, checked against powers of companion matrices."""

import functools

import numpy as np
import pytest

from grslib import LinearCode, read_code, write_code

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

# Exponents, with -1 for zero. A row ends with the exponent 0, which looks like the padding of an alist.
EXPONENTS = np.array([[0, -1, 1, 2, 5, 0], [-1, 0, 6, -1, 4, 3], [2, 1, -1, 0, -1, 0]])
OTHER_POLY = "x^3 + x^2 + 1"
# The characteristic and the coefficients f_0, …, f_(m−1): the Conway polynomials, and another one for GF(8).
FIELDS = {8: (2, [1, 1, 0]), 9: (3, [2, 2]), 16: (2, [1, 1, 0, 0]), OTHER_POLY: (2, [1, 0, 1])}
FIELDS["x^3 + x + 1"] = FIELDS[8]


def read(folder, text, name="matrix.txt", **options):
    (folder / name).write_text(text, encoding="utf-8")
    return read_code(folder / name, **options)


def blocks(field):
    """In place of each α^e, the e-th power of the companion matrix. Its first column holds the digits of α^e."""
    prime, coefficients = FIELDS[field]
    companion = np.eye(len(coefficients), k=-1, dtype=int)
    companion[:, -1] = np.negative(coefficients)
    powers = [np.linalg.matrix_power(companion, exponent) % prime for exponent in range(7)]
    return np.array([*powers, 0 * companion])[EXPONENTS]


def elements(field):
    prime, coefficients = FIELDS[field]
    return blocks(field)[..., 0] @ prime ** np.arange(len(coefficients))


def table(cell, gap=" ", between="\n", row="[{}]", values=EXPONENTS):
    return between.join(row.format(gap.join(map(cell, line))) for line in values.tolist())


def power(name, style="{}^{}"):
    return lambda exponent: {-1: "0", 0: "1", 1: name}.get(exponent, style.format(name, exponent))


def sums(q, name, times="*"):
    """As Sage prints: 2*a + 1."""
    prime, coefficients = FIELDS[q]

    def cell(number):
        digits = [(number // prime**j % prime, power(name)(j)) for j in reversed(range(len(coefficients)))]
        terms = [term if d == 1 else f"{d}{times}{term}".replace(f"2{times}1", "2") for d, term in digits if d]
        return " + ".join(terms) or "0"

    return functools.partial(table, cell, values=elements(q))


def gap(q):
    prime, degree = FIELDS[q][0], len(FIELDS[q][1])
    step = (q - 1) // (prime - 1)

    def cell(exponent):
        if exponent < 0:
            return f"0*Z({prime})"
        return f"Z({prime}^{degree})^{exponent}" if exponent % step else f"Z({prime})^{exponent // step}"

    return "G := [ " + table(cell, ", ", ",\n ", "[ {} ]").replace(", Z", ",\n  Z", 3) + " ];"


def flat(cell):
    return table(cell, ", ", ", ", "{}").replace(", 0", ",\n0", 2)


PRINTOUTS = {
    "magma": lambda q: (
        f"[6, 3] Quasicyclic of degree 2 Linear Code over GF({q})\nGenerator matrix:\n{table(power('w'))}"
    ),
    "magma without a name": lambda q: f"Generator matrix over GF({q})\n{table(power('$.1'))}",
    "magma source": lambda q: (
        f"F<t> := GF({q});\nM := Matrix(F, 3, 6, [F |\n{flat(power('t'))}\n]);\nC := LinearCode(M);\nMinimumWeight(C);"
    ),
    "magma constructor": lambda q: f"K := GF({q});\nC := LinearCode<K, 6 |\n{table(power('K.1'), ',', ',')}>;\nC;",
    "magma matrix space": lambda q: f"F<w> := GF({q}); G := KMatrixSpace(F, 3, 6) ! [{flat(power('w'))}];",
    "sage": lambda q: f"sage: F.<a> = GF({q})\nsage: C.generator_matrix()\n{sums(q, 'a')()}",
    "sage source": lambda q: (
        f"F = GF({q}, 'b')\nb = F.gen()\nG = matrix(F, [{table(power('b', '{}**{}'), ', ', ', ')}])"
    ),
    "sage default name": lambda q: f"generator matrix over GF({q})\n{sums(q, f'z{len(FIELDS[q][1])}')()}",
    "galois": lambda q: f"G = GF([{sums(q, 'α', '')(', ', ', ')}], order={q})",
    "gap": gap,
    "gap with spaces": lambda q: gap(q).replace("^", " ^ ").replace("*", " * "),
    "colours": lambda q: f"\x1b[32mGenerator matrix over GF({q})\x1b[0m\n{table(power('w'))}",
    "gap source": lambda q: f"{gap(q)}\nC := GeneratorMatCode(G, GF({q}));\nMinimumDistance(C);",
    "gap display": lambda q: (
        f"gap> Display(G);\n# G\nz = Z({q})\n" + table(lambda e: f"z^{e}" if e >= 0 else ".", row="{}")
    ),
    "latex": lambda q: (
        f"% over GF({q})\nG = \\begin{{pmatrix}}"
        + table(power("\\alpha", "{}^{{{}}}"), " & ", " \\\\\n", "{}")
        + "\\end{pmatrix}"
    ),
    "superscripts": lambda q: f"# G of a code over F_{q}\n" + table(power("ω"), row="{}").replace("^2", "²"),
}


@pytest.mark.parametrize("style", PRINTOUTS)
@pytest.mark.parametrize("q", [8, 9, 16])
def test_powers_as_programs_print_them(tmp_path, style, q):
    code = read(tmp_path, PRINTOUTS[style](q))
    assert (code.p, code.generator.tolist()) == (q, elements(q).tolist())


@pytest.mark.parametrize("style", ["magma", "sage", "gap", "gap display", "superscripts"])
def test_a_typing_error_in_a_power_never_gives_another_code(tmp_path, style):
    text = PRINTOUTS[style](8)
    for place in (place for place, character in enumerate(text) if character in "01"):
        for typed in "Ox?":
            try:
                code = read(tmp_path, text[:place] + typed + text[place + 1 :])
            except ValueError:
                continue
            assert code.generator.tolist() == elements(8).tolist(), (place, typed)


@pytest.mark.parametrize(
    "text",
    [
        "[3, 2, 2] Cyclic Linear Code over GF(2^2)\nGenerator matrix:\n[  1   0   w]\n[  0   1 w^2]",
        "Generator matrix of a [3, 2, 2] code over GF(4)\n[1 0     a]\n[0 1 a + 1]",
        "F = GF(2**2, 'a'); a = F.gen()\nMS = MatrixSpace(F, 2, 3)\nG = MS([[1, 0, a], [0, 1, a^-1]])",
        "gap> G := [ [ Z(2)^0, 0*Z(2), Z(4) ],\n>  [ 0*Z(2), Z(2), Z(4)^2 ] ];;",
    ],
)
def test_the_small_numbers_of_a_title_are_not_entries(tmp_path, text):
    assert read(tmp_path, text).generator.tolist() == [[1, 0, 2], [0, 1, 3]]


def test_gap_writes_each_element_in_its_smallest_subfield(tmp_path):
    code = read(tmp_path, "[[Z(2), Z(2^2), Z(2^4)^5, Z(2^4)]]")
    assert (code.p, code.parity_check.tolist()) == (16, [[1, 6, 6, 2]])  # α^5 = α^2 + α


def test_a_field_in_a_variable(tmp_path):
    assert read(tmp_path, "F := GF(7);\nG := Matrix(F, 2, 3, [F | 1, 0, 1, 0, 1, 2]);").p == 7
    assert read(tmp_path, "G := Matrix(2, 3, [GF(5) | 1, 0, 1, 0, 1, 2]);").p == 5
    both = "F = GF(5)\nG = matrix(F, [[1, 0, 1], [0, 1, 4]])\nH = matrix(F, [[4, 1, 1], [3, 2, 2]])"
    assert read(tmp_path, both).parity_check.tolist() == [[4, 1, 1]]


def alist(exponents, q, rows_only=False):
    present = exponents >= 0
    lines = [[*exponents.T.shape, q], [2, 5], present.sum(axis=0), present.sum(axis=1)]
    for side in [exponents] if rows_only else [exponents.T, exponents]:
        lines += [[x for index, e in enumerate(row, 1) if e >= 0 for x in (index, e)] for row in side]
    if rows_only:
        del lines[1]
    return "\n".join(" ".join(map(str, line)) for line in lines)


def coordinates(exponents):
    entries = [f"{i + 1} {j + 1} {e}\n" for (i, j), e in np.ndenumerate(exponents) if e >= 0]
    return f"%%MatrixMarket matrix coordinate integer general\n% Field: GF(8)\n3 6 {len(entries)}\n{''.join(entries)}"


LAYOUTS = {
    "alist": alist(EXPONENTS, 8),
    "padded alist": alist(EXPONENTS, 8).replace("\n2 0 3 6 5 4 6 3", "\n2 0 3 6 5 4 6 3 0 0"),
    "rows only": alist(EXPONENTS, 8, rows_only=True),
    "matrix market": coordinates(EXPONENTS),
    "full": f"# over GF(8)\n{table(str, row='{}')}",
}


@pytest.mark.parametrize("poly", ["x^3 + x + 1", OTHER_POLY])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_exponents_give_the_binary_image_of_their_polynomial(tmp_path, layout, poly):
    code = read(tmp_path, LAYOUTS[layout], exponents=True, poly=poly)
    assert (code.p, code.length, code.dimension) == (8, 6, 3)
    binary_checks = blocks(poly).transpose(0, 2, 1, 3).reshape(9, 18)
    assert not (binary_checks @ code.image().generator.T % 2).any()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_exponents_are_named_when_they_are_not_given(tmp_path, layout):
    with pytest.raises(ValueError, match="exponents=True"):
        read(tmp_path, LAYOUTS[layout])
    with pytest.warns(UserWarning, match="Conway polynomial; give poly="):
        assert read(tmp_path, LAYOUTS[layout], exponents=True).parity_check.tolist() == elements(8).tolist()


@pytest.mark.parametrize("rows_only", [False, True])
def test_values_that_may_be_exponents_warn(tmp_path, rows_only):
    values = np.where(EXPONENTS == 0, 1, EXPONENTS)
    with pytest.warns(UserWarning, match="exponents=True"):
        read(tmp_path, alist(values, 8, rows_only))
    code = read(tmp_path, alist(values, 8, rows_only), exponents=False)
    assert code.parity_check.tolist() == values.clip(0).tolist()
    write_code(code, tmp_path / "ours.alist")
    assert read_code(tmp_path / "ours.alist").parity_check.tolist() == values.clip(0).tolist()


def test_another_polynomial_for_powers_and_for_numbers(tmp_path):
    expected = LinearCode(elements(OTHER_POLY), p=8, poly=OTHER_POLY).generator.tolist()
    assert expected != elements(8).tolist()
    for text, options in (
        (f"G =\n{table(power('w'))}", {"p": 8, "poly": OTHER_POLY}),
        (f"G =\n{elements(OTHER_POLY)}", {"p": 8, "poly": OTHER_POLY}),
        (f"F.<w> = GF(2^3, modulus={OTHER_POLY})\nG = matrix(F, 3, 6, [{flat(power('w'))}])", {}),
    ):
        assert read(tmp_path, text, **options).generator.tolist() == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table(power("w")), {}, "powers of a primitive element.*give p=q"),
        (f"over GF(8), where w^3 = w^2 + 1\n{table(power('w'))}", {}, "poly="),
        (f"F := GF(8);\nw := F.1^3;\nG := [{table(power('w'), ',', ',')}];", {}, "not run"),
        ("over GF(4)\n[1 0 w a]\n[0 1 w w]", {}, "one name"),
        ("over GF(4)\n[1 0 w 2]\n[0 1 w w]", {}, "plain entries must be from 0 to 1"),
        ("[[Z(4), Z(3), Z(2)]]", {}, "one field"),
        ("R := Integers(4);\nG := Matrix(R, 2, 3, [1, 0, 2, 0, 2, 2]);", {}, "give p"),
        ("G := Matrix(GF(2), 2, 3, [1, 0, 1, 0, 1]);", {}, "shape given"),
        (table(str, row="{}"), {"exponents": True}, "give p"),
        (table(str, row="{}"), {"exponents": True, "p": 4}, "exponents must be whole numbers from 0 to 3"),
        (LAYOUTS["alist"], {"exponents": True, "poly": "x^4 + x + 1"}, "degree m = 3"),
        (LAYOUTS["rows only"].replace("\n2 2", "\n1 3"), {"exponents": True}, "line 2: the column degrees"),
        ("4 2 8\n1 2 2 1\n3 3\n0 1 2\n1 2 3\n1 4 2\n7 3 1", {}, "exponents in separate lists"),
    ],
    ids=range(13),
)
def test_what_would_be_another_code_is_refused(tmp_path, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, text, **options)


@pytest.mark.parametrize("size", [4, 9])
def test_an_integer_that_magma_would_reduce_gives_a_warning(tmp_path, size):
    prime = round(size**0.5)
    assert read(tmp_path, f"G := Matrix(GF({size}), 2, 3, [1, 0, {prime - 1}, 0, 1, 1]);").p == size
    with pytest.warns(UserWarning, match="modulo the characteristic"):
        read(tmp_path, f"G := Matrix(GF({size}), 2, 3, [1, 0, {prime}, 0, 1, 1]);")
    with pytest.warns(UserWarning, match="modulo the characteristic"):
        read(tmp_path, f"F = GF({size})\nG = matrix(F, [[1, 0, {prime}], [0, 1, 1]])")
