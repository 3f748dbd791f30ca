"""One frame of errors-and-erasures decoding: syndromes, Berlekamp-Massey, a search for roots, and the error values.

With the dual code's multipliers w_j, the syndromes are S_i = Σ w_j·y_j·x_j^i = Σ E_j·x_j^i for i < n − k, where
E_j = w_j·e_j. The locator is Π (x − x_j) over the errors and erasures, stored from its leading 1 down. Read from the
other end it is the usual Π (1 − x_j·z), in which the point 0 would leave no trace.
"""

from typing import NamedTuple

import numpy as np

from grslib._compile.jit import inlined, kernel, shared
from grslib._compile.lanes import load, to_bits
from grslib.codes.grs import GRSCode, log_dual_multipliers, symbol_field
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
_BYTE_LANES = 64


class Tables(NamedTuple):
    """What is fixed for a code."""

    p: int
    m: int
    redundancy: int  # n − k
    leading_limit: int  # u_{k−1} is below this if K is no multiple of m; otherwise 0
    field: Arithmetic
    points: np.ndarray
    weights: np.ndarray  # w_j
    last_powers: np.ndarray  # x_j^(n − k)
    to_syndromes: ProductTable
    to_values: ProductTable


class Scratch(NamedTuple):
    symbols: np.ndarray  # the word received; later the locator's value at each point
    syndromes: np.ndarray  # with S_{n−k} last if `leading_limit` needs it
    locator: np.ndarray
    previous: np.ndarray  # the locator before its degree last rose
    spare: np.ndarray
    places: np.ndarray  # of the erasures; later of all the locator's roots
    values: np.ndarray  # −E_j at each place
    entries: np.ndarray


def new_tables(code: GRSCode) -> Tables:
    field, redundancy, points = symbol_field(code), code.n - code.k, code.points.copy()
    limit = code.p ** (code.dimension % code.m) if code.dimension % code.m else 0
    weights = field.power(log_dual_multipliers(code))
    last_powers = field.power(redundancy * field.log[points].astype(np.int64)) * ((points != 0) | (redundancy == 0))
    to_syndromes = power_table(field, points, weights, redundancy + bool(limit), by_point=True)
    to_values = power_table(field, points, np.ones_like(points), redundancy + 1, by_point=False)
    vectors = points, weights.astype(np.int64), last_powers.astype(np.int64)
    return Tables(code.p, code.m, redundancy, limit, new_arithmetic(field), *vectors, to_syndromes, to_values)


