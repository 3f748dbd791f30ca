"""Reading text files however they were saved."""

import codecs
import os
import re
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
    """`content.encode(encoding)` gives back the file after its `mark`, less a character cut short at the end."""

    content: str
    encoding: str
    mark: bytes

    def lines(self) -> list[str]:
        """With their endings. Unlike str.splitlines, only CR and LF end a line."""
        return re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", self.content)


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a path, not {value!r}")
    return Path(value).expanduser()


def check_size(path: Path, limit: int) -> None:
    if (size := path.stat().st_size) > limit:
        raise ValueError(f"{path}: the file must be at most {limit >> 20} MiB, not {size / 2**20:.1f} MiB")


def read_text(path: Path, limit: int) -> Text:
    check_size(path, limit)
    return decode(path.read_bytes())


def decode(data: bytes) -> Text:
    """By the byte-order mark, as UTF-16 if every other byte is zero, or as UTF-8. Failing that, as Latin-1."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    if not mark and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return Text(codecs.getincrementaldecoder(encoding)().decode(data[len(mark) :]), encoding, mark)
    except UnicodeDecodeError:
        return Text(data[len(mark) :].decode("latin-1"), "latin-1", mark)
