"""A computing child under limits of time and memory, killed with its engines when it must stop."""

import contextlib
import json
import os
import selectors
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, cast

import psutil

POLL_SECONDS = 0.1
START_SECONDS = 300.0  # imports from a cluster's shared disk can be very slow
# The guard leads the child's process group, and reads a pipe that only the worker holds. However
# the worker dies, the pipe closes, and the guard takes the child and its engines with it.
_GUARD = 'trap "" HUP INT TERM; read line; rm -rf "$1"; kill -s KILL 0'


class Stopped(Exception):
    """The child gave no reply, and is dead."""

    def __init__(self, state: str, cause: str, transient: bool = False) -> None:
        super().__init__(cause)
        self.reply = {"state": state, "cause": cause, "transient": transient}


def _surroundings() -> tuple[dict[str, str], int]:
    """The environment, and the current folder, against which it may name an engine."""
    try:
        return dict(os.environ), Path().stat().st_ino
    except OSError:
        return dict(os.environ), 0


class Child:
    """One process of `darboux.workers.child`, with a temporary folder and a guard of its own."""

    def __init__(self) -> None:
        self._folder = tempfile.mkdtemp(prefix="darboux-")
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "darboux-guard", self._folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        self._surroundings, self._log = _surroundings(), Path(self._folder, "log")
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "darboux.workers.child"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                process_group=self._guard.pid,
                env=os.environ | threads | {"TMPDIR": self._folder},
            )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._replies, selectors.EVENT_READ)
        self._description: dict[str, Any] | None = None
        self._memory_at_start = 0

    @property
    def is_alive(self) -> bool:
        """Whether it can take another job."""
        return self._process.poll() is None and self._guard.poll() is None

    @property
    def is_outdated(self) -> bool:
        """Whether a child that was started now would inherit something else."""
        return self._surroundings != _surroundings()

    def has_grown(self, limit: int | None) -> bool:
        """Whether what earlier jobs left in memory would count noticeably against this limit."""
        if limit is None or not self._memory_at_start:
            return False
        return self._memory() - self._memory_at_start > max(limit // 10, 20_000_000)

    def _memory(self, with_engines: bool = False) -> int:
        used = 0
        with contextlib.suppress(psutil.Error):
            child = psutil.Process(self._process.pid)
            for process in (child, *(child.children(recursive=True) if with_engines else ())):
                used += process.memory_info().rss
        return used

    def describe(self, cancelled: Callable[[], bool] = lambda: False) -> dict[str, Any]:
        """The versions that the child reports, and any fault of its installation.

        It waits until the child is ready, so that the start counts against no job.
        """
        if self._description is None:
            self._description = self._await_reply(START_SECONDS, None, cancelled)
            self._memory_at_start = self._memory()
        return self._description

    def ask(
        self,
        request: dict[str, Any],
        seconds: float | None,
        memory: int | None,
        cancelled: Callable[[], bool],
    ) -> dict[str, Any]:
        """The reply to one job. Raises Stopped if the job goes over `seconds` or `memory` bytes,
        if `cancelled()` comes true, or if the child dies."""
        self.describe()
        with contextlib.suppress(BrokenPipeError):  # its death is noticed below
            self._requests.write(json.dumps(request).encode() + b"\n")
            self._requests.flush()
        return self._await_reply(seconds, memory, cancelled)

    def _await_reply(
        self, seconds: float | None, memory: int | None, cancelled: Callable[[], bool]
    ) -> dict[str, Any]:
        deadline = time.monotonic() + (float("inf") if seconds is None else seconds)
        try:
            while not self._selector.select(max(0, min(POLL_SECONDS, deadline - time.monotonic()))):
                if time.monotonic() >= deadline:
                    raise Stopped("time limit", f"over the time limit of {seconds:g} s")
                if cancelled():
                    raise Stopped("pending", "cancelled")
                if memory is not None and self._memory(with_engines=True) > memory:
                    raise Stopped(
                        "memory limit", f"over the memory limit of {memory / 1e6:,.0f} MB"
                    )
            line = self._replies.readline()
            if not line.endswith(b"\n"):
                raise Stopped("failed", f"the job's process {self._fate()}", transient=True)
        except BaseException:
            self.close()
            raise
        return cast(dict[str, Any], json.loads(line))

    def _fate(self) -> str:
        code = self._process.wait()
        if code < 0:
            return f"was killed by {signal.Signals(-code).name}"
        last_words = ""
        with contextlib.suppress(OSError):
            last_words = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
        return f"ended with code {code}" + (f": {last_words[:300]}" if last_words else "")

    def close(self) -> None:
        """Kill the child and its engines, and remove its folder."""
        if not self._replies.closed:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._selector.close()
            for process in (self._process, self._guard):
                with contextlib.suppress(BrokenPipeError), process:
                    pass  # leaving the block closes the pipes and reaps the process
            shutil.rmtree(self._folder, ignore_errors=True)
