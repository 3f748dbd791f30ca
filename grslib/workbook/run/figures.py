"""`grslib figures`: run the notebooks through Papermill, and publish what each one finishes."""

import sys
import tempfile
import time
from pathlib import Path

from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.store import Store
from grslib.workbook.agreement import Agreement
from grslib.workbook.locations import COUNTS, NOTEBOOKS, notebook_names
from grslib.workbook.parameters import load_parameters, load_profile
from grslib.workbook.run.notebook_run import NotebookRun
from grslib.workbook.run.provenance import write_provenance
from grslib.workbook.run.report import GALLERY, write_report

# Compiling, bounds and plots take one core. A second notebook keeps the others busy; a third would pass 2 GiB.
_AT_ONCE = 2
_POLL_SECONDS = 0.1


def default_folder(profile: str) -> Path:
    return Path(tempfile.mkdtemp(prefix="grslib-smoke-")) if profile == "smoke" else Path("figures", profile)


def make_figures(
    profile: str, out: Path | None, only: list[str], workers: int | None, scheduler: str | None, fresh: bool
) -> Agreement:
    """With `fresh`, new counts go to a file of their own, and replace the old once every notebook is through."""
    started, names = time.monotonic(), _chosen(only)
    load_profile(profile)
    for name in names:
        load_parameters(name)
    open_executor(workers, scheduler).close()
    out = out or default_folder(profile)
    out.mkdir(parents=True, exist_ok=True)
    store, counts = Store(out / COUNTS), out / ("counts.fresh.csv" if fresh else COUNTS)

    arguments = {
        "profile": profile,
        "counts": str(counts.resolve()),
        "workers": workers or 0,
        "scheduler": scheduler or "",
    }
    _run_notebooks(names, out, arguments, at_once=1 if workers else _AT_ONCE)
    if fresh and counts.exists():
        store.replace_with(Store(counts))
        counts.unlink()
    agreement = write_report(out, profile)
    write_provenance(out, profile, time.monotonic() - started)
    print(f"{agreement}\nDone in {time.monotonic() - started:.0f} s. The gallery is {out / GALLERY}".lstrip())
    return agreement


def _chosen(only: list[str]) -> list[str]:
    names = notebook_names()
    for wanted in only:
        if wanted not in names and wanted.zfill(2) not in [name[:2] for name in names]:
            raise ValueError(f"--notebook must be one of {', '.join(names)}, or its number, not {wanted!r}")
    return [name for name in names if not only or name in only or name[:2] in [wanted.zfill(2) for wanted in only]]


def _run_notebooks(names: list[str], out: Path, arguments: dict[str, object], at_once: int) -> None:
    waiting, running = list(names), dict[int, NotebookRun]()
    try:
        while waiting or running:
            for line in range(at_once):
                if line in running and running[line].has_ended:
                    running[line].publish()
                    running.pop(line).close()
                if line not in running and waiting:
                    _announce(f"{waiting[0]} ...")
                    running[line] = NotebookRun(NOTEBOOKS / f"{waiting.pop(0)}.py", out, arguments, line)
            time.sleep(_POLL_SECONDS)
    finally:
        for run in running.values():
            run.close()


def _announce(text: str) -> None:
    wipe_progress_bars = "\r\x1b[J" if sys.stdout.isatty() else ""
    print(wipe_progress_bars + text, flush=True)
