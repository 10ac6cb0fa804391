"""From what a user gave, text or a SymPy expression, to one tree with its definitions applied."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpz

from darboux.tasks.errors import InputError
from darboux.tasks.language import definitions, names
from darboux.tasks.language.ambiguities import refuse_loose_exponents
from darboux.tasks.language.captions import check_captions
from darboux.tasks.language.definitions import Definition
from darboux.tasks.language.grammar import Formula, head_name, parse
from darboux.tasks.language.labels import labelled
from darboux.tasks.language.spelling import Spelling, lost_marks
from darboux.tasks.language.syntax import Fault, Name, Node, Number, Sum, names_in
from darboux.tasks.language.tokens import screen

Names = str | Iterable[Any] | None


@dataclass(frozen=True)
class Typed:
    """A formula with what stood beside it."""

    formula: Formula
    text: Spelling
    name: str = ""  # the V or the H of its head
    label: str | None = None
    written: Formula | None = None  # before the definitions were applied
    defined: Sequence[Definition] = ()


def typed_formula(source: Any) -> Typed:
    """A text may have a label, a head and definitions."""
    if not isinstance(source, str):
        return Typed(Formula(untyped_tree(source)), Spelling.of(""))
    screen(source)
    found = labelled(source)
    text = replace(Spelling.of(source), parsed=found.formula).plain()
    name = head_name(text.parsed)
    check_captions(text.parsed, found.captions)
    with text.placing():
        formula, defined = definitions.parse_with_definitions(text.parsed)
        (tree,) = finished([formula.tree], defined, text)
        arguments = definitions.undefined(formula.arguments, defined)
    applied = replace(formula, tree=tree, arguments=arguments)
    return Typed(applied, text, name, found.name, formula, defined)


def untyped_tree(source: Any) -> Node:
    """The tree of a SymPy expression or of an integer."""
    if isinstance(source, int) and not isinstance(source, bool):
        return Sum([(1 if source >= 0 else -1, Number(str(fmpz(abs(source)))))])
    from darboux.tasks.language.expressions import tree_of  # loads SymPy

    return tree_of(source)


def finished(trees: Sequence[Node], defined: Sequence[Definition], text: Spelling) -> list[Node]:
    """The trees of one text, with its definitions applied. Every reading begins with these."""
    every = (*trees, *(value for _, value in defined))
    refuse_loose_exponents(Sum([(1, tree) for tree in every]), text.parsed)
    _refuse_merged(names_in(*every, *(name for name, _ in defined)), text)
    return definitions.applied(trees, defined)


def _refuse_merged(found: Sequence[Name], text: Spelling) -> None:
    r"""\bar{a} and a_bar, or \mathcal{E} and E, may be two constants, and would get one name."""
    spellings = {
        (name.text, text.typed_at(name.at, name.stop)): name
        for name in found
        if name.at is not None and name.stop is not None
    }
    first: dict[str, tuple[str, frozenset[str]]] = {}
    for (_, typed), name in spellings.items():
        word = re.sub(r"_derivative[0-9]+$", "", names.identifier(name))
        marks = lost_marks(typed, word)
        other, its_marks = first.setdefault(names.bare(word), (typed, marks))
        if marks != its_marks:
            raise Fault(
                f"ambiguous: {typed} is read as {word}, and that name is taken by {other}: spell "
                "them alike, or rename one",
                name.at,
            )


def name_list(given: Names, option: str) -> tuple[str, ...]:
    """The names in an option such as --vars, which may be a text or a list of symbols."""
    words = re.split(r"[,\s]+(?![^{]*\})", given.strip()) if isinstance(given, str) else given or ()
    try:
        found = tuple(map(symbol, words))
    except Fault as fault:
        raise InputError(f"{option}: {fault.message}") from None
    if len(set(map(names.bare, found))) < len(found):
        raise InputError(f"{option} names a symbol twice")
    return found


def symbol(word: Any) -> str:
    r"""The name that a word of an option has in a formula: a_bar for \bar{a}."""
    screen(text := str(word))
    if (plain := Spelling.of(text).plain().parsed) != text or "\\" in text or "{" in text:
        tree = parse(plain).tree
        text = tree.text if isinstance(tree, Name) else text
    return names.identifier(Name(text))


def independent_name(given: object, declared: Sequence[str]) -> str | None:
    """The name in the option --independent, if that is given."""
    if given is None:
        return None
    name, *others = name_list(str(given), "--independent")
    if others:
        raise InputError("--independent takes one name: partial derivatives are not taken")
    if name in declared:
        raise InputError(f"{name} is named by both --independent and --parameters: drop one")
    return name
