"""Reading text files however they were saved, and replacing a file in one step."""

import codecs
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_REPLACE_ATTEMPTS = 30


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


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream for the file's new content. Whenever this is interrupted, the file is the old one or the new one."""
    target = path.resolve()  # so that a link keeps pointing at it
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if os.name != "nt":  # Windows could not delete a draft that was made read-only
            with suppress(OSError):  # there may be no file yet, or no modes on this file system
                shutil.copymode(target, draft)
        # Windows refuses to replace a file that is open. Another run may be reading it, so try again for a while.
        for _ in range(_REPLACE_ATTEMPTS):
            with suppress(PermissionError):
                draft.replace(target)
                return
            time.sleep(0.1)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
