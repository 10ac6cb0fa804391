"""Where a store is: a SQLite file or a Postgres database. A password is never shown."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from urllib.parse import quote, quote_plus, unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from darboux.tasks.errors import InputError, masked

DEFAULT = "darboux.db"
_SECRET_OPTION = re.compile(r"pass(?!file)|pwd|secret|scram", re.IGNORECASE)
# user:password@host, a URL that has lost a part, libpq's keywords, and a line of ~/.pgpass.
_ADDRESS = re.compile(
    r"[:/].*@|@.*:\d|:/|^\s*postgres(ql)?(\+\w+)?:|:(\d+|\*):.*:.*:"
    r"|(password|passwd|pwd|\bhost|\bdbname)\s*=",
    re.IGNORECASE | re.DOTALL,
)


def is_address(name: str) -> bool:
    """Whether what is given as a file's name is rather a server's address, which may hold a
    password. A file that has such a name already is reached as ./NAME or by its whole path."""
    folder, file = os.path.split(os.path.expanduser(name))  # noqa: PTH111  (a Path drops ./)
    if folder and os.path.isdir(folder):  # noqa: PTH112  (this one never raises)
        return bool(_ADDRESS.search(file)) and not Path(folder, file).exists()
    return bool(_ADDRESS.search(name))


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
        if is_address(text):
            raise InputError(
                "a store is a file name, or a URL that begins with postgresql://, such as "
                "postgresql://user@host/database. Keep the password in ~/.pgpass or $PGPASSWORD"
            )
        if text in ("", ":memory:"):
            raise InputError("the store must be a file, so that a campaign can be resumed")
        path = Path(text).expanduser()
        return cls(URL.create("sqlite", database=str(path.absolute())), path)

    def __str__(self) -> str:
        if self.path is not None:
            return str(self.path)
        url = self.url.difference_update_query(filter(_SECRET_OPTION.search, self.url.query))
        public = URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database, url.query
        )
        return public.render_as_string()

    def redact(self, message: str) -> str:
        options = self.url.normalized_query
        secrets = [
            secret for name in filter(_SECRET_OPTION.search, options) for secret in options[name]
        ]
        for secret in filter(None, (self.url.password, *secrets)):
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
    # A password that is out of its place would be shown as a part of the name.
    shown = unquote(str(Location(url, None)))
    after_password = text.partition("@")[2].partition("=")[0] if url.password else ""
    if "@" in f"{url.host}{url.database}{after_password}" or masked(shown) != shown:
        raise malformed
    return url.set(drivername="postgresql+psycopg")
