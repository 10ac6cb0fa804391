"""A Dask cluster that somebody else runs: reached by its address, or through a user's client."""

import contextlib
import importlib.util
import logging
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from darboux.tasks.errors import ClusterError, InputError
from darboux.workers import task
from darboux.workers.certificates import Certificates
from darboux.workers.cluster import quiet_dask

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 10.0  # or Dask's own setting, if that is shorter
RECONNECT_SECONDS = 60.0
_COUNT_EVERY = 1.0
_log = logging.getLogger("darboux")


def examine_workers(client: "Client", expected: dict[str, Any]) -> None:
    """Refuse a cluster with a worker that cannot run this version's jobs."""
    installed = client.run(importlib.util.find_spec, "darboux", on_error="ignore")
    objections = {
        worker: "Darboux is not installed" for worker in installed if not installed[worker]
    }
    if others := [worker for worker in installed if installed[worker]]:
        answers = client.run(task.examine_worker, expected, workers=others, on_error="return")
        objections |= {w: str(a) for w, a in answers.items() if a and not isinstance(a, OSError)}
    if objections:
        lines = [
            f"the worker {worker} is unusable: {why}" for worker, why in sorted(objections.items())
        ]
        raise ClusterError("\n".join(lines[:10]))


class GivenCluster:
    """The client stays the caller's, and is left open."""

    def __init__(self, client: "Client", expected: dict[str, Any]) -> None:
        self.client, self._expected = client, expected
        self._threads, self._counted, self._has_warned = 0, -_COUNT_EVERY, False
        self._require_client()
        examine_workers(client, expected)

    def _require_client(self) -> None:
        if self.client.status not in ("running", "connecting"):
            raise ClusterError("the Dask client is closed")

    def waiting_notice(self) -> str:
        return "the Dask cluster has no worker: waiting for one"

    def tend(self, demand: int) -> int:
        self._require_client()
        if self.client.status == "running" and time.monotonic() > self._counted + _COUNT_EVERY:
            with contextlib.suppress(OSError, AttributeError):  # the scheduler has just gone
                self._threads = sum(self.client.nthreads().values())
                if demand and not self._threads and not self._has_warned:
                    _log.warning(self.waiting_notice())
                self._has_warned = bool(demand) and not self._threads
            self._counted = time.monotonic()
        return max(self._threads, 1)

    def close(self) -> None:
        pass


class RemoteCluster(GivenCluster):
    def __init__(self, address: str, tls: Path | None, expected: dict[str, Any]) -> None:
        self._address = address
        self._certificates = tls and Certificates.in_folder(tls)
        import distributed  # noqa: F401  (it sets the log levels that are lowered next)

        with contextlib.ExitStack() as stack:
            stack.enter_context(quiet_dask())
            self.client = self._connect()
            stack.callback(lambda: self.client.close(timeout=2))
            super().__init__(self.client, expected)
            self._stack = stack.pop_all()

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
        deadline = time.monotonic() + RECONNECT_SECONDS
        while self.client.status not in ("running", "connecting"):
            try:
                self.client = self._connect()
            except ClusterError:
                if time.monotonic() > deadline:
                    raise

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._stack.close()
