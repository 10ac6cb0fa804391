"""SQLite stores that this process may write: a file, and a private copy of one."""

import contextlib
import shutil
import sqlite3
import tempfile
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa
from sqlalchemy import Connection, exc

from darboux.storage.database import LOCK_SECONDS, Database, StoreLostError, Transaction
from darboux.storage.location import Location
from darboux.storage.sqlite_files import StoreFiles, file_status, identity
from darboux.tasks.errors import StoreError

LOG_BYTES = 4_000_000  # a longer write-ahead log is copied into the store, and begun again


def connect(uri: str) -> sqlite3.Connection:
    """A connection whose transactions are begun by hand."""
    connection = sqlite3.connect(
        uri, timeout=LOCK_SECONDS, isolation_level=None, check_same_thread=False, uri=True
    )
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def error_name(error: exc.DBAPIError) -> str:
    """SQLite's name for an error, such as SQLITE_BUSY."""
    return getattr(error.orig, "sqlite_errorname", "")


def has_log(connection: Connection) -> bool:
    """Whether the store has a write-ahead log. Without one, a reader holds up every writer."""
    return bool(connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal")


class SqliteDatabase(Database):
    """Transactions on the SQLite connections that `creator` makes."""

    def __init__(
        self, location: Location, creator: Callable[[], sqlite3.Connection], pool: type[sa.Pool]
    ) -> None:
        super().__init__(location)
        self._engine = sa.create_engine("sqlite://", creator=creator, poolclass=pool)

    def close(self) -> None:
        self._engine.dispose()

    @contextlib.contextmanager
    def _begin(self, kind: Transaction) -> Iterator[Connection]:
        with self._engine.begin() as connection:
            connection.exec_driver_sql("BEGIN" if kind is Transaction.READ else "BEGIN IMMEDIATE")
            yield connection


class PrivateCopy(SqliteDatabase):
    """A store in a temporary folder that only this user can enter. It starts empty, and is
    deleted when it is closed or no longer used. Messages name the original, `location`."""

    def __init__(self, location: Location) -> None:
        folder = Path(tempfile.mkdtemp(prefix="darboux-store-"))
        self.files = StoreFiles(folder / "copy.db")
        uri = self.files.main.as_uri()
        super().__init__(location, lambda: connect(uri), sa.QueuePool)
        self._delete = weakref.finalize(self, _discard, self._engine, folder)

    @classmethod
    def of(cls, source: Database) -> Self:
        """A copy of one snapshot of a SQLite store."""
        copy = cls(source.location)
        source.read(lambda connection: back_up(connection, copy.files.main))
        return copy

    def close(self) -> None:
        self._delete()


def _discard(engine: sa.Engine, folder: Path) -> None:
    engine.dispose()
    shutil.rmtree(folder, ignore_errors=True)


def back_up(reader: Connection, target: Path) -> None:
    """Write the reader's snapshot to another file."""
    # Take the lock first: the backup itself would wait for it without a limit.
    reader.exec_driver_sql("SELECT count(*) FROM sqlite_master").scalar()
    driver: Any = reader.connection.driver_connection
    try:
        with contextlib.closing(sqlite3.connect(target)) as copy:
            driver.backup(copy)
    except sqlite3.Error as error:
        raise StoreError(f"the store cannot be copied to {target}: {error}") from None


class SqliteFile(SqliteDatabase):
    """A store in a file that exists, and that this user may write.

    SQLite goes on writing to a file that has been deleted. So every transaction checks that the
    store's name still leads to the file that was opened.
    """

    def __init__(self, location: Location, files: StoreFiles) -> None:
        super().__init__(location, self._connect, sa.QueuePool)
        self.files = files
        self._identity = identity(files.main)
        self._size = files.main.stat().st_size
        self._loss: str | None = None
        self._has_written = False

    def choose_journal(self) -> None:
        """With the log, readers never hold up a campaign. Without it, locks work across hosts."""
        mode = "wal" if self.files.can_have_log else "delete"
        # A busy file keeps the mode that it has.
        with contextlib.suppress(exc.OperationalError), self._engine.connect() as connection:
            if connection.exec_driver_sql("PRAGMA journal_mode").scalar() != mode:
                connection.exec_driver_sql(f"PRAGMA journal_mode = {mode}").close()
                connection.info.pop("log", None)

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Connection]:
        if self.read(has_log):
            with super().snapshot() as connection:
                yield connection
        else:
            with contextlib.closing(PrivateCopy.of(self)) as copy, copy.snapshot() as connection:
                yield connection

    def _connect(self) -> sqlite3.Connection:
        if identity(self.files.main) != self._identity:
            raise self._lost(_GONE)
        connection = connect(f"{self.files.main.as_uri()}?mode=rw")
        connection.execute("PRAGMA wal_autocheckpoint = 0")  # see `_checkpoint`
        connection.execute(f"PRAGMA journal_size_limit = {LOG_BYTES}")
        return connection

    @contextlib.contextmanager
    def _begin(self, kind: Transaction) -> Iterator[Connection]:
        with self._engine.connect() as connection:
            self._check(connection)
            is_reading = kind is Transaction.READ
            if not is_reading and "log" in connection.info and self.files.log_size > LOG_BYTES:
                self._checkpoint(connection)
            with connection.begin():
                if not is_reading:  # without a log, a power cut could damage what is not synced
                    may_hurry = kind is Transaction.NOTE and "log" in connection.info
                    level = "NORMAL" if may_hurry else "FULL"
                    connection.exec_driver_sql(f"PRAGMA synchronous = {level}")
                connection.exec_driver_sql("BEGIN" if is_reading else "BEGIN IMMEDIATE")
                self._has_written |= not is_reading
                if "log" not in connection.info:
                    self._remember_log(connection)
                yield connection
            if not is_reading:
                self._check(connection)

    def _checkpoint(self, connection: Connection) -> None:
        """Copy the log into the store's file, while no other process can write.

        SQLite would do so by itself, without that lock. Up to its release 3.51.2, a write at the
        same moment can then make it skip pages, which corrupts the store (the "WAL-reset bug").
        """
        with connection.begin(), self._engine.connect() as second:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            second.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").close()

    def _remember_log(self, connection: Connection) -> None:
        """Only a connection that has read holds the log. Before that, the files that are there
        are another process's, and rightly go when it closes the store."""
        connection.exec_driver_sql("PRAGMA schema_version").scalar()
        log = identity(self.files.log), identity(self.files.index)
        if None not in log:
            connection.info["log"] = log
            self.files.share_log()

    def _obstacle(self, error: exc.DBAPIError, kind: Transaction) -> str | None:
        name = error_name(error)
        is_refused = name.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY"))
        if is_refused and self.files.has_anothers_log:
            # A colleague shares the log a moment after making it. Our connections came too early.
            self._engine.dispose()
            return f"you may not write another user's {self.files.log} or {self.files.index}"
        return locked_by(self.files) if name.startswith("SQLITE_BUSY") else None

    def _check(self, connection: Connection) -> None:
        """Raise unless what this connection writes can be found under the store's name."""
        if self._loss:
            raise self._lost(self._loss)
        driver: Any = connection.connection.driver_connection
        log = identity(self.files.log), identity(self.files.index)
        has_same_log = connection.info.get("log", log) == log
        found = file_status(self.files.main)
        if found is None or (found.st_dev, found.st_ino) != self._identity:
            if has_same_log and self._has_written:
                # Empty the log into our file. A moved store then has all its results, and a file
                # that has taken its name is not damaged by a log that is not its own. A mere
                # reader keeps out: it may come long after, when the log is that other file's.
                with contextlib.suppress(sqlite3.Error):
                    driver.execute("PRAGMA wal_checkpoint(TRUNCATE)").close()
            raise self._lost(_GONE)
        if not has_same_log:
            raise self._lost(
                "lost its -wal or -shm file while it was open, and maybe its newest results with "
                "it. Check it with 'darboux verify', and then run the command again"
            )
        if found.st_size != self._size:
            if self._is_overwritten(driver, found.st_size):
                raise self._lost("was overwritten while it was open, and its results are lost")
            self._size = found.st_size

    def _is_overwritten(self, driver: sqlite3.Connection, size: int) -> bool:
        """A store's file only grows, and never beyond the store's own pages, except by VACUUM.
        After any other change of size, a new connection, which has no cache, checks the file."""
        if not size:
            return True
        try:
            pages = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            if self._size < size <= driver.execute(pages).fetchall()[0][0]:
                return False
            with contextlib.closing(self._connect()) as fresh:
                return fresh.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]
        except sqlite3.DatabaseError as error:
            return error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))

    def _lost(self, how: str) -> StoreLostError:
        self._loss = how
        return StoreLostError(f"the store {self.location} {how}")


_GONE = (
    "was deleted, moved or replaced while it was open, so its results are not under that name. "
    "If it was moved, give its new name to --db, and resume what is unfinished"
)


def locked_by(files: StoreFiles) -> str:
    """Words for a wait on a locked store, with the process to look for where it is known."""
    suspects = " or ".join(map(str, files.other_processes()))
    who = f"process {suspects} seems to have" if suspects else "another process has"
    return f"{who} locked it. If that process is suspended (Ctrl-Z), continue it or end it"
