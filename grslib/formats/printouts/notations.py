"""Notations that are not read, recognised so that a refusal can name them.

This is used only after reading has failed. The reader's own message would point at one line and at the wrong cause.
"""

import re

from grslib.formats import titles
from grslib.formats.lines import Line
from grslib.formats.printouts.elements import USUAL_NAMES


def explain(lines: list[Line], p: int | None) -> str | None:
    """Why the file cannot be read, judged by its first lines, or None if its notation is none of those known here."""
    size = p or titles.field_of_notes([text[:1000] for line in lines[:200] for text in (line.text, line.comment)])[0]
    # Leave out a label such as "H =" or "row 3:", and the last cell of a line that is cut here.
    texts = [re.sub(r"^[^=:]*[=:]", "", line.text[:1000]) for line in lines[:200]]
    rows = [re.findall(r"[^\s,;|\"'\[\]{}()]+", row)[:100] for text in texts for row in re.split(r"[\]}] ?,", text)]
    # The message points at the first line that has no word in it.
    start = next((line.number for line in lines[:200] if re.match(r"(?!.*[g-z]{2}).*\w", line.text[:1000])), 1)
    if _has_powers(rows) and (not size or titles.field_degree(size) == 1):
        return (
            f"line {start}: the entries look like powers of a primitive element, but the field's size q is unknown;"
            " give p=q, and also poly= unless the field uses the Conway polynomial"
        )
    if _is_hexadecimal(rows):
        return f"line {start}: hexadecimal rows are not read, since programs order and pad the bits in different ways"
    if _lists_indices(rows, max(size or 3, 3)):
        return (
            f"line {start}: these look like lists of indices of the nonzero entries, which are read only in an alist or"
            " a Matrix Market file (if they are a matrix after all, p= must name their field)"
        )
    return None


def _made_of(pattern: str, rows: list[list[str]]) -> list[list[str]]:
    """The rows in which every cell fits the pattern."""
    return [row for row in rows if row and all(re.fullmatch(pattern, cell) for cell in row)]


def _has_powers(rows: list[list[str]]) -> bool:
    """Whether rows of numbers hold α more than once. A single letter may be a typing error."""
    cells = [cell for row in _made_of(rf"[\d.+*]*(?:{USUAL_NAMES}|z\d)?(?:\^\d*)?", rows) for cell in row]
    return sum(bool(re.search(r"[^\d.+]", cell)) for cell in cells) > 1 and not _is_hexadecimal(rows)


def _is_hexadecimal(rows: list[list[str]]) -> bool:
    """Whether rows are marked with 0x, or hold both letters and digits that no typing error in one place explains."""
    hexadecimal = [" ".join(row).lower() for row in _made_of(r"(?i)0x[\da-f]+[ul]*|[\da-f]+", rows)]
    # A line of letters alone is a word such as "added", unless it is as long as the last row.
    text = " ".join(row for row in hexadecimal if re.search(r"\d", row) or len(row) == len(hexadecimal[-1]))
    letters = re.findall("[a-f]", text)
    # Neither the header a, b, c, d nor a primitive element named a is hexadecimal.
    is_header = len(hexadecimal) > 1 and not re.search("[3-9a-f]", "".join(hexadecimal[1:]))
    is_symbol = set(letters) == {"a"} and not re.search(r"\wa|a\w", text)
    return "0x" in text or (bool(letters) and len(re.findall("[3-9a-f]", text)) > 1 and not is_header and not is_symbol)


def _lists_indices(rows: list[list[str]], size: int) -> bool:
    """Whether the rows of numbers reach beyond the field, and are lists without repeats or pairs 'row column'."""
    lists = [re.sub(r"( 0| -1)+$", "", " ".join(row)).split() for row in _made_of(r"\d{1,6}|-1", rows)]  # less padding
    if len(lists) < 2 or max(int(cell) for row in lists for cell in row) < size or max(map(len, lists)) < 2:
        return False
    # A list of indices has no repeats, while most rows of a matrix do. A tenth of the lines may be sizes or degrees.
    are_pairs = len(lists) > 3 and all(row[2:] in ([], ["1"]) for row in lists[1:])
    return are_pairs or sum(len(set(row)) == len(row) for row in lists) > 0.9 * len(lists)
