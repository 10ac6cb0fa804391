"""The data of each page. A page and its JSON route are the same function."""

from collections.abc import Mapping

from darboux.queries.question import Question
from darboux.queries.selection import select
from darboux.reports.documents import campaign_document
from darboux.storage import campaigns, progress, strata
from darboux.storage.answers import digest
from darboux.storage.database import Database
from darboux.tasks.errors import InputError, NotFoundError
from darboux.tasks.jobs import Json

PAGE = 50
_CAMPAIGNS_A_PAGE = 20
_MOST_A_PAGE = 1000
FILTERS = (
    "degree",
    "eigenvalue",
    "spectrum",
    "model",
    "verdict",
    "certainty",
    "campaign",
    "exceptional",
)


def _window(parameters: Mapping[str, str], default: int = PAGE) -> tuple[int, int]:
    offset, limit = parameters.get("offset") or "0", parameters.get("limit") or str(default)
    if (
        not all(n.isascii() and n.isdigit() and len(n) < 10 for n in (offset, limit))
        or not 0 < int(limit) <= _MOST_A_PAGE
    ):
        raise InputError(f"offset is a whole number, and limit one from 1 to {_MOST_A_PAGE}")
    return int(offset), int(limit)


def campaign_list(database: Database, parameters: Mapping[str, str]) -> Json:
    (offset, limit), records = (
        _window(parameters, _CAMPAIGNS_A_PAGE),
        campaigns.listing(database)[::-1],
    )
    listed = [progress.status(database, record) for record in records[offset : offset + limit]]
    return {"campaigns": listed, "total": len(records), "offset": offset, "limit": limit}


def campaign(database: Database, parameters: Mapping[str, str]) -> Json:
    (offset, limit), record = _window(parameters), campaigns.find(database, parameters["campaign"])
    status = progress.status(database, record)
    listed = progress.problem_summaries(database, record.id, offset, limit)
    return {
        "status": status,
        "problems": listed,
        "total": sum(status["problems"].values()),
        "offset": offset,
        "limit": limit,
    }


def problem(database: Database, parameters: Mapping[str, str]) -> Json:
    record, position = campaigns.find(database, parameters["campaign"]), int(parameters["problem"])
    document = campaign_document(database, record, range(position, position + 1)).kept()
    if not document.count:
        raise NotFoundError(f"campaign {record.id} has no problem {position}")
    (answer,), (tree,) = document.problems(), document.trees()
    stored = progress.problem_summaries(database, record.id, position, 1)[0]["state"] != "pending"
    for entry in answer.get("strata", ()) if stored else ():
        entry["id"] = f"{record.id}.{position}.{digest(entry)}"
    return document.heading | {"problem": answer, "tree": tree}


def stratum_list(database: Database, parameters: Mapping[str, str]) -> Json:
    offset, limit = _window(parameters)
    filters = {key: value for key, value in parameters.items() if key not in ("offset", "limit")}
    if unknown := sorted(set(filters) - {*FILTERS, "k0", "kinf", "multiplicities"}):
        raise InputError(f"unknown filter {unknown[0]!r}: there are {', '.join(FILTERS)}")
    found = Question.read(**filters).ask(database, limit, offset)  # type: ignore[arg-type]
    return found.heading | {"strata": list(found.strata()), "offset": offset, "limit": limit}


def stratum(database: Database, parameters: Mapping[str, str]) -> Json:
    selection = select(database, stratum=parameters["stratum"])
    (excerpt,) = selection.problems()
    (entry,), components = excerpt.pop("strata"), excerpt.pop("components")
    origin = strata.provenance(database, entry["campaign"], entry["job"])
    return selection.heading | {
        "stratum": entry,
        "components": components,
        "problem": excerpt,
        "provenance": origin,
    }
