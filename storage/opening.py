"""Opening a store: recognise it, and bring an old format up to date without harm to its owner."""

import contextlib
import os
import sqlite3
import threading
from enum import Enum, auto
from pathlib import Path

import sqlalchemy as sa

from darboux.storage import schema
from darboux.storage.database import Database, is_sqlite
from darboux.storage.leases import live_tokens
from darboux.storage.location import Location
from darboux.storage.permissions import create_like
from darboux.storage.sqlite import PrivateCopy, SqliteFile
from darboux.storage.sqlite_files import StoreFiles
from darboux.storage.sqlite_read_only import ReadOnlyFile
from darboux.storage.unmigrated import UnmigratedStore
from darboux.tasks.errors import InputError, StoreError

MIGRATIONS = Path(__file__).with_name("migrations")
_ALEMBIC = threading.Lock()  # Alembic keeps the migration at work in a global

# Tables and views in the schema that ours would go to. An extension's, such as the views of
# pg_stat_statements or the tables of PostGIS, are no sign of another program.
# From the catalog's rows, as this transaction sees them. to_regclass asks a cache instead, which is
# ahead of them or behind while another process creates the store.
_IS_OURS = f"""
    SELECT EXISTS (
        SELECT FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE relname = '{schema.VERSION_TABLE}' AND nspname = ANY (current_schemas(false))
    ), current_schema()"""
_FOREIGN_TABLES = """
    SELECT count(*) FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE nspname = current_schema() AND relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT EXISTS (
        SELECT FROM pg_depend
        WHERE classid = 'pg_class'::regclass AND objid = pg_class.oid AND deptype = 'e')"""
# The owner of the store's tables or, while there are none, of the schema that they would go to.
_OWNER = f"""
    SELECT pg_get_userbyid(owner) AS name,
        pg_get_userbyid(owner) = current_user AS is_me,
        pg_has_role(owner, 'MEMBER') AS can_act_as,
        pg_is_in_recovery() OR current_setting('default_transaction_read_only')::bool
            AS is_read_only
    FROM (SELECT coalesce(
        (SELECT relowner FROM pg_class WHERE oid = to_regclass('{schema.VERSION_TABLE}')),
        (SELECT nspowner FROM pg_namespace
            WHERE nspname = current_schema() AND nspname <> 'public'),
        (SELECT datdba FROM pg_database WHERE datname = current_database())) AS owner) AS found"""


class Access(Enum):
    """What the caller will do with a store."""

    READ = auto()
    WRITE = auto()  # change campaigns that are there already
    CREATE = auto()  # write, and make the store if it is missing


def open_database(given: str | os.PathLike[str] | None, access: Access = Access.CREATE) -> Database:
    """Open a SQLite file or a Postgres URL, in today's format.

    Unless it is to be created, a missing file reads as an empty store and stays missing. A reader
    changes nothing in a store that is not its own, and makes no file beside it.
    """
    database = _connect(Location.of(given), access)
    try:
        if (found := _revision_of(database)) != schema.REVISION:
            database = _brought_up_to_date(database, found, access)
        if isinstance(database, SqliteFile) and access is not Access.READ:
            database.choose_journal()
    except BaseException:
        database.close()
        raise
    return database


def require_store(given: str | os.PathLike[str] | None) -> None:
    """For a reader, a misspelt file name must not look like a store with no results."""
    if (path := Location.of(given).path) is not None and not path.exists():
        raise InputError(
            f"there is no store {path}: run a campaign first, or name a store with --db"
        )


def _connect(location: Location, access: Access) -> Database:
    path = location.path
    if path is None:
        try:
            from darboux.storage.postgres import PostgresDatabase
        except ImportError:
            raise StoreError(
                "Postgres needs the 'postgres' extra: pip install 'psycopg[binary]'"
            ) from None
        return PostgresDatabase(location)
    try:
        if path.is_dir():
            raise InputError(
                f"the store {path} is a folder: name a file, such as {path / 'darboux.db'}"
            )
        if access is not Access.CREATE and not path.exists():
            return PrivateCopy(location)
        if not path.absolute().parent.is_dir():
            raise InputError(f"the store cannot be made: there is no folder {path.parent}")
        files = StoreFiles(path)
        if access is Access.READ:
            return SqliteFile(location, files) if files.is_mine else ReadOnlyFile(location, files)
        files.prepare_for_writing()
        with contextlib.suppress(FileExistsError):
            files.main.touch(mode=0o644, exist_ok=False)
        return SqliteFile(location, files)
    except OSError as error:
        raise StoreError(f"the store {path} cannot be opened: {error.strerror}") from None


