"""The Poincaré section on the page of a problem: its form, and its picture."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlencode

from darboux.pictures.choice import has_section
from darboux.pictures.picture import Picture
from darboux.tasks.core.method import AnySolved
from darboux.tasks.errors import InputError

_OPTIONS = ("energy", "values", "line")


@dataclass(frozen=True)
class Panel:
    """What stands beside the report. It has a picture unless it has a `message`."""

    parameters: tuple[str, ...]
    coordinate: str
    query: str  # for the address of the picture
    message: str = ""
    is_mistake: bool = False


def _options(asked: Mapping[str, str]) -> dict[str, str]:
    return {name: asked[name] for name in _OPTIONS if asked.get(name, "").strip()}


def panel(solved: AnySolved, asked: Mapping[str, str]) -> Panel | None:
    """None unless the problem is about a real potential in the plane. No orbit is followed."""
    if not has_section(solved):
        return None
    from darboux.pictures.sections import members  # these load NumPy
    from darboux.pictures.sections.drawing import SectionRequest
    from darboux.pictures.sections.section import NoSection

    if (potential := members.drawable(solved.question)) is None:
        return None
    options = _options(asked)
    shown = potential.parameters, potential.coordinates[0], urlencode(options)
    if potential.parameters and not options:
        return Panel(*shown, "give the parameters values, to see the orbits of one potential")
    try:
        SectionRequest(solved, **options).check_well()
    except InputError as error:
        message = str(error).replace("--values ", "")
        return Panel(*shown, message, not isinstance(error, NoSection))
    return Panel(*shown)


def picture(solved: AnySolved, asked: Mapping[str, str]) -> Picture:
    """The section, or else a picture that says that no orbit returns."""
    from darboux.pictures.sections.drawing import SectionRequest
    from darboux.pictures.sections.section import NoSection

    if not has_section(solved):
        raise InputError("only the problems of 'classify' and 'check' have a Poincaré section")
    request = SectionRequest(solved, **_options(asked))
    try:
        return request.picture()
    except NoSection as reason:
        return request.apology(reason)
