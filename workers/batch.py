"""Workers as jobs of Slurm, PBS or SGE, through dask-jobqueue, as many as the work needs."""

import contextlib
import logging
import math
import re
import shlex
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from darboux.tasks.errors import ClusterError, InputError
from darboux.workers import certificates
from darboux.workers.cluster import DASK_SETTINGS, LOOPBACK, NO_WEB, quiet_dask
from darboux.workers.remote import GivenCluster

if TYPE_CHECKING:
    from distributed import Security

SYSTEMS = {
    "slurm": ("SLURMCluster", "sbatch"),
    "pbs": ("PBSCluster", "qsub"),
    "sge": ("SGECluster", "qsub"),
}
# dask-jobqueue puts these into a shell script as they are.
_PLAIN = re.compile(r"[\w./@:,+=%][\w./@:,+=%-]*", re.ASCII)


@dataclass(frozen=True)
class BatchSystem:
    """One batch job is one Dask worker, which runs a Darboux job on each of its cores."""

    system: str
    cores: int = 1
    memory: int = 4_000_000_000  # bytes, for one batch job
    walltime: int = 3600  # seconds
    max_jobs: int = 10
    queue: str | None = None
    account: str | None = None
    interface: str | None = None
    python: str | None = None
    folder: str = "."  # shared with the nodes, for logs and certificates
    prologue: tuple[str, ...] = ()  # shell commands, by intent
    directives: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for key in ("queue", "account", "interface", "folder"):
            if (text := getattr(self, key)) is not None and not _PLAIN.fullmatch(text):
                raise InputError(
                    f"the cluster's {key} {text!r} cannot go into a job script: it may hold "
                    "letters, digits and . / _ - @ : , + = % only"
                )
        for line in self.directives:
            if not line.isprintable():
                raise InputError(f"the cluster's directive {line!r} must be one line")
        if self.walltime < 60:
            raise InputError("the cluster's walltime must be a minute or more")

    @property
    def lifetime(self) -> int:
        """A worker retires by itself before the batch system would kill it."""
        return self.walltime - min(300, self.walltime // 5)

    def options(self, security: "Security | None", scratch: Path) -> dict[str, Any]:
        minutes, seconds = divmod(self.walltime, 60)
        options: dict[str, Any] = {
            "cores": self.cores,
            "processes": 1,
            "memory": f"{self.memory}B",
            "walltime": f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}",
            "queue": self.queue,
            "project" if self.system == "sge" else "account": self.account,
            "interface": self.interface,
            "job_name": "darboux",
            "nanny": False,
            "python": shlex.quote(self.python or sys.executable),
            "log_directory": str(Path(self.folder, "darboux-logs")),
            "shared_temp_directory": str(scratch),
            "security": security,
            "job_script_prologue": list(self.prologue),
            "job_extra_directives": list(self.directives),
            "worker_extra_args": [
                *("--lifetime", f"{self.lifetime}s", "--no-dashboard"),
                *("--dashboard-address", f"{LOOPBACK}:0"),
            ],
        }
        if self.system == "sge":  # it has no standard way to ask for cores or memory
            options["resource_spec"] = f"h_rss={math.ceil(self.memory / self.cores / 2**20)}M"
        return options


class BatchCluster(GivenCluster):
    """The scheduler is in this process. Nodes must reach it, so it listens on the network, with
    mutual TLS and certificates that last for one run."""

    def __init__(self, batch: BatchSystem, expected: dict[str, Any]) -> None:
        class_name, program = SYSTEMS[batch.system]
        if shutil.which(program) is None:
            raise ClusterError(
                f"the campaign asks for {batch.system}, and there is no {program} here: run it on "
                "a login node, or choose a local cluster with --workers"
            )
        import dask.config
        import dask_jobqueue
        import distributed

        self._batch, self._wanted = batch, 1
        self._accepted, self._refusals = 0, list[str]()
        cluster_class = getattr(dask_jobqueue, class_name)
        with contextlib.ExitStack() as stack:
            stack.enter_context(quiet_dask())
            try:
                scratch = Path(
                    stack.enter_context(
                        tempfile.TemporaryDirectory(prefix=".darboux-", dir=batch.folder)
                    )
                )
            except OSError as error:
                raise ClusterError(
                    f"cannot write to the cluster's folder {batch.folder}: {error.strerror}"
                ) from None
            certificates.generate().save(scratch)
            security = certificates.Certificates.in_folder(scratch).security()
            try:
                with dask.config.set(DASK_SETTINGS):
                    self._cluster = cluster = cluster_class(
                        job_cls=self._watched(cluster_class.job_cls),
                        scheduler_options=dict(NO_WEB),
                        silence_logs="critical",
                        **batch.options(security, scratch),
                    )
            except (RuntimeError, ValueError, OSError) as error:
                raise ClusterError(f"the {batch.system} cluster cannot start: {error}") from None
            stack.callback(_close_quietly, cluster)
            cluster.scale(jobs=1)
            adaptive = cluster.adapt(
                minimum=0, maximum=batch.max_jobs, interval="1s", wait_count=10
            )
            adaptive.target = self._target
            client = distributed.Client(cluster, set_as_default=False)
            stack.callback(client.close)
            super().__init__(client, expected)
            self._stack = stack.pop_all()

    def _watched(self, job_class: Any) -> type:
        """Dask would only log that the batch system has refused a job."""

        async def start(job: Any) -> None:
            try:
                await job_class.start(job)
                self._accepted += 1
            except (RuntimeError, ValueError, OSError) as error:
                self._refusals.append(" ".join(str(error).rpartition("stderr:")[2].split()))
                await job.close()
                raise

        return type(job_class.__name__, (job_class,), {"start": start})

    async def _target(self) -> int:
        """Dask would guess the work from the tasks that it holds, and those are only a few."""
        planned = len(self._cluster.worker_spec)
        if len(self._cluster.workers) < planned <= self._wanted:
            self._cluster.scale(planned)  # replaces those that have retired or died
        return self._wanted

    def waiting_notice(self) -> str:
        logs = Path(self._batch.folder, "darboux-logs")
        return f"waiting for {self._batch.system} to start a worker; their logs are in {logs}"

    def tend(self, demand: int) -> int:
        self._wanted = math.ceil(demand / self._batch.cores)
        while self._refusals:
            refusal = f"{self._batch.system} refused a job: {self._refusals.pop()}"
            if not self._accepted:
                raise ClusterError(refusal)
            logging.getLogger("darboux").warning(refusal)
        return super().tend(demand)

    def close(self) -> None:
        self._stack.close()


def _close_quietly(cluster: Any) -> None:
    with contextlib.suppress(RuntimeError, AssertionError, OSError):
        cluster.close()
