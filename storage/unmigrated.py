"""Reading a store whose format only its owner should bring up to date."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

from sqlalchemy import Connection, exc

from darboux.storage.database import Database, Transaction
from darboux.tasks.errors import StoreError

# While the original keeps changing, a copy serves for this many times as long as it took to make.
_COPY_LIFETIME = 5


class UnmigratedStore(Database):
    """Reads a private substitute, such as a migrated copy, until the original can be read itself.

    `substitute` makes one, or gives the original back once that has today's format. It is asked
    again when the value of `stamp` has changed, so that `darboux serve` keeps up with the original.
    """

    def __init__(
        self,
        original: Database,
        substitute: Callable[[Database], Database],
        stamp: Callable[[], object],
    ) -> None:
        super().__init__(original.location)
        self._original, self._substitute, self._stamp = original, substitute, stamp
        self._renewing = threading.Lock()
        self._renew()

    def close(self) -> None:
        self._current.close()
        self._original.close()

    @contextlib.contextmanager
    def snapshot(self) -> Iterator[Connection]:
        source = self._source()
        with source.snapshot() as connection:
            yield connection

    def _begin(self, kind: Transaction) -> contextlib.AbstractContextManager[Connection]:
        if kind is not Transaction.READ:
            raise StoreError(f"the store {self.location} was opened for reading only")
        return self._source()._begin(kind)

    def _obstacle(self, error: exc.DBAPIError, kind: Transaction) -> str | None:
        return self._current._obstacle(error, kind)

    def _source(self) -> Database:
        with self._renewing:
            may_renew = self._current is not self._original and time.monotonic() > self._kept_until
            if may_renew and self._stamp() != self._made_at:
                self._renew()
            return self._current

    def _renew(self) -> None:
        """The last substitute deletes itself, once no thread reads it."""
        began, stamp = time.monotonic(), self._stamp()
        self._current = self._substitute(self._original)
        self._made_at = stamp
        self._kept_until = began + _COPY_LIFETIME * (time.monotonic() - began)
