"""The walk of the tree of jobs: drives plans, and says which jobs they wait for."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

from darboux.storage.answers import Solved
from darboux.tasks.errors import StoreError
from darboux.tasks.jobs import Certainty, Job, Limits, Outcome, State
from darboux.tasks.plans import Plan, Problem
from darboux.tasks.registry import PLANS
from darboux.tasks.settling.bounds import SETTLED, highest


@dataclass(slots=True)
class _Root:
    """A problem is complete, and proved, as far as every job that its plan asked for is."""

    position: int
    complete: bool = True
    certainty: Certainty = Certainty.PROVED


@dataclass(slots=True)
class _Frame:
    plan: Plan[Any]
    root: _Root
    parent: "_Frame | None" = None
    index: int = 0
    values: list[Any] = field(default_factory=list)
    missing: int = 0


class Walk:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._runnable: deque[tuple[_Frame, Any]] = deque()
        self._waiting: dict[str, list[_Frame]] = {}
        self._solved: list[Solved] = []
        self.open_problems = 0

    def start(self, position: int, problem: Problem) -> None:
        if problem.kind not in PLANS:
            raise StoreError(f"the problem kind {problem.kind!r} is from a newer Darboux")
        settle = highest(problem.arguments.get("settle"), self._limits.settle)
        arguments = (
            problem.arguments | {"settle": settle} if problem.kind in SETTLED else problem.arguments
        )
        self._runnable.append((_Frame(PLANS[problem.kind](arguments), _Root(position)), None))
        self.open_problems += 1

    def first_problem(self, job: Job) -> int:
        """The position of the earliest problem that waits for a job."""
        return min(frame.root.position for frame in self._waiting[job.key])

    def deliver(self, key: str, outcome: Outcome) -> None:
        for frame in self._waiting.pop(key):
            frame.root.complete &= outcome.state == State.DONE
            if outcome.certainty == Certainty.PROBABILISTIC:
                frame.root.certainty = Certainty.PROBABILISTIC
            self._runnable.append((frame, outcome))

    def advance(self) -> list[Job]:
        """Run every plan as far as it can go. Returns the jobs that were not awaited before."""
        asked = []
        while self._runnable:
            frame, value = self._runnable.popleft()
            try:
                request = frame.plan.send(value)
            except StopIteration as end:
                self._finish(frame, end.value)
                continue
            if isinstance(request, Job):
                if request.key not in self._waiting:
                    asked.append(request)
                self._waiting.setdefault(request.key, []).append(frame)
            else:
                frame.values, frame.missing = [None] * len(request), len(request)
                self._runnable.extend(
                    (_Frame(p, frame.root, frame, j), None) for j, p in enumerate(request)
                )
        return asked

    def _finish(self, frame: _Frame, value: Any) -> None:
        if (parent := frame.parent) is None:
            root = frame.root
            self._solved.append(Solved(root.position, value, root.complete, root.certainty))
            self.open_problems -= 1
            return
        parent.values[frame.index] = value
        parent.missing -= 1
        if not parent.missing:
            self._runnable.append((parent, parent.values))

    def take_solved(self) -> list[Solved]:
        solved, self._solved = self._solved, []
        return solved

    def abandon(self) -> None:
        """Python warns of a coroutine that is dropped before it has begun."""
        while self._runnable:
            self._runnable.pop()[0].plan.close()
