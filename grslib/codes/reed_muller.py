"""Binary Reed-Muller codes."""

import itertools

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode


def reed_muller(order: int, m: int) -> LinearCode:
    """RM(r, m): the values of all binary polynomials in m variables of degree at most r = `order`.

    The length is 2^m, the dimension is Σ_{i ≤ r} C(m, i), and the minimum distance is 2^(m − r). Position j is the
    point whose coordinate x_i is bit i of j. A message lists the coefficients of 1, x_0, x_1, …, x_0·x_1, x_0·x_2, and
    so on: by degree, and then in dictionary order.

    Args:
        order: from 0 to m − 1.
        m: the number of variables.

    >>> reed_muller(1, 2).generator.tolist()
    [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1]]
    """
    m = _checks.integer("m, the log2 of the length,", m, 1, _checks.MAX_LENGTH.bit_length() - 1)
    order = _checks.integer("order", order, 0, m - 1)
    # A monomial is stored as a mask of its variables. It is 1 at the points that have all those bits set.
    masks = [sum(bits) for degree in range(order + 1) for bits in itertools.combinations(2 ** np.arange(m), degree)]
    values = (np.array(masks, np.int16)[:, None] & ~np.arange(2**m, dtype=np.int16)) == 0
    return LinearCode(generator=values, name=f"RM({order}, {m})")
