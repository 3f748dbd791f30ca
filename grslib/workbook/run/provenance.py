"""What made a folder of figures."""

import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path

from llvmlite import binding

import grslib
from grslib.montecarlo.store import Store
from grslib.workbook.locations import COUNTS, ROOT
from grslib.workbook.parameters import load_profile
from grslib.workbook.run.folder import PROVENANCE, read_summaries, write_json

_PACKAGES = ("numpy", "numba", "llvmlite", "scipy", "galois", "matplotlib")


def write_provenance(out: Path, profile: str, wall_seconds: float) -> None:
    """Record the run that last added counts. Redrawing changes nothing."""
    path = out / PROVENANCE
    totals = Store(out / COUNTS).totals()
    counts = {"frames": totals.frames, "cpu_seconds": round(totals.microseconds / 1e6, 1)}
    if path.exists() and counts.items() <= json.loads(path.read_text(encoding="utf-8")).items():
        return
    provenance = {
        "profile": profile,
        "seed": load_profile(profile).seed,
        "commit": _commit(),
        "versions": {"grslib": grslib.__version__, "python": platform.python_version()}
        | {name: metadata.version(name) for name in _PACKAGES},
        "cpu": f"{platform.machine()} {binding.get_host_cpu_name()}",
        **counts,
        "wall_seconds_of_last_run": round(wall_seconds),
        "codes": {key: code for summary in read_summaries(out).values() for key, code in summary["codes"].items()},
    }
    write_json(path, provenance)


def _commit() -> str | None:
    if not (ROOT / ".git").exists():
        return None
    try:
        commit = _git("rev-parse", "HEAD").decode()
        changes = _git("status", "--porcelain", "grslib", "params", "notebooks/*.py")
    except (OSError, subprocess.CalledProcessError):
        return None
    return f"{commit} with uncommitted changes" if changes else commit


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True).stdout.strip()
