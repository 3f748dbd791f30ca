"""`grslib figures`: run the notebooks through Papermill, and publish what each one finishes."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import jupytext

from grslib.montecarlo.executors import open_executor
from grslib.montecarlo.store import Store
from grslib.workbook.locations import COUNTS, NOTEBOOKS, notebook_names
from grslib.workbook.parameters import load_parameters, load_profile
from grslib.workbook.provenance import write_provenance
from grslib.workbook.report import GALLERY, Agreement, write_report

_KERNEL = "grslib"
# Its input closes when this process ends, even by a kill. It then ends too, and its kernel follows.
_PAPERMILL = """
import json, os, sys, threading, papermill
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
sys.stderr = open(sys.argv[1], "w")
papermill.execute_notebook(**json.loads(sys.argv[2]))
"""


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
    for name in names:
        print(f"{name} ...", flush=True)
        _run_and_publish(name, out, arguments)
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


def _run_and_publish(name: str, out: Path, arguments: dict[str, object]) -> None:
    """Figures wait in a folder of their own, so a notebook that fails leaves the previous ones in place."""
    executed = out / "notebooks" / f"{name}.ipynb"
    executed.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".staging-", dir=out.resolve()) as folder:
        staging = Path(folder, "out")
        _papermill(name, Path(folder), executed, arguments | {"out": str(staging)})
        for path in sorted(path for path in staging.rglob("*") if path.is_file()):
            target = out / path.relative_to(staging)
            target.parent.mkdir(exist_ok=True)
            path.replace(target)


def _papermill(name: str, scratch: Path, executed: Path, arguments: dict[str, object]) -> None:
    source = scratch / f"{name}.ipynb"
    jupytext.write(jupytext.read(NOTEBOOKS / f"{name}.py"), source)
    _write_kernel_spec(scratch)
    executed.unlink(missing_ok=True)
    options: dict[str, object] = {"input_path": str(source), "output_path": str(executed.resolve())}
    options |= {"parameters": arguments, "kernel_name": _KERNEL, "language": "python", "progress_bar": False}
    environment = os.environ | {"JUPYTER_PATH": str(scratch)}
    environment.pop("MPLBACKEND", None)
    log = scratch / "log"
    log.touch()
    # A process and session of its own, because Papermill would swallow Ctrl-C and report success.
    command = [sys.executable, "-c", _PAPERMILL, str(log), json.dumps(options)]
    with subprocess.Popen(command, env=environment, cwd=scratch, stdin=subprocess.PIPE, start_new_session=True) as run:
        try:
            status = run.wait()
        finally:
            run.kill()
    if status:
        lines = re.sub(r"\x1b\[[\d;]*m", "", log.read_text(errors="replace")).strip().splitlines()
        cause = lines[-1] if lines else f"exit code {status}"
        raise ChildProcessError(f"{name} failed: {cause}\nIts previous figures are unchanged. See {executed}")


def _write_kernel_spec(folder: Path) -> None:
    """This very Python, whichever kernels the user has installed. Its standard error stays ours, for progress bars."""
    flags = ["--IPKernelApp.capture_fd_output=False", "--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *flags]
    path = folder / "kernels" / _KERNEL / "kernel.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps({"argv": argv, "display_name": _KERNEL, "language": "python"}))
