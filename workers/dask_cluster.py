"""What all Dask clusters have in common."""

import asyncio
import contextlib
import json
import logging
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, cast

from darboux.workers.cluster import Land, Ticket
from darboux.workers.task import run_jobs

if TYPE_CHECKING:
    from distributed import Client, Future, Security, SpecCluster, Worker

LOOPBACK = "127.0.0.1"
# Dask serves web pages on every interface unless it is given an address, even with no dashboard.
NO_WEB = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
DASK_SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    # Both serve Dask's dashboard and warnings, and would cost each idle process 1.5% of a core.
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.tick.cycle": "5s",
    "distributed.admin.system-monitor.interval": "5s",
}


class DaskCluster:
    """A cluster whose workers are reached through a Dask client."""

    client: "Client"
    is_rationed = False

    def send(self, requests: Mapping[str, str], priority: int, land: Land) -> Mapping[str, Ticket]:
        """Make each bundle a Dask task."""
        client, keys = self.client, list(requests)
        try:
            futures = client.map(run_jobs, list(requests.values()), key=keys, priority=priority)
        except Exception:
            if client.status == "running":
                raise
            return {}
        for key, future in zip(keys, futures, strict=True):
            cast(Any, client.loop).add_callback(_land, future, key, requests[key], land)
        return dict(zip(keys, futures, strict=True))


async def _land(future: "Future[Any]", key: str, request: str, land: Land) -> None:
    """On Dask's own thread, so that the coordinator never waits for a result that was lost with
    its worker and is being computed again."""
    from distributed import KilledWorker

    try:
        replies = json.loads(await future.client.gather(future, asynchronous=True))
    except KilledWorker:
        lost = {"state": "failed", "cause": "its worker was lost", "transient": True}
        replies = [lost] * len(json.loads(request)["jobs"])
    except (Exception, asyncio.CancelledError) as error:
        objection = f"a worker cannot run Darboux's jobs: {error!r}"[:300]
        replies = [{"objection": objection}] if future.status == "error" else []
    land(key, replies)


def start_scheduler(
    security: "Security", host: str | None = None, interface: str | None = None
) -> "SpecCluster":
    """A Dask scheduler in this process, with mutual TLS and no workers. It listens on a free port
    of the address `host`, or of a network interface, or by default of all."""
    import dask.config
    import distributed

    options = {"host": host, "interface": interface, "port": 0, "protocol": "tls", **NO_WEB}
    with dask.config.set(DASK_SETTINGS):
        return distributed.SpecCluster(
            scheduler={"cls": distributed.Scheduler, "options": options | {"security": security}},
            security=security,
            shutdown_on_close=False,
        )


async def until_closing(worker: "Worker") -> None:
    """Wait until a worker begins to close. Its process should then exit at once: it has nothing
    left to hand over, and Dask's shutdown can deadlock if two causes start it together, such as
    a signal and the end of the scheduler."""
    while worker.status.name not in ("closing", "closed", "failed"):
        await asyncio.sleep(0.2)


_LOGGERS = ("distributed", "tornado", "asyncio", "dask_jobqueue")
_levels: list[dict[str, int]] = []  # one entry for each open cluster; they close in any order


@contextlib.contextmanager
def quiet_dask() -> Iterator[None]:
    """Dask logs tracebacks for what the coordinator handles, such as a lost worker."""
    _levels.append({name: logging.getLogger(name).level for name in _LOGGERS})
    for name in _LOGGERS:
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for name, level in _levels.pop().items():
            logging.getLogger(name).setLevel(level)
