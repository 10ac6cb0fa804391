"""Transactions on a store, alike on SQLite and Postgres. No wait is both silent and endless."""

import contextlib
import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, TypeVar

from sqlalchemy import Connection, Executable, exc

from darboux.storage.location import Location
from darboux.tasks.errors import InputError, StoreError

T = TypeVar("T")

PATIENCE = 60.0  # seconds to wait for a lock, or for a server to come back
NOTICE_SECONDS = 5.0  # a longer wait is reported to the user
LOCK_SECONDS = 1.0  # of one attempt to get a lock, during which Ctrl-C may not be heard
_LONGEST_ATTEMPT = 15.0  # an attempt that took longer was suspended, and not waiting
log = logging.getLogger("darboux")


class StoreLostError(StoreError):
    """The store was deleted or replaced while it was open, so a campaign cannot be resumed."""


class ObstacleError(StoreError):
    """Something is in a transaction's way that may pass, so the transaction is tried again."""


class Transaction(Enum):
    """What a transaction does, and whether it may be run twice."""

    READ = auto()
    WRITE = auto()
    WRITE_ONCE = auto()
    NOTE = auto()  # a WRITE that need not wait for the disk


class Database(ABC):
    """An open store. `opening.open_database` makes one.

    Writers take turns on both systems, so no query depends on row locks, which SQLite lacks.
    """

    def __init__(self, location: Location) -> None:
        self.location = location
        self.patience = PATIENCE

    @abstractmethod
    def close(self) -> None:
        """Close the connections, and delete any private copy."""

    def write(self, work: Callable[[Connection], T], repeatable: bool = True) -> T:
        """Run `work` in one transaction. If the server goes away it is run again, and it may have
        been committed already: it must allow for that, or say that it is not repeatable."""
        return self._transact(work, Transaction.WRITE if repeatable else Transaction.WRITE_ONCE)

    def note(self, work: Callable[[Connection], T]) -> T:
        """The same for what a resumed campaign would write again, such as a lease. It is seen at
        once, but a power cut before the next `write` may undo it."""
        return self._transact(work, Transaction.NOTE)

    def read(self, work: Callable[[Connection], T]) -> T:
        """Run `work` on one snapshot, which no writer changes. It may be run more than once."""
        return self._transact(work, Transaction.READ)

    def rows(self, query: Executable) -> Sequence[Any]:
        """The result of one query, on a snapshot of its own."""
        return self.read(lambda connection: connection.execute(query).all())

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """One snapshot for a reader that takes long. It holds up no writer."""
        with self._explained(), self._begin(Transaction.READ) as connection:
            yield connection

    @abstractmethod
    def _begin(self, kind: Transaction) -> contextlib.AbstractContextManager[Connection]:
        """One attempt at a transaction, which commits on leaving."""

    def _obstacle(self, error: exc.DBAPIError, kind: Transaction) -> str | None:
        """What is in the way, if trying again may help."""
        return None

    def _transact(self, work: Callable[[Connection], T], kind: Transaction) -> T:
        waited, was_reported = 0.0, False
        with self._explained():
            while True:
                began = time.monotonic()
                try:
                    with self._begin(kind) as connection:
                        return work(connection)
                except ObstacleError as error:
                    obstacle = str(error)
                except exc.DBAPIError as error:
                    if (found := self._obstacle(error, kind)) is None:
                        raise
                    obstacle = found
                time.sleep(0.25 if waited else 0.02)
                waited += min(
                    time.monotonic() - began, _LONGEST_ATTEMPT if waited else LOCK_SECONDS
                )
                if waited > self.patience:
                    raise StoreError(
                        f"gave up on the store {self.location} after {self.patience:.0f} s: "
                        f"{obstacle}"
                    )
                if waited > NOTICE_SECONDS and not was_reported:
                    was_reported = True
                    message = "Waiting up to %.0f s for the store %s: %s."
                    log.warning(message, self.patience, self.location, obstacle.rstrip("."))

    def _cause(self, error: exc.DBAPIError) -> str:
        return self.location.redact(" ".join(str(error.orig).split()))

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except exc.DBAPIError as error:
            cause = self._cause(error)
            if cause == "file is not a database":
                raise InputError(
                    f"{self.location} is not a Darboux store; it is untouched"
                ) from None
            raise StoreError(f"the store {self.location} cannot be used: {cause}") from None


def is_sqlite(connection: Connection) -> bool:
    """Whether the connection speaks SQLite's dialect, and not that of Postgres."""
    return connection.dialect.name == "sqlite"


def now(connection: Connection) -> float:
    """Seconds since 1970 by the database's clock, the only one that all hosts share."""
    clock = (
        "(julianday('now') - 2440587.5) * 86400"
        if is_sqlite(connection)
        else "extract(epoch FROM clock_timestamp())"
    )
    return float(connection.exec_driver_sql(f"SELECT {clock}").scalar_one())


def say_how_to_go_on(error: BaseException, advice: str) -> None:
    """Add to the error that stopped a run how to resume it, unless the store is gone."""
    if not isinstance(error, StoreLostError):
        error.add_note(f"What was finished is stored. {advice}")
