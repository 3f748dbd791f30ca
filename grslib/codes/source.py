"""Sending bits with a ternary code: every three bits become two trits (ternary digits)."""

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks


def trits_needed(bits: int) -> int:
    """2·⌈bits/3⌉."""
    return 2 * -(-bits // 3)


def bits_to_trits(bits: ArrayLike) -> np.ndarray:
    """Map each three bits to two trits, such that 4·b_0 + 2·b_1 + b_2 = 3·t_0 + t_1.

    The paper sends a binary source with a ternary code in this way. Zeros fill up the last group of bits.

    >>> bits_to_trits([1, 0, 1]).tolist()
    [1, 2]
    """
    array = np.atleast_1d(_checks.digits("bits", bits, 2))
    array = np.pad(array, [(0, 0)] * (array.ndim - 1) + [(0, -array.shape[-1] % 3)])
    values = 4 * array[..., 0::3] + 2 * array[..., 1::3] + array[..., 2::3]
    return np.stack([values // 3, values % 3], axis=-1).reshape(*values.shape[:-1], 2 * values.shape[-1])


def trits_to_bits(trits: ArrayLike, length: int) -> tuple[np.ndarray, np.ndarray]:
    """The inverse of `bits_to_trits`: the `length` bits of each frame, and whether the frame is valid.

    No three bits map to the pair (2, 2). It is read as zeros and makes its frame invalid, which is a frame error.

    >>> bits, valid = trits_to_bits([[1, 2], [2, 2]], 3)
    >>> bits.tolist(), valid.tolist()
    ([[1, 0, 1], [0, 0, 0]], [True, False])
    """
    length = _checks.integer("length", length, 1)
    array = _checks.digits("trits", trits, 3, trits_needed(length))
    values = 3 * array[..., 0::2] + array[..., 1::2]
    bits = np.stack([values >> 2 & 1, values >> 1 & 1, values & 1], axis=-1)
    return bits.reshape(*values.shape[:-1], 3 * values.shape[-1])[..., :length], (values < 8).all(axis=-1)
