"""One job that belongs to no campaign, such as a search or a page. Its result is not stored."""

from collections.abc import Callable

from darboux.tasks.core.jobs import A, Kind, Limits, R, State
from darboux.tasks.errors import DarbouxError
from darboux.tasks.version import VERSION
from darboux.workers import task


class Unfinished(DarbouxError):
    """An errand went over a limit, failed, or was cancelled. The message is the cause."""

    def __init__(self, state: State, cause: str) -> None:
        super().__init__(cause)
        self.is_over_a_limit = state in (State.TIME_LIMIT, State.MEMORY_LIMIT)


def run_errand(
    kind: Kind[A, R], arguments: A, limits: Limits, cancelled: Callable[[], bool] = lambda: False
) -> R:
    """Compute in a child, and wait. The child imports the kind, which no method need list."""
    name = f"{kind.compute.__module__}:{kind.compute.__name__}"
    request = {
        "expected": {"version": VERSION, "kinds": {}},
        "jobs": [{"kind": name, "arguments": kind.job(arguments, name).text, "proof": True}],
        "seconds": limits.seconds,
        "memory": limits.memory,
    }
    (reply,) = task.run_bundle(request, "this machine", cancelled)
    if "result" not in reply:
        cause = reply.get("cause") or reply["objection"]
        raise Unfinished(State(reply.get("state", State.FAILED)), cause)
    return kind.result.from_json(reply["result"])
