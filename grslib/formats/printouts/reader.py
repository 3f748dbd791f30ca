"""Reading every matrix in a text file. A line that is neither part of a matrix nor surely a title is refused."""

import itertools
import re

import numpy as np

from grslib.formats import titles
from grslib.formats.lines import MAX_NOTE, Line, Row, not_a_number, split_cells, whole
from grslib.formats.printouts import elements, tables
from grslib.formats.printouts.brackets import read_rows
from grslib.formats.printouts.statements import Block, split_blocks
from grslib.formats.stored import MAX_MATRICES, Request, Stored, check_shape

_COLUMNS = re.compile(r"\s*Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?\s*")
# What may follow a matrix, because it cannot change it: a size, a prompt, printing, making the code, asking about it.
_HARMLESS = re.compile(
    r"[\s,;}]*+(?:(?:\"?[nkdpqNK]\"?\s*+:?[=:]\s*+\d++|\"?\w++\": (?:\d++|\"[^\"]*+\")|end\w*+|sage:|>>>?|[A-Z];"
    r"|(?:gap|julia)>|(?:[Pp]rint|disp|Display)\b[^=;~\[]*+|(?:\w++ ?:?= ?)?(?:codes\.)?(?:Dual\(LinearCode\(H\w*+\)\)"
    r"|(?:LinearCode|(?:Generator|Check)MatCode|from_parity_check_matrix)[(<](?:GF\([\d^]++\)|[\w ,|\"])++[)>]"
    r"|(?:Minimum|Weight|Dimension|Length)\w*+\(\w++\)|\w++\.(?:minimum|weight|dimension|length)\w*+\(\)))[\s,;}]*+)*+"
)


def read(lines: list[Line], request: Request) -> list[Stored]:
    """Every matrix and vector in the file, in order. `meaning` chooses among them."""
    lines, field, replaced = elements.as_numbers(lines, request)
    if field is None:
        return [_warn_of_integers(stored, request) for stored in _read_numbers(lines, request)]
    found = _read_numbers(lines, request._replace(p=field.size, exponents=False))
    # Each replaced entry must be in a matrix. And beside α, a plain 2 is 1 + 1 and not the element numbered 2.
    if sum(int((stored.entries >= field.p).sum()) for stored in found) != sum(value >= field.p for value in replaced):
        rule = f"plain entries must be from 0 to {field.p - 1}, and powers outside the matrix must be in a comment"
        raise ValueError(f"the file uses powers of a primitive element of GF({field.size}), so {rule}")
    return [stored._replace(p=field.size, poly=field.poly) for stored in found]


def _warn_of_integers(stored: Stored, request: Request) -> Stored:
    """In `Matrix(GF(4), …)`, Magma and Sage take a plain 2 as 1 + 1 = 0, but we take it as the element numbered 2."""
    calls = [note for note in stored.notes if "atrix(" in note]
    size = stored.p or titles.field_of_notes(calls)[0] or 2
    degree = titles.field_degree(size)
    if degree < 2 or request.exponents or int(stored.entries.max()) ** degree < size:
        return stored
    warning = (
        f"the integers were read as the elements of GF({size}) that galois numbers so, but Magma and Sage would "
        "reduce them modulo the characteristic; write the entries as powers of a primitive element"
    )
    return stored._replace(warnings=(*stored.warnings, warning))


def _read_numbers(lines: list[Line], request: Request) -> list[Stored]:
    """Like `read`, for lines whose entries are all plain numbers."""
    blocks, after = split_blocks(lines)
    blocks = _join_labelled_rows(blocks)
    if len(blocks) > MAX_MATRICES:
        raise ValueError(f"the file must hold one matrix or a few, not {len(blocks)}")
    blocks, last_titles = _without_titles(blocks, request.p)
    after = last_titles + after
    if not blocks:
        for line in after[:100]:
            tables.check_title(line, 8, request.p or 3)
        raise ValueError("the file must hold a matrix, but no line of it is a row of numbers")
    for line in after:
        if not _HARMLESS.fullmatch(line.text):
            raise _not_understood(line)

    # A field that is named above the first matrix holds for the others too.
    size, is_certain = titles.field_of_notes(blocks[0].notes)
    for block in blocks[1:] if size else []:
        block.titles.insert(0, Line(0, "", f"field: GF({size})" if is_certain else f"GF({size})"))
    found: list[Stored] = []
    for block in blocks:
        stored = _matrix(block, request)
        part = _COLUMNS.fullmatch(block.titles[-1].text) if block.titles else None
        if part and (part[1] != "1" or stored.entries.shape[1] != int(part[2] or 1)):
            stored = _side_by_side(found.pop() if found else None, stored, part, block)
        elif found:
            _check_is_another_matrix(block, is_named=blocks[0].is_named and block.is_named)
        found.append(stored)
    # A later line such as C := LinearCode(M) tells what the matrix is, but any title above the matrix counts more.
    notes_after = tuple(line.text[:MAX_NOTE] for line in after[:50])
    return [stored._replace(notes=notes_after + stored.notes) for stored in found]


