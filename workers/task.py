"""What a Dask worker runs. Arguments and replies are JSON text, which Dask does not look into."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any

from darboux.workers.supervision import Child, Stopped

_idle: list[Child] = []  # kept between jobs: most take less time than Python needs to start


def warm_up() -> None:
    _idle.append(Child())


def _take(memory: int | None) -> Child:
    while True:
        try:
            child = _idle.pop()
        except IndexError:
            return Child()
        if child.is_alive and not child.has_grown(memory):
            return child
        child.close()


@contextlib.contextmanager
def _child(memory: int | None = None) -> Iterator[Child]:
    child = _take(memory)
    try:
        yield child
    finally:
        if child.is_alive:
            _idle.append(child)


def _objection(description: dict[str, Any], expected: dict[str, Any]) -> str | None:
    if (theirs := description["version"]) != (ours := expected["version"]):
        return f"it has Darboux {theirs}, and the coordinator has {ours}"
    if description["kinds"] != expected["kinds"]:
        return "its Darboux has other algorithm versions than the coordinator's"
    return description.get("fault")


def examine_worker(expected: dict[str, Any]) -> str | None:
    """Why this worker cannot run the coordinator's jobs, if it cannot."""
    try:
        with _child() as child:
            return _objection(child.describe(), expected)
    except (Stopped, OSError) as error:
        return f"it cannot start a job: {error}"


def run_job(request: str) -> str:
    return json.dumps(_run(json.loads(request)))


def _run(request: dict[str, Any]) -> dict[str, Any]:
    from distributed import get_worker

    worker = get_worker()

    def cancelled() -> bool:
        """Dask cannot stop a running task, but it marks one that nobody wants any more: after a
        cancellation, and also after the death of the coordinator."""
        task = worker.state.tasks.get(request["task"])
        return task is None or task.state == "cancelled" or worker.status.name.startswith("clos")

    try:
        with _child(request["memory"]) as child:
            if objection := _objection(child.describe(), request["expected"]):
                return {"objection": f"the worker {worker.address} is unusable: {objection}"}
            return child.ask(request["job"], request["seconds"], request["memory"], cancelled)
    except Stopped as stopped:
        return stopped.reply
    except OSError as error:
        return {"state": "failed", "cause": f"a job cannot start: {error}", "transient": True}
