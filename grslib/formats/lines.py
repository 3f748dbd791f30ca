"""The lines of a text file, freed of comments and of each language's way of spelling digits."""

import functools
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from grslib._checks import MAX_LENGTH

MAX_LINES = 2**16
MAX_WORDS = 2**22
MAX_NOTE = 300

DATA_CHARACTERS = "0123456789 \t.,;|eE+-\"'"
NUMBER = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]++[!?])|%|//")  # but not a spreadsheet's #N/A or #REF!
_GLYPHS = str.maketrans("⋅·−│“”‘’", "..-|\"\"''", "\ufeff\u200b\x1a⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠")
_GAP_ELEMENT = re.compile(r"(0\*)?Z\((\d{1,3})\)(?:\^(\d{1,3}))?")
_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in {
        r"\b(?:True|TRUE|true)\b": "1",
        r"\b(?:False|FALSE|false)\b": "0",
        r"\\\\(?:\[\d+\w\w\])?|\\cr\b": ";",
        r"\\begin\{(?:[pbBvV]?(?:small)?matrix\}|(?:array|tabular)\}\{[^{}]{0,20000}+\})": "[",
        r"\\end\{(?:[pbBvV]?(?:small)?matrix|array|tabular)\}": "]",
        r"\\(?:(?:left|right)[\[\]().]|hline|[\[\](),;!]|(?:begin|end)\{(?:equation|align|displaymath)\*?\})": " ",
        r"\\(?:math\w\w|boldsymbol|bm) ?\{(\w)\}": r"\1",
        r"(?<!\w\w)&(?==)": "",
        r"&": ",",
        r"\$": "",
    }.items()
]


class Line(NamedTuple):
    number: int
    text: str
    comment: str


class Row(NamedTuple):
    line: int
    values: np.ndarray


def split_lines(content: str) -> list[Line]:
    """Every line but the blank ones."""
    if "\0" in content.rstrip("\0"):
        raise ValueError("it holds binary data of no format known here")
    content = content.rstrip("\0").replace("\r\n", "\n").replace("\r", "\n")
    count = content.count("\n")
    texts = content.split("\n") if count <= 8 * MAX_LINES else []
    filled = [(number, text) for number, text in enumerate(texts, 1) if text and not text.isspace()]
    if not texts or len(filled) > MAX_LINES:
        raise ValueError(f"the file must have at most {MAX_LINES} lines, and a matrix {MAX_LENGTH} rows, not {count}")
    lines, wordy = [], 0
    for number, text in filled:
        line = Line(number, text, "")
        if not is_plain(text):
            mark = _COMMENT.search(text) if "#" in text or "%" in text or "//" in text else None
            line = Line(number, text[: mark.start()], text[mark.end() :].strip()[:MAX_NOTE]) if mark else line
        # A label may stand before a long list, and a call's end after it.
        if not is_plain(line.text if len(line.text) < 2**20 else line.text[MAX_NOTE:-MAX_NOTE]):
            if (wordy := wordy + len(line.text)) > MAX_WORDS:
                raise ValueError(
                    f"line {number}: lines that are not plain numbers must total at most {MAX_WORDS} bytes"
                )
            line = _respelt(line)
        lines.append(line)
    return lines


def is_plain(text: str, brackets: str = "[]") -> bool:
    """Whether it holds only what numbers and their separators are made of. Far quicker than a pattern."""
    return text.isascii() and not text.encode().translate(None, (DATA_CHARACTERS + brackets).encode())


def _respelt(line: Line) -> Line:
    number, text, comment = line
    text = text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_GLYPHS)
    if element := _GAP_ELEMENT.search(text):
        text, comment = _GAP_ELEMENT.sub(_gap_digit, text), f"field: GF({element[2]})"
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    return Line(number, text, comment)


def _gap_digit(element: re.Match[str]) -> str:
    """Z(p) is the least primitive root. Elements of other fields stay as they are, to be refused."""
    p = int(element[2])
    root = _least_primitive_root(p)
    return str(0 if element[1] else pow(root, int(element[3] or 1), p)) if root else element[0]


