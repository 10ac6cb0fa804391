"""Finding a problem by a part of its formula, of its name, or of its campaign's name."""

import functools
import re
import unicodedata

import sqlalchemy as sa

from darboux.storage.schema import campaigns, problems

_GAP = r" *(?:\* *)?"  # formulas are stored with * and **, and shown with spaces and ^
_POWER, _DASHES = r"(?:\^|\*\*)", "-−–—"
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_LATIN = [c for c in map(chr, range(0x250)) if c.isalpha()]


def has_in_its_title(text: str) -> sa.ColumnElement[bool]:
    """A condition on the table of problems."""
    named = sa.select(campaigns.c.campaign).where(campaigns.c.name.regexp_match(pattern(text)))
    return problems.c.title.regexp_match(pattern(text)) | problems.c.campaign.in_(named)


def pattern(text: str) -> str:
    """For the text with any spacing, case and accents. SQLite and Postgres read it alike.

    >>> bool(re.search(pattern("HENON: 3x²+y^2"), "Hénon: 3*x**2 + y**2"))
    True
    """
    text = unicodedata.normalize("NFC", text).replace("**", "^")
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda digits: "^" + digits[0].translate(_RAISED), text)
    return _GAP.join(map(_alternatives, re.sub(r"[\s*·]", "", text) or text))


def _bare(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0].lower()


@functools.lru_cache(1000)
def _alternatives(character: str) -> str:
    if character == "^":
        return _POWER
    if character in _DASHES:
        return f"[{_DASHES}]"
    if not character.isalpha():
        return re.escape(character)
    cases = {character, *(c for c in (character.lower(), character.upper()) if len(c) == 1)}
    accented = {c for c in _LATIN if _bare(c) == _bare(character)}
    return f"[{''.join(sorted(cases | accented))}]"
