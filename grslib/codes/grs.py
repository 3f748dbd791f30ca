"""p-ary images of generalized Reed-Solomon codes."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.digits import digit_field
from grslib.codes.field import Field, extension_field
from grslib.codes.linear import LinearCode

# The defaults of MATLAB's gf for m = 1 to 16. galois finds the same by a search that takes seconds.
_MATLAB_POLYS = 3, 7, 11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179, 8219, 17475, 32771, 69643


class GRSCode(LinearCode):
    """The p-ary image of {(v_0·u(x_0), …, v_{n−1}·u(x_{n−1})) : deg u < k} + coset, over GF(p^m).

    `length` N = n·m and `dimension` K count digits. A message is the images of u_0, u_1, … in turn. If K is no multiple
    of m, then k = ⌈K/m⌉ and the last k·m − K digits are zero.

    Field elements are integers as in galois, Σ b_j·p^j for Σ b_j·α^j. Images are (b_0, …, b_{m−1}).

    Args:
        p: the size of the digits' field, a prime or a prime power up to 256.
        m: digits a symbol.
        length: N, a multiple of m and at most m·p^m.
        dimension: K, less than N.
        seed: draws the multipliers when they are not given.
        multipliers: the n nonzero elements v_j. All ones gives the plain RS code.
        poly: a primitive polynomial of degree m: a string such as "x^4 + x + 1", a `galois.Poly`, its value at p
            (0x11D), or a list f_0, …, f_m with the constant term first. The default is the Conway polynomial, or
            galois's first primitive polynomial when p is not prime.
        points: n distinct elements x_j. The default is 1, α, α², …, with 0 last when n = p^m.
        coset: N digits added to every codeword.

    Attributes:
        n: the length in symbols.
        k: the dimension in symbols, rounded up.

    >>> code = GRSCode(p=2, m=3, length=9, dimension=3, multipliers=[1, 2, 3])
    >>> code.encode([1, 0, 0]).reshape(3, 3).tolist()
    [[1, 0, 0], [0, 1, 0], [1, 1, 0]]
    """

    _systematic = False  # whether a message is the start of its codeword, as with `reed_solomon`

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

    def to_digits(self, symbols: ArrayLike) -> np.ndarray:
        """The images of field elements, from shape (..., s) to (..., s·m), for messages and words alike.

        >>> reed_solomon(7, 3, m=3).to_digits([1, 6]).tolist()
        [1, 0, 0, 0, 1, 1]
        """
        field, elements = self._field, np.atleast_1d(self._elements("symbols", symbols))
        many = elements.size > field.size  # then a table of all images is far quicker
        images = field.image(np.arange(field.size)).take(elements, axis=0) if many else field.image(elements)
        return images.reshape(*elements.shape[:-1], elements.shape[-1] * self.m)

    def to_symbols(self, digits: ArrayLike) -> np.ndarray:
        """The inverse of `to_digits`: integers as in galois, from shape (..., s·m) to (..., s)."""
        array = np.atleast_1d(_checks.digits("digits", digits, self.p))
        count, rest = divmod(array.shape[-1], self.m)
        if rest:
            raise ValueError(f"digits must have a multiple of m = {self.m} in the last axis, not shape {array.shape}")
        if (self.p, self.m) == (2, 8):  # the commonest case has a quick way
            return np.packbits(array, axis=-1, bitorder="little").astype(np.int64)
        return array.reshape(*array.shape[:-1], count, self.m) @ self.p ** np.arange(self.m)

    def _symbols(self, name: str, values: ArrayLike) -> np.ndarray:
        symbols = self._elements(name, values)
        if symbols.shape != (self.n,):
            raise ValueError(f"{name} must hold n = length/m = {self.n} field elements, not shape {symbols.shape}")
        return _checks.frozen(symbols)

    def _elements(self, name: str, values: ArrayLike) -> np.ndarray:
        elements = _checks.elements(name, values, self._field.size)
        own = getattr(type(values), "irreducible_poly", None)
        if own is not None and self.m > 1 and own.field.order == self.p and tuple(own.coeffs[::-1]) != self.poly:
            raise ValueError(f"{name} must come from the code's field, but theirs has poly='{own}': pass that too")
        return elements.astype(np.int64)

    def _shortened(self, gone: np.ndarray) -> LinearCode:
        symbols, dimension = gone[:: self.m], self.dimension - int(gone.sum())
        if not np.array_equal(np.repeat(symbols, self.m), gone):
            return super()._shortened(gone)
        self._check_remainder("shortening", gone, max(dimension, 0))
        # u(x) is a multiple of Π (x − x_i) over the symbols that go. That is monic, so u's leading coefficient stays.
        logs = self._field.log[self.multipliers] + _log_products(self._field, self.points, self.points[symbols])
        return self._restricted(~symbols, dimension, self._field.power(logs))

    def _punctured(self, gone: np.ndarray) -> LinearCode:
        symbols = gone[:: self.m]
        if not np.array_equal(np.repeat(symbols, self.m), gone):
            return super()._punctured(gone)
        self._check_remainder("puncturing", gone, min(self.dimension, int((~gone).sum())))
        code = self._restricted(~symbols, self.dimension, self.multipliers)
        if self._systematic:
            vars(code)["generator"] = _checks.frozen(np.ascontiguousarray(self.generator[:, ~gone]))
        return code

    def _restricted(self, kept: np.ndarray, dimension: int, multipliers: np.ndarray) -> "GRSCode":
        size = int(kept.sum()) * self.m, dimension
        code = GRSCode(self.p, self.m, *size, multipliers=multipliers[kept], poly=self.poly, points=self.points[kept])
        code._systematic = self._systematic
        return code

    @cached_property
    def generator(self) -> np.ndarray:
        """K × N. Row i·m + b is the image of the codeword of u(x) = α^b·x^i, but `reed_solomon` has [I | P]."""
        if self._systematic:
            return super().generator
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
    def _log_dual_multipliers(self) -> np.ndarray:
        """The logarithms of w_j = 1 / (v_j · Π_{i≠j} (x_j − x_i))."""
        return -(self._field.log[self.multipliers] + _log_products(self._field, self.points, self.points))


def reed_solomon(n: int, k: int, m: int | None = None, *, p: int = 2, first_root: int = 1, poly: Any = None) -> GRSCode:
    """The Reed-Solomon code of n symbols, k of them the message, as galois and MATLAB build it by default.

    A codeword lists the coefficients of c(x) from the highest power down, and c vanishes at n − k consecutive powers
    of α. With n < p^m − 1 it is the shortened code. `encode` is systematic, with the message first. Like every code it
    takes digits: `to_digits` and `to_symbols` convert.

    Args:
        n: the length in symbols, at most p^m − 1.
        k: the dimension in symbols, less than n.
        m: digits a symbol. The default is the least that allows n.
        p: the size of the digits' field.
        first_root: the exponent of the first root, galois's `c`. DVB and QR codes have 0.
        poly: as for `GRSCode`. The default is MATLAB's for p = 2, and that of `galois.GF(p**m)` for other primes.

    >>> code = reed_solomon(7, 3, m=3)
    >>> code.to_symbols(code.encode(code.to_digits([5, 2, 3]))).tolist()
    [5, 2, 3, 5, 4, 4, 2]
    """
    p, n = digit_field(p).p, _checks.integer("n", n, 2, _checks.MAX_LENGTH)
    k, first_root = _checks.integer("k", k, 1, n - 1), _checks.integer("first_root", first_root, 0)
    field = conventional_field(p, next(d for d in range(n + 1) if p**d > n) if m is None else m, poly)
    if n >= field.size:
        raise ValueError(
            f"n must be at most p^m − 1 = {field.size - 1} symbols, not {n}; a GRSCode may have one more, the point 0"
        )
    if n * field.m > _checks.MAX_LENGTH:
        raise ValueError(f"n·m must be at most {_checks.MAX_LENGTH} digits, not {n}·{field.m}")
    exponents = np.arange(n)[::-1]
    points = field.power(exponents)
    # The dual code's multipliers are x_j^first_root.
    multipliers = field.power(-(first_root % (field.size - 1)) * exponents - _log_products(field, points, points))
    code = GRSCode(p, field.m, n * field.m, k * field.m, multipliers=multipliers, poly=field.poly, points=points)
    code._systematic = True
    return code


def conventional_field(p: int, m: int, poly: Any) -> Field:
    """GF(p^m), by default with the α on which galois and MATLAB build their cyclic codes."""
    digits, m = digit_field(p), _checks.integer("m", m, 1)
    if poly is None and p == 2:
        if m <= len(_MATLAB_POLYS):
            return extension_field(p, m, _MATLAB_POLYS[m - 1])
        import galois

        poly = galois.matlab_primitive_poly(p, extension_field(p, m).m)  # the inner call refuses too large an m
    elif poly is None and m == 1 and p != digits.characteristic:
        poly = [digits.negative[digits.characteristic], 1]  # its root is the element x of galois.GF(p)
    return extension_field(p, m, poly)


def symbol_field(code: GRSCode) -> Field:
    return code._field


def log_gaps(code: GRSCode) -> np.ndarray:
    """log(x_j − x_i) at [i, j], and 0 on the diagonal."""
    return _log_gaps(code._field, code.points, code.points)


def log_dual_multipliers(code: GRSCode) -> np.ndarray:
    """log w_j, not reduced, where Σ w_j·x_j^i·c_j is 0 for i < n − k and u_{k−1} for i = n − k."""
    return code._log_dual_multipliers


def _log_gaps(field: Field, points: np.ndarray, others: np.ndarray) -> np.ndarray:
    return field.log[field.subtract(points[None, :], others[:, None])]


def _log_products(field: Field, points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """log Π (x − y) for each x of `points`, over the y ≠ x of `others`. In blocks, to bound the memory."""
    blocks = (others[start : start + 256] for start in range(0, len(others), 256))
    return np.sum([_log_gaps(field, points, block).sum(axis=0, dtype=np.int64) for block in blocks], axis=0)


def _seeded_integers(seed: int, count: int) -> np.ndarray:
    # NumPy promises a fixed stream for its raw bits, but not for the distributions built on them.
    return (np.random.PCG64(seed).random_raw(count) >> np.uint64(1)).astype(np.int64)
