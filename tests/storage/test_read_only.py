"""A reader of another user's SQLite store, while the owner writes. Here one user plays both."""

import contextlib
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from darboux.storage import sqlite_files, statements
from darboux.storage.opening import Access, open_database
from darboux.tasks.errors import StoreError

from support.stores import sql, thawed

NAME = "SELECT min(name) FROM campaigns"
# Each transaction moves an amount between rows on many pages, and most close the store.
MOVER = """
import random, sqlite3, sys, time
chance = random.Random(1)
for turn in range(120):
    connection = sqlite3.connect("old.db", timeout=60)
    connection.execute("PRAGMA synchronous = off")
    for _ in range(chance.choice([1, 1, 5])):
        with connection:
            for amount in (turn, -turn):
                row = chance.randint(1, 400)
                connection.execute("UPDATE amounts SET a = a + ? WHERE rowid = ?", (amount, row))
        if chance.random() < 0.3:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    connection.close()
    time.sleep(chance.random() / 300)
"""


@pytest.fixture(params=["ext4", "nfs4"])
def reader(request, monkeypatch):
    monkeypatch.setattr(sqlite_files, "file_system", lambda _: request.param)
    open_database(thawed("0001")).close()
    monkeypatch.setattr(sqlite_files.StoreFiles, "is_mine", False)
    with contextlib.closing(open_database("old.db", Access.READ)) as opened:
        yield opened


def scalar(database, statement):
    return database.read(lambda connection: connection.exec_driver_sql(statement).scalar())


def test_a_reader_never_sees_half_a_transaction(reader):
    rows = "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 400)"
    sql("old.db", f"CREATE TABLE amounts AS {rows} SELECT 0 AS a, zeroblob(3000) FROM n")
    seen = set()
    with subprocess.Popen([sys.executable, "-c", MOVER]) as mover:
        while mover.poll() is None:
            seen.add(scalar(reader, "SELECT sum(a) || ' of ' || sum(abs(a)) FROM amounts"))
    assert mover.returncode == 0
    assert len(seen) > 1 and {text.split()[0] for text in seen} == {"0"}


@pytest.mark.parametrize("reader", ["ext4"], indirect=True)
def test_a_reading_that_the_owner_interrupts_is_made_again(reader):
    seen = []

    def work(connection):
        seen.append(connection.exec_driver_sql(NAME).scalar())
        if len(seen) == 1:
            sql("old.db", "UPDATE campaign_rows SET name = 'changed'")
        return seen[-1]

    assert reader.read(work) == "changed"
    assert len(seen) == 2


@pytest.mark.parametrize("reader", ["ext4"], indirect=True)
@pytest.mark.parametrize("has_own_connection", [False, True])
def test_the_log_stays_while_a_reader_is_about_to_open_it(reader, has_own_connection, monkeypatch):
    """If the owner's last connection deleted it then, the reader would make one of its own."""
    owner = (
        "import sqlite3; c = sqlite3.connect('old.db', isolation_level=None); "
        "c.execute(\"UPDATE campaign_rows SET name = 'new'\"); "
        "print(flush=True); input(); c.close()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        subprocess.Popen([sys.executable, "-c", owner], **pipes) as writer,
        contextlib.closing(sqlite3.connect("old.db")) as own,
    ):
        writer.stdout.readline()
        if has_own_connection:
            own.execute(NAME).fetchall()
        choose, log = reader._choose_reader, Path("old.db-wal").read_bytes()

        def choose_as_the_owner_leaves(*arguments):
            chosen = choose(*arguments)
            own.close()
            writer.communicate(b"\n")
            return chosen

        monkeypatch.setattr(reader, "_choose_reader", choose_as_the_owner_leaves)
        assert scalar(reader, NAME) == "new"
    assert Path("old.db-wal").read_bytes() == log


def test_a_reader_cannot_write(reader):
    with pytest.raises(StoreError, match="for reading only"):
        reader.write(lambda connection: connection.exec_driver_sql("DELETE FROM campaign_rows"))


@pytest.mark.parametrize("reader", ["nfs4"], indirect=True)
def test_a_reader_leaves_a_crashed_transaction_for_the_owner_to_undo(reader):
    before = scalar(reader, NAME)
    crash = (
        "import os, sqlite3; c = sqlite3.connect('old.db'); c.execute('PRAGMA cache_size = 1'); "
        "c.execute('UPDATE campaign_rows SET name = hex(zeroblob(99999))'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", crash], check=True)
    journal = Path("old.db-journal").read_bytes()
    assert scalar(reader, NAME) == before
    assert Path("old.db-journal").read_bytes() == journal


@pytest.mark.parametrize("is_mine", [True, False])
def test_a_long_reader_on_a_network_file_system_moves_to_a_copy(is_mine, monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite_files, "file_system", lambda _: "nfs4")
    open_database(thawed("0001")).close()
    monkeypatch.setattr(sqlite_files.StoreFiles, "is_mine", is_mine)
    monkeypatch.setattr(statements, "LONGEST_HOLD_UP", 0)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    count = "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 50000)"
    with contextlib.closing(open_database("old.db", Access.READ)) as reader:
        assert statements.select(reader, f"{count} SELECT sum(i) FROM n")[1] == [[25000 * 50001]]
        with reader.snapshot() as connection:
            before = connection.exec_driver_sql(NAME).scalar()
            with contextlib.closing(sqlite3.connect("old.db", timeout=0)) as writer, writer:
                writer.execute("UPDATE campaign_rows SET name = 'changed'")
            assert connection.exec_driver_sql(NAME).scalar() == before != "changed"
    assert not list(tmp_path.glob("darboux-store-*"))
