"""The symbols of a normal form: s, s1, s2, … are free, and t, t1, t2, … are algebraic."""

import itertools
import re
from collections.abc import Collection, Iterator

from darboux.tasks.core.data import changed
from darboux.tasks.methods.homogeneous.answers import ImplicitFormulas, NormalFormShown

_SYMBOL = re.compile(r"\b[st]\d*\b")
_LETTERS = {"s": "scr", "t": "twv"}  # the usual letter, then those that stand in for it


def without_clashes(form: NormalFormShown, taken: Collection[str]) -> NormalFormShown:
    """A normal form of an answer, with other letters for the symbols that the user has taken."""
    unknowns = form.implicit.unknowns if form.implicit else []
    used = [*form.free, *filter(None, [form.generator]), *unknowns]
    if not set(used) & set(taken):
        return form
    names: dict[str, str] = {}
    for usual, letters in _LETTERS.items():
        numbers = [name[1:] for name in used if name[0] == usual]
        stem = next(s for s in _stems(letters) if not any(s + n in taken for n in numbers))
        names |= {usual + n: stem + n for n in numbers}

    def renamed(text: str) -> str:
        return _SYMBOL.sub(lambda match: names[match[0]], text)

    keys = ("F", "potential", "minimal_polynomial", "generator", "integral")
    formulas = {key: renamed(text) for key in keys if (text := getattr(form, key))}
    implicit = form.implicit and ImplicitFormulas(
        members=form.implicit.members,
        unknowns=list(map(renamed, unknowns)),
        equations=list(map(renamed, form.implicit.equations)),
        sample={renamed(name): value for name, value in form.implicit.sample.items()},
    )
    return changed(form, free=list(map(renamed, form.free)), implicit=implicit, **formulas)


def _stems(letters: str) -> Iterator[str]:
    return (letter * count for count in itertools.count(1) for letter in letters)
