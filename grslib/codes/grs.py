"""p-ary images of generalized Reed-Solomon codes."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.digits import digit_field
from grslib.codes.field import Field, conventional_field, extension_field, field_elements
from grslib.codes.linear import LinearCode


class GRSCode(LinearCode):
    """The p-ary image of a generalized Reed-Solomon code over GF(p^m), as in Zheng and Ma's paper.

    Its codewords are (v_0·u(x_0), …, v_{n−1}·u(x_{n−1})) for all polynomials u of degree less than k. Each of these n
    symbols is written as m digits of GF(p), which is its image, and the coset is added.

    `length` N = n·m and `dimension` K count digits. A message is the images of u_0, u_1, … in turn. If K is no multiple
    of m, then k = ⌈K/m⌉ and the last k·m − K digits are zero.

    The field element Σ b_j·α^j is the integer Σ b_j·p^j, as in galois. Its image is (b_0, …, b_{m−1}).

    Args:
        p: the size of the digits' field, a prime or a prime power up to 256.
        m: the number of digits per symbol.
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

    name = "GRS"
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
        self._digits = field.digits
        self.p = field.p
        self.m = field.m
        self.poly = field.poly
        self.n = self.length // self.m
        self.k = math.ceil(self.dimension / self.m)
        if self.length % self.m or self.n > field.size:
            raise ValueError(f"length must be a multiple of m = {m} and at most m·p^m = {m * field.size}, not {length}")

        details = f"m = {self.m}"
        if multipliers is None:
            multipliers = field.power(_seeded_integers(_checks.integer("seed", seed, 0), self.n))
            details += f", seed {int(seed)}"
        self.multipliers = self._symbols("multipliers", multipliers)
        self.name = f"plain RS ({details})" if (self.multipliers == 1).all() else f"GRS ({details})"
        if not self.multipliers.all():
            raise ValueError(f"multipliers must be nonzero, not 0 at index {self.multipliers.argmin()}")

        self.points = self._symbols("points", np.append(field.exp[: self.n], 0)[: self.n] if points is None else points)
        values, repeats = np.unique(self.points, return_counts=True)
        if repeats.max() > 1:
            raise ValueError(f"points must be distinct, but {values[repeats.argmax()]} is repeated")

        shift = self._checked("coset", np.zeros(self.length) if coset is None else coset)
        if shift.shape != (self.length,):
            raise ValueError(f"coset must have shape ({self.length},), not {shift.shape}")
        self.coset = _checks.frozen(shift.copy())

    @classmethod
    def from_ensemble(cls, p: int, m: int, length: int, dimension: int, *, seed: int = 0, poly: Any = None) -> Self:
        """A random code from the ensemble of the paper's coding theorem.

        The multipliers, the order of the points and the coset are uniform and independent.

        >>> code = GRSCode.from_ensemble(2, 3, 12, 6, seed=1)
        >>> sorted(code.points.tolist()), bool(code.coset.any())
        ([1, 2, 3, 4], True)
        """
        base = cls(p, m, length, dimension, seed=seed, poly=poly)
        draws = _seeded_integers(int(seed), 2 * base.n + base.length)[base.n :]
        points = base.points[np.argsort(draws[: base.n])]
        return cls(p, m, length, dimension, seed=seed, poly=poly, points=points, coset=draws[base.n :] % base.p)

    def __repr__(self) -> str:
        return f"<GRSCode [{self.length}, {self.dimension}] over GF({self.p}^{self.m})>"

    def to_digits(self, symbols: ArrayLike) -> np.ndarray:
        """The images of field elements, from shape (..., s) to (..., s·m), for messages and words alike.

        Over GF(256), the symbols may be `bytes`, a `bytearray` or a `memoryview`, or a list of these for many frames.

        >>> reed_solomon(7, 3, m=3).to_digits([1, 6]).tolist()
        [1, 0, 0, 0, 1, 1]
        >>> reed_solomon(255, 223).to_digits(b"a").tolist()
        [1, 0, 0, 0, 0, 1, 1, 0]
        """
        field = self._field
        elements = np.atleast_1d(self._elements("symbols", symbols))
        many = elements.size > field.size  # then it is much faster to look them up in a table of all images
        images = field.image(np.arange(field.size)).take(elements, axis=0) if many else field.image(elements)
        return images.reshape(*elements.shape[:-1], elements.shape[-1] * self.m)

    def to_symbols(self, digits: ArrayLike) -> np.ndarray:
        """The inverse of `to_digits`: integers as in galois, from shape (..., s·m) to (..., s).

        The result has dtype int64. For `bytes`, use `bytes(symbols.tolist())`.

        >>> reed_solomon(7, 3, m=3).to_symbols([1, 0, 0, 0, 1, 1]).tolist()
        [1, 6]
        """
        array = np.atleast_1d(self._checked("digits", digits))
        count, rest = divmod(array.shape[-1], self.m)
        if rest:
            raise ValueError(f"digits must have a multiple of m = {self.m} in the last axis, not shape {array.shape}")
        if (self.p, self.m) == (2, 8):  # the most common case, which NumPy does faster
            return np.packbits(array, axis=-1, bitorder="little").astype(np.int64)
        return array.reshape(*array.shape[:-1], count, self.m) @ self.p ** np.arange(self.m)

    def _symbols(self, name: str, values: ArrayLike) -> np.ndarray:
        symbols = self._elements(name, values)
        if symbols.shape != (self.n,):
            raise ValueError(f"{name} must hold n = length/m = {self.n} field elements, not shape {symbols.shape}")
        return _checks.frozen(symbols)

    def _elements(self, name: str, values: ArrayLike) -> np.ndarray:
        # galois builds each field over its prime field, so its polynomial is comparable with ours only for a prime p.
        poly = self.poly if self.p == self._digits.characteristic else None
        return field_elements(name, values, self._field.size, poly).astype(np.int64)

    def _shortened(self, removed: np.ndarray) -> LinearCode:
        symbols = removed[:: self.m]
        dimension = self.dimension - int(removed.sum())
        if not np.array_equal(np.repeat(symbols, self.m), removed):
            return super()._shortened(removed)
        self._check_remainder("shortening", removed, max(dimension, 0))
        # u(x) must be a multiple of Π (x − x_i) over the removed points, and that factor moves into the multipliers.
        # It is monic, so the quotient has the same leading coefficient as u, with the same digits held at zero.
        logs = self._field.log[self.multipliers] + _log_products(self._field, self.points, self.points[symbols])
        return self._restricted(~symbols, dimension, self._field.power(logs))

    def _punctured(self, removed: np.ndarray) -> LinearCode:
        symbols = removed[:: self.m]
        if not np.array_equal(np.repeat(symbols, self.m), removed):
            return super()._punctured(removed)
        self._check_remainder("puncturing", removed, min(self.dimension, int((~removed).sum())))
        code = self._restricted(~symbols, self.dimension, self.multipliers)
        if self._systematic:
            code.generator = _checks.frozen(np.ascontiguousarray(self.generator[:, ~removed]))
        return code

    def _restricted(self, kept: np.ndarray, dimension: int, multipliers: np.ndarray) -> "GRSCode":
        """The GRS code on the points that are kept."""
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


