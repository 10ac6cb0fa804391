"""What each page shows. A page and its JSON route are the same function."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from darboux.campaigns.documents import find_document
from darboux.campaigns.proofs import has_proof, proofs_of
from darboux.pictures.choice import has_picture
from darboux.queries import found
from darboux.queries.question import Query
from darboux.queries.selection import select
from darboux.render.html import HtmlWriter
from darboux.storage import campaigns, problems, progress, strata
from darboux.storage.database import Database
from darboux.storage.problems import Summary
from darboux.storage.progress import Status
from darboux.tasks import registry
from darboux.tasks.core import blocks as b
from darboux.tasks.core.data import Json, changed
from darboux.tasks.core.wording import headline
from darboux.tasks.errors import InputError
from darboux.tasks.methods.kovacic.report import SOLVABLE
from darboux.tasks.proofs.document import as_tree
from darboux.web import figures, proofs
from darboux.web.forms import for_a_page
from darboux.workers.errands import Errands

PAGE = 50
_CAMPAIGNS_A_PAGE = 20
_MOST_A_PAGE = 1000
_MOST_UNFOLDED = 5  # answers on the page of a campaign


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


def campaign_list(database: Database, parameters: Mapping[str, str], errands: Errands) -> View:
    window, records = _window(parameters, _CAMPAIGNS_A_PAGE), campaigns.listing(database)[::-1]
    chosen = records[window["offset"] :][: window["limit"]]
    listed = [progress.status(database, record) for record in chosen]
    window["total"] = len(records)
    return View(
        lambda: {"campaigns": [status.to_json() for status in listed], **window},
        lambda: {"campaigns": [(s, _subject(database, s)) for s in listed], **window},
    )


def _subject(database: Database, status: Status) -> str:
    """What a campaign is about. Of more than three problems, the first and the last."""
    count = sum(status.problems.values())
    rest = problems.of_campaign(database, status.campaign, 1 if count <= 3 else count - 1, 2)
    titles = [headline(p.title, p.label, 70) for p in rest]
    left_out = [f"{count - 2:,} others"] * (count > 3)
    return "; ".join([headline(status.title or "", status.label, 70), *left_out, *titles])


def campaign(database: Database, parameters: Mapping[str, str], errands: Errands) -> View:
    window, record = _window(parameters), campaigns.find(database, parameters["campaign"])
    status = progress.status(database, record)
    listed = problems.of_campaign(database, record.id, window["offset"], window["limit"])
    window["total"] = sum(status.problems.values())

    def page() -> Mapping[str, object]:
        is_folded = len(listed) > _MOST_UNFOLDED
        cards = (
            b.Section(found.title_link(p, 200), list(_card(database, p, is_folded, errands)))
            for p in listed
        )
        report = Markup(HtmlWriter(address=found.address).blocks(cards))
        return {"status": status, "subject": _subject(database, status), "report": report, **window}

    return View(
        lambda: {"status": status.to_json(), "problems": [p.to_json() for p in listed], **window},
        page,
    )


def _card(
    database: Database, problem: Summary, is_folded: bool, errands: Errands
) -> Iterator[b.Block]:
    """A problem on the page of its campaign. Its claim has its integrals, cases or solutions."""
    link = b.Link("The whole answer", f"{problem.campaign}.{problem.problem}")
    yield b.Paragraph(
        [f"Problem {problem.problem}, {problem.kind}: ", found.outcome(problem), " ", link]
    )
    is_solved = problem.verdict == SOLVABLE
    has_claim = problem.integrals or problem.cases or is_solved
    if problem.state == "complete" and (has_claim or registry.method(problem.kind).certify):
        (solved,) = find_document(database, problem.campaign, problem.problem).solved()
        if has_claim and (claim := solved.claim()):
            yield b.Details(claim.statement, [claim]) if is_folded else claim
        yield from proofs.folded(solved, problem.campaign, None if is_folded else errands)


def proof(database: Database, parameters: Mapping[str, str], errands: Errands) -> View:
    document = find_document(database, parameters["campaign"], int(parameters["problem"])).kept()
    (found,), _ = proofs_of(document, errands)
    (solved,) = document.solved()

    def page() -> Mapping[str, object]:
        report = Markup(HtmlWriter(solved.question.own_names()).blocks(as_tree(found)))
        return {"heading": document.heading, "solved": solved, "report": report}

    return View(lambda: {"problem": found.to_json()["problem"]}, page)


def problem(database: Database, parameters: Mapping[str, str], errands: Errands) -> View:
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
            "has_proof": has_proof(solved),
            "section": None if is_live else figures.panel(solved, parameters, errands),
        }

    return View(data, page)


def search(database: Database, parameters: Mapping[str, str], errands: Errands) -> View:
    window = _window(parameters)
    filters: dict[str, Any] = {k: v for k, v in parameters.items() if k not in window}
    query = Query.read(errands, **filters)
    answer = query.ask(database, window["limit"], window["offset"], errands)
    heading = answer.heading
    if isinstance(heading, found.Containment):
        heading = changed(heading, unfinished=list(map(for_a_page, heading.unfinished)))

    def page() -> Mapping[str, object]:
        html = HtmlWriter(address=found.address)
        report = Markup(html.blocks(found.report(replace(answer, heading=heading))))
        return {"report": report, "total": max(heading.total, heading.problems_total), **window}

    return View(lambda: answer.to_json() | window, page)


def stratum(database: Database, parameters: Mapping[str, str], errands: Errands) -> View:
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
