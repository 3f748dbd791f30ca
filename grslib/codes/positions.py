"""Checks of a user's choice of positions in a word, and of a word's length."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks

Positions = ArrayLike | Iterable[int] | slice


def position_mask(positions: Positions, length: int, name: str = "positions") -> np.ndarray:
    """True at the chosen positions, which index as in NumPy. A repeated one is refused, since it is probably a typo."""
    given: Any = positions
    if isinstance(positions, slice):
        given = np.arange(length)[positions]
    elif isinstance(positions, Iterable) and not isinstance(positions, np.ndarray | str | bytes):
        given = list(positions)
    chosen = _checks.numeric(name, given)
    if chosen.dtype == bool:
        if chosen.shape != (length,):
            raise ValueError(f"{name}, as a mask, must have shape ({length},), not {chosen.shape}")
        return chosen
    if chosen.ndim > 1:
        raise ValueError(f"{name} must be a flat list, not of shape {chosen.shape}")
    mask = np.zeros(length, bool)
    for value in chosen.ravel().tolist():
        position = _checks.integer(name, value, -length, length - 1)
        if mask[position]:
            raise ValueError(f"{name} must be distinct, or a mask of booleans, but {position % length} is repeated")
        mask[position] = True
    return mask


def log2_length(length: int, shortest: int, longest: int = _checks.MAX_LENGTH) -> int:
    """m, for a length that must be 2^m."""
    length = _checks.integer("length", length, shortest, longest)
    if length & (length - 1):
        raise ValueError(f"length must be a power of two, not {length}")
    return length.bit_length() - 1
