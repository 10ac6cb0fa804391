"""Names that are defined beside a formula, as in -1/r, where r = sqrt(x^2 + y^2)."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from darboux.tasks.language import limits, names
from darboux.tasks.language.grammar import Formula, parse
from darboux.tasks.language.labels import open_brackets
from darboux.tasks.language.syntax import (
    Fault,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    bottom_up,
    fold,
    names_in,
    rebuilt,
    root_of,
    with_names,
)
from darboux.tasks.language.written import unbracketed

_SPACE = r"(?:\s|\\q?quad){0,20}+"
WORD = r"(?:where|with|and|\\(?:text|mbox)\{\s*(?:where|with|and)\s*\})"
LEFT_SIDE = (
    r"\\?[^\W\d_²][^\W²]{0,20}+(?:\{[\w,]{1,20}\}|\[[0-9]+\])?(?:\^2|\^\{2\}|\*\*2|²)?"
    r"(?=\s{0,20}+:?=(?!=))"
)
_MARK = re.compile(
    rf"(?:[,;]{_SPACE}(?:{WORD}(?!\w))?|\s{WORD}(?!\w)){_SPACE}(?P<left>{LEFT_SIDE})\s*+:?="
)
_MOST_NODES = 30_000  # of a formula, once the definitions are put in


class Definition(NamedTuple):
    """A name, and the tree that it stands for."""

    name: Name
    value: Node


def definition(left: Node, right: Node) -> Definition | None:
    """What left = right defines, if anything. r^2 = … defines r as the positive root."""
    match left:
        case Name():
            return Definition(left, Sum([(1, right)], left.at))
        case Power(Name() as name, exponent, at) if is_two(exponent):
            return Definition(name, Sum([(1, root_of(right, Number("2"), at))], name.at))
    return None


def is_two(exponent: Node) -> bool:
    """Whether a power with this exponent is a square."""
    return isinstance(number := unbracketed(exponent), Number) and number.digits == "2"


def parse_with_definitions(text: str) -> tuple[Formula, list[Definition]]:
    """The formula at the start of a text, and the definitions that follow it."""
    marks: list[re.Match[str]] = []
    depth = done = 0
    for mark in _MARK.finditer(text):
        depth, done = open_brackets(text[done : mark.start()], depth), mark.start()
        marks += [mark] * (depth == 0)
    _check_count(len(marks))
    stops = [*(mark.start() for mark in marks), len(text)]
    whole, found = parse(text[: stops[0]]), []
    for mark, stop in zip(marks, stops[1:], strict=True):
        sides = (parse_part(text, *span) for span in (mark.span("left"), (mark.end(), stop)))
        if not (defined := definition(*sides)):
            raise Fault(f"{mark['left']} cannot be defined here", mark.start("left"))
        found.append(defined)
    return whole, found


def undefined(words: Sequence[str], definitions: Sequence[Definition]) -> tuple[str, ...]:
    """The words of a head that none of these definitions is about."""
    keys = {_key(name) for name, _ in definitions}
    return tuple(word for word in words if not (keys and _key(Name(word)) in keys))


def parse_part(text: str, start: int, stop: int) -> Node:
    """The tree of a part of a text, with its offsets in the whole."""
    if "=" in text[start:stop]:
        raise Fault("syntax error: unexpected '='", text.index("=", start))
    return parse(" " * start + text[start:stop]).tree


def applied(trees: Sequence[Node], definitions: Sequence[Definition]) -> list[Node]:
    """The trees with each defined name replaced. Every definition must be used."""
    _check_count(len(definitions))
    meanings: dict[tuple[str, ...], Definition] = {}
    for defined in definitions:
        if meanings.setdefault(_key(defined.name), defined) is not defined:
            raise Fault(f"{defined.name.text} is defined twice", defined.name.at)
    whole, unused = Sum([(1, tree) for tree in trees]), dict(meanings)
    for _ in range(len(meanings) + 1):
        found = {}
        for count, node in enumerate(bottom_up(whole) if meanings else ()):
            if count > _MOST_NODES:
                raise Fault(f"with its definitions the formula has over {_MOST_NODES:,} parts")
            if isinstance(node, Name) and _key(node) in meanings:
                found[node.text] = meanings[_key(node)].value
                unused.pop(_key(node), None)
        if not found:
            break
        whole = Sum([(1, with_names(tree, found)) for _, tree in whole.terms])
    else:
        raise Fault("a name is defined by itself")
    _refuse_hidden(whole, definitions)
    _refuse_alike(whole, definitions)
    for name, _ in unused.values():
        raise Fault(
            f"{name.text} is defined, but the formula does not hold it: give one formula at a time",
            name.at,
        )
    return [fold(tree, _without_square_root) for _, tree in whole.terms]


def _refuse_hidden(tree: Node, definitions: Sequence[Definition]) -> None:
    """A definition of y would not reach the y of xy."""
    for defined, _ in definitions:
        if defined.text in ("x", "y", "z", "t"):
            for name in names_in(tree):
                if defined.text in names.factors(name, ("x", "y", "z", "t")):
                    message = (
                        f"{defined.text} is defined: part the factors of {name.text} by spaces"
                    )
                    raise Fault(message, name.at)


def _refuse_alike(tree: Node, definitions: Sequence[Definition]) -> None:
    """A definition of k_{1,2} may be meant for k_{12} too."""
    defined = {names.likeness(names.identifier(name)): name for name, _ in definitions}
    for name in {n.text: n for n in names_in(tree)}.values() if defined else ():
        other = defined.get(names.likeness(word := names.identifier(name)))
        if other and names.may_be_one(word, names.identifier(other)):
            question = f"is {name.text} the {other.text} that is defined"
            raise names.one_or_two(name, other.text, question, ())


def _without_square_root(node: Node, operands: list[Node]) -> Node:
    """sqrt(f)^n is f^(n/2), so that r^2 is rational for every method."""
    match node := rebuilt(node, operands):
        case Power(base, exponent, has_root_sign=False):
            match unbracketed(base):
                case Power(f, Product([(-1, Number("2"), _)]) as half, has_root_sign=True):
                    halved = Product([(1, exponent, None), (1, half, None)])
                    return replace(node, base=Sum([(1, f)], node.at), exponent=halved)
    return node


def _check_count(count: int) -> None:
    if count > limits.PARAMETERS:
        raise Fault(f"more definitions than the limit of {limits.PARAMETERS}")


def _key(name: Name) -> tuple[str, ...]:
    return names.parts_of(names.identifier(name))
