"""The routes: each page, the same data under /api, and downloads."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from darboux.campaigns.documents import Document
from darboux.queries.selection import select
from darboux.render.formats import ENDINGS, choose_format
from darboux.render.writing import pieces
from darboux.storage.campaigns import batches
from darboux.storage.database import Database
from darboux.tasks.errors import InputError, NotFoundError
from darboux.web import sections, views
from darboux.web.rendering import render

Viewer = Callable[[Database, Mapping[str, str]], views.View]
_CAMPAIGN, _STRATUM = "/campaigns/{campaign:int}", "/strata/{stratum}"
_PROBLEM = _CAMPAIGN + "/problems/{problem:int}"
_PAGES: dict[str, tuple[Viewer, str]] = {
    "/campaigns": (views.campaign_list, "campaigns"),
    _CAMPAIGN: (views.campaign, "campaign"),
    _PROBLEM: (views.problem, "problem"),
    "/strata": (views.search, "strata"),
    _STRATUM: (views.stratum, "stratum"),
}
_PICTURE_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


def routes(database: Database) -> Iterator[Route]:
    def page(view: Viewer, template: str | None) -> Callable[[Request], Response]:
        def answer(request: Request) -> Response:
            shown = view(database, {**request.query_params, **request.path_params})
            if template is None:
                return JSONResponse(shown.json())
            return HTMLResponse(render(template, request, shown.page()))

        return answer

    def selected(request: Request) -> Document:
        return select(
            database,
            **{k: v for k, v in request.path_params.items() if k not in ("format", "form")},
        )

    def download(request: Request) -> Response:
        format, selection = choose_format(request.path_params["format"], None), selected(request)
        chunks = map("".join, batches(pieces(format, selection), 50))
        subject = request.path_params.get("stratum") or selection.heading.campaign
        name = f"darboux-{subject}{ENDINGS[format]}"
        attachment = {"Content-Disposition": f'attachment; filename="{name}"'}
        return StreamingResponse(chunks, headers=attachment, media_type="text/plain")

    def picture(request: Request) -> Response:
        from darboux.pictures.choice import family_picture, picture_of

        format, selection = _picture_format(request), selected(request)
        if "form" in request.path_params:
            drawn = picture_of(selection, request.path_params["form"])
        else:
            drawn = family_picture(*selection.solved())
        return Response(drawn._render(format), media_type=_PICTURE_TYPES[format])

    def section(request: Request) -> Response:
        format, (solved,) = _picture_format(request), selected(request).solved()
        drawn = sections.picture(solved, request.query_params)
        return Response(drawn._render(format), media_type=_PICTURE_TYPES[format])

    yield Route("/", page(*_PAGES["/campaigns"]))
    for path, (view, template) in _PAGES.items():
        yield Route(path, page(view, template))
        yield Route(f"/api{path}", page(view, None))
    yield from (
        Route(path + "/export/{format}", download) for path in (_CAMPAIGN, _PROBLEM, _STRATUM)
    )
    yield Route(_PROBLEM + "/components.{format}", picture)
    yield Route(_PROBLEM + "/section.{format}", section)
    yield Route(_STRATUM + "/forms/{form:int}.{format}", picture)


def _picture_format(request: Request) -> str:
    if (format := request.path_params["format"]) not in _PICTURE_TYPES:
        raise HTTPException(404)
    return str(format)


def failure(request: Request, error: Any) -> Response:
    if isinstance(error, HTTPException):
        code, message = error.status_code, error.detail
    else:
        code = (
            404
            if isinstance(error, NotFoundError)
            else 400
            if isinstance(error, InputError)
            else 503
        )
        message = str(error)
    if request.url.path.startswith("/api/"):
        return JSONResponse({"error": message}, code)
    template = (
        "strata" if request.url.path == "/strata" else "error"
    )  # the form keeps what was typed
    return HTMLResponse(render(template, request, {"error": message}), code)
