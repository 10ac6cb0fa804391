"""Two real Unix users and one SQLite store. Reading it never harms its owner."""

import contextlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from darboux.storage import schema
from darboux.storage.opening import open_database

from support.processes import wait_until
from support.stores import assert_intact, sql, thawed
from support.users import ALICE, BOB, GROUP, Machine

NAMES = "SELECT name FROM campaigns WHERE name IS NOT NULL ORDER BY campaign"


@pytest.fixture(scope="module")
def machine():
    with Machine() as started:
        yield started


def alices_store(machine, is_old=False, mode=0o644):
    """The frozen store of format 0001, with a write-ahead log, in a folder that all may write."""
    db = Path(shutil.copy(thawed("0001"), machine.new_folder() / "store.db"))
    sql(db, "PRAGMA journal_mode = wal")
    if not is_old:
        open_database(db).close()
        Path(f"{db}.format-0001.bak").unlink()
    os.chown(db, ALICE, GROUP)
    db.chmod(mode)
    return db


def contents(db):
    return {file.name: file.read_bytes() for file in db.parent.iterdir()}


def names(machine, user, db):
    done = machine.run(user, "query", "--sql", NAMES, "--json", "--db", db)
    return [name for (name,) in json.loads(done.stdout)["rows"]]


def record(machine, user, db, name, code=0):
    return machine.run(user, "sweep", 3, "--detach", "--name", name, "--db", db, code=code)


def leave_log(db, user, statement, mode=0o644):
    """What a program of the user leaves that is killed with the store open."""
    program = (
        "import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.executescript(sys.argv[2])"
    )
    subprocess.run([sys.executable, "-c", f"{program}; os._exit(0)", db, statement], check=True)
    for ending in ("wal", "shm"):
        os.chown(f"{db}-{ending}", user, user)
        Path(f"{db}-{ending}").chmod(mode)


@pytest.mark.parametrize("is_old", [False, True])
def test_no_command_of_a_colleague_leaves_a_trace(machine, is_old):
    db = alices_store(machine, is_old)
    before = contents(db)
    for words, expected in (
        (["show", 1], "frozen"),
        (["status"], "incomplete"),
        (["tree", 1], "{1, 10, 45}"),
        (["query", "--eigenvalue", 45], "45"),
        (["export", 1, "--format", "json"], '"frozen"'),
        (["verify", 1, "--json"], '"verified": true'),
        (["sweep", 3, "--dry-run"], "already stored"),
        (["db", "copy"], "Copied 3 campaigns"),
    ):
        store = [db, "mine.db"] if words[0] == "db" else ["--db", db]
        done = machine.run(BOB, *words, *store)
        assert expected in done.stdout
        assert contents(db) == before
        assert not list(done.home.glob("darboux-store-*"))
    record(machine, ALICE, db, "later")
    assert names(machine, BOB, db)[-1] == "later"


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize(
    ("user", "mode", "folder_mode"),
    [(ALICE, 0o444, 0o777), (ALICE, 0o644, 0o555), (BOB, 0o666, 0o777), (BOB, 0o644, 0o755)],
    ids=["read-only file", "read-only folder", "colleague who may write", "closed folder"],
)
def test_a_reader_changes_only_a_writable_store_of_its_own(
    machine, user, mode, folder_mode, is_old
):
    db = alices_store(machine, is_old, mode)
    db.parent.chmod(folder_mode)
    before = contents(db)
    assert "frozen" in names(machine, user, db)
    assert contents(db) == before


def test_the_owners_reader_migrates_unless_an_older_darboux_is_at_work(machine):
    db = alices_store(machine, is_old=True)
    columns = "token, campaign, host, process, expires"
    sql(db, f"INSERT INTO leases ({columns}) VALUES ('token', 3, 'another host', '1 1', 1e12)")
    assert "running" in machine.run(ALICE, "status", "--db", db).stdout
    assert sql(db, "SELECT * FROM darboux_format") == [("0001",)]
    sql(db, "DELETE FROM leases")
    machine.run(ALICE, "status", "--db", db)
    assert sql(db, "SELECT * FROM darboux_format") == [(schema.REVISION,)]


