"""Saving a code as a matrix file."""

import os
import shutil
import uuid
import warnings
from collections.abc import Iterable
from pathlib import Path

from grslib import _checks
from grslib._text import as_path
from grslib.codes.linear import LinearCode
from grslib.formats import alist, numpy_files, text, titles
from grslib.formats.stored import MAX_FILE_BYTES
from grslib.formats.titles import GENERATOR, PARITY_CHECK

_NOT_WRITTEN = {".mat", ".npz", ".mtx", ".qc", ".m", ".json", ".xls", ".xlsx", ".gz", ".zip", ".pkl", ".pickle", ".h5"}


def write_code(code: LinearCode, path: str | os.PathLike[str], matrix: str = "parity_check") -> None:
    """Save a code's matrix, so that `read_code(path)` gives the same codewords over the same field.

    A file holds neither a coset nor the structure of a GRS code. It is replaced whole or not at all.

    Args:
        code: any linear code.
        path: a name that ends in `.alist` or `.npy` gives that format. Any other gives text, with commas for `.csv`.
        matrix: "parity_check", or "generator", which also keeps the codeword that each message is given.

    Raises:
        ValueError: for the name of a format that is not written, or a file too large to be read back.

    Warns:
        UserWarning: if the code has a coset, which is left out.
    """
    _checks.instance("code", code, LinearCode)
    file = as_path("path", path)
    entries = getattr(code, _checks.choice("matrix", matrix, (PARITY_CHECK, GENERATOR)))
    suffix = file.suffix.lower()
    if suffix in _NOT_WRITTEN:
        raise ValueError(f"path must name an .alist, .npy or text file, not a {suffix} file: {file}")
    if code.coset.any():
        warnings.warn(f"{file}: a matrix file cannot keep the coset, so it holds the linear code alone", stacklevel=2)

    # Other programs' readers of these formats expect no comment, so they get one only where it is needed.
    obvious = GENERATOR not in (matrix, titles.role_of_file(file.stem)) and (code.p == 2 or suffix == ".alist")
    untitled = obvious and suffix in (".alist", ".npy", ".csv")
    title = "" if untitled else titles.title(matrix, code.length, code.dimension, code.p)
    if suffix == ".npy":
        _replace(file, numpy_files.write_npy(entries, title), [])
    else:
        separator = {".csv": ",", ".tsv": "\t"}.get(suffix, " ")
        lines = alist.write(entries, code.p) if suffix == ".alist" else text.write(entries, separator)
        _replace(file, title.encode(), lines)


def _replace(file: Path, start: bytes, lines: Iterable[str]) -> None:
    target = file.resolve()  # so that a link keeps pointing at it
    if target.exists() and not target.is_file():
        raise ValueError(f"path must name an ordinary file, not {file}")
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as stream:
            size = stream.write(start)
            for line in lines:
                if (size := size + stream.write(line.encode())) > MAX_FILE_BYTES:
                    raise ValueError(
                        f"{file}: a file must be at most {MAX_FILE_BYTES >> 20} MiB to read back; use .npy"
                    )
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(file)) from None
    finally:
        draft.unlink(missing_ok=True)
