"""What every command that has a store is given: the way to open it, and the way to print."""

import shlex
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import click

from darboux.render.json_stream import json_pieces

if TYPE_CHECKING:
    from darboux.storage.database import Database
    from darboux.storage.opening import Access


@dataclass
class Terminal:
    """The options --db, --json and --full. A command checks its input before it opens the store."""

    db: str | None
    as_json: bool
    full: bool = False
    database: "Database" = field(init=False)

    def open(self, access: "Access | None" = None, must_exist: bool = False) -> "Database":
        """By default for reading."""
        from darboux.storage.opening import Access, open_database, require_store

        if must_exist:
            require_store(self.db)
        self.database = open_database(self.db, access or Access.READ)
        click.get_current_context().call_on_close(self.database.close)
        return self.database

    def command(self, *words: object) -> str:
        """A darboux command on the same store, to be suggested."""
        store = [] if self.db is None else ["--db", str(self.database.location)]
        return shlex.join(["darboux", *map(str, words), *store])

    def resumption(self, campaign: int | None) -> str:
        return self.command("resume", campaign)

    def warn(self, message: str) -> None:
        click.echo(f"Warning. {message}", err=True)

    def say(self, document: dict[str, Any], lines: Iterable[str], **lists: Iterable[Any]) -> None:
        """Print the lines, or with --json the document and its lists."""
        pieces = json_pieces(document, **lists) if self.as_json else (f"{line}\n" for line in lines)
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
