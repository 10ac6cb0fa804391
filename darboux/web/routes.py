"""The routes: each page, the same data under /api, and downloads."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from darboux.campaigns.documents import Document
from darboux.pictures.choice import has_section
from darboux.queries.selection import select
from darboux.render.formats import ENDINGS, PROOF_ENDINGS, choose_format
from darboux.render.writing import pieces
from darboux.storage.campaigns import batches
from darboux.storage.database import Database
from darboux.tasks.errors import InputError, NotFoundError
from darboux.web import figures, views
from darboux.web.forms import entries, for_a_page
from darboux.web.rendering import render
from darboux.web.turns import Handler, Turns
from darboux.workers.errands import Errands, Unfinished

Viewer = Callable[[Database, Mapping[str, str], Errands], views.View]
_CAMPAIGN, _STRATUM = "/campaigns/{campaign:int}", "/strata/{stratum}"
_PROBLEM = _CAMPAIGN + "/problems/{problem:int}"
_PAGES: dict[str, tuple[Viewer, str]] = {
    "/campaigns": (views.campaign_list, "campaigns"),
    _CAMPAIGN: (views.campaign, "campaign"),
    _PROBLEM: (views.problem, "problem"),
    _PROBLEM + "/proof": (views.proof, "proof"),
    "/strata": (views.search, "strata"),
    _STRATUM: (views.stratum, "stratum"),
}
_PICTURES = {
    "components": _PROBLEM + "/components",
    "section": _PROBLEM + "/section",
    "form": _STRATUM + "/forms/{form:int}",
}
_STATUSES = {NotFoundError: 404, InputError: 400}  # any other error is the server's
_PICTURE_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}


def routes(database: Database, turns: Turns) -> Iterator[Route]:
    def page(path: str, view: Viewer, template: str | None) -> Route:
        def answer(request: Request, errands: Errands) -> Response:
            shown = view(database, _asked(request) | request.path_params, errands)
            if template is None:
                return JSONResponse(shown.json())
            return HTMLResponse(render(template, request, shown.page()))

        return Route(path, turns.endpoint(answer, waits=view in (views.search, views.proof)))

    def selected(request: Request) -> Document:
        return select(
            database,
            **{k: v for k, v in request.path_params.items() if k not in ("format", "form")},
        )

    def download(request: Request, errands: Errands) -> Response:
        format, selection = choose_format(request.path_params["format"], None), selected(request)
        chunks = map("".join, batches(pieces(format, selection, errands), 50))
        subject = request.path_params.get("stratum") or selection.heading.campaign
        name = f"darboux-{subject}{(ENDINGS | PROOF_ENDINGS)[format]}"
        attachment = {"Content-Disposition": f'attachment; filename="{name}"'}
        return StreamingResponse(chunks, headers=attachment, media_type="text/plain")

    def picture(subject: str) -> Handler:
        def answer(request: Request, errands: Errands) -> Response:
            if (format := request.path_params["format"]) not in _PICTURE_TYPES:
                raise HTTPException(404)
            (solved,) = selected(request).solved()
            if (subject == "section") != has_section(solved):
                raise InputError(
                    "the problems of 'classify' and 'check' have a Poincaré section, and only a "
                    "family of 'conditions' with one or two parameters a picture of its components"
                )
            motif = figures.Motif.of(solved, _asked(request) if subject == "section" else {})
            drawing = figures.Drawing(motif, request.path_params.get("form", 0), format)
            content = errands.run(figures.draw, drawing).content
            return Response(content, media_type=_PICTURE_TYPES[format])

        return answer

    yield page("/", *_PAGES["/campaigns"])
    for path, (view, template) in _PAGES.items():
        yield page(path, view, template)
        yield page(f"/api{path}", view, None)
    yield from (
        Route(path + "/export/{format}", turns.endpoint(download, waits=True))
        for path in (_CAMPAIGN, _PROBLEM, _STRATUM)
    )
    for subject, path in _PICTURES.items():
        yield Route(path + ".{format}", turns.endpoint(picture(subject), waits=True))


def _asked(request: Request) -> dict[str, str]:
    return entries(request.query_params.multi_items())


def failure(request: Request, error: Any) -> Response:
    if isinstance(error, HTTPException):
        code, message = error.status_code, error.detail
    else:
        code = next((c for sort, c in _STATUSES.items() if isinstance(error, sort)), 503)
        start = "the work on this page did not finish: " * isinstance(error, Unfinished)
        message = for_a_page(f"{start}{error}")
    if request.url.path.startswith("/api/"):
        return JSONResponse({"error": message}, code)
    # The form of the search keeps what was typed.
    template = "strata" if request.url.path == "/strata" else "error"
    return HTMLResponse(render(template, request, {"error": message}), code)
