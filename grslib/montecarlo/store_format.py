"""The CSV form of stored counts: a row for each batch. docs/formats.md describes the columns."""

import csv
import io
import re
import zlib
from dataclasses import dataclass, field, fields
from pathlib import Path

from grslib._text import Text, read_text
from grslib.montecarlo.tally import Batch, Tally

FORMAT = 1
MAX_BYTES = 2**30

_INTEGERS = [item.name for item in fields(Tally) if item.type is int]
_FLOATS = [item.name for item in fields(Tally) if item.type is float]
COLUMNS = ["format", "key", "first_frame", *_INTEGERS, *_FLOATS, "problem", "check"]


class StoreError(OSError, ValueError):
    """A store of counts cannot be read or written. The file is left as it was."""


class NewerFormatError(Exception):
    pass


@dataclass
class Contents:
    """A store's rows, and how to add to them in the manner in which the file was last saved."""

    tallies: dict[str, dict[Batch, Tally]] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    columns: list[str] = field(default_factory=lambda: COLUMNS)
    delimiter: str = ","
    newline: str = "\n"
    encoding: str = "utf-8"
    intact_bytes: int = 0  # what follows is a torn line
    missing: str = ",".join(COLUMNS) + "\n"  # the text that must come before another row
    ending: bytes = b""  # the last of the intact bytes, by which a file that has only grown is recognised

    def keep(self, key: str, batch: Batch, tally: Tally, problem: str) -> Tally:
        """The batch's counts, which are `tally` unless it had some."""
        if problem:
            self.problems[key] = problem
        return self.tallies.setdefault(key, {}).setdefault(batch, tally)

    def grow(self, whole_lines: bytes) -> None:
        self.intact_bytes, self.missing, self.ending = self.intact_bytes + len(whole_lines), "", whole_lines

    def format_row(self, key: str, batch: Batch, tally: Tally, problem: str) -> str:
        cells = _cells(key, batch, tally) | {"problem": problem if batch.first_frame == 0 else ""}
        line = io.StringIO()
        writer = csv.writer(line, delimiter=self.delimiter, lineterminator=self.newline)
        writer.writerow([cells.get(column, "") for column in self.columns])
        return line.getvalue()


def _cells(key: str, batch: Batch, tally: Tally) -> dict[str, str]:
    cells = {"format": str(FORMAT), "key": key, "first_frame": str(batch.first_frame)}
    cells |= {name: str(getattr(tally, name)) for name in _INTEGERS}
    # In hexadecimal, because a spreadsheet rounds decimal fractions when it saves them.
    cells |= {name: getattr(tally, name).hex() if getattr(tally, name) else "" for name in _FLOATS}
    return cells | {"check": f"c{zlib.crc32(','.join(cells.values()).encode()):08x}"}


def parse(path: Path) -> Contents:
    text = read_text(path, MAX_BYTES)
    lines = text.lines()
    contents = Contents(encoding=text.encoding, intact_bytes=len(text.mark))
    if contents.missing.startswith(text.content.strip()) and text.content != contents.missing:
        return contents  # empty, or torn within the header
    start = _read_header(path, lines, contents)
    for number, line in enumerate(lines[start:], start + 1):
        try:
            _read_row(line, contents)
        except NewerFormatError as error:
            raise StoreError(f"{path}, line {number}: {error}") from None
        except (ValueError, csv.Error) as error:
            if line.endswith(("\r", "\n")):
                advice = "Restore the line, or delete it to have its batch simulated again"
                raise StoreError(f"{path}, line {number}: {error}. {advice}") from None
            lines.pop()
    _note_ending(text, lines, contents)
    return contents


def parse_appended(path: Path, contents: Contents) -> bool:
    """Take in the rows that another run has added. False if anything else changed, which is for `parse` to judge."""
    if contents.missing:
        return False
    with path.open("rb") as file:
        file.seek(contents.intact_bytes - len(contents.ending))
        if file.read(len(contents.ending)) != contents.ending:
            return False
        added = file.read(MAX_BYTES)
    if not added.endswith(contents.newline.encode(contents.encoding)):
        return False
    try:
        for line in Text(added.decode(contents.encoding), contents.encoding, b"").lines():
            _read_row(line, contents)
    except (NewerFormatError, ValueError, csv.Error):
        return False
    contents.grow(added)
    return True


def _note_ending(text: Text, lines: list[str], contents: Contents) -> None:
    contents.intact_bytes += len("".join(lines).encode(text.encoding))
    contents.ending = lines[-1].encode(text.encoding)
    contents.missing = "" if lines[-1].endswith(("\r", "\n")) else contents.newline


def _read_header(path: Path, lines: list[str], contents: Contents) -> int:
    """Find the header, below any title. Returns the index of the line after it."""
    for index, line in enumerate(lines[:20]):
        for delimiter in ",;\t|":
            names = [name.strip().lower() for name in next(csv.reader([line[:4096]], delimiter=delimiter), [])]
            if "format" in names and len(names) > 1:
                contents.columns, contents.delimiter = names, delimiter
                contents.newline = line[len(line.rstrip("\r\n")) :] or "\n"
                _check_columns(path, index, lines, contents)
                return index + 1
    raise StoreError(
        f"{path} is not a store of counts: it has no header with the columns {', '.join(COLUMNS[:4])}, ..."
    )


def _check_columns(path: Path, index: int, lines: list[str], contents: Contents) -> None:
    if absent := [name for name in COLUMNS if contents.columns.count(name) != 1]:
        cause = f"the header must have the column {absent[0]!r} once"
        try:
            _check_format(_split("".join(lines[index + 1 : index + 2]), contents))
        except NewerFormatError as error:
            cause = str(error)
        raise StoreError(f"{path}, line {index + 1}: {cause}")


def _split(line: str, contents: Contents) -> dict[str, str]:
    cells = next(csv.reader([line], delimiter=contents.delimiter, skipinitialspace=True), [])
    return {name: cell.strip() for name, cell in zip(contents.columns, cells, strict=False)}


def _check_format(row: dict[str, str]) -> None:
    found = re.fullmatch(r"(\d{1,9})([.,]0*)?", row.get("format", ""))
    if found and int(found[1]) > FORMAT:
        raise NewerFormatError(
            f"format {found[1]} is newer than format {FORMAT}, which this grslib reads; upgrade grslib"
        )


def _read_row(line: str, contents: Contents) -> None:
    row = _split(line, contents)
    if not any(row.values()) or line.startswith("# "):
        return
    _check_format(row)
    numbers: dict = {name: _integer(row, name) for name in _INTEGERS}
    numbers |= {name: float.fromhex(row.get(name) or "0") for name in _FLOATS}
    tally = Tally(**numbers)
    key, batch = row.get("key", "").lower(), Batch(_integer(row, "first_frame"), tally.frames)
    if row.get("check", "").lower() != _cells(key, batch, tally)["check"]:
        raise ValueError("the counts do not match their checksum, so they were cut short or changed")
    if contents.keep(key, batch, tally, row.get("problem", "")) != tally:
        raise ValueError("an earlier line has other counts for the same batch")


def _integer(row: dict[str, str], name: str) -> int:
    """Spreadsheets add decimals and thousands marks. The checksum catches any misreading."""
    cell = row.get(name, "")
    if cell.isdecimal():
        return int(cell)
    digits = re.sub(r"[.,'\s]", "", re.sub(r"[.,]0{1,2}$", "", cell))
    if not digits.isdecimal():
        raise ValueError(f"{name} must be a whole number, not {cell[:40]!r}")
    return int(digits)
