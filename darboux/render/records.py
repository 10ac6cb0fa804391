"""A problem as nested data whose formulas are marked, for the writers of programs."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from darboux.render.folding import folded
from darboux.render.terminal import claim_in_words
from darboux.tasks.core.data import Data, Json, fields_of
from darboux.tasks.core.method import AnySolved
from darboux.tasks.language.syntax import Node
from darboux.tasks.language.written import tree_of


@dataclass(frozen=True)
class Parsed:
    """A formula, or an exact number."""

    text: str

    @cached_property
    def tree(self) -> Node:
        return folded(tree_of(self.text))


@dataclass(frozen=True)
class Generators:
    """Those of an ideal in the parameters."""

    formulas: list[Parsed]


def record(solved: AnySolved, expanded: bool = False) -> Json:
    """A problem with the keys of its JSON. If its method lists `objects`, they stand in for the
    nested parts of the answer. `expanded` takes the method's own form of what was typed."""
    question, claim = solved.question, solved.claim()
    parse = _parser(set(question.own_names()))
    found: Json = {
        "kind": question.kind,
        "title": question.title,
        "label": question.label,
        "complete": solved.complete,
        "certainty": str(solved.certainty),
        "verdict": claim and claim.verdict,
        "claim": claim and claim_in_words(claim),
    }
    found |= _marked(question.heading(), parse)
    if expanded:
        found |= _marked(solved.method.expanded(question), parse, is_formula=True)
    if solved.answer is None:
        found |= dict.fromkeys(field.key for field in fields_of(solved.method.answer).values())
    else:
        answer, objects = _marked(solved.answer, parse), solved.objects()
        if objects is not None:
            answer = {key: v for key, v in answer.items() if not isinstance(v, list | dict)}
            answer |= {entry.name: list(map(parse, entry.formulas)) for entry in objects}
        found |= answer
    for component in ideals_in(found) or ():
        component["ideal"] = Generators(component["ideal"])
    return found | {"undecided": _marked(list(solved.undecided), parse), "open": solved.is_open}


def ideals_in(data: Json) -> list[Json] | None:
    """The `components` of a record, each with an `ideal` in its `parameters`, if it has such."""
    components = data.get("components")
    return components if isinstance(components, list) and "parameters" in data else None


def _parser(own_names: set[str]) -> Callable[[str], Parsed]:
    """A variable I is written I_, since I is the imaginary unit in every target."""
    if "I" not in own_names:
        return Parsed
    name = "I_"
    while name in own_names:
        name += "_"
    return lambda text: Parsed(re.sub(r"\bI\b", name, text))


def _marked(value: object, parse: Callable[[str], Parsed], is_formula: bool = False) -> Any:
    match value:
        case Data():
            return {
                field.key: _marked(getattr(value, name), parse, field.has_formulas)
                for name, field in fields_of(type(value)).items()
            }
        case dict():
            return {key: _marked(item, parse, is_formula) for key, item in value.items()}
        case list() | tuple():
            return [_marked(item, parse, is_formula) for item in value]
        case Fraction():
            return Parsed(str(value))
        case str():
            return parse(value) if is_formula else str(value)
    return value


def formulas_in(value: object) -> Iterator[Parsed]:
    """All formulas of a record, or of a part of one."""
    if isinstance(value, Parsed):
        yield value
    elif isinstance(value, Generators):
        yield from value.formulas
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from formulas_in(item)