def test_a_writer_without_the_right_is_told_so_and_leaves_nothing(machine):
    db = alices_store(machine, is_old=True)
    before = contents(db)
    assert "may not write the store" in record(machine, BOB, db, "mine", code=1).stderr
    assert "may not write the store" in machine.run(BOB, "cancel", "--db", db, code=1).stderr
    db.parent.chmod(0o555)
    assert "may not write in the folder" in record(machine, ALICE, db, "mine", code=1).stderr
    assert contents(db) == before
    db.chmod(0o600)
    assert "Permission denied" in machine.run(BOB, "status", "--db", db, code=1).stderr


@pytest.mark.parametrize("index", ["readable", "private", "missing"])
def test_a_colleague_sees_the_results_that_a_killed_run_left_in_the_log(machine, index):
    db = alices_store(machine)
    leave_log(db, ALICE, "UPDATE campaign_rows SET name = 'in the log'")
    if index == "private":
        Path(f"{db}-shm").chmod(0o600)
    elif index == "missing":
        Path(f"{db}-shm").unlink()
    before = contents(db)
    assert names(machine, BOB, db) == ["in the log"] * 3
    assert contents(db) == before


@pytest.mark.parametrize(("user", "mode"), [(BOB, 0o644), (BOB, 0o600), (ALICE, 0o444)])
def test_the_owner_clears_away_what_another_programs_reader_left(machine, user, mode):
    db = alices_store(machine)
    leave_log(db, user, NAMES, mode)
    record(machine, ALICE, db, "later")
    assert list(contents(db)) == ["store.db"]
    assert sql(db, NAMES)[-1] == ("later",)


@pytest.mark.parametrize("mode", [0o644, 0o600])
def test_a_log_that_is_in_use_or_holds_results_is_never_cleared_away(machine, mode):
    db = alices_store(machine)
    with contextlib.closing(sqlite3.connect(db)) as reader:
        reader.execute(NAMES).fetchall()
        for ending in ("wal", "shm"):
            os.chown(f"{db}-{ending}", BOB, BOB)
            Path(f"{db}-{ending}").chmod(mode)
        assert "store.db-shm, which you may not" in record(machine, ALICE, db, "x", code=1).stderr
    leave_log(db, BOB, "UPDATE campaign_rows SET name = 'in the log'", mode)
    assert "store.db-wal, which you may not" in record(machine, ALICE, db, "x", code=1).stderr
    Path(f"{db}-wal").chmod(0o644)
    assert names(machine, ALICE, db) == ["in the log"] * 3


def test_a_colleagues_pages_keep_up_with_an_old_store_and_its_migration(machine):
    db = alices_store(machine, is_old=True)
    server = machine.start(BOB, "serve", "--port", 0, "--json", "--db", db)
    url = json.loads(wait_until(lambda: server.stdout))["url"]

    def page():
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as answer:
            return answer.read().decode()

    assert "frozen" in page()
    sql(db, "UPDATE campaign_rows SET name = 'renamed'")
    wait_until(lambda: "renamed" in page())
    record(machine, ALICE, db, "after the migration")
    wait_until(lambda: "after the migration" in page())
    assert {file.stat().st_uid for file in db.parent.iterdir()} == {ALICE}


def test_members_of_a_group_can_open_their_store_at_the_same_moment(machine):
    db = alices_store(machine, mode=0o660)
    for _ in range(4):
        started = [machine.start(user, "cancel", 1, "--db", db) for user in (ALICE, BOB)]
        started.append(machine.start(ALICE, "status", "--db", db))
        for command in started:
            command.finish()


def test_two_users_who_cannot_see_each_other_share_a_campaign(machine):
    """Only their common group may write the store, and the folder does not hand that group on."""
    db = machine.new_folder(0o770) / "store.db"
    machine.run(ALICE, "sweep", "3-5", "--detach", "--workers", 1, "--db", db)
    os.chown(db, ALICE, GROUP)
    db.chmod(0o660)
    bobs = machine.start(BOB, "resume", "--json", "--db", db)
    wait_until(lambda: "running" in machine.run(ALICE, "status", "--db", db).stdout)
    alices = machine.start(ALICE, "resume", "--json", "--db", db)
    assert [json.loads(run.finish().stdout)["complete"] for run in (alices, bobs)] == [True] * 2
    assert sql(db, "SELECT min(starts), max(starts) FROM jobs") == [(1, 1)]
    assert_intact(db)
