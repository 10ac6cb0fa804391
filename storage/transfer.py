"""Copying a whole store into an empty one."""

import contextlib
import os
from collections.abc import Generator
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage import schema
from darboux.storage.campaigns import BATCH
from darboux.storage.database import Database
from darboux.storage.location import Location
from darboux.storage.permissions import create_like
from darboux.storage.sqlite_files import StoreFiles
from darboux.tasks.errors import InputError


def prepare_target(source: Database, target: str) -> None:
    """A new file for the copy of a SQLite store is no more open than that store, nor than any
    new store of this user."""
    model, path = source.location.path, Location.of(target).path
    if model and path and path.parent.is_dir() and not path.exists():
        with contextlib.suppress(OSError):  # opening the target will name the fault
            files = StoreFiles(path)
            files.prepare_for_writing()
            os.umask(mask := os.umask(0o077))  # it can be read only by setting it
            create_like(files.main, model, at_most=0o644 & ~mask)


def copy_store(source: Database, target: Database) -> dict[str, int]:
    """One snapshot in one transaction, so the source may be in use. Returns the rows by table.

    Leases stay behind: no coordinator is at work on the copy.
    """
    tables = [table for table in schema.metadata.sorted_tables if table is not schema.leases]

    def work(writer: Connection) -> dict[str, int]:
        if writer.scalar(sa.select(sa.func.count()).select_from(schema.campaigns)):
            raise InputError(f"{target.location} already holds campaigns: copy into an empty store")
        counts = dict.fromkeys((table.name for table in tables), 0)
        with contextlib.closing(_batches(source, tables)) as batches:
            for table, rows in batches:
                writer.execute(table.insert(), rows)
                counts[table.name] += len(rows)
        return counts

    return target.write(work, repeatable=False)


def _batches(
    source: Database, tables: list[sa.Table]
) -> Generator[tuple[sa.Table, list[dict[str, Any]]], None, None]:
    """A generator, so that an error in the target is not taken for one in the source."""
    with source.snapshot() as reader:
        for table in tables:
            columns = [column for column in table.columns if column.name != "lease"]
            rows = reader.execute(sa.select(*columns).execution_options(yield_per=BATCH))
            for batch in rows.mappings().partitions():
                yield table, [dict(row) for row in batch]
