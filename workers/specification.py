"""Which cluster a campaign runs on, as it is stored, and how that cluster is started."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Self

from darboux.tasks.core.data import Json
from darboux.tasks.core.jobs import Limits
from darboux.tasks.errors import InputError
from darboux.workers import task
from darboux.workers.batch import BatchCluster, BatchSystem
from darboux.workers.cluster import Cluster
from darboux.workers.direct import DirectCluster
from darboux.workers.local import LocalCluster
from darboux.workers.remote import RemoteCluster


@dataclass(frozen=True)
class ClusterSpecification:
    """With nothing given, the coordinator runs the jobs itself."""

    workers: int | None = None
    scheduler: str | None = None
    tls: str | None = None  # the folder of the certificates
    batch: BatchSystem | None = None

    def start(self, demand: int) -> Cluster:
        """Start or reach the cluster. `demand` is the number of jobs that are ready to run."""
        if self.batch is not None:
            return BatchCluster(self.batch)
        if self.scheduler is not None:
            return RemoteCluster(self.scheduler, Path(self.tls) if self.tls else None)
        return DirectCluster() if self.workers is None else LocalCluster(self.workers, demand)

    def prepare(self) -> None:
        """Begin what `start` will need, if that costs little should no job come."""
        if self == ClusterSpecification():
            task.children.warm_up()

    def fit(self, limits: Limits) -> Limits:
        """Limits under which a job ends before the batch system kills its worker."""
        if (batch := self.batch) is None:
            return limits
        if limits.seconds is not None and limits.seconds >= batch.lifetime:
            raise InputError(
                f"a job may take {limits.seconds:g} s, but a worker retires after "
                f"{batch.lifetime} s of its walltime of {batch.walltime} s: raise the walltime, "
                "or lower the job time"
            )
        share = batch.memory * 9 // (10 * batch.cores)
        return replace(
            limits, seconds=limits.seconds or batch.lifetime / 2, memory=limits.memory or share
        )

    def to_json(self) -> Json:
        """The form in which a campaign stores it."""
        return {key: value for key, value in asdict(self).items() if value is not None}

    @classmethod
    def from_json(cls, data: Json) -> Self:
        """The inverse of `to_json`."""
        if batch := data.get("batch"):
            lines = {key: tuple(batch[key]) for key in ("prologue", "directives")}
            return cls(batch=BatchSystem(**batch | lines))
        return cls(**data)
