"""Text files as editors save them."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from darboux.tasks.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path, encoding: str | None = None) -> str:
    try:
        return decode(path.read_bytes(), encoding, str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def decode(data: bytes, encoding: str | None, source: str) -> str:
    """By the byte-order mark, else as UTF-16 or UTF-8 if it is that, else as Windows-1252."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"{source} is not text in {encoding}: {error}") from None
    return _in_a_code_page(data.decode("cp1252", errors="replace"), source)


def _in_a_code_page(text: str, source: str) -> str:
    """Signs such as ² and · are read as Western ones. A letter is another one in each code page,
    and would silently become the name of a parameter."""
    for number, line in lines(text):
        if letter := re.search(r"[À-ÖØ-öø-ÿŒœŠšŽžŸƒªº\ufffd]", line):
            raise InputError(
                f"{source}, line {number}: the character {letter[0]!r} depends on the file's code "
                "page; save the file as UTF-8, or name the code page, as in --encoding cp1252"
            )
    return text


def lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers."""
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        kept = line.partition("#")[0].replace("\ufeff", " ").replace("\x1a", " ").rstrip()
        if kept.strip("\u200b \t"):
            yield number, kept
