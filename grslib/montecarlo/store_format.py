"""The CSV file of stored counts: finding its header and rows, however it was last saved."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import itemgetter
from pathlib import Path

from grslib._text import read_text
from grslib.montecarlo import store_rows
from grslib.montecarlo.store_rows import CHECKED, FORMAT, NewerFormatError, checksum
from grslib.montecarlo.tally import Tally

MAX_BYTES = 2**28

_COLUMNS = {number: [*names, "problem", "check"] for number, names in CHECKED.items()}
_HEADERS = {number: ",".join(names) + "\n" for number, names in _COLUMNS.items()}
_LINE = re.compile(r"[^\r\n]+")
_LONGEST_LINE = 2**16
_LONGEST_PROBLEM = 1000
_LONGEST_TITLE = 20
_ENDING_BYTES = 512


class StoreError(OSError, ValueError):
    """A store of counts cannot be read or written. The file is left as it was."""


class DamagedLineError(Exception):
    """Its arguments are the cause and the line's match."""


@dataclass
class Contents:
    """A store's rows, and how to add to them in the manner in which the file was last saved."""

    records: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)  # by key and batch
    problems: dict[str, str] = field(default_factory=dict)
    columns: list[str] = field(default_factory=lambda: _COLUMNS[FORMAT])
    delimiter: str = ","
    newline: str = "\n"
    encoding: str = "utf-8"
    intact_bytes: int = 0  # what follows is an incomplete line
    missing: str = _HEADERS[FORMAT]  # the text that must come before another row
    # The bytes up to the end of the header, and the last intact bytes. If both are unchanged, the file has only grown.
    beginning: bytes = b""
    ending: bytes = b""

    @property
    def absent_columns(self) -> list[str]:
        return [name for name in _COLUMNS[FORMAT] if name not in self.columns]

    def get(self, key: str, batch: tuple[int, int]) -> Tally | None:
        record = self.records.get(key, {}).get(batch)
        return None if record is None else _tally(record)

    def keep(self, record: str, problem: str) -> None:
        """Add a record. Two for the same batch must agree, and then the one in the newer format is kept."""
        _, key, first_frame, frames, _ = record.split(",", 4)
        if problem:
            self.problems[key] = problem
        batches = self.records.setdefault(key, {})
        batch = (int(first_frame), int(frames))
        earlier = batches.setdefault(batch, record)
        if earlier != record:
            if not _agree(earlier, record):
                raise ValueError("an earlier line has other counts for the same batch")
            batches[batch] = max(earlier, record, key=itemgetter(0))

    def renewed_by(self, fresh: "Contents") -> "Contents":
        """These contents with the batches of `fresh`. If the two disagree on a batch, that key keeps only the fresh."""
        records = self.records.copy()
        for key, batches in fresh.records.items():
            old = records.get(key, {})
            is_confirmed = all(_agree(old[batch], batches[batch]) for batch in old.keys() & batches.keys())
            records[key] = old | batches if is_confirmed else batches
        return Contents(records, self.problems | fresh.problems)

    def format_row(self, record: str, problem: str) -> str:
        """A line with the file's own delimiter, line ending and order of columns."""
        cells = store_rows.record_cells(record) | {"check": checksum(record)}
        if cells["first_frame"] == "0":
            cells["problem"] = " ".join(problem.split())[:_LONGEST_PROBLEM]
        line = io.StringIO()
        writer = csv.writer(line, delimiter=self.delimiter, lineterminator=self.newline)
        writer.writerow([cells.get(column, "") for column in self.columns])
        return line.getvalue()

    def cells(self, line: str) -> dict[str, str]:
        return dict(zip(self.columns, _split(line, self.delimiter), strict=False))


def _split(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line[:_LONGEST_LINE]], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _tally(record: str, number: str = "") -> Tally:
    return store_rows.to_tally(store_rows.record_cells(record), int(number or record[0]))


def _agree(first: str, second: str) -> bool:
    """Whether two records agree in the columns that both of their formats have."""
    number = min(first[0], second[0])
    return _tally(first, number) == _tally(second, number)