def _not_understood(line: Line) -> ValueError:
    """The error for words after a matrix. They may be a row with a typing error, or a program that changes it."""
    cells = split_cells(line.text[: 2**18])
    wrong = next((cell for cell in cells if not re.fullmatch(r"[\[\]{}()]*[\d.]{0,2}[\[\]{}()]*", cell)), line.text)
    if "=" in line.text or "(" in wrong:
        return ValueError(f"line {line.number}: a program is not run, so {line.text.strip()[:40]!r} is not understood")
    return not_a_number(line.number, "..." if "..." in line.text else wrong)


def _check_is_another_matrix(block: Block, is_named: bool) -> None:
    """Refuse a further block that may be the rest of the one before, or that follows a computation."""
    words = [line for line in block.titles if not _HARMLESS.fullmatch(line.text)]
    for line in words:
        if re.search(r"=\s*[^\s\d=]|\)\s*=", line.text[:MAX_NOTE]) and not line.text.rstrip().endswith("("):
            raise _not_understood(line)
    if not is_named:
        line = words[0] if words else block.first or block.lines[0]
        raise ValueError(f"{_not_understood(line)}; if the file holds several matrices, name each, as in 'H ='")


def _side_by_side(left: Stored | None, right: Stored, part: re.Match[str], block: Block) -> Stored:
    """Join the parts in which MATLAB and Octave print a wide matrix, each under a line "Columns 14 through 26"."""
    first = int(part[1])
    last = int(part[2] or first)
    rows, columns = right.entries.shape
    if left is None or left.entries.shape != (rows, first - 1) or columns != last - first + 1:
        raise ValueError(f"line {block.titles[-1].number}: MATLAB's columns {first} to {last} must fit those before")
    check_shape((rows, last))
    return left._replace(entries=np.hstack([left.entries, right.entries]))


def _join_labelled_rows(blocks: list[Block]) -> list[Block]:
    """Consecutive lines with the labels r1, r2, … are the rows of one matrix."""
    joined: list[Block] = []
    expected = None  # the label of the next row: its text before the number, the number, and its text after it
    for block in blocks:
        match = re.fullmatch(r"(\D*)(\d{1,9})(\D*)", block.label)
        is_row = len(block.lines) == 1 and not re.match(
            r"[^\]]*+\].*\d|[^;]*+;\D*+\d.*\]", block.lines[0].text[: 10**5]
        )
        label = (match[1].strip(), int(match[2]), match[3]) if match and is_row else None
        if label and label == expected and not any(line.text for line in block.titles):
            joined[-1].lines += block.lines
            joined[-1].label = f"{label[0].strip('[')} ="
        else:
            joined.append(block)
        expected = label and (label[0], label[1] + 1, label[2])
    return joined


def _without_titles(blocks: list[Block], p: int | None) -> tuple[list[Block], list[Line]]:
    """Move to the titles each first line that only looked like a row, such as `Table 2`, `[7, 4]` or column numbers.

    A block with no line left passes its titles on to the next. Those that remain at the end are returned too.
    """
    kept: list[Block] = []
    passed_on: list[Line] = []
    for block in blocks:
        block.titles = passed_on + block.titles
        for _ in range(5):
            size = p or titles.field_of_notes(block.notes)[0] or 3
            if not block.first or not _starts_with_title(block, block.first.text, size, len(blocks) == 1):
                break
            block.first_line_to_titles()
        passed_on = [] if block.lines else block.titles
        if block.lines:
            kept.append(block)
    return kept, passed_on


