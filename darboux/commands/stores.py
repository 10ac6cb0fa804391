"""The commands that look after stores and clusters."""

import contextlib
import json
import shlex
from pathlib import Path

import click


@click.group()
def db() -> None:
    """Look after a store."""


@db.command()
@click.argument("source")
@click.argument("target")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
def copy(source: str, target: str, as_json: bool) -> None:
    """Copy a whole store into an empty one, SQLite or Postgres."""
    from darboux.storage.opening import Access, open_database, require_store
    from darboux.storage.transfer import copy_store, prepare_target

    require_store(source)
    with contextlib.closing(open_database(source, Access.READ)) as reader:
        prepare_target(reader, target)
        with contextlib.closing(open_database(target, Access.CREATE)) as writer:
            rows = copy_store(reader, writer)
    summary = (
        f"Copied {rows['campaign_rows']:,} campaigns and {rows['jobs']:,} jobs to "
        f"{writer.location}."
    )
    click.echo(
        json.dumps({"campaigns": rows["campaign_rows"], "jobs": rows["jobs"]})
        if as_json
        else summary
    )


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
