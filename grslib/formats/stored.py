"""What the reader of every format is given, what it returns, and the limits that the readers share."""

import contextlib
import inspect
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from grslib._checks import MAX_LENGTH
from grslib.codes.field import Field, extension_field
from grslib.formats.titles import field_degree

MAX_FILE_BYTES = 2**28  # one byte for each entry of the largest matrix, MAX_LENGTH × MAX_LENGTH
MAX_MATRICES = 1000  # in one file


class Request(NamedTuple):
    """The arguments of `read_code`. None leaves a choice to the file."""

    p: int | None
    matrix: str | None
    variable: str | None
    transposed: bool | None
    exponents: bool | None
    poly: Any


class Stored(NamedTuple):
    """A matrix as a file holds it, with what the file says about it."""

    entries: Any  # an array or a SciPy sparse matrix; None for a variable of another kind
    name: str = ""
    notes: tuple[str, ...] = ()  # the titles and comments above it, with the nearest last
    p: int | None = None  # the size of the field, where the format itself states it
    warnings: tuple[str, ...] = ()
    poly: Any = None  # the polynomial that numbers the entries, if the file wrote them as powers such as w^2


def primitive_field(size: int, poly: Any) -> Field:
    """GF(size) with the powers of a root α of `poly`, or of the Conway polynomial if `poly` is None."""
    degree = field_degree(size) or 1  # `extension_field` refuses a size that no field has
    return extension_field(round(size ** (1 / degree)), degree, poly)


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or min(shape) < 1 or max(shape) > MAX_LENGTH:
        raise ValueError(f"the matrix must have 1 to {MAX_LENGTH} rows and columns, not shape {shape}")


def check_unpacked_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"its contents must unpack to at most {MAX_FILE_BYTES >> 20} MiB; save a sparse matrix")


def checked_sparse(matrix: Any) -> Any:
    """The sparse matrix in coordinate form, if its indices are valid and no entry is given twice.

    SciPy trusts the indices of a file. It also adds up repeated entries, so two ones would make a binary code ternary.
    """
    check_shape(matrix.shape)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():  # SciPy checks this only if the last pointer is positive
            raise ValueError("the index pointers of a sparse matrix must not decrease")
    entries = matrix.tocoo()
    places = np.sort(entries.row.astype(np.int64) * matrix.shape[1] + entries.col)
    repeated = places[1:][places[1:] == places[:-1]]
    if len(repeated):
        row, column = divmod(int(repeated[0]), matrix.shape[1])
        raise ValueError(f"each entry must be given once, but row {row + 1}, column {column + 1} has a duplicate")
    return entries


def as_sparse_arrays(reader: Callable[..., Any]) -> dict[str, bool]:
    """The option that asks SciPy's `loadmat` or `mmread` for sparse arrays. Version 1.18 warns without it.

    Older versions, such as 1.13, do not have the option.
    """
    return {"spmatrix": False} if "spmatrix" in inspect.signature(reader).parameters else {}


@contextlib.contextmanager
def damage_refused() -> Iterator[None]:
    """Turn every error into a ValueError. The readers of other libraries raise almost anything for a damaged file."""
    try:
        yield
    except ValueError:
        raise
    except Exception as error:
        raise ValueError(f"the file must be whole and undamaged ({type(error).__name__}: {error})") from None
