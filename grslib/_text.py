"""Reading text files however they were saved."""

import codecs
import os
from pathlib import Path
from typing import NamedTuple

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


class Text(NamedTuple):
    """A decoded file. `mark + content.encode(encoding)` gives its bytes, less an incomplete last character."""

    content: str
    encoding: str
    mark: bytes  # the byte-order mark, if there is one


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a path, not {value!r}")
    return Path(value).expanduser()


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's bytes, if it has at most `limit` of them."""
    size = path.stat().st_size
    if size > limit:
        raise ValueError(f"{path}: the file must be at most {limit >> 20} MiB, not {size / 2**20:.1f} MiB")
    with path.open("rb") as stream:
        return stream.read(limit)  # a pipe has no size, and may never end


def read_text(path: Path, limit: int) -> Text:
    return decode(read_bytes(path, limit))


def decode(data: bytes) -> Text:
    """The byte-order mark decides the encoding. Without one it is UTF-16 if one of the first two bytes is zero.

    Any other file is UTF-8, or else Latin-1, in which every sequence of bytes is valid.
    """
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    if not mark and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return Text(codecs.getincrementaldecoder(encoding)().decode(data[len(mark) :]), encoding, mark)
    except UnicodeDecodeError:
        return Text(data[len(mark) :].decode("latin-1"), "latin-1", mark)
