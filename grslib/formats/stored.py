"""What every format's reader returns, and the limits that they share."""

import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from grslib._checks import MAX_LENGTH

MAX_FILE_BYTES = 2**28


class Stored(NamedTuple):
    """A matrix as a file holds it, with what the file says about it."""

    entries: Any  # an array or a SciPy sparse matrix; None for a variable of another kind
    name: str = ""
    notes: tuple[str, ...] = ()  # the titles and comments above it, in order
    p: int | None = None  # the field, where the format itself states it
    doubts: tuple[str, ...] = ()  # to be given as warnings


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or min(shape) < 1 or max(shape) > MAX_LENGTH:
        raise ValueError(f"the matrix must have 1 to {MAX_LENGTH} rows and columns, not shape {shape}")


def check_unpacked_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise ValueError(f"its contents must unpack to at most {MAX_FILE_BYTES >> 20} MiB; save a sparse matrix")


def checked_sparse(matrix: Any) -> Any:
    """SciPy trusts a file's indices, and adds up repeated entries: two ones would make a binary code ternary."""
    check_shape(matrix.shape)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():  # which SciPy checks only if the last pointer is positive
            raise ValueError("the index pointers of a sparse matrix must not decrease")
    entries = matrix.tocoo()
    places = np.sort(entries.row.astype(np.int64) * matrix.shape[1] + entries.col)
    if len(repeated := places[1:][places[1:] == places[:-1]]):
        row, column = divmod(int(repeated[0]), matrix.shape[1])
        raise ValueError(f"each entry must be given once, but row {row + 1}, column {column + 1} has a duplicate")
    return entries


@contextlib.contextmanager
def damage_refused() -> Iterator[None]:
    """Other libraries' readers meet a damaged file with almost any exception."""
    try:
        yield
    except ValueError:
        raise
    except Exception as error:
        raise ValueError(f"the file must be whole and undamaged ({type(error).__name__}: {error})") from None
