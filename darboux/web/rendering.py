"""Templates. Everything is escaped but the reports, which `render.html` has escaped itself."""

from collections.abc import Mapping
from urllib.parse import urlencode

import jinja2
from starlette.requests import Request

from darboux.queries.filters import CERTAINTIES, verdicts
from darboux.render.campaigns import work
from darboux.render.formats import ENDINGS
from darboux.tasks import registry
from darboux.tasks.core import wording

_environment = jinja2.Environment(
    loader=jinja2.PackageLoader("darboux.web"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.filters |= {
    name: getattr(wording, name) for name in ("readable", "multiset", "shortened", "counted")
}
_environment.globals |= {
    "formats": list(ENDINGS),
    "kinds": list(registry.problem_kinds()),
    "verdicts": verdicts(),
    "certainties": CERTAINTIES,
    "work": work,
}


def render(template: str, request: Request, values: Mapping[str, object]) -> str:
    """The HTML of one page."""

    def at_offset(offset: int) -> str:
        return "?" + urlencode({**request.query_params, "offset": max(offset, 0)})

    path = request.url.path.rstrip("/") or "/campaigns"
    context = {
        "asked": dict(request.query_params),
        "path": path,
        "query": request.url.query,
        "at_offset": at_offset,
    }
    return _environment.get_template(f"{template}.html").render({**values, **context})
