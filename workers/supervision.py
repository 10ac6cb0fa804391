"""A computing child under limits of time and memory, killed with its engines when it must stop."""

import contextlib
import json
import os
import selectors
import signal
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, cast

from darboux.workers import crashes
from darboux.workers.guard import Guard
from darboux.workers.memory import UNLIMITED, here, kernel_kills, resident

POLL_SECONDS = 0.1
START_SECONDS = 300.0  # imports from a cluster's shared disk can be very slow


class Stopped(Exception):
    """The job has no result, and its child is dead.

    The reply has the job's `seconds` unless it was stopped at one of the limits that were asked
    for: another attempt under the same ones may then succeed.
    """

    def __init__(self, state: str, cause: str, **more: float) -> None:
        super().__init__(cause)
        self.reply = {"state": state, "cause": cause, **more}


def _surroundings() -> tuple[dict[str, str], int]:
    """The environment, and the current folder, against which it may name an engine."""
    try:
        return dict(os.environ), Path().stat().st_ino
    except OSError:
        return dict(os.environ), 0


class Child:
    """One process of `darboux.workers.child`, with a temporary folder and a guard of its own."""

    def __init__(self) -> None:
        self._guard, self._surroundings = Guard(), _surroundings()
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        self._process = self._guard.start("darboux.workers.child", env=threads, is_piped=True)
        with contextlib.suppress(OSError):  # should memory run out, Linux is to kill a job first
            Path(f"/proc/{self._process.pid}/oom_score_adj").write_text("1000")
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._replies, selectors.EVENT_READ)
        self._description: dict[str, Any] | None = None
        self._memory_at_start, self._weighed_at, self._kills = 0, 0.0, kernel_kills()

    @property
    def is_alive(self) -> bool:
        """Whether it can take another job."""
        return self._process.poll() is None and self._guard.is_alive

    @property
    def is_outdated(self) -> bool:
        """Whether a child that was started now would inherit something else."""
        return self._surroundings != _surroundings()

    def has_grown(self, limit: int | None) -> bool:
        """Whether what earlier jobs left in memory would count noticeably against this limit."""
        is_due = limit is not None or time.monotonic() > self._weighed_at + POLL_SECONDS
        if not (self._memory_at_start and is_due):
            return False
        self._weighed_at = time.monotonic()
        allowed = here().share // 2 if limit is None else max(limit // 10, 20_000_000)
        return resident(self._process.pid, with_descendants=False) - self._memory_at_start > allowed

    def describe(self, cancelled: Callable[[], bool] = lambda: False) -> dict[str, Any]:
        """The versions that the child reports, and any fault of its installation.

        It waits until the child is ready, so that the start counts against no job.
        """
        if self._description is None:
            self._description = self._await_reply(START_SECONDS, UNLIMITED, cancelled)
            self._memory_at_start = resident(self._process.pid, with_descendants=False)
        return self._description

    def ask(
        self,
        request: dict[str, Any],
        seconds: float | None,
        memory: int | None,
        cancelled: Callable[[], bool],
    ) -> dict[str, Any]:
        """The reply to one job. Raises Stopped if the job goes over `seconds` or `memory` bytes
        (None is the machine's default), if `cancelled()` comes true, or if the child dies."""
        self.describe()
        with contextlib.suppress(BrokenPipeError):  # its death is noticed below
            self._requests.write(json.dumps(request).encode() + b"\n")
            self._requests.flush()
        return self._await_reply(seconds, memory, cancelled)

    def _await_reply(
        self, seconds: float | None, memory: int | None, cancelled: Callable[[], bool]
    ) -> dict[str, Any]:
        started = time.monotonic()
        deadline = started + (float("inf") if seconds is None else seconds)
        try:
            while not self._selector.select(max(0, min(POLL_SECONDS, deadline - time.monotonic()))):
                if time.monotonic() >= deadline:
                    raise Stopped("time limit", f"over the time limit of {seconds:g} s")
                if cancelled():
                    raise Stopped("pending", "cancelled")
                self._check_memory(memory, time.monotonic() - started)
            line = self._replies.readline()
            has_died = not line.endswith(b"\n")
            reply: dict[str, Any] = self._obituary() if has_died else json.loads(line)
            if reply.get("state") == "failed" and not reply.get("refused"):
                if lack := crashes.lack_of_memory(reply["cause"], kernel_kills() > self._kills):
                    raise Stopped("memory limit", lack, seconds=time.monotonic() - started)
                reply["cause"] = crashes.with_advice(reply["cause"])
            if has_died:
                raise Stopped(**reply)
        except BaseException:
            self.close()
            raise
        return reply

    def _check_memory(self, limit: int | None, seconds: float) -> None:
        """None is the machine's own limit."""
        if limit is None:
            if (machine := here()).is_short() and resident(self._process.pid) > machine.share:
                cause = (
                    f"over the default memory limit: the job held more than its share of "
                    f"{machine.share / 1e6:,.0f} MB, and less than a fifth of its machine's "
                    f"{machine.total / 1e6:,.0f} MB was free. --job-memory sets another limit"
                )
                raise Stopped("memory limit", cause, seconds=seconds)
        elif limit < UNLIMITED and resident(self._process.pid) > limit:
            raise Stopped("memory limit", f"over the memory limit of {limit / 1e6:,.0f} MB")

    def _obituary(self) -> dict[str, Any]:
        """The reply in place of that of a child which has died."""
        code, last_words = self._process.wait(), self._guard.last_words()
        fate = (
            f"was killed by {signal.Signals(-code).name}" if code < 0 else f"ended with code {code}"
        )
        cause = f"the job's process {fate}" + (f": {last_words[:300]}" if last_words else "")
        return {"state": "failed", "cause": cause, "transient": True}

    def close(self) -> None:
        """Kill the child and its engines, and remove its folder."""
        self._selector.close()
        self._guard.kill()
