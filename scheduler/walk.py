"""The walk of the tree of jobs: drives plans, and says which jobs they wait for."""

import math
import time
from collections import deque
from dataclasses import dataclass, field
from typing import Any

from darboux.tasks import registry
from darboux.tasks.core.data import canonical
from darboux.tasks.core.jobs import AnyJob, Certainty, Job, Limits, Outcome, State
from darboux.tasks.core.method import AnySolved, Solved
from darboux.tasks.core.plans import Inquiry, Plan
from darboux.tasks.core.questions import Question


@dataclass(slots=True)
class _Root:
    """A problem is complete, and proved, as far as every job that its plan asked for is."""

    position: int
    question: Question
    inquiry: Inquiry
    complete: bool = True
    certainty: Certainty = Certainty.PROVED

    def solved(self, answer: Any) -> AnySolved:
        gaps = [*self.inquiry.undecided, *self.inquiry.further]
        return Solved(
            registry.method(self.question.kind),
            self.position,
            self.question,
            answer,
            sorted(gaps, key=canonical),  # jobs end in any order
            self.inquiry.tree,
            self.complete,
            self.certainty,
        )


@dataclass(slots=True)
class _Frame:
    plan: Plan[Any]
    root: _Root
    parent: "_Frame | None" = None
    index: int = 0
    values: list[Any] = field(default_factory=list)
    missing: int = 0
    chain: float = 0.0  # seconds of the longest chain of jobs whose results have led here


class Walk:
    """The plans of the problems that are open, each stopped at the jobs that it waits for."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._runnable: deque[tuple[_Frame, Any]] = deque()
        self._waiting: dict[str, list[_Frame]] = {}
        self._solved: list[AnySolved] = []
        self.open_problems = 0

    def start(self, position: int, question: Question) -> None:
        """Open a problem. Its plan begins at the next `advance`."""
        root = _Root(position, question, Inquiry())
        asked = question.with_bounds(self._limits.bounds) if self._limits.bounds else question
        plan = registry.method(question.kind).plan(asked, root.inquiry)
        self._runnable.append((_Frame(plan, root), None))
        self.open_problems += 1

    def first_problem(self, job: AnyJob) -> int:
        """The position of the earliest problem that waits for a job."""
        return min(frame.root.position for frame in self._waiting[job.key])

    def chain_before(self, key: str) -> float:
        """The seconds of the longest chain of jobs that led to this one."""
        return max(frame.chain for frame in self._waiting[key])

    def deliver(self, key: str, outcome: Outcome) -> None:
        """Give the outcome of a job to every plan that waits for it."""
        for frame in self._waiting.pop(key):
            frame.root.complete &= outcome.state == State.DONE
            if outcome.certainty == Certainty.PROBABILISTIC:
                frame.root.certainty = Certainty.PROBABILISTIC
            frame.chain += outcome.seconds
            self._runnable.append((frame, outcome))

    @property
    def can_advance(self) -> bool:
        """Whether a plan could go on without a further result."""
        return bool(self._runnable)

    def advance(self, until: float = math.inf) -> list[AnyJob]:
        """Run every plan as far as it can go, but begin no step after `until`, which is by the
        clock `time.monotonic`. Returns the jobs that were not awaited before."""
        asked = []
        while self._runnable and time.monotonic() < until:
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
                    (_Frame(plan, frame.root, frame, j, chain=frame.chain), None)
                    for j, plan in enumerate(request)
                )
        return asked

    def _finish(self, frame: _Frame, value: Any) -> None:
        if (parent := frame.parent) is None:
            self._solved.append(frame.root.solved(value))
            self.open_problems -= 1
            return
        parent.values[frame.index] = value
        parent.missing -= 1
        parent.chain = max(parent.chain, frame.chain)
        if not parent.missing:
            self._runnable.append((parent, parent.values))

    def take_solved(self) -> list[AnySolved]:
        """The problems whose plans have ended since the last call."""
        solved, self._solved = self._solved, []
        return solved

    def abandon(self) -> None:
        """Close the plans that are ready to run. Python warns of one that is dropped unbegun."""
        while self._runnable:
            self._runnable.pop()[0].plan.close()
