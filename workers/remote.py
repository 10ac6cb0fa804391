"""A Dask cluster that somebody else runs: reached by its address, or through a user's client."""

import contextlib
import functools
import importlib.util
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from darboux.tasks import registry
from darboux.tasks.errors import ClusterError, InputError
from darboux.tasks.version import VERSION
from darboux.workers import task
from darboux.workers.certificates import Certificates
from darboux.workers.dask_cluster import DaskCluster, quiet_dask
from darboux.workers.supervision import START_SECONDS
from darboux.workers.waiting import Wait, announced

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10.0  # or Dask's own setting, if that is shorter
RECONNECT_SECONDS = 60.0
ANSWER_SECONDS = 10.0  # a scheduler or worker that takes longer is reported
SILENT_SECONDS = 600.0  # and a scheduler that is silent for so long is given up
_COUNT_EVERY = 1.0


def examine_workers(client: "Client") -> None:
    """Refuse a cluster with a worker that cannot run this version's jobs."""
    expected = {"version": VERSION, "kinds": registry.versions()}
    limit = START_SECONDS + ANSWER_SECONDS
    try:
        with announced("waiting for every worker of the Dask cluster to answer", ANSWER_SECONDS):
            objections = _objections(client, expected, limit)
    except TimeoutError:
        raise ClusterError(f"a worker of the Dask cluster gave no answer in {limit:g} s") from None
    if objections:
        lines = [
            f"the worker {worker} is unusable: {why}" for worker, why in sorted(objections.items())
        ]
        raise ClusterError("\n".join(lines[:10]))


def _objections(client: "Client", expected: dict[str, Any], seconds: float) -> dict[str, str]:
    run = functools.partial(client.run, callback_timeout=seconds)
    installed = run(importlib.util.find_spec, "darboux", on_error="ignore")
    objections = {
        worker: "Darboux is not installed" for worker in installed if not installed[worker]
    }
    if others := [worker for worker in installed if installed[worker]]:
        answers = run(task.examine_worker, expected, workers=others, on_error="return")
        objections |= {w: str(a) for w, a in answers.items() if a and not isinstance(a, OSError)}
    return objections


class GivenCluster(DaskCluster):
    """The cluster of a user's own Dask client. The client stays theirs, and is left open."""

    def __init__(self, client: "Client") -> None:
        self.client, self._started = client, contextlib.ExitStack()
        self._threads, self._counted = 0, -_COUNT_EVERY
        self._no_worker, self._no_answer = Wait(), Wait()
        self._require_client()
        examine_workers(client)

    def tend(self, demand: int) -> int:
        """Return how many jobs could run at once, and report a cluster that can run none."""
        self._require_client()
        if self.client.status == "running" and time.monotonic() > self._counted + _COUNT_EVERY:
            self._count_threads(demand)
            self._counted = time.monotonic()
        return self._threads

    def _count_threads(self, demand: int) -> None:
        try:
            self._threads = sum(self.client.nthreads(callback_timeout=ANSWER_SECONDS).values())
        except TimeoutError:
            silence = "the Dask scheduler does not answer"
            if self._no_answer.goes_on(f"{silence}: waiting for it") > SILENT_SECONDS and demand:
                raise ClusterError(f"{silence}, after {SILENT_SECONDS:g} s") from None
            return
        except (OSError, AttributeError):  # the scheduler has just gone
            return
        self._no_answer.ends()
        if demand and not self._threads:
            self._no_worker.goes_on("the Dask cluster has no worker: waiting for one")
        else:
            self._no_worker.ends()


class RemoteCluster(GivenCluster):
    """The cluster whose scheduler is at `address`. `tls` is the folder of its certificates."""

    def __init__(self, address: str, tls: Path | None) -> None:
        self._address = address
        self._certificates = tls and Certificates.in_folder(tls)
        import distributed  # noqa: F401  (it sets the log levels that are lowered next)

        with contextlib.ExitStack() as stack:
            stack.enter_context(quiet_dask())
            self.client = self._connect()
            stack.callback(lambda: self.client.close(timeout=2))
            super().__init__(self.client)
            self._started = stack.pop_all()

    def _connect(self) -> "Client":
        import dask.config
        from dask.utils import parse_timedelta
        from distributed import Client

        setting = parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
        timeout = min(CONNECT_SECONDS, setting)
        security = self._certificates and self._certificates.security()
        try:
            return Client(self._address, security=security, timeout=timeout, set_as_default=False)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"{self._address!r} is not the address of a Dask scheduler: {error}"
            ) from None
        except (OSError, RuntimeError) as error:
            reason = error.__cause__ or error
            hint = "; check that both sides have the same certificates" if security else ""
            raise ClusterError(
                f"the Dask scheduler at {self._address} cannot be reached{hint}: {reason}"
            ) from None

    def _require_client(self) -> None:
        """A client gives up soon after its scheduler goes, and a restart may take longer."""
        wait, notice = Wait(), f"the Dask scheduler at {self._address} has gone: waiting for it"
        while not self.is_connected:
            wait.goes_on(notice)
            try:
                self.client = self._connect()
            except ClusterError:
                if wait.goes_on(notice) > RECONNECT_SECONDS:
                    raise
                time.sleep(0.5)

    def close(self) -> None:
        """Disconnect, and leave the cluster running."""
        with contextlib.suppress(OSError):
            super().close()
