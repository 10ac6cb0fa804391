import contextlib
import json
import shutil
from pathlib import Path

import pytest
import sqlalchemy
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

import darboux
from darboux.storage import opening, schema
from darboux.storage.opening import open_database
from darboux.tasks.errors import InputError

from support.stores import assert_intact, sql, thawed

FORMATS = [script.revision for script in ScriptDirectory(str(opening.MIGRATIONS)).walk_revisions()]
NEXT_FORMAT = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "next", "{previous}"
def upgrade():
    op.add_column("campaign_rows", sa.Column("remark", sa.Text))
    {then}
"""


def test_the_migrations_build_the_schema(db):
    assert FORMATS[0] == schema.REVISION
    options = {"version_table": schema.VERSION_TABLE}
    with contextlib.closing(open_database(db)) as store:
        differences = store.read(
            lambda c: compare_metadata(MigrationContext.configure(c, opts=options), schema.metadata)
        )
    assert differences == []


def statements(connection):
    made = connection.exec_driver_sql("SELECT sql FROM sqlite_master WHERE sql NOT NULL")
    rows = [s for s in connection.connection.iterdump() if s.startswith("INSERT")]
    lines = "".join([*(f"{s};\n" for s in made.scalars()), *(f"{s}\n" for s in rows)])
    return "".join(f"{line.rstrip()}\n" for line in lines.splitlines())


def test_a_new_store_is_what_the_migrations_make(tmp_path):
    with sqlalchemy.create_engine("sqlite://").begin() as connection:
        opening.run_migrations(connection)
        migrated = statements(connection)
    right = tmp_path / f"new_{schema.REVISION}.sql"
    right.write_text(migrated)
    ready_made = opening.MIGRATIONS / right.name
    assert ready_made.exists() and ready_made.read_text() == migrated, f"cp {right} {ready_made}"
    with contextlib.closing(open_database("new.db")) as store:
        assert store.read(statements) == migrated


@pytest.mark.parametrize("revision", FORMATS)
def test_a_store_of_each_released_format_opens_whole(revision, client):
    """It holds a complete campaign, one with a job over its limit, and one only recorded."""
    db = thawed(revision)
    if revision == schema.REVISION:  # as a later release with other plans will find it
        sql(db, "UPDATE problem_rows SET computed_by = 'an earlier one' WHERE answer IS NOT NULL")
    with darboux.open(db) as store:
        assert [s.state for s in store.status()[:3]] == ["complete", "incomplete", "pending"]
        sweep, family, check, spectra = store.campaign("frozen").problems[:4]
        assert "{1, 10, 45}" in repr(store.tree(1))
    assert [len(sweep.strata), len(sweep.components)] == [14, 4]
    assert (
        json.dumps([c.to_json()["ideal"] for c in family.components])
        == '[["b - 2"], ["3*b - 1"], ["3*b - 16"]]'
    )
    assert (check.verdict, check.spectrum, list(spectra)) == (
        "not integrable",
        (-6, -6, -6),
        [(6,)],
    )
    assert not any(c.implicit for c in sweep.components)
    assert darboux.verify(1, db=db).faults == []
    assert darboux.resume(2, db=db, client=client, job_time="inf").complete
    assert darboux.resume(3, db=db, client=client).complete
    assert_intact(db)


def test_format_0002_keeps_its_implicit_forms():
    with darboux.open(thawed("0002")) as store:
        sweep = store.campaign(4).problems[0]
    members = [form.members for stratum in sweep.strata for form in stratum.normal_forms]
    assert sorted(filter(None, members)) == [75, 75, 1080, 1080]
    assert sum(c.implicit for c in sweep.components) == 5


def test_format_0001_is_migrated_with_its_rows_and_views(db):
    thawed("0001", db)
    with darboux.open(db) as store:
        assert len(store.campaign("frozen").problems[0].components) == 4
        assert list(store.sql("SELECT DISTINCT implicit FROM components")) == [(0,)]
        assert list(store.sql("SELECT DISTINCT implicit FROM normal_forms")) == [(None,)]


@pytest.fixture
def newer_darboux(tmp_path, monkeypatch):
    def install(then=""):
        folder = shutil.copytree(opening.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions" / "format_next.py").write_text(
            NEXT_FORMAT.format(previous=schema.REVISION, then=then)
        )
        monkeypatch.setattr(opening, "MIGRATIONS", folder)
        monkeypatch.setattr(schema, "REVISION", "next")

    return install


def test_a_migration_runs_on_opening_after_a_backup(db, newer_darboux):
    darboux.sweep(3, detach=True, db=db, name="kept")
    before = schema.REVISION
    newer_darboux()
    open_database(db).close()
    assert sql(db, "SELECT name, remark FROM campaign_rows") == [("kept", None)]
    if not db.startswith("postgres"):
        backup = f"{db}.format-{before}.bak"
        assert sql(backup, "SELECT name, version_num FROM campaigns, darboux_format") == [
            ("kept", before)
        ]


def test_a_migration_that_fails_changes_nothing(db, newer_darboux):
    darboux.sweep(3, detach=True, db=db)
    before = sql(db, "SELECT * FROM campaign_rows, darboux_format")
    newer_darboux(then="raise RuntimeError")
    with pytest.raises(RuntimeError):
        open_database(db)
    assert sql(db, "SELECT * FROM campaign_rows, darboux_format") == before


def test_a_newer_format_is_refused_and_untouched(db):
    open_database(db).close()
    sql(db, "UPDATE darboux_format SET version_num = '9999'")
    before = None if db.startswith("postgres") else Path(db).read_bytes()
    with pytest.raises(InputError, match="format 9999, from a newer Darboux"):
        darboux.sweep(3, db=db)
    assert sql(db, "SELECT count(*) FROM campaigns") == [(0,)]
    assert before is None or Path(db).read_bytes() == before


def test_another_programs_database_is_refused_and_untouched(db):
    sql(db, "CREATE TABLE campaigns (slogan TEXT)")
    before = None if db.startswith("postgres") else Path(db).read_bytes()
    with pytest.raises(InputError, match="not a Darboux store"):
        darboux.sweep(3, db=db)
    assert before is None or Path(db).read_bytes() == before


@pytest.mark.parametrize("content", [b"x", b"my thesis\n" * 500])
def test_a_file_that_is_no_database_is_refused_and_untouched(tmp_path, content):
    (path := tmp_path / "thesis.tex").write_bytes(content)
    with pytest.raises(InputError, match="not a Darboux store"):
        darboux.sweep(3, db=path)
    assert [p.read_bytes() for p in tmp_path.iterdir()] == [content]
