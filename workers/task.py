"""The one way to run jobs under their limits, for a Dask worker and for the coordinator alike.

Through Dask, arguments and replies are JSON text, which Dask does not look into.
"""

import json
import time
from collections.abc import Callable
from typing import Any

from darboux.workers import crashes
from darboux.workers.children import Children
from darboux.workers.supervision import Stopped

# A job in a bundle that takes longer is stopped, and is sent again by itself.
_TRIAL_SECONDS = 0.5
_STARTS = 3  # a worker is not refused because one process was killed while it started
children = Children()


def _objection(description: dict[str, Any], expected: dict[str, Any]) -> str | None:
    if (theirs := description["version"]) != (ours := expected["version"]):
        return f"it has Darboux {theirs}, and the coordinator has {ours}"
    if not expected["kinds"].items() <= description["kinds"].items():
        return "its Darboux has other algorithm versions than the coordinator's"
    return crashes.with_advice(description["fault"]) if "fault" in description else None


def examine_worker(expected: dict[str, Any]) -> str | None:
    """Why this worker cannot run the coordinator's jobs, if it cannot."""
    for _ in range(_STARTS):
        try:
            with children.borrowed() as child:
                return _objection(child.describe(), expected)
        except (Stopped, OSError) as error:
            fault = f"it cannot start a job: {error}"
            if isinstance(error, Stopped) and not error.reply.get("transient"):
                break
    return fault


def run_jobs(text: str) -> str:
    """The task of a Dask worker."""
    from distributed import get_worker

    request, worker = json.loads(text), get_worker()

    def cancelled() -> bool:
        """Dask cannot stop a running task, but it marks one that nobody wants any more: after a
        cancellation, and also after the death of the coordinator."""
        task = worker.state.tasks.get(request["task"])
        return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")

    return json.dumps(run_bundle(request, f"the worker {worker.address}", cancelled))


def run_bundle(
    request: dict[str, Any], place: str, cancelled: Callable[[], bool]
) -> list[dict[str, Any]]:
    """Run a bundle of jobs in turn, and return their replies. `place` is for messages.

    Only the first few are run if one is slow or fails, so that no reply waits long for another.
    """
    replies, started, limit = [], time.monotonic(), request["seconds"]
    is_on_trial = len(request["jobs"]) > 1 and (limit is None or limit > _TRIAL_SECONDS)
    for job in request["jobs"]:
        reply = _run(request, job, _TRIAL_SECONDS if is_on_trial else limit, cancelled)
        if "objection" in reply:
            return [{"objection": f"{place} is unusable: {reply['objection']}"}]
        # A job that gave up by itself says how long it took. Alone it would give up again.
        too_long = is_on_trial and reply.get("state") == "time limit" and "seconds" not in reply
        replies.append({"seconds": _TRIAL_SECONDS} if too_long else reply)
        if reply.get("state") != "done" or time.monotonic() > started + _TRIAL_SECONDS:
            break
    return replies


def _run(
    request: dict[str, Any],
    job: dict[str, Any],
    seconds: float | None,
    cancelled: Callable[[], bool],
) -> dict[str, Any]:
    try:
        with children.borrowed(request["memory"]) as child:
            if objection := _objection(child.describe(cancelled), request["expected"]):
                child.close()  # the fault may be mended before the next call
                return {"objection": objection}
            return child.ask(job, seconds, request["memory"], cancelled)
    except Stopped as stopped:
        return stopped.reply
    except OSError as error:
        return {"state": "failed", "cause": f"a job cannot start: {error}", "transient": True}
