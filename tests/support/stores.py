"""Looking into a store from outside."""

import contextlib
import gzip
import sqlite3
from pathlib import Path

import psycopg
import pytest

from darboux.storage import schema
from darboux.storage.opening import open_database

FROZEN = Path(__file__).parents[1] / "storage" / "frozen"
RELEASED = Path(__file__).parents[1] / "released"


def thawed(revision, db="old.db"):
    """The frozen store of a format, not yet migrated, in place of an empty store."""
    packed = FROZEN / f"format-{revision}.db.gz"
    assert packed.exists(), f"format {revision} has no frozen store: run {FROZEN / 'freeze.py'}"
    return unpacked(packed, db)


def unpacked(packed, db):
    """The same for any SQLite store in gzip. Postgres gets its format, and then its rows."""
    is_postgres = str(db).startswith("postgres")
    Path(file := "unpacked.db" if is_postgres else db).write_bytes(
        gzip.decompress(packed.read_bytes())
    )
    if not is_postgres:
        return db
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(schema, "REVISION", sql(file, "SELECT * FROM darboux_format")[0][0])
        open_database(db).close()
    present = {name for (name,) in sql(file, "SELECT name FROM sqlite_master")}
    with contextlib.closing(sqlite3.connect(file)) as old, psycopg.connect(db) as new:
        for table in (t.name for t in schema.metadata.sorted_tables if t.name in present):
            rows = old.execute(f"SELECT * FROM {table}")
            names = ", ".join(f'"{column[0]}"' for column in rows.description)
            with new.cursor().copy(f"COPY {table} ({names}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
    return db


def sql(db, statement):
    is_postgres = str(db).startswith("postgres")
    connection = psycopg.connect(db) if is_postgres else sqlite3.connect(db, timeout=60)
    with contextlib.closing(connection):
        cursor = connection.execute(statement)
        rows = cursor.fetchall() if cursor.description else []
        connection.commit()
    return rows


def assert_intact(db):
    if str(db).startswith("postgres"):
        # Reads every row and every long value; Postgres itself enforces the keys.
        for (table,) in sql(db, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"):
            sql(db, f"SELECT sum(length(t::text)) FROM {table} t")
    else:
        assert sql(db, "PRAGMA integrity_check") == [("ok",)]
        assert sql(db, "PRAGMA foreign_key_check") == []
    assert sql(db, "SELECT key FROM jobs WHERE (result IS NULL) <> (certainty IS NULL)") == []
    done = "SELECT key FROM jobs JOIN campaign_jobs ON job = key WHERE state = 'done'"
    assert sql(db, f"{done} AND result IS NULL") == []


def starts_of_finished_jobs(db):
    return dict(sql(db, "SELECT key, starts FROM jobs WHERE result IS NOT NULL"))


def answers(document):
    """What must not depend on how a campaign was run."""
    return [
        {key: value for key, value in p.items() if key != "certainty"} for p in document["problems"]
    ]
