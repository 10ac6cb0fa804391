"""Postgres as sites run it: behind a pooler, with extensions, roles and standbys."""

import contextlib
import threading

import pytest

import darboux
from darboux.storage import schema
from darboux.storage.opening import open_database
from darboux.tasks.errors import InputError, StoreError

from support.postgres import Postgres
from support.processes import wait_until
from support.stores import answers, assert_intact, sql

READING = "SELECT ON ALL TABLES IN SCHEMA public"
OWNERS = "SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'public'"


@pytest.fixture
def url(postgres):
    return postgres.new_database()


def make_format_0001(url, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(schema, "REVISION", "0001")
        open_database(url).close()


@pytest.mark.parametrize("sessions", [1, 3])
def test_campaigns_run_behind_pgbouncer_in_transaction_mode(sessions, postgres, url, shared):
    expected = answers(darboux.sweep(3, **shared).to_json())
    with postgres.pgbouncer(url, sessions) as (pooled, _):
        # Open as many server sessions as there may be, so that transactions go round them.
        with contextlib.closing(open_database(pooled)) as store, contextlib.ExitStack() as held:
            for _ in range(sessions):
                held.enter_context(store.snapshot())
        for _ in range(2):
            assert (
                answers(darboux.sweep(3, db=pooled, client=shared["client"]).to_json()) == expected
            )
        assert darboux.verify(db=pooled).faults == []
    assert_intact(url)


def test_nothing_stays_in_a_pooled_session_not_even_from_a_users_query(postgres, url):
    state = (
        "SELECT name, setting FROM pg_settings WHERE name LIKE '%timeout' OR name = 'search_path' "
        "UNION SELECT name, statement FROM pg_prepared_statements "
        "UNION SELECT locktype, mode FROM pg_locks WHERE locktype = 'advisory' ORDER BY 1"
    )
    with postgres.pgbouncer(url, sessions=1) as (pooled, _):
        before = sql(pooled, state)
        darboux.sweep(3, detach=True, db=pooled)
        with darboux.open(pooled) as store:
            store.sql("SELECT pg_advisory_lock(1), set_config('search_path', 'nowhere', false)")
            with pytest.raises(InputError, match="division by zero"):
                store.sql("SELECT pg_advisory_lock(2), 1 / (campaign - 1) FROM campaigns")
            assert sql(pooled, state) == before


def test_writers_see_each_other_whatever_the_sites_isolation_level(postgres, url):
    name = url.rpartition("/")[2]
    postgres.administer(f"ALTER DATABASE {name} SET default_transaction_isolation = serializable")
    darboux.sweep(3, detach=True, db=url)
    other = threading.Thread(target=darboux.cancel, kwargs={"db": url})

    def work(connection):
        connection.exec_driver_sql("UPDATE campaign_rows SET priority = 7")
        other.start()
        wait_until(lambda: sql(url, "SELECT 1 FROM pg_locks WHERE NOT granted"))
        return connection.exec_driver_sql("SHOW transaction_isolation").scalar()

    with contextlib.closing(open_database(url)) as store:
        assert store.write(work, repeatable=False) == "read committed"
    other.join()
    assert sql(url, "SELECT state, priority FROM campaign_rows") == [("cancelled", 7)]


def test_an_extensions_views_and_tables_do_not_make_a_database_another_programs(url):
    """This server has no PostGIS, so another extension takes over a view and a table like its."""
    sql(url, "CREATE EXTENSION pg_stat_statements")
    for kind, name in (("VIEW", "geometry_columns"), ("TABLE", "spatial_ref_sys")):
        sql(url, f"CREATE {kind} {name} AS SELECT 1 AS one")
        with pytest.raises(InputError, match="not a Darboux store"):
            open_database(url)
        sql(url, f"ALTER EXTENSION pg_stat_statements ADD {kind} {name}")
    assert darboux.sweep(3, detach=True, db=url).id == 1


def test_a_schema_of_its_own_is_enough(url):
    sql(url, "CREATE TABLE campaigns (slogan TEXT); CREATE SCHEMA ours")
    assert darboux.sweep(3, detach=True, db=f"{url}?options=-csearch_path%3Dours,public").id == 1
    assert sql(url, "SELECT count(*) FROM ours.campaigns") == [(1,)]
    with pytest.raises(StoreError, match="no schema that this role may use"):
        darboux.status(db=f"{url}?options=-csearch_path%3Dmisspelt")


@pytest.fixture
def small_server():
    """A standby starts as a copy of every database, and the common server has many."""
    with Postgres() as server:
        yield server


def test_a_read_only_role_and_a_standby_read_and_cannot_write(small_server, client, monkeypatch):
    postgres, url = small_server, small_server.new_database()
    expected = darboux.sweep(3, db=url, client=client).to_json()["problems"]
    make_format_0001(old := postgres.new_database(), monkeypatch)
    with postgres.standby(url) as standby:
        for reader, words in (
            (postgres.new_role(url, READING), "permission denied"),
            (standby, "read-only transaction"),
        ):
            with darboux.open(reader) as store:
                assert store.campaign().to_json()["problems"] == expected
                assert list(store.sql("SELECT state FROM campaigns")) == [("complete",)]
            assert darboux.verify(db=reader).faults == []
            with pytest.raises(StoreError, match=words):
                darboux.sweep(4, db=reader, client=client)
        with pytest.raises(StoreError, match=r"older format 0001.*on the primary server"):
            darboux.open(standby.rpartition("/")[0] + "/" + old.rpartition("/")[2])


def test_only_its_owner_migrates_a_store_by_reading_it(postgres, url, monkeypatch):
    owner = postgres.new_role(url, "CREATE ON SCHEMA public")
    make_format_0001(owner, monkeypatch)
    ((role,),) = sql(url, OWNERS)
    colleague = postgres.new_role(url, "ALL ON ALL TABLES IN SCHEMA public")
    for attempt in (
        lambda: darboux.status(db=colleague),
        lambda: darboux.cancel(db=colleague),
        lambda: darboux.status(db=url),  # the administrator
    ):
        with pytest.raises(StoreError, match=f"older format 0001.*its owner, the role {role}"):
            attempt()
    assert sql(url, "SELECT * FROM darboux_format") == [("0001",)]
    assert darboux.status(db=owner) == []
    assert sql(url, "SELECT * FROM darboux_format") == [(schema.REVISION,)]


def test_an_administrators_migration_leaves_the_store_its_owners(postgres, url, monkeypatch):
    owner = postgres.new_role(url, "CREATE ON SCHEMA public")
    make_format_0001(owner, monkeypatch)
    before = sql(url, OWNERS)
    darboux.sweep(3, detach=True, db=url)
    assert sql(url, OWNERS) == before
    assert darboux.sweep(3, detach=True, db=owner).id == 2


def test_a_colleague_who_reads_an_empty_database_does_not_become_its_owner(postgres, url):
    colleague = postgres.new_role(url, "CREATE ON SCHEMA public", "pg_read_all_data")
    with darboux.open(colleague) as store:
        assert store.status() == []
        assert sql(url, OWNERS) == []
        darboux.sweep(3, detach=True, db=url)
        assert wait_until(store.status)[0].state == "pending"
