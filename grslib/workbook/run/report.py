"""What is written beside the figures: the claims, the agreement with the record, and the gallery."""

from pathlib import Path

import filelock

from grslib.curves import tables
from grslib.workbook.claims.agreement import Agreement
from grslib.workbook.locations import is_record
from grslib.workbook.run import folder, gallery
from grslib.workbook.run.folder import CLAIM_COLUMNS, CLAIMS, GALLERY, README

_LOCK_SECONDS = 60


def write_report(out: Path, profile: str) -> Agreement:
    """Write it from the summary of every notebook that has run into `out`, in this run or another."""
    with _lock(out):
        folder.check_files(out, [CLAIMS, GALLERY, README])
        summaries = folder.read_summaries(out)
        p_values: dict[str, dict[str, float | None]] = {}
        for summary in summaries.values():
            for figure, places in summary["p_values"].items():
                _merge(p_values.setdefault(figure, {}), places)
        agreement = Agreement.of(p_values)
        claims = gallery.claims_of(summaries)
        if claims:
            tables.write_csv(out / CLAIMS, [{name: row.get(name) for name in CLAIM_COLUMNS} for row in claims])
        page = gallery.markdown(out, profile, summaries, "" if is_record(out) else str(agreement))
        folder.write_page(out / README, page)
        folder.write_page(out / GALLERY, gallery.html_page(page))
    return agreement


def forget_comparisons(record: Path) -> None:
    """A renewed record was compared with the one that it replaced, which says nothing about it from now on."""
    with _lock(record):
        for name, summary in folder.read_summaries(record).items():
            if summary["p_values"]:
                folder.write_json(record / folder.summary_path(name), summary | {"p_values": {}})


def _merge(known: dict[str, float | None], places: dict[str, float | None]) -> None:
    """Two notebooks may draw one curve, perhaps in different runs. The lower p-value is kept."""
    for place, p in places.items():
        other = known.get(place, 1.0)
        known[place] = None if p is None or other is None else min(p, other)


def _lock(out: Path) -> filelock.BaseFileLock:
    return filelock.FileLock(out / f"{CLAIMS}.lock", timeout=_LOCK_SECONDS)
