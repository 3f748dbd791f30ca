"""Linear codes over GF(p), and their cosets."""

import hashlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grslib import _checks
from grslib.codes.digits import digit_field, matmul, null_space, row_reduce
from grslib.codes.field import conway_numbering, field_elements, over_prime_field
from grslib.codes.positions import Positions, position_mask


class LinearCode:
    """The linear code {u·G} with generator matrix G, or {c : c·Hᵀ = 0} with parity-check matrix H, over GF(p).

    The rows that you give are kept in their order, except those that are combinations of earlier rows. The other matrix
    is derived in systematic form. The dimension may be 0 or N, but no decoder takes such a code.

    Args:
        generator: a matrix whose rows span the code.
        parity_check: a matrix whose rows span the dual code. Give exactly one of the two.
        p: a prime or a prime power up to 256. The default is 2, or the order of a galois array's field. The elements
            of a prime-power field are numbered as in `galois.GF(p)`, which uses the Conway polynomial.
        poly: for a prime power p, the primitive polynomial by which your matrix numbers the elements, if it is another.
            The entries are converted to the numbering of `galois.GF(p)`, and `image` takes `poly` as its default.
        name: what to call the code in labels.

    Attributes:
        length: N, in digits.
        dimension: K, in digits.
        coset: N digits added to every codeword. They are zero unless the code stems from a `GRSCode` with a coset.
        name: the family of the code, without its size, or "" if it is unknown. You may set it.

    >>> code = LinearCode(parity_check=[[1, 1, 0], [0, 1, 1], [1, 0, 1]], p=2)
    >>> code.length, code.dimension, code.encode([1]).tolist()
    (3, 1, [1, 1, 1])
    >>> code.parity_check.shape, code.all_checks.shape
    ((2, 3), (3, 3))
    """

    # Pickles of releases before 0.3.0 lack these two, so the class has defaults.
    name = ""
    _image_poly: Any = None

    def __init__(
        self,
        generator: ArrayLike | None = None,
        parity_check: ArrayLike | None = None,
        p: int | None = None,
        *,
        poly: Any = None,
        name: str = "",
    ) -> None:
        if (generator is None) == (parity_check is None):
            given = "neither" if generator is None else "both"
            raise ValueError(f"give exactly one of generator and parity_check, not {given}")
        role = "parity_check" if generator is None else "generator"
        matrix: Any = parity_check if generator is None else generator
        self._digits = digit_field(getattr(type(matrix), "order", 2) if p is None else p)
        self.p: int = self._digits.p
        self.name = _checks.instance("name", name, str)
        shape = _checks.numeric(role, matrix).shape
        if len(shape) != 2 or shape[1] == 0 or max(shape) > _checks.MAX_LENGTH:
            raise ValueError(f"{role} must be a matrix of 1 to {_checks.MAX_LENGTH} rows and columns, not {shape}")
        rows = field_elements(role, matrix, self.p, poly).astype(np.uint8)
        if poly is not None:
            rows = conway_numbering(self.p, poly)[rows]
            self._image_poly = over_prime_field(self.p, poly).poly
        independent = _checks.frozen(rows[row_reduce(self._digits, rows.T)[1]])
        self.length: int = rows.shape[1]
        self.coset = _checks.frozen(np.zeros(self.length, np.uint8))
        self.dimension: int = self.length - len(independent) if generator is None else len(independent)
        setattr(self, role, independent)
        if generator is None and len(independent) < len(rows):
            self.all_checks = _checks.frozen(rows)

    def __repr__(self) -> str:
        name = f", {self.name}" if self.name else ""
        return f"<LinearCode [{self.length}, {self.dimension}] over GF({self.p}){name}>"

    @property
    def rate(self) -> float:
        """K/N, in p-ary digits per channel use."""
        return self.dimension / self.length

    @cached_property
    def generator(self) -> np.ndarray:
        """G: K × N, of full rank."""
        # Reversing the columns, and then the result, puts the identity as far left as possible.
        return _checks.frozen(null_space(self._digits, self._systematic_checks[0][:, ::-1])[::-1, ::-1].copy())

    @cached_property
    def parity_check(self) -> np.ndarray:
        """H: (N − K) × N, of full rank."""
        return _checks.frozen(null_space(self._digits, self.generator))

    @cached_property
    def all_checks(self) -> np.ndarray:
        """The parity-check matrix exactly as it was given, with its redundant rows. Use it for belief propagation.

        `shortened` and `image` keep it sparse. For a code that was not given by parity checks, it is `parity_check`.
        """
        return self.parity_check

    def encode(self, messages: ArrayLike) -> np.ndarray:
        """c = u·G + coset, from shape (..., K) to (..., N). Over GF(256), a message may be `bytes`."""
        words = matmul(self._digits, self._checked("messages", messages, self.dimension), self.generator)
        return with_coset(self, words)

    def unencode(self, codewords: ArrayLike) -> np.ndarray:
        """The inverse of `encode`, from shape (..., N) to (..., K). A word outside the code raises ValueError."""
        words = without_coset(self, self._checked("codewords", codewords, self.length))
        outside = matmul(self._digits, words, self.parity_check.T).any(axis=-1)
        if outside.any():
            raise ValueError(f"codewords must satisfy every parity check, but frame {int(outside.argmax())} does not")
        positions, inverse = self._inverse_generator
        return matmul(self._digits, words[..., positions], inverse)

    def syndrome(self, words: ArrayLike) -> np.ndarray:
        """s = (word − coset)·Hᵀ, from shape (..., N) to (..., N − K). It is zero exactly for codewords."""
        linear = without_coset(self, self._checked("words", words, self.length))
        return matmul(self._digits, linear, self.parity_check.T)

    def shortened(self, positions: Positions) -> "LinearCode":
        """The codewords that are zero at `positions`, with those digits deleted.

        The dimension falls by the rank of the generator's columns there, and the minimum distance does not fall. A
        `GRSCode` shortened by whole symbols is a `GRSCode`. `AlgebraicDecoder` still decodes a shortened BCH code.

        Args:
            positions: distinct indices of digits, as in NumPy (from 0, or negative from the end), a slice, or a mask
                of N booleans.

        >>> LinearCode(parity_check=[[1, 1, 1, 1]]).shortened([0]).generator.tolist()
        [[1, 0, 1], [0, 1, 1]]
        """
        removed = position_mask(positions, self.length)
        if not removed.any():
            return self
        return self._derived("shortened", self._shortened(removed), self._word_vanishing_at(removed)[~removed])

    def punctured(self, positions: Positions) -> "LinearCode":
        """All codewords, with the digits at `positions` deleted.

        The dimension stays the same unless two codewords differ only there. If it stays, each word keeps its message. A
        `GRSCode` punctured by whole symbols is a `GRSCode`.

        Args:
            positions: as for `shortened`.

        >>> LinearCode(generator=[[1, 0, 1, 1], [0, 1, 1, 0]]).punctured([-1]).encode([1, 1]).tolist()
        [1, 1, 0]
        """
        removed = position_mask(positions, self.length)
        if not removed.any():
            return self
        return self._derived("punctured", self._punctured(removed), self.coset[~removed])

    def image(self, poly: Any = None) -> "LinearCode":
        """The [N·m, K·m] code over GF(r) that writes each element of GF(p), p = r^m with r prime, as m digits.

        The element b_0 + b_1·β + … + b_{m−1}·β^{m−1} becomes (b_0, …, b_{m−1}), the lowest digit first. Messages are
        written in the same way, so the image of a message encodes to the image of its codeword. Each entry of the
        parity checks becomes an m × m block, so sparse checks stay sparse. A code over a prime field is its own image.

        Args:
            poly: a primitive polynomial of degree m over GF(r), written as for `GRSCode`. β is its root (of its m
                roots, the lowest power of the primitive element of `galois.GF(p)`). The default is the `poly` with
                which the code was built or read, or else the Conway polynomial.

        >>> LinearCode(generator=[[1, 2]], p=4).image().generator.tolist()
        [[1, 0, 0, 1], [0, 1, 1, 1]]
        """
        if self.p == self._digits.characteristic and poly is None:
            return self
        field = over_prime_field(self.p, self._image_poly if poly is None else poly)
        if self.length * field.m > _checks.MAX_LENGTH:
            raise ValueError(f"the image must have at most {_checks.MAX_LENGTH} digits, not {self.length}·{field.m}")
        numbering = conway_numbering(self.p, field.poly)
        digits = field.image(np.argsort(numbering))  # of each element, in the basis 1, β, β², …
        basis = numbering[field.exp[: field.m]]
        # blocks[h] is the matrix of "multiply by h": its row b holds the digits of h·β^b. H gets its transpose.
        blocks = digits[self._digits.multiply[:, basis]]
        length = self.length * field.m
        code = LinearCode(parity_check=blocks[self.all_checks].transpose(0, 3, 1, 2).reshape(-1, length), p=field.p)
        code.generator = _checks.frozen(blocks[self.generator].transpose(0, 2, 1, 3).reshape(-1, length))
        code = self._derived("image of", code, digits[self.coset].ravel())
        code._image_poly = None
        return code

    def _derived(self, how: str, code: "LinearCode", coset: np.ndarray) -> "LinearCode":
        """Give a code that was made from this one its coset, its name and its default basis."""
        code.coset = _checks.frozen(coset)
        code.name = f"{how} {self.name.removeprefix(how + ' ')}" if self.name else ""
        code._image_poly = self._image_poly
        return code

    def _shortened(self, removed: np.ndarray) -> "LinearCode":
        messages = null_space(self._digits, self.generator[:, removed].T)
        self._check_remainder("shortening", removed, len(messages))
        # Both matrices carry over, so that sparse checks stay sparse and the other message digits keep their meaning.
        code = LinearCode(parity_check=self.all_checks[:, ~removed], p=self.p)
        code.generator = _checks.frozen(matmul(self._digits, messages, self.generator[:, ~removed]))
        return code

    def _punctured(self, removed: np.ndarray) -> "LinearCode":
        # The dimension falls by that of the codewords that are zero outside the removed positions.
        lost = len(null_space(self._digits, self.parity_check[:, removed]))
        self._check_remainder("puncturing", removed, self.dimension - lost)
        return LinearCode(generator=self.generator[:, ~removed], p=self.p)

    def _check_remainder(self, action: str, removed: np.ndarray, dimension: int) -> None:
        length = self.length - removed.sum()
        if not 0 < dimension < length:
            raise ValueError(
                f"positions must leave at least one message digit and one check digit, but {action} {self!r} "
                f"at {removed.sum()} of them leaves [{length}, {dimension}]"
            )

    def _word_vanishing_at(self, mask: np.ndarray) -> np.ndarray:
        """A word of the coset that is zero at `mask`, from solving u·G = −coset there."""
        if not self.coset[mask].any():
            return self.coset
        equations = np.column_stack([self.generator[:, mask].T, self._digits.negative[self.coset[mask]]])
        reduced, pivots = row_reduce(self._digits, equations)
        if pivots[-1] == self.dimension:
            raise ValueError(f"positions must all be zero in some codeword, but the coset of {self!r} has no such word")
        message = np.zeros(self.dimension, np.uint8)
        message[pivots] = reduced[:, -1]
        return self.encode(message)

    def _checked(self, name: str, values: ArrayLike, *shape: int) -> np.ndarray:
        """A user's digits as uint8. The last axes must have this shape."""
        return field_elements(name, values, self.p, None, *shape).astype(np.uint8, copy=False)

    @cached_property
    def _inverse_generator(self) -> tuple[np.ndarray, np.ndarray]:
        """An information set, and the inverse of the generator's columns there."""
        reduced, positions = row_reduce(self._digits, np.hstack([self.generator, np.eye(self.dimension, dtype="u1")]))
        return positions, reduced[:, self.length :].copy()

    @cached_property
    def _systematic_checks(self) -> tuple[np.ndarray, np.ndarray]:
        """The parity-check matrix with its identity as far right as possible, and the positions of that identity.

        It depends only on the set of codewords, not on the matrix that the code was given by.
        """
        reduced, pivots = row_reduce(self._digits, self.parity_check[:, ::-1])
        return reduced[::-1, ::-1].copy(), self.length - 1 - pivots[::-1]

    @cached_property
    def _fingerprint(self) -> str:
        """A hash that is the same for two codes exactly when they have the same codewords, apart from their cosets."""
        content = f"{self.p},{self.length},".encode() + self._systematic_checks[0].tobytes()
        return hashlib.sha256(content).hexdigest()


def with_coset(code: LinearCode, words: np.ndarray) -> np.ndarray:
    """words + coset, for digits of shape (..., N) that need no check."""
    return code._digits.add[words, code.coset] if code.coset.any() else words


def without_coset(code: LinearCode, words: np.ndarray) -> np.ndarray:
    """words − coset, likewise."""
    return code._digits.add[words, code._digits.negative[code.coset]] if code.coset.any() else words
