"""One notebook under Papermill, in a process of its own."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import jupytext

from grslib.workbook.run import folder

_KERNEL = "grslib"
_SOURCE = f"{folder.STAGING}source.ipynb"
KERNEL_FLAGS = (
    "--IPKernelApp.capture_fd_output=False",  # progress and notes of compilation go to the terminal, not into a cell
    "--HistoryManager.enabled=False",
    "--IPKernelApp.log_level=CRITICAL",  # Jupyter ends a kernel by interrupting it, which it may log as an error
)
# Its input closes when this process ends, even by a kill. It then ends too, and its kernel follows.
# It waits on a copy of its input, because on Windows a pending read of the standard input blocks loading a library.
# Jupyter picks free ports before the kernel binds them, so a kernel that starts beside another may need a second try.
_PAPERMILL = """
import json, os, sys, threading, papermill
parent = os.dup(0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
threading.Thread(target=lambda: (os.read(parent, 1), os._exit(1)), daemon=True).start()
sys.stderr = open("log", "w", encoding="utf-8", errors="replace")
for tries_left in 2, 1, 0:
    try:
        papermill.execute_notebook(sys.argv[1], "executed.ipynb", **json.loads(sys.argv[2]))
        break
    except RuntimeError as error:
        if not tries_left or "before replying" not in str(error):
            raise
"""


class NotebookRun:
    """Its figures wait in a folder of their own, so a notebook that fails leaves the previous ones in place.

    It works in that folder and names its files from there, since Jupyter splits paths at colons and Papermill
    expands braces in them. `line` is where its progress bar goes, counted down from the terminal's cursor.
    """

    def __init__(self, script: Path, out: Path, parameters: dict[str, object], line: int) -> None:
        self.name = script.stem
        self.started = time.monotonic()
        self._out = out
        self._folder = tempfile.TemporaryDirectory(prefix=folder.STAGING, dir=out.resolve(), ignore_cleanup_errors=True)
        self._scratch = Path(self._folder.name)
        self._process = self._start(script, parameters | {"out": "out"}, line)

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    @property
    def progress(self) -> str:
        figures = len({path.stem for path in self._scratch.glob("out/*.*")})
        return f"{self.name}: {figures} drawn after {time.monotonic() - self.started:.0f} s"

    def publish(self) -> None:
        """Move the figures into place, or raise if the notebook failed."""
        status = self._process.wait()
        executed = self._keep_executed()
        if status:
            log = (self._scratch / "log").read_text(encoding="utf-8")
            lines = re.sub(r"\x1b\[[\d;]*m", "", log).strip().splitlines()
            cause = lines[-1] if lines else f"exit code {status}"
            hint = f" See {executed}" if executed else ""
            raise ChildProcessError(f"{self.name} failed: {cause}\nIts previous figures are unchanged.{hint}")
        folder.publish(self._scratch / "out", self._out, self.name)

    def close(self) -> None:
        with self._process:
            self._process.kill()
        self._folder.cleanup()

    def _keep_executed(self) -> Path | None:
        executed = self._scratch / "executed.ipynb"
        file = folder.executed_path(self.name)
        if not executed.exists():
            return None
        folder.check_files(self._out, [file])
        (self._out / file).parent.mkdir(exist_ok=True)
        return executed.replace(self._out / file)

    def _start(self, script: Path, parameters: dict[str, object], line: int) -> subprocess.Popen:
        jupytext.write(jupytext.read(script), self._scratch / _SOURCE)
        _write_kernel_spec(self._scratch)
        for name in "log", "matplotlibrc":  # matplotlib reads the one in the working folder, and then not the user's
            (self._scratch / name).touch()
        options = {"parameters": parameters, "kernel_name": _KERNEL, "language": "python", "progress_bar": False}
        # A process group of its own, because Papermill would swallow Ctrl-C and report success.
        return subprocess.Popen(
            [sys.executable, "-c", _PAPERMILL, _SOURCE, json.dumps(options)],
            env=_environment(self._scratch / "jupyter", line),
            cwd=self._scratch,
            stdin=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
        )


def _environment(home: Path, line: int) -> dict[str, str]:
    """With none of the user's Jupyter and IPython settings, and nothing to write in a home that may be read-only."""
    homes = dict.fromkeys(("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"), str(home))
    environment = os.environ | homes | {"JUPYTER_PATH": ".", "TQDM_POSITION": str(line)}
    environment.pop("MPLBACKEND", None)
    for name in "PYTHONPATH", "NUMBA_CACHE_DIR", "MPLCONFIGDIR":  # they may be relative to the folder that we leave
        if environment.get(name):
            paths = environment[name].split(os.pathsep)
            environment[name] = os.pathsep.join(str(Path(path).absolute()) for path in paths)
    return environment


def _write_kernel_spec(scratch: Path) -> None:
    """This very Python, whichever kernels the user has installed."""
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *KERNEL_FLAGS]
    path = scratch / "kernels" / _KERNEL / "kernel.json"
    path.parent.mkdir(parents=True)
    folder.write_json(path, {"argv": argv, "display_name": _KERNEL, "language": "python"})
