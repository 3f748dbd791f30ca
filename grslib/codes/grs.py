"""p-ary images of generalized Reed-Solomon codes."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.field import extension_field
from grslib.codes.linear import LinearCode


class GRSCode(LinearCode):
    """The p-ary image of {(v_0·u(x_0), …, v_{n−1}·u(x_{n−1})) : deg u < k} + coset, over GF(p^m).

    `length` N = n·m and `dimension` K count digits. A message is the images of u_0, u_1, … in turn. If K is no multiple
    of m, then k = ⌈K/m⌉ and the last k·m − K digits are zero.

    Field elements are integers as in galois, Σ b_j·p^j for Σ b_j·α^j. Images are (b_0, …, b_{m−1}).

    Args:
        seed: draws the multipliers when they are not given.
        multipliers: the n nonzero elements v_j. All ones gives the plain RS code.
        poly: a primitive polynomial of degree m: a string such as "x^4 + x + 1", a `galois.Poly`, its value at p
            (0x11D), or a list f_0, …, f_m with the constant term first. The default is the Conway polynomial, or
            galois's first primitive polynomial when p is not prime.
        points: n distinct elements x_j. The default is 1, α, α², …, with 0 last when n = p^m.
        coset: N digits added to every codeword.

    >>> code = GRSCode(p=2, m=3, length=9, dimension=3, multipliers=[1, 2, 3])
    >>> code.encode([1, 0, 0]).reshape(3, 3).tolist()
    [[1, 0, 0], [0, 1, 0], [1, 1, 0]]
    """

    def __init__(
        self,
        p: int,
        m: int,
        length: int,
        dimension: int,
        *,
        seed: int = 0,
        multipliers: ArrayLike | None = None,
        poly: Any = None,
        points: ArrayLike | None = None,
        coset: ArrayLike | None = None,
    ) -> None:
        self.length, self.dimension = _checks.code_size(length, dimension)
        self._field = field = extension_field(p, m, poly)
        self._digits, self.p, self.m, self.poly = field.digits, field.p, field.m, field.poly
        self.n, self.k = self.length // self.m, -(-self.dimension // self.m)
        if self.length % self.m or self.n > field.size:
            raise ValueError(f"length must be a multiple of m = {m} and at most m·p^m = {m * field.size}, not {length}")

        if multipliers is None:
            multipliers = field.power(_seeded_integers(_checks.integer("seed", seed, 0), self.n))
        self.multipliers = self._symbols("multipliers", multipliers)
        if not self.multipliers.all():
            raise ValueError(f"multipliers must be nonzero, not 0 at index {self.multipliers.argmin()}")

        self.points = self._symbols("points", np.append(field.exp[: self.n], 0)[: self.n] if points is None else points)
        values, repeats = np.unique(self.points, return_counts=True)
        if repeats.max() > 1:
            raise ValueError(f"points must be distinct, but {values[repeats.argmax()]} is repeated")

        shift = _checks.digits("coset", np.zeros(self.length) if coset is None else coset, self.p)
        if shift.shape != (self.length,):
            raise ValueError(f"coset must have shape ({self.length},), not {shift.shape}")
        self.coset = _checks.frozen(shift.copy())

    @classmethod
    def from_ensemble(cls, p: int, m: int, length: int, dimension: int, *, seed: int = 0, poly: Any = None) -> Self:
        """A draw from the ensemble of the coding theorem: uniform multipliers, symbol permutation and coset."""
        base = cls(p, m, length, dimension, seed=seed, poly=poly)
        draws = _seeded_integers(int(seed), 2 * base.n + base.length)[base.n :]
        points, coset = base.points[np.argsort(draws[: base.n])], draws[base.n :] % base.p
        return cls(p, m, length, dimension, seed=seed, poly=poly, points=points, coset=coset)

    def __repr__(self) -> str:
        return f"<GRSCode [{self.length}, {self.dimension}] over GF({self.p}^{self.m})>"

    def _symbols(self, name: str, values: ArrayLike) -> np.ndarray:
        symbols = _checks.elements(name, values, self._field.size)
        if symbols.shape != (self.n,):
            raise ValueError(f"{name} must hold n = length/m = {self.n} field elements, not shape {symbols.shape}")
        own = getattr(type(values), "irreducible_poly", None)
        if own is not None and self.m > 1 and own.field.order == self.p and tuple(own.coeffs[::-1]) != self.poly:
            raise ValueError(f"{name} must come from the code's field, but theirs has poly='{own}': pass that too")
        return _checks.frozen(symbols.astype(np.int64))

    @cached_property
    def generator(self) -> np.ndarray:
        """K × N. Row i·m + b is the image of the codeword of u(x) = α^b·x^i."""
        rows = [self._images(self._field.log[self.multipliers], degree) for degree in range(self.k)]
        return _checks.frozen(np.concatenate(rows).reshape(-1, self.length)[: self.dimension])

    @cached_property
    def parity_check(self) -> np.ndarray:
        """(N − K) × N, from the dual GRS code.

        With the dual's multipliers w_j, Σ w_j·x_j^i·c_j is 0 for i < n − k, and u_{k−1} for i = n − k. The last sum
        gives the checks that hold the final k·m − K message digits at zero.
        """
        blocks = [self._images(self._log_dual_multipliers, degree) for degree in range(self.n - self.k + 1)]
        rows = [block.transpose(2, 1, 0).reshape(self.m, self.length) for block in blocks]
        rows[-1] = rows[-1][self.dimension - (self.k - 1) * self.m :]
        return _checks.frozen(np.concatenate(rows))

    def _images(self, log_scales: np.ndarray, degree: int) -> np.ndarray:
        """The digits of α^b · scale_j · x_j^degree, indexed by b, j and digit."""
        exponents = log_scales + degree * self._field.log[self.points].astype(np.int64) + np.arange(self.m)[:, None]
        return self._field.image(self._field.power(exponents) * ((self.points != 0) | (degree == 0)))

    @cached_property
    def _log_gaps(self) -> np.ndarray:
        """log(x_j − x_i) at [i, j], and 0 on the diagonal."""
        return self._field.log[self._field.subtract(self.points[None, :], self.points[:, None])]

    @cached_property
    def _log_dual_multipliers(self) -> np.ndarray:
        """The logarithms of w_j = 1 / (v_j · Π_{i≠j} (x_j − x_i))."""
        return -(self._field.log[self.multipliers] + self._log_gaps.sum(axis=0, dtype=np.int64))


def _seeded_integers(seed: int, count: int) -> np.ndarray:
    # NumPy promises a fixed stream for its raw bits, but not for the distributions built on them.
    return (np.random.PCG64(seed).random_raw(count) >> np.uint64(1)).astype(np.int64)
