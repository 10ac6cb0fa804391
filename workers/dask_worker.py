"""The Dask worker that Darboux starts: that of a batch job, or one of the local cluster.

It ends with its scheduler, and says in its log why it ends. Unless it is given a host, it is
reached on the interface through which its node reaches the scheduler, whatever that is called.
"""

import argparse
import asyncio
import gc
import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from typing import NoReturn

from darboux.tasks.errors import DarbouxError
from darboux.workers import task
from darboux.workers.certificates import Certificates
from darboux.workers.dask_cluster import DASK_SETTINGS, NO_WEB


def _leave(folder: str, code: int, last_words: str = "") -> NoReturn:
    """At once. There is nothing left to hand over, and the guards kill the children. Dask's orderly
    shutdown can deadlock if two causes start it together, such as a signal and the scheduler's end.
    """
    os.write(2, f"{last_words}\n".lstrip().encode())
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(code)


async def _work(options: argparse.Namespace, folder: str) -> None:
    gc.disable()  # what the imports make lasts: it need never be searched for garbage
    import dask.config
    from dask.utils import parse_timedelta
    from distributed import Worker

    gc.freeze()
    gc.enable()
    dask.config.set(DASK_SETTINGS)
    if not options.tls.is_dir():
        raise DarbouxError(
            f"there is no {options.tls} on this node: the run is over, or the cluster's folder "
            "is not shared with the nodes"
        )
    worker = Worker(
        options.scheduler,
        scheduler_file=options.scheduler_file,
        host=options.host,
        name=options.name,
        nthreads=options.threads,
        lifetime=options.lifetime,
        security=Certificates.in_folder(options.tls).security(),
        death_timeout=2 * parse_timedelta(dask.config.get("distributed.comm.timeouts.connect")),
        local_directory=folder,
        memory_limit=0,  # the jobs run in children, which have their own limit
        **NO_WEB,  # type: ignore[arg-type]
    )
    try:
        await worker
    except (OSError, RuntimeError) as error:
        if options.scheduler_file:
            raise
        raise DarbouxError(
            f"this node cannot reach the coordinator at {options.scheduler} "
            f"({error.__cause__ or error}): under [cluster], set 'interface' to one of the "
            "coordinator's network interfaces that the nodes can reach"
        ) from None
    while worker.status.name not in ("closing", "closed", "failed"):
        await asyncio.sleep(0.2)


def main() -> None:
    """Run the worker that the command line describes."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scheduler", nargs="?")
    parser.add_argument("--scheduler-file", help="in which the scheduler will give its address")
    parser.add_argument("--host", help="the only address on which to listen")
    parser.add_argument("--name")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--lifetime")
    parser.add_argument("--tls", type=Path, required=True)
    options = parser.parse_args()
    folder = tempfile.mkdtemp(prefix="darboux-")
    signal.signal(signal.SIGTERM, lambda *_: _leave(folder, 128 + signal.SIGTERM))
    task.children.warm_up()
    try:
        asyncio.new_event_loop().run_until_complete(_work(options, folder))
    except DarbouxError as error:
        _leave(folder, 1, str(error))
    except Exception:
        sys.excepthook(*sys.exc_info())
        _leave(folder, 1)
    _leave(folder, 0)


if __name__ == "__main__":
    main()
