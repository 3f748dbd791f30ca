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
    path, totals = out / PROVENANCE, Store(out / COUNTS).totals()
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
        commit, changes = (
            subprocess.run(["git", *command], cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
            for command in (["rev-parse", "HEAD"], ["status", "--porcelain", "grslib", "params", "notebooks/*.py"])
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    return commit + " with uncommitted changes" * bool(changes)
