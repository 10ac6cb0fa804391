"""A user's file as text, and its lines. Every file that a user writes is read here."""

import json
import re
import sys
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from darboux.tasks.errors import InputError

MOST_BYTES = 10_000_000
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")  # in the saved output of a terminal
# Each branch begins with one fixed character, so that a search skips to those.
_LINE_END = re.compile(r"\r(?:\r{0,2}\n)?|\n|\x85|\u2028|\u2029")
_WORKBOOK = "A workbook must be saved as 'CSV UTF-8'"


@dataclass(frozen=True)
class Entry:
    """One potential of a file: its name if it has one, and the line on which it begins."""

    name: str | None
    formula: str
    line: int
    heading: str = field(default="", compare=False, repr=False)  # of its column


# Whether the list that is being cut up holds differential equations, and not potentials.
LISTS_EQUATIONS = ContextVar("lists_equations", default=False)


class LineFault(Exception):
    """A mistake in the layout of a file, at one line."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line, self.message = line, message

    def in_file(self, name: str) -> InputError:
        return InputError(f"{name}, line {self.line}: {self.message}")


def read_source(file: str | Path, encoding: str | None) -> tuple[str, str]:
    """A file's name for messages, and its text. The file `-` is the standard input."""
    name = "standard input" if file == "-" else str(file)
    try:
        if file != "-":
            with Path(file).open("rb") as stream:
                data = stream.read(MOST_BYTES + 1)
        elif hasattr(sys.stdin, "buffer"):
            data = sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            raise InputError("there is no standard input here: name a file")
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{name} is longer than the limit of {MOST_BYTES // 10**6} MB")
    try:
        # json.detect_encoding tells Unicode's own forms apart, and never names a code page.
        return name, _decoded(data, encoding or json.detect_encoding(data))
    except LineFault as fault:
        raise fault.in_file(name) from None


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise LineFault(
            len(physical_lines(error.object[: error.start].decode(encoding, "replace"))),
            f"this is not text in {encoding.upper()}: save the file as UTF-8, or name its "
            f"encoding, as in --encoding cp1252. {_WORKBOOK}",
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    if "\0" in text:
        line = len(physical_lines(text.partition("\0")[0]))
        raise LineFault(line, f"a NUL byte; the file is damaged, or no text. {_WORKBOOK}")
    return text.removeprefix("\ufeff")


def physical_lines(text: str) -> list[str]:
    """All lines, whatever ends them, without the marks that editors leave in a file."""
    text = _COLOUR.sub("", text).replace("\n\ufeff", "\n")
    return _LINE_END.split(text.replace("\ufeff", " ").replace("\x1a", " "))
