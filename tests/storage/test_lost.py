"""A run whose store goes away under it never ends as complete."""

import contextlib
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest
import sqlalchemy as sa

import darboux
from darboux.campaigns import launch
from darboux.campaigns.settings import Settings
from darboux.storage import sqlite_files
from darboux.storage.database import StoreLostError
from darboux.storage.opening import open_database

from support.processes import PATIENCE, Brood, wait_until
from support.questions import questions
from support.stores import assert_intact, sql, thawed

DB = Path("folder/store.db")


@pytest.fixture(autouse=True)
def _folder(_own_folder):
    DB.parent.mkdir()


def run_and(mishap, db, client):
    """Cause the mishap once some jobs are stored, and return the message that ends the run."""
    pending = [mishap]

    def observe(progress):
        if progress.jobs_done and pending:
            pending.pop()()

    with contextlib.closing(open_database(db)) as database:
        record = launch.record(database, questions("sweep", 3), Settings())
        with pytest.raises(StoreLostError) as raised:
            launch.work(database, record, client, observe)
    return str(raised.value)


@pytest.mark.parametrize("file_system", ["ext4", "nfs4"])
@pytest.mark.parametrize(
    ("mishap", "words"),
    [
        (DB.unlink, "was deleted, moved or replaced"),
        (lambda: shutil.rmtree(DB.parent), "was deleted, moved or replaced"),
        (lambda: DB.write_bytes(b""), "was overwritten"),
    ],
    ids=["file", "folder", "emptied"],
)
def test_a_deleted_file_stops_the_run(mishap, words, file_system, client, monkeypatch):
    monkeypatch.setattr(sqlite_files, "file_system", lambda _: file_system)
    assert words in run_and(mishap, DB, client)


def test_a_moved_file_keeps_its_results_and_can_be_resumed(client):
    assert "If it was moved" in run_and(lambda: DB.rename("moved.db"), DB, client)
    assert not DB.exists()
    assert sql("moved.db", "SELECT count(result) FROM jobs")[0][0] > 0
    sql("moved.db", "DELETE FROM leases")  # this process holds it, and has not ended
    assert darboux.resume(db="moved.db", client=client).complete
    assert_intact("moved.db")


def test_a_file_that_takes_the_stores_name_is_not_damaged(client):
    other = Path(thawed("0001"))
    before = other.read_bytes(), sql(other, "SELECT * FROM campaigns")
    assert "replaced" in run_and(lambda: other.replace(DB), DB, client)
    assert (DB.read_bytes(), sql(DB, "SELECT * FROM campaigns")) == before
    assert_intact(DB)


@pytest.mark.parametrize("ending", ["wal", "shm"])
def test_a_deleted_log_stops_the_run(ending, client):
    assert "-wal or -shm" in run_and(Path(f"{DB}-{ending}").unlink, DB, client)
    assert_intact(DB)


def test_a_store_that_is_copied_over_stops_the_run(client, monkeypatch):
    monkeypatch.setattr(sqlite_files, "file_system", lambda _: "nfs4")
    open_database("empty.db").close()
    with contextlib.closing(open_database(DB)) as database:
        record = launch.record(database, questions("sweep", 3), Settings())
        with pytest.raises(darboux.DarbouxError):
            launch.work(database, record, client, lambda _: shutil.copyfile("empty.db", DB))


def test_a_larger_store_that_is_copied_over_stops_the_run(client):
    other = thawed("0002")
    sql(other, "CREATE TABLE big AS SELECT zeroblob(3000000)")
    sql(other, "PRAGMA journal_mode = wal")

    def overwrite():
        subprocess.run(["cp", other, DB], check=True)

    assert "was overwritten" in run_and(overwrite, DB, client)


def test_an_open_reader_of_a_replaced_store_says_so_and_spares_the_new_one():
    darboux.sweep(3, detach=True, db=DB, name="old")
    with darboux.open(DB) as reader:
        darboux.sweep(3, detach=True, db="new.db", name="new")
        Path("new.db").replace(DB)
        with pytest.raises(StoreLostError):
            reader.status()
    assert [status.name for status in darboux.status(db=DB)] == ["new"]


def test_a_vacuum_is_no_loss():
    with contextlib.closing(open_database(DB)) as database:
        for statement in (
            "CREATE TABLE big AS SELECT zeroblob(999999)",
            "DROP TABLE big",
            "VACUUM",
        ):
            sql(DB, statement)
            sql(DB, "PRAGMA wal_checkpoint(TRUNCATE)")
            record = launch.record(database, questions("sweep", 3), Settings())
    assert record.id == 3


@pytest.mark.parametrize("is_made_again", [False, True])
@pytest.mark.parametrize("dropped", ["schema", "database"])
def test_a_dropped_postgres_store_stops_the_run(dropped, is_made_again, postgres, client):
    url = postgres.new_database()
    name = url.rpartition("/")[2]

    def drop():
        if dropped == "schema":
            sql(url, "DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        else:
            postgres.administer(f"DROP DATABASE {name} WITH (FORCE)")
            if is_made_again:
                postgres.administer(f"CREATE DATABASE {name}")
        if is_made_again:
            darboux.sweep(4, detach=True, db=url)

    assert "was dropped or replaced" in run_and(drop, url, client)
    if is_made_again:
        assert sql(url, "SELECT state FROM campaigns") == [("pending",)]
        assert sql(url, "SELECT count(*) FROM jobs") == [(0,)]


@pytest.mark.parametrize("words", [["resume"], ["run", "--watch"]])
def test_the_command_fails_and_does_not_claim_that_anything_is_stored(words):
    darboux.sweep("3-8", detach=True, db=DB)
    with Brood() as brood:
        process = brood.start(*words, "--db", DB)
        wait_until(lambda: sql(DB, "SELECT * FROM leases"))
        DB.unlink()
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out) == (1, "")
    assert "was deleted" in err and "is stored" not in err
    assert not DB.exists()


def test_a_log_that_another_process_rightly_removes_is_no_loss():
    """The last to close a store removes its log, here just before our first transaction."""
    darboux.sweep(3, detach=True, workers=1, db=DB)
    with contextlib.closing(open_database(DB)) as store:
        store.close()  # the next transaction takes a new connection
        other = sqlite3.connect(DB)
        other.execute("SELECT * FROM campaigns").fetchall()
        with Path(f"{DB}-wal").open():  # so that the next log cannot get the same inode
            sa.event.listen(store._engine, "begin", lambda _: other.close())
            store.write(lambda c: c.exec_driver_sql("UPDATE campaign_rows SET name = 'kept'"))
    assert sql(DB, "SELECT name FROM campaigns") == [("kept",)]
