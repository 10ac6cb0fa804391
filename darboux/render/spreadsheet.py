"""A campaign as CSV: one row for each normal form, generator or other fact.

A spreadsheet runs a cell that begins with = + - or @, and turns 27/8 or mar1 into a date. So lists
are in brackets, such a formula is in parentheses, and such text gains an apostrophe.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from msgspec.structs import asdict

from darboux.render.terminal import claim_in_words
from darboux.tasks.core.data import Json, fields_of
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.rows import SheetLine

COLUMNS = (
    "campaign name complete certainty problem title degree record number k0 kinf multiplicities "
    "spectrum exceptional dimension verdict formula polar_form minimal_polynomial integral note "
    "label claim open hamiltonian"
).split()
_FORMULAS = ("formula", "polar_form", "minimal_polynomial", "integral", "hamiltonian")
_SHAPE = ("k0", "kinf", "multiplicities", "spectrum", "exceptional")
_MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MISREAD = re.compile(
    rf"\s*[=+\-@＝＋－＠].*|[\d\s/.,:%eE+-]+|[\d\s/.-]*{_MONTH}[a-z]*[\d\s/.,-]+|[\d\s/.-]+{_MONTH}[a-z]*",
    re.DOTALL,
)


def _cell(column: str, value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(str, value)) + "]"
    if not isinstance(value, str) or not _MISREAD.fullmatch(value):
        return value
    if column in _FORMULAS:
        # (5) would be read as -5, and an integer is safe as it is.
        return value if re.fullmatch(r"-?\d{1,15}", value) else f"({value})"
    return f"'{value}"


def write(notice: str, about: Json, problems: Iterable[AnySolved]) -> Iterator[str]:
    """The lines of the file. `about` has the columns that are the same in all of them."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)

    def line(row: Json) -> str:
        buffer.seek(0)
        buffer.truncate()
        writer.writerow(_cell(column, row.get(column)) for column in COLUMNS)
        return buffer.getvalue()

    yield line(dict(zip(COLUMNS, COLUMNS, strict=True)))
    yield line(about | {"record": "campaign", "note": notice})
    for solved in problems:
        document = solved.to_json()
        own = {
            key: document.get(key) for key in ("problem", "degree", "certainty", "label", "open")
        }
        own["title"] = solved.question.title[:200]
        yield line(about | own | _first_row(solved, document))
        for gap in solved.undecided:
            where = {key: value for key, value in gap.to_json().items() if key in _SHAPE}
            yield line(about | own | where | {"record": "undecided", "note": gap.describe()})
        yield from (line(about | own | asdict(entry)) for entry in _lines(solved))


def _first_row(solved: AnySolved, document: Json) -> Json:
    """The problem's own line. Keys of its JSON fill the columns of the same names."""
    row = {key: document.get(key) for key in (*_SHAPE, "verdict", "integral", "hamiltonian")}
    row["polar_form" if document.get("polar") else "formula"] = document.get("potential")
    if claim := solved.claim():
        row["claim"] = claim_in_words(claim)
    return row | {"record": "problem", "note": document.get("reason")}


def _lines(solved: AnySolved) -> Iterator[SheetLine]:
    if solved.answer is None:
        return
    if solved.method.sheet is not None:
        yield from solved.method.sheet(solved.question, solved.answer)
    elif (objects := solved.objects()) is not None:
        for entry in objects:
            for number, formula in enumerate(entry.formulas):
                yield SheetLine(entry.name, number, formula=formula, note=entry.title)
    else:
        for name, field in fields_of(type(solved.answer)).items():
            value = getattr(solved.answer, name) if field.has_formulas else None
            for number, formula in enumerate([value] if isinstance(value, str) else value or ()):
                yield SheetLine(field.key, number, formula=formula)
