"""`grslib figures`: run the notebooks through Papermill, and publish what each one finishes."""

import itertools
import shutil
import sys
import tempfile
import time
from pathlib import Path

from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.store import Store
from grslib.workbook import locations
from grslib.workbook.claims.agreement import Agreement
from grslib.workbook.locations import COUNTS, chosen_notebooks, is_record, is_reproduction, results_folder
from grslib.workbook.parameters import load_parameters, load_profile
from grslib.workbook.run.folder import GALLERY, check_room
from grslib.workbook.run.notebook_run import NotebookRun
from grslib.workbook.run.provenance import write_provenance
from grslib.workbook.run.report import forget_comparisons, write_report

# Compiling, bounds and plots use only one core, so a second notebook runs beside the first. A third would need more
# than 2 GiB of memory.
_AT_ONCE = 2
_POLL_SECONDS = 0.1
_LOG_SECONDS = 30


def make_figures(
    profile: str,
    out: Path | None = None,
    only: list[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    check: bool = False,
) -> Agreement:
    """Run the notebooks into `out`, and return how their points agree with the record.

    With `fresh`, new counts go to a file of their own. It replaces the old counts once every notebook has finished.
    """
    started = time.monotonic()
    names = chosen_notebooks(only or [])
    # Check every argument and file before any work starts.
    load_profile(profile)
    parameters = {name: load_parameters(name) for name in names}
    open_executor(workers, scheduler).close()
    out = out or _default_folder(profile)
    _check_use_of_record(out, profile, fresh, check)
    for name, described in parameters.items():
        check_room(out, name, [*described.captions, *described.figures, *described.studies])
    store = Store(out / COUNTS)
    counts = out / (_fresh_counts(names) if fresh else COUNTS)
    if fresh and Store(counts).totals().frames:
        print(f"Resuming from {counts}. Delete it to start over.")
    out.mkdir(parents=True, exist_ok=True)

    arguments = {"profile": profile, "counts": str(counts.resolve()), "workers": workers or 0}
    arguments["scheduler"] = scheduler or ""
    # The later notebooks wait for the paper's, whose counts they also use.
    for of_paper, stage in itertools.groupby(names, is_reproduction):
        _run_notebooks(list(stage), out, arguments, at_once=1 if workers else _AT_ONCE)
        if of_paper and not is_reproduction(names[-1]):
            write_report(out, profile)
            ready = f"The paper's figures are ready after {time.monotonic() - started:.0f} s: {out / GALLERY}"
            _announce(f"{ready}\nThe remaining notebooks go beyond the paper.")
    if fresh and counts.exists():
        store.replace_with(Store(counts))
        counts.unlink()
    if fresh and results_folder(counts).exists():
        shutil.copytree(results_folder(counts), results_folder(out / COUNTS), dirs_exist_ok=True)
        shutil.rmtree(results_folder(counts))
    agreement = write_report(out, profile)
    write_provenance(out, profile, time.monotonic() - started)
    if is_record(out):
        forget_comparisons(out)
    if check and Store(out / COUNTS).totals() == store.totals() and not fresh:
        print("Nothing was simulated: the check is of the stored counts. Add --fresh to check the code.")
    print(f"{agreement}\nDone in {time.monotonic() - started:.0f} s. The gallery is {out / GALLERY}".lstrip())
    return agreement


def _default_folder(profile: str) -> Path:
    return Path(tempfile.mkdtemp(prefix="grslib-smoke-")) if profile == "smoke" else Path("figures", profile)


def _check_use_of_record(out: Path, profile: str, fresh: bool, check: bool) -> None:
    if not is_record(out):
        return
    if profile != locations.RECORD_PROFILE:
        raise ValueError(f"--out {out} is the record, so --profile must be {locations.RECORD_PROFILE}, not {profile!r}")
    if check and not fresh:
        raise ValueError(f"--check would compare the record {out} with itself: add --fresh, or choose another --out")


def _fresh_counts(names: list[str]) -> str:
    """A file for each choice of notebooks, so that finishing one run never publishes another's unfinished counts."""
    numbers = "" if names == locations.notebook_names() else "".join(f"-{name[:2]}" for name in names)
    return f"counts.fresh{numbers}.csv"


def _run_notebooks(waiting: list[str], out: Path, arguments: dict[str, object], at_once: int) -> None:
    """Run `at_once` notebooks side by side. Each has a line of the terminal for its progress bar."""
    running: dict[int, NotebookRun] = {}
    last_news = time.monotonic()
    try:
        while waiting or running:
            for line in range(at_once):
                if line in running and running[line].has_ended:
                    running[line].publish()
                    _announce(f"{running[line].name} took {time.monotonic() - running[line].started:.0f} s")
                    running.pop(line).close()
                if line not in running and waiting:
                    _announce(f"{waiting[0]} ...")
                    running[line] = NotebookRun(locations.NOTEBOOKS / f"{waiting.pop(0)}.py", out, arguments, line)
            if running and time.monotonic() - last_news > _LOG_SECONDS:
                last_news = time.monotonic()
                _announce("  " + "; ".join(run.progress for run in running.values()))
            time.sleep(_POLL_SECONDS)
    finally:
        for run in running.values():
            run.close()


def _announce(text: str) -> None:
    wipe_progress_bars = "\r\x1b[J" if sys.stdout.isatty() else ""
    print(wipe_progress_bars + text, flush=True)
