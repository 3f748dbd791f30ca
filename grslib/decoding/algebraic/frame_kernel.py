"""Errors-and-erasures decoding of one frame: syndromes, Berlekamp-Massey, a search for roots, and the error values.

In: a received word y = c + e as digits, and which digits are erased. Every codeword c satisfies the r checks
Σ_j w_j·x_j^i·c_j = 0 for i < r, with distinct points x_j and nonzero weights w_j. A GRS code has r = n − k. A BCH code
has r = designed distance − 1, and its symbols are single bits.

Out: if a codeword has 2·errors + erasures ≤ r, the word is overwritten with it. Otherwise the word is left unchanged
and the frame is marked FAILED. Nothing is written before every test has passed, so the output is never half corrected.

The syndromes are S_i = Σ_j w_j·x_j^i·y_j = Σ_j E_j·x_j^i, where E_j = w_j·e_j. The locator polynomial is Π (x − x_j)
over the errors and erasures, stored from its leading 1 down. The same list, read as rising powers, is the textbook's
Λ(z) = Π (1 − x_j·z). We use the first form because it also has a root for an error at the point 0.

A `np.uint64(...)` around an index tells numba that it is not negative, which saves a test.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined, kernel, shared
from grslib._compile.lanes import load, to_bits
from grslib.codes.field import PowerSums
from grslib.decoding.algebraic.field_kernel import (
    Arithmetic,
    ProductTable,
    add,
    divide,
    multiply,
    negative,
    new_arithmetic,
    power_table,
    table_product,
)

FAILED = -1
_BYTE_LANES = 64  # the digits that one SIMD load reads


class Tables(NamedTuple):
    """What is fixed for a code."""

    p: int
    m: int  # digits per symbol
    alphabet: int  # p^m. A BCH code has 2, which is less than the size of its field
    redundancy: int  # r
    leading_limit: int  # if K is no multiple of m, the leading message symbol u_{k−1} must be below this; otherwise 0
    field: Arithmetic
    points: np.ndarray  # x_j
    weights: np.ndarray  # w_j
    last_powers: np.ndarray  # x_j^r
    to_syndromes: ProductTable
    to_values: ProductTable  # from the coefficients of a polynomial to its values at all points


class Scratch(NamedTuple):
    """The working memory of one thread. Nothing in it carries over from one frame to the next."""

    symbols: np.ndarray  # the word received; later the locator's value at each point
    syndromes: np.ndarray  # with S_r last if `leading_limit` needs it: for a codeword, S_r = u_{k−1}
    locator: np.ndarray
    previous: np.ndarray  # the locator before its degree last rose
    spare: np.ndarray
    places: np.ndarray  # the positions of the erasures; later those of all the locator's roots
    values: np.ndarray  # −e_j at each of these positions
    entries: np.ndarray  # for `table_product`


def new_tables(sums: PowerSums, m: int, dimension: int) -> Tables:
    """For a code with these checks, symbols of m digits, and `dimension` message digits."""
    field, points, weights, redundancy = sums
    alphabet = field.p**m
    limit = field.p ** (dimension % m) if dimension % m else 0
    last_powers = field.power(redundancy * field.log[points].astype(np.int64)) * ((points != 0) | (redundancy == 0))
    to_syndromes = power_table(sums._replace(checks=redundancy + bool(limit)), alphabet, by_point=True)
    to_values = power_table(PowerSums(field, points, np.ones_like(points), redundancy + 1), field.size, by_point=False)
    vectors = points.astype(np.int64), weights.astype(np.int64), last_powers.astype(np.int64)
    return Tables(field.p, m, alphabet, redundancy, limit, new_arithmetic(field), *vectors, to_syndromes, to_values)


def new_scratch(code: Tables) -> Scratch:
    n = len(code.points)
    syndromes = np.zeros(code.redundancy + bool(code.leading_limit), np.int64)
    entries = np.zeros(n * max(code.to_syndromes.nibbles, code.to_values.nibbles), np.uint32)
    locator, previous, spare, places, values = np.zeros((5, n + 1), np.int64)
    return Scratch(np.zeros(n, np.int64), syndromes, locator, previous, spare, places, values, entries)


@kernel
def correct_frames(
    code: Tables, work: Scratch, coset: np.ndarray, words: np.ndarray, erased: np.ndarray, errors: np.ndarray
) -> None:
    """Correct `words` in place. `errors` gets the number of symbol errors in each frame, or FAILED.

    `coset` holds symbols, and `erased` a flag for each digit. Either may be empty.
    """
    for frame in range(len(words)):
        errors[frame] = FAILED
        erasures = _find_erasures(code.m, erased[frame], work.places) if len(erased) else 0
        if erasures > code.redundancy:
            continue
        _read_symbols(code, words[frame], coset, work.symbols)
        _find_syndromes(code, work)
        degree = _find_locator(code, work, erasures)
        # The locator is valid only if it is within the radius and all its roots are points of the code.
        if 2 * degree - erasures > code.redundancy or (degree > erasures and _find_roots(code, work, degree) != degree):
            continue
        if _find_values(code, work, degree):
            _subtract_errors(code, work, degree, words[frame])
            errors[frame] = degree - erasures


@inlined
def _symbol_at(p: int, m: int, digits: np.ndarray, j: int) -> int:
    """Symbol j as an integer, from its m digits. Bits are gathered by one SIMD load if that stays inside the word."""
    start = j * m
    if p == 2 and start + _BYTE_LANES <= len(digits):
        return to_bits(load(digits, start) != 0) & ((1 << m) - 1)
    symbol = 0
    for i in range(start + m - 1, start - 1, -1):
        symbol = symbol * p + digits[np.uint64(i)]
    return symbol


@shared
def _find_erasures(m: int, flags: np.ndarray, places: np.ndarray) -> int:
    """List the symbols that have an erased digit, and count them. The next entry overwrites a place that is not one."""
    count = 0
    for j in range(len(flags) // m):
        places[count] = j
        count += _symbol_at(2, m, flags, j) != 0
    return count


@shared
def _read_symbols(code: Tables, digits: np.ndarray, coset: np.ndarray, symbols: np.ndarray) -> None:
    """The received symbols, minus the coset."""
    for j in range(len(symbols)):
        symbols[j] = _symbol_at(code.p, code.m, digits, j)
    for j in range(len(coset)):
        symbols[j] = add(code.field, symbols[j], negative(code.field, coset[j]))


@shared
def _find_syndromes(code: Tables, work: Scratch) -> None:
    """S_i = Σ_j w_j·x_j^i·y_j, from the table if there is one. Otherwise each pass multiplies term j by x_j again."""
    field = code.field
    terms = work.symbols
    if code.to_syndromes.bits:
        table_product(code.to_syndromes, terms, len(terms), work.entries, work.syndromes)
        return
    for i in range(len(work.syndromes)):
        factors = code.points if i else code.weights
        total = np.int64(0)
        for j in range(len(terms)):
            terms[j] = multiply(field, terms[j], factors[j])
            total = add(field, total, terms[j])
        work.syndromes[i] = total


@shared
def _find_locator(code: Tables, work: Scratch, erasures: int) -> int:
    """The Berlekamp-Massey algorithm, started from the locator of the erasures. It returns the degree.

    After each step, the locator is the shortest linear recurrence that generates the syndromes up to S_step, among
    those that have the erasures' locator as a factor. The discrepancy is the amount by which it fails on the next one.
    """
    field = code.field
    locator = work.locator
    previous = work.previous
    spare = work.spare
    _locate_erasures(code, work, erasures)
    degree = previous_degree = erasures
    previous_step = erasures - 1
    previous_discrepancy = np.int64(1)
    for step in range(erasures, code.redundancy):
        discrepancy = np.int64(0)
        for i in range(degree + 1):
            discrepancy = add(field, discrepancy, multiply(field, locator[i], work.syndromes[np.uint64(step - i)]))
        if discrepancy == 0:
            continue
        for i in range(degree + 1):
            spare[i] = locator[i]
        # Λ(z) += factor · z^shift · previous(z), which cancels the discrepancy.
        factor = negative(field, divide(field, discrepancy, previous_discrepancy))
        shift = step - previous_step
        for i in range(previous_degree + 1):
            place = np.uint64(i + shift)
            locator[place] = add(field, locator[place], multiply(field, factor, previous[i]))
        if previous_degree + shift > degree:
            degree, previous_degree = previous_degree + shift, degree
            previous, spare = spare, previous
            previous_step = step
            previous_discrepancy = discrepancy
    return degree


@inlined
def _locate_erasures(code: Tables, work: Scratch, erasures: int) -> None:
    """Set both `locator` and `previous` to Π (x − x_j) over the erasures."""
    field = code.field
    locator = work.locator
    for i in range(code.redundancy + 1):
        locator[i] = i == 0
    for done in range(erasures):
        factor = negative(field, code.points[work.places[done]])
        for i in range(done, -1, -1):
            locator[i + 1] = add(field, locator[i + 1], multiply(field, factor, locator[i]))
    for i in range(erasures + 1):
        work.previous[i] = locator[i]


@shared
def _find_roots(code: Tables, work: Scratch, degree: int) -> int:
    """The Chien search: list the positions whose points are roots of the locator, and count them."""
    values = work.symbols
    if code.to_values.bits:
        for i in range(degree + 1):
            work.spare[i] = work.locator[degree - i]
        table_product(code.to_values, work.spare, degree + 1, work.entries, values)
    else:  # Horner's rule at every point
        for j in range(len(values)):
            values[j] = 0
        for i in range(degree + 1):
            for j in range(len(values)):
                values[j] = add(code.field, multiply(code.field, values[j], code.points[j]), work.locator[i])
    count = 0
    for j in range(len(values)):
        work.places[np.uint64(count)] = j
        count += values[j] == 0
    return count


@shared
def _find_values(code: Tables, work: Scratch, degree: int) -> bool:
    """Find the error values, and say whether the corrected word is a codeword.

    The polynomial q = locator / (x − x_j) is zero at every other error, so E_j = Σ_i q_i·S_i / q(x_j). This equals
    Forney's formula, but holds at the point 0 too. The corrected word satisfies the r checks. It can still be outside
    the code: a value may not be a bit (BCH), or a message digit that must be zero may not be (K no multiple of m).
    """
    field = code.field
    leading = work.syndromes[code.redundancy] if code.leading_limit else 0
    for root in range(degree):
        place = work.places[root]
        point = code.points[place]
        coefficient = numerator = denominator = np.int64(0)
        for i in range(degree):  # synthetic division gives the coefficients of q, from the highest down
            coefficient = add(field, multiply(field, coefficient, point), work.locator[i])
            numerator = add(field, numerator, multiply(field, coefficient, work.syndromes[np.uint64(degree - 1 - i)]))
            denominator = add(field, multiply(field, denominator, point), coefficient)
        value = negative(field, divide(field, numerator, denominator))
        work.values[root] = divide(field, value, code.weights[place])
        if work.values[root] >= code.alphabet:
            return False
        leading = add(field, leading, multiply(field, value, code.last_powers[place]))
    return code.leading_limit == 0 or leading < code.leading_limit


@shared
def _subtract_errors(code: Tables, work: Scratch, degree: int, digits: np.ndarray) -> None:
    """Correct each wrong or erased symbol, and write its digits back."""
    for root in range(degree):
        j = work.places[root]
        symbol = add(code.field, _symbol_at(code.p, code.m, digits, j), work.values[root])
        for i in range(j * code.m, (j + 1) * code.m):
            rest = symbol >> 1 if code.p == 2 else symbol // code.p
            digits[i] = symbol - rest * code.p
            symbol = rest
