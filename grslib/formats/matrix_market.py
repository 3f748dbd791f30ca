"""Matrix Market files, through SciPy.

The first line is a banner that names the layout. After any comments come the sizes, and then one entry per line:
'row column value' in the coordinate layout, or only the value in the array layout.
"""

import io
import re

import numpy as np

from grslib.formats import titles
from grslib.formats.lines import MAX_NOTE, NUMBER
from grslib.formats.stored import Request, Stored, as_sparse_arrays, check_shape, checked_sparse, damage_refused

MAX_ENTRIES = 2**22
MAX_COMMENTS = 10**5

_BANNER = re.compile(r"(?im)^\W{0,9}MatrixMarket\b(.*matrix\s.*)")
_KIND = re.compile(r"matrix (coordinate|array) (integer|unsigned-integer|real|double|pattern) (general|symmetric)")


def recognises(content: str) -> bool:
    return bool(_BANNER.search(content[:1000]))


def read(content: str, request: Request) -> list[Stored]:
    import scipy.io

    content = content.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").rstrip("\x1a\0 \t\n") + "\n"
    if content.count("\n") > MAX_ENTRIES or content.count("%") > MAX_COMMENTS:
        raise ValueError(f"the file must have at most {MAX_ENTRIES} lines")
    notes = tuple(note.strip()[:MAX_NOTE] for note in re.findall(r"%(.*)", content)[1:50])
    checked = io.BytesIO(_checked_text(content).encode())
    with damage_refused():
        matrix = scipy.io.mmread(checked, **as_sparse_arrays(scipy.io.mmread))
    is_full = isinstance(matrix, np.ndarray)
    matrix = matrix if is_full else checked_sparse(matrix)

    # QDistRnd writes the comment `Field: GF(q)`. Its entries are residues if q is prime, and may be exponents if not.
    q, _ = titles.field_of_notes([note for note in notes if note.startswith("Field:")])
    if q and titles.field_degree(q) != 1 and request.exponents is None:
        raise ValueError(f"entries of GF({q}) may be powers of a primitive element; give exponents=True or False")
    if q and titles.field_degree(q) == 1 and not request.exponents:
        values = matrix if is_full else matrix.data
        values[np.isfinite(values)] %= q
    return [Stored(matrix, notes=notes)]


def _checked_text(content: str) -> str:
    """The file without its comments. SciPy ignores whatever follows a number, so every line is checked here first."""
    banner = " ".join(_BANNER.findall(content[:1000])[0].lower().split())
    kind = _KIND.fullmatch(banner)
    if not kind:
        raise ValueError(f"the matrix must be integer, real or pattern, and general or symmetric, not {banner[:60]!r}")
    layout, number_type, symmetry = kind.groups()
    is_sparse = layout == "coordinate"
    is_pattern = is_sparse and number_type == "pattern"
    names = ["rows", "columns", "entries"] if is_sparse else ["rows", "columns"]
    body = re.sub(r"%.*", "", content)
    head = re.match(r"\s*+" + r"[ \t]++".join(r"(\d{1,18})" for _ in names) + r"[ \t]*+\n", body)
    if not head:
        raise ValueError(f"the first line after the comments must be '{' '.join(names)}'")
    sizes = " ".join(head.groups())
    rows, columns, *count = map(int, head.groups())
    check_shape((rows, columns))
    fewest_lines = count[0] if is_sparse else rows * columns // 2  # a symmetric array lists only one triangle
    if fewest_lines > body.count("\n") or (symmetry != "general" and rows != columns):
        raise ValueError(f"the file must hold the entries that {sizes!r} declares; is it cut short?")
    indices = [r"\d{1,9}+", r"\d{1,9}+"] if is_sparse else []
    cells = indices if is_pattern else [*indices, NUMBER.pattern]
    entry = r"[ \t]++".join(cells)
    valid = re.compile(rf"(?:\s*+{entry}[ \t]*+\n)*+\s*+", re.ASCII).match(body, head.end())
    if valid and valid.end() < len(body):
        line = body.count("\n", 0, valid.end()) + 1
        text = body[valid.end() :][:40].partition("\n")[0]
        raise ValueError(f"line {line}: an entry must be {len(cells)} numbers, not {text!r}")
    # Declared as real, so that SciPy does not round 1.5 to a valid entry.
    number_type = "pattern" if is_pattern else "real"
    return f"%%MatrixMarket matrix {layout} {number_type} {symmetry}\n{sizes}\n{body[head.end() :]}"
