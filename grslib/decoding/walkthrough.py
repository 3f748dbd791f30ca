"""The inside of one small frame as plain matrices, for the notebooks.

The information sets, the tableaus and τ are read out of the decoders' own working memory after they have run.
"""

import itertools
from typing import NamedTuple

import numpy as np

from grslib._compile.jit import kernel
from grslib.codes.digits import digit_field, row_reduce
from grslib.codes.grs import GRSCode
from grslib.codes.linear import LinearCode
from grslib.codes.packed import digit_mask
from grslib.decoding.erasure.decoder import ErasureDecoder
from grslib.decoding.lcosd.decoder import LCOSD
from grslib.decoding.systematic.lagrange import Interpolator, Symbols, interpolate, new_symbols, row_offsets
from grslib.decoding.systematic.tableau import Tableau, new_tableau

_MOST_PATTERNS = 2**16


class SystematicForm(NamedTuple):
    """A generator matrix with its columns in the code's order, and the positions at which it is the identity."""

    generator: np.ndarray
    information: np.ndarray


class Query(NamedTuple):
    pattern: np.ndarray  # hard decisions less the codeword
    partial_weight: float
    total_weight: float


class SoftWalkthrough(NamedTuple):
    interpolated: SystematicForm
    ordered: SystematicForm
    local: np.ndarray  # the δ further positions that are searched
    tau: float
    queries: list[Query]  # every pattern, by rising partial weight


def interpolated_form(decoder: ErasureDecoder | LCOSD, symbols: Symbols) -> SystematicForm:
    """The Lagrange step on the information symbols that the decoder chose."""
    code = decoder.code
    grs = decoder._grs
    if not isinstance(code, GRSCode) or not grs.n or grs.fixed_digits:
        raise ValueError(f"decoder must interpolate a GRS code whose dimension is a multiple of m, not {decoder!r}")
    choice = new_symbols(grs)
    form = new_tableau(row_offsets(decoder._checks, grs), code.dimension)
    choice.checks[:] = symbols.checks
    choice.information[:] = symbols.information
    _interpolate_all(code.p, grs, choice, form)
    return _unpack(code.p, form, code.length)


def erasure_walkthrough(decoder: ErasureDecoder, received: np.ndarray, erased: np.ndarray) -> SystematicForm:
    """Decode one frame, and return the systematic form that the Lagrange step gave for it."""
    decoder.decode(received, erased)
    return interpolated_form(decoder, decoder._workspace().interpolation.choice)


def systematic_on_known(form: SystematicForm, erased: np.ndarray) -> SystematicForm:
    """The whole binary matrix after the change of basis, of which the erasure decoder keeps only what it needs."""
    in_basis = np.isin(np.arange(len(erased)), form.information)
    order = np.lexsort((~in_basis, erased))
    reduced, pivots = row_reduce(digit_field(2), form.generator[:, order])
    return SystematicForm(reduced[np.argsort(order[pivots])][:, np.argsort(order)], np.sort(order[pivots]))


def reduced_checks(code: LinearCode, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The parity checks with an identity on the first independent positions of `order`, and those positions."""
    reduced, pivots = row_reduce(digit_field(code.p), code.parity_check[:, order])
    return reduced[:, np.argsort(order)].astype(int), order[pivots]


def soft_walkthrough(decoder: LCOSD, loglik: np.ndarray) -> SoftWalkthrough:
    """Decode one frame whose hard decisions are no codeword, and list the patterns by trying every codeword."""
    code = decoder.code
    hard = loglik.argmax(axis=1)
    if code.p**code.dimension > _MOST_PATTERNS or not code.syndrome(hard).any():
        raise ValueError(f"a walkthrough needs at most {_MOST_PATTERNS} codewords and a nonzero syndrome")
    decoder.decode(loglik)
    work = decoder._workspace()
    checks = work.basis.form.row_position[work.basis.check_rows].astype(int)
    re_encoded, local = np.split(checks, [len(checks) - decoder.delta])
    words = code.encode(list(itertools.product(range(code.p), repeat=code.dimension)))
    weights = (loglik.max(axis=1, keepdims=True) - loglik)[np.arange(code.length), words]
    partial = np.delete(weights, re_encoded, axis=1).sum(axis=1)
    queries = [Query((hard - words[i]) % code.p, partial[i], weights[i].sum()) for i in np.argsort(partial)]
    forms = interpolated_form(decoder, work.basis.choice), _unpack(code.p, work.basis.form, code.length)
    return SoftWalkthrough(*forms, np.sort(local), float(work.search.values[-1]), queries)


@kernel
def _interpolate_all(p: int, grs: Interpolator, choice: Symbols, form: Tableau) -> None:
    interpolate(p, grs, choice, grs.k, form)


def _unpack(p: int, form: Tableau, length: int) -> SystematicForm:
    """The generator matrix [−Tᵀ | I] of a packed tableau T, with its columns in the code's order."""
    dimension = length - len(form.rows)
    rows = form.rows.astype(np.int64)
    information = form.column_position[:dimension].astype(int)
    digits = form.table[rows // 64, :dimension] >> (rows % 64)[:, None] & digit_mask.py_func(p)
    generator = np.zeros((dimension, length), np.uint8)
    generator[np.arange(dimension), information] = 1
    generator[:, form.row_position[rows]] = -digits.T % p
    return SystematicForm(generator[np.argsort(information)], np.sort(information))
