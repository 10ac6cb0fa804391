"""How many processors this process may really use, and the control groups that limit it.

A container sees all the cores of its host, and is held to its share by the CPU quota of a control
group (cgroup). Dask's own count misses a quota on a parent group, and some layouts of version 1.
"""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

SELF = Path("/proc/self")


def cores(process: Path = SELF) -> int:
    """The cores that the affinity mask allows, or the smallest quota, rounded up, if that is less.

    `process` is the folder in which Linux describes this process.
    """
    has_mask = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if has_mask else os.cpu_count() or 1
    for group in control_groups("cpu", process):
        allowed = min(allowed, _quota(group) or allowed)
    return allowed


def control_groups(controller: str, process: Path) -> Iterator[Path]:
    """The folders of the groups that may limit the process's "cpu" or "memory": its own, and all
    above them."""
    with contextlib.suppress(OSError, ValueError):  # a system without control groups
        yield from _control_groups(controller, process)


def _control_groups(controller: str, process: Path) -> Iterator[Path]:
    own = {}  # by the type of the file system
    for line in (process / "cgroup").read_text(errors="replace").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers:
            own["cgroup2"] = Path(path)
        elif controller in controllers.split(","):
            own["cgroup"] = Path(path)
    for line in (process / "mountinfo").read_text(errors="replace").splitlines():
        mount, _, file_system = line.partition(" - ")
        if group := own.get(file_system.partition(" ")[0]):
            # A container mounts only its own part of the tree, which begins at `root`.
            root, mount_point = mount.split()[3:5]
            below = group.relative_to(root) if group.is_relative_to(root) else Path()
            yield from (mount_point / folder for folder in (below, *below.parents))


def _quota(group: Path) -> int | None:
    """The cores that one group allows; None if it sets no limit."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
        with contextlib.suppress(OSError, ValueError):  # "max" is no limit, and so is -1
            quota, period = map(int, " ".join((group / f).read_text() for f in files).split())
            if quota > 0 and period > 0:
                return math.ceil(quota / period)
    return None
