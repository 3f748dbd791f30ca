"""Digits, erasures and Gaussian noise from raw random bits.

NumPy's normal generator would take a third as long as decoding, and only its raw bits are promised to stay the same
from release to release. These kernels use exactly rounded operations alone, so every CPU draws the same noise.
"""

from typing import Any

import numpy as np

from grslib._compile.jit import inlined, kernel
from grslib._compile.lanes import FLOAT_LANES, convert, load, reinterpret, sqrt, store, where

NORMALS_AT_ONCE = 2 * FLOAT_LANES
WORDS_AT_ONCE = 3 * FLOAT_LANES // 2  # the 64-bit words that they take


@kernel
def fill_normal(bits: np.ndarray, normals: np.ndarray) -> None:
    """Box-Muller, from three int32 for each pair. The radius has 62 bits, so the tail is true out to 9.3σ."""
    for block in range(len(normals) // NORMALS_AT_ONCE):
        high, low, angle = (
            load(bits, 3 * FLOAT_LANES * block),
            load(bits, 3 * FLOAT_LANES * block + FLOAT_LANES),
            load(bits, 3 * FLOAT_LANES * block + 2 * FLOAT_LANES),
        )
        uniform = (convert(high >> 1, np.float32) + (convert(low >> 1, np.float32) + 0.5) * 2.0**-31) * 2.0**-31
        radius = sqrt(_log(uniform) * -2)
        cosine, sine = _unit_vector(angle)
        store(normals, NORMALS_AT_ONCE * block, radius * cosine)
        store(normals, NORMALS_AT_ONCE * block + FLOAT_LANES, radius * sine)


@inlined
def _log(x: Any) -> Any:
    """ln(2^e·f), with f within √2 of 1 and ln f = 2·artanh((f − 1)/(f + 1))."""
    shifted = reinterpret(x, np.int32) + (0x3F800000 - 0x3F3504F3)
    fraction = reinterpret((shifted & 0x7FFFFF) + 0x3F3504F3, np.float32)
    t = (fraction - 1) / (fraction + 1)
    square = t * t
    series = t * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7 + square * (2 / 9)))))
    return convert((shifted >> 23) - 127, np.float32) * np.log(2) + series


@inlined
def _unit_vector(bits: Any) -> tuple[Any, Any]:
    """A uniform point on the circle: an angle within π/4 of an axis, and two bits to choose the axis."""
    angle = convert(bits, np.float32) * (np.pi / 4 * 2.0**-31)
    square = angle * angle
    sine = angle * (1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040 - square * (1 / 362880)))))
    cosine = 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720 - square * (1 / 40320))))
    cosine = where(bits & 1 != 0, 0 - cosine, cosine)
    return where(bits & 2 != 0, sine, cosine), where(bits & 2 != 0, cosine, sine)


@kernel
def fill_digits(p: int, bits: np.ndarray, digits: np.ndarray) -> None:
    """Uniform digits, from a uint32 each."""
    for i in range(len(digits)):
        digits[i] = np.int64(bits[i]) * p >> 32


@kernel
def flag_differences(left: np.ndarray, right: np.ndarray, differs: np.ndarray) -> None:
    for frame in range(len(left)):
        difference = np.uint8(0)
        for i in range(left.shape[1]):
            difference = np.uint8(difference | left[frame, i] ^ right[frame, i])
        differs[frame] = difference != 0


@kernel
def choose_subsets(sizes: np.ndarray, bits: np.ndarray, chosen: np.ndarray) -> None:
    """Flag a uniform subset of each row, of the given size, by selection sampling from a uint32 an item."""
    items = chosen.shape[1]
    for frame in range(len(sizes)):
        wanted = sizes[frame]
        for i in range(items):
            take = np.int64(bits[frame, i]) * (items - i) >> 32 < wanted
            chosen[frame, i] = take
            wanted -= take


def random_uint32(bits: np.random.BitGenerator, count: int) -> np.ndarray:
    return bits.random_raw(-(-count // 2)).view(np.uint32)[:count]


def random_digits(bits: np.random.BitGenerator, p: int, frames: int, length: int) -> np.ndarray:
    count = frames * length
    if p == 2:
        return np.unpackbits(bits.random_raw(-(-count // 64)).view(np.uint8), count=count).reshape(frames, length)
    digits = np.empty(count, np.uint8)
    fill_digits(p, random_uint32(bits, count), digits)
    return digits.reshape(frames, length)


def standard_normal(bits: np.random.BitGenerator, count: int) -> np.ndarray:
    blocks = -(-count // NORMALS_AT_ONCE)
    normals = np.empty(blocks * NORMALS_AT_ONCE, np.float32)
    fill_normal(bits.random_raw(blocks * WORDS_AT_ONCE).view(np.int32), normals)
    return normals[:count]
