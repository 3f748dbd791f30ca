"""The classical binary codes that GRS codes are compared against."""

from collections.abc import Sequence

import numpy as np

from grslib import _checks
from grslib.codes.digits import digit_field, matmul
from grslib.codes.field import extension_field
from grslib.codes.linear import LinearCode


def _log2_length(length: int, shortest: int, longest: int = _checks.MAX_LENGTH) -> int:
    length = _checks.integer("length", length, shortest, longest)
    if length & (length - 1):
        raise ValueError(f"length must be a power of two, not {length}")
    return length.bit_length() - 1


def extended_bch(length: int, dimension: int) -> LinearCode:
    """The narrow-sense primitive BCH code with an overall parity bit last. Position j stands for α^j.

    The highest dimension gives the extended Hamming code.

    >>> extended_bch(8, 4).parity_check.shape
    (4, 8)
    """
    m = _log2_length(length, 4)
    length, dimension = _checks.code_size(length, dimension)
    order = length - 1
    roots: set[int] = set()
    leaders, dimensions = [], []
    for exponent in range(1, order):
        if exponent not in roots:
            roots |= {(exponent << shift) % order for shift in range(m)}
            leaders.append(exponent)
            dimensions.append(order - len(roots))
    if dimension not in dimensions:
        nearest = sorted(sorted(dimensions, key=lambda k: abs(k - dimension))[:4])
        raise ValueError(f"dimension must be that of a BCH code of length {order}, such as {nearest}, not {dimension}")
    field = extension_field(2, m)
    used = leaders[: dimensions.index(dimension) + 1]
    checks = np.vstack([field.image(field.power(exponent * np.arange(order))).T for exponent in used])
    return LinearCode(parity_check=np.vstack([np.pad(checks, ((0, 0), (0, 1))), np.ones(length, np.uint8)]), p=2)


def polar_log_erasures(length: int, erasure_probability: float) -> np.ndarray:
    """ln Z of each bit channel that polarisation makes of a BEC, in the row order of the Kronecker power."""
    erasure_probability = _checks.real("erasure_probability", erasure_probability, 0, 1, strict=True)
    log_z = np.log([erasure_probability])
    for _ in range(_log2_length(length, 2, 2**24)):
        log_z = np.column_stack([log_z + np.log1p(-np.expm1(log_z)), 2 * log_z]).ravel()
    return log_z


def polar_code(length: int, dimension: int, design_erasure: float, crc: Sequence[int] | None = None) -> LinearCode:
    """Arıkan's polar code, designed for the BEC with erasure probability `design_erasure`.

    `crc` lists the exponents of a CRC polynomial, such as (6, 5, 0) for x^6 + x^5 + 1. The check bits follow the
    message and take further bit channels, so `dimension` is the size of the message.

    >>> polar_code(4, 1, design_erasure=0.5).generator.tolist()
    [[1, 1, 1, 1]]
    """
    length, dimension = _checks.code_size(length, dimension)
    outer = _crc_generator(dimension, (0,) if crc is None else crc, length - dimension)
    ranked = np.argsort(polar_log_erasures(length, design_erasure), kind="stable")
    rows = np.sort(ranked[: outer.shape[1]]).astype(np.int16)
    transform = (np.arange(length, dtype=np.int16) & ~rows[:, None]) == 0
    return LinearCode(generator=matmul(digit_field(2), outer, transform.view(np.uint8)), p=2)


def _crc_generator(dimension: int, crc: Sequence[int], room: int) -> np.ndarray:
    """[I | P], where the first message bit is the coefficient of the highest power."""
    exponents = {_checks.integer("an exponent of crc", exponent, 0, room) for exponent in crc}
    if 0 not in exponents or len(exponents) != len(crc):
        raise ValueError(f"crc must list distinct exponents, 0 among them, such as (6, 5, 0), not {crc}")
    degree, polynomial = max(exponents), sum(1 << exponent for exponent in exponents)
    generator = np.eye(dimension, dimension + degree, dtype=np.uint8)
    remainder = polynomial ^ (1 << degree)
    for row in generator[::-1]:
        row[dimension:] = [remainder >> bit & 1 for bit in reversed(range(degree))]
        remainder = min(remainder << 1, remainder << 1 ^ polynomial)
    return generator
