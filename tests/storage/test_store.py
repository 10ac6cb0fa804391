"""One suite for SQLite and Postgres."""

import contextlib
import sqlite3
import threading
from fractions import Fraction

import pytest
import sqlalchemy as sa

import darboux
from darboux.storage import campaigns, leases, opening, progress, schema, sqlite_files
from darboux.storage.leases import Lease
from darboux.storage.ledger import Ledger
from darboux.storage.location import Location
from darboux.storage.opening import open_database
from darboux.tasks.core.jobs import Certainty, Limits, Outcome, State
from darboux.tasks.errors import InputError
from darboux.tasks.methods.homogeneous import routes

from support.postgres import PASSWORD
from support.processes import command, document
from support.questions import question
from support.stores import sql

QUESTION = question("spectra", degree=3, count=1, sum="1/3")
JOB = routes.equation(3, 1, Fraction(1, 3))


@pytest.fixture
def store(db):
    with contextlib.closing(open_database(db)) as opened:
        yield opened


def coordinator(store, limits=None):
    record = campaigns.submit(store, [QUESTION], None, limits or Limits(), {})
    ledger = Ledger(record, Lease(store, record.id))
    store.write(lambda c: ledger.enter(c, [JOB]))
    return ledger


def claim(store, ledger):
    return store.write(lambda c: ledger.claim(c, [JOB.key]))


def record(store, ledger, result, certainty=Certainty.PROVED):
    return store.write(
        lambda c: ledger.record(c, {JOB.key: Outcome(State.DONE, result, certainty)})
    )


