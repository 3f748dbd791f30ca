"""Where the notebooks, their parameters and the record are: inside an installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
NOTEBOOKS = ROOT / "notebooks"
PARAMS = ROOT / "params"
RECORD = ROOT / "figures" / "paper"  # the reference results: committed counts, and the figures drawn from them

RECORD_PROFILE = "paper"
COUNTS = "counts.csv"
SUMMARIES = "summaries"


def notebook_names() -> list[str]:
    return sorted(path.stem for path in NOTEBOOKS.glob("[0-9]*.py"))


def chosen_notebooks(wanted: list[str]) -> list[str]:
    """Those with these names or numbers, in the book's order. All of them if none is wanted."""
    names = notebook_names()
    chosen: set[str] = set()
    for given in wanted:
        matches = {name for name in names if given == name or given.zfill(2) == name[:2]}
        if not matches:
            raise ValueError(f"--notebook must be one of {', '.join(names)}, or its number, not {given!r}")
        chosen |= matches
    return sorted(chosen) or names


def is_reproduction(notebook: str) -> bool:
    """The first notebooks reproduce the paper. The others go beyond it."""
    return notebook < "05"


def results_folder(counts: Path) -> Path:
    """Where the results of long searches are kept: beside the file of counts, and named after it."""
    return counts.with_suffix(".results")


def is_record(folder: Path) -> bool:
    return folder.resolve() == RECORD.resolve()
