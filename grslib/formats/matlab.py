"""MATLAB's .mat files up to version 7, through SciPy.

SciPy's reader trusts the types and sizes in a file, and a wrong one can end the process. So each variable is unpacked
and its structure is checked here first. From version 5 on, a file is a header and a sequence of elements. Each element
has a tag with its type and size, and a variable is an element that holds further elements: flags, shape, name and data.
"""

import io
import itertools
import struct
import zlib
from collections.abc import Iterator

from grslib import _checks
from grslib.formats import stored
from grslib.formats.stored import MAX_MATRICES, Stored, checked_sparse, damage_refused

_HEADER_BYTES = 128
# The codes of the format, first for types of element and then for classes of array.
_MATRIX = 14
_COMPRESSED = 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_SPARSE = 5
_NUMERIC = range(6, 16)
_OPAQUE = 17
_COMPLEX_FLAG = 0x800
# A file of version 4 starts with a number whose decimal digits give the byte order, the precision and the kind.
_VERSION_4 = {order + precision + kind for order in (0, 1000) for precision in range(0, 60, 10) for kind in range(3)}


def recognises(data: bytes, suffix: str) -> bool:
    """Version 5 by its header. Version 4 has none, and starts with a small number."""
    small = any(int.from_bytes(data[:4], order) in _VERSION_4 for order in ("little", "big"))
    return data[124:128] in (b"\0\1IM", b"\1\0MI") or (suffix == ".mat" and small and data[12:15] == bytes(3))


def read(data: bytes, _request: object) -> list[Stored]:
    with damage_refused():
        if 0 in data[:4]:  # version 4
            return _load(data)
        order = "<" if data[126:128] == b"IM" else ">"
        found = []
        for variable in _variables(memoryview(data)[_HEADER_BYTES:], order):
            parts = list(itertools.islice(_elements(variable, order), 8))
            flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
            kind = flags & 0xFF
            name = bytes(parts[1 if kind == _OPAQUE else 2][1][:64]).decode("latin-1")
            has_flags = parts[0][0] == 6 and len(parts[0][1]) == 8  # two numbers of type uint32
            has_numbers = all(part[0] in _NUMBER_TYPES for part in parts[3:])
            if flags & _COMPLEX_FLAG or (kind != _SPARSE and kind not in _NUMERIC):
                found.append(Stored(None, name))
            elif not (has_flags and has_numbers and len(parts) == (6 if kind == _SPARSE else 4)):
                raise ValueError(f"the variable {name!r} is damaged")
            elif name:
                found += _load(data[:_HEADER_BYTES] + struct.pack(f"{order}II", _MATRIX, len(variable)) + variable)
        return found


def _load(data: bytes) -> list[Stored]:
    import scipy.io

    variables = scipy.io.loadmat(io.BytesIO(data), **stored.as_sparse_arrays(scipy.io.loadmat))
    return [
        Stored(checked_sparse(value) if _checks.is_sparse(value) else value, name)
        for name, value in variables.items()
        if not name.startswith("__")
    ]


def _variables(data: memoryview, order: str) -> Iterator[memoryview]:
    """The body of each variable, unpacked. `order` is the byte order, as `struct` writes it."""
    unpacked = 0
    for count, (kind, body) in enumerate(_elements(data, order)):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            inner = stream.decompress(body, stored.MAX_FILE_BYTES + 1 - unpacked)
            unpacked += len(inner)
            stored.check_unpacked_size(unpacked)
            if not stream.eof:
                raise ValueError("the file must be whole, but a variable is cut short")
            kind, body = next(_elements(memoryview(inner), order), (0, body))
        if kind != _MATRIX or count >= MAX_MATRICES:
            raise ValueError(f"the file must hold at most {MAX_MATRICES} variables, and nothing else")
        yield body


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the body of each element."""
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        start = place + 8
        end = start + size + (0 if kind == _COMPRESSED else -size % 8)  # bodies are padded to eight bytes
        if kind >> 16:  # a short element has its size and type in four bytes, and its body in the next four
            size, kind = divmod(kind, 2**16)
            start = place + 4
            end = place + 8
        if start + size > min(len(data), end):
            raise ValueError("the file must be whole, but a variable is cut short")
        yield kind, data[start : start + size]
        place = end