def reed_solomon(
    n: int, k: int, m: int | None = None, *, p: int = 2, first_root: int = 1, root_step: int = 1, poly: Any = None
) -> GRSCode:
    """The Reed-Solomon code of n symbols, k of them the message, as galois and MATLAB build it by default.

    Its codewords are the polynomials with c(β^i) = 0 for the n − k exponents i = first_root, first_root + 1, …, where
    β = α^root_step and α is a root of `poly`. A codeword lists the coefficients of c(x) from the highest power down. If
    n is less than the order of β, it is the shortened code. `encode` is systematic, with the message first.

    Symbols are in the polynomial basis 1, α, α², …, which CCSDS calls conventional, and not in its dual basis. Like
    every code, this one takes digits: `to_digits` and `to_symbols` convert.

    Args:
        n: the length in symbols, at most p^m − 1.
        k: the dimension in symbols, less than n.
        m: the number of digits per symbol. The default is the least that allows n.
        p: the size of the digits' field.
        first_root: galois's `c` and libfec's `fcr`. DVB and QR codes have 0, and CCSDS's RS(255, 223) has 112.
        root_step: libfec's `prim`. CCSDS has 11. The order of α^root_step must be at least n.
        poly: as for `GRSCode`. The default is MATLAB's for p = 2, and that of `galois.GF(p**m)` for other primes.

    >>> code = reed_solomon(7, 3, m=3)
    >>> code.to_symbols(code.encode(code.to_digits([5, 2, 3]))).tolist()
    [5, 2, 3, 5, 4, 4, 2]
    """
    p = digit_field(p).p
    n = _checks.integer("n", n, 2, _checks.MAX_LENGTH)
    k = _checks.integer("k", k, 1, n - 1)
    field = conventional_field(p, next(d for d in range(n + 1) if p**d > n) if m is None else m, poly)
    if n >= field.size:
        raise ValueError(
            f"n must be at most p^m − 1 = {field.size - 1} symbols, not {n}; a GRSCode may have one more, the point 0"
        )
    if n * field.m > _checks.MAX_LENGTH:
        raise ValueError(f"n·m must be at most {_checks.MAX_LENGTH} digits, not {n}·{field.m}")
    first = _checks.integer("first_root", first_root, 0) % (field.size - 1)
    step = _checks.integer("root_step", root_step, 1) % (field.size - 1)
    order = (field.size - 1) // math.gcd(step, field.size - 1)
    if order < n:
        raise ValueError(f"root_step must give α^root_step an order of at least n = {n}, but {root_step} gives {order}")
    exponents = step * np.arange(n, dtype=np.int64)[::-1]
    points = field.power(exponents)
    # The dual code has the multipliers w_j = x_j^first_root, so v_j = 1 / (w_j · Π_{i≠j} (x_j − x_i)).
    multipliers = field.power(-first * exponents - _log_products(field, points, points))
    code = GRSCode(p, field.m, n * field.m, k * field.m, multipliers=multipliers, poly=field.poly, points=points)
    code._systematic = True
    code.name = f"RS (m = {field.m})"
    return code


