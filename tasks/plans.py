"""Plans: which jobs come next, as a pure function of results.

A plan is a coroutine that awaits `run` and `together`, and returns an `Answer`. It is driven by
`scheduler.walk`, not by an event loop. Running, resuming and a dry run all drive the same plan:
they differ only in what they do about a job with no stored result.
"""

import unicodedata
from collections.abc import Coroutine, Generator, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar, cast

from darboux.tasks.jobs import Job, Json, Outcome

T = TypeVar("T")
Plan: TypeAlias = Coroutine[Any, Any, T]


@dataclass(frozen=True)
class Problem:
    """One question of a campaign."""

    kind: str
    arguments: Json
    title: str
    # What a problem with strata covers, so that a query can say whether the store is complete.
    degree: int | None = None
    criteria: str | None = None
    sweep: bool = False


def is_one_line(text: str) -> bool:
    """Whether text has no control character, and nothing else that a store could not hold."""
    return not any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in text)


@dataclass
class Branch:
    """A node of the tree that `darboux tree` shows."""

    label: str
    state: str = "kept"  # "kept", "pruned", or the state of the job that it waits for
    note: str = ""
    children: list["Branch"] = field(default_factory=list)

    def prune(self, reason: str) -> "Branch":
        self.state, self.note = "pruned", reason
        return self

    def wait(self, outcome: Outcome, step: str) -> "Branch":
        self.state = str(outcome.state)
        self.note = f"{step}: {outcome.cause}" if outcome.cause else step
        return self


@dataclass(frozen=True)
class Answer:
    document: Json
    tree: Branch


class _Request:
    def __init__(self, what: Job | list[Plan[Any]]) -> None:
        self.what = what

    def __await__(self) -> Generator[Job | list[Plan[Any]], Any, Any]:
        return (yield self.what)


async def run(job: Job) -> Outcome:
    return cast(Outcome, await _Request(job))


async def together(plans: Iterable[Plan[T]]) -> list[T]:
    """The values of plans whose jobs may run at the same time."""
    started = list(plans)
    return cast(list[T], await _Request(started)) if started else []
