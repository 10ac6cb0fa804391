"""The batch jobs of one run: as many as the work needs, with a replacement for each that dies.

Dask knows of a batch job only once its worker connects. So the fleet compares two lists: the
workers that the scheduler has, and the jobs that the batch system has.
"""

import logging
import math
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from darboux.tasks.errors import ClusterError
from darboux.workers.batch_logs import Logs
from darboux.workers.queues import CommandFailed, Phase, Queue, QueueStatus
from darboux.workers.roster import Roster
from darboux.workers.waiting import Wait

# All in seconds.
QUIET = 5.0  # without a worker, before that is reported
CONNECT = 600.0  # for a running batch job to connect: imports from a shared disk can be slow
BLOCKED = 600.0  # for an administrator to free a batch job that cannot start
LINGER = 30.0  # for a batch job to end after its worker has gone
HEALTHY = 60.0  # a worker that lasted so long shows that the set-up is sound
SURPLUS = 10.0  # before batch jobs with nothing to do are cancelled
REFUSED_AT_FIRST = 120.0  # of refusals, when the batch system has never taken a job of this run
REFUSED_LATER = 1800.0  # of refusals with no batch job left, when it has
LONGEST_PAUSE = 60.0  # between submissions that fail
POLL_RANGE = (1.0, 30.0)  # between looks at the queue: short after a change, long when all is calm
LEAVE = 20.0  # for the cancelled jobs to end, when the run is over

# A run stops when batch jobs, their replacements, and so on, have died so many times over with no
# work done. Workers that connect get more chances: they may only have been pre-empted.
ROUNDS_UNCONNECTED, ROUNDS_CONNECTED = 3, 5

_SUBMISSIONS_A_TURN = 20
_WRONG_REQUEST = re.compile(
    r"invalid (partition|account|qos|feature|generic|option|--)|unrecognized option|unknown "
    r"(queue|option|resource)|illegal|configuration is not available|can ?not be satisfied",
    re.IGNORECASE,
)
_SUBMITTED = QueueStatus(Phase.WAITING, "submitted")
_GONE = QueueStatus(Phase.ENDED, "no longer in the queue")
_log = logging.getLogger("darboux")


@dataclass
class _BatchJob:
    number: str
    worker: str  # the name under which its worker connects
    round: int  # how many rounds of deaths there had been when it was submitted
    status: QueueStatus = _SUBMITTED
    phase_since: float = math.inf
    was_missing: bool = False  # from the last listing


