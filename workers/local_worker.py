"""One worker of the local cluster. It lives as long as the coordinator holds its input open."""

import asyncio
import gc
import json
import os
import queue
import shutil
import sys
import tempfile
import threading
from typing import Any

from darboux.workers import task
from darboux.workers.certificates import Certificates
from darboux.workers.dask_cluster import DASK_SETTINGS, LOOPBACK, NO_WEB, until_closing


def _watch_coordinator(greetings: "queue.SimpleQueue[dict[str, Any]]", folder: str) -> None:
    for line in sys.stdin:
        greetings.put(json.loads(line))
    _leave(folder)


def _leave(folder: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


async def _work(greetings: "queue.SimpleQueue[dict[str, Any]]", folder: str) -> None:
    gc.disable()  # what the imports make lasts: it need never be searched for garbage
    import dask.config
    from distributed import Worker

    gc.freeze()
    gc.enable()
    dask.config.set(DASK_SETTINGS)
    greeting = greetings.get()
    options: dict[str, Any] = {"host": LOOPBACK, "nthreads": 1, "memory_limit": 0, **NO_WEB}
    address = greeting.pop("address")
    security = Certificates(**greeting).security()
    async with Worker(address, security=security, local_directory=folder, **options) as worker:
        await until_closing(worker)
        _leave(folder)


def main() -> None:
    """Read the scheduler's address and the certificates from standard input, and work."""
    folder = tempfile.mkdtemp(prefix="darboux-")
    greetings: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_watch_coordinator, args=(greetings, folder), daemon=True).start()
    task.children.warm_up()
    asyncio.run(_work(greetings, folder))


if __name__ == "__main__":
    main()
