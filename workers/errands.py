"""Jobs that belong to no campaign, such as those of a search. Their results are not stored."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from darboux.tasks.core.jobs import A, Kind, Limits, R, State
from darboux.tasks.errors import DarbouxError, InputError
from darboux.tasks.version import VERSION
from darboux.workers import task


class Unfinished(DarbouxError):
    """An errand went over a limit, or failed. The message is the cause."""


class Abandoned(DarbouxError):
    """An errand was cancelled, or its turn never came. It says nothing about the question."""


@dataclass(frozen=True)
class Errands:
    """Runs jobs for somebody who waits: one at a time, each in a child and under the limits."""

    limits: Limits
    cancelled: Callable[[], bool] = lambda: False
    turn: Callable[[], AbstractContextManager[None]] = nullcontext  # is held while one runs

    def run(self, kind: Kind[A, R], arguments: A) -> R:
        """The child imports the kind, which no method need list. No step of it is modular.

        An InputError of the job is raised here again.
        """
        name = f"{kind.compute.__module__}:{kind.compute.__name__}"
        request = {
            "expected": {"version": VERSION, "kinds": {}},
            "jobs": [{"kind": name, "arguments": kind.job(arguments, name).text, "proof": True}],
            "seconds": self.limits.seconds,
            "memory": self.limits.memory,
        }
        with self.turn():
            (reply,) = task.run_bundle(request, "this machine", self.cancelled)
            task.children.rest()
        if reply.get("state") == State.PENDING:
            raise Abandoned("the work was cancelled")
        if reply.get("state") == State.TIME_LIMIT:
            raise Unfinished(f"{reply['cause']}: --job-time sets another")
        if reply.get("refused"):
            raise InputError(reply["cause"])
        if "result" not in reply:
            raise Unfinished(reply.get("cause") or reply["objection"])
        return kind.result.from_json(reply["result"])
