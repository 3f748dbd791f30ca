"""Tail-biting convolutional codes."""

import warnings
from collections.abc import Sequence

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode

# Well-known generators as tables print them, in octal. Given as decimal numbers, they almost surely lack their 0o.
_PRINTED_GENERATORS = {133, 165, 171, 515, 557, 561, 663, 677, 711, 753, 56711, 75063}


def tail_biting_code(dimension: int, generators: Sequence[int]) -> LinearCode:
    """The binary tail-biting code of a feedforward convolutional encoder of rate 1/n, for n generators.

    At time t, output i is c_{t,i} = Σ_j g_{i,j}·u_{(t − j) mod K}. So the encoder starts in the state in which it ends,
    and no tail bits are sent. The codeword lists the n outputs at time 0, then those at time 1, and so on: N = n·K.

    Args:
        dimension: K, the number of message bits.
        generators: two or more numbers, usually written in octal. The binary digits of each are g_0, g_1, … from the
            leading 1 on, so 0o133 = 0b1011011 is 1 + D² + D³ + D⁵ + D⁶. Python reads 133 without the 0o as decimal.

    Raises:
        ValueError: if two messages would get the same codeword. That happens when the generators and D^K + 1 have a
            common factor.

    >>> tail_biting_code(4, (0o7, 0o5)).encode([1, 0, 0, 0]).tolist()
    [1, 1, 1, 0, 1, 1, 0, 0]
    """
    if np.ndim(generators) != 1 or len(generators) < 2:
        raise ValueError(f"generators must list two or more numbers, such as (0o133, 0o171), not {generators!r}")
    dimension = _checks.integer("dimension", dimension, 1, _checks.MAX_LENGTH // len(generators))
    times = np.arange(dimension)
    responses = np.zeros((dimension, dimension, len(generators)), np.uint8)  # by message bit, time and output
    for output, generator in enumerate(generators):
        for delay in tap_delays("each of generators", generator):
            responses[times, (times + delay) % dimension, output] ^= 1
    warn_if_decimal(generators)
    octal = ", ".join(f"{int(generator):o}" for generator in generators)
    code = LinearCode(generator=responses.reshape(dimension, -1), name=f"tail-biting ({octal})")
    if code.dimension < dimension:
        raise ValueError(
            f"generators must give each message its own codeword, but ({octal}) in octal have a common factor with "
            f"D^{dimension} + 1, which leaves dimension {code.dimension}. Is the 0o of an octal number missing?"
        )
    return code


def tap_delays(name: str, polynomial: int) -> list[int]:
    """The delays j with g_j = 1, where g_0 is the leading bit of the polynomial."""
    bits = f"{_checks.integer(name, polynomial, 1):b}"
    return [delay for delay, bit in enumerate(bits) if bit == "1"]


def warn_if_decimal(polynomials: Sequence[int]) -> None:
    if _PRINTED_GENERATORS.issuperset(polynomials):
        first = polynomials[0]
        warnings.warn(f"{first} is read as a decimal number; if it is octal, write 0o{first}", stacklevel=3)
