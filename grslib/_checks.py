"""Argument checks. Each error names the argument, the rule and the value received."""

import math
import numbers
import sys
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

MAX_LENGTH = 16384

T = TypeVar("T")


def integer(name: str, value: Any, low: int, high: int | None = None) -> int:
    """An int in low..high. Whole floats such as 1e6 pass."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    whole: Any = value
    if not isinstance(value, numbers.Integral) and not float(value).is_integer():
        raise ValueError(f"{name} must be an integer, not {value}")
    if whole < low or (high is not None and whole > high):
        rule = f"at least {low}" if high is None else f"between {low} and {high}"
        raise ValueError(f"{name} must be {rule}, not {value}")
    return int(whole)


def real(name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, strict: bool = False) -> float:
    """A finite float in [low, high], or in (low, high) if strict."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    number = float(value)
    if not math.isfinite(number) or not low <= number <= high or (strict and number in (low, high)):
        raise ValueError(f"{name} must be finite and {'strictly ' * strict}between {low:g} and {high:g}, not {value}")
    return number


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """One of the strings in `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")
    return value


def instance(name: str, value: Any, kind: type[T]) -> T:
    """A value of the given class."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
    return value


def numeric(name: str, values: ArrayLike, *trailing: int) -> np.ndarray:
    """A plain array of real numbers whose last axes have the given sizes. It may share the caller's memory."""
    if is_sparse(values):
        values = _dense(name, values)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array: {error}") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.shape == (0,) and trailing:
        return array.reshape(0, *trailing)
    if trailing and array.shape[-len(trailing) :] != trailing:
        raise ValueError(f"{name} must have shape (..., {', '.join(map(str, trailing))}), not {array.shape}")
    return array


def is_sparse(values: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")  # whoever holds such a matrix has imported it
    return sparse is not None and sparse.issparse(values)


def _dense(name: str, matrix: Any) -> np.ndarray:
    """A SciPy sparse matrix as an array, of bytes if it holds digits."""
    if math.prod(matrix.shape) > MAX_LENGTH**2:
        raise ValueError(f"{name} must have at most {MAX_LENGTH} × {MAX_LENGTH} entries, not shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    if entries.dtype.kind in "iuf":
        entries.data = entries.data.astype(np.float64)  # so that repeated entries add up without wrapping round
        entries.sum_duplicates()
        if np.isin(entries.data, np.arange(256)).all():
            entries.data = entries.data.astype(np.uint8)
    return entries.toarray()


def elements(name: str, values: ArrayLike, order: int, *trailing: int) -> np.ndarray:
    """Like `numeric`, for whole numbers from 0 to order − 1."""
    array = numeric(name, values, *trailing)
    field_order = getattr(type(values), "order", order)
    if field_order != order:
        raise ValueError(f"{name} must be over GF({order}), not GF({field_order})")
    fractional = array.dtype.kind == "f" and bool((array != np.floor(array)).any())
    if array.size and (fractional or array.min() < 0 or float(array.max()) >= order):
        wrong = (array < 0) | (array >= np.int64(order)) | (array != np.floor(array))
        place = tuple(map(int, np.argwhere(wrong)[0]))
        raise ValueError(f"{name} must hold whole numbers from 0 to {order - 1}, not {array[place]} at {place}")
    return array


def digits(name: str, values: ArrayLike, p: int, *trailing: int) -> np.ndarray:
    """Elements of GF(p) as uint8."""
    return elements(name, values, p, *trailing).astype(np.uint8, copy=False)


def as_frames(array: np.ndarray, width: int) -> np.ndarray:
    """One frame a row, laid out as kernels are compiled for: contiguous, aligned and writeable."""
    return np.require(array.reshape(-1, width), requirements=["C", "A", "W"])


def code_size(length: Any, dimension: Any, longest: int = MAX_LENGTH) -> tuple[int, int]:
    """A length N and a dimension K with 0 < K < N."""
    length = integer("length", length, 2, longest)
    return length, integer("dimension", dimension, 1, length - 1)


def frozen(array: np.ndarray) -> np.ndarray:
    """Make an array read-only, since what was derived from it would go stale."""
    array.flags.writeable = False
    return array
