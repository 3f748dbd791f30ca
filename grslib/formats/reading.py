"""Finding a file's format, and reading a code from it."""

import os
import warnings
from collections.abc import Callable
from typing import Any

from grslib import _checks
from grslib._text import as_path, decode, read_bytes
from grslib.codes.digits import digit_field
from grslib.codes.linear import LinearCode
from grslib.formats import alist, matlab, matrix_market, numpy_files, quasi_cyclic
from grslib.formats.lines import first_rows, split_lines
from grslib.formats.meaning import interpret
from grslib.formats.printouts import notations, reader
from grslib.formats.stored import MAX_FILE_BYTES, Request, Stored
from grslib.formats.titles import ROLES

# The first bytes of files that are not read, and what to tell the user.
_NOT_READ = {
    (b"MATLAB 7.3",): "a MATLAB v7.3 file, which is HDF5; save it with save(..., '-v7')",
    (b"\x89HDF",): "an HDF5 file; save the matrix as .npy or text",
    (b"Octave-1-",): "an Octave binary file; save it with -v7",
    (b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5", b"cnumpy", b"(lp0"): "a Python pickle, which could run any program",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed with gzip, bzip2, xz or zstd; unpack it",
    (b"\xd0\xcf\x11\xe0",): "an Excel .xls workbook; save the matrix as CSV",
    (b"%PDF", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff"): "a PDF, RTF or picture file; save the matrix as plain text",
}
_BY_SUFFIX = {".mat": "MATLAB .mat", ".npz": "NumPy .npz", ".mtx": "Matrix Market", ".qc": "quasi-cyclic .qc"}


def read_code(
    path: str | os.PathLike[str],
    p: int | None = None,
    matrix: str | None = None,
    *,
    variable: str | None = None,
    transposed: bool | None = None,
    exponents: bool | None = None,
    poly: Any = None,
) -> LinearCode:
    """The code {c : H·cᵀ = 0} of the parity-check matrix H in a file, or the code {u·G} of a generator matrix G.

    The file may be text as typed or printed, an alist, NumPy's `.npy` or `.npz`, MATLAB's `.mat`, Matrix Market or a
    quasi-cyclic `.qc` file. The rows need not be independent. docs/matrix-files.md has the details.

    Args:
        path: the file. Its content decides the format.
        p: the size of the field. By default it is what the file says, or else 3 if the matrix holds a 2, or else 2.
        matrix: "parity_check" or "generator". By default it is what the variable's name, the title or the file's name
            says, or else "parity_check". It also chooses between a G and an H in one file.
        variable: the name of the matrix, in a file that holds several.
        transposed: whether each stored column is a row of the matrix, as in an alist that lists its rows first.
        exponents: whether the number e stands for α^e, where α is a root of `poly`. A full matrix then writes zero
            as −1. Entries that are written as powers, such as `w^2` or `Z(4)^2`, do not need this.
        poly: the primitive polynomial of the file's field, such as "x^6 + x + 1". The default is the Conway polynomial.
            Without `exponents`, the number Σ b_j·r^j stands for Σ b_j·α^j, where r is the field's characteristic.

    Raises:
        ValueError: if any part of the file is not understood. The message names the file, its format and the line.

    Warns:
        UserWarning: if the file could mean another code too. The message names the argument that settles it.

    >>> read_code("docs/example/golay.txt")
    <LinearCode [24, 12] over GF(2)>
    """
    file = as_path("path", path)
    request = Request(
        None if p is None else digit_field(p).p,
        None if matrix is None else _checks.choice("matrix", matrix, ROLES),
        None if variable is None else _checks.instance("variable", variable, str),
        None if transposed is None else _checks.instance("transposed", transposed, bool),
        None if exponents is None else _checks.instance("exponents", exponents, bool),
        poly,
    )
    data = read_bytes(file, MAX_FILE_BYTES)
    kind = _BY_SUFFIX.get(file.suffix.lower(), "")
    content: Any = None
    try:
        kind, read, content = _format_of(data, file.suffix.lower())
        code, messages = interpret(read(content, request), request, file.stem, either_way=kind == "alist")
    except (ValueError, TypeError) as error:
        # A file that is named as one of these formats keeps that format's own message.
        is_text = isinstance(content, list) and file.suffix.lower() not in (".alist", ".qc")
        cause = (is_text and notations.explain(content, request.p)) or str(error)
        place = f"{file} ({kind})" if kind else file
        raise ValueError(f"{place}{', ' if cause.startswith('line') else ': '}{cause}") from None
    for message in messages:
        warnings.warn(f"{file}: {message}", stacklevel=2)
    return code


def _format_of(data: bytes, suffix: str) -> tuple[str, Callable[[Any, Request], list[Stored]], Any]:
    """The name of the format, its reader, and what that reader takes: the bytes, the text or the list of lines."""
    for marks, what in _NOT_READ.items():
        if data.startswith(marks):
            raise ValueError(f"it is not read, since it is {what}")
    if data.startswith(b"\x93NUMPY") or suffix == ".npy":
        return "NumPy .npy", numpy_files.read_npy, data
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        return "NumPy .npz" if suffix == ".npz" or b".npy" in data[:200] else "", numpy_files.read_npz, data
    if matlab.recognises(data, suffix):
        return "MATLAB .mat", matlab.read, data
    text = decode(data).content
    if matrix_market.recognises(text):
        return "Matrix Market", matrix_market.read, text
    lines = split_lines(text)
    head = first_rows(lines)
    if suffix == ".alist" or alist.recognises(head):
        return "alist", alist.read, lines
    if quasi_cyclic.recognises(head, suffix):
        return _BY_SUFFIX[".qc"], quasi_cyclic.read, lines
    return f"{_BY_SUFFIX[suffix]} by name, read as text" if suffix in _BY_SUFFIX else "", reader.read, lines
