"""A SQLite store on disk: its file, and the files that SQLite keeps beside it.

While a store NAME is open, SQLite keeps the newest transactions in a write-ahead log, NAME-wal,
with an index NAME-shm. Whoever opens the store first makes the two, and whoever closes it last
deletes them. On a network file system there is a rollback journal, NAME-journal, in their place.

Only SQLite opens these files in this process. Closing any other descriptor of one would drop every
lock that SQLite holds on it.
"""

import contextlib
import os
import sqlite3
import time
from pathlib import Path

import psutil

from darboux.storage.database import LOCK_SECONDS
from darboux.tasks.errors import InputError, StoreError

# The write-ahead log needs shared memory, which NFS, Lustre and the like do not give.
_LOCAL_FILE_SYSTEMS = frozenset(
    "apfs bcachefs btrfs ext2 ext3 ext4 f2fs hfs jfs overlay ramfs tmpfs ufs xfs zfs".split()
)
_ENDINGS = ("wal", "shm", "journal")

Identity = tuple[int, int]  # device and inode
Stamp = tuple[tuple[int, int, int] | None, ...]


def file_status(path: Path) -> os.stat_result | None:
    """None if there is no such file."""
    try:
        return path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None


def identity(path: Path) -> Identity | None:
    """What tells this file from another that later has its name. None if there is none."""
    return (found.st_dev, found.st_ino) if (found := file_status(path)) else None


def _stamp(path: Path) -> tuple[int, int, int] | None:
    """None for a file that is missing or empty."""
    found = file_status(path)
    return (found.st_ino, found.st_size, found.st_mtime_ns) if found and found.st_size else None


def is_database(path: Path) -> bool:
    """Whether the file is, or may be, a SQLite database. SQLite is asked, since it alone can close
    a file without dropping the locks that this process holds on it."""
    if not path.is_file():
        return False
    try:
        uri = f"{path.absolute().as_uri()}?immutable=1"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as connection:
            return bool(connection.execute("PRAGMA page_count").fetchone()[0])
    except sqlite3.Error as error:
        return error.sqlite_errorname != "SQLITE_NOTADB"


def keep_lock(connection: sqlite3.Connection) -> str:
    """Begin to read in the mode in which SQLite gives up no lock until the connection is closed.

    Returns SQLite's name for the outcome. A lock that was taken before an error is kept too.
    """
    connection.execute("PRAGMA locking_mode = EXCLUSIVE")
    try:
        connection.execute("PRAGMA schema_version").fetchall()
    except sqlite3.Error as error:
        return error.sqlite_errorname
    return "SQLITE_OK"


def database_beside(path: Path) -> Path | None:
    """The database whose log, index or journal has this name, whether that exists now or not."""
    name, _, ending = str(path).rpartition("-")
    return Path(name) if ending in _ENDINGS and is_database(Path(name)) else None


def file_system(path: Path) -> str:
    """The type of the file system that holds the path, such as ext4 or nfs4."""
    real = path.resolve()
    mounts = [m for m in psutil.disk_partitions(all=True) if real.is_relative_to(m.mountpoint)]
    return max(reversed(mounts), key=lambda m: len(m.mountpoint)).fstype if mounts else ""