def _starts_with_title(block: Block, first: str, size: int, is_only_block: bool) -> bool:
    """Whether the block's `first` line is a title, for entries from a field of that `size`."""
    text = block.lines[0].text
    if tables.is_column_numbers(first, size):
        return True
    code_size = re.fullmatch(r"\s*\[(\d{1,9}), ?\d+(?:, ?\d+)?\][\s,;]*", text)
    if code_size:
        return int(code_size[1]) >= size
    if not block.label or block.calls or any(bracket in text for bracket in "[{("):
        return False
    if len(block.lines) == 1:
        return not (is_only_block or re.fullmatch(r"[GH]\W*", block.label))
    # A labelled line such as "Table 2" is a title if it is not as wide as the next line.
    try:
        return len({len(read_rows([line])[0].values) for line in block.lines[:2]}) > 1
    except (ValueError, IndexError):
        return True


def _matrix(block: Block, request: Request) -> Stored:
    """The matrix of one block, without its headers."""
    rows = read_rows(block.lines, block.shape)
    if not rows or not len(rows[0].values):
        raise ValueError(f"line {block.lines[0].number}: the matrix must not be empty")
    if any(re.search(r"type: .*(sparse|diagonal|permutation)", note) for note in block.notes):
        raise ValueError("Octave's text form of a sparse matrix is not read; save it with -v7")
    stated = titles.field_of_notes(block.notes)[0]
    size = request.p or stated
    names_ring = re.search(r"atrix\(\s*(?!ZZ|QQ)[A-Za-z]\w*,", block.calls)  # as in Matrix(F, …) after F := GF(7)
    if names_ring and not size:
        raise ValueError(f"line {rows[0].line}: the field of {block.calls[:40]!r} is not defined above it; give p")
    words = [line for line in block.titles if line.text]
    rows, notes, warnings = tables.without_margins(rows, words[-1].text if words else "", size)
    for line in [*words, Line(block.lines[0].number, block.label)]:
        tables.check_title(line, len(rows[0].values), max(size or 3, 3))
    if len(rows) == 1 and block.name:
        entries = rows[0].values[None]  # a vector of any numbers, such as a list of SNRs, may stand beside the matrix
    else:
        entries = np.array([_elements(row, request, request.p or max(size or 3, 3)) for row in rows])
    warnings += _gaps(rows, block)
    entries = entries.T if block.transposed else entries
    return Stored(entries, block.name, (*block.notes, *notes), stated if names_ring else None, tuple(warnings))


def _elements(row: Row, request: Request, size: int) -> np.ndarray:
    """The row as elements of a field of that `size`, or as exponents, of which −1 stands for the element zero."""
    if request.exponents:
        return whole(row, "exponents", -1, 255).astype(np.int16)
    if row.values.dtype == np.uint8 and row.values.max() < size:
        return row.values
    advice = "" if request.p else " (give p for a larger field)"
    if row.values.min() < 0:
        advice = " (write −1 as p − 1, or give exponents=True if it is the zero among exponents; a quasi-cyclic base "
        advice += "matrix needs the first line of a .qc file)"
    return whole(row, "entries", 0, size - 1, advice).astype(np.uint8)


def _gaps(rows: list[Row], block: Block) -> list[str]:
    """A warning if blank lines separate the rows into groups that may be several matrices."""
    steps = {second.number: second.number - first.number for first, second in itertools.pairwise(block.lines)}
    usual_step = min(steps.values(), default=0)
    starts = [number for number, step in steps.items() if step > usual_step]
    group_sizes = np.bincount(np.searchsorted(starts, [row.line for row in rows], "right"))
    is_in_brackets = block.lines[0].text.count("[") > block.lines[0].text.count("]")
    if len(group_sizes) < 2 or group_sizes.min() < 2 or is_in_brackets:
        return []
    gap = f"line {starts[0]}: a gap separates the rows, as if the file held several matrices"
    if len(group_sizes) == 2 and len(rows) == len(rows[0].values):  # K rows of G and N − K rows of H
        raise ValueError(f"{gap}; name them 'G =' and 'H =', or close the gap")
    return [f"{gap}; they were read as one"]
