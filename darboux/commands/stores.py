"""The commands that look after stores and clusters."""

import contextlib
import shlex
from pathlib import Path

import click

from darboux.commands import options
from darboux.commands.terminal import Terminal


@click.group()
def db() -> None:
    """Look after a store."""


@db.command()
@click.argument("source")
@click.argument("target")
@options.as_json
def copy(source: str, target: str, as_json: bool) -> None:
    """Copy a whole store into an empty one, SQLite or Postgres."""
    from darboux.storage.opening import Access, open_database, require_store
    from darboux.storage.transfer import copy_store, prepare_target

    require_store(source)
    with contextlib.closing(open_database(source, Access.READ)) as reader:
        prepare_target(reader, target)
        with contextlib.closing(open_database(target, Access.CREATE)) as writer:
            rows = copy_store(reader, writer)
    campaigns, jobs = rows["campaign_rows"], rows["jobs"]
    summary = f"Copied {campaigns:,} campaigns and {jobs:,} jobs to {writer.location}."
    Terminal(target, as_json).say({"campaigns": campaigns, "jobs": jobs}, [summary])


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--days", type=click.IntRange(1, 36500), default=3650, show_default=True, help="Validity."
)
def certificates(folder: Path, days: int) -> None:
    """Make the certificates for a Dask cluster with mutual TLS."""
    from darboux.workers.certificates import FILES, generate

    generate(days).save(folder)
    flags = ("--tls-ca-file", "--tls-cert", "--tls-key")
    tls = shlex.join(
        word for flag, name in zip(flags, FILES, strict=True) for word in (flag, str(folder / name))
    )
    web = "--no-dashboard --dashboard-address 127.0.0.1:0"
    click.echo(
        f"Wrote {', '.join(FILES)} to {folder}. Whoever has them can run code on the cluster.\n"
        "Copy the folder to each host, then:\n"
        f"  dask scheduler {web} {tls}\n"
        f"  dask worker tls://HOST:8786 {web} {tls}\n"
        f"  darboux sweep 8 9 --scheduler tls://HOST:8786 --tls {shlex.quote(str(folder))}"
    )


COMMANDS = (db, certificates)
