"""How a campaign is to be run, as options, keywords or a campaign file say it."""

import math
import os
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated

from darboux.campaigns import quantities
from darboux.campaigns.options import ClusterOptions, LimitOptions, NameOptions
from darboux.tasks.core.jobs import Bounds, Limits, highest
from darboux.tasks.core.requests import File, Flag, Option, Options, in_range
from darboux.tasks.errors import InputError, masked
from darboux.workers.batch import BatchSystem
from darboux.workers.certificates import Certificates
from darboux.workers.memory import UNLIMITED
from darboux.workers.specification import ClusterSpecification

_RANGES = {"workers": (1, 4096), "retries": (0, 1000), "priority": (-(10**6), 10**6)}
_HOST_AND_PORT = re.compile(r"([\w.-]+|\[[\w:.%]+\]):[0-9]+")


@dataclass(frozen=True, kw_only=True)
class Settings(NameOptions, ClusterOptions, LimitOptions):
    """None is "not given". Whatever is given is checked at once."""

    dry_run: Annotated[bool, Flag()] = False
    detach: Annotated[bool, Flag()] = False
    retry: Annotated[bool, Flag()] = False  # the jobs that went over a limit
    bounds: Annotated[Bounds | None, Option()] = None  # of the searches, if it is reopened
    batch: Annotated[BatchSystem | None, Option()] = None
    inputs: Annotated[tuple[str, ...], Option()] = ()  # its files, which no output may replace

    def __post_init__(self) -> None:
        if self.name is not None:
            quantities.campaign_name(self.name)
        for key, (low, high) in _RANGES.items():
            if (value := getattr(self, key)) is not None:
                in_range(value, key, low, high)
        if sum(choice is not None for choice in (self.workers, self.scheduler, self.batch)) > 1:
            raise InputError("choose one cluster: local workers, a scheduler, or a batch system")
        self.limits(Limits())
        lines = (*self.batch.prologue, *self.batch.directives) if self.batch else ()
        # Elsewhere in a shell's line, a:b@c may be a list of folders or a package's version.
        addresses = re.findall(r"(?i)\S*(?:://|password=)\S*", "\n".join(lines))
        for text in (self.name or "", *addresses):
            if masked(text) != text:
                raise InputError(
                    f"{text!r} would be kept in the store, and holds a password. Keep that in a "
                    "file of your own, which a prologue may read"
                )

    @property
    def input_paths(self) -> list[str]:
        """Where the inputs really are. Standard input counts if it comes from a file."""
        paths = (Path("/dev/stdin" if name == "-" else name).expanduser() for name in self.inputs)
        return [str(path.resolve()) for path in paths if path.is_file()]

    def limits(self, base: Limits) -> Limits:
        if self.job_time is not None:
            seconds = quantities.duration(self.job_time, "the job time")
            base = replace(base, seconds=None if seconds == math.inf else seconds)
        if self.job_memory is not None:
            memory = quantities.size(self.job_memory, "the job memory")
            base = replace(base, memory=int(min(memory, UNLIMITED)))
        retries = base.retries if self.retries is None else self.retries
        return replace(
            base,
            retries=retries,
            proof=base.proof or self.proof,
            bounds=highest(base.bounds, self.bounds),
        )

    @property
    def chooses_cluster(self) -> bool:
        return any(choice is not None for choice in (self.workers, self.scheduler, self.batch))

    def cluster(self, base: ClusterSpecification) -> ClusterSpecification:
        if self.chooses_cluster:
            base = ClusterSpecification(self.workers, self.scheduler, None, self.batch)
        if base.scheduler is None:
            if self.tls is not None:
                raise InputError(
                    "certificates are for an existing cluster: name it with --scheduler"
                )
            return base
        scheme, _, place = base.scheduler.strip().rpartition("://")
        tls = self.tls or base.tls or (os.environ.get("DARBOUX_TLS") if scheme != "tcp" else None)
        if scheme not in ("", "tcp", "tls") or not _HOST_AND_PORT.fullmatch(place):
            raise InputError("a scheduler's address is tls://host:port or tcp://host:port")
        if tls and scheme == "tcp":
            raise InputError("with certificates, the scheduler's address must begin with tls://")
        if not tls and scheme == "tls":
            raise InputError(
                "a tls:// scheduler needs its certificates: name their folder with --tls"
            )
        folder = str(Path(tls).expanduser().absolute()) if tls else None
        if self.tls and folder:
            Certificates.in_folder(Path(folder))
        return ClusterSpecification(scheduler=f"{'tls' if tls else 'tcp'}://{place}", tls=folder)

    def for_new_campaign(self) -> tuple[ClusterSpecification, Limits]:
        cluster = self.cluster(ClusterSpecification())
        return cluster, cluster.fit(self.limits(Limits()))

    def over(self, other: "Settings") -> "Settings":
        """These settings where they are given, and the other's elsewhere."""
        given = {
            f.name: v
            for f in fields(self)
            if (v := getattr(self, f.name)) is not None and v is not False
        }
        if self.chooses_cluster:
            given = dict.fromkeys(("workers", "scheduler", "batch")) | given
            if self.scheduler is None:
                given.setdefault("tls", None)
        return replace(replace(other, **given), inputs=other.inputs + self.inputs)


def files_of(options: Options) -> tuple[str, ...]:
    """The files that a request names."""
    names = (name for name, field in options.declared().items() if isinstance(field.option, File))
    return tuple(file for name in names if (file := getattr(options, name)))
