"""Somewhere for numba's and matplotlib's caches when the installation and the home folder are both read-only."""

import getpass
import os
import stat
import tempfile
from pathlib import Path


def can_write(folder: Path) -> bool:
    """Whether files can be made in it, once it is created. Permissions do not tell: the mount may be read-only."""
    try:
        existing = next(path for path in (folder, *folder.parents) if path.exists())
        tempfile.TemporaryFile(dir=existing).close()
    except (OSError, StopIteration):
        return False
    return True


def home_takes_caches() -> bool:
    """Whether the user's usual folders for caches and settings can be written."""
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises for a user who has none)
    folders = [os.environ.get(f"XDG_{kind.upper()}_HOME") or home / f".{kind}" for kind in ("cache", "config")]
    return all(Path(folder).is_absolute() and can_write(Path(folder)) for folder in folders)


def redirect(variable: str) -> None:
    """Point a cache at a temporary folder that later runs find again, unless the user has chosen one that works."""
    chosen = os.environ.get(variable)
    if not (chosen and can_write(Path(chosen))):
        os.environ[variable] = str(_private_folder() / variable.lower())


def _private_folder() -> Path:
    """numba runs what its cache holds, so no one else may own the folder or write in it."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir(), f"grslib-cache-{user}")
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if os.name == "nt" or (stat.S_ISDIR(status.st_mode) and status.st_uid == user and not status.st_mode & 0o022):
            return folder
    except OSError:
        pass
    return Path(tempfile.mkdtemp(prefix="grslib-cache-"))
