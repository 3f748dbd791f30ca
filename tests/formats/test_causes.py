"""A title that contradicts the matrix, and a notation that is not read, are refused by their names."""

import pytest

from grslib import read_code

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

H = "1010101\n0110011\n0001111\n"


def read(folder, text, **options):
    (folder / "matrix.txt").write_text(text, encoding="utf-8")
    return read_code(folder / "matrix.txt", **options)


@pytest.mark.parametrize(
    "title",
    [
        "Generator matrix of a (7,4) code",
        "Parity-check matrix of the (7, 3) code",
        "The generator matrix for the (11,7) LDPC code.\nThe matrix has 7 columns and 3 rows.",
        "# Hamming [15, 11, 3]",
        "# n = 7, k = 5",
        "A code of length 8 and dimension 4",
        "4×7 Matrix{Int64}:",
        "# the matrix has 4 rows and 7 columns",
        "[7, 5]",
        "# K=4 N=8",
        "# n=7 k=3 parity-check matrix",
        "# [8,4,4]_2",
        "# (8;4) code",
        "# H: 4x7",
        "# 4 x 7",
        "# rows: 4, cols: 7",
    ],
)
def test_a_title_that_the_matrix_contradicts(tmp_path, title):
    with pytest.raises(ValueError, match="its title"):
        read(tmp_path, f"{title}\n{H}")
    with pytest.warns(UserWarning, match="its title"):
        read(tmp_path, f"{title}\n{H}", matrix="generator" if "enerator" in title else "parity_check")


@pytest.mark.parametrize(
    "title",
    [
        "Parity-check matrix (7, 3)",
        "# K=4 N=7",
        "# H: 3x7",
        "# 3x7 parity-check matrix of a (7,4) code",
        "# the (7,4) code, punctured from the (8,4) code",
        "# (4,3)-regular LDPC code",
        "# punctured RM(3,1) code, from PG(3,2)",
        "# checks of the [[7,1,3]] Steane code",
        "# a BCH code, built in GF(6) or with q = 12, has no entries in them\n# binary",
        "# see [12, 5] for the proof",
    ],
)
def test_other_pairs_of_numbers_are_not_sizes(tmp_path, title):
    assert read(tmp_path, f"{title}\n{H}").dimension == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [(f"# shortened from the (15,11) code\n{H}", r"\[15, 11\]"), (f"# H of a (7,3) code\n{H}1100110", "redundant")],
)
def test_a_title_that_may_be_right_only_warns(tmp_path, text, message):
    with pytest.warns(UserWarning, match=f"its title.*{message}"):
        assert read(tmp_path, text).dimension == 4


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1,3,5,7\n2,3,6,7\n4,5,6,7", "indices"),
        ("The rows of each column:\n1\n2\n1 2\n3\n1 3\n2 3\n1 2 3", "indices"),
        ("0 2 4\n1 2 5 6\n3 4 5 6 -1", "indices"),
        ("H = [[0, 2, 4, 6], [1, 2, 5, 6], [3, 4, 5]]", "indices"),
        ("0: 0 2 4 6\n1: 1 2 5 6\n2: 3 4 5 6", "indices"),
        ("1 1\n1 3\n2 2\n2 4\n3 5", "indices"),
        ("1 1 1\n1 3 1\n2 2 1\n2 4 1\n3 5 1", "indices"),
        ("aa\n66\n1e\nff", "hexadecimal"),
        ("# generator\n8329CE11\n761C264E", "hexadecimal"),
        ("uint8_t H[3] = {0x55, 0x33, 0x0F};", "hexadecimal"),
        ('g = ["8329ce", "761c26", "dc2659"]', "hexadecimal"),
        ("F0\nCC\nAA\nFF", "hexadecimal"),
        ("83 29 ce\n76 1c 26", "hexadecimal"),
    ],
)
def test_a_notation_that_is_not_read_is_named(tmp_path, text, name):
    with pytest.raises(ValueError, match=name) as refusal:
        read(tmp_path, text)
    assert "give p" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (H.replace("0110", "0b10"), "line 2: each entry"),
        ("a,b,c,d\n1,0,1,1\n0,1,1", "line 3"),
        ("1 1 1 1\n1 2 3 4", "give p for a larger field"),
        ("# over GF(7)\n1 2 3 4\n1 4 2", "line 3: each row"),
    ],
)
def test_other_faults_keep_their_own_cause(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, text)


def test_a_title_may_give_the_shape_of_a_base_matrix(tmp_path):
    assert read(tmp_path, "# 1 x 4\n4 1 3\n0 1 2 -1").length == 12
