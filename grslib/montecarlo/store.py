"""Counts that outlast a run: an append-only file that several runs may share.

A network file system may answer `stat` from a stale cache, so all that is known of the file comes from reading it.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from grslib._text import replacing
from grslib.montecarlo.store_format import MAX_BYTES, Contents, StoreError, parse, parse_appended
from grslib.montecarlo.store_rows import to_record
from grslib.montecarlo.tally import Batch, Tally

_LOCK_SECONDS = 60
_ATTEMPTS = 3


class Store:
    """With no path, counts are kept in memory. Reading takes no lock and changes nothing."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self._contents = Contents()
        if path is not None:
            with self._explaining("read"):
                self._refresh(path)

    def get(self, key: str, batch: Batch) -> Tally | None:
        """The stored counts of a batch, or None."""
        try:
            return self._contents.get(key, batch)
        except ValueError as error:  # a row that passes its checksum is not parsed until it is needed
            raise StoreError(f"{self.path}, in a row of the key {key[:40]}: {error}") from None

    def find(self, key: str) -> Tally | None:
        """The latest counts of a key that needs one batch only."""
        return next(reversed(list(self._tallies(key))), None)

    def totals(self) -> Tally:
        """The sum of all rows, in which overlapping batches count twice."""
        return sum((tally for key in self._contents.records for tally in self._tallies(key)), Tally())

    def add(self, key: str, batch: Batch, tally: Tally, problem: str) -> None:
        """Append a row, unless another run has stored this batch. `problem` describes the key to a reader."""
        record = to_record(key, batch, tally)
        if self.path is None:
            self._contents.keep(record, problem)
            return
        with self._locked(self.path):
            for _ in range(_ATTEMPTS):
                if self.get(key, batch) is not None:  # another run was first
                    return
                if self._contents.absent_columns:
                    self._add_columns(self.path)
                if self._append(self.path, self._contents.format_row(record, problem)):
                    self._contents.keep(record, problem)
                    return
                self._refresh(self.path)
            raise OSError("something that does not hold the lock keeps writing to the file")

    def replace_with(self, fresh: "Store") -> None:
        """Take over the counts of `fresh` in one step. Where they contradict ours, drop all our rows of that key."""
        assert self.path is not None
        with self._locked(self.path):
            merged = self._contents.renewed_by(fresh._contents)
            lines = [
                merged.format_row(record, merged.problems.get(key, ""))
                for key, batches in merged.records.items()
                for record in batches.values()
            ]
            self._rewrite(self.path, (merged.missing + "".join(lines)).encode())

    def _tallies(self, key: str) -> Iterator[Tally]:
        return filter(None, (self.get(key, Batch(*batch)) for batch in self._contents.records.get(key, ())))

    @contextmanager
    def _explaining(self, action: str) -> Iterator[None]:
        """Turn an error of the operating system into a StoreError that names the file."""
        try:
            yield
        except StoreError:
            raise
        except OSError as error:
            cause = error.strerror or str(error)
            if isinstance(error, PermissionError) and os.name == "nt":
                cause += " (close the file if it is open in a spreadsheet)"
            raise StoreError(f"{self.path}: cannot {action} counts: {cause}. Those already stored are intact") from None

    @contextmanager
    def _locked(self, path: Path) -> Iterator[None]:
        """Hold the lock, with the contents up to date."""
        with self._explaining("write"):
            path.parent.mkdir(parents=True, exist_ok=True)
            with filelock.FileLock(f"{path.resolve()}.lock", timeout=_LOCK_SECONDS):
                self._refresh(path)
                yield

    def _refresh(self, path: Path) -> None:
        if not parse_appended(path, self._contents):
            self._contents = parse(path)

    def _add_columns(self, path: Path) -> None:
        """Lengthen the header of an earlier format. Every other byte stays, and each row names its own format."""
        contents = self._contents
        data = path.read_bytes()
        names = "".join(contents.delimiter + name for name in contents.absent_columns).encode(contents.encoding)
        self._rewrite(path, data[: len(contents.beginning)] + names + data[len(contents.beginning) :])

    def _rewrite(self, path: Path, data: bytes) -> None:
        _check_room(len(data))
        with replacing(path) as file:
            file.write(data)
        self._contents = parse(path)

    def _append(self, path: Path, row: str) -> bool:
        """False, and nothing is written, if there are lines that have not been read. Only an incomplete line is cut."""
        contents = self._contents
        data = (contents.missing + row).encode(contents.encoding, errors="replace")
        _check_room(contents.intact_bytes + len(data))
        with path.open("a+b", buffering=0) as file:
            file.seek(contents.intact_bytes)
            unread = file.readall()
            if unread:
                if {"\r", "\n"} & set(unread.decode(contents.encoding, errors="ignore").lstrip()):
                    return False
                file.truncate(contents.intact_bytes)
            written = 0
            try:
                while written < len(data):
                    written += file.write(data[written:])
            except OSError:
                if written:
                    with suppress(OSError):  # if this fails too, the next reader skips the incomplete line
                        file.truncate(file.tell() - written)
                raise
        return True


def _check_room(size: int) -> None:
    """A store must never grow into one that cannot be opened."""
    if size > MAX_BYTES:
        raise OSError(f"a store holds at most {MAX_BYTES >> 20} MiB; go on in another file")
