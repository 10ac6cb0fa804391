"""The pictures of the pages, and the form of a Poincaré section. An errand makes each of them."""

from collections.abc import Mapping
from typing import Self
from urllib.parse import urlencode

from darboux.campaigns.proofs import Answered
from darboux.pictures.choice import has_section, picture_of
from darboux.pictures.picture import NoSection
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.core.method import AnySolved
from darboux.tasks.errors import InputError
from darboux.workers.errands import Abandoned, Errands, Unfinished

_OPTIONS = ("energy", "values", "line")


class Motif(Data, frozen=True):
    """A problem on its way to a child, with the options of its section."""

    problem: Answered
    options: dict[str, str]

    @classmethod
    def of(cls, solved: AnySolved, asked: Mapping[str, str]) -> Self:
        options = {name: asked[name] for name in _OPTIONS if asked.get(name, "").strip()}
        return cls(Answered.of(solved), options)


class Panel(Data, frozen=True):
    """What stands beside the report. It has a picture unless it has a `message`."""

    is_shown: bool = True
    parameters: tuple[str, ...] = ()
    coordinate: str = ""  # the first one; without it there is no form
    query: str = ""  # for the address of the picture
    message: str = ""
    is_mistake: bool = False


def panel(solved: AnySolved, asked: Mapping[str, str], errands: Errands) -> Panel:
    """The report is shown whatever becomes of this."""
    if not has_section(solved):
        return Panel(is_shown=False)
    try:
        return errands.run(prepare_section, Motif.of(solved, asked))
    except (Abandoned, Unfinished) as cause:
        return Panel(message=str(cause))


@kind("form of a section", version=1)
def prepare_section(motif: Motif, engines: Engines) -> Panel:
    """It is shown if the problem is about a real system in the plane. No orbit is followed."""
    from darboux.pictures.sections import members  # these load SymPy and SciPy
    from darboux.pictures.sections.drawing import SectionRequest

    solved = motif.problem.solved()
    if (potential := members.drawable(solved.question)) is None:
        return Panel(is_shown=False)
    shown = True, tuple(potential.parameters), potential.coordinates[0], urlencode(motif.options)
    if potential.parameters and not motif.options:
        return Panel(*shown, "give the parameters values, to see the orbits of one system")
    try:
        SectionRequest(solved, **motif.options).check_well()
    except InputError as error:
        return Panel(*shown, str(error), not isinstance(error, NoSection))
    return Panel(*shown)


class Drawing(Data, frozen=True):
    """The one picture of a problem, or that of one normal form of a stratum."""

    motif: Motif
    form: int
    format: str


class Image(Data, frozen=True):
    content: bytes


@kind("picture", version=1)
def draw(asked: Drawing, engines: Engines) -> Image:
    """If no orbit returns, the picture says so."""
    solved, options = asked.motif.problem.solved(), asked.motif.options
    try:
        picture = picture_of(solved, asked.form, **options)
    except NoSection as reason:
        from darboux.pictures.sections.drawing import SectionRequest

        picture = SectionRequest(solved, **options).apology(reason)
    return Image(picture._render(asked.format))