class Fleet:
    """Call `turn` a few times a second, and `disband` at the end, never two calls at once."""

    def __init__(
        self,
        queue: Queue,
        roster: Roster,
        logs: Logs,
        write_script: Callable[[str], Path],
        lifetime: float,
        on_change: Callable[[set[str]], None],
    ) -> None:
        """`write_script` makes the job script for a worker's name. A worker retires by itself
        after `lifetime` seconds. `on_change` is told the numbers of the jobs that may be alive."""
        self._queue, self._roster, self._logs = queue, roster, logs
        self._write_script, self._lifetime, self._on_change = write_script, lifetime, on_change
        self._jobs: list[_BatchJob] = []
        self._leaving: set[str] = set()  # cancelled, and not yet seen to have ended
        self._names = (f"darboux-{n}" for n in count(1))
        self._changed_at = self._polled_at = self._needed_at = time.monotonic()
        self._submit_at, self._pause, self._was_accepted = 0.0, 1.0, False
        self._rounds, self._results = 0, 0
        self._obituary = ""  # of the last batch job that died
        self._is_hopeless = self._is_probing = False
        self._no_worker, self._refused, self._unlisted = Wait(QUIET), Wait(), Wait()

    def turn(self, wanted: int) -> None:
        """Move towards `wanted` batch jobs. Raises ClusterError if there is no hope of a worker."""
        self._poll()
        if self._roster.results > self._results:
            self._results = self._roster.results
            self._trust_again()
        for job in list(self._jobs):
            if fate := self._fate(job):
                self._bury(job, fate)
        self._roster.keep_only({job.worker for job in self._jobs})
        has_worker = any(self._is_connected(job) for job in self._jobs)
        self._shrink(wanted)
        if has_worker or not (self._is_hopeless or self._is_probing):
            self._grow(wanted)
        elif not self._is_hopeless:
            self._grow(min(wanted, 1))  # one job shows whether the fault lasts
        elif wanted and not self._jobs:
            raise ClusterError(
                f"the batch jobs keep dying, {self._rounds} times over with no work done. "
                f"The last was {self._obituary}"
            )
        if wanted and self._jobs and not has_worker:
            self._report_wait()
        else:
            self._no_worker.ends()

    def _is_connected(self, job: _BatchJob) -> bool:
        return (stay := self._roster.stay(job.worker)) is not None and stay.left is None

    def _trust_again(self) -> None:
        self._rounds, self._is_hopeless, self._is_probing = 0, False, False
        for job in self._jobs:
            job.round = 0

    def _poll(self) -> None:
        now, (shortest, longest) = time.monotonic(), POLL_RANGE
        calm = now - max(self._changed_at, self._roster.last_departure)
        is_due = now >= self._polled_at + min(longest, max(shortest, calm / 4))
        if not is_due or not (self._jobs or self._leaving):
            return
        try:
            listed = self._queue.statuses()
        except CommandFailed as error:
            self._unlisted.goes_on(f"{self._queue.name} does not list its jobs: {error}")
            return
        finally:
            self._polled_at = time.monotonic()
        self._unlisted.ends()
        for job in self._jobs:
            # One listing may lag behind a submission, and a log behind the end of its job.
            if status := listed.get(job.number, _GONE if job.was_missing else None):
                if status.phase != job.status.phase:
                    job.phase_since = now
                job.status = status
            job.was_missing = job.number not in listed
        self._cancel_again(listed)

    def _cancel_again(self, listed: dict[str, QueueStatus]) -> None:
        self._leaving = {n for n in self._leaving if listed.get(n, _GONE).phase != Phase.ENDED}
        self._queue.cancel(self._leaving)
        self._tell_numbers()

    def _tell_numbers(self) -> None:
        self._on_change(self._leaving | {job.number for job in self._jobs})

    def _fate(self, job: _BatchJob) -> str | None:
        """How the job has died, if it has."""
        now, stay = time.monotonic(), self._roster.stay(job.worker)
        if job.status is _GONE and self._is_connected(job):
            return None  # the worker is the better witness
        if job.status.phase in (Phase.ENDED, Phase.STUCK):
            return f"ended{'' if stay else ' before its worker connected'} ({job.status.words})"
        if stay and stay.left is not None and now > stay.left + LINGER:
            return f"lost its worker ({job.status.words})"
        if job.status.phase == Phase.BLOCKED and now > job.phase_since + BLOCKED:
            return f"could not start for {BLOCKED:g} s ({job.status.words})"
        if not stay and job.status.phase == Phase.RUNNING and now > job.phase_since + CONNECT:
            return f"ran for {CONNECT:g} s, and its worker did not connect ({job.status.words})"
        return None

    def _bury(self, job: _BatchJob, fate: str) -> None:
        self._dismiss([job])
        stay = self._roster.stay(job.worker)
        if stay and stay.seconds >= 0.95 * self._lifetime:  # it retired, as it should
            self._trust_again()
            return
        headline, tail = f"{self._queue.name} job {job.number}", self._logs.tail(job.number)
        _log.warning("%s %s%s", headline, fate, f": {tail.last_line}" if tail else "")
        if stay and stay.seconds >= HEALTHY:
            self._trust_again()
            return
        self._obituary = f"{headline}, which {fate}. {tail or self._logs.absence}"
        self._rounds = max(self._rounds, job.round + 1)
        self._is_hopeless = self._rounds >= (ROUNDS_CONNECTED if stay else ROUNDS_UNCONNECTED)
        self._is_probing = tail is not None and not stay
        if self._is_hopeless:  # other workers may live: a bad node must not eat job after job
            self._submit_at = time.monotonic() + LONGEST_PAUSE

    def _dismiss(self, jobs: list[_BatchJob]) -> None:
        numbers = {job.number for job in jobs}
        self._jobs = [job for job in self._jobs if job.number not in numbers]
        alive = {j.number for j in jobs if j.status.phase != Phase.ENDED or j.status is _GONE}
        self._leaving |= alive
        self._queue.cancel(alive)
        self._changed_at = time.monotonic()

    def _shrink(self, wanted: int) -> None:
        if len(self._jobs) <= wanted:
            self._needed_at = time.monotonic()
        elif time.monotonic() > self._needed_at + SURPLUS:
            busy = self._roster.busy()
            spare = [job for job in reversed(self._jobs) if job.worker not in busy]
            spare.sort(key=self._is_connected)  # those that have yet to start go first
            if spare:
                self._dismiss(spare[: len(self._jobs) - wanted])

    def _grow(self, wanted: int) -> None:
        if len(self._jobs) >= wanted:
            self._refused.ends()
        for _ in range(min(wanted - len(self._jobs), _SUBMISSIONS_A_TURN)):
            if time.monotonic() < self._submit_at:
                return
            worker = next(self._names)
            try:
                number = self._queue.submit(self._write_script(worker))
            except (CommandFailed, OSError) as error:
                self._note_refusal(f"{self._queue.name} refused a job: {error}")
                return
            self._jobs.append(_BatchJob(number, worker, self._rounds))
            self._tell_numbers()
            self._changed_at, self._pause, self._was_accepted = time.monotonic(), 1.0, True
            self._refused.ends()

    def _note_refusal(self, refusal: str) -> None:
        if not self._was_accepted and _WRONG_REQUEST.search(refusal):
            raise ClusterError(refusal)
        lasted = self._refused.goes_on(f"{refusal}; trying again")
        if not self._jobs and lasted > (REFUSED_LATER if self._was_accepted else REFUSED_AT_FIRST):
            raise ClusterError(f"{refusal} (tried for {lasted:.0f} s)")
        self._submit_at = time.monotonic() + self._pause
        self._pause = min(2 * self._pause, LONGEST_PAUSE)

    def _report_wait(self) -> None:
        job = next((j for j in self._jobs if j.status.phase == Phase.RUNNING), self._jobs[0])
        if job.status.phase == Phase.RUNNING:
            what = f"for the worker of {self._queue.name} job {job.number} to connect"
        else:
            what = f"for {self._queue.name} to start job {job.number}"
        self._no_worker.goes_on(f"waiting {what} ({job.status.words}); logs: {self._logs.folder}")

    def disband(self) -> None:
        """Cancel every batch job, and wait until the batch system has ended them: the cancel
        command returns before it has."""
        deadline = time.monotonic() + LEAVE
        self._queue.hurry(LEAVE)
        self._dismiss(self._jobs)
        wait, pause = Wait(QUIET), 0.1
        while self._leaving and time.monotonic() < deadline:
            wait.goes_on(f"waiting for {self._queue.name} to end the cancelled jobs")
            time.sleep(pause)
            pause = min(2 * pause, 2.0)
            try:
                self._cancel_again(self._queue.statuses())
            except CommandFailed:
                break
        if self._leaving:
            command = self._queue.cancel_command(self._leaving)
            _log.warning("some batch jobs may still be in the queue: try %s", " ".join(command))
        self._on_change(set())