def symbol_field(code: GRSCode) -> Field:
    """GF(p^m), for the decoders."""
    return code._field


def log_gaps(code: GRSCode) -> np.ndarray:
    """log(x_j − x_i) at [i, j], and 0 on the diagonal."""
    return _log_gaps(code._field, code.points, code.points)


def log_dual_multipliers(code: GRSCode) -> np.ndarray:
    """log w_j, not reduced modulo p^m − 1, where Σ w_j·x_j^i·c_j is 0 for i < n − k and u_{k−1} for i = n − k."""
    return code._log_dual_multipliers


def _log_gaps(field: Field, points: np.ndarray, others: np.ndarray) -> np.ndarray:
    return field.log[field.subtract(points[None, :], others[:, None])]


def _log_products(field: Field, points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """log Π (x − y) for each x of `points`, over the y ≠ x of `others`. It works in blocks, to save memory."""
    blocks = (others[start : start + 256] for start in range(0, len(others), 256))
    return np.sum([_log_gaps(field, points, block).sum(axis=0, dtype=np.int64) for block in blocks], axis=0)


def _seeded_integers(seed: int, count: int) -> np.ndarray:
    """Random 63-bit integers. NumPy promises that its raw bits never change, but not so for its distributions."""
    return (np.random.PCG64(seed).random_raw(count) >> np.uint64(1)).astype(np.int64)
