"""Exporting a campaign, one of its problems or one stratum, piece by piece."""

import secrets
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from darboux.exports import latex, programs, singular, spreadsheet
from darboux.reports.documents import json_pieces
from darboux.storage.database import Database
from darboux.tasks.errors import InputError
from darboux.tasks.jobs import Json

_PROGRAMS: dict[str, Callable[[], programs.Program]] = {
    "sympy": programs.Sympy,
    "sage": programs.Sage,
    "maple": programs.Maple,
    "mathematica": programs.Mathematica,
    "singular": singular.Singular,
}
_DOCUMENTS: dict[str, Callable[[Json, Iterable[Json]], Iterator[str]]] = {
    "json": lambda heading, problems: json_pieces(heading, problems=problems),
    "csv": spreadsheet.write,
    "latex": latex.write,
}


def pieces(format: str, heading: Json, problems: Iterable[Json]) -> Iterator[str]:
    write = _PROGRAMS[format]().write if format in _PROGRAMS else _DOCUMENTS[format]
    return write(heading, problems)


def save(path: Path, content: Iterable[bytes], database: Database | None = None) -> None:
    """The file appears whole or not at all, and never in place of the store."""
    store = database and database.location.path
    if store and store.exists() and path.exists() and path.samefile(store):
        raise InputError(f"{path} is the store itself: name another file")
    in_place = path.exists() and not path.is_file()  # a pipe or a device
    partial = path if in_place else path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        file = partial.open("wb")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        with file:
            file.writelines(content)
        if not in_place:
            partial.replace(path)
    finally:
        if not in_place:
            partial.unlink(missing_ok=True)
