"""From the matrices in a file to one code: which matrix, G or H, over which field, and which way round.

Each step adds its warnings to `messages`. They are shown only if the whole file can be read.
"""

import re

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode
from grslib.formats import titles
from grslib.formats.stored import Request, Stored, check_shape, primitive_field
from grslib.formats.titles import GENERATOR, PARITY_CHECK, ROLES

# The names of matrices from which H is built, such as the P in H = [P | I].
_PART = re.compile(r"(?i:\b(?:base|proto\w*|exponent|parity sub)-? ?matrix)|^P ?:?=?$")


def interpret(found: list[Stored], request: Request, stem: str, either_way: bool) -> tuple[LinearCode, list[str]]:
    """The code and the warnings.

    `stem` is the file's name without its ending. `either_way` says that some programs write the format transposed.
    """
    # A scalar variable p or q says as much about the field as a title does.
    scalars = tuple(f"{s.name} = {s.entries.item():g}" for s in found if s.name in ("p", "q") and _size(s) == 1)
    chosen = _choose(found, request)
    stored = chosen[0]._replace(notes=scalars + chosen[0].notes)
    messages = [message for each in chosen for message in each.warnings]
    matrices = [_entries(each, request) for each in chosen]
    p = _field(stored, max(float(entries.max()) for entries in matrices), request, messages)
    if request.exponents and not stored.poly:
        matrices = _powers(matrices, p, request, messages)
    role = _role(stored, request.matrix, stem, messages)
    field = {"p": p, "poly": stored.poly or request.poly}
    if titles.field_degree(p) == 1 and (stored.poly or request.exponents):  # the polynomial only chose α
        field["poly"] = None
    code = _code(matrices[0], role, field, request.transposed is None, either_way, messages)
    if len(matrices) == 2:  # G must have the dimension of H's code, and satisfy its checks
        generator = matrices[1] if matrices[1].shape[1] == code.length else matrices[1].T
        other = LinearCode(generator, **field)
        if (other.length, other.dimension) != (code.length, code.dimension) or code.syndrome(other.generator).any():
            raise ValueError("its generator and parity-check matrices give different codes; choose one with matrix=")
    _compare_with_title(code, stored, role, request, messages)
    if not (request.matrix or _roles(stored)) and any(map(_PART.search, (stored.name, *stored.notes[-1:]))):
        messages.append("it seems to be only a part or a base of a matrix, but was read as the parity-check matrix")
    return code, messages


def _size(stored: Stored) -> int:
    """The number of entries, or 0 if they are not real numbers."""
    is_numeric = stored.entries is not None and stored.entries.dtype.kind in "biuf"
    return int(np.prod(stored.entries.shape)) if is_numeric else 0


def _roles(stored: Stored) -> set[str]:
    """What the file calls the matrix: G, H, neither, or both if it is unclear. A name counts more than a title."""
    return titles.roles_of_name(stored.name) or titles.roles_of_notes(stored.notes)


def _choose(found: list[Stored], request: Request) -> list[Stored]:
    """One matrix, or an H and then a G, which must give the same code."""
    names = ", ".join(repr(stored.name or "unnamed") for stored in found[:12]) or "nothing"
    if request.variable is not None:
        found = [stored for stored in found if stored.name == request.variable]
        if len(found) != 1:
            raise ValueError(f"variable must name one of its matrices ({names}), not {request.variable!r}")
    if len(found) == 1:
        return found
    # Scalars are parameters. Among the rest, those called G or H come first, and then any that is not a vector.
    arrays = [stored for stored in found if stored.entries is None or _size(stored) > 1]
    full = [s for s in arrays if s.entries is not None and len(s.entries.shape) > 1 and min(s.entries.shape) > 1]
    # Beside a matrix, a vector g or h is a polynomial.
    candidates = [s for s in arrays if s.name not in ("g", "h") or any(s is matrix for matrix in full)]
    by_role = {role: [stored for stored in candidates if _roles(stored) == {role}] for role in ROLES}
    chosen = by_role.get(request.matrix or "") or by_role[PARITY_CHECK] + by_role[GENERATOR] or full or arrays
    if len(chosen) == 1 or (len(chosen) == 2 and all(len(some) == 1 for some in by_role.values())):
        return chosen
    raise ValueError(f"it must hold one matrix, or a G and an H, not {names}; choose among several with variable=")


def _entries(stored: Stored, request: Request) -> np.ndarray:
    """The full matrix. If it holds exponents, then −1 stands wherever a sparse matrix has no entry."""
    if stored.entries is None:
        raise ValueError(f"{stored.name} must be a real matrix, not a struct, a cell, text or pickled objects")
    check_shape(stored.entries.shape)
    entries = _checks.numeric(stored.name or "the matrix", stored.entries)
    if request.exponents and _checks.is_sparse(stored.entries):
        listed = stored.entries.tocoo()
        entries = np.full(listed.shape, -1, np.float32)
        entries[listed.row, listed.col] = listed.data
    return entries.T if request.transposed else entries