def new_scratch(code: Tables) -> Scratch:
    n = len(code.points)
    symbols, syndromes = np.zeros(n, np.int64), np.zeros(code.redundancy + bool(code.leading_limit), np.int64)
    locator, previous, spare, places, values = np.zeros((5, n + 1), np.int64)
    entries = np.zeros(n * -(-code.to_syndromes.bits // 4) + n * -(-code.to_values.bits // 4), np.uint32)
    return Scratch(symbols, syndromes, locator, previous, spare, places, values, entries)


@kernel
def correct_frames(
    code: Tables, work: Scratch, coset: np.ndarray, words: np.ndarray, erased: np.ndarray, errors: np.ndarray
) -> None:
    """Correct `words` in place and count the symbol errors, or leave a word and say FAILED.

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
        if 2 * degree - erasures > code.redundancy or (degree > erasures and _find_roots(code, work, degree) != degree):
            continue
        if _find_values(code, work, degree):
            _subtract_errors(code, work, degree, words[frame])
            errors[frame] = degree - erasures


@inlined
def _symbol_at(p: int, m: int, digits: np.ndarray, j: int) -> int:
    start = j * m
    if p == 2 and start + _BYTE_LANES <= len(digits):
        return to_bits(load(digits, start) != 0) & ((1 << m) - 1)
    symbol = 0
    for i in range(start + m - 1, start - 1, -1):
        symbol = symbol * p + digits[np.uint64(i)]
    return symbol


@shared
def _find_erasures(m: int, flags: np.ndarray, places: np.ndarray) -> int:
    count = 0
    for j in range(len(flags) // m):
        places[count] = j
        count += _symbol_at(np.int64(2), m, flags, j) != 0
    return count


@shared
def _read_symbols(code: Tables, digits: np.ndarray, coset: np.ndarray, symbols: np.ndarray) -> None:
    for j in range(len(symbols)):
        symbols[j] = _symbol_at(code.p, code.m, digits, j)
    for j in range(len(coset)):
        symbols[j] = add(code.field, symbols[j], negative(code.field, coset[j]))


@shared
def _find_syndromes(code: Tables, work: Scratch) -> None:
    field, terms = code.field, work.symbols
    if code.to_syndromes.bits:
        table_product(code.to_syndromes, terms, len(terms), work.entries, work.syndromes)
        return
    for i in range(len(work.syndromes)):
        factors, total = code.points if i else code.weights, np.int64(0)
        for j in range(len(terms)):
            terms[j] = multiply(field, terms[j], factors[j])
            total = add(field, total, terms[j])
        work.syndromes[i] = total


@shared
def _find_locator(code: Tables, work: Scratch, erasures: int) -> int:
    """Berlekamp-Massey, started from the locator of the erasures. The result is the degree."""
    field, locator, previous, spare = code.field, work.locator, work.previous, work.spare
    _locate_erasures(code, work, erasures)
    degree = previous_degree = erasures
    previous_step, previous_miss = erasures - 1, np.int64(1)
    for step in range(erasures, code.redundancy):
        miss = np.int64(0)
        for i in range(degree + 1):
            miss = add(field, miss, multiply(field, locator[i], work.syndromes[np.uint64(step - i)]))
        if miss == 0:
            continue
        for i in range(degree + 1):
            spare[i] = locator[i]
        factor, shift = negative(field, divide(field, miss, previous_miss)), step - previous_step
        for i in range(previous_degree + 1):
            place = np.uint64(i + shift)
            locator[place] = add(field, locator[place], multiply(field, factor, previous[i]))
        if previous_degree + shift > degree:
            degree, previous_degree = previous_degree + shift, degree
            previous, spare, previous_step, previous_miss = spare, previous, step, miss
    return degree


@inlined
def _locate_erasures(code: Tables, work: Scratch, erasures: int) -> None:
    field, locator = code.field, work.locator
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
    """List the places whose points are roots of the locator, and count them."""
    values = work.symbols
    if code.to_values.bits:
        for i in range(degree + 1):
            work.spare[i] = work.locator[degree - i]
        table_product(code.to_values, work.spare, degree + 1, work.entries, values)
    else:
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
    """E_j = Σ q_i·S_i / q(x_j), where q = locator / (x − x_j). False if the corrected word is outside the subcode."""
    field = code.field
    leading = work.syndromes[code.redundancy] if code.leading_limit else 0
    for root in range(degree):
        place = work.places[root]
        point = code.points[place]
        coefficient = numerator = denominator = np.int64(0)
        for i in range(degree):
            coefficient = add(field, multiply(field, coefficient, point), work.locator[i])
            numerator = add(field, numerator, multiply(field, coefficient, work.syndromes[np.uint64(degree - 1 - i)]))
            denominator = add(field, multiply(field, denominator, point), coefficient)
        work.values[root] = value = negative(field, divide(field, numerator, denominator))
        leading = add(field, leading, multiply(field, value, code.last_powers[place]))
    return code.leading_limit == 0 or leading < code.leading_limit


@shared
def _subtract_errors(code: Tables, work: Scratch, degree: int, digits: np.ndarray) -> None:
    for root in range(degree):
        j = work.places[root]
        change = divide(code.field, work.values[root], code.weights[j])
        symbol = add(code.field, _symbol_at(code.p, code.m, digits, j), change)
        for i in range(j * code.m, (j + 1) * code.m):
            rest = symbol >> 1 if code.p == 2 else symbol // code.p
            digits[i], symbol = symbol - rest * code.p, rest
