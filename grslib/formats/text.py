"""Matrices as people type them and as programs print them."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from grslib.formats import tables, titles
from grslib.formats.brackets import read_rows
from grslib.formats.lines import MAX_NOTE, Line, Row, not_a_number, split_cells, whole
from grslib.formats.statements import Block, split_blocks
from grslib.formats.stored import Stored, check_shape

MAX_MATRICES = 1000

_COLUMNS = re.compile(r"\s*Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?\s*")
_HARMLESS = re.compile(
    r"[\s,;}]*+(?:(?:\"?[nkdpqNK]\"?\s*+[=:]\s*+\d++|\"?\w++\": (?:\d++|\"[^\"]*+\")|end\w*+|sage:|>>>?|(?:gap|julia)>"
    r"|(?:print|disp|Display)\(\w++\))[\s,;}]*+)*+"
)


def read(lines: list[Line], p: int | None) -> list[Stored]:
    """Every matrix in the file. A line that is neither part of one nor surely a title is refused."""
    blocks, after = split_blocks(lines)
    blocks = _join_labelled_rows(blocks)
    if len(blocks) > MAX_MATRICES:
        raise ValueError(f"the file must hold one matrix or a few, not {len(blocks)}")
    blocks = _without_titles(blocks, after, p)
    if not blocks:
        for line in after[:100]:
            tables.check_title(line, 8, p or 3)
        raise ValueError("the file must hold a matrix, but no line of it is a row of numbers")
    for line in after:
        if not _HARMLESS.fullmatch(line.text):
            raise _unknown(line)

    found: list[Stored] = []
    for block in blocks:
        stored = _matrix(block, p)
        part = next(filter(None, (_COLUMNS.fullmatch(line.text) for line in block.titles[-1:])), None)
        if part and (part[1] != "1" or stored.entries.shape[1] != int(part[2] or 1)):
            found.append(_side_by_side(found.pop() if found else None, stored, part, block))
            continue
        if found:
            _check_is_another_matrix(block)
            stored = stored._replace(notes=(*_field_note(found[0]), *stored.notes))
        found.append(stored)
    if len(found) > 1 and not (found[0].name or titles.roles_of_notes(found[0].notes)):
        _check_is_another_matrix(blocks[1], unnamed=True)
    return [stored._replace(notes=(*(line.text[:MAX_NOTE] for line in after[:50]), *stored.notes)) for stored in found]


def _field_note(stored: Stored) -> list[str]:
    """A field named above the first matrix holds for the others too."""
    order, sure = titles.field_of_notes(stored.notes)
    return [f"{'field: ' * sure}GF({order})"] if order else []


def _unknown(line: Line) -> ValueError:
    """For words after a matrix. They may be a row with a slip, or a program that goes on to change it."""
    cells = split_cells(line.text[: 2**18])
    wrong = next((cell for cell in cells if not re.fullmatch(r"[\[\]{}()]*[\d.]{0,2}[\[\]{}()]*", cell)), line.text)
    if "=" in line.text or "(" in wrong:
        return ValueError(f"line {line.number}: a program is not run, so {line.text.strip()[:40]!r} is not understood")
    return not_a_number(line.number, "..." if "..." in line.text else wrong)


def _check_is_another_matrix(block: Block, unnamed: bool = False) -> None:
    """Otherwise it may be the rest of the one before."""
    words = [line for line in block.titles if not _HARMLESS.fullmatch(line.text)]
    for line in words:
        if re.search(r"=\s*[^\s\d=]|\)\s*=", line.text[:MAX_NOTE]) and not line.text.rstrip().endswith("("):
            raise _unknown(line)
    if unnamed or not (block.name or titles.roles_of_notes(block.notes)):
        line = words[0] if words else block.first or block.lines[0]
        raise ValueError(f"{_unknown(line)}; if the file holds several matrices, name each, as in 'H ='")


def _side_by_side(left: Stored | None, right: Stored, part: re.Match[str], block: Block) -> Stored:
    """MATLAB and Octave print a wide matrix in parts."""
    first, last = int(part[1]), int(part[2] or part[1])
    rows, columns = right.entries.shape
    if left is None or left.entries.shape != (rows, first - 1) or columns != last - first + 1:
        raise ValueError(f"line {block.titles[-1].number}: MATLAB's columns {first} to {last} must fit those before")
    check_shape((rows, last))
    return left._replace(entries=np.hstack([left.entries, right.entries]))


def _join_labelled_rows(blocks: list[Block]) -> list[Block]:
    """Consecutive lines labelled r1, r2, … are the rows of one matrix."""
    joined: list[Block] = []
    expected = None
    for block in blocks:
        match = re.fullmatch(r"(\D*)(\d{1,9})(\D*)", block.label)
        is_row = match and len(block.lines) == 1 and not re.search(r"\].*\d|;.*\d.*\]", block.lines[0].text[: 10**5])
        key = (match[1].strip(), int(match[2]), match[3]) if match and is_row else None
        if key and key == expected and not any(line.text for line in block.titles):
            joined[-1].lines += block.lines
            joined[-1].label = f"{key[0].strip('[')} ="
        else:
            joined.append(block)
        expected = key and (key[0], key[1] + 1, key[2])
    return joined


def _without_titles(blocks: list[Block], after: list[Line], p: int | None) -> list[Block]:
    """Return to the titles each first line that only looked like a row: `Table 2`, `[7, 4]` or column numbers."""
    kept: list[Block] = []
    carried: list[Line] = []
    for block in blocks:
        block.titles, carried = carried + block.titles, []
        for _ in range(5):
            if not block.first or not _is_title(block, p or _stated_order(block) or 3, len(blocks) == 1):
                break
            block.titles.append(block.first)
            block.label, block.calls, block.lines = "", "", block.lines[1:]
            block.first = block.lines[0] if block.lines and not block.titles[-1].text[:1].isdigit() else None
        if block.lines:
            kept.append(block)
        else:
            carried = block.titles
    after[:0] = carried
    return kept


def _is_title(block: Block, order: int, alone: bool) -> bool:
    assert block.first is not None
    text = block.lines[0].text
    if tables.is_column_numbers(block.first.text, order):
        return True
    if size := re.fullmatch(r"\s*\[(\d{1,9}), ?\d+(?:, ?\d+)?\][\s,;]*", text):
        return int(size[1]) >= order
    if not block.label or block.calls or "[" in text or "{" in text or "(" in text:
        return False
    if len(block.lines) == 1 and (alone or re.fullmatch(r"[GH]\W*", block.label)):
        return False
    try:
        widths = [len(read_rows([line])[0].values) for line in block.lines[:2]]
    except (ValueError, IndexError):
        return True
    return len(widths) == 1 or widths[0] != widths[1]


def _stated_order(block: Block) -> int | None:
    return titles.field_of_notes(block.notes)[0]


def _matrix(block: Block, p: int | None) -> Stored:
    rows = read_rows(block.lines)
    if not rows or not len(rows[0].values):
        raise ValueError(f"line {block.lines[0].number}: the matrix must not be empty")
    order = p or _stated_order(block)
    words = [line for line in block.titles if line.text]
    rows, notes, doubts = tables.without_margins(rows, words[-1].text if words else "", order)
    for line in [*words, Line(block.lines[0].number, block.label, "")]:
        tables.check_title(line, len(rows[0].values), max(order or 3, 3))
    entries = np.array(list(_digits(rows, p, order))) if len(rows) > 1 or not block.name else rows[0].values[None]
    if block.shape:
        if entries.size != np.prod(block.shape) or len(entries) not in (1, block.shape[0]):
            raise ValueError(f"line {rows[0].line}: the matrix must have the shape given, {block.shape}")
        entries = entries.reshape(block.shape)
    if any(re.search(r"type: .*(sparse|diagonal|permutation)", note) for note in block.notes):
        raise ValueError("Octave's text form of a sparse matrix is not read; save it with -v7")
    if block.calls.startswith("LinearCode("):
        notes.append("generator matrix")
    doubts += _gaps(rows, block)
    return Stored(entries.T if block.transposed else entries, block.name, (*block.notes, *notes), None, tuple(doubts))


def _digits(rows: list[Row], p: int | None, order: int | None) -> Iterator[np.ndarray]:
    top = (p or max(order or 3, 3)) - 1
    for row in rows:
        if row.values.dtype == np.uint8 and row.values.max() <= top:
            yield row.values
            continue
        advice = "" if p else " (give p for a larger field)"
        if row.values.min() < 0:
            advice = " (write −1 as p − 1; a quasi-cyclic base matrix needs the first line of a .qc file)"
        yield whole(row, "entries", 0, top, advice).astype(np.uint8)


def _gaps(rows: list[Row], block: Block) -> list[str]:
    """Blank lines mean nothing, unless they part the rows into what may be several matrices."""
    steps = [(b.number - a.number, b.number) for a, b in itertools.pairwise(block.lines)]
    least = min(steps, default=(0, 0))[0]
    starts = [number for step, number in steps if step > least]
    groups = np.bincount(np.searchsorted(starts, [row.line for row in rows], "right"))
    if np.count_nonzero(groups) < 2 or block.lines[0].text.count("[") > block.lines[0].text.count("]"):
        return []
    parted = f"line {starts[0]}: a gap parts the rows, as if the file held several matrices"
    if len(groups) == 2 and len(rows) == len(rows[0].values) and groups.min() > 1:
        raise ValueError(f"{parted}; name them 'G =' and 'H =', or close the gap")
    return [f"{parted}; they were read as one"] if groups.min() > 1 else []


def write(matrix: np.ndarray, separator: str) -> Iterator[str]:
    """The lines of a file."""
    for row in matrix:
        yield separator.join(map(str, row.tolist())) + "\n"
