"""From the matrices in a file to one code: which matrix, G or H, over which field, and which way round."""

import re
from typing import NamedTuple

import numpy as np

from grslib import _checks
from grslib.codes.linear import LinearCode
from grslib.formats import titles
from grslib.formats.stored import Stored, check_shape
from grslib.formats.titles import GENERATOR, PARITY_CHECK

_PART = re.compile(r"(?i:\b(?:base|proto\w*|exponent|parity sub)-? ?matrix)|^P ?:?=?$")


class Request(NamedTuple):
    """The arguments of `read_code`. None leaves a choice to the file."""

    p: int | None
    matrix: str | None
    variable: str | None
    transposed: bool | None


def interpret(found: list[Stored], request: Request, stem: str, either_way: bool) -> tuple[LinearCode, list[str]]:
    """The code, and the doubts to warn of. `either_way` says that the format is written in both orientations."""
    scalars = tuple(f"{s.name} = {s.entries.item():g}" for s in found if s.name in ("p", "q") and _size(s) == 1)
    chosen = [stored._replace(notes=scalars + stored.notes) for stored in _choose(found, request)]
    doubts = [doubt for stored in chosen for doubt in stored.doubts]
    matrices = [_entries(stored, bool(request.transposed)) for stored in chosen]
    p = _field(chosen[0], max(float(entries.max()) for entries in matrices), request.p, doubts)
    role = _role(chosen[0], request.matrix, stem, doubts)
    code = _code(matrices[0], p, role, request.transposed is None, either_way, doubts)
    if len(chosen) == 2:
        generator = matrices[1] if matrices[1].shape[1] == code.length else matrices[1].T
        fits = generator.shape[1] == code.length and not code.syndrome(generator).any()
        if not fits or LinearCode(generator, p=p).dimension != code.dimension:
            raise ValueError("its generator and parity-check matrices give different codes; choose one with matrix=")
    if request.matrix is None:
        _check_size(code, chosen[0], doubts)
        if any(map(_PART.search, (chosen[0].name, *chosen[0].notes[-1:]))) and not _roles(chosen[0]):
            doubts.append("it seems to be only a part or a base of a matrix, but was read as the parity-check matrix")
    return code, doubts


def _size(stored: Stored) -> int:
    is_numeric = stored.entries is not None and stored.entries.dtype.kind in "biuf"
    return int(np.prod(stored.entries.shape)) if is_numeric else 0


def _roles(stored: Stored) -> set[str]:
    named = titles.role_of_name(stored.name)
    return {named} if named else titles.roles_of_notes(stored.notes)


def _choose(found: list[Stored], request: Request) -> list[Stored]:
    """One matrix, or an H and a G that must agree."""
    names = ", ".join(repr(stored.name or "unnamed") for stored in found[:12]) or "nothing"
    if request.variable is not None:
        chosen = [stored for stored in found if stored.name == request.variable]
        if len(chosen) != 1:
            raise ValueError(f"variable must name one of its matrices ({names}), not {request.variable!r}")
        return chosen
    if len(found) == 1:
        return found
    arrays = [stored for stored in found if stored.entries is None or _size(stored) > 1]
    full = [s for s in arrays if s.entries is not None and len(s.entries.shape) > 1 and min(s.entries.shape) > 1]
    # Beside a matrix, a vector g or h is a polynomial.
    named = [s for s in arrays if len(_roles(s)) == 1 and (s.name not in ("g", "h") or any(s is f for f in full))]
    by_role = {role: [stored for stored in named if _roles(stored) == {role}] for role in (PARITY_CHECK, GENERATOR)}
    chosen = by_role.get(request.matrix or "") or by_role[PARITY_CHECK] + by_role[GENERATOR] or full or arrays
    if len(chosen) == 1 or (len(chosen) == 2 and all(len(some) == 1 for some in by_role.values())):
        return chosen
    raise ValueError(f"it must hold one matrix, or a G and an H, not {names}; choose among several with variable=")


def _entries(stored: Stored, transposed: bool) -> np.ndarray:
    if stored.entries is None:
        raise ValueError(f"{stored.name} must be a real matrix, not a struct, a cell, text or pickled objects")
    check_shape(stored.entries.shape)
    entries = _checks.numeric(stored.name or "the matrix", stored.entries)
    return entries.T if transposed else entries


def _field(stored: Stored, largest: float, p: int | None, doubts: list[str]) -> int:
    stated, sure = (stored.p, True) if stored.p else titles.field_of_notes(stored.notes)
    if p:
        if sure and stated != p:
            doubts.append(f"the file speaks of GF({stated}), but was read over GF({p}) as asked")
        return p
    if stated and sure:
        return stated
    guess = 3 if largest >= 2 else 2
    if stated and stated > largest > 2:
        if not titles.is_prime(stated):
            raise ValueError(f"give p={stated} if its entries number the elements of GF({stated}) as galois does")
        return stated
    if largest > 2:
        raise ValueError(f"entries must be whole numbers from 0 to 2, not {largest:g} (give p for a larger field)")
    if stated and stated != guess:
        doubts.append(f"the file speaks of GF({stated}), but its entries were read over GF({guess}); give p to choose")
    return guess


def _role(stored: Stored, matrix: str | None, stem: str, doubts: list[str]) -> str:
    said = _roles(stored)
    if matrix:
        if said and matrix not in said:
            doubts.append(f"the file calls it a {said.pop()} matrix, so matrix={matrix!r} gives the dual of its code")
        return matrix
    if len(said) == 1:
        return said.pop()
    if said:
        doubts.append("its title may mean a generator matrix, but it was read as parity checks; give matrix= to choose")
    elif titles.role_of_file(stem) == GENERATOR:
        doubts.append("it was read as a generator matrix because of the file's name; give matrix= to choose")
        return GENERATOR
    return PARITY_CHECK


def _code(entries: np.ndarray, p: int, role: str, unsure: bool, either_way: bool, doubts: list[str]) -> LinearCode:
    """A matrix with more rows than columns has redundant rows, or is transposed."""
    rows, columns = entries.shape
    tall = f"it has {rows} rows and only {columns} columns"
    try:
        code = LinearCode(p=p, **{role: entries})
    except ValueError as error:
        if not (unsure and rows > columns and "rank" in str(error)):
            raise
        if not either_way:
            raise ValueError(f"{error}: {tall}; give transposed=True if it is stored transposed") from None
        doubts.append(f"{tall}, which gives no code, so it was read transposed; transposed=True confirms it")
        return LinearCode(p=p, **{role: entries.T})
    if unsure and rows > columns:
        doubts.append(f"{tall}, and was read so; give transposed=True if it is stored transposed, or else False")
    return code


def _check_size(code: LinearCode, stored: Stored, doubts: list[str]) -> None:
    size, exact = titles.size_of_notes(stored.notes)
    if size is None or size == (code.length, code.dimension):
        return
    differs = f"its title says {list(size)}, but the matrix gives [{code.length}, {code.dimension}]"
    if exact:
        raise ValueError(f"{differs}; is the file cut short? Giving matrix= reads it as it is")
    if size == (code.length, code.length - code.dimension) and not _roles(stored):
        doubts.append(f"{differs}; give matrix='generator' if it is a generator matrix")
