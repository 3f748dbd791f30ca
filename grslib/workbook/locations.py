"""Where the notebooks, their parameters and the record are: inside an installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
NOTEBOOKS, PARAMS, RECORD = ROOT / "notebooks", ROOT / "params", ROOT / "figures" / "paper"

RECORD_PROFILE = "paper"
COUNTS = "counts.csv"
SUMMARIES = "summaries"


def notebook_names() -> list[str]:
    return sorted(path.stem for path in NOTEBOOKS.glob("[0-9]*.py"))
