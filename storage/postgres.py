"""A store in Postgres. Settings and locks last one transaction, so a pooler may come between."""

import contextlib
import re
import time
from collections.abc import Iterator
from typing import Any, TypeVar

import psycopg
import sqlalchemy as sa
from psycopg.abc import PQGen
from sqlalchemy import Connection, exc

from darboux.storage import database
from darboux.storage.database import LOCK_SECONDS, Database, StoreLostError, Transaction, log
from darboux.storage.location import Location
from darboux.storage.schema import VERSION_TABLE

T = TypeVar("T")

# The server ends a writer's transaction that is idle for so long, as after Ctrl-Z. It is less
# than the other writers' patience, so they go on, and the suspended one repeats its transaction.
IDLE_SECONDS = 30.0
_REMINDER_SECONDS = 60.0
_BRIEF = (Transaction.WRITE, Transaction.NOTE)
_WRITE_LOCK = int.from_bytes(b"darboux")
_DEFAULTS = {
    "connect_timeout": "10",
    "client_encoding": "utf8",
    "fallback_application_name": "darboux",
    # These notice a host that has vanished, whether we are sending or waiting.
    "tcp_user_timeout": "30000",
    "keepalives_idle": "15",
    "keepalives_interval": "5",
}
_LOCK_TIMEOUT = "55P03"
_CONFLICTS = ("40001", "40P01")  # with a standby's recovery, and a deadlock
_NO_SUCH_TABLE = "42P01"
_NO_DATABASE = r'database ".*" does not exist'  # a failed connection has no code
_LOCK_HOLDER = f"""
    SELECT pid, usename, host(client_addr) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND database = datid AND datname = current_database()
        AND (classid::bigint << 32) + objid::bigint = {_WRITE_LOCK}"""


class _SilenceError(psycopg.OperationalError):
    """The connection is open, but nothing comes back."""


class _WatchedConnection(psycopg.Connection[Any]):
    """A connection that notices a server, or a pooler, that has stopped answering."""

    store: str
    silence_limit: float | None  # None where a statement may rightly take long

    def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
        return super().wait(self._watched(gen), *arguments, **options)

    def _watched(self, exchange: PQGen[T]) -> PQGen[T]:
        """psycopg resumes an exchange several times a second, and says whether data has come."""
        silence, next_notice, last = 0.0, database.NOTICE_SECONDS, time.monotonic()
        try:
            wanted = next(exchange)
            while True:
                is_ready = yield wanted
                now = time.monotonic()
                # A long step means that this process was suspended, not that the server was silent.
                silence, last = 0.0 if is_ready else silence + min(now - last, 1.0), now
                if self.silence_limit is not None and silence > self.silence_limit:
                    self.close()
                    raise _SilenceError(f"the server has not answered for {silence:.0f} s")
                if silence > next_notice:
                    next_notice += _REMINDER_SECONDS
                    log.warning(
                        "Waiting for the store %s: no answer for %.0f s.", self.store, silence
                    )
                wanted = exchange.send(is_ready)
        except StopIteration as end:
            result: T = end.value
            return result


class PostgresDatabase(Database):
    """A store in a Postgres database, or in one schema of it."""

    def __init__(self, location: Location) -> None:
        super().__init__(location)
        options = {name: v for name, v in _DEFAULTS.items() if name not in location.url.query}
        # Whatever the site's default, a writer must see what was committed while it waited.
        self._engine = sa.create_engine(
            location.url,
            connect_args=options,
            hide_parameters=True,
            isolation_level="READ COMMITTED",
        )
        sa.event.listen(self._engine, "do_connect", self._connect)
        self._was_reached = False
        self._identity: tuple[int, int] | None = None  # of the database, and of our format table

    def close(self) -> None:
        self._engine.dispose()

    @property
    def _silence_limit(self) -> float:
        return self.patience + 2 * LOCK_SECONDS

    def _connect(self, _dialect: object, _record: object, arguments: Any, options: Any) -> Any:
        connection = _WatchedConnection.connect(*arguments, **options)
        connection.store, connection.silence_limit = str(self.location), self._silence_limit
        try:
            # A pooler greets us with a process id of its own invention. Behind it, the next
            # transaction may reach another session, which lacks our prepared statements.
            server = connection.execute("SELECT pg_backend_pid()").fetchone()
            if server != (connection.info.backend_pid,):
                connection.prepare_threshold = None
            connection.rollback()
        except BaseException:
            connection.close()
            raise
        return connection

    @contextlib.contextmanager
    def _begin(self, kind: Transaction) -> Iterator[Connection]:
        with self._engine.begin() as connection:
            driver: Any = connection.connection.driver_connection
            driver.silence_limit = self._silence_limit
            if kind is Transaction.READ:
                connection.exec_driver_sql(
                    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; "
                    f"SET LOCAL lock_timeout = {1000 * LOCK_SECONDS:.0f}"
                )
            else:
                self._take_turn(connection, kind)
            self._was_reached = True
            if kind not in _BRIEF:  # a user's query, a copy or a migration may be long
                driver.silence_limit = None
            yield connection

    def _take_turn(self, connection: Connection, kind: Transaction) -> None:
        """Wait for the other writers, and check that the store is the one we have been writing."""
        idle = IDLE_SECONDS if kind in _BRIEF else 0  # 0 is no limit
        *_, database_id, table_id = connection.exec_driver_sql(
            f"SELECT set_config('lock_timeout', '{1000 * LOCK_SECONDS:.0f}', true), "
            f"set_config('idle_in_transaction_session_timeout', '{1000 * idle:.0f}', true), "
            f"pg_advisory_xact_lock({_WRITE_LOCK}), "
            "(SELECT oid FROM pg_database WHERE datname = current_database()), "
            f"to_regclass('{VERSION_TABLE}')::oid"
        ).one()
        if self._identity not in (None, (database_id, table_id)):
            raise self._lost()
        if table_id is not None:
            self._identity = database_id, table_id

    def _obstacle(self, error: exc.DBAPIError, kind: Transaction) -> str | None:
        state, cause = getattr(error.orig, "sqlstate", None), self._cause(error)
        is_unreachable = not error.statement and not error.connection_invalidated and not state
        if self._identity and (
            state == _NO_SUCH_TABLE or (is_unreachable and re.search(_NO_DATABASE, cause))
        ):
            raise self._lost() from None
        if state == _LOCK_TIMEOUT:
            return f"{self._lock_holder()} has locked it"
        if isinstance(error.orig, _SilenceError) or kind is Transaction.WRITE_ONCE:
            return None
        is_lost = error.connection_invalidated or not error.statement
        return cause if state in _CONFLICTS or (is_lost and self._was_reached) else None

    def _lock_holder(self) -> str:
        with contextlib.suppress(exc.DBAPIError), self._engine.connect() as connection:
            for pid, user, host in connection.exec_driver_sql(_LOCK_HOLDER).all():
                return f"the Postgres session {pid} of {user}" + (f" from {host}" if host else "")
        return "another Postgres session"

    def _lost(self) -> StoreLostError:
        return StoreLostError(
            f"the store {self.location} was dropped or replaced while it was open, "
            "so the results are not in it"
        )
