"""What the coordinator needs of a Dask cluster, wherever its workers are."""

import contextlib
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from distributed import Client

LOOPBACK = "127.0.0.1"
# Dask serves web pages on every interface unless it is given an address, even with no dashboard.
NO_WEB = {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
DASK_SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
}


class Cluster(Protocol):
    @property
    def client(self) -> "Client": ...

    def tend(self, demand: int) -> int:
        """Keep enough workers for `demand` jobs; return how many jobs could run at once."""

    def close(self) -> None: ...


@contextlib.contextmanager
def quiet_dask() -> Iterator[None]:
    """Dask logs tracebacks for what the coordinator handles, such as a lost worker."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "tornado", "asyncio", "dask_jobqueue")
    ]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
