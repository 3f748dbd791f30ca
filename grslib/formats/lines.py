"""The lines of a text file, and the numbers on a line.

Comments are set aside, and the notations of other languages are translated into digits, commas and square brackets.
"""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from grslib._checks import MAX_LENGTH

MAX_LINES = 2**16  # that are not blank: enough for an alist of the largest matrix
MAX_WORDY_BYTES = 2**22  # in lines that are not plain numbers, which are slow to read
MAX_NOTE = 300  # how many characters of a title or a comment are looked at

DATA_CHARACTERS = "0123456789 \t.,;|eE+-\"'"
NUMBER = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?")
ELLIPSIS = r"(?:\.\.\.|[⋮⋯⋱]|\\[cdlv]?dots)"
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]++[!?])|%|//")  # but not a spreadsheet's #N/A or #REF!
# Typographic signs become their ASCII forms. Invisible characters and the parts of tall brackets are deleted.
_GLYPHS = str.maketrans("⋅·−│“”‘’", "..-|\"\"''", "\ufeff\u200b\x1a⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠")
_RING = r"([A-Z]\w{0,20}+|GF\([\d^, ]{1,9}\))"
_TRANSLATIONS = {
    r"\x1b\[[\d;]*m": "",  # colours in the log of a terminal
    r"\b(?:True|TRUE|true)\b": "1",
    r"\b(?:False|FALSE|false)\b": "0",
    r"^(?:>|\.{4}:)(?= +[\[\dZ])": "",  # the prompt with which GAP and Sage continue a statement
    # LaTeX
    r"\\\\(?:\[\d+\w\w\])?|\\cr\b": ";",
    r"\\begin\{(?:[pbBvV]?(?:small)?matrix\}|(?:array|tabular)\}\{[^{}]{0,20000}+\})": "[",
    r"\\end\{(?:[pbBvV]?(?:small)?matrix|array|tabular)\}": "]",
    r"\\(?:(?:left|right)[\[\]().]|hline|[\[\](),;!]|(?:begin|end)\{(?:equation|align|displaymath)\*?\})": " ",
    r"\\(?:math\w\w|boldsymbol|bm) ?\{(\w)\}": r"\1",
    r"(?<!\w\w)&(?==)|\$(?!\.1)": "",
    r"&": ",",
    # Magma's other ways to write Matrix(F, …): [F | …], LinearCode<F, 7 | […]> and KMatrixSpace(F, 3, 7) ! […]
    rf"((?:\[ ?){{1,2}}){_RING} ?\|": r"Matrix(\2, \1",
    rf"LinearCode ?< ?{_RING}, ?\d+ ?\|(?= *(?:\[|$))": r"LinearCode(Matrix(\1, [",
    r"(\] ?|^ *)>(?= ?;)": r"\1]))",
    r"[KR]MatrixSpace\(([^!]{1,40})\) ?!": r"Matrix(\1,",
    # GAP multiplies a matrix of integers by the 1 of a field, Z(q)^0, which for q = 2 is also Z(2)
    r"Z\(2\)(?! ?\^)": "Z(2)^0",
    r"(?<=\]) ?\* ?Z(\([\d^]+\))\^0": r" * GF\1",
    r"Z(\(\d+\))\^0 ?\* ?(?=\[)": r"GF\1(",
}
_PATTERNS = {re.compile(pattern): replacement for pattern, replacement in _TRANSLATIONS.items()}


class Line(NamedTuple):
    number: int  # from 1
    text: str
    comment: str = ""


class Row(NamedTuple):
    line: int
    values: np.ndarray


def split_lines(content: str) -> list[Line]:
    """Every line except the blank ones."""
    content = content.rstrip("\0").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in content:
        raise ValueError("it holds binary data of no format known here")
    texts = content.split("\n", 8 * MAX_LINES)
    filled = {number: text for number, text in enumerate(texts, 1) if text and not text.isspace()}
    if len(texts) > 8 * MAX_LINES or len(filled) > MAX_LINES:
        raise ValueError(f"the file must have at most {MAX_LINES} lines, and a matrix at most {MAX_LENGTH} rows")
    lines = []
    wordy_bytes = 0
    for number, whole_text in filled.items():
        has_comment = "#" in whole_text or "%" in whole_text or "//" in whole_text  # much faster than the pattern
        text, *comment = _COMMENT.split(whole_text, maxsplit=1) if has_comment else [whole_text]
        # A very long line may have a label at its start and the end of a call at its end.
        if not is_plain(text if len(text) < 2**20 else text[MAX_NOTE:-MAX_NOTE]):
            wordy_bytes += len(text)
            if wordy_bytes > MAX_WORDY_BYTES:
                raise ValueError(f"line {number}: lines that are not plain numbers must total at most 4 MiB")
            text = _translated(text)
        lines.append(Line(number, text, "".join(comment).strip()[:MAX_NOTE]))
    return lines


