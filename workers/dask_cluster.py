"""What all Dask clusters have in common."""

import asyncio
import contextlib
import json
import logging
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, cast

from darboux.tasks.errors import ClusterError
from darboux.workers.certificates import Certificates
from darboux.workers.cluster import Land, Ticket
from darboux.workers.task import run_jobs

if TYPE_CHECKING:
    from distributed import Client, Future, Scheduler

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
    _started: contextlib.ExitStack  # stops what was started for this cluster

    @property
    def is_connected(self) -> bool:
        """Whether the client has its scheduler, or is trying to get it back."""
        return self.client.status in ("running", "connecting")

    def _require_client(self) -> None:
        if not self.is_connected:
            raise ClusterError("the Dask client is closed")

    def close(self) -> None:
        """Stop what was started for this cluster, the last first."""
        self._started.close()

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


@contextlib.contextmanager
def own_scheduler(
    keys: Certificates, **where: str | None
) -> Iterator[tuple["Scheduler", "Client"]]:
    """A Dask scheduler in this process, with mutual TLS and no workers, and its client. It listens
    on a free port of a `host` or of a network `interface`, or by default of all."""
    import dask.config
    from distributed import Client, Scheduler, SpecCluster

    security = keys.security()
    options = {**where, "port": 0, "protocol": "tls", **NO_WEB}
    scheduler = {"cls": Scheduler, "options": options | {"security": security}}
    with quiet_dask():
        with dask.config.set(DASK_SETTINGS):
            cluster = SpecCluster(scheduler=scheduler, security=security, shutdown_on_close=False)
        with (
            contextlib.closing(cluster),
            contextlib.closing(Client(cluster, set_as_default=False)) as client,
        ):
            yield cast(Scheduler, cluster.scheduler), client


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