def parse(path: Path) -> Contents:
    """Read a whole store. A missing or empty file has no rows, and an incomplete last line is left out."""
    try:
        path.open("rb").close()
    except FileNotFoundError:
        return Contents()
    try:
        text, encoding, mark = read_text(path, MAX_BYTES)
    except ValueError as error:
        raise StoreError(f"{error}. To split a store, copy its header and the rows of some keys") from None
    contents = Contents(encoding=encoding, intact_bytes=len(mark))
    if any(header[:-1].startswith(text.lstrip()) for header in _HEADERS.values()):
        return contents  # empty, or cut short within the header
    lines = _LINE.finditer(text)
    try:
        header = _read_header(path, lines, contents)
        _read_rows(lines, contents)
    except DamagedLineError as damage:
        cause, line = damage.args
        if not _is_cut_short(cause, line):
            before = text[: line.start()]
            number = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
            if isinstance(cause, ValueError):
                cause = f"{cause}. Restore the line, or delete it to have its batch simulated again"
            raise StoreError(f"{path}, line {number}: {cause}") from None
        text = text[: line.start()]
    return replace(
        contents,
        intact_bytes=len(mark) + len(text.encode(encoding)),
        missing="" if text.endswith(("\r", "\n")) else contents.newline,
        beginning=mark + text[: header.end()].encode(encoding),
        ending=text[-_ENDING_BYTES:].encode(encoding),
    )


def _is_cut_short(cause: object, line: re.Match[str]) -> bool:
    """A bad last line with no line ending is taken to be an interrupted write, not damage."""
    return isinstance(cause, ValueError) and line.end() == len(line.string) and len(line[0]) <= _LONGEST_LINE


def parse_appended(path: Path, contents: Contents) -> bool:
    """Read only the rows that have been added. False if anything else changed, so that `parse` is needed."""
    if contents.missing:
        return False
    try:
        with path.open("rb") as file:
            beginning = file.read(len(contents.beginning))
            file.seek(contents.intact_bytes - len(contents.ending))
            if (beginning, file.read(len(contents.ending))) != (contents.beginning, contents.ending):
                return False
            added = file.read()
        if added and not added.endswith(contents.newline.encode(contents.encoding)):
            return False
        _read_rows(_LINE.finditer(added.decode(contents.encoding)), contents)
    except (FileNotFoundError, UnicodeError, DamagedLineError):
        return False
    contents.intact_bytes += len(added)
    contents.ending = (contents.ending + added)[-_ENDING_BYTES:]
    return True


def _read_header(path: Path, lines: Iterator[re.Match[str]], contents: Contents) -> re.Match[str]:
    """Find the header, below any title."""
    for line in itertools.islice(lines, _LONGEST_TITLE):
        for delimiter in ",;\t|":
            # A header must be able to take one more column, which a quote left open would swallow.
            *names, last = (name.lower() for name in _split(line[0] + delimiter + "more", delimiter))
            if "format" in names and len(names) > 1 and last == "more":
                contents.columns = names
                contents.delimiter = delimiter
                ending = line.string[line.end() : line.end() + 2]
                contents.newline = ending if ending == "\r\n" else ending[:1] or "\n"
                _check_columns(line, lines, contents)
                return line
    raise StoreError(
        f"{path} is not a store of counts: it has no header with the columns {', '.join(CHECKED[1][:4])}, ..."
    )


def _check_columns(header: re.Match[str], lines: Iterator[re.Match[str]], contents: Contents) -> None:
    """A header needs the columns of format 1. If it lacks one, the next row tells whether the format is newer."""
    for name in _COLUMNS[FORMAT]:
        count = contents.columns.count(name)
        if count > 1 or (count == 0 and name in _COLUMNS[1]):
            try:
                store_rows.check_format(contents.cells(next(lines, [""])[0]))
            except NewerFormatError as error:
                raise DamagedLineError(error, header) from None
            raise DamagedLineError(f"the header must have the column {name!r} once", header)


def _read_rows(lines: Iterator[re.Match[str]], contents: Contents) -> None:
    """Most rows are still as they were written. Those pass their checksum as text, and are parsed only when needed."""
    columns = contents.columns
    delimiter = contents.delimiter
    pickers = {
        str(number): itemgetter(*map(columns.index, names))
        for number, names in CHECKED.items()
        if set(names) <= set(columns)
    }
    format_column, check_column, problem_column = map(columns.index, ("format", "check", "problem"))
    for line in lines:
        text = line[0]
        try:
            if len(text) > _LONGEST_LINE:
                raise ValueError(f"a line must have at most {_LONGEST_LINE} characters, not {len(text)}")
            cells = text.split(delimiter)
            try:
                record = ",".join(pickers[cells[format_column]](cells))
                is_as_written = cells[check_column] == checksum(record) and '"' not in text
                problem = cells[problem_column]
            except LookupError:
                is_as_written = False
            if is_as_written:
                contents.keep(record, problem)
            elif not text.startswith("# ") and any(contents.cells(text).values()):
                row = contents.cells(text)
                contents.keep(store_rows.checked_record(row), row.get("problem", ""))
        except (ValueError, NewerFormatError) as error:
            raise DamagedLineError(error, line) from None
