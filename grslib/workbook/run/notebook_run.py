"""One notebook under Papermill, in a process of its own."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import jupytext

_KERNEL = "grslib"
# Its input closes when this process ends, even by a kill. It then ends too, and its kernel follows.
_PAPERMILL = """
import json, os, sys, threading, papermill
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
sys.stderr = open(sys.argv[1], "w")
papermill.execute_notebook(**json.loads(sys.argv[2]))
"""


class NotebookRun:
    """Its figures wait in a folder of their own, so a notebook that fails leaves the previous ones in place.

    `line` is where its progress bar goes, counted down from the terminal's cursor.
    """

    def __init__(self, script: Path, out: Path, parameters: dict[str, object], line: int) -> None:
        self.name, self._out = script.stem, out
        self._executed = out / "notebooks" / f"{self.name}.ipynb"
        self._executed.parent.mkdir(exist_ok=True)
        self._executed.unlink(missing_ok=True)
        self._folder = tempfile.TemporaryDirectory(prefix=".staging-", dir=out.resolve(), ignore_cleanup_errors=True)
        self._scratch = Path(self._folder.name)
        self._staging, self._log = self._scratch / "out", self._scratch / "log"
        self._process = self._start(script, parameters | {"out": str(self._staging)}, line)

    @property
    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def publish(self) -> None:
        """Move the figures into place, or raise if the notebook failed."""
        if status := self._process.wait():
            lines = re.sub(r"\x1b\[[\d;]*m", "", self._log.read_text(errors="replace")).strip().splitlines()
            cause = lines[-1] if lines else f"exit code {status}"
            raise ChildProcessError(
                f"{self.name} failed: {cause}\nIts previous figures are unchanged. See {self._executed}"
            )
        for path in sorted(path for path in self._staging.rglob("*") if path.is_file()):
            target = self._out / path.relative_to(self._staging)
            target.parent.mkdir(exist_ok=True)
            path.replace(target)

    def close(self) -> None:
        with self._process:
            self._process.kill()
        self._folder.cleanup()

    def _start(self, script: Path, parameters: dict[str, object], line: int) -> subprocess.Popen:
        source = self._scratch / f"{self.name}.ipynb"
        jupytext.write(jupytext.read(script), source)
        _write_kernel_spec(self._scratch)
        self._log.touch()
        options: dict[str, object] = {"input_path": str(source), "output_path": str(self._executed.resolve())}
        options |= {"parameters": parameters, "kernel_name": _KERNEL, "language": "python", "progress_bar": False}
        environment = os.environ | {"JUPYTER_PATH": str(self._scratch), "TQDM_POSITION": str(line)}
        environment.pop("MPLBACKEND", None)
        # A session of its own, because Papermill would swallow Ctrl-C and report success.
        command = [sys.executable, "-c", _PAPERMILL, str(self._log), json.dumps(options)]
        return subprocess.Popen(
            command, env=environment, cwd=self._scratch, stdin=subprocess.PIPE, start_new_session=True
        )


def _write_kernel_spec(folder: Path) -> None:
    """This very Python, whichever kernels the user has installed. Its standard error stays ours, for progress bars."""
    flags = ["--IPKernelApp.capture_fd_output=False", "--HistoryManager.enabled=False"]
    # Jupyter shuts a kernel down by interrupting it, which the kernel may log as an error after a sound run.
    flags.append("--IPKernelApp.log_level=CRITICAL")
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", *flags]
    path = folder / "kernels" / _KERNEL / "kernel.json"
    path.parent.mkdir(parents=True)
    path.write_text(json.dumps({"argv": argv, "display_name": _KERNEL, "language": "python"}))
