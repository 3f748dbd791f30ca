"""Hard decisions with erasures, as a user passes them."""

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks


def broadcast_erasures(received: ArrayLike, erased: ArrayLike, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Numbers and boolean flags of one shape, (..., N). Whether the numbers are digits is for the caller to check."""
    numbers = _checks.numeric("received", received, length)
    flags = _checks.numeric("erased", erased, length)
    if flags.dtype != bool:
        flags = _checks.digits("erased", flags, 2).astype(bool)
    try:
        shape = np.broadcast_shapes(numbers.shape, flags.shape)
    except ValueError:
        raise ValueError(f"erased must match received in shape, {numbers.shape}, not {flags.shape}") from None
    return np.broadcast_to(numbers, shape), np.broadcast_to(flags, shape)
