"""One campaign at work: between its walk, its rows in the store, and the pool of workers."""

import heapq
import itertools
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from sqlalchemy import Connection

from darboux.scheduler.walk import Walk
from darboux.scheduler.workload import LongJobs, Workload
from darboux.storage import answers, campaigns, progress
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database
from darboux.storage.leases import Lease
from darboux.storage.ledger import Ledger
from darboux.tasks.core.jobs import AnyJob, Outcome, State
from darboux.tasks.core.method import AnySolved
from darboux.workers.pool import Pool

CHECK_SECONDS = 0.5  # between looks for a cancellation, and at jobs that others hold
RENEW_SECONDS = 10.0
_PLAN_SECONDS = 0.03  # then the plans pause, so that workers who have ended get new jobs
_LOOKAHEAD = 2_000  # open problems; the rest stay in the store, so memory does not grow with them


@dataclass(frozen=True)
class Progress:
    """How far a campaign has come, for a progress bar."""

    campaign: int
    jobs_done: int
    jobs_known: int  # grows as results open further branches
    jobs_failed: int
    problems_done: int
    problems: int


class Run:
    """One campaign that is being worked on: it opens problems, sends jobs and stores results.

    The database is the only state: all that is held here can be lost at any moment.
    """

    def __init__(self, database: Database, campaign: CampaignRecord, pool: Pool) -> None:
        self.database, self.campaign, self.pool = database, campaign, pool
        self._lease = Lease(database, campaign.id)
        self._walk = Walk(campaign.limits)
        self._ledger = Ledger(campaign, self._lease, self._walk.chain_before)
        self._workload = Workload()
        self._usable: int | None = None  # is worked out anew after each check
        self._long_jobs = LongJobs(campaign.id, campaign.limits.seconds is not None)
        self._last_position: int | None = -1  # None when all are read
        self._ready: list[tuple[int, int, AnyJob]] = []  # a heap: earlier problems go first
        self._arrivals = itertools.count()
        self._elsewhere: list[AnyJob] = []
        self._landed: dict[str, tuple[AnyJob, Outcome]] = {}
        self._solved: list[AnySolved] = []
        self._flying = 0
        self._running: dict[str, float] = {}  # as the store was last told, with their seconds
        self._attempts: Counter[str] = Counter()
        self._checked = self._renewed = time.monotonic()
        self._delivered: Counter[bool] = Counter()
        self.is_over = False
        database.note(self._lease.renew)
        counts = database.read(lambda connection: progress.problem_counts(connection, campaign.id))
        self._problems = sum(counts.values())
        self._problems_done = self._problems - counts[Stage.PENDING]

    @property
    def demand(self) -> int:
        """How many jobs are ready to be sent, or are with the workers."""
        return len(self._ready) + self._flying

    @property
    def usable_workers(self) -> int:
        """How many workers the campaign can keep busy on average, as far as that is known."""
        if self._usable is None:
            self._usable = self._workload.usable_workers(self.pool.running(self._receive))
        return self._usable

    @property
    def progress(self) -> Progress:
        """The present counts of jobs and problems."""
        done = self._delivered.total()
        known = done + self.demand + len(self._elsewhere) + len(self._landed)
        return Progress(
            self.campaign.id,
            done,
            known,
            self._delivered[False],
            self._problems_done,
            self._problems,
        )

    @property
    def can_advance(self) -> bool:
        """Whether there is something to do besides waiting for results."""
        return self._walk.can_advance or self._has_more_to_open

    @property
    def _has_more_to_open(self) -> bool:
        """Whether the store may hold further problems, and there is room to start them."""
        return self._last_position is not None and self._walk.open_problems <= _LOOKAHEAD // 2

    def advance(self) -> None:
        """Store what has arrived, and follow the plans to the next jobs."""
        if self._landed:
            self._record()
        self._check()
        if self.is_over:
            return
        if self._last_position is not None and self._has_more_to_open:
            batch = campaigns.pending_problems(self.database, self.campaign.id, self._last_position)
            self._last_position = batch[-1][0] if len(batch) == campaigns.BATCH else None
            for position, question in batch:
                self._walk.start(position, question)
        until = time.monotonic() + _PLAN_SECONDS
        while asked := self._walk.advance(until):
            self._enter(asked)
        self._solved += self._walk.take_solved()
        if not self._flying:  # else the answers ride along with the next results
            self._record()
        if not self._walk.open_problems and self._last_position is None:
            self.is_over = campaigns.conclude(self.database, self.campaign.id)
            self._last_position = -1  # if it is not over, another process has reopened a problem

    def _enter(self, asked: list[AnyJob]) -> None:
        for job in asked:
            self._workload.opens(job, self._walk.chain_before(job.key))
        known = self.database.note(lambda connection: self._ledger.enter(connection, asked))
        self._deliver(known)
        self._enqueue(job for job in asked if job.key not in known)

    def _enqueue(self, jobs: Iterable[AnyJob]) -> None:
        for job in jobs:
            heapq.heappush(self._ready, (self._walk.first_problem(job), next(self._arrivals), job))

    def dispatch(self, room: int) -> None:
        """Claim and send up to `room` jobs."""
        while room > 0 and self._ready:
            batch = [heapq.heappop(self._ready)[2] for _ in range(min(room, len(self._ready)))]
            claimed = self._claim(batch)
            self._flying += len(claimed)
            self.pool.submit(claimed, self.campaign.limits, self.campaign.priority, self._receive)
            room -= len(claimed)

    def _claim(self, batch: list[AnyJob]) -> list[AnyJob]:
        keys = [job.key for job in batch]
        claimed, known = self.database.note(lambda c: self._ledger.claim(c, keys))
        self._deliver(known)
        self._elsewhere += [job for job in batch if job.key not in claimed and job.key not in known]
        return [job for job in batch if job.key in claimed]

    def _receive(self, job: AnyJob, outcome: Outcome) -> None:
        self._flying -= 1
        self._attempts[job.key] += outcome.transient
        attempts = self._attempts[job.key]
        if outcome.state == State.PENDING or (
            outcome.transient and attempts <= self.campaign.limits.retries
        ):
            self._enqueue([job])
            return
        del self._attempts[job.key]
        if outcome.transient and attempts > 1:
            outcome = replace(outcome, cause=f"{outcome.cause} ({attempts} attempts)")
        self._landed[job.key] = job, outcome

    def _record(self) -> None:
        """Store the outcomes that have landed, and the answers that are finished."""
        if not (self._landed or self._solved):
            return
        outcomes = {key: outcome for key, (_, outcome) in self._landed.items()}

        def work(connection: Connection) -> set[str]:
            answers.save(connection, self.campaign.id, self._solved)
            return self._ledger.record(connection, outcomes)

        accepted = self.database.write(work)
        self._problems_done += len(self._solved)
        # A late result, for a job that another coordinator has taken over, is dropped.
        self._elsewhere += [job for key, (job, _) in self._landed.items() if key not in accepted]
        self._landed, self._solved = {}, []
        self._deliver({key: outcome for key, outcome in outcomes.items() if key in accepted})

    def _deliver(self, outcomes: dict[str, Outcome]) -> None:
        for key, outcome in outcomes.items():
            self._delivered[outcome.state == State.DONE] += 1
            self._workload.closes(key, outcome)
            self._walk.deliver(key, outcome)

    def _check(self) -> None:
        now = time.monotonic()
        if now > self._checked + CHECK_SECONDS:
            self._checked, self._usable = now, None
            self._report_running(now)
            self._enqueue(self._elsewhere)
            self._elsewhere = []
            self._record()
            self.is_over = campaigns.find(self.database, self.campaign.id).stage != Stage.PENDING
        if now > self._renewed + RENEW_SECONDS:
            self._renewed = now
            self.database.note(self._lease.renew)

    def _report_running(self, now: float) -> None:
        running = self.pool.running(self._receive)
        self._long_jobs.report(running, now)
        told, self._running = self._running, {job.key: seconds for job, seconds in running}
        if told.keys() != self._running.keys():
            self.database.note(lambda c: self._ledger.note_running(c, self._running))

    def close(self) -> None:
        """Keep what has arrived, stop the rest, and hand its jobs back."""
        self.pool.withdraw(self._receive)
        try:
            self._record()
            self.database.note(self._lease.release)
        finally:
            self._walk.abandon()
