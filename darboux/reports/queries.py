"""The answers of `darboux query` in a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from darboux.reports.notation import (
    counted,
    length,
    multiset,
    normal_form,
    readable,
    shortened,
    table,
)
from darboux.tasks.jobs import Json

_LONGEST = 70


def spectrum_of(stratum: Json) -> str:
    return "exceptional" if stratum["spectrum"] is None else multiset(stratum["spectrum"]) or "none"


def _form(form: Json, full: bool) -> str:
    text = normal_form(form, full)
    return text if full or len(text) <= _LONGEST else f"[{length(len(text))}]"


def found(
    heading: Json,
    strata: Iterable[Json],
    full: bool = False,
    hint: str = ": --full prints all, and whole",
) -> Iterator[str]:
    if "potential" in heading:
        yield (
            f"{'F' if heading.get('polar') else 'V'} = "
            f"{shortened(readable(heading['potential']), 600)}"
        )
        yield readable(heading["reason"])
    rows: list[tuple[str, ...]] = [
        (
            "id",
            "degree",
            "eigenvalues",
            "k0, kinf",
            "multiplicities",
            "verdict",
            "certainty",
            "normal form",
        )
    ]
    count = 0
    for count, s in enumerate(strata, 1):  # noqa: B007
        ends = "F = 0" if s["k0"] is None else f"{s['k0']}, {s['kinf']}"
        lead: tuple[str, ...] = (
            s["id"],
            str(s["degree"]),
            spectrum_of(s),
            ends,
            multiset(s["multiplicities"]),
        )
        for form in s["normal_forms"]:
            rows.append((*lead, form["verdict"], s["certainty"], _form(form, full)))
            lead = ("",) * len(lead)
    if count:
        yield from table(rows, indent="")
    for c in heading.get("components", ()):
        where = f"campaign {c['campaign']}, {shortened(readable(c['title']), 60)}"
        size = "implicit" if c["implicit"] else f"dimension {c['dimension']}"
        yield f"On component {c['component'] + 1} ({size}) of {where}"
    total = counted(heading["total"], "stratum", "strata")
    if "potential" not in heading:
        yield f"{total}." if count == heading["total"] else f"{count:,} of {total}{hint}."
    yield heading["completeness"]


def rows(names: Sequence[str], values: Sequence[Sequence[Any]]) -> Iterator[str]:
    yield from table(
        [names, *(["" if v is None else str(v) for v in row] for row in values)], indent=""
    )
