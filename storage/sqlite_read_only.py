"""Reading a SQLite store that is another user's, or read-only, without leaving a trace.

An ordinary reader makes the write-ahead log and its index if they are missing. They then belong
to the reader, or are read-only, and the owner can no longer write the store. This reader makes no
file. For each transaction it looks at what is there, and takes one of four ways:

| what is there | how the store is read |
|---|---|
| a store that uses no log | read-only, with SQLite's own locks |
| a log and its index: a run is going on | read-only, through that log |
| no log, or an empty one | the file alone, and again if a writer came meanwhile |
| a log without an index that we may read, or a crash's journal | through a private copy |
"""

import contextlib
import os
import sqlite3
import subprocess
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy import Connection, exc

from darboux.storage.database import LOCK_SECONDS, Database, ObstacleError, Transaction
from darboux.storage.location import Location
from darboux.storage.sqlite import PrivateCopy, SqliteDatabase, connect, error_name, locked_by
from darboux.storage.sqlite_files import Stamp, StoreFiles, keep_lock
from darboux.tasks.errors import StoreError

_USES_LOG, _HAS_CRASHED = "SQLITE_IOERR_LOCK", "SQLITE_READONLY_ROLLBACK"
# Only a writer can rebuild the index of a log, and one is about to.
_INDEX_NOT_READY = ("SQLITE_READONLY_RECOVERY", "SQLITE_READONLY_CANTINIT", "SQLITE_PROTOCOL")
# Two writes within one tick of the kernel's clock, of 10 ms at most, give a file the same time.
_TICK = 0.02
# One thread at a time, so that none finds the lock of another's `_locked` in its way.
_CHOOSING = threading.Lock()


class ReadOnlyFile(Database):
    """A SQLite store that is only read. No connection to it stays open between transactions."""

    def __init__(self, location: Location, files: StoreFiles) -> None:
        super().__init__(location)
        self.files = files
        self._shared = self._reader("mode=ro&readonly_shm=1")
        self._file_alone = self._reader("immutable=1")
        self._copy: tuple[Stamp, PrivateCopy] | None = None

    def _reader(self, options: str) -> SqliteDatabase:
        uri = f"{self.files.main.as_uri()}?{options}"
        return SqliteDatabase(self.location, lambda: connect(uri), sa.NullPool)

    def close(self) -> None:
        if self._copy:
            self._copy[1].close()
        self._copy = None

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Connection]:
        with contextlib.closing(PrivateCopy.of(self)) as copy, copy.snapshot() as connection:
            yield connection

    @contextlib.contextmanager
    def _begin(self, kind: Transaction) -> Iterator[Connection]:
        if kind is not Transaction.READ:
            raise StoreError(f"the store {self.location} was opened for reading only")
        with contextlib.ExitStack() as held:
            try:
                with _CHOOSING, self._locked() as outcome:
                    connection = held.enter_context(self._choose_reader(outcome, held)._begin(kind))
                    connection.exec_driver_sql("PRAGMA schema_version").scalar()  # its own lock
            except (OSError, sqlite3.Error) as error:
                is_closed = self.files.main.exists() and not os.access(self.files.main, os.R_OK)
                cause = "Permission denied" if is_closed else error  # SQLite does not say why
                raise StoreError(f"the store {self.location} cannot be read: {cause}") from None
            yield connection

    @contextlib.contextmanager
    def _locked(self) -> Iterator[str]:
        """Hold SQLite's shared lock, under which nobody deletes the log, and make no file.

        In the exclusive locking mode, SQLite takes the shared lock, and asks for the exclusive one
        before it opens a log. A read-only connection cannot get that, and stops there. Yields how
        its reading ended: with _USES_LOG, with _HAS_CRASHED, or as that of any reader would.
        """
        uri = f"{self.files.main.as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, timeout=0, uri=True)) as keeper:
            outcome = keep_lock(keeper)
            if outcome == "SQLITE_BUSY" and self.files.is_log_open_here:
                outcome = _USES_LOG  # a newer SQLite stops at our own connection, with the lock
            elif outcome == "SQLITE_BUSY":
                keeper.execute(f"PRAGMA busy_timeout = {LOCK_SECONDS * 1000:.0f}")
                outcome = keep_lock(keeper)
            if outcome == "SQLITE_BUSY":
                raise ObstacleError(locked_by(self.files))
            yield outcome

    def _choose_reader(self, outcome: str, held: contextlib.ExitStack) -> Database:
        """One of the four ways. What must last as long as the transaction goes into `held`."""
        if outcome not in (_USES_LOG, _HAS_CRASHED):
            return self._shared
        _, log, journal = stamp = self.files.stamp()
        if not log and not journal:
            held.enter_context(self._unchanged(stamp))
            return self._file_alone
        if log and all(os.access(f, os.R_OK) for f in (self.files.log, self.files.index)):
            return self._shared
        return self._copied(stamp)

    @contextlib.contextmanager
    def _unchanged(self, stamp: Stamp) -> Iterator[None]:
        """Discard what was read, and any error that it caused, if the store has been written."""
        if any(abs(time.time() - file[2] / 1e9) < _TICK for file in stamp if file):
            time.sleep(_TICK)  # from then on, every write changes the stamp
        try:
            yield
        except Exception:
            if self.files.stamp() == stamp:
                raise
        else:
            if self.files.stamp() == stamp:
                return
        raise ObstacleError("it keeps changing while it is read")

    def _copied(self, stamp: Stamp) -> PrivateCopy:
        """The store's files byte for byte, in a place where SQLite may repair them.

        Its backup API cannot read a store that needs repair. Another process makes the copy, since
        this one would lose its locks when it closed the files.
        """
        if self._copy is None or self._copy[0] != stamp:
            copy = PrivateCopy(self.location)
            sources = self.files.main, self.files.log, self.files.journal
            targets = copy.files.main, copy.files.log, copy.files.journal
            with self._unchanged(stamp):
                for source, target, is_there in zip(sources, targets, stamp, strict=True):
                    if is_there:
                        _copy_in_child(source, target)
            self._copy = stamp, copy
        return self._copy[1]

    def _obstacle(self, error: exc.DBAPIError, kind: Transaction) -> str | None:
        name = error_name(error)
        if name.startswith("SQLITE_BUSY") or name in _INDEX_NOT_READY:
            return locked_by(self.files)
        return None


def _copy_in_child(source: Path, target: Path) -> None:
    target.touch(mode=0o600)  # or else the copy of a read-only store is read-only
    done = subprocess.run(["cp", source, target], capture_output=True, text=True, check=False)
    if done.returncode:
        raise OSError(done.stderr.strip())
