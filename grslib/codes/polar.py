"""Polar codes, the polar codes of 5G, and PAC codes.

Each codeword is x = u·F, where F is the Kronecker power of [[1, 0], [1, 1]], without bit reversal. Position i of u is
called bit channel i. A frozen bit channel carries no data.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.convolutional import tap_delays, warn_if_decimal
from grslib.codes.digits import digit_field, matmul
from grslib.codes.linear import LinearCode
from grslib.codes.positions import Positions, log2_length, position_mask


def polar_code(
    length: int,
    dimension: int,
    design_erasure: float | None = None,
    crc: Sequence[int] | None = None,
    *,
    reliability: ArrayLike | None = None,
    frozen: Positions | None = None,
) -> LinearCode:
    """Arıkan's polar code: x = u·F, where F is the Kronecker power of [[1, 0], [1, 1]], without bit reversal.

    The message and then its CRC bits fill the unfrozen positions of u in increasing order. The other positions are 0.
    Give exactly one of `design_erasure`, `reliability` and `frozen`.

    Args:
        length: N, a power of two.
        dimension: K, the number of message bits. The CRC bits come on top of these.
        design_erasure: freeze the bit channels that are worst on a BEC with this erasure probability.
        crc: the exponents of a CRC polynomial, such as (6, 5, 0) for x^6 + x^5 + 1.
        reliability: all bit channels, counted from 0, from the least reliable to the most reliable. The order for a
            longer code will do: indices from N on are left out, as in 5G.
        frozen: the frozen bit channels, counted from 0, or a mask of N booleans that is true at them.

    >>> polar_code(4, 1, design_erasure=0.5).generator.tolist()
    [[1, 1, 1, 1]]
    >>> polar_code(4, 2, frozen=[0, 2]).generator.tolist()
    [[1, 1, 0, 0], [1, 1, 1, 1]]
    """
    length, dimension = _checks.code_size(length, dimension)
    if sum(choice is not None for choice in (design_erasure, reliability, frozen)) != 1:
        raise ValueError("give exactly one of design_erasure, reliability and frozen, to choose the bit channels")
    if design_erasure is not None:
        reliability = np.argsort(polar_log_erasures(length, design_erasure), kind="stable")[::-1]
    outer = _crc_generator(dimension, (0,) if crc is None else crc, length - dimension)
    rows = _transform_rows(length, _unfrozen(length, outer.shape[1], reliability, frozen))
    crc_bits = outer.shape[1] - dimension
    name = f"polar with CRC-{crc_bits}" if crc_bits else "polar"
    return LinearCode(generator=matmul(digit_field(2), outer, rows), name=name)


def nr_polar_code(length: int, dimension: int) -> LinearCode:
    """The uplink polar code of 5G NR with CRC-11 (3GPP TS 38.212), without interleaving or rate matching.

    It is the `polar_code` with the standard's reliability order (Table 5.3.1.2-1) and the CRC polynomial
    D^11 + D^10 + D^9 + D^5 + 1. The standard uses this construction for K ≥ 20. For a shorter message it has other
    codes, which this function does not build: it keeps CRC-11.

    Args:
        length: N, a power of two from 32 to 1024.
        dimension: K, the number of message bits, at most N − 11.

    >>> nr_polar_code(128, 64)
    <LinearCode [128, 64] over GF(2), 5G polar>
    """
    length = 2 ** log2_length(length, 32, 1024)
    dimension = _checks.integer("dimension, without the 11 CRC bits,", dimension, 1, length - 11)
    sequence = np.loadtxt(Path(__file__).with_name("nr_polar_sequence.txt"), int, encoding="utf-8").ravel()
    code = polar_code(length, dimension, crc=(11, 10, 9, 5, 0), reliability=sequence)
    code.name = "5G polar"
    return code


def pac_code(
    length: int,
    dimension: int,
    polynomial: int = 0o133,
    *,
    reliability: ArrayLike | None = None,
    frozen: Positions | None = None,
) -> LinearCode:
    """Arıkan's polarization-adjusted convolutional (PAC) code: x = u·F, with u_i = Σ_j g_j·v_{i−j}.

    F is the matrix of `polar_code`. The message fills the unfrozen positions of v in increasing order, and the rest of
    v is 0. By default the unfrozen positions follow the Reed-Muller profile: they are the K indices with the most ones
    in binary. If K is not the dimension of a Reed-Muller code there are ties, and the higher index is taken.

    Args:
        length: N, a power of two.
        dimension: K.
        polynomial: its binary digits are g_0, g_1, … from the leading 1 on. The default is g = (1, 0, 1, 1, 0, 1, 1).
        reliability: another profile, as for `polar_code`.
        frozen: another profile, as for `polar_code`.

    >>> pac_code(4, 3, 0b11).generator.tolist()
    [[0, 1, 1, 0], [0, 1, 0, 1], [1, 1, 1, 1]]
    """
    length, dimension = _checks.code_size(length, dimension)
    if reliability is not None and frozen is not None:
        raise ValueError("give at most one of reliability and frozen, not both")
    if reliability is None:
        reliability = np.argsort(np.bitwise_count(np.arange(length)), kind="stable")
    unfrozen = _unfrozen(length, dimension, reliability, frozen)
    generator = np.zeros((dimension, length), np.uint8)
    for delay in tap_delays("polynomial", polynomial):
        inside = unfrozen + delay < length  # the convolution is cut off at the end of the block
        generator[inside] ^= _transform_rows(length, unfrozen[inside] + delay)
    warn_if_decimal([polynomial])
    return LinearCode(generator=generator, name="PAC" if polynomial == 0o133 else f"PAC ({int(polynomial):o})")


def polar_log_erasures(length: int, erasure_probability: float) -> np.ndarray:
    """ln Z_i, the erasure probability of each bit channel on a BEC. Each step turns Z into the pair 2Z − Z², Z²."""
    erasure_probability = _checks.real("erasure_probability", erasure_probability, 0, 1, strict=True)
    log_z = np.log([erasure_probability])
    for _ in range(log2_length(length, 2, 2**24)):
        log_z = np.column_stack([log_z + np.log1p(-np.expm1(log_z)), 2 * log_z]).ravel()
    return log_z


def _unfrozen(length: int, count: int, reliability: ArrayLike | None, frozen: Positions | None) -> np.ndarray:
    """The `count` bit channels that carry data, in increasing order. `frozen` decides if it is given."""
    log2_length(length, 2)
    if frozen is not None:
        mask = position_mask(frozen, length, "frozen")
        if mask.sum() != length - count:
            raise ValueError(f"frozen must hold {length - count} positions, to leave {count} free, not {mask.sum()}")
        return np.flatnonzero(~mask)
    order = _checks.numeric("reliability", np.asarray(reliability))
    if order.size < length or not np.array_equal(np.sort(order), np.arange(order.size)):
        raise ValueError(
            f"reliability must list each bit channel from 0 to {length - 1} once, the least reliable first, "
            f"not {np.array2string(order, threshold=8)}. For a score of each channel, pass np.argsort(scores)"
        )
    return np.sort(order[order < length][-count:]).astype(int)


def _transform_rows(length: int, rows: np.ndarray) -> np.ndarray:
    """Rows of F. The entry F[i, j] is 1 exactly when every bit that is set in j is also set in i."""
    return ((np.arange(length, dtype=np.int16) & ~rows.astype(np.int16)[:, None]) == 0).view(np.uint8)


def _crc_generator(dimension: int, crc: Sequence[int], max_degree: int) -> np.ndarray:
    """The generator matrix [I | P] that appends a CRC. The first message bit stands for the highest power of x."""
    exponents = {_checks.integer("an exponent of crc", exponent, 0, max_degree) for exponent in crc}
    if 0 not in exponents or len(exponents) != len(crc):
        raise ValueError(f"crc must list distinct exponents, 0 among them, such as (6, 5, 0), not {crc}")
    degree = max(exponents)
    polynomial = sum(1 << exponent for exponent in exponents)
    generator = np.eye(dimension, dimension + degree, dtype=np.uint8)
    # The last row of P is x^degree modulo the polynomial. Each row above it is x times the row below.
    remainder = polynomial ^ (1 << degree)
    for row in generator[::-1]:
        row[dimension:] = [remainder >> bit & 1 for bit in reversed(range(degree))]
        remainder = min(remainder << 1, remainder << 1 ^ polynomial)  # the smaller one has no term x^degree
    return generator
