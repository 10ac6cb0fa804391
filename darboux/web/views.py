"""What each page shows. A page and its JSON route are the same function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from markupsafe import Markup

from darboux.campaigns.documents import find_document
from darboux.pictures.choice import has_picture
from darboux.queries import found
from darboux.queries.question import Query, limits_of
from darboux.queries.selection import select
from darboux.render.html import HtmlWriter
from darboux.storage import campaigns, problems, progress, strata
from darboux.storage.database import Database
from darboux.tasks.core.data import Json
from darboux.tasks.errors import InputError
from darboux.web import sections

PAGE = 50
_CAMPAIGNS_A_PAGE = 20
_MOST_A_PAGE = 1000
FILTERS = (
    *("contains", "title", "kind", "verdict", "certainty", "campaign", "degree"),
    *("eigenvalue", "spectrum", "model", "exceptional", "k0", "kinf", "multiplicities"),
)


@dataclass(frozen=True)
class View:
    """The JSON of a route, and the values for its template. Only one of them is ever made."""

    json: Callable[[], Json]
    page: Callable[[], Mapping[str, object]]


def _window(parameters: Mapping[str, str], default: int = PAGE) -> dict[str, int]:
    offset, limit = parameters.get("offset") or "0", parameters.get("limit") or str(default)
    if (
        not all(n.isascii() and n.isdigit() and len(n) < 10 for n in (offset, limit))
        or not 0 < int(limit) <= _MOST_A_PAGE
    ):
        raise InputError(f"offset is a whole number, and limit one from 1 to {_MOST_A_PAGE}")
    return {"offset": int(offset), "limit": int(limit)}


def campaign_list(database: Database, parameters: Mapping[str, str]) -> View:
    window, records = _window(parameters, _CAMPAIGNS_A_PAGE), campaigns.listing(database)[::-1]
    chosen = records[window["offset"] :][: window["limit"]]
    listed = [progress.status(database, record) for record in chosen]
    window["total"] = len(records)
    return View(
        lambda: {"campaigns": [status.to_json() for status in listed], **window},
        lambda: {"campaigns": listed, **window},
    )


def campaign(database: Database, parameters: Mapping[str, str]) -> View:
    window, record = _window(parameters), campaigns.find(database, parameters["campaign"])
    status = progress.status(database, record)
    listed = problems.of_campaign(database, record.id, window["offset"], window["limit"])
    window["total"] = sum(status.problems.values())
    html = HtmlWriter(address=found.address)
    return View(
        lambda: {"status": status.to_json(), "problems": [p.to_json() for p in listed], **window},
        lambda: {
            "status": status,
            "report": Markup(html.blocks([found.problem_table("", listed)])),
            **window,
        },
    )


def problem(database: Database, parameters: Mapping[str, str]) -> View:
    document = find_document(database, parameters["campaign"], int(parameters["problem"])).kept()
    heading, (solved,) = document.heading, document.solved()
    assert heading.campaign is not None
    # The strata of a problem that is still pending have no pages.
    ids = strata.ids_of(database, heading.campaign, solved.position)

    def data() -> Json:
        answer = solved.to_json()
        for entry, identifier in zip(answer.get("strata") or (), ids, strict=False):
            entry["id"] = identifier
        return heading.to_json() | {"problem": answer, "tree": next(document.trees())}

    def address(digest: str) -> str:
        return found.address(f"{heading.campaign}.{solved.position}.{digest}")

    def page() -> Mapping[str, object]:
        html = HtmlWriter(solved.question.own_names(), address if ids else None)
        report = Markup(html.blocks(solved.report()))
        is_live = not solved.complete and heading.state == "pending"
        return {
            "heading": heading,
            "solved": solved,
            "report": report,
            "picture": has_picture(solved),
            "section": None if is_live else sections.panel(solved, parameters),
        }

    return View(data, page)


def search(database: Database, parameters: Mapping[str, str]) -> View:
    window = _window(parameters)
    filters = {key: value or None for key, value in parameters.items() if key not in window}
    if unknown := sorted(set(filters) - set(FILTERS)):
        raise InputError(f"unknown filter {unknown[0]!r}: there are {', '.join(FILTERS)}")
    answer = Query.read(**filters).ask(database, window["limit"], window["offset"], limits_of())  # type: ignore[arg-type]
    heading = answer.heading

    def page() -> Mapping[str, object]:
        html = HtmlWriter(address=found.address)
        report = Markup(html.blocks(found.report(heading, list(answer.strata()))))
        return {"report": report, "total": max(heading.total, heading.problems_total), **window}

    return View(lambda: answer.to_json() | window, page)


def stratum(database: Database, parameters: Mapping[str, str]) -> View:
    selection = select(database, stratum=parameters["stratum"])
    (solved,) = selection.solved()
    assert solved.answer is not None
    (entry,) = solved.answer.strata
    origin = strata.provenance(database, entry.campaign, entry.job)

    def data() -> Json:
        excerpt = solved.to_json()
        parts = {"stratum": excerpt.pop("strata")[0], "components": excerpt.pop("components")}
        return selection.heading.to_json() | parts | {"problem": excerpt, "provenance": origin}

    def page() -> Mapping[str, object]:
        report = Markup(HtmlWriter().blocks(solved.report()))
        shown = {"solved": solved, "stratum": entry, "provenance": origin}
        return {"heading": selection.heading, "report": report, **shown}

    return View(data, page)
