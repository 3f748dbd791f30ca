"""Uniform digits, random subsets and Gaussian noise.

In go the raw bits of a NumPy bit generator, and out come filled arrays. We do not use NumPy's own normal generator for
two reasons: it would take a third as long as decoding, and NumPy promises only that its raw bits stay the same from
release to release. The kernels use only operations that are exactly rounded, so every CPU draws the same noise.
"""

from typing import Any

import numpy as np

from grslib._compile.jit import inlined, kernel
from grslib._compile.lanes import FLOAT_LANES, convert, load, reinterpret, sqrt, store, where
from grslib.channels.self_check import CHECKED, check_kernel

_BLOCK = 2 * FLOAT_LANES  # the normal values made at once, from three vectors of random int32
_ONE = 0x3F800000  # the bits of the float32 1.0
_SQRT_HALF = 0x3F3504F3  # and of √½


def random_uint32(bits: np.random.BitGenerator, count: int) -> np.ndarray:
    return bits.random_raw(-(-count // 2)).view(np.uint32)[:count]


def random_digits(bits: np.random.BitGenerator, p: int, frames: int, length: int) -> np.ndarray:
    """Uniform uint8 digits below p, of shape (frames, length)."""
    count = frames * length
    if p == 2:
        return np.unpackbits(bits.random_raw(-(-count // 64)).view(np.uint8), count=count).reshape(frames, length)
    raw = random_uint32(bits, count)
    digits = np.empty(count, np.uint8)
    _fill_digits(p, raw, digits)
    check_kernel("random digits", lambda: (digits[:CHECKED], np.floor(raw[:CHECKED] / 2**32 * p)))
    return digits.reshape(frames, length)


def standard_normal(bits: np.random.BitGenerator, count: int) -> np.ndarray:
    """A flat float32 array of Gaussian values with mean 0 and variance 1."""
    blocks = -(-count // _BLOCK)
    raw = random_uint32(bits, 3 * FLOAT_LANES * blocks).view(np.int32)
    normals = np.empty(blocks * _BLOCK, np.float32)
    fill_normal(raw, normals)
    check_kernel("Gaussian noise", lambda: (normals[:CHECKED], _box_muller(raw[: 3 * CHECKED // 2])))
    return normals[:count]


def flag_differences(left: np.ndarray, right: np.ndarray, differs: np.ndarray) -> None:
    """Set `differs[i]` to whether row i of the two uint8 arrays differs."""
    _flag_differences(left, right, differs)
    check_kernel("comparing words", lambda: (differs[:CHECKED], (left[:CHECKED] != right[:CHECKED]).any(axis=1)))


def choose_subsets(sizes: np.ndarray, raw: np.ndarray, chosen: np.ndarray) -> None:
    """Flag a uniform subset of `sizes[i]` items in row i of `chosen`. `raw` holds a random uint32 for each item."""
    _choose_subsets(sizes, raw, chosen)
    check_kernel("random subsets", lambda: (chosen[:CHECKED].sum(axis=1), sizes[:CHECKED]))


def _box_muller(raw: np.ndarray) -> np.ndarray:
    """What `fill_normal` computes, in NumPy."""
    high, low, angle = raw.reshape(-1, 3, 1, FLOAT_LANES).swapaxes(0, 1)
    uniform = (high.view(np.uint32) // 2 + (low.view(np.uint32) // 2 + 0.5) / 2**31) / 2**31
    pairs = np.hstack([np.cos(angle * np.pi / 2**33) * (1 - 2 * (angle & 1)), np.sin(angle * np.pi / 2**33)])
    return (np.sqrt(-2 * np.log(uniform)) * np.where(angle & 2, pairs[:, ::-1], pairs)).ravel()


@kernel
def fill_normal(raw: np.ndarray, normals: np.ndarray) -> None:
    """The Box-Muller method: √(−2·ln u) times a uniform point on the unit circle gives two normal values.

    The uniform u has 62 bits, so the tail of the distribution is right out to 9.3σ.
    """
    for block in range(len(normals) // _BLOCK):
        start = 3 * FLOAT_LANES * block
        high = convert(load(raw, start) >> 1, np.float32)
        low = convert(load(raw, start + FLOAT_LANES) >> 1, np.float32)
        uniform = (high + (low + 0.5) * 2.0**-31) * 2.0**-31
        radius = sqrt(_log(uniform) * -2)
        cosine, sine = _unit_vector(load(raw, start + 2 * FLOAT_LANES))
        store(normals, _BLOCK * block, radius * cosine)
        store(normals, _BLOCK * block + FLOAT_LANES, radius * sine)


@inlined
def _log(x: Any) -> Any:
    """ln x = e·ln 2 + ln f, where x = 2^e·f and √½ ≤ f < √2. The series is that of ln f = 2·artanh((f − 1)/(f + 1))."""
    shifted = reinterpret(x, np.int32) + (_ONE - _SQRT_HALF)
    # A float32 has 23 bits of fraction, and its exponent is stored with 127 added.
    fraction = reinterpret((shifted & 0x7FFFFF) + _SQRT_HALF, np.float32)
    t = (fraction - 1) / (fraction + 1)
    square = t * t
    series = t * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7 + square * (2 / 9)))))
    return convert((shifted >> 23) - 127, np.float32) * np.log(2) + series


@inlined
def _unit_vector(raw: Any) -> tuple[Any, Any]:
    """A uniform point on the circle. The angle is within π/4 of an axis, where Taylor series are accurate."""
    angle = convert(raw, np.float32) * (np.pi / 4 * 2.0**-31)
    square = angle * angle
    sine = angle * (1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040 - square * (1 / 362880)))))
    cosine = 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720 - square * (1 / 40320))))
    # The two lowest bits choose one of the four half-axes.
    cosine = where(raw & 1 != 0, 0 - cosine, cosine)
    return where(raw & 2 != 0, sine, cosine), where(raw & 2 != 0, cosine, sine)


@kernel
def _fill_digits(p: int, raw: np.ndarray, digits: np.ndarray) -> None:
    for i in range(len(digits)):
        digits[i] = np.int64(raw[i]) * p >> 32


@kernel
def _flag_differences(left: np.ndarray, right: np.ndarray, differs: np.ndarray) -> None:
    for frame in range(len(left)):
        difference = np.uint8(0)
        for i in range(left.shape[1]):
            difference = np.uint8(difference | left[frame, i] ^ right[frame, i])
        differs[frame] = difference != 0


@kernel
def _choose_subsets(sizes: np.ndarray, raw: np.ndarray, chosen: np.ndarray) -> None:
    """Selection sampling: take each item with probability (items still wanted) / (items still to come)."""
    items = chosen.shape[1]
    for frame in range(len(sizes)):
        taken = 0
        for i in range(items):
            take = (np.int64(raw[frame, i]) * (items - i) >> 32) + taken < sizes[frame]
            chosen[frame, i] = take
            taken += take
