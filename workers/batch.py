"""Workers as jobs of Slurm, PBS or SGE, as many as the work needs."""

import contextlib
import functools
import math
import re
import shlex
import shutil
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from darboux.tasks.errors import ClusterError, InputError
from darboux.workers import certificates, queues
from darboux.workers.batch_logs import Logs
from darboux.workers.dask_cluster import DaskCluster, own_scheduler
from darboux.workers.fleet import Fleet
from darboux.workers.guard import Guard
from darboux.workers.roster import Roster

SYSTEMS: dict[str, Callable[[tuple[str, ...]], queues.Queue]] = {
    "slurm": queues.Slurm,
    "pbs": queues.Pbs,
    "sge": queues.Sge,
}
_TURN_SECONDS = 0.2
# In a user's jobqueue.yaml, these would replace what the campaign asks for.
_OVERRULED = ("job-cpu", "job-mem", "resource-spec", "job-extra", "header-skip")
# These go into the directives of a job script, where nothing can be quoted.
_PLAIN = re.compile(r"[\w./@:,+=%][\w./@:,+=%-]*", re.ASCII)


@functools.cache
def _job_classes() -> dict[str, Any]:
    """On import, dask-jobqueue would make Ctrl-C a silent exit with code 0, or fail in a thread."""
    from unittest import mock

    with mock.patch("signal.signal"):
        from dask_jobqueue import pbs, sge, slurm
    return {"slurm": slurm.SLURMJob, "pbs": pbs.PBSJob, "sge": sge.SGEJob}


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
    interface: str | None = None  # of the coordinator's machine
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

    @property
    def log_folder(self) -> Path:
        """Where the batch system puts what the jobs print."""
        return Path(self.folder, "darboux-logs").absolute()

    def script(self, scheduler: str, tls: Path, name: str) -> str:
        """The job script of a worker called `name`, with its certificates in the folder `tls`."""
        # -P keeps the current folder off Python's path, where ./darboux would hide the package.
        command = [self.python or sys.executable, "-P", "-m", "darboux.workers.dask_worker"]
        command += [scheduler, "--name", name, "--threads", str(self.cores)]
        command += ["--lifetime", f"{self.lifetime}s", "--tls", str(tls)]
        return "\n".join((self._header(), *self.prologue, shlex.join(command), ""))

    def _header(self) -> str:
        """The first line and the directives, which dask-jobqueue writes for each system."""
        import dask.config

        minutes, seconds = divmod(self.walltime, 60)
        directives, particular = list(self.directives), {"account": self.account}
        if self.system == "sge":
            # SGE ignores "#!", and has no standard way to ask for cores or memory.
            directives.insert(0, "-S /bin/bash")
            megabytes = math.ceil(self.memory / self.cores / 2**20)
            particular = {"project": self.account, "resource_spec": f"h_rss={megabytes}M"}
        job_class = _job_classes()[self.system]
        with dask.config.set({f"jobqueue.{self.system}.{key}": None for key in _OVERRULED}):
            job = job_class(
                cores=self.cores,
                processes=1,
                memory=f"{self.memory}B",
                walltime=f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}",
                queue=self.queue,
                job_name="darboux",
                log_directory=str(self.log_folder),
                job_extra_directives=directives,
                job_directives_skip=(),
                **particular,
            )
        return f"#!/usr/bin/env bash\n{job.job_header}"

    @property
    def withheld(self) -> tuple[str, ...]:
        """How the variables begin that the submit program must not see. Slurm's would overrule
        the script. The store's may hold a password, and a job keeps a copy of its environment."""
        chosen = {"SBATCH_PARTITION": self.queue, "SBATCH_ACCOUNT": self.account}
        always = ("SBATCH_MEM_PER_", "SBATCH_TIMELIMIT", "SBATCH_OUTPUT", "SBATCH_ERROR")
        return (*(name for name in chosen if chosen[name]), *always, "DARBOUX_DB", "PGPASSWORD")


class BatchCluster(DaskCluster):
    """A scheduler in this process, and a thread that keeps its fleet of batch jobs.

    Nodes must reach the scheduler, so it listens on the network, with mutual TLS and certificates
    that last for one run. The thread spares the coordinator every wait for the batch system.
    """

    is_rationed = True

    def __init__(self, batch: BatchSystem) -> None:
        self._batch, self._queue = batch, SYSTEMS[batch.system](batch.withheld)
        self._require_login_node()
        _job_classes()  # loaded here, before the fleet's thread needs them
        self._wanted = 0
        self._failure: Exception | None = None
        self._closing = threading.Event()
        with contextlib.ExitStack() as stack:
            try:
                batch.log_folder.mkdir(exist_ok=True)
                self._guard = Guard(inside=batch.folder)
            except OSError as error:
                raise ClusterError(
                    f"cannot write to the cluster's folder {batch.folder}: {error.strerror}"
                ) from None
            stack.callback(self._guard.release)
            keys = certificates.generate()
            keys.save(self._guard.folder)
            try:
                self._scheduler, self.client = stack.enter_context(
                    own_scheduler(keys, interface=batch.interface)
                )
            except (RuntimeError, ValueError, OSError) as error:
                raise ClusterError(f"the {batch.system} cluster cannot start: {error}") from None
            logs = Logs(batch.log_folder, since=self._guard.folder.stat().st_mtime)
            roster = Roster(self._scheduler)
            fleet = Fleet(
                self._queue, roster, logs, self._write_script, batch.lifetime, self._tell_guard
            )
            stack.callback(fleet.disband)
            self._thread = threading.Thread(target=self._keep, args=(fleet,), daemon=True)
            self._thread.start()
            stack.callback(self._stop_thread)
            self._started = stack.pop_all()

    def _require_login_node(self) -> None:
        batch, program = self._batch, self._queue.submit_program
        if shutil.which(program) is None:
            raise ClusterError(
                f"the campaign asks for {batch.system}, and there is no {program} here: run it on "
                "a login node, or choose a local cluster with --workers"
            )
        if batch.interface is not None and batch.interface not in psutil.net_if_addrs():
            raise ClusterError(
                f"this machine has no network interface {batch.interface}: it has "
                f"{', '.join(psutil.net_if_addrs())}"
            )

    def _write_script(self, name: str) -> Path:
        path = self._guard.folder / "job.sh"  # the batch system keeps a copy
        path.write_text(self._batch.script(self._scheduler.address, self._guard.folder, name))
        return path

    def _tell_guard(self, alive: set[str]) -> None:
        """If the coordinator is killed, the guard cancels the batch jobs that may be alive."""
        self._guard.tell(*self._queue.cancel_command(alive))

    def _keep(self, fleet: Fleet) -> None:
        try:
            while not self._closing.wait(_TURN_SECONDS):
                fleet.turn(self._wanted)
        except Exception as error:  # `tend` raises it in the coordinator's thread
            self._failure = error

    def _stop_thread(self) -> None:
        self._closing.set()
        self._queue.hurry(5)  # a submission that is under way may still tell its job's number
        self._thread.join()

    def tend(self, demand: int) -> int:
        """Ask for enough batch jobs for `demand` jobs; return how many jobs could run now."""
        if demand and self._failure is not None:
            raise self._failure
        self._require_client()
        self._wanted = min(math.ceil(demand / self._batch.cores), self._batch.max_jobs)
        return len(self._scheduler.workers) * self._batch.cores
