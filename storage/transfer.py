"""Copying a whole store into an empty one."""

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage import schema
from darboux.storage.campaigns import BATCH
from darboux.storage.database import Database
from darboux.tasks.errors import InputError


def copy_store(source: Database, target: Database) -> dict[str, int]:
    """One snapshot in one transaction, so the source may be in use. Returns the rows by table.

    Leases stay behind: no coordinator is at work on the copy.
    """

    def work(writer: Connection) -> dict[str, int]:
        if writer.scalar(sa.select(sa.func.count()).select_from(schema.campaigns)):
            raise InputError(f"{target.location} already holds campaigns: copy into an empty store")
        counts = {}
        with source.snapshot() as reader:
            for table in schema.metadata.sorted_tables:
                if table is schema.leases:
                    continue
                columns = [column for column in table.columns if column.name != "lease"]
                rows = reader.execute(sa.select(*columns).execution_options(yield_per=BATCH))
                counts[table.name] = 0
                for batch in rows.mappings().partitions():
                    writer.execute(table.insert(), [dict(row) for row in batch])
                    counts[table.name] += len(batch)
        return counts

    return target.write(work, repeatable=False)
