"""Hypothesis strategies for codes."""

from hypothesis import strategies as st

import grslib


@st.composite
def grs_codes(draw, max_length=200, max_words=None):
    """Binary and ternary, with any dimension, the point 0, a permutation and a coset among them."""
    p, m = draw(st.sampled_from([(2, 2), (2, 3), (2, 4), (2, 5), (2, 7), (2, 9), (3, 1), (3, 2), (3, 3), (3, 5)]))
    length = m * draw(st.integers(2, max(2, min(p**m, max_length // m))))
    dimensions = [k for k in range(1, length) if max_words is None or p**k <= max_words]
    build = draw(st.sampled_from([grslib.GRSCode, grslib.GRSCode.from_ensemble]))
    return build(p, m, length, draw(st.sampled_from(dimensions)), seed=draw(st.integers(0, 99)))
