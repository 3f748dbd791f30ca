"""The classical binary codes that GRS codes are compared against."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from grslib import _checks
from grslib.codes.digits import digit_field, matmul
from grslib.codes.field import Field, extension_field
from grslib.codes.grs import conventional_field
from grslib.codes.linear import LinearCode


def _log2_length(length: int, shortest: int, longest: int = _checks.MAX_LENGTH) -> int:
    length = _checks.integer("length", length, shortest, longest)
    if length & (length - 1):
        raise ValueError(f"length must be a power of two, not {length}")
    return length.bit_length() - 1


def extended_bch(length: int, dimension: int) -> LinearCode:
    """The narrow-sense primitive BCH code with an overall parity bit last. Position j stands for α^j.

    The highest dimension gives the extended Hamming code.

    Args:
        length: a power of two, at least 4.
        dimension: one that a BCH code of this length has.

    >>> extended_bch(8, 4).parity_check.shape
    (4, 8)
    """
    checks = _bch_checks(extension_field(2, _log2_length(length, 4)), dimension)
    return LinearCode(parity_check=np.vstack([np.pad(checks, ((0, 0), (0, 1))), np.ones(int(length), np.uint8)]), p=2)


def bch_code(length: int, dimension: int, *, poly: Any = None) -> LinearCode:
    """The narrow-sense primitive binary BCH code, as galois and MATLAB build it by default.

    A codeword lists the coefficients of c(x) from the highest power down. `encode` is systematic, with the message
    first. The highest dimension gives the Hamming code.

    Args:
        length: 2^m − 1, at least 3. `shortened` gives other lengths.
        dimension: one that a BCH code of this length has.
        poly: the primitive polynomial of GF(2^m), as for `GRSCode`. The default is MATLAB's.

    >>> bch_code(7, 4).encode([0, 0, 0, 1]).tolist()
    [0, 0, 0, 1, 0, 1, 1]
    """
    length = _checks.integer("length", length, 3, _checks.MAX_LENGTH)
    if length & (length + 1):
        raise ValueError(f"length must be 2^m − 1, not {length}; for others see extended_bch and code.shortened")
    checks = _bch_checks(conventional_field(2, length.bit_length(), poly), dimension)
    return LinearCode(parity_check=checks[:, ::-1], p=2)


def _bch_checks(field: Field, dimension: int) -> np.ndarray:
    """Column j holds the images of α^j, α^3j, …: one root from each class of conjugates."""
    order = field.size - 1
    dimension = _checks.integer("dimension", dimension, 1, order)
    roots: set[int] = set()
    leaders, dimensions = [], []
    for exponent in range(1, order):
        if exponent not in roots:
            roots |= {(exponent << shift) % order for shift in range(field.m)}
            leaders.append(exponent)
            dimensions.append(order - len(roots))
    if dimension not in dimensions:
        nearest = sorted(sorted(dimensions, key=lambda k: abs(k - dimension))[:4])
        raise ValueError(f"dimension must be that of a BCH code of length {order}, such as {nearest}, not {dimension}")
    used = leaders[: dimensions.index(dimension) + 1]
    return np.vstack([field.image(field.power(exponent * np.arange(order))).T for exponent in used])


def reed_muller(order: int, m: int) -> LinearCode:
    """RM(order, m): the values of the binary polynomials in m variables of degree at most `order`.

    Position j is the point whose x_i is bit i of j. A message is the coefficients of 1, x_0, x_1, …, x_0·x_1, x_0·x_2,
    and so on, by degree and then in dictionary order.

    Args:
        order: from 0 to m − 1.
        m: the length is 2^m.

    >>> reed_muller(1, 2).generator.tolist()
    [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1]]
    """
    m = _checks.integer("m, the log2 of the length,", m, 1, _checks.MAX_LENGTH.bit_length() - 1)
    degrees = range(_checks.integer("order", order, 0, m - 1) + 1)
    subsets = [sum(bits) for degree in degrees for bits in itertools.combinations(2 ** np.arange(m), degree)]
    return LinearCode(generator=(np.array(subsets, np.int16)[:, None] & ~np.arange(2**m, dtype=np.int16)) == 0, p=2)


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
