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


def has_picture(solved: AnySolved) -> bool:
    """Whether a problem has components in one or two parameters."""
    return isinstance(solved.answer, ConditionsAnswer) and len(solved.question.names) in (1, 2)


def only_problem(selection: Document) -> AnySolved:
    if selection.count > 1:
        raise InputError("the campaign has several problems: choose one with --problem, from 0")
    (solved,) = selection.solved()
    return solved


def picture_of(
    solved: AnySolved,
    form: int = 0,
    energy: object = None,
    values: Values = None,
    line: str | None = None,
) -> Picture:
    """Of a potential's orbits, of a family's components, or of one normal form of a stratum."""
    if has_section(solved):
        from darboux.pictures.sections.drawing import SectionRequest

        return SectionRequest(solved, energy, values, line).picture()
    if any(option is not None for option in (energy, values, line)):
        raise InputError(
            "an energy, values and a line are for a Poincaré section, which only the problems of "
            "'classify' and 'check' have"
        )
    if isinstance(answer := solved.answer, ConditionsAnswer) and answer.excerpt:
        from darboux.pictures.roots import roots_picture

        if not 0 <= form < len(forms := answer.strata[0].normal_forms):
            raise InputError(f"the stratum has no normal form {form}: they are counted from 0")
        return roots_picture(solved.question.k, forms[form])
    if answer is None or not has_picture(solved):
        raise InputError(
            "only a family with one or two parameters has a picture of its components, in an "
            "answer of 'conditions'. A stratum has one too, by an id that 'darboux query' lists"
        )
    from darboux.pictures.components import components_picture

    return components_picture(solved.question.names, answer, solved.complete)
