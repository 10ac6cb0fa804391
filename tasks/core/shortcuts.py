"""Jobs that only save later work, and so give up after a moment.

Such a job has the argument `patient`, and its result says whether it `ran_out`. A plan then goes
the long way, which as a rule leads to the same answer. Where that way ends in something open, the
shortcut might have avoided it. So the plan is walked again, and asks there with patience. A
patient job that runs out has no result. Thus no complete answer depends on the clock.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field

from darboux.tasks.core.data import changed
from darboux.tasks.core.jobs import A, Job, R
from darboux.tasks.core.plans import Gap, run


def ran_out(result: object) -> bool:
    """Whether this is the result of a shortcut that gave up."""
    return bool(getattr(result, "ran_out", False))


def patiently(job: Job[A, R]) -> Job[A, R]:
    """The same job, which does not give up if it is a shortcut."""
    if not hasattr(job.arguments, "patient"):
        return job
    return job.kind.job(changed(job.arguments, patient=True), job.label)


@dataclass
class Shortcuts:
    """Those of one plan. A place is any name for the part of its tree that a shortcut may cut."""

    _given_up: set[Hashable] = field(default_factory=set)
    _open: set[Hashable] = field(default_factory=set)
    _needed: set[Hashable] = field(default_factory=set)

    async def take(self, job: Job[A, R], place: Hashable) -> R | Gap:
        if not ran_out(found := await run(job)):
            return found
        if place in self._needed:
            return await run(patiently(job))
        self._given_up.add(place)
        return found

    def leave_open(self, *places: Hashable) -> None:
        """Record that something below each of these places stays open."""
        self._open.update(places)

    def call_for_another_walk(self) -> bool:
        """Whether the last walk left something open below a shortcut that gave up."""
        missed = (self._given_up & self._open) - self._needed
        self._needed |= missed
        return bool(missed)
