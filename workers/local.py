"""A Dask cluster on this machine: a scheduler in this process, and worker processes.

Workers are plain subprocesses, since `multiprocessing` would import the user's script again. They
speak TLS with throwaway certificates, since other users of a machine reach its loopback too.
"""

import contextlib
import os
import subprocess

from darboux.tasks.errors import ClusterError
from darboux.workers import certificates
from darboux.workers.dask_cluster import LOOPBACK, DaskCluster, own_scheduler
from darboux.workers.guard import Guard
from darboux.workers.supervision import START_SECONDS
from darboux.workers.waiting import Wait

QUIET_SECONDS = 60.0  # without a worker, before that is reported
_CRASHES_IN_A_ROW = 5
_BY_SIGNAL = 128  # a higher code is that of a worker which was told to leave


class LocalCluster(DaskCluster):
    """Up to `workers` processes, started as jobs need them."""

    def __init__(self, workers: int, demand: int) -> None:
        self._most = workers
        self._workers: list[subprocess.Popen[bytes]] = []
        self._crashes = 0
        self._no_worker = Wait(QUIET_SECONDS)
        with contextlib.ExitStack() as stack:
            self._guard, keys = Guard(), certificates.generate()
            stack.callback(self._guard.kill)
            keys.save(self._guard.folder)
            self._address_file = str(self._guard.folder / "scheduler.json")
            self._start_workers(demand)  # they import Dask while this process does
            self._scheduler, self.client = stack.enter_context(
                own_scheduler(keys, host=LOOPBACK, scheduler_file=self._address_file)
            )
            stack.callback(self._guard.kill)  # the scheduler would wait for its workers to leave
            self._started = stack.pop_all()

    def _start_workers(self, demand: int) -> None:
        options = ["--scheduler-file", self._address_file, "--host", LOOPBACK]
        options += ["--tls", str(self._guard.folder)]
        while len(self._workers) < min(self._most, demand):
            self._workers.append(self._guard.start("darboux.workers.dask_worker", *options))

    def tend(self, demand: int) -> int:
        """Replace dead workers, and start more for `demand` jobs; return the most there may be."""
        for worker in [w for w in self._workers if w.poll() is not None]:
            self._workers.remove(worker)
            self._crashes = self._crashes + 1 if 0 < worker.returncode < _BY_SIGNAL else 0
        # New workers need these files, and cleaners of /tmp go by age.
        for name in (*certificates.FILES, self._address_file):
            with contextlib.suppress(OSError):
                os.utime(self._guard.folder / name)
        waited = 0.0
        if demand and not self._scheduler.workers:
            waited = self._no_worker.goes_on("waiting for the local workers to start")
        else:
            self._no_worker.ends()
        if self._crashes >= _CRASHES_IN_A_ROW or waited > START_SECONDS:
            last = self._guard.last_words() or "they print nothing"
            raise ClusterError(f"the local workers do not start: {last}")
        self._start_workers(demand)
        return self._most