def is_plain(text: str, brackets: str = "[]") -> bool:
    """Whether the text holds only the characters of numbers and their separators. It is much faster than a pattern."""
    return text.isascii() and not text.encode().translate(None, (DATA_CHARACTERS + brackets).encode())


def _translated(text: str) -> str:
    if not text.isascii():
        text = re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", text)  # the next step turns superscripts into plain digits
        text = unicodedata.normalize("NFKC", text).translate(_GLYPHS)
    for pattern, replacement in _PATTERNS.items():
        text = pattern.sub(replacement, text)
    return text


def split_cells(text: str) -> list[str]:
    """The cells of a line.

    Empty cells at the end are a spreadsheet's padding. Any other empty cell could mean 0, so it is kept to be refused.
    """
    text = text.replace('"', "").replace("'", "").rstrip(",;| \t").strip(" ").removeprefix("|")
    inner = text.strip()
    if ((";" in inner or "\t" in inner) and ",\t" not in text) or re.fullmatch(r"\d++,\d++(?: ++\d++,\d++)++", inner):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)  # something else separates the cells, so these are decimal commas
    has_punctuation = any(mark in inner for mark in ",;|")
    if not has_punctuation and (" " in inner or "\t" not in inner):
        return text.split()  # any tab is only padding
    parts = re.split("[,;|]" if has_punctuation else "\t", text)
    return [cell for part in parts for cell in part.split() or [""]]


def read_row(line: int, text: str, *, digits: bool = True) -> Row:
    """The numbers in `text`. With `digits`, they may have no separator, as in 1011, and a dot stands for zero."""
    if len(text) > 128 * MAX_LENGTH:
        raise ValueError(f"line {line}: a row must have at most {MAX_LENGTH} entries, not {len(text)} characters")
    # A fast path for large matrices: single digits, with the same separator between all of them.
    bare = text.replace(", ", ",").strip(" ")
    if len(bare) > 2 and bare[1] in " ,;\t" and bare[1::2] == bare[1] * (len(bare) // 2) and _all_digits(bare[::2]):
        return _digit_row(line, bare[::2])
    cells = split_cells(text)
    if digits and (len(cells) == 1 or re.fullmatch(r" *+\d{2,}+ *+\| *+\d{2,}+ *+", text)):
        joined = "".join(cells)
        if "0" not in joined and len(joined) > 2:
            joined = joined.replace(".", "0")
        if _all_digits(joined):
            return _digit_row(line, joined)
    values = {".": 0.0} if digits else {}
    for cell in dict.fromkeys(cells):
        if NUMBER.fullmatch(cell):
            values[cell] = float(cell)
        elif cell not in values:
            raise not_a_number(line, cell)
    return Row(line, np.fromiter(map(values.__getitem__, cells), np.float64, len(cells)))


def _all_digits(text: str) -> bool:
    return text.isascii() and text.encode().isdigit()


def _digit_row(line: int, digits: str) -> Row:
    return Row(line, np.frombuffer(digits.encode(), np.uint8) - np.uint8(ord("0")))


def not_a_number(line: int, cell: str) -> ValueError:
    if re.search(ELLIPSIS, cell):
        return ValueError(f"line {line}: the matrix must be whole, but this printout is elided: '...' replaces a part")
    return ValueError(f"line {line}: each entry must be a number, not {cell[:20]!r}")


def number_rows(lines: list[Line]) -> tuple[list[Row], tuple[str, ...]]:
    """The rows of numbers, and the titles and comments above them.

    Any words above the first row are taken as a title. That is safe only in a format that states how many lines it has.
    """
    rows: list[Row] = []
    notes: list[str] = []
    for line in lines:
        text = line.text.replace("[", " ").replace("]", " ")
        is_title = not rows and not all(map(NUMBER.fullmatch, split_cells(text[:MAX_NOTE])))
        if not is_title and text.strip(",;| \t\"'"):
            rows.append(read_row(line.number, text, digits=False))
        elif not rows:
            notes += [line.text[:MAX_NOTE], line.comment]
    return rows, tuple(notes)


def first_rows(lines: list[Line]) -> list[Row]:
    """Enough rows to tell the formats apart, or none if the lines are not plain numbers."""
    head = [line for line in lines if line.text.strip(",; \t")][:30]
    if any(len(line.text) > 2**20 for line in head):
        return []
    try:
        return number_rows([line for line in head if "[" not in line.text])[0][:5]
    except ValueError:
        return []


def whole(row: Row, what: str, low: int, high: int, advice: str = "") -> np.ndarray:
    """The row as integers from `low` to `high`. An error calls them `what`, and ends with `advice`."""
    values = row.values.astype(np.float64)
    wrong = values[(values < low) | (values > high) | (values != np.floor(values))]
    if len(wrong):
        rule = f"{what} must be whole numbers from {low} to {high}"
        raise ValueError(f"line {row.line}: {rule}, not {wrong[0]:.12g}{advice}")
    return values.astype(np.int32)