def _brought_up_to_date(database: Database, found: str | None, access: Access) -> Database:
    """The store itself, migrated, if the caller may do that. Else one that reads a copy."""
    is_reader = access is Access.READ
    if isinstance(database, SqliteFile | ReadOnlyFile):
        # Even its owner's reader leaves a store alone while an older Darboux is at work on it.
        if is_reader and (
            isinstance(database, ReadOnlyFile) or (found and database.read(live_tokens))
        ):
            return UnmigratedStore(database, _migrated_copy, database.files.stamp)
    elif database.location.path is None:
        owner = database.rows(sa.text(_OWNER))[0]
        may_migrate = not owner.is_read_only and (owner.is_me if is_reader else owner.can_act_as)
        if found and not may_migrate:
            raise StoreError(
                f"{database.location} has the older format {found}, and only its owner, the role "
                f"{owner.name}, can bring it to format {schema.REVISION}. Ask the owner to run "
                "'darboux status' with this version, on the primary server and with the right to "
                "write. The store is untouched"
            )
        if is_reader and not may_migrate:
            return UnmigratedStore(database, _empty, lambda: _revision_of(database))
    return _migrated(database)


def _migrated_copy(original: Database) -> Database:
    """The original itself, once it needs no migration."""
    is_up_to_date = _revision_of(original) == schema.REVISION
    return original if is_up_to_date else _migrated(PrivateCopy.of(original))


def _empty(original: Database) -> Database:
    """The original itself, once somebody has made a store in it."""
    return original if _revision_of(original) else _migrated(PrivateCopy(original.location))


def _revision_of(database: Database) -> str | None:
    return database.read(lambda connection: _revision(connection, database.location))


def _revision(connection: sa.Connection, location: Location) -> str | None:
    """The store's format, or None for an empty database. Any other database is refused."""
    if is_sqlite(connection):
        tables = "SELECT name FROM sqlite_master WHERE name NOT LIKE 'sqlite~_%' ESCAPE '~'"
        names = connection.exec_driver_sql(tables).scalars().all()
        is_ours = schema.VERSION_TABLE in names
        # SQLite reads a file of one byte as an empty database, and would overwrite it.
        size = location.path.stat().st_size if location.path and location.path.exists() else 0
        is_empty = not names and size != 1
    else:
        is_ours, place = connection.exec_driver_sql(_IS_OURS).one()
        if place is None:
            raise StoreError(
                f"{location} has no schema that this role may use: check its search_path, "
                "and that it was granted USAGE on the schema"
            )
        is_empty = not is_ours and not connection.exec_driver_sql(_FOREIGN_TABLES).scalar()
    if is_empty:
        return None
    query = sa.select(sa.table(schema.VERSION_TABLE, sa.column("version_num")))
    if not (is_ours and (found := connection.scalar(query))):
        raise InputError(f"{location} is not a Darboux store; it is untouched")
    if f"format_{found}" not in (script.stem for script in (MIGRATIONS / "versions").iterdir()):
        raise InputError(
            f"{location} has format {found}, from a newer Darboux; this one reads formats up "
            f"to {schema.REVISION}. Upgrade Darboux. The store is untouched"
        )
    return str(found)


def _migrated(database: Database) -> Database:
    """Bring a store to today's format in one transaction, after a backup if it is a user's file."""

    def work(connection: sa.Connection) -> None:
        found = _revision(connection, database.location)  # now that no other process can migrate
        if found == schema.REVISION:
            return
        ready_made = MIGRATIONS / f"new_{schema.REVISION}.sql"
        if found is None and is_sqlite(connection) and ready_made.exists():
            for statement in ready_made.read_text(encoding="utf-8").split(";\n")[:-1]:
                connection.exec_driver_sql(statement)
            return
        if found is not None and isinstance(database, SqliteFile):
            _back_up(database.files.main, found)
        if found is not None and not is_sqlite(connection):
            # New tables must belong to the store's owner, even if an administrator migrates it.
            owner = connection.exec_driver_sql(_OWNER).one()
            if not owner.is_me:
                connection.execute(sa.select(sa.func.set_config("role", owner.name, True)))
        run_migrations(connection)

    database.write(work, repeatable=False)
    return database


def run_migrations(connection: sa.Connection) -> None:
    """Those that the store lacks. A new SQLite store is spared them, since Alembic is slow to
    load: it gets the statements that they come to, from migrations/new_….sql."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ALEMBIC:
        command.upgrade(config, schema.REVISION)


def _back_up(path: Path, revision: str) -> None:
    """To darboux.db.format-0001.bak, which appears whole or not at all, and replaces nothing."""
    backup, count = Path(f"{path}.format-{revision}.bak"), 1
    while backup.exists():
        backup, count = Path(f"{path}.format-{revision}.{count}.bak"), count + 1
    partial = Path(f"{backup}.partial")
    try:
        partial.unlink(missing_ok=True)
        create_like(partial, path, keep_owner=True)
        with (
            contextlib.closing(sqlite3.connect(path)) as source,
            contextlib.closing(sqlite3.connect(partial)) as target,
        ):
            source.backup(target)
        partial.rename(backup)
    except (sqlite3.Error, OSError) as error:
        partial.unlink(missing_ok=True)
        raise StoreError(f"{path} needs a migration, but its backup failed: {error}") from None
