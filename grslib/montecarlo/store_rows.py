"""A batch's counts as the cells of a row. docs/store.md describes the columns.

A row's *record* is its numbers and key in one spelling, joined by commas. The checksum is of that.
"""

import re
import zlib
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from grslib.montecarlo.tally import Batch, Tally

FORMAT = 2

_KINDS: dict[str, Any] = {item.name: item.type for item in fields(Tally) if item.type is not bool}
_COUNTS = {1: list(_KINDS)[: list(_KINDS).index("undetected")], 2: list(_KINDS)}
CHECKED = {number: ["format", "key", "first_frame", *names] for number, names in _COUNTS.items()}

_LONGEST_WHOLE = 10**11  # a spreadsheet saves longer numbers rounded


class NewerFormatError(Exception):
    pass


def checksum(record: str) -> str:
    """The CRC-32. The letter keeps a spreadsheet from reading it as a number."""
    return f"c{zlib.crc32(record.encode()):08x}"


def to_record(key: str, batch: Batch, tally: Tally) -> str:
    """Counts that came from format 1 stay in it, since a cell left empty in format 2 means 0."""
    number = FORMAT if tally.complete else 1
    cells = [_as_text(getattr(tally, name), _KINDS[name], number) for name in _COUNTS[number]]
    return ",".join([str(number), key, str(batch.first_frame), *cells])


def _as_text(value: float, kind: type, number: int) -> str:
    """Fractions are in hexadecimal, because a spreadsheet rounds decimal ones when it saves them."""
    if kind is int:
        return str(value)
    if not value:
        return ""
    if number == 1:
        return float(value).hex()
    is_whole = value < _LONGEST_WHOLE and float(value).is_integer()
    return str(int(value)) if is_whole else re.sub(r"\.?0*p", "p", float(value).hex())


def record_cells(record: str) -> dict[str, str]:
    return dict(zip(CHECKED[FORMAT], record.split(","), strict=False))


def to_tally(row: Mapping[str, str], number: int) -> Tally:
    """The counts in a row of format `number`."""
    values: dict[str, Any] = {
        name: _integer(row, name) if _KINDS[name] is int else _real(row, name) for name in _COUNTS[number]
    }
    return Tally(**values, complete=number == FORMAT)


def checked_record(row: Mapping[str, str]) -> str:
    """The record of a row in whatever spelling a spreadsheet has left it."""
    check_format(row)
    number = _integer(row, "format")
    if number not in CHECKED:
        raise ValueError(f"format must be between 1 and {FORMAT}, not {number}")
    tally = to_tally(row, number)
    record = to_record(row.get("key", "").lower(), Batch(_integer(row, "first_frame"), tally.frames), tally)
    if row.get("check", "").lower() != checksum(record):
        raise ValueError("the counts do not match their checksum, so they were cut short or changed")
    return record


def check_format(row: Mapping[str, str]) -> None:
    """Refuse a row that a later release wrote, whatever else it holds."""
    found = re.fullmatch(r"(\d{1,9})([.,]0*)?", row.get("format", ""))
    if found and int(found[1]) > FORMAT:
        raise NewerFormatError(
            f"format {found[1]} is newer than format {FORMAT}, which this grslib reads; upgrade grslib"
        )


def _integer(row: Mapping[str, str], name: str) -> int:
    """Spreadsheets add decimals and thousands marks. The checksum catches any misreading."""
    digits = cell = row.get(name, "")
    if not cell.isdecimal():
        digits = re.sub(r"[.,'\u2019\s]", "", re.sub(r"[.,]0{1,2}$", "", cell))
    if not digits.isdecimal() or len(digits) > 40:
        raise ValueError(f"{name} must be a whole number, not {cell[:40]!r}")
    return int(digits)


def _real(row: Mapping[str, str], name: str) -> float:
    cell = row.get(name, "")
    if not cell:
        return 0.0
    if cell[:2] not in ("0x", "0X"):
        return float(_integer(row, name))
    try:
        return float.fromhex(cell)
    except (ValueError, OverflowError):
        raise ValueError(f"{name} must be a hexadecimal fraction, not {cell[:40]!r}") from None
