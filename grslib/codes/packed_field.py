"""Digit-by-digit arithmetic on packed words over GF(2), GF(3), GF(4), GF(5) and GF(7).

`packed.py` describes the layout. Each function takes single 64-bit words or SIMD vectors of them. If every digit that
goes in is below p, so is every digit that comes out. `packed.add` is kept apart and handles only GF(2) and GF(3), so
that the loops of the binary and ternary decoders stay short.
"""

from typing import Any

from grslib._compile.jit import inlined
from grslib._compile.lanes import where, wrapping_add
from grslib.codes.packed import add, negate

ALPHABETS = (2, 3, 4, 5, 7)

_EVEN_BITS = 0x5555555555555555
_LOW_BITS = 0x1111111111111111  # the lowest bit of each 4-bit digit


@inlined
def plus(p: int, x: Any, y: Any) -> Any:
    """x + y, digit by digit."""
    if p == 3:
        return add(3, x, y)
    if p <= 4:
        return x ^ y
    # A sum of two digits is at most 12, so it fits in its 4 bits. It is p or more exactly when adding 8 − p sets bit 3.
    # From those sums, p is subtracted.
    total = wrapping_add(x, y)
    too_large = wrapping_add(total, (8 - p) * _LOW_BITS) >> 3 & _LOW_BITS
    return wrapping_add(total, 0 - ((too_large | too_large << 1 | too_large << 2) & p * _LOW_BITS))


@inlined
def minus(p: int, x: Any) -> Any:
    """−x, digit by digit. For p = 5 and 7 it is p − x, and adding zero reduces the digit p to 0."""
    if p == 3:
        return negate(3, x)
    return x if p <= 4 else plus(p, p * _LOW_BITS - x, x & 0)


@inlined
def _twice(p: int, x: Any) -> Any:
    """x times the digit 2. In GF(4) that digit is α, with α² = α + 1, so a + b·α becomes b + (a + b)·α."""
    if p == 4:
        return (x >> 1) & _EVEN_BITS | ((x ^ x >> 1) & _EVEN_BITS) << 1
    return plus(p, x, x)


@inlined
def times(p: int, factor: int, x: Any) -> Any:
    """factor · x for one digit `factor`, by doubling and adding."""
    product = x & -(factor & 1)
    while factor > 1:
        factor >>= 1
        x = _twice(p, x)
        product = plus(p, product, x & -(factor & 1))
    return product


@inlined
def times_each(p: int, factors: Any, x: Any) -> Any:
    """Like `times`, with a factor for each lane."""
    product = x & 0
    for bit in range(3):
        product = plus(p, product, where(factors & (1 << bit) != 0, x, 0))
        x = _twice(p, x)
    return product


@inlined
def inverse(p: int, digit: int) -> int:
    """1/digit, for a nonzero digit. Hexadecimal place d of each constant, counted from 0 at the right, is 1/d."""
    return (0x6325410 if p == 7 else 0x42310 if p == 5 else 0x2310 if p == 4 else 0x210) >> 4 * digit & 15
