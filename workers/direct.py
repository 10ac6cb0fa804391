"""The default: the coordinator hands jobs to computing children of its own, with no Dask between.

Dask takes longer to start than most questions take to answer, and on one machine it would only
pass messages on. A job runs here as it does on a Dask worker: by `task.run_bundle`.
"""

import itertools
import json
import math
import queue
import threading
from collections.abc import Mapping

from darboux.workers import memory, task
from darboux.workers.cluster import Land, Ticket


class _Order:
    """A bundle of jobs, from when it is sent until it lands or is released."""

    def __init__(self, key: str, request: str, land: Land) -> None:
        self._key, self._request, self._land = key, request, land
        self._is_released = False

    def release(self) -> None:
        self._is_released = True

    def cancelled(self) -> bool:
        return self._is_released

    def carry_out(self) -> None:
        if self._is_released:
            return
        try:
            replies = task.run_bundle(json.loads(self._request), "this machine", self.cancelled)
        except Exception as error:  # else the coordinator would wait for ever
            replies = [{"objection": f"this machine cannot run Darboux's jobs: {error!r}"[:300]}]
        self._land(self._key, replies)


class DirectCluster:
    """A thread for each usable core that has memory for a job, started as jobs need it. Each
    watches one child."""

    is_rationed = False

    def __init__(self) -> None:
        self._most = memory.here().jobs_at_once
        self._threads: list[threading.Thread] = []
        self._orders: queue.PriorityQueue[tuple[float, int, _Order | None]] = queue.PriorityQueue()
        self._arrivals = itertools.count()

    def send(self, requests: Mapping[str, str], priority: int, land: Land) -> dict[str, Ticket]:
        """Queue the bundles, behind those of the same or a higher priority."""
        orders = {key: _Order(key, request, land) for key, request in requests.items()}
        for order in orders.values():
            self._orders.put((-priority, next(self._arrivals), order))
        return dict(orders)

    def _work(self) -> None:
        while order := self._orders.get()[2]:
            order.carry_out()

    def tend(self, demand: int) -> int:
        """Start threads for `demand` jobs; return the most there may be."""
        while len(self._threads) < min(self._most, demand):
            thread = threading.Thread(target=self._work, name="darboux-jobs", daemon=True)
            thread.start()
            self._threads.append(thread)
        return self._most

    def close(self) -> None:
        """Wait until the released jobs have been stopped. Idle children stay for the next run."""
        for _ in self._threads:
            self._orders.put((-math.inf, next(self._arrivals), None))
        while self._threads:
            self._threads.pop().join()
        task.children.rest()
