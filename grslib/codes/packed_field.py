"""Packed arithmetic over every alphabet up to GF(7), on single words and lanes alike.

`packed.add` knows bits and trits only, which keeps the loops that use it short.
"""

from typing import Any

import numpy as np

from grslib._compile.jit import inlined
from grslib._compile.lanes import where, wrapping_add
from grslib.codes.packed import add, negate

ALPHABETS = (2, 3, 4, 5, 7)

_EVEN_BITS = 0x5555555555555555
_LOW_BITS = 0x1111111111111111  # of each nibble


@inlined
def plus(p: int, x: Any, y: Any) -> Any:
    if p == 3:
        return add(np.int64(3), x, y)
    if p <= 4:
        return x ^ y
    total = wrapping_add(x, y)
    too_large = wrapping_add(total, (8 - p) * _LOW_BITS) >> 3 & _LOW_BITS
    return wrapping_add(total, 0 - ((too_large | too_large << 1 | too_large << 2) & p * _LOW_BITS))


@inlined
def minus(p: int, x: Any) -> Any:
    if p == 3:
        return negate(np.int64(3), x)
    return x if p <= 4 else plus(p, p * _LOW_BITS - x, x & 0)


@inlined
def _twice(p: int, x: Any) -> Any:
    """Times the digit 2. In GF(4) that is the root of x² + x + 1."""
    if p == 4:
        return (x >> 1) & _EVEN_BITS | ((x ^ x >> 1) & _EVEN_BITS) << 1
    return plus(p, x, x)


@inlined
def times(p: int, factor: int, x: Any) -> Any:
    product = x & -(factor & 1)
    while factor > 1:
        factor, x = factor >> 1, _twice(p, x)
        product = plus(p, product, x & -(factor & 1))
    return product


@inlined
def times_each(p: int, factors: Any, x: Any) -> Any:
    """Like `times`, with a factor for each lane."""
    product = x & 0
    for bit in range(3):
        product, x = plus(p, product, where(factors & (1 << bit) != 0, x, 0)), _twice(p, x)
    return product


@inlined
def inverse(p: int, digit: int) -> int:
    """Of a nonzero digit. The constants list the inverses of 1, 2, … from the second nibble up."""
    return (0x6325410 if p == 7 else 0x42310 if p == 5 else 0x2310 if p == 4 else 0x210) >> 4 * digit & 15
