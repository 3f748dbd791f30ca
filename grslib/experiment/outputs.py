"""The files that `grslib simulate` writes.

A file is replaced only if its content shows that the command wrote it: a plot by a signature in its metadata, and a
table by its columns.
"""

import csv
import dataclasses
import io
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grslib.curves import tables
from grslib.curves.axes import AXES
from grslib.montecarlo.results import RareResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIGNATURE = "grslib simulate"
_NO_BOUNDS = b"curve,fer\n"
_LARGEST = 2**26  # bytes; the files that we write are far smaller
_RESULT_COLUMNS = {"curve", "fer", "low", "high", "estimator", "frames", "errors", "ml_errors", "stopped"}
_FURTHER_COLUMNS = {"panel", "ber", "ber_low", "ber_high", *AXES, *(f.name for f in dataclasses.fields(RareResult))}
# Release 0.1.0 did not sign its plots. They are Matplotlib's, 3.9 inches wide, and lie beside their numbers.
_UNSIGNED_PNG = re.compile(rb"\x89PNG.{8}IHDR\0\0\x03\x5a.{17}tEXtSoftware\0Matplotlib", re.DOTALL)
_UNSIGNED_PDF = re.compile(rb"%PDF.*?/MediaBox \[ 0 0 280\.8 .*/Creator \(Matplotlib", re.DOTALL)


class Outputs:
    """The paths of one run. Files of the user's with these names are refused at the start, and again before writing."""

    def __init__(self, folder: Path, name: str) -> None:
        self.results, self.bounds, self.png, self.pdf, self.counts = (
            folder / f"{name}.{ending}" for ending in ("csv", "bounds.csv", "png", "pdf", "counts.csv")
        )
        self._folder = folder
        existing = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise ValueError(f"--out must be a folder that can be written to, and {existing} is not")
        self._check("")

    def write(self, results: Sequence[tables.Row], bounds: Sequence[tables.Row], figure: "Figure") -> None:
        # Drawn in memory first, so that a failure leaves no half-written file.
        png = io.BytesIO()
        pdf = io.BytesIO()
        figure.savefig(png, format="png", metadata={"Software": _SIGNATURE})
        figure.savefig(pdf, format="pdf", metadata={"Creator": _SIGNATURE, "CreationDate": None})
        self._check(f" The counts are safe in {self.counts}.")
        self._folder.mkdir(parents=True, exist_ok=True)
        self.png.write_bytes(png.getvalue())
        self.pdf.write_bytes(pdf.getvalue())
        tables.write_csv(self.results, results)
        if bounds:
            tables.write_csv(self.bounds, bounds)
        else:
            self.bounds.write_bytes(_NO_BOUNDS)

    def _check(self, reassurance: str) -> None:
        tests: dict[Path, Callable[[bytes], bool]] = {
            self.results: _is_results,
            self.bounds: _is_bounds,
            self.png: lambda data: self._is_plot(data, f"tEXtSoftware\0{_SIGNATURE}", _UNSIGNED_PNG),
            self.pdf: lambda data: self._is_plot(data, f"/Creator ({_SIGNATURE})", _UNSIGNED_PDF),
            Path(f"{self.counts}.lock"): lambda data: not data,  # the store itself checks the file of counts
        }
        foreign = [str(path) for path, test in tests.items() if os.path.lexists(path) and not _passes(path, test)]
        if foreign:
            raise ValueError(
                f"--out must be another folder than {self._folder}, where the results would replace what grslib "
                f"simulate did not write: {', '.join(foreign)}. Or move that away.{reassurance}"
            )

    def _is_plot(self, data: bytes, signature: str, unsigned: re.Pattern[bytes]) -> bool:
        """An unsigned plot is ours if the table beside it is from release 0.1.0, which had no column of BER."""
        is_old = unsigned.match(data) and _passes(self.results, _is_results_without_ber)
        return signature.encode() in data or bool(is_old)


def _passes(path: Path, test: Callable[[bytes], bool]) -> bool:
    try:
        return path.is_file() and path.stat().st_size < _LARGEST and test(path.read_bytes())
    except (UnicodeDecodeError, csv.Error):
        return False


def _table(data: bytes) -> tuple[set[str | None], list[dict[str, str]]]:
    """The columns, with None among them if a row has too many cells, and the rows."""
    rows = list(csv.DictReader(io.StringIO(data.decode(), newline=""), restval=""))
    return {name for row in rows for name in row}, rows


def _is_results(data: bytes) -> bool:
    columns, rows = _table(data)
    is_ours = _RESULT_COLUMNS <= columns <= _RESULT_COLUMNS | _FURTHER_COLUMNS
    return is_ours and all(row["estimator"] in ("plain", "rare") for row in rows)


def _is_results_without_ber(data: bytes) -> bool:
    return _is_results(data) and "ber" not in _table(data)[0]


def _is_bounds(data: bytes) -> bool:
    columns, rows = _table(data)
    is_ours = columns - set(AXES) == {"curve", "fer"}
    return data == _NO_BOUNDS or (is_ours and all(row["curve"].startswith(("RCU bound", "Approx-UB")) for row in rows))
