"""A Dask cluster on this machine: a scheduler in this process, and worker processes.

Workers are plain subprocesses, since `multiprocessing` would import the user's script again. They
speak TLS with throwaway certificates, since other users of a machine reach its loopback too.
"""

import contextlib
import dataclasses
import json
import subprocess
import sys
import tempfile
from typing import IO, cast

from darboux.tasks.errors import ClusterError
from darboux.workers import certificates
from darboux.workers.dask_cluster import LOOPBACK, DaskCluster, own_scheduler
from darboux.workers.supervision import START_SECONDS
from darboux.workers.waiting import Wait

QUIET_SECONDS = 60.0  # without a worker, before that is reported
_CRASHES_IN_A_ROW = 5


class LocalCluster(DaskCluster):
    """Up to `workers` processes, started as jobs need them."""

    def __init__(self, workers: int, demand: int) -> None:
        self._most = workers
        self._workers: list[subprocess.Popen[bytes]] = []
        self._crashes = 0
        self._no_worker = Wait(QUIET_SECONDS)
        with contextlib.ExitStack() as stack:
            self._log = stack.enter_context(tempfile.TemporaryFile())
            stack.callback(self._stop_workers)
            # They import Dask while this process does.
            self._workers = [self._spawn() for _ in range(min(self._most, demand))]
            keys = certificates.generate()
            self._scheduler, self.client = stack.enter_context(own_scheduler(keys, LOOPBACK))
            where = {"scheduler_ip": self._scheduler.address, "host": LOOPBACK}
            self._greeting = where | {"nthreads": 1, "keys": dataclasses.astuple(keys)}
            for worker in self._workers:
                self._greet(worker)
            stack.callback(self._stop_workers)
            self._started = stack.pop_all()

    def _spawn(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "darboux.workers.dask_worker"],
            stdin=subprocess.PIPE,
            stdout=self._log,
            stderr=self._log,
            bufsize=0,
            start_new_session=True,  # Ctrl-C is for the coordinator alone
        )

    def _greet(self, worker: "subprocess.Popen[bytes]") -> None:
        with contextlib.suppress(BrokenPipeError):
            cast(IO[bytes], worker.stdin).write(json.dumps(self._greeting).encode() + b"\n")

    def tend(self, demand: int) -> int:
        """Replace dead workers, and start more for `demand` jobs; return the most there may be."""
        for worker in [w for w in self._workers if w.poll() is not None]:
            self._workers.remove(worker)
            cast(IO[bytes], worker.stdin).close()
            self._crashes = self._crashes + 1 if worker.returncode > 0 else 0
        waited = 0.0
        if demand and not self._scheduler.workers:
            waited = self._no_worker.goes_on("waiting for the local workers to start")
        else:
            self._no_worker.ends()
        if self._crashes >= _CRASHES_IN_A_ROW or waited > START_SECONDS:
            self._log.seek(0)
            last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise ClusterError(f"the local workers do not start: {last or 'they print nothing'}")
        while len(self._workers) < min(self._most, demand):
            self._workers.append(self._spawn())
            self._greet(self._workers[-1])
        return self._most

    def _stop_workers(self) -> None:
        """A worker leaves when its input closes, and its guards then kill its children."""
        for worker in self._workers:
            cast(IO[bytes], worker.stdin).close()
        while self._workers:
            worker = self._workers.pop()
            try:
                worker.wait(1)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()
