"""A user's own SQL: one statement, which cannot write."""

import sqlite3
from decimal import Decimal
from typing import Any

from darboux.storage.database import Database
from darboux.tasks.errors import InputError

_READING = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)


def select(database: Database, statement: str) -> tuple[list[str], list[list[Any]]]:
    """Column names and rows. All rows are fetched at once, so that no lock waits on a reader."""
    with database.snapshot() as connection:
        driver: Any = connection.connection.driver_connection
        try:
            names, rows = (_in_sqlite if database.is_sqlite else _in_postgres)(driver, statement)
        except (database.engine.dialect.loaded_dbapi.Error, ValueError) as error:
            cause = str(error).strip().splitlines()[0]
            if cause in ("not authorized", "authorization denied") or "view" in cause:
                cause = "it does more than read"
            raise InputError(
                "--sql takes one SELECT over the views of docs/queries.md, and this one fails: "
                f"{cause}"
            ) from None
        finally:
            connection.rollback()
    return names, [list(map(_plain, row)) for row in rows]


def _in_sqlite(driver: sqlite3.Connection, statement: str) -> tuple[list[str], list[Any]]:
    driver.set_authorizer(
        lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY
    )
    driver.set_progress_handler(lambda: 0, 100_000)  # lets Ctrl-C in
    try:
        cursor = driver.execute(statement)
        if cursor.description is None:
            raise ValueError("it is empty")
        return [column[0] for column in cursor.description], cursor.fetchall()
    finally:
        driver.set_authorizer(None)
        driver.set_progress_handler(None, 0)


def _in_postgres(driver: Any, statement: str) -> tuple[list[str], list[Any]]:
    """A named cursor takes a single query, so none can end the read-only transaction."""
    with driver.cursor(name="statement") as cursor:
        cursor.execute(statement)
        return [column.name for column in cursor.description], cursor.fetchall()


def _plain(value: Any) -> Any:
    """The same value from both systems: SQLite has no booleans and no decimals."""
    if isinstance(value, Decimal):
        value = int(value) if value.is_finite() and value == int(value) else float(value)
    if isinstance(value, float) and not abs(value) < float("inf"):
        return str(value)
    if isinstance(value, bool):
        return int(value)
    return value if value is None or isinstance(value, int | float | str) else str(value)
