"""The Dask worker that Darboux starts: that of a batch job, or one of the local cluster.

It ends with its scheduler, and says in its log why it ends. A batch job describes it on the command
line. A local one has no arguments: it is told on standard input, and lives while that is open.
"""

import argparse
import asyncio
import gc
import json
import os
import queue
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from darboux.tasks.errors import DarbouxError
from darboux.workers import task
from darboux.workers.certificates import Certificates
from darboux.workers.dask_cluster import DASK_SETTINGS, NO_WEB

Options = dict[str, Any]  # keywords of Dask's `Worker`, and "keys", its certificates


def _leave(folder: str, code: int, last_words: str = "") -> NoReturn:
    """At once. There is nothing left to hand over, and the guards kill the children. Dask's orderly
    shutdown can deadlock if two causes start it together, such as a signal and the scheduler's end.
    """
    os.write(2, f"{last_words}\n".lstrip().encode())
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(code)


def _from_command_line() -> Options:
    """`BatchSystem.script` writes that line. It names no host, so the worker listens on the
    interface through which its node reaches the scheduler, whatever that is called."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scheduler_ip")
    parser.add_argument("--name", required=True)
    parser.add_argument("--threads", dest="nthreads", type=int, required=True)
    parser.add_argument("--lifetime", required=True)
    parser.add_argument("--tls", type=Path, required=True)
    options = vars(parser.parse_args())
    if not (tls := options.pop("tls")).is_dir():
        raise DarbouxError(
            f"there is no {tls} on this node: the run is over, or the cluster's folder is not "
            "shared with the nodes"
        )
    return options | {"keys": Certificates.in_folder(tls)}


def _watch_coordinator(greet: Callable[[Options], None], folder: str) -> None:
    for options in map(json.loads, sys.stdin):
        greet(options | {"keys": Certificates(*options["keys"])})
    _leave(folder, 0)


async def _work(told: Callable[[], Options], folder: str) -> None:
    gc.disable()  # what the imports make lasts: it need never be searched for garbage
    import dask.config
    from dask.utils import parse_timedelta
    from distributed import Worker

    gc.freeze()
    gc.enable()
    dask.config.set(DASK_SETTINGS)
    options: Options = told() | NO_WEB
    worker = Worker(
        security=options.pop("keys").security(),
        death_timeout=2 * parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")),
        local_directory=folder,
        memory_limit=0,  # the jobs run in children, which have their own limit
        **options,
    )
    try:
        await worker
    except (OSError, RuntimeError) as error:
        advice = (
            ": under [cluster], set 'interface' to one of the coordinator's network interfaces "
            "that the nodes can reach"
        )
        raise DarbouxError(
            f"this node cannot reach the coordinator at {options['scheduler_ip']} "
            f"({error.__cause__ or error}){'' if 'host' in options else advice}"
        ) from None
    while worker.status.name not in ("closing", "closed", "failed"):
        await asyncio.sleep(0.2)


def main() -> None:
    """Work until the scheduler, the coordinator or the batch system ends this worker."""
    folder, told = tempfile.mkdtemp(prefix="darboux-"), _from_command_line
    if sys.argv[1:]:
        signal.signal(signal.SIGTERM, lambda *_: _leave(folder, 128 + signal.SIGTERM))
    else:
        greetings: queue.SimpleQueue[Options] = queue.SimpleQueue()
        threading.Thread(
            target=_watch_coordinator, args=(greetings.put, folder), daemon=True
        ).start()
        told = greetings.get
    task.children.warm_up()
    try:
        asyncio.new_event_loop().run_until_complete(_work(told, folder))
    except DarbouxError as error:
        _leave(folder, 1, str(error))
    except Exception:
        sys.excepthook(*sys.exc_info())
        _leave(folder, 1)
    _leave(folder, 0)


if __name__ == "__main__":
    main()
