"""Templates. Everything is escaped but the MathML that `typesetting` writes."""

import functools
from urllib.parse import urlencode

import jinja2
from markupsafe import Markup
from starlette.requests import Request

from darboux.exports.formats import ENDINGS
from darboux.exports.records import objects_of
from darboux.exports.typesetting import mathml
from darboux.language.filters import CERTAINTIES, VERDICTS
from darboux.reports import notation
from darboux.reports.answers import describe_gap
from darboux.reports.queries import spectrum_of
from darboux.tasks.jobs import Json

_environment = jinja2.Environment(
    loader=jinja2.PackageLoader("darboux.web"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.filters |= {
    "mathml": functools.lru_cache(4096)(lambda formula: Markup(mathml(formula))),
    "readable": notation.readable,
    "multiset": notation.multiset,
    "shortened": notation.shortened,
    "size": notation.length,
    "counted": notation.counted,
    "model": notation.model,
    "objects": objects_of,
    "gap": describe_gap,
    "spectrum": spectrum_of,
}
_environment.globals |= {"formats": list(ENDINGS), "verdicts": VERDICTS, "certainties": CERTAINTIES}


def render(template: str, request: Request, data: Json) -> str:
    def at_offset(offset: int) -> str:
        return "?" + urlencode({**request.query_params, "offset": max(offset, 0)})

    path = request.url.path.rstrip("/") or "/campaigns"
    context = {
        "asked": dict(request.query_params),
        "path": path,
        "query": request.url.query,
        "at_offset": at_offset,
    }
    return _environment.get_template(f"{template}.html").render(data | context)