def test_a_job_is_claimed_by_one_coordinator_only(store):
    ledgers, won = [coordinator(store) for _ in range(6)], []
    threads = [
        threading.Thread(target=lambda mine=x: won.extend(claim(store, mine)[0])) for x in ledgers
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert won == [JOB.key]


def test_a_lease_lapses_by_the_databases_clock_and_a_late_result_is_refused(store, db):
    sleeper, other = coordinator(store), coordinator(store)
    assert claim(store, sleeper)[0] == {JOB.key}
    sql(db, "UPDATE leases SET host = 'another host'")
    assert claim(store, other)[0] == set()
    sql(db, f"UPDATE leases SET expires = expires - {leases.DURATION + 1}")
    assert claim(store, other)[0] == {JOB.key}
    assert record(store, sleeper, {"spectra": "late"}) == set()
    assert record(store, other, {"spectra": [["6"]]}) == {JOB.key}
    assert claim(store, sleeper)[1][JOB.key].result == {"spectra": [["6"]]}


def test_a_lapsed_lease_that_nobody_took_still_delivers(store, db):
    sleeper = coordinator(store)
    claim(store, sleeper)
    sql(db, "UPDATE leases SET expires = 0")
    assert record(store, sleeper, {"spectra": []}) == {JOB.key}


def test_a_reused_process_id_holds_no_lease(store, db):
    claim(store, coordinator(store))
    sql(db, "UPDATE leases SET process = process || '1'")  # this process, but born at another time
    assert claim(store, coordinator(store))[0] == {JOB.key}


def test_a_probabilistic_result_never_serves_a_proof_and_is_kept_until_one_comes(store):
    lax, strict = coordinator(store), coordinator(store, Limits(proof=True))
    claim(store, lax)
    record(store, lax, {"spectra": []}, Certainty.PROBABILISTIC)
    assert claim(store, strict) == ({JOB.key}, {})
    store.write(lambda c: strict.record(c, {JOB.key: Outcome(State.TIME_LIMIT, cause="slow")}))
    assert claim(store, coordinator(store))[1][JOB.key].certainty == Certainty.PROBABILISTIC
    assert [s.jobs["failed"] for s in progress.statuses(store, None)] == [0, 1, 0]


def test_a_failed_transaction_leaves_nothing(store):
    class EndingInTrouble(list):
        def __iter__(self):
            yield from super().__iter__()
            raise RuntimeError

    with pytest.raises(RuntimeError):
        campaigns.submit(
            store, EndingInTrouble([QUESTION] * (campaigns.BATCH + 1)), None, Limits(), {}
        )
    assert campaigns.listing(store) == []


def test_foreign_keys_are_enforced(store):
    orphan = schema.generators.insert().values(
        campaign=1, problem=0, component=0, generator=0, polynomial="a"
    )
    with pytest.raises(darboux.DarbouxError, match=r"(?i)foreign key"):
        store.write(lambda c: c.execute(orphan))


def test_results_are_rows_that_plain_sql_can_query(db, client):
    darboux.conditions("x y^2 + b x^3", db=db, client=client)
    found = sql(
        db,
        "SELECT potential, multiplicity FROM eigenvalues NATURAL JOIN normal_forms "
        "WHERE eigenvalue = '45'",
    )
    assert found == [("x**3 + 3*x*y**2/16", 2)]
    assert sorted(sql(db, "SELECT polynomial FROM generators")) == [
        ("3*b - 1",),
        ("3*b - 16",),
        ("b - 2",),
    ]


def test_long_numbers_and_odd_names_come_back_exactly(db, client):
    big, name = 2**70 + 1, "'); DROP TABLE jobs; -- %s :x α"
    darboux.conditions(f"x y^2 + (α + {big}) x^3", db=db, client=client, name=name)
    with darboux.open(db) as opened:
        campaign = opened.campaign(name)
    assert [f"α + {big - 2}"] in [c.to_json()["ideal"] for c in campaign.components]
    assert sql(db, "SELECT name FROM campaigns") == [(name,)]


def test_a_reader_does_not_hold_up_a_writer(store):
    with store.snapshot() as reader:
        count = sa.select(sa.func.count()).select_from(schema.campaigns)
        assert reader.scalar(count) == 0
        coordinator(store)
        assert reader.scalar(count) == 0


@pytest.mark.parametrize("can_have_log", [True, False])
def test_only_a_note_with_a_log_skips_the_wait_for_the_disk(can_have_log, monkeypatch):
    def waits(connection):
        return connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2

    monkeypatch.setattr(sqlite_files.StoreFiles, "can_have_log", can_have_log)
    with contextlib.closing(open_database("darboux.db")) as store:
        seen = [way(waits) for way in (store.write, store.note, store.write)]
    assert seen == [True, not can_have_log, True]


def test_a_network_file_system_gets_no_write_ahead_log(monkeypatch):
    for file_system, mode in (("ext4", "wal"), ("nfs4", "delete"), ("lustre", "delete")):
        monkeypatch.setattr(sqlite_files, "file_system", lambda _, found=file_system: found)
        open_database("darboux.db").close()
        with contextlib.closing(sqlite3.connect("darboux.db")) as connection:
            assert connection.execute("PRAGMA journal_mode").fetchone() == (mode,)


def test_a_store_is_copied_whole_to_postgres_and_back(postgres, client):
    darboux.sweep(3, -3, db="first.db", client=client, name="done")
    darboux.sweep(3, 1, db="first.db", detach=True, job_time=77)
    url = postgres.new_database()
    command("db", "copy", "first.db", url)
    command("db", "copy", url, "second.db")
    for table in schema.metadata.tables.values():
        everything = (
            f"SELECT * FROM {table.name} ORDER BY {', '.join(table.primary_key.columns.keys())}"
        )
        assert sql("second.db", everything) == sql("first.db", everything)
    assert document("show", "done", "--db", url) == document("show", "done", "--db", "first.db")
    assert darboux.resume(2, db=url, client=client).complete
    assert darboux.sweep(3, db=url, client=client).id == 3
    assert "already holds" in command("db", "copy", "first.db", url, code=2).stderr


def test_a_password_is_never_shown_or_stored(postgres):
    url = postgres.new_database()
    secret = PASSWORD.partition("/")[0]
    in_query = f"postgres://darboux@127.0.0.1:{postgres.port}/none?password={url.split(':')[2].split('@')[0]}"
    said = [
        command("sweep", 1, "--detach", "--db", url),
        command("cancel", "--db", url),
        command("resume", "--db", url),
        command("tree", 7, "--db", url, code=2),
        command("status", "--db", url + "_missing", code=1),
        command("status", "--db", url.replace("secret", "wrong"), code=1),
        command("status", "--db", in_query, code=1),
        command("status", "--db", url.replace("%40", "@").replace("%2F", "/"), code=2),
        command("status", "--db", url.replace("postgresql", "mysql"), code=2),
        command("status", url, code=2),
        command("status", 1, url, code=2),
    ]
    assert "darboux run --db postgresql://darboux@127.0.0.1" in said[0].stdout
    assert "password authentication failed" in said[5].stderr
    assert not [done.args for done in said if secret in done.stdout + done.stderr]
    assert secret not in str(
        [sql(url, f"SELECT * FROM {table}") for table in schema.metadata.tables]
    )
    with darboux.open(url) as opened:
        assert secret not in repr(opened)


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg2"])
def test_every_postgres_scheme_gets_our_driver(scheme):
    assert Location.of(f"{scheme}://me@127.0.0.1/results").url.drivername == "postgresql+psycopg"


@pytest.mark.parametrize(
    ("path", "words"),
    [(".", "is a folder"), ("no/such/place.db", "no folder"), (":memory:", "must be a file")],
)
def test_a_bad_place_for_a_store_is_named(path, words):
    with pytest.raises(InputError, match=words):
        open_database(path)


def test_a_store_that_is_created_meanwhile_is_not_taken_for_a_foreign_one(postgres):
    url = postgres.new_database()
    reader = sa.create_engine(Location.of(url).url, isolation_level="REPEATABLE READ")
    with reader.connect() as connection:
        connection.exec_driver_sql("SELECT count(*) FROM pg_class")  # fixes what it sees
        darboux.sweep(3, db=url, detach=True)
        assert opening._revision(connection, Location.of(url)) is None
    reader.dispose()
