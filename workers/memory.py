"""The memory limit of a job that was given none. It is taken from the machine where the job runs.

A job may take what is free, so that one large job can use a machine by itself. Once less than a
fifth of the memory is free, a job that holds more than its share is stopped. The shares of all
cores add up to half of the memory.
"""

import contextlib
import functools
import math
import os
import resource
from pathlib import Path

import psutil

from darboux.workers.machine import SELF, control_groups, cores

UNLIMITED = 10**18  # `--job-memory inf`, as a number of bytes that a store can hold
_LEAST_SHARE = 250_000_000  # a job needs so much while it compiles


class Memory:
    """What this process and its children may use: the least of the physical memory, the limits of
    their control groups, and what a batch system has allotted."""

    def __init__(self, process: Path = SELF) -> None:
        """`process` is the folder in which Linux describes this process."""
        physical = psutil.virtual_memory().total
        limits = {group: _limit(group) for group in control_groups("memory", process)}
        self._groups = {group: limit for group, limit in limits.items() if limit < physical}
        enforced, allotted = min([physical, *self._groups.values()]), _allotted()
        self.total = int(min(enforced, allotted))
        self._is_allotted = allotted < enforced
        self.jobs_at_once = max(1, min(cores(process), self.total // (2 * _LEAST_SHARE)))
        self.share = self.total // (2 * self.jobs_at_once)

    def is_short(self) -> bool:
        """Whether less than a fifth is free. Cached files count as free."""
        free = [psutil.virtual_memory().available]
        free += [limit - _held(group) for group, limit in self._groups.items()]
        if self._is_allotted:
            free.append(self.total - resident(os.getpid()))
        return min(free) < self.total / 5


@functools.cache
def here() -> Memory:
    """The memory of this process's machine."""
    return Memory()


def resident(pid: int, with_descendants: bool = True) -> int:
    """The bytes that a process holds."""
    used = 0
    with contextlib.suppress(psutil.Error):
        first = psutil.Process(pid)
        for process in (first, *(first.children(recursive=True) if with_descendants else ())):
            with contextlib.suppress(psutil.Error):
                used += process.memory_info().rss
    return used


def soft_limit(kind: int) -> float:
    """The bytes that `ulimit` allows of one resource."""
    limit = resource.getrlimit(kind)[0]
    return math.inf if limit == resource.RLIM_INFINITY else limit


def kernel_kills() -> int:
    """How many processes Linux has killed for lack of memory, also in control groups."""
    return _count(Path("/proc/vmstat"), "oom_kill")


def _allotted() -> float:
    """Slurm says so in the environment. Batch systems also set `ulimit -m`, which Linux ignores."""
    per_node, per_core, count = (
        int(text) if (text := os.environ.get(f"SLURM_{name}", "")).isdecimal() else 0
        for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE")
    )
    return min((per_node or per_core * count or math.inf) * 2**20, soft_limit(resource.RLIMIT_RSS))


def _limit(group: Path) -> int:
    limit = UNLIMITED
    for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):  # the last in version 1
        with contextlib.suppress(OSError, ValueError):  # "max" is no limit
            limit = min(limit, int((group / name).read_text()))
    return limit


def _held(group: Path) -> int:
    return _count(group / "memory.stat", "anon", "shmem", "total_rss")


def _count(file: Path, *names: str) -> int:
    """The sum of these entries, in a file of the kernel with a name and a number on each line."""
    with contextlib.suppress(OSError):
        rows = map(str.split, file.read_text().splitlines())
        return sum(int(row[1]) for row in rows if row[0] in names)
    return 0
