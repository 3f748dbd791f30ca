"""Saving a code as a matrix file."""

import io
import itertools
import os
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from grslib import _checks
from grslib._text import as_path, replacing
from grslib.codes.linear import LinearCode
from grslib.formats import alist, titles
from grslib.formats.stored import MAX_FILE_BYTES

_NOT_WRITTEN = {".mat", ".npz", ".mtx", ".qc", ".m", ".json", ".xls", ".xlsx", ".gz", ".zip", ".pkl", ".pickle", ".h5"}


def write_code(code: LinearCode, path: str | os.PathLike[str], matrix: str = "parity_check") -> None:
    """Save a code's matrix, so that `read_code(path)` gives the same codewords over the same field.

    A file holds neither a coset nor the structure of a GRS code. It is replaced whole or not at all.

    Args:
        code: any linear code.
        path: a name that ends in `.alist` or `.npy` gives that format. Any other gives text, with commas for `.csv`.
        matrix: "parity_check", or "generator", which also keeps the codeword that each message is given. Redundant
            parity checks are written too, unless there are more checks than columns.

    Raises:
        ValueError: for the name of a format that is not written, or a file too large to be read back.

    Warns:
        UserWarning: if the code has a coset, which is left out.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_code(LinearCode(parity_check=[[1, 1, 0], [0, 1, 1]]), Path(folder, "repetition.csv"))
    ...     Path(folder, "repetition.csv").read_text().split()
    ['1,1,0', '0,1,1']
    """
    _checks.instance("code", code, LinearCode)
    file = as_path("path", path)
    entries = getattr(code, _checks.choice("matrix", matrix, titles.ROLES))
    if matrix == titles.PARITY_CHECK and len(code.all_checks) <= code.length:  # a taller one would look transposed
        entries = code.all_checks
    suffix = file.suffix.lower()
    if suffix in _NOT_WRITTEN:
        raise ValueError(f"path must name an .alist, .npy or text file, not a {suffix} file: {file}")
    if not 0 < code.dimension < code.length:
        raise ValueError(
            f"code must have a dimension from 1 to {code.length - 1} to be read back, not {code.dimension}"
        )
    if code.coset.any():
        warnings.warn(f"{file}: a matrix file cannot keep the coset, so it holds the linear code alone", stacklevel=2)

    # Other programs' readers of these formats expect no comment, so the title is written only where it is needed.
    is_role_clear = matrix == titles.PARITY_CHECK and not titles.file_is_named_generator(file.stem)
    is_field_clear = code.p == 2 or (suffix == ".alist" and not alist.may_be_exponents(entries, code.p))
    is_untitled = is_role_clear and is_field_clear and suffix in (".alist", ".npy", ".csv")
    title = b"" if is_untitled else titles.title(matrix, code.length, code.dimension, code.p).encode()
    if suffix == ".npy":
        array = io.BytesIO()
        np.save(array, entries, allow_pickle=False)
        _replace(file, [array.getvalue(), title])  # NumPy ignores what follows the array
    else:
        separator = {".csv": ",", ".tsv": "\t"}.get(suffix, " ")
        rows = alist.number_lines(entries, code.p) if suffix == ".alist" else (row.tolist() for row in entries)
        _replace(file, itertools.chain([title], (f"{separator.join(map(str, row))}\n".encode() for row in rows)))


def _replace(file: Path, parts: Iterable[bytes]) -> None:
    if file.exists() and not file.is_file():
        raise ValueError(f"path must name an ordinary file, not {file}")
    try:
        with replacing(file) as stream:
            for part in parts:
                stream.write(part)
                if stream.tell() > MAX_FILE_BYTES:
                    raise ValueError(f"{file}: the file must be at most 256 MiB to be read back; use .npy")
    except OSError as error:  # name the user's file, and not the draft
        raise OSError(error.errno, error.strerror, str(file)) from None
