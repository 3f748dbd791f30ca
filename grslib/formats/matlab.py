"""MATLAB's .mat files up to version 7, through SciPy.

SciPy's reader trusts the types and sizes in a file, and a wrong one can end the process. So each variable is unpacked
and its outline checked here first.
"""

import io
import struct
import zlib
from collections.abc import Iterator

from grslib import _checks
from grslib.formats.stored import MAX_FILE_BYTES, Stored, check_unpacked_size, checked_sparse, damage_refused

MAX_VARIABLES = 1000

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15  # types of element
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_SPARSE, _NUMERIC, _OPAQUE = 5, range(6, 16), 17  # classes of array
_COMPLEX = 0x800
_VERSION_4 = {
    machine + precision + kind for machine in (0, 1000) for precision in range(0, 60, 10) for kind in range(3)
}


def recognises(data: bytes, suffix: str) -> bool:
    """Version 5 by its header. Version 4 has none, and starts with a small number."""
    small = any(int.from_bytes(data[:4], order) in _VERSION_4 for order in ("little", "big"))
    return data[124:128] in (b"\0\1IM", b"\1\0MI") or (suffix == ".mat" and small and data[12:15] == bytes(3))


def read(data: bytes) -> list[Stored]:
    with damage_refused():
        if 0 in data[:4]:
            return _load(data)
        order = "<" if data[126:128] == b"IM" else ">"
        found = []
        for variable in _variables(memoryview(data)[_HEADER_BYTES:], order):
            parts = [part for part, _ in zip(_elements(variable, order), range(8), strict=False)]
            flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
            kind = flags & 0xFF
            name = bytes(parts[1 if kind == _OPAQUE else 2][1][:64]).decode("latin-1")
            if flags & _COMPLEX or (kind != _SPARSE and kind not in _NUMERIC):
                found.append(Stored(None, name))
            elif len(parts[0][1]) != 8 or len(parts) != (6 if kind == _SPARSE else 4) or not _numbers(parts):
                raise ValueError(f"the variable {name!r} is damaged")
            elif name:
                found += _load(data[:_HEADER_BYTES] + struct.pack(f"{order}II", _MATRIX, len(variable)) + variable)
        return found


def _numbers(parts: list[tuple[int, memoryview]]) -> bool:
    return parts[0][0] == 6 and all(kind in _NUMBER_TYPES for kind, _ in parts[3:])


def _load(data: bytes) -> list[Stored]:
    import scipy.io

    variables = scipy.io.loadmat(io.BytesIO(data))
    return [
        Stored(checked_sparse(value) if _checks.is_sparse(value) else value, name)
        for name, value in variables.items()
        if not name.startswith("__")
    ]


def _variables(data: memoryview, order: str) -> Iterator[memoryview]:
    unpacked = 0
    for count, (kind, body) in enumerate(_elements(data, order)):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            inner = stream.decompress(body, MAX_FILE_BYTES + 1 - unpacked)
            check_unpacked_size(unpacked := unpacked + len(inner))
            if not stream.eof:
                raise ValueError("the file must be whole, but a variable is cut short")
            kind, body = next(_elements(memoryview(inner), order), (0, body))
        if kind != _MATRIX or count >= MAX_VARIABLES:
            raise ValueError(f"the file must hold at most {MAX_VARIABLES} variables, and nothing else")
        yield body


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and body of each. A body of up to four bytes shares eight with its tag."""
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        start, step = place + 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:
            kind, size, start, step = kind & 0xFFFF, kind >> 16, place + 4, 8
        if start + size > min(len(data), place + step):
            raise ValueError("the file must be whole, but a variable is cut short")
        yield kind, data[start : start + size]
        place += step