def _field(stored: Stored, largest: float, request: Request, messages: list[str]) -> int:
    """The size of the field, from the argument `p`, from the file's words, or from the `largest` entry."""
    stated, is_certain = (stored.p, True) if stored.p else titles.field_of_notes(stored.notes)
    if request.p:
        if is_certain and stated != request.p:
            messages.append(f"the file speaks of GF({stated}), but was read over GF({request.p}) as asked")
        return request.p
    if request.exponents or request.poly is not None:
        if not stated:
            raise ValueError("exponents and poly need the size of the field, which the file does not state; give p")
        return stated
    # A field that is only mentioned is believed if the entries need a larger field than GF(3), and fit into it.
    if stated and (is_certain or stated > largest > 2):
        if not is_certain and titles.field_degree(stated) != 1:
            rule = f"if its entries number the elements of GF({stated}) as galois does"
            raise ValueError(f"give p={stated} {rule}, or exponents=True if they are powers of a primitive element")
        return stated
    if largest > 2:
        raise ValueError(f"entries must be whole numbers from 0 to 2, not {largest:g} (give p for a larger field)")
    guess = 3 if largest >= 2 else 2
    if stated and stated != guess:
        messages.append(f"the file speaks of GF({stated}), but was read over GF({guess}); give p to choose")
    return guess


def _powers(matrices: list[np.ndarray], p: int, request: Request, messages: list[str]) -> list[np.ndarray]:
    """Replace each exponent e by α^e, and −1 by zero."""
    if request.poly is None and p > 4:  # the smaller fields have only one primitive polynomial
        messages.append("its exponents were read as powers of a root of the Conway polynomial; give poly= to choose")
    # table[e + 1] = α^e. The exponent p − 1 is allowed too, and gives 1.
    table = np.append(0, primitive_field(p, request.poly).power(np.arange(p))).astype(np.uint8)
    if not all(np.isin(exponents, np.arange(-1, p)).all() for exponents in matrices):
        raise ValueError(f"exponents must be whole numbers from 0 to {p - 1}, or -1 for the element zero")
    return [table[exponents.astype(np.int16) + 1] for exponents in matrices]


def _role(stored: Stored, matrix: str | None, stem: str, messages: list[str]) -> str:
    """Whether the matrix is G or H, from the argument `matrix`, from the file's words, or from the file's name."""
    said = _roles(stored)
    if matrix:
        if said and matrix not in said:
            messages.append(f"the file calls it a {said.pop()} matrix, so matrix={matrix!r} gives the dual of its code")
        return matrix
    if len(said) == 1:
        return said.pop()
    if said:
        messages.append("its title may mean a generator matrix, but it was read as H; give matrix= to choose")
    elif titles.file_is_named_generator(stem):
        messages.append("it was read as a generator matrix because of the file's name; give matrix= to choose")
        return GENERATOR
    return PARITY_CHECK


def _code(
    entries: np.ndarray, role: str, field: dict, may_transpose: bool, either_way: bool, messages: list[str]
) -> LinearCode:
    """The code of the matrix. One with more rows than columns has redundant rows, or it is stored transposed."""
    rows, columns = entries.shape
    is_tall = may_transpose and rows > columns
    tall = f"it has {rows} rows and only {columns} columns"
    code = LinearCode(entries, **field) if role == GENERATOR else LinearCode(parity_check=entries, **field)
    if 0 < code.dimension < code.length:
        if is_tall:
            messages.append(f"{tall}, and was read so; give transposed=True if it is stored transposed, or else False")
        return code
    if is_tall and either_way:
        messages.append(f"{tall}, which gives no code, so it was read transposed; transposed=True confirms it")
        return _code(entries.T, role, field, False, False, messages)
    rank = code.dimension if role == GENERATOR else columns - code.dimension
    advice = f": {tall}; give transposed=True if it is stored transposed" if is_tall else ""
    raise ValueError(f"{role} must have a rank between 1 and {columns - 1}, not {rank}{advice}")


def _compare_with_title(code: LinearCode, stored: Stored, role: str, request: Request, messages: list[str]) -> None:
    """Refuse a matrix that contradicts the size in its title. Only warn if the title may describe something else."""
    length = code.length
    dimension = code.dimension
    shape = sorted(stored.entries.shape)
    rows = sum(shape) - length
    sizes = titles.sizes_of_notes(stored.notes)
    shapes = titles.shapes_of_notes(stored.notes)
    if sizes and (length, dimension) not in sizes:
        size, note = sizes.popitem()
        differs = f"its title says {list(size)}, but the {role} matrix gives [{length}, {dimension}]"
        if size == (length, length - dimension) and role == PARITY_CHECK and not _roles(stored):
            messages.append(f"{differs}; give matrix='generator' if it is a generator matrix")
            return
        is_of_code = re.search(r"(?i)code|\bk\b|\bdimension\b", note)
        if size == (length, rows) and not is_of_code:  # the numbers of columns and rows
            return
        if size == (length, length - rows) and role == PARITY_CHECK:  # the design dimension, as for many LDPC codes
            messages.append(f"{differs}, since some of its rows are redundant")
            return
    elif shapes and tuple(shape) not in shapes:
        size, note = shapes.popitem()
        differs = f"its title gives the matrix the sides {size[0]} and {size[1]}, but it is {rows} × {length}"
    else:
        return
    if not request.matrix and not titles.speaks_of_construction(note):
        raise ValueError(f"{differs}; is the file cut short, or only a part of the matrix? matrix= reads it as it is")
    messages.append(differs)
