"""What the coordinator needs of a cluster, wherever its workers are."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

Land = Callable[[str, list[dict[str, Any]]], None]  # takes the key of a bundle, and its replies


class Ticket(Protocol):
    """A bundle of jobs that has been sent."""

    def release(self) -> None:
        """Stop it: its replies are no longer wanted."""

    def cancelled(self) -> bool:
        """Whether it will never land."""


class Cluster(Protocol):
    """Workers that run jobs: on this machine, in a batch system, or on somebody's Dask cluster."""

    is_rationed: bool  # whether others wait for its workers, so that none should be kept idle

    def send(self, requests: Mapping[str, str], priority: int, land: Land) -> Mapping[str, Ticket]:
        """Send bundles, by their keys. Some thread calls `land` for each. There are no tickets if
        the cluster is out of reach just now."""

    def tend(self, demand: int) -> int:
        """Keep enough workers for `demand` jobs; return how many could run at once, maybe none."""

    def close(self) -> None:
        """Stop whatever was started for this cluster. Every ticket has been released."""
