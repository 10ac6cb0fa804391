"""The options that say how a campaign is run, declared once for commands, files and Python.

`--help` loads them. `Settings` has them all, and checks them.
"""

from dataclasses import dataclass
from typing import Annotated

from darboux.tasks.core.requests import File, Flag, Integer, Options, Quantity, Words


@dataclass(frozen=True, kw_only=True)
class NameOptions(Options):
    name: Annotated[str | None, Words("A name for the campaign.", "NAME")] = None
    priority: Annotated[int | None, Integer("'darboux run' takes the highest first.", "N")] = None


@dataclass(frozen=True, kw_only=True)
class ClusterOptions(Options):
    workers: Annotated[
        int | None, Integer("Local Dask workers.  [default: all cores, no Dask]", "N")
    ] = None
    scheduler: Annotated[str | None, Words("Use an existing Dask cluster.", "ADDRESS")] = None
    tls: Annotated[str | None, File("Its certificates.  [default: $DARBOUX_TLS]", "FOLDER")] = None


@dataclass(frozen=True, kw_only=True)
class LimitOptions(Options):
    job_time: Annotated[
        float | str | None, Quantity("Time limit of one job: 600, 30m, 2h or inf.", "SECONDS")
    ] = None
    job_memory: Annotated[
        float | str | None,
        Quantity(
            "Memory limit of one job: 500MB, 4GB or inf.  [default: what the machine can spare]",
            "SIZE",
        ),
    ] = None
    retries: Annotated[int | None, Integer("Retries after a crash.  [default: 3]", "N")] = None
    proof: Annotated[bool, Flag("Accept exact results only.")] = False
