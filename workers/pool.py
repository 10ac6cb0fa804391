"""Jobs in flight on a cluster: handing them to Dask, and reading what comes back."""

import asyncio
import contextlib
import itertools
import json
import queue
import secrets
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, cast

from darboux.tasks.errors import ClusterError
from darboux.tasks.jobs import Certainty, Job, Json, Limits, Outcome, State
from darboux.tasks.registry import KINDS
from darboux.tasks.version import VERSION
from darboux.workers.cluster import Cluster
from darboux.workers.task import run_job

if TYPE_CHECKING:
    from distributed import Client, Future

EXPECTED: Json = {"version": VERSION, "kinds": {kind.name: kind.version for kind in KINDS.values()}}
# Enough jobs wait at each worker to cover this time, so that none idles between two commits.
_BACKLOG_SECONDS = 0.1
_LONGEST_BACKLOG = 32

Receiver = Callable[[Job, Outcome], None]


class Pool:
    """The cluster starts with the first job, so a campaign that is all stored needs none."""

    def __init__(self, start: Callable[[int], Cluster]) -> None:
        self._start = start
        self._cluster: Cluster | None = None
        self._flying: dict[Any, tuple[Future[Any], Job, Receiver]] = {}
        self._landed: queue.SimpleQueue[tuple[Any, Json]] = queue.SimpleQueue()
        # Dask hands back the old future for a key that it knows, so each attempt has a new one.
        self._keys = (
            f"darboux-{prefix}{n:012x}"
            for prefix in [secrets.token_hex(10)]
            for n in itertools.count()
        )
        self._typical_seconds = _BACKLOG_SECONDS
        self.slots = 1

    def __len__(self) -> int:
        return len(self._flying)

    @property
    def capacity(self) -> int:
        """How many jobs should be in flight."""
        backlog = int(_BACKLOG_SECONDS / max(self._typical_seconds, 1e-6))
        return self.slots * (1 + min(backlog, _LONGEST_BACKLOG))

    def tend(self, demand: int) -> None:
        if demand and self._cluster is None:
            self._cluster = self._start(demand)
        if self._cluster is not None:
            self.slots = self._cluster.tend(demand)

    def submit(
        self, jobs: Sequence[Job], limits: Limits, priority: int, receiver: Receiver
    ) -> None:
        if not jobs:
            return
        assert self._cluster is not None
        client, keys = self._cluster.client, [next(self._keys) for _ in jobs]
        common = {"expected": EXPECTED, "seconds": limits.seconds, "memory": limits.memory}
        requests = [
            json.dumps(
                common
                | {
                    "task": key,
                    "job": {"kind": job.kind.name, "arguments": job.text, "proof": limits.proof},
                }
            )
            for key, job in zip(keys, jobs, strict=True)
        ]
        try:
            futures = client.map(run_job, requests, key=keys, priority=priority)
        except Exception:
            if client.status == "running":
                raise
            for job in jobs:
                receiver(job, Outcome(State.PENDING))
            return
        for future, job in zip(futures, jobs, strict=True):
            self._flying[future.key] = (future, job, receiver)
            cast(Any, client.loop).add_callback(self._land, client, future)

    async def _land(self, client: "Client", future: "Future[Any]") -> None:
        """On Dask's own thread, so that the coordinator never waits for a result that was lost
        with its worker and is being computed again."""
        from distributed import KilledWorker

        try:
            reply = json.loads(await client.gather(future, asynchronous=True))
        except KilledWorker:
            reply = {"state": State.FAILED, "cause": "its worker was lost", "transient": True}
        except (Exception, asyncio.CancelledError) as error:
            reply = {"state": State.PENDING}
            if future.status == "error":
                reply = {"objection": f"a worker cannot run Darboux's jobs: {error!r}"[:300]}
        self._landed.put((future.key, reply))

    def collect(self, timeout: float) -> None:
        """Wait for jobs to end, and give each outcome to its receiver. A job that was lost with
        the scheduler, through no fault of its own, comes back as pending."""
        landed = []
        with contextlib.suppress(queue.Empty):
            landed.append(self._landed.get(timeout=timeout))
            while True:
                landed.append(self._landed.get_nowait())
        if not landed:  # a client that has closed tells nobody
            lost = [key for key, (future, _, _) in self._flying.items() if future.cancelled()]
            landed = [(key, {"state": State.PENDING}) for key in lost]
        for key, reply in landed:
            if "objection" not in reply and key in self._flying:
                _, job, receiver = self._flying.pop(key)
                outcome = _outcome(reply)
                if outcome.state == State.DONE:
                    self._typical_seconds += (outcome.seconds - self._typical_seconds) / 4
                receiver(job, outcome)
        for _, reply in landed:
            if "objection" in reply:
                raise ClusterError(reply["objection"])

    def withdraw(self, receiver: Receiver) -> None:
        """Dropping a future releases its task, which stops the job on its worker."""
        for key in [key for key, entry in self._flying.items() if entry[2] == receiver]:
            self._flying.pop(key)[0].release()

    def close(self) -> None:
        while self._flying:
            self._flying.popitem()[1][0].release()
        if self._cluster is not None:
            cluster, self._cluster = self._cluster, None
            cluster.close()


def _outcome(reply: Json) -> Outcome:
    typed: Json = {"state": State(reply["state"])}
    if "certainty" in reply:
        typed["certainty"] = Certainty(reply["certainty"])
    return Outcome(**reply | typed)
