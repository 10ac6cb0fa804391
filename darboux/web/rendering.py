"""Templates. Everything is escaped but the reports, which `render.html` has escaped itself."""

import contextlib
from collections.abc import Mapping
from urllib.parse import urlencode

import jinja2
from starlette.requests import Request

from darboux.campaigns.progress_bar import MANY_PROBLEMS
from darboux.queries.filters import CERTAINTIES, verdicts
from darboux.render.campaigns import work
from darboux.render.formats import ENDINGS
from darboux.tasks import registry
from darboux.tasks.core import wording
from darboux.tasks.core.archives import outdated_notice
from darboux.tasks.errors import InputError
from darboux.web.forms import entries, for_a_page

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
    "many_problems": MANY_PROBLEMS,
    "for_a_page": for_a_page,
    "headline": wording.headline,
    "outdated_notice": outdated_notice,
}


def render(template: str, request: Request, values: Mapping[str, object]) -> str:
    """The HTML of one page."""
    asked = dict(request.query_params)
    with contextlib.suppress(InputError):  # the page then shows that error
        asked = entries(request.query_params.multi_items())

    def at_offset(offset: int) -> str:
        return "?" + urlencode({**asked, "offset": max(offset, 0)})

    path = request.url.path.rstrip("/") or "/campaigns"
    context = {
        "asked": asked,
        "path": path,
        "query": request.url.query,
        "at_offset": at_offset,
    }
    return _environment.get_template(f"{template}.html").render({**values, **context})
