"""A user's choice of positions in a word."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks

Positions = ArrayLike | Iterable[int] | slice


def position_mask(positions: Positions, length: int) -> np.ndarray:
    """True at the chosen positions, which index as in NumPy. A repeat is refused, since it is a likely slip."""
    given: Any = positions
    if isinstance(positions, slice):
        given = np.arange(length)[positions]
    elif isinstance(positions, Iterable) and not isinstance(positions, np.ndarray | str | bytes):
        given = list(positions)
    chosen = _checks.numeric("positions", given)
    if chosen.dtype == bool:
        if chosen.shape != (length,):
            raise ValueError(f"positions, as a mask, must have shape ({length},), not {chosen.shape}")
        return chosen
    if chosen.ndim > 1:
        raise ValueError(f"positions must be a flat list, not of shape {chosen.shape}")
    mask = np.zeros(length, bool)
    for value in chosen.ravel().tolist():
        position = _checks.integer("positions", value, -length, length - 1)
        if mask[position]:
            raise ValueError(f"positions must be distinct, or a mask of booleans, but {position % length} is repeated")
        mask[position] = True
    return mask
