"""Where a store is: a SQLite file or a Postgres database. A password is never shown."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from urllib.parse import quote, quote_plus

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from darboux.tasks.errors import InputError

DEFAULT = "darboux.db"
_SECRET_OPTIONS = ("password", "sslpassword")


@dataclass(frozen=True)
class Location:
    url: URL = field(repr=False)
    path: Path | None  # of a SQLite file

    @classmethod
    def of(cls, given: str | os.PathLike[str] | None) -> Self:
        text = (os.environ.get("DARBOUX_DB") or DEFAULT) if given is None else os.fspath(given)
        scheme = re.match(r"\s*([A-Za-z][\w+]*)://", text)
        backend = scheme and scheme[1].lower().partition("+")[0]
        if backend in ("postgres", "postgresql"):
            return cls(_postgres_url(text.strip()), None)
        if backend == "sqlite":
            text = text.partition(":///")[2]
        elif backend or re.match(r"\s*postgres(ql)?:|.*\bpassword\s*=", text):
            raise InputError("a store is a file name, or a URL that begins with postgresql://")
        if text in ("", ":memory:"):
            raise InputError("the store must be a file, so that a campaign can be resumed")
        path = Path(text).expanduser()
        return cls(URL.create("sqlite", database=str(path.absolute())), path)

    def __str__(self) -> str:
        if self.path is not None:
            return str(self.path)
        url = self.url.difference_update_query(_SECRET_OPTIONS)
        public = URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database, url.query
        )
        return public.render_as_string()

    def redact(self, message: str) -> str:
        secrets = [self.url.password, *(self.url.query.get(name) for name in _SECRET_OPTIONS)]
        for secret in secrets:
            if isinstance(secret, str) and secret:
                for spelling in (secret, quote(secret, safe=""), quote_plus(secret)):
                    message = message.replace(spelling, "***")
        return message


def _postgres_url(text: str) -> URL:
    """Error messages here quote nothing: in a malformed URL any part may be the password."""
    malformed = InputError(
        "the Postgres URL is malformed: write postgresql://user:password@host:port/database, "
        "with %40 for an @ and %2F for a / in the password"
    )
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise malformed from None
    if "@" in (url.host or "") + (url.database or ""):
        raise malformed
    return url.set(drivername="postgresql+psycopg")
