"""Matrix Market files, through SciPy."""

import io
import re
from typing import Any

import numpy as np

from grslib.formats import titles
from grslib.formats.lines import MAX_NOTE, NUMBER
from grslib.formats.stored import Stored, check_shape, checked_sparse, damage_refused

MAX_ENTRIES = 2**22

_BANNER = re.compile(r"(?im)^\W{0,9}MatrixMarket\b(.*)")
_KIND = re.compile(r"matrix (coordinate|array) (integer|unsigned-integer|real|double|pattern) (general|symmetric)")


def recognises(content: str) -> bool:
    return any("matrix " in banner[1].lower() for banner in _BANNER.finditer(content[:1000]))


def read(content: str) -> list[Stored]:
    """SciPy passes over whatever follows a number, so it is given only lines that were checked here."""
    import scipy.io

    banner = _BANNER.search(content[:1000])
    assert banner is not None
    words = " ".join(banner[1].lower().split("\r")[0].split())
    if not (kind := _KIND.fullmatch(words)):
        raise ValueError(f"the matrix must be integer, real or pattern, and general or symmetric, not {words[:60]!r}")
    content = content.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").rstrip("\x1a\0 \t\n") + "\n"
    if content.count("\n") > MAX_ENTRIES or content.count("%") > 10**5:
        raise ValueError(f"the file must have at most {MAX_ENTRIES} lines")
    notes = tuple(note.strip()[:MAX_NOTE] for note in re.findall(r"%(.*)", content)[1:50])
    body = re.sub(r"%.*", "", content)
    sparse = kind[1] == "coordinate"
    head = re.match(r"\s*+(\d{1,18})[ \t]++(\d{1,18})" + r"[ \t]++(\d{1,18})" * sparse + r"[ \t]*+\n", body)
    if not head:
        raise ValueError(f"the first line after the comments must be 'rows columns{' entries' * sparse}'")
    rows, columns, *count = map(int, head.groups())
    check_shape((rows, columns))
    if (count[0] if sparse else rows * columns // 2) > body.count("\n") or (kind[3] != "general" and rows != columns):
        raise ValueError(f"the file must hold the entries that {' '.join(head.groups())!r} declares; is it cut short?")
    cells = [r"\d{1,9}+"] * 2 * sparse + [NUMBER.pattern] * (kind[2] != "pattern" or not sparse)
    entry = r"[ \t]++".join(cells)
    good = re.compile(rf"(?:\s*+{entry}[ \t]*+\n)*+\s*+", re.ASCII).match(body, head.end())
    if good and good.end() < len(body):
        line, text = body.count("\n", 0, good.end()) + 1, body[good.end() :][:40].partition("\n")[0]
        raise ValueError(f"line {line}: an entry must be {len(cells)} numbers, not {text!r}")

    value = "pattern" if kind[2] == "pattern" and sparse else "real"
    checked = f"%%MatrixMarket matrix {kind[1]} {value} {kind[3]}\n{' '.join(head.groups())}\n{body[head.end() :]}"
    with damage_refused():
        matrix = scipy.io.mmread(io.BytesIO(checked.encode()))
    matrix = checked_sparse(matrix) if sparse else matrix
    return [Stored(_in_stated_field(matrix, notes), notes=notes)]


def _in_stated_field(matrix: Any, notes: tuple[str, ...]) -> Any:
    """QDistRnd's comment `Field: GF(q)` makes the entries residues if q is prime, and exponents if not."""
    order, _ = titles.field_of_notes([note for note in notes if note.startswith("Field:")])
    if order is None:
        return matrix
    if not titles.is_prime(order):
        raise ValueError(f"entries of GF({order}) that may be powers of a primitive element are not read")
    values = matrix if isinstance(matrix, np.ndarray) else matrix.data
    values[np.isfinite(values)] %= order
    return matrix
