"""Sentences with formulas, in symbols that do not clash with the user's."""

import contextlib
import keyword
import re
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar

from darboux.tasks.core.blocks import Equation, Math, Text, joined, vanishing
from darboux.tasks.core.wording import counted

LONG = 240  # characters, beyond which a formula is left to the certificate
_SIGN = " (=|≠|≥|≤|→) "
_TAKEN: ContextVar[frozenset[str]] = ContextVar("taken", default=frozenset())


@contextlib.contextmanager
def beside(names: Iterable[str]) -> Iterator[None]:
    """Inside, a symbol of the arguments gets a tilde if it is one of these names."""
    token = _TAKEN.set(frozenset(name.rstrip("_") for name in names) - {"I"})
    try:
        yield
    finally:
        _TAKEN.reset(token)


def own(formula: str) -> str:
    """A formula in the symbols of the arguments."""

    def renamed(match: re.Match[str]) -> str:
        return match[0] + "_" * (match[1] in _TAKEN.get()) * (1 + keyword.iskeyword(match[1]))

    return re.sub(r"\b([A-Za-z][A-Za-z0-9]*)(?:_[a-z]+)?\b", renamed, formula)


def said(template: str, *values: Text) -> list[Text]:
    """Words with $formulas$ in them. Each {} takes a value, which inside a formula is one too.

    >>> said("It has $k = {}$ {}.", "3", "here")[1]
    Equation(left='k', right='3', sign='=', goes_on=False)
    """
    given, pieces = iter(values), list[Text]()

    def filled(side: str) -> str:
        if side == "{}":
            return str(next(given))
        return re.sub(r"\{\}", lambda _: f"({next(given)})", own(side))

    for j, part in enumerate(template.split("$")):
        if j % 2:
            left, *rest = re.split(_SIGN, part)
            pieces.append(
                Equation(filled(left), filled(rest[1]), rest[0]) if rest else Math(filled(left))
            )
        else:
            words, *rest = part.split("{}")
            pieces += [words, *(piece for more in rest for piece in (next(given), more))]
    return pieces


def listed(items: Iterable[Text], last: str = " and ") -> Text:
    found = list(items)
    return [joined(found[:-1]), last * (len(found) > 1), found[-1:]]


def symbols(formulas: Iterable[str], last: str = " and ") -> Text:
    return listed(map(Math, formulas), last)


def point(values: Sequence[str]) -> Text:
    return ["(", joined(map(Math, values), ",\N{NO-BREAK SPACE}"), ")"]


def all_vanish(equations: Sequence[str]) -> Text:
    if sum(map(len, equations)) > LONG:
        return f"{counted(len(equations), 'long equation')} of the certificate"
    return listed(map(vanishing, equations))
