"""What an export or a page shows: a campaign, a problem, or a stratum with its components."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from darboux.reports.documents import campaign_document
from darboux.storage import campaigns, strata
from darboux.storage.answers import digest
from darboux.storage.database import Database
from darboux.tasks.errors import InputError, NotFoundError
from darboux.tasks.jobs import Json


@dataclass(frozen=True)
class Selection:
    heading: Json
    problems: Callable[[], Iterable[Json]]


def select(
    database: Database,
    campaign: int | str | None = None,
    problem: int | None = None,
    stratum: str | None = None,
) -> Selection:
    if stratum is not None:
        if campaign is not None or problem is not None:
            raise InputError("a stratum's id names its campaign and problem: give it alone")
        return _excerpt(database, stratum)
    record = campaigns.find(database, campaign)
    document = campaign_document(
        database, record, None if problem is None else range(problem, problem + 1)
    )
    if problem is not None and (problem < 0 or not document.count):
        raise NotFoundError(
            f"campaign {record.id} has no problem {problem}: they are counted from 0"
        )
    return Selection(document.heading, document.problems)


def _excerpt(database: Database, identifier: str) -> Selection:
    """The stratum's problem, with that stratum alone and the components in which it is dense."""
    stored = strata.by_id(database, identifier)
    whole = select(database, stored["campaign"], stored["problem"])
    (problem,) = whole.problems()
    positions = [j for j, s in enumerate(problem["strata"]) if digest(s) == digest(stored)]
    # Which exceptional model is dense in an exceptional component is not known.
    is_whole = stored["exceptional"] and stored["k0"] is not None
    dense = [
        c | {"strata": [0] if c["strata"] else []}
        for c in problem["components"]
        if set(positions) & set(c["strata"]) or (is_whole and not c["strata"])
    ]
    excerpt = problem | {"strata": [stored], "components": dense, "excerpt": True}
    return Selection(whole.heading, lambda: [excerpt])
