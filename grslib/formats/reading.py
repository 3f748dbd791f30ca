"""Finding a file's format, and reading a code from it."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path

from grslib import _checks
from grslib._text import as_path, check_size, decode
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode
from grslib.formats import alist, matlab, matrix_market, numpy_files, quasi_cyclic, text
from grslib.formats.lines import Line, Row, number_rows, split_lines
from grslib.formats.meaning import Request, interpret
from grslib.formats.stored import MAX_FILE_BYTES, Stored
from grslib.formats.titles import GENERATOR, PARITY_CHECK

_NOT_READ = {
    (b"MATLAB 7.3",): "a MATLAB v7.3 file, which is HDF5; save it with save(..., '-v7')",
    (b"\x89HDF",): "an HDF5 file; save the matrix as .npy or text",
    (b"Octave-1-",): "an Octave binary file; save it with -v7",
    (b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5", b"cnumpy", b"(lp0"): "a Python pickle, which could run any program",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed with gzip, bzip2, xz or zstd; unpack it",
    (b"\xd0\xcf\x11\xe0",): "an Excel .xls workbook; save the matrix as CSV",
    (b"%PDF", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff"): "a PDF, RTF or picture file; save the matrix as plain text",
}
_NAMED = {".mat": "MATLAB .mat", ".npz": "NumPy .npz", ".mtx": "Matrix Market", ".qc": "quasi-cyclic .qc"}


def read_code(
    path: str | os.PathLike[str],
    p: int | None = None,
    matrix: str | None = None,
    *,
    variable: str | None = None,
    transposed: bool | None = None,
) -> LinearCode:
    """The code of the parity-check or generator matrix in a file.

    The file may be text as typed or printed, an alist, NumPy's `.npy` or `.npz`, MATLAB's `.mat`, Matrix Market or a
    quasi-cyclic `.qc` file. Redundant rows are dropped. docs/matrix-files.md has the details.

    Args:
        path: the file. Its content decides the format.
        p: the size of the field. By default it is what the file says, or else 3 if the matrix holds a 2, or else 2.
        matrix: "parity_check" or "generator". By default it is what the variable's name, the title or the file's name
            says, or else "parity_check". It also chooses between a G and an H in one file.
        variable: the name of the matrix, in a file that holds several.
        transposed: whether each stored column is a row of the matrix, as in an alist that lists its rows first.

    Raises:
        ValueError: if any part of the file is not understood. The message names the file, its format and the line.

    Warns:
        UserWarning: if the file could mean another code too. The message names the argument that settles it.
    """
    file = as_path("path", path)
    request = Request(
        None if p is None else digit_field(p).p,
        None if matrix is None else _checks.choice("matrix", matrix, (PARITY_CHECK, GENERATOR)),
        None if variable is None else _checks.instance("variable", variable, str),
        None if transposed is None else _checks.instance("transposed", transposed, bool),
    )
    check_size(file, MAX_FILE_BYTES)
    kind = _NAMED.get(file.suffix.lower(), "")
    try:
        kind, read = _reader(file, request.p)
        code, doubts = interpret(read(), request, file.stem, either_way=kind == "alist")
    except (ValueError, TypeError) as error:
        place = f"{file} ({kind})" if kind else file
        raise ValueError(f"{place}{', ' if str(error).startswith('line') else ': '}{error}") from None
    for doubt in doubts:
        warnings.warn(f"{file}: {doubt}", stacklevel=2)
    return code


def _reader(file: Path, p: int | None) -> tuple[str, Callable[[], list[Stored]]]:
    """The name of the format, and what reads it."""
    with file.open("rb") as stream:
        data, suffix = stream.read(MAX_FILE_BYTES), file.suffix.lower()
    for marks, what in _NOT_READ.items():
        if data.startswith(marks):
            raise ValueError(f"it is not read, since it is {what}")
    if data.startswith(b"\x93NUMPY") or suffix == ".npy":
        return "NumPy .npy", lambda: numpy_files.read_npy(data)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        return "NumPy .npz" * (suffix == ".npz" or b".npy" in data[:200]), lambda: numpy_files.read_npz(data)
    if matlab.recognises(data, suffix):
        return "MATLAB .mat", lambda: matlab.read(data)
    content = decode(data).content
    if matrix_market.recognises(content):
        return "Matrix Market", lambda: matrix_market.read(content)
    lines = split_lines(content)
    head = _first_rows(lines)
    if suffix == ".alist" or alist.recognises(head):
        return "alist", lambda: alist.read(lines, p)
    if quasi_cyclic.recognises(head) or (suffix == ".qc" and head and len(head[0].values) == 3):
        return _NAMED[".qc"], lambda: quasi_cyclic.read(lines, p)
    return f"{_NAMED[suffix]} by name, read as text" if suffix in _NAMED else "", lambda: text.read(lines, p)


def _first_rows(lines: list[Line]) -> list[Row]:
    """Enough to tell the formats apart, or nothing if the lines are not plain numbers."""
    head = [line for line in lines if line.text.strip(",; \t")][:30]
    if any(len(line.text) > 2**20 for line in head):
        return []
    try:
        return number_rows([line for line in head if "[" not in line.text])[0][:5]
    except ValueError:
        return []
