"""The picture that belongs to a selection from the store."""

from darboux.pictures.components import components_picture
from darboux.pictures.picture import Picture
from darboux.pictures.roots import roots_picture
from darboux.queries.selection import Selection
from darboux.tasks.errors import InputError


def picture_of(selection: Selection, form: int = 0) -> Picture:
    problems = iter(selection.problems())
    problem = next(problems)
    if next(problems, None) is not None:
        raise InputError("the campaign has several problems: choose one with --problem, from 0")
    if not problem.get("excerpt"):
        return components_picture(problem)
    forms = problem["strata"][0]["normal_forms"]
    if not 0 <= form < len(forms):
        raise InputError(f"the stratum has no normal form {form}: they are counted from 0")
    return roots_picture(problem["degree"], forms[form])
