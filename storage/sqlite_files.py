"""A SQLite store on disk: its file, the files that SQLite keeps beside it, and their locks.

While a store NAME is open, SQLite keeps the newest transactions in a write-ahead log, NAME-wal,
with an index NAME-shm. Whoever opens the store first makes the two, and whoever closes it last
deletes them. On a network file system there is a rollback journal, NAME-journal, in their place.
"""

import contextlib
import errno
import fcntl
import os
import sqlite3
import struct
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import psutil

from darboux.storage.database import LOCK_SECONDS, ObstacleError
from darboux.tasks.errors import InputError, StoreError

# The write-ahead log needs shared memory, which NFS, Lustre and the like do not give.
_LOCAL_FILE_SYSTEMS = frozenset(
    "apfs bcachefs btrfs ext2 ext3 ext4 f2fs hfs jfs overlay ramfs tmpfs ufs xfs zfs".split()
)
# The start and length of the bytes that every SQLite connection locks, shared while it has the
# log open, and exclusively to delete the log.
_LOCKED_BYTES = (0x40000002, 510)
_ENDINGS = ("wal", "shm", "journal")

Identity = tuple[int, int]  # device and inode
Stamp = tuple[tuple[int, int, int] | None, ...]

# Closing any descriptor of a file drops every lock that SQLite holds on it in this process. So
# the descriptors that are opened here are never closed, but used again.
_idle_descriptors: defaultdict[tuple[Identity | None, bool], list[int]] = defaultdict(list)


def identity(path: Path) -> Identity | None:
    """What tells this file from another that later has its name. None if there is none."""
    try:
        found = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return found.st_dev, found.st_ino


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
        for file in (self.log, self.index):
            with contextlib.suppress(FileNotFoundError):
                if file.stat().st_uid != os.geteuid():
                    return True
        return False

    @property
    def log_size(self) -> int:
        """In bytes; 0 if there is no log."""
        return stamp[1] if (stamp := _stamp(self.log)) else 0

    def stamp(self) -> Stamp:
        """A value that changes whenever something is written to the store."""
        return tuple(map(_stamp, (self.main, self.log, self.journal)))

    @contextlib.contextmanager
    def locked(self, exclusive: bool = False) -> Iterator[int]:
        """Hold the lock of a SQLite connection, and yield a descriptor of the store's file.

        Under the shared lock nobody deletes the log. Under the exclusive one nobody has it open.
        """
        idle = _idle_descriptors[identity(self.main), exclusive]
        try:
            descriptor = idle.pop()
        except IndexError:
            descriptor = os.open(self.main, os.O_RDWR if exclusive else os.O_RDONLY)
        try:
            _lock(descriptor, fcntl.F_WRLCK if exclusive else fcntl.F_RDLCK)
            yield descriptor
        finally:
            _lock(descriptor, fcntl.F_UNLCK)
            idle.append(descriptor)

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
            with contextlib.suppress(OSError, ObstacleError), self.locked(exclusive=True):
                for file in self._unwritable():
                    if file == self.index or not file.stat().st_size:  # else it holds results
                        file.unlink()
        if self._unwritable():
            time.sleep(LOCK_SECONDS)  # a colleague who has just made the log is about to share it
        if left := self._unwritable():
            raise StoreError(
                f"another user's program has left {' and '.join(map(str, left))}, which you may "
                "not write. Ask that user to close the program, and to make these files writable "
                "for you. Never delete a -wal file that is not empty: it holds results"
            )

    def _rival(self) -> Path | None:
        """A database of which this store would be a working file, or the reverse.

        The second is asked of a new store only: a look into an open index would drop its locks.
        """
        is_new = not (self.main.exists() and self.main.stat().st_size)
        beside = filter(is_database, (self.log, self.index, self.journal) if is_new else ())
        return database_beside(self.main) or next(beside, None)

    def share_log(self) -> None:
        """Give the log the store's group. SQLite copies the store's permissions only, which
        would shut out the other members of a group that shares the store."""
        for file in (self.log, self.index):
            with contextlib.suppress(OSError):
                os.chown(file, -1, self.main.stat().st_gid, follow_symlinks=False)

    def lock_holders(self) -> list[int]:
        """The other processes of this host that may be in a writer's way, as far as Linux tells."""
        # With a log, a writer locks the index, and readers are in nobody's way.
        has_log = self.index.exists()
        with contextlib.suppress(OSError):
            found = (self.index if has_log else self.main).stat()
            file = f"{os.major(found.st_dev):02x}:{os.minor(found.st_dev):02x}:{found.st_ino}"
            locks = [line.split() for line in Path("/proc/locks").read_text().splitlines()]
            holders = {
                int(pid)
                for *_, kind, pid, where, _, _ in locks
                if where == file and (kind == "WRITE" or not has_log)
            }
            return sorted(pid for pid in holders if pid > 0 and pid != os.getpid())
        return []

    def _unwritable(self) -> list[Path]:
        return [f for f in (self.log, self.index) if f.exists() and not os.access(f, os.W_OK)]


def _stamp(path: Path) -> tuple[int, int, int] | None:
    """None for a file that is missing or empty."""
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    return (found.st_ino, found.st_size, found.st_mtime_ns) if found.st_size else None


def _lock(descriptor: int, kind: int) -> None:
    """This lock belongs to the descriptor, not to the process, so it does not merge with the
    locks of SQLite. A reader does without it where the system has no such locks."""
    try:
        if not hasattr(fcntl, "F_OFD_SETLK"):
            raise OSError(errno.ENOSYS, "no locks on descriptors")
        request = struct.pack("hhqqi4x", kind, os.SEEK_SET, *_LOCKED_BYTES, 0)
        fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, request)
    except (BlockingIOError, PermissionError):
        raise ObstacleError("another process has locked it") from None
    except OSError:
        if kind == fcntl.F_WRLCK:
            raise