@functools.cache
def _least_primitive_root(p: int) -> int:
    roots = (g for g in range(1, p) if pow(g, p - 1, p) == 1 and len({pow(g, j, p) for j in range(p)}) == p - 1)
    return next(roots, 0)


def split_cells(text: str) -> list[str]:
    """Empty cells at the end are a spreadsheet's padding. Any other could mean 0, so it is kept and refused."""
    text = text.replace('"', "").replace("'", "").rstrip(",;| \t").strip(" ").removeprefix("|")
    inner = text.strip()
    if ((";" in inner or "\t" in inner) and ",\t" not in text) or re.fullmatch(r"\d++,\d++(?: ++\d++,\d++)++", inner):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)  # a decimal comma
    marked = any(mark in inner for mark in ",;|")
    if not marked and (" " in inner or "\t" not in inner):
        return text.split()  # any tab is only padding
    parts = re.split("[,;|]" if marked else "\t", text)
    return [cell for part in parts for cell in part.split() or [""]]


def read_row(line: int, text: str, *, digits: bool = True) -> Row:
    """The numbers in `text`. With `digits` they may stand with nothing between them, and a dot is a zero."""
    if len(text) > 128 * MAX_LENGTH:
        raise ValueError(f"line {line}: a row must have at most {MAX_LENGTH} entries, not {len(text)} characters")
    bare = text.replace(", ", ",").strip(" ")
    if len(bare) > 2 and bare[1] in " ,;\t" and bare[1::2] == bare[1] * (len(bare) // 2) and _all_digits(bare[::2]):
        return _packed(line, bare[::2])
    cells = split_cells(text)
    if digits and (len(cells) == 1 or re.fullmatch(r" *+\d{2,}+ *+\| *+\d{2,}+ *+", text)):
        joined = "".join(cells)
        if _all_digits(joined) or ("0" not in joined and len(joined) > 2 and _all_digits(joined.replace(".", "0"))):
            return _packed(line, joined.replace(".", "0"))
    values = {cell: _value(line, cell, digits) for cell in dict.fromkeys(cells)}
    return Row(line, np.fromiter(map(values.__getitem__, cells), np.float64, len(cells)))


def _all_digits(text: str) -> bool:
    return text.isascii() and text.encode().isdigit()


def _packed(line: int, digits: str) -> Row:
    return Row(line, np.frombuffer(digits.encode(), np.uint8) - np.uint8(ord("0")))


def _value(line: int, cell: str, dots: bool) -> float:
    if dots and cell == ".":
        return 0
    if not NUMBER.fullmatch(cell):
        raise not_a_number(line, cell)
    return float(cell)


def not_a_number(line: int, cell: str) -> ValueError:
    if re.search(r"\.\.\.|[⋮⋯⋱]|\\[cdlv]?dots", cell):
        return ValueError(f"line {line}: the matrix must be whole, but this printout is elided with '...'")
    return ValueError(f"line {line}: each entry must be a number, not {cell[:20]!r}")


def number_rows(lines: list[Line]) -> tuple[list[Row], tuple[str, ...]]:
    """The rows of a format whose own counts would show a lost line, and the titles and comments above them."""
    rows: list[Row] = []
    notes: list[str] = []
    for line in lines:
        text = line.text.replace("[", " ").replace("]", " ")
        if not rows and not all(map(NUMBER.fullmatch, split_cells(text[:MAX_NOTE]))):
            notes += [line.text[:MAX_NOTE], line.comment]
        elif text.strip(",;| \t\"'"):
            rows.append(read_row(line.number, text, digits=False))
        elif not rows:
            notes.append(line.comment)
    return rows, tuple(notes)


def whole(row: Row, what: str, low: int, high: int, advice: str = "") -> np.ndarray:
    """The row as integers from `low` to `high`."""
    values = row.values.astype(np.float64)
    if (wrong := (values < low) | (values > high) | (values != np.floor(values))).any():
        rule = f"{what} must be whole numbers from {low} to {high}"
        raise ValueError(f"line {row.line}: {rule}, not {values[wrong][0]:.12g}{advice}")
    return values.astype(np.int32)
