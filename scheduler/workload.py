"""What a campaign's jobs take: how many workers they can use, and which take long."""

import logging
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean

from darboux.storage.progress import usable_workers
from darboux.tasks.core.jobs import AnyJob, Outcome, State
from darboux.tasks.core.wording import counted, shortened
from darboux.workers.waiting import REPEAT_SECONDS, as_duration

QUIET_SECONDS = 60.0  # for which a job runs before that is reported
Running = Sequence[tuple[AnyJob, float]]  # each with its seconds so far
_log = logging.getLogger("darboux")


class Workload:
    """The total work and the longest chain of the jobs so far, and a forecast for the open ones."""

    def __init__(self) -> None:
        self._chain = 0.0
        self._done: Counter[str] = Counter()  # by kind
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._counted: set[int] = set()  # a job that two plans ask for in turn is done once
        self._open: dict[str, tuple[str, float]] = {}  # the kind, and the chain before it

    def opens(self, job: AnyJob, chain_before: float) -> None:
        """Note a job that a plan has asked for."""
        self._open[job.key] = job.kind.name, chain_before

    def closes(self, key: str, outcome: Outcome) -> None:
        """Note what became of it."""
        kind, chain_before = self._open.pop(key)
        self._chain = max(self._chain, chain_before + outcome.seconds)
        if outcome.state == State.DONE and hash(key) not in self._counted:
            self._counted.add(hash(key))
            self._done[kind] += 1
            self._seconds[kind] += outcome.seconds

    def usable_workers(self, running: Running) -> int:
        """Total work over longest chain, if each open job takes as long as those of its kind.

        Quick jobs end first, so those that still run count too. A job of a kind of which nothing
        is known may need a worker to itself.
        """
        so_far, by_kind = {job.key: seconds for job, seconds in running}, defaultdict(list)
        for job, seconds in running:
            by_kind[job.kind.name].append(seconds)
        typical = {
            kind: max(self._seconds[kind] / count, fmean(by_kind[kind] or [0.0]))
            for kind, count in self._done.items()
        }
        work, chain, unknown = sum(self._seconds.values()), self._chain, 0
        for key, (kind, chain_before) in self._open.items():
            if kind in typical:
                seconds = max(typical[kind], so_far.get(key, 0.0))
                work, chain = work + seconds, max(chain, chain_before + seconds)
            else:
                unknown += 1
        return max(usable_workers(work, chain), unknown)


class LongJobs:
    """Says what is running: after a minute, then ever less often, at least every ten minutes."""

    def __init__(self, campaign: int, has_limit: bool) -> None:
        self._campaign, self._pause, self._due = campaign, QUIET_SECONDS, 0.0
        self._advice = "" if has_limit else " Jobs have no time limit: --job-time sets one."

    def report(self, running: Running, now: float) -> None:
        """Name the job that has run longest, if it is time to."""
        long = [(job, seconds) for job, seconds in running if seconds >= QUIET_SECONDS]
        if not long or now < self._due:
            return
        job, seconds = max(long, key=lambda entry: entry[1])
        others = f", and {counted(len(long) - 1, 'other long job')}" if len(long) > 1 else ""
        what = f"{job.kind.name}, {shortened(job.label, 160)}{others}"
        message = "Campaign %d: running for %s: %s.%s"
        _log.warning(message, self._campaign, as_duration(seconds), what, self._advice)
        self._due, self._advice = now + self._pause, ""
        self._pause = min(2 * self._pause, REPEAT_SECONDS)
