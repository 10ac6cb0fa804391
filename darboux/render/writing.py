"""Exporting a campaign, one of its problems or one stratum, piece by piece."""

import contextlib
import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from darboux.campaigns.documents import Document
from darboux.render import latex, programs, singular, spreadsheet
from darboux.render.campaigns import notice
from darboux.render.formats import PROOF_ENDINGS
from darboux.render.json_stream import json_pieces
from darboux.storage import campaigns
from darboux.storage.database import Database
from darboux.storage.location import is_address
from darboux.storage.permissions import create_like
from darboux.storage.sqlite_files import database_beside, is_database
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.workers.errands import Errands

_PROGRAMS: dict[str, Callable[[], programs.Program]] = {
    "sympy": programs.Sympy,
    "sage": programs.Sage,
    "maple": programs.Maple,
    "mathematica": programs.Mathematica,
    "singular": singular.Singular,
}
# /dev/stdout is written as it stands, also when the shell has sent it to a file.
_STREAM_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))


def pieces(format: str, document: Document, errands: "Errands | None" = None) -> Iterator[str]:
    """The text of an export in one of the formats of `formats.FORMATS`. `errands` find proofs."""
    heading = document.heading
    if format in PROOF_ENDINGS:
        from darboux.campaigns import proofs

        assert errands is not None and heading.campaign is not None
        found, others = proofs.proofs_of(document, errands)
        if format == "certificate":
            return iter([proofs.certificate_text(heading.campaign, found, others)])
        return latex.proofs(heading.name, found, others)
    if format == "json":
        return json_pieces(heading.to_json(), problems=document.problems())
    if format == "latex":
        return latex.document(notice(heading), heading.name, document.solved())
    about = {key: getattr(heading, key) for key in ("campaign", "name", "complete", "certainty")}
    about["open"] = heading.open_problems > 0
    write = spreadsheet.write if format == "csv" else _PROGRAMS[format]().write
    return write(notice(heading), about, document.solved())


def save(path: Path, content: Iterable[bytes], database: Database | None = None) -> None:
    """Write an output file. It appears whole or not at all, with the permissions of the file that
    it replaces, and never in place of a database or of an input of the store's campaigns."""
    if is_address(str(path)):
        raise InputError("the output is the name of a file, not the address of a server")
    real = Path(os.path.realpath(path))
    try:
        _require_expendable(path, real, database)
        is_stream = path.exists() and (not path.is_file() or path.parent in _STREAM_FOLDERS)
        partial = path if is_stream else real.with_name(f".darboux-{secrets.token_hex(8)}")
        if path.exists() and not is_stream:
            create_like(partial, real, keep_owner=True)
        file = partial.open("ab")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        with file:
            file.writelines(content)
        if not is_stream:
            partial.replace(real)
    finally:
        if not is_stream:
            partial.unlink(missing_ok=True)


def _require_expendable(path: Path, real: Path, database: Database | None) -> None:
    """`real` is where the links lead."""
    store = database and database.location.path
    if path.is_file():
        if store and store.exists() and path.samefile(store):
            raise InputError(f"{path} is the store itself: name another file")
        if not os.access(path, os.R_OK | os.W_OK):
            raise InputError(f"{path} is protected by its permissions: name another file")
        for number, source in campaigns.inputs(database) if database else ():
            with contextlib.suppress(OSError):  # it has gone, or is on another machine
                if path.samefile(source):
                    raise InputError(f"{path} is an input of campaign {number}: name another file")
    if other := database_beside(real):  # first, since a look into an index would drop its locks
        raise InputError(f"{path} is a working file of the database {other}: name another file")
    if is_database(real):
        raise InputError(f"{path} is a store or another SQLite database: name another file")