class StoreFiles:
    """The file of a store, and SQLite's files beside it, which may not exist."""

    def __init__(self, path: Path) -> None:
        self.main = path.resolve()
        self.log, self.index, self.journal = (Path(f"{self.main}-{end}") for end in _ENDINGS)

    @property
    def can_have_log(self) -> bool:
        """Whether the file system is one on which a write-ahead log works."""
        return file_system(self.main) in _LOCAL_FILE_SYSTEMS

    @property
    def is_mine(self) -> bool:
        """Whether this user owns the store, and may write every file that SQLite needs."""
        return (
            self.main.stat().st_uid == os.geteuid()
            and os.access(self.main, os.W_OK)
            and os.access(self.main.parent, os.W_OK)
            and not self._unwritable()
        )

    @property
    def has_anothers_log(self) -> bool:
        """Whether another user has made the log or its index."""
        present = filter(None, map(file_status, (self.log, self.index)))
        return any(found.st_uid != os.geteuid() for found in present)

    @property
    def log_size(self) -> int:
        """In bytes; 0 if there is no log."""
        return stamp[1] if (stamp := _stamp(self.log)) else 0

    def stamp(self) -> Stamp:
        """A value that changes whenever something is written to the store."""
        return tuple(map(_stamp, (self.main, self.log, self.journal)))

    @property
    def is_log_open_here(self) -> bool:
        """Whether a connection of this process reads or writes through the log."""
        return any(file.path == str(self.index) for file in psutil.Process().open_files())

    def prepare_for_writing(self) -> None:
        """Clear away what another program's reader has left, or say why we cannot write."""
        folder = self.main.parent
        if other := self._rival():
            raise InputError(
                f"a store cannot be named {self.main.name} beside the database {other}: SQLite "
                "would take one for a working file of the other, and delete it"
            )
        if not os.access(folder, os.W_OK):
            raise StoreError(f"you may not write in the folder {folder}, which holds the store")
        if self.main.exists() and not os.access(self.main, os.W_OK):
            raise StoreError(
                f"you may not write the store {self.main}. To go on from its results, make a "
                "store of your own with 'darboux db copy'"
            )
        for file in self._unwritable():
            with contextlib.suppress(OSError):  # it works for our own files only
                file.chmod(self.main.stat().st_mode & 0o777)
        if self._unwritable():
            with contextlib.suppress(OSError, sqlite3.Error):
                self._discard_unused()
        if self._unwritable():
            time.sleep(LOCK_SECONDS)  # a colleague who has just made the log is about to share it
        if left := self._unwritable():
            raise StoreError(
                f"another user's program has left {' and '.join(map(str, left))}, which you may "
                "not write. Ask that user to close the program, and to make these files writable "
                "for you. Never delete a -wal file that is not empty: it holds results"
            )

    def _discard_unused(self) -> None:
        """Remove another user's index and empty log. SQLite removes only those that it may write.

        In the exclusive locking mode SQLite does without the index. It locks out every other
        connection before it opens the log, and keeps that lock until it is closed.
        """
        uri = f"{self.main.as_uri()}?mode=rw"
        with contextlib.closing(sqlite3.connect(uri, timeout=0, uri=True)) as alone:
            if keep_lock(alone) in ("SQLITE_OK", "SQLITE_CANTOPEN"):  # we may not even read the log
                for file in self._unwritable():
                    if file == self.index or not file.stat().st_size:  # else it holds results
                        file.unlink()

    def _rival(self) -> Path | None:
        """A database of which this store would be a working file, or the reverse.

        The second is asked of a new store only: a look into an open index would drop its locks.
        """
        is_new = _stamp(self.main) is None
        beside = filter(is_database, (self.log, self.index, self.journal) if is_new else ())
        return database_beside(self.main) or next(beside, None)

    def share_log(self) -> None:
        """Give the log the store's group. SQLite copies the store's permissions only, which
        would shut out the other members of a group that shares the store."""
        for file in (self.log, self.index):
            with contextlib.suppress(OSError):
                os.chown(file, -1, self.main.stat().st_gid, follow_symlinks=False)

    def other_processes(self) -> list[int]:
        """The other processes of this host that have the store open: the suspended ones, if any.

        Another user's files are hidden from us, so there it must do that the program is Darboux.
        """
        found: dict[int, bool] = {}
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error, OSError):
                is_suspended = process.status() == psutil.STATUS_STOPPED
                try:
                    is_user = any(file.path == str(self.main) for file in process.open_files())
                except psutil.AccessDenied:
                    is_user = is_suspended and "darboux" in " ".join(process.cmdline())
                if is_user and process.pid != os.getpid():
                    found[process.pid] = is_suspended
        return [pid for pid, is_suspended in found.items() if is_suspended] or list(found)

    def _unwritable(self) -> list[Path]:
        return [f for f in (self.log, self.index) if f.exists() and not os.access(f, os.W_OK)]
