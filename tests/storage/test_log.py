"""The write-ahead log of a SQLite store is copied into its file only while nobody can write."""

import contextlib
import sqlite3
from pathlib import Path

import pytest
import sqlalchemy as sa

from darboux.storage import sqlite_files
from darboux.storage.opening import open_database

from support.stores import assert_intact, sql


def test_no_checkpoint_can_meet_a_write_and_the_log_stays_short(monkeypatch):
    monkeypatch.setattr(sqlite_files, "file_system", lambda _: "ext4")
    file, log, checkpoints, sizes = Path("darboux.db"), Path("darboux.db-wal"), [], []

    def try_to_write(connection, cursor, statement, *_):
        if "wal_checkpoint" in statement:
            checkpoints.append(statement)
            with pytest.raises(sqlite3.OperationalError, match="locked"):
                rival.execute("BEGIN IMMEDIATE")

    def add(connection):
        connection.exec_driver_sql("INSERT INTO ballast VALUES (zeroblob(1000000))")

    with (
        contextlib.closing(open_database(file)) as store,
        contextlib.closing(sqlite3.connect(file, timeout=0)) as rival,
    ):
        sa.event.listen(store._engine, "after_cursor_execute", try_to_write)
        store.write(lambda connection: connection.exec_driver_sql("CREATE TABLE ballast (a)"))
        for _ in range(14):
            size, count = file.stat().st_size, len(checkpoints)
            store.note(add)
            assert (file.stat().st_size > size) == (len(checkpoints) > count)  # none of SQLite's
            sizes.append(log.stat().st_size)
    assert len(checkpoints) == 3 and max(sizes) < 5_200_000
    assert sql(str(file), "SELECT count(*) FROM ballast") == [(14,)]
    assert_intact(str(file))
