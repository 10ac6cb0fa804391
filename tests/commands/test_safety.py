"""No command destroys a store or its own input, widens permissions, or shows a password."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import darboux
from darboux.campaigns.settings import Settings
from darboux.render.writing import save
from darboux.storage.location import Location
from darboux.storage.opening import open_database
from darboux.storage.permissions import create_like
from darboux.workers.batch import BatchSystem

from support.processes import command
from support.stores import sql, thawed

SECRET = "Hunter2"


def record(db="darboux.db"):
    darboux.spectra(7, 1, "1/35", detach=True, db=db)


def export(output):
    with darboux.open() as store:
        store.export(output=output, format="json")


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def mode(path):
    return Path(path).stat().st_mode & 0o777


@pytest.mark.parametrize("link", [None, Path.symlink_to])
@pytest.mark.parametrize(
    "name",
    [
        *(
            f"{db}.db{end}"
            for db in ("darboux", "other")
            for end in ("", "-wal", "-shm", "-journal")
        ),
        "foreign.json",
        "damaged",
    ],
)
def test_no_output_takes_the_place_of_a_database_or_of_its_working_files(name, link):
    record()
    record("other.db")
    sql("foreign.json", "CREATE TABLE notes (text)")
    Path("damaged").write_bytes(Path("other.db").read_bytes()[:5000])
    if link:
        link(Path("link"), name)
    before = files()
    with pytest.raises(darboux.InputError, match="name another file"):
        export("link" if link else name)
    assert files() == before


def test_looking_at_an_open_store_leaves_its_locks_alone():
    """Without our lock, the next process to close the store would delete the log under us."""
    with contextlib.closing(open_database("other.db")) as other:
        other.write(lambda connection: None)
        with pytest.raises(darboux.InputError):
            save(Path("other.db"), [b""])
        visit = "import sqlite3; sqlite3.connect('other.db').execute('SELECT * FROM jobs').close()"
        subprocess.run([sys.executable, "-c", visit], check=True)
        assert Path("other.db-wal").exists()


def test_a_store_is_not_made_under_the_name_of_anothers_working_file():
    record("lab-journal")
    record()
    before = files()
    for db in ("lab", "darboux.db-wal"):
        with pytest.raises(darboux.InputError, match="working file"):
            record(db)
    assert "working file" in command("db", "copy", "darboux.db", "darboux.db-shm", code=2).stderr
    assert files() == before


def test_no_export_replaces_what_a_campaign_was_read_from():
    Path("in").mkdir()
    Path("in/campaign.toml").write_text('[[check]]\nfile = "named.txt"\n')
    Path("in/cluster.toml").write_text("[cluster]\nworkers = 1\n")
    Path("in/python.toml").write_text('[[check]]\npotential = "x^3 + y^3"\n')
    for name in ("named", "option", "keyword", "piped"):
        Path(f"in/{name}.txt").write_text("x^3 + y^3\n")
    command("submit", "in/campaign.toml", "--detach")
    command("resume", "--cluster", "in/cluster.toml", "--detach")
    command("check", "--file", "in/option.txt", "--detach")
    with Path("in/piped.txt").open() as piped:
        command("check", "--file", "-", "--detach", stdin=piped)
    darboux.classify(file="in/keyword.txt", detach=True)
    darboux.submit("in/python.toml", detach=True)
    Path("in/link").symlink_to("option.txt")
    before = files()
    for path in Path("in").iterdir():
        with pytest.raises(darboux.InputError, match=r"is an input of campaign \d"):
            export(path)
    assert "input of campaign 2" in command("export", "--json", "-o", "in/link", code=2).stderr
    assert files() == before


def test_an_input_is_still_known_when_it_has_moved_with_its_store():
    Path("old").mkdir()
    Path("old/table.csv").write_text("potential\nx^3 + y^3\n")
    darboux.classify(file="old/table.csv", detach=True, db="old/darboux.db")
    Path("old").rename("new")
    with darboux.open("new/darboux.db") as store, pytest.raises(darboux.InputError, match="input"):
        store.export(output="new/table.csv")


@pytest.mark.parametrize("old_mode", [0o600, 0o640, 0o666])
@pytest.mark.parametrize("name", ["out", "link"])
def test_a_file_that_is_replaced_is_never_open_to_others_than_before(name, old_mode):
    Path("out").write_text("old")
    Path("out").chmod(old_mode)
    Path("link").symlink_to("out")

    def content():
        assert {mode(path) for path in Path().iterdir()} == {old_mode}
        yield b"new"

    save(Path(name), content())
    assert (Path("out").read_text(), mode("out")) == ("new", old_mode)
    assert Path("link").is_symlink() and len(files()) == 2


def test_an_output_that_fails_halfway_leaves_the_old_file():
    Path("out").write_text("old")
    with pytest.raises(ZeroDivisionError):
        save(Path("out"), (b"%d" % (1 // n) for n in (1, 0)))
    assert files() == {Path("out"): b"old"}


def test_an_output_to_a_descriptor_goes_where_the_shell_has_sent_it():
    Path("log").write_text("earlier, ")
    with Path("log").open("a") as log:
        save(Path(f"/dev/fd/{log.fileno()}"), [b"later"])
    assert Path("log").read_text() == "earlier, later"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_copy_keeps_the_group_or_else_drops_its_rights(monkeypatch):
    Path("model").touch(0o640)
    os.chown("model", 61001, 61000)
    create_like(Path("member's"), Path("model"), keep_owner=True)
    found = Path("member's").stat()
    assert (found.st_uid, found.st_gid, mode("member's")) == (61001, 61000, 0o640)
    monkeypatch.setattr(os, "chown", lambda *_: None)
    create_like(Path("stranger's"), Path("model"))
    assert mode("stranger's") == 0o600


def test_the_copy_and_the_backup_of_a_private_store_are_private():
    old = Path(thawed("0001"))
    old.chmod(0o600)
    command("db", "copy", old, "copy.db")
    assert len(files()) == 3 and {mode(path) for path in files()} == {0o600}


def test_the_copy_of_a_store_that_is_open_to_all_follows_the_umask():
    record()
    Path("darboux.db").chmod(0o666)
    command("db", "copy", "darboux.db", "copy.db", umask=0o027)
    assert mode("copy.db") == 0o640


@pytest.mark.parametrize(
    "address",
    [
        "me:{}@127.0.0.1:5432",
        "me:{}@127.0.0.1:5432/results",
        "me:a/{}@localhost",
        "me/{}@localhost",
        "//me:{}@localhost/results",
        "./me:{}@localhost",
        "postgres:/me:{}@localhost",
        "postgresql+psycopg:me:{}@localhost",
        "postgresql//me:{}@localhost",
        "jdbc:postgresql://localhost/results?password={}",
        "sqlite:///me:{}@localhost",
        "localhost?password={}",
        "host=localhost user=me PASSWORD = '{} b'",
        "Server=localhost;Uid=me;Pwd={}",
        "localhost:5432:results:me:{}",
        "postgresql://me:a@b{}?c@localhost/results",
        "postgresql://me%3A{}@localhost/results",
        "postgresql://localhost/results&password={}",
        "postgresql://localhost/results?sslmode=require?password={}",
    ],
)
def test_an_address_that_is_no_url_is_refused_without_its_password(address, monkeypatch):
    monkeypatch.setenv("DARBOUX_DB", address.format(SECRET))
    for db in (address.format(SECRET), None):
        with pytest.raises(darboux.InputError, match="postgresql://user") as raised:
            record(db)
        assert SECRET not in str(raised.value)
    assert not files()


@pytest.mark.parametrize(
    "name", ["me@lab.db", "run 12:30:45.db", "a=1.db", "postgres.db", "at:home@work/store.db"]
)
def test_a_file_name_with_such_signs_is_still_one(name):
    Path("at:home@work").mkdir()
    assert Location.of(name).path == Path(name)


def test_a_store_that_has_the_name_of_an_address_is_reached_by_its_path():
    Path(thawed("0001")).rename("me:old@host")
    assert darboux.status(db="./me:old@host")


@pytest.mark.parametrize("options", ["password={0}&password={0}b", "Password={0}", "pass={0}"])
def test_no_option_of_a_url_shows_a_password(options):
    location = Location.of(f"postgresql://me@localhost/results?{options.format(SECRET)}")
    assert SECRET not in f"{location} {location!r} {location.redact(SECRET)}"


def test_an_address_in_the_wrong_place_is_neither_shown_nor_kept():
    record()
    before, address = files(), f"me:{SECRET}@127.0.0.1:5432"
    for words in (
        ["status", address],
        ["status", 1, address],
        ["export", "-o", address],
        ["db", "copy", "darboux.db", address],
        ["sweep", 1, "--detach", "--name", address],
        ["sweep", 1, "--detach", "--scheduler", address],
        ["sweep", 1, "--detach", "--scheduler", f"tcp://127.0.0.1?password={SECRET}:8786"],
    ):
        assert SECRET not in command(*words, code=2).stderr
    with pytest.raises(darboux.InputError) as raised:
        darboux.status(address)
    assert "me:***@127.0.0.1" in str(raised.value) and files() == before


def test_a_prologue_may_read_a_password_but_not_hold_one():
    harmless = (
        'export PGPASSWORD="$(cat ~/.secret)"',
        "export PATH=/bin:/home/me@lab/bin",
        "apptainer pull docker://python:3.12@sha256:5f",
    )
    Settings(batch=BatchSystem("slurm", prologue=harmless))
    for line in (f"export PGPASSWORD={SECRET}", f"export https_proxy=http://me:{SECRET}@proxy"):
        with pytest.raises(darboux.InputError, match="holds a password") as raised:
            Settings(batch=BatchSystem("slurm", prologue=(line,)))
        assert SECRET not in str(raised.value)
