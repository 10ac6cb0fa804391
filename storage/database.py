"""Connections and transactions, alike on SQLite and Postgres."""

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import psutil
import sqlalchemy as sa
from sqlalchemy import Connection, exc

from darboux.storage.location import Location
from darboux.tasks.errors import InputError, StoreError

T = TypeVar("T")

PATIENCE = 60.0  # seconds to wait for a lock, or for a server to come back
_BUSY_SECONDS = 1.0  # SQLite's own wait, during which Ctrl-C is not heard
_WRITE_LOCK = int.from_bytes(b"darboux")
# The write-ahead log needs shared memory, which NFS, Lustre and the like do not give.
_LOCAL_FILE_SYSTEMS = frozenset(
    "apfs bcachefs btrfs ext2 ext3 ext4 f2fs hfs jfs overlay ramfs tmpfs ufs xfs zfs".split()
)


class Database:
    """Writers take turns on both systems, so no query depends on row locks, which SQLite lacks."""

    def __init__(self, location: Location, in_memory: bool = False) -> None:
        self.location = location
        self.is_sqlite = location.path is not None
        self.patience = PATIENCE
        self._was_reached = False
        if in_memory:
            self.engine = sa.create_engine("sqlite://", poolclass=sa.StaticPool)
        elif location.path is not None:
            self.engine = sa.create_engine(
                _sqlite_url(location.url, location.path), connect_args={"timeout": _BUSY_SECONDS}
            )
        else:
            self.engine = _postgres_engine(location)
        if self.is_sqlite:
            sa.event.listen(self.engine, "connect", _configure_sqlite)

    def close(self) -> None:
        self.engine.dispose()

    def write(self, work: Callable[[Connection], T], repeatable: bool = True) -> T:
        """Run `work` in one transaction. If the server goes away it is run again, and it may have
        been committed already: it must allow for that, or say that it is not repeatable."""
        lock = (
            "BEGIN IMMEDIATE" if self.is_sqlite else f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"
        )
        return self._transact(lock, work, repeatable)

    def read(self, work: Callable[[Connection], T]) -> T:
        """Run `work` on one snapshot."""
        return self._transact(self._snapshot, work, repeatable=True)

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """One snapshot for a reader that streams."""
        with self._explained(), self.engine.begin() as connection:
            connection.exec_driver_sql(self._snapshot)
            yield connection

    @property
    def _snapshot(self) -> str:
        return (
            "BEGIN"
            if self.is_sqlite
            else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
        )

    def _transact(self, opening: str, work: Callable[[Connection], T], repeatable: bool) -> T:
        deadline = time.monotonic() + self.patience
        with self._explained():
            while True:
                try:
                    with self.engine.begin() as connection:
                        connection.exec_driver_sql(opening)
                        self._was_reached = True
                        return work(connection)
                except exc.DBAPIError as error:
                    if not self._may_pass(error, repeatable) or time.monotonic() > deadline:
                        raise
                    time.sleep(0.25)

    def _may_pass(self, error: exc.DBAPIError, repeatable: bool) -> bool:
        if self.is_sqlite:
            return getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY")
        is_lost = error.connection_invalidated or not error.statement
        return is_lost and repeatable and self._was_reached

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except exc.DBAPIError as error:
            cause = self.location.redact(" ".join(str(error.orig).split()))
            if cause == "file is not a database":
                raise InputError(
                    f"{self.location} is not a Darboux store; it is untouched"
                ) from None
            raise StoreError(f"the store {self.location} cannot be used: {cause}") from None

    def now(self, connection: Connection) -> float:
        """Seconds since 1970 by the database's clock, the only one that all hosts share."""
        clock = (
            "(julianday('now') - 2440587.5) * 86400"
            if self.is_sqlite
            else "extract(epoch FROM clock_timestamp())"
        )
        return float(connection.exec_driver_sql(f"SELECT {clock}").scalar_one())

    def choose_journal(self) -> None:
        """With the log, readers never hold up a campaign. Without it, locks work across hosts."""
        if self.location.path is not None:
            mode = "wal" if file_system(self.location.path) in _LOCAL_FILE_SYSTEMS else "delete"
            # A read-only or busy file keeps the mode that it has.
            with contextlib.suppress(exc.OperationalError), self.engine.connect() as connection:
                if connection.exec_driver_sql("PRAGMA journal_mode").scalar() != mode:
                    connection.exec_driver_sql(f"PRAGMA journal_mode = {mode}")


def _sqlite_url(url: sa.URL, path: Path) -> sa.URL:
    """SQLite reads a file with a write-ahead log only if it may create that log. Where it may not,
    as in an archive, and there is none, nobody is writing."""
    if (
        os.access(path.absolute().parent, os.W_OK)
        or Path(f"{path}-wal").exists()
        or not path.exists()
    ):
        return url
    with contextlib.suppress(OSError), path.open("rb") as file:
        if file.read(19)[18:] == b"\x02":  # the header's mark of such a log
            return url.set(
                database=path.absolute().as_uri(), query={"immutable": "1", "uri": "true"}
            )
    return url


def file_system(path: Path) -> str:
    real = path.resolve()
    mounts = [m for m in psutil.disk_partitions(all=True) if real.is_relative_to(m.mountpoint)]
    return max(reversed(mounts), key=lambda m: len(m.mountpoint)).fstype if mounts else ""


def _configure_sqlite(connection: Any, _: object) -> None:
    connection.isolation_level = None  # transactions are begun by hand
    connection.execute("PRAGMA foreign_keys = ON")


def _postgres_engine(location: Location) -> sa.Engine:
    defaults = {"connect_timeout": "10", "client_encoding": "utf8", "tcp_user_timeout": "30000"}
    options = {name: value for name, value in defaults.items() if name not in location.url.query}
    try:
        return sa.create_engine(location.url, connect_args=options, hide_parameters=True)
    except ImportError:
        raise StoreError(
            "Postgres needs the 'postgres' extra: pip install 'psycopg[binary]'"
        ) from None
