"""Jobs in flight on a cluster: handing them over, and reading what comes back."""

import contextlib
import itertools
import json
import math
import queue
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import msgspec

from darboux.tasks.core.data import Json
from darboux.tasks.core.jobs import AnyJob, Limits, Outcome, State
from darboux.tasks.errors import ClusterError
from darboux.tasks.version import VERSION
from darboux.workers.cluster import Cluster, Ticket

# Enough jobs wait at each worker to cover this time, so that none idles between two commits.
_BACKLOG_SECONDS = 0.1
_LONGEST_BACKLOG = 96
# A Dask task costs milliseconds, more than a small job. So those travel in bundles of this length.
_BUNDLE_SECONDS = 0.03
_LARGEST_BUNDLE = 32

Receiver = Callable[[AnyJob, Outcome], None]


@dataclass
class _Task:
    ticket: Ticket
    jobs: Sequence[AnyJob]
    receiver: Receiver
    began: float | None = None  # by the clock `time.monotonic`; None while it waits for a worker


class Pool:
    """The jobs that are with the workers of one cluster.

    The cluster starts with the first job, so a campaign that is all stored needs none.
    """

    def __init__(self, start: Callable[[int], Cluster]) -> None:
        self._start = start
        self._cluster: Cluster | None = None
        self._flying: dict[str, _Task] = {}
        self._landed: queue.SimpleQueue[tuple[str, list[Json]]] = queue.SimpleQueue()
        # Dask hands back the old future for a key that it knows, so each attempt has a new one.
        prefix = secrets.token_hex(10)
        self._keys = (f"darboux-{prefix}{n:012x}" for n in itertools.count())
        self._typical: dict[str | None, float] = {}  # recent seconds of a job, by kind and overall
        self._too_long_to_bundle: set[str] = set()
        self._workers, self.slots = 0, 1

    def __len__(self) -> int:
        return sum(len(task.jobs) for task in self._flying.values())

    @property
    def capacity(self) -> int:
        """How many jobs should be in flight."""
        return self.slots * (1 + min(self._jobs_in(_BACKLOG_SECONDS, None), _LONGEST_BACKLOG))

    def _jobs_in(self, seconds: float, kind: str | None) -> int:
        return int(seconds / max(self._typical.get(kind, _BACKLOG_SECONDS), 1e-6))

    def tend(self, demand: int, usable: Callable[[], int]) -> None:
        """Start the cluster if need be, and have it keep workers for `demand` jobs. Where workers
        are rationed, it keeps no more than are `usable`."""
        if demand and self._cluster is None:
            self._cluster = self._start(demand)
        if self._cluster is not None:
            wanted = min(demand, usable()) if self._cluster.is_rationed else demand
            self._workers = self._cluster.tend(wanted)
            self.slots = max(self._workers, 1)

    def running(self, receiver: Receiver) -> list[tuple[AnyJob, float]]:
        """The jobs of this receiver that are being computed, each with its seconds so far."""
        now = time.monotonic()
        return [
            (task.jobs[0], now - task.began)
            for task in self._flying.values()
            if task.began is not None and task.receiver == receiver
        ]

    def _note_beginnings(self) -> None:
        """No worker reports the start of a job. They take the oldest, one each."""
        now = time.monotonic()
        for place, task in enumerate(self._flying.values()):
            task.began = (task.began or now) if place < self._workers else None

    def _bundles(self, jobs: Sequence[AnyJob]) -> Iterator[list[AnyJob]]:
        share = min(_LARGEST_BUNDLE, math.ceil((len(jobs) + len(self)) / self.slots))
        alone = self._too_long_to_bundle
        for kind, run in itertools.groupby(
            jobs, lambda j: j.key if j.key in alone else j.kind.name
        ):
            size = max(1, min(share, self._jobs_in(_BUNDLE_SECONDS, kind)))
            members = list(run)
            yield from (members[j : j + size] for j in range(0, len(members), size))

    def submit(
        self, jobs: Sequence[AnyJob], limits: Limits, priority: int, receiver: Receiver
    ) -> None:
        """Send jobs to the workers. `collect` later gives each outcome to `receiver`."""
        if not jobs or self._cluster is None:
            return
        bundles = {next(self._keys): bundle for bundle in self._bundles(jobs)}
        requests = {key: _request(key, bundle, limits) for key, bundle in bundles.items()}
        tickets = self._cluster.send(requests, priority, lambda *landed: self._landed.put(landed))
        for key, bundle in bundles.items():
            if key in tickets:
                self._flying[key] = _Task(tickets[key], bundle, receiver)
            else:
                for job in bundle:
                    receiver(job, Outcome(State.PENDING))

    def collect(self, timeout: float) -> None:
        """Wait for jobs to end, and give each outcome to its receiver. A job that was not run, or
        was lost with the scheduler, comes back as pending."""
        self._note_beginnings()
        landed = []
        with contextlib.suppress(queue.Empty):
            landed.append(self._landed.get(timeout=timeout))
            while True:
                landed.append(self._landed.get_nowait())
        if not landed:  # a client that has closed tells nobody
            landed = [(key, []) for key, task in self._flying.items() if task.ticket.cancelled()]
        objections = []
        for key, replies in landed:
            objections += [reply["objection"] for reply in replies if "objection" in reply]
            if task := self._flying.pop(key, None):
                for j, job in enumerate(task.jobs):
                    task.receiver(job, self._outcome(job, replies[j] if j < len(replies) else {}))
        if objections:
            raise ClusterError(objections[0])

    def _outcome(self, job: AnyJob, reply: Json) -> Outcome:
        if "seconds" in reply:
            for kind in (job.kind.name, None):
                before = self._typical.get(kind, reply["seconds"] if kind else _BACKLOG_SECONDS)
                self._typical[kind] = before + (reply["seconds"] - before) / 4
        if "state" not in reply:
            if "seconds" in reply:
                self._too_long_to_bundle.add(job.key)
            return Outcome(State.PENDING)
        return msgspec.convert(reply, Outcome)

    def withdraw(self, receiver: Receiver) -> None:
        """Stop the jobs whose outcomes would go to this receiver, also on their workers."""
        for key in [key for key, task in self._flying.items() if task.receiver == receiver]:
            self._flying.pop(key).ticket.release()

    def close(self) -> None:
        """Stop the jobs in flight, and close the cluster."""
        while self._flying:
            self._flying.popitem()[1].ticket.release()
        if self._cluster is not None:
            cluster, self._cluster = self._cluster, None
            cluster.close()


def _request(key: str, jobs: Sequence[AnyJob], limits: Limits) -> str:
    listed = [{"kind": job.kind.name, "arguments": job.text, "proof": limits.proof} for job in jobs]
    bounds = {"seconds": limits.seconds, "memory": limits.memory}
    expected = {"version": VERSION, "kinds": {job.kind.name: job.kind.version for job in jobs}}
    return json.dumps({"task": key, "expected": expected, "jobs": listed} | bounds)
