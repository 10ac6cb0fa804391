"""A campaign as CSV: one row for each normal form, generator or other fact.

A spreadsheet runs a cell that begins with = + - or @, and turns 27/8 or mar1 into a date. So lists
are in brackets, such a formula is in parentheses, and such text gains an apostrophe.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from darboux.exports.records import notice
from darboux.reports.answers import describe_gap
from darboux.reports.notation import IMPLICIT_COMPONENT
from darboux.tasks.jobs import Json

COLUMNS = (
    "campaign name complete certainty problem title degree record number k0 kinf multiplicities "
    "spectrum exceptional dimension verdict formula polar_form minimal_polynomial integral note"
).split()
_FORMULAS = ("formula", "polar_form", "minimal_polynomial", "integral")
_MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_MISREAD = re.compile(
    rf"\s*[=+\-@＝＋－＠].*|[\d\s/.,:%eE+-]+|[\d\s/.-]*{_MONTH}[a-z]*[\d\s/.,-]+|[\d\s/.-]+{_MONTH}[a-z]*",
    re.DOTALL,
)


def _cell(column: str, value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return "[" + ", ".join(map(str, value)) + "]"
    if not isinstance(value, str) or not _MISREAD.fullmatch(value):
        return value
    if column in _FORMULAS:
        # (5) would be read as -5, and an integer is safe as it is.
        return value if re.fullmatch(r"-?\d{1,15}", value) else f"({value})"
    return f"'{value}"


def write(heading: Json, problems: Iterable[Json]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)

    def line(row: Json) -> str:
        buffer.seek(0)
        buffer.truncate()
        writer.writerow(_cell(column, row.get(column)) for column in COLUMNS)
        return buffer.getvalue()

    yield line(dict(zip(COLUMNS, COLUMNS, strict=True)))
    common = {key: heading[key] for key in ("campaign", "name", "complete", "certainty")}
    yield line(common | {"record": "campaign", "note": notice(heading)})
    for problem in problems:
        own = {key: problem.get(key) for key in ("problem", "degree", "certainty")}
        own |= {"title": problem["title"][:200]}
        yield from (line(common | own | row) for row in _rows(problem))


def _rows(problem: Json) -> Iterator[Json]:
    shape = ("k0", "kinf", "multiplicities", "spectrum", "exceptional")
    head = (
        {key: problem.get(key) for key in (*shape, "verdict", "integral")}
        if problem["kind"] == "check"
        else {"verdict": problem.get("verdict")}
    )
    column = "polar_form" if problem.get("polar") else "formula"
    yield head | {
        "record": "problem",
        column: problem.get("potential"),
        "note": problem.get("reason"),
    }
    for gap in problem.get("undecided", ()):
        yield {key: gap.get(key) for key in shape} | {
            "record": "undecided",
            "note": describe_gap(gap),
        }
    for number, stratum in enumerate(problem.get("strata", ())):
        for form in stratum["normal_forms"]:
            yield {key: stratum[key] for key in shape} | {
                "record": "stratum",
                "number": number,
                "verdict": form["verdict"],
                "formula": form["potential"],
                "polar_form": form["F"],
                "minimal_polynomial": form["minimal_polynomial"],
                "integral": form["integral"],
                "note": form["reason"],
            }
            for equation in (form["implicit"] or {}).get("equations", ()):
                note = f"binds the symbols of {form['implicit']['members']} potentials"
                yield {"record": "equation", "number": number, "formula": equation, "note": note}
    for number, component in enumerate(problem.get("components", ())):
        facts = {key: component[key] for key in ("dimension", "exceptional")}
        if component["implicit"]:
            facts["note"] = f"stratum {component['strata'][0]}; {IMPLICIT_COMPONENT}"
        for generator in component["ideal"] or ["0"]:
            yield facts | {"record": "component", "number": number, "formula": generator}
    for number, spectrum in enumerate(problem.get("spectra") or ()):
        yield {"record": "spectrum", "number": number, "spectrum": spectrum}
    for entry in problem.get("objects") or ():
        for number, formula in enumerate(entry["formulas"]):
            yield {
                "record": entry["name"],
                "number": number,
                "formula": formula,
                "note": entry["title"],
            }
