"""Counts that outlast a run: an append-only file that several runs may share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from grslib.montecarlo.store_format import Contents, StoreError, parse, parse_appended
from grslib.montecarlo.tally import Batch, Tally

_LOCK_SECONDS = 60


class Store:
    """With no path, counts are kept in memory. Reading takes no lock and changes nothing."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self._contents = Contents()
        self._seen: tuple[int, ...] | None = None
        if path is not None:
            with self._explaining("read"):
                self._refresh(path)

    def get(self, key: str, batch: Batch) -> Tally | None:
        return self._contents.tallies.get(key, {}).get(batch)

    def find(self, key: str) -> Tally | None:
        """The counts of a key that has one batch only."""
        return next(iter(self._contents.tallies.get(key, {}).values()), None)

    def totals(self) -> Tally:
        return sum((tally for batches in self._contents.tallies.values() for tally in batches.values()), Tally())

    def add(self, key: str, batch: Batch, tally: Tally, problem: str) -> None:
        if self.path is not None:
            with self._locked(self.path):
                if self.get(key, batch) is None:  # another run may have been first
                    self._append(self.path, self._contents.format_row(key, batch, tally, problem))
        self._contents.keep(key, batch, tally, problem)

    def replace_with(self, fresh: "Store") -> None:
        """In one step, give up this store's counts for every key that `fresh` has, and take those."""
        assert self.path is not None
        with self._locked(self.path):
            merged, problems = Contents(), self._contents.problems | fresh._contents.problems
            lines = [
                merged.format_row(key, batch, tally, problems.get(key, ""))
                for key, batches in (self._contents.tallies | fresh._contents.tallies).items()
                for batch, tally in batches.items()
            ]
            temporary = self.path.with_name(self.path.name + ".new")
            try:
                with temporary.open("wb") as file:
                    file.write((merged.missing + "".join(lines)).encode())
                    file.flush()
                    os.fsync(file.fileno())
                temporary.replace(self.path)
            finally:
                temporary.unlink(missing_ok=True)
            self._refresh(self.path)

    @contextmanager
    def _explaining(self, action: str) -> Iterator[None]:
        try:
            yield
        except StoreError:
            raise
        except OSError as error:
            cause = error.strerror or error
            raise StoreError(f"{self.path}: cannot {action} counts: {cause}. Those already stored are intact") from None

    @contextmanager
    def _locked(self, path: Path) -> Iterator[None]:
        with self._explaining("write"):
            path.parent.mkdir(parents=True, exist_ok=True)
            with filelock.FileLock(f"{path.resolve()}.lock", timeout=_LOCK_SECONDS):
                self._refresh(path)
                yield

    def _refresh(self, path: Path) -> None:
        if (state := _state(path)) == self._seen:
            return
        is_same_file = state and self._seen and state[0] == self._seen[0]
        if not (is_same_file and parse_appended(path, self._contents)):
            self._contents = parse(path) if state else Contents()
        self._seen = state

    def _append(self, path: Path, row: str) -> None:
        contents = self._contents
        data = (contents.missing + row).encode(contents.encoding, errors="replace")
        with path.open("ab", buffering=0) as file:
            try:
                file.truncate(contents.intact_bytes)
                written = 0
                while written < len(data):
                    written += file.write(data[written:])
            except OSError:
                with suppress(OSError):  # if this fails too, the next reader skips the torn line
                    file.truncate(contents.intact_bytes)
                raise
        contents.grow(data)
        self._seen = _state(path)


def _state(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
