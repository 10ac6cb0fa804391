"""Looking into a store from outside."""

import contextlib
import gzip
import sqlite3
from pathlib import Path

import psycopg

FROZEN = Path(__file__).parents[1] / "storage" / "frozen"


def thawed(revision):
    Path("old.db").write_bytes(gzip.decompress((FROZEN / f"format-{revision}.db.gz").read_bytes()))
    return "old.db"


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
