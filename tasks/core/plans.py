"""Plans: which jobs come next, as a pure function of results.

A plan is a coroutine that awaits jobs, and returns the answer to a question. It is driven by
`scheduler.walk`, not by an event loop. Running, resuming, a dry run and `verify` all drive the
same plan: they differ only in what they do about a job with no stored result.
"""

from collections.abc import Coroutine, Generator, Iterable
from typing import Any, TypeAlias, TypeVar, cast

import msgspec

from darboux.tasks.core.data import Shown
from darboux.tasks.core.jobs import A, AnyJob, Job, Kind, Outcome, R, State

T = TypeVar("T")
U = TypeVar("U")
Plan: TypeAlias = Coroutine[Any, Any, T]


class Gap(Shown, frozen=True):
    """What a plan gets in place of a result, if a job is pending, failed or over a limit."""

    step: str
    state: State
    cause: str | None

    def describe(self) -> str:
        return f"{self.step}: {'not run yet' if self.state == State.PENDING else self.cause}"


class Branch(msgspec.Struct):
    """A node of the tree that `darboux tree` shows."""

    label: str
    state: str = "kept"  # "kept", "pruned", or the state of the job that it waits for
    note: str = ""
    children: list["Branch"] = msgspec.field(default_factory=list)

    def prune(self, reason: str) -> "Branch":
        self.state, self.note = "pruned", reason
        return self

    def wait(self, gap: Gap) -> "Branch":
        self.state = str(gap.state)
        self.note = f"{gap.step}: {gap.cause}" if gap.cause else gap.step
        return self


class _Awaited:
    def __init__(self, what: AnyJob | list[Plan[Any]]) -> None:
        self.what = what

    def __await__(self) -> Generator[AnyJob | list[Plan[Any]], Any, Any]:
        return (yield self.what)


async def run(job: Job[A, R]) -> R | Gap:
    """The result of a job. A plan that gets a `Gap` records it in its `Inquiry`."""
    outcome = cast(Outcome, await _Awaited(job))
    if outcome.result is None:
        return Gap(job.kind.name, outcome.state, outcome.cause)
    return job.kind.result.from_json(outcome.result)


async def together(plans: Iterable[Plan[T]]) -> list[T]:
    """The values of plans whose jobs may run at the same time."""
    started = list(plans)
    return cast(list[T], await _Awaited(started)) if started else []


async def both(first: Plan[T], second: Plan[U]) -> tuple[T, U]:
    """The same for two plans with values of different types."""
    one, other = await _Awaited([first, second])
    return one, other


def without_jobs(plan: Plan[T]) -> T:
    """The value of a plan that asks for no job, computed here and now."""
    value: list[Any] | None = None
    while True:
        try:
            value = list(map(without_jobs, plan.send(value)))
        except StopIteration as end:
            return cast(T, end.value)


class Inquiry:
    """What a plan notes beside its answer: its tree, and what it had to leave undecided."""

    def __init__(self, above: "Inquiry | None" = None, label: str = "") -> None:
        self.tree = Branch(label)
        self.undecided: list[Gap] = []
        self.further: list[Gap] = []  # the answer stands without these, but is incomplete
        self._lineage: list[Inquiry] = [self, *(above._lineage if above else ())]

    def below(self, label: str) -> "Inquiry":
        """One for a part of the plan, as a new branch. Its gaps count for this inquiry too."""
        inner = Inquiry(self, label)
        self.tree.children.append(inner.tree)
        return inner

    async def ask(self, kind: Kind[A, R], arguments: A, label: str) -> R | None:
        """Run a job as a new branch of the tree. If it has no result, the gap is recorded."""
        result, branch = await self._run(kind, arguments, label)
        if isinstance(result, Gap):
            self.leave(branch, result)
            return None
        return result

    async def ask_further(self, kind: Kind[A, R], arguments: A, label: str) -> R | None:
        """The same for a job that only adds to an answer."""
        result, branch = await self._run(kind, arguments, label)
        if isinstance(result, Gap):
            branch.wait(result)
            for inquiry in self._lineage:
                inquiry.further.append(result)
            return None
        return result

    async def _run(self, kind: Kind[A, R], arguments: A, label: str) -> tuple[R | Gap, Branch]:
        self.tree.children.append(branch := Branch(label))
        subject = f"{self.tree.label}: " if len(self._lineage) > 1 else ""
        return await run(kind.job(arguments, subject + label)), branch

    def leave(self, branch: Branch, gap: Gap) -> Branch:
        """Record a gap, and the branch that waits for it."""
        for inquiry in self._lineage:
            inquiry.undecided.append(gap)
        return branch.wait(gap)
