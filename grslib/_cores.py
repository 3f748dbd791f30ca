"""How many threads this process can keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that it may run on, or fewer if a container or a batch system sets a quota of CPU time."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([visible, *(math.ceil(quota) for quota in _quotas(root))])


def _quotas(root: Path) -> Iterator[float]:
    """In cores: those of this process's control groups and of the groups above them, in versions 2 and 1."""
    for folder in _group_folders(root):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            with suppress(OSError, ValueError):  # no such file, or the quota is "max"
                quota, period = (int(word) for name in names for word in (folder / name).read_bytes().split())
                if quota > 0 and period > 0:
                    yield quota / period


def _group_folders(root: Path) -> Iterator[Path]:
    """A container may see its own group at the top of the mount, so that is always tried."""
    groups = [PurePosixPath()]
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = PurePosixPath(name.lstrip("/"))
                groups += [own, *own.parents]
    return (root / "sys/fs/cgroup" / mount / group for mount in ("", "cpu", "cpu,cpuacct") for group in groups)
