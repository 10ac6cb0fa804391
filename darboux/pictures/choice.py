"""The picture that belongs to a selection from the store. Matplotlib loads only to draw it."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from darboux.campaigns.documents import Document
from darboux.pictures.picture import Picture
from darboux.tasks.core.method import AnySolved
from darboux.tasks.errors import InputError
from darboux.tasks.methods.check.questions import GeneralCheck
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.answers import ConditionsAnswer
from darboux.tasks.methods.homogeneous.questions import CheckQuestion

Values: TypeAlias = str | Mapping[Any, Any] | None  # of the parameters: "a=1,b=2/3", or by name


def has_section(solved: AnySolved) -> bool:
    """Whether the picture of a problem is a Poincaré section, if it has one."""
    return isinstance(solved.question, ClassifyQuestion | CheckQuestion | GeneralCheck)


def section_picture(
    solved: AnySolved, energy: object = None, values: Values = None, line: str | None = None
) -> Picture:
    from darboux.pictures.sections.drawing import SectionRequest

    return SectionRequest(solved, energy, values, line).picture()


def refuse_section_options(*options: object) -> None:
    if any(option is not None for option in options):
        raise InputError(
            "an energy, values and a line are for a Poincaré section, which only the problems of "
            "'classify' and 'check' have"
        )


def has_picture(solved: AnySolved) -> bool:
    """Whether a problem has components in one or two parameters."""
    return isinstance(solved.answer, ConditionsAnswer) and len(solved.question.names) in (1, 2)


def family_picture(solved: AnySolved) -> Picture:
    from darboux.pictures.components import components_picture

    if solved.answer is None or not has_picture(solved):
        raise InputError(
            "only a family with one or two parameters has a picture of its components: draw a "
            "stratum instead, by an id that 'darboux query' lists"
        )
    return components_picture(solved.question.names, solved.answer, solved.complete)


def picture_of(
    selection: Document,
    form: int = 0,
    energy: object = None,
    values: Values = None,
    line: str | None = None,
) -> Picture:
    """Of a potential's orbits, of a family's components, or of one normal form of a stratum."""
    if selection.count > 1:
        raise InputError("the campaign has several problems: choose one with --problem, from 0")
    (solved,) = selection.solved()
    if has_section(solved):
        return section_picture(solved, energy, values, line)
    refuse_section_options(energy, values, line)
    if not (isinstance(solved.answer, ConditionsAnswer) and solved.answer.excerpt):
        return family_picture(solved)
    return form_picture(solved, form)


def form_picture(solved: AnySolved, form: int) -> Picture:
    """Of one normal form, for a problem that is cut down to one stratum."""
    from darboux.pictures.roots import roots_picture

    assert solved.answer is not None
    forms = solved.answer.strata[0].normal_forms
    if not 0 <= form < len(forms):
        raise InputError(f"the stratum has no normal form {form}: they are counted from 0")
    return roots_picture(solved.question.k, forms[form])
