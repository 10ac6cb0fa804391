"""Names that are defined beside a formula, as in -1/r, where r = sqrt(x^2 + y^2)."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from darboux.tasks.language import limits
from darboux.tasks.language.brackets import open_brackets
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.heads import Head, parse_with_head
from darboux.tasks.language.names import likeness, may_be_one, parts_of
from darboux.tasks.language.occurrences import Formula, factors
from darboux.tasks.language.syntax import (
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    bottom_up,
    fold,
    is_two,
    rebuilt,
    root_of,
    unbracketed,
    with_names,
)
from darboux.tasks.language.vocabulary import one_or_two

_SPACE = r"(?:\s|\\q?quad){0,20}+"
WORD = r"(?:where|with|and|\\(?:text|mbox)\{\s*(?:where|with|and)\s*\})"
LEFT_SIDE = (
    r"\\?[^\W\d_²][^\W²]{0,20}+(?:\{[\w,]{1,20}\}|\[[0-9]+\])?(?:\^2|\^\{2\}|\*\*2|²)?"
    r"(?=\s{0,20}+:?=(?!=))"
)
_MARK = re.compile(
    rf"(?:[,;]{_SPACE}(?:{WORD}(?!\w))?|\s{WORD}(?!\w)){_SPACE}(?P<left>{LEFT_SIDE})\s*+:?="
)


class Definition(NamedTuple):
    """A name, and the tree that it stands for."""

    name: Name
    value: Node


def definition(text: str, mark: re.Match[str], stop: int) -> Definition | None:
    """What is defined by a mark that holds `left` =, and the text after it up to `stop`.

    r^2 = … defines r as the positive root.
    """
    from darboux.tasks.language.grammar import parse  # Lark is slow to load

    left, right = parse(text, *mark.span("left")), parse(text, mark.end(), stop)
    match left:
        case Name():
            return Definition(left, Sum([(1, right)], left.at))
        case Power(Name() as name, exponent, at) if is_two(exponent):
            return Definition(name, Sum([(1, root_of(right, Number("2"), at))], name.at))
    return None


def parse_with_definitions(text: str) -> tuple[Head, Node, list[Definition]]:
    """The formula at the start of a text, and the definitions that follow it."""
    marks: list[re.Match[str]] = []
    depth = done = 0
    for mark in _MARK.finditer(text):
        depth, done = open_brackets(text[done : mark.start()], depth), mark.start()
        marks += [mark] * (depth == 0)
    limits.check(len(marks), limits.PARAMETERS, "more definitions than")
    stops = [*(mark.start() for mark in marks), len(text)]
    (head, tree), found = parse_with_head(text, 0, stops[0]), []
    for mark, stop in zip(marks, stops[1:], strict=True):
        if not (defined := definition(text, mark, stop)):
            raise Fault(f"{mark['left']} cannot be defined here", mark.start("left"))
        found.append(defined)
    return head, tree, found


def applied(formula: Formula, definitions: Sequence[Definition]) -> Formula:
    """The formula with each defined name replaced. Every definition must be used."""
    limits.check(len(definitions), limits.PARAMETERS, "more definitions than")
    meanings: dict[tuple[str, ...], Definition] = {}
    for defined in definitions:
        if meanings.setdefault(parts_of(defined.name.word), defined) is not defined:
            raise Fault(f"{defined.name.text} is defined twice", defined.name.at)
    unused = dict(meanings)
    for _ in range(len(meanings) + 1):
        found = {n.text: key for n in formula.distinct if (key := parts_of(n.word)) in meanings}
        if not found:
            break
        values = {text: meanings[key].value for text, key in found.items()}
        trees = [with_names(tree, values) for tree in formula.trees]
        nodes = (node for tree in trees for node in bottom_up(tree))
        if next(islice(nodes, limits.PARTS, None), None):
            raise Fault(f"with its definitions the formula has over {limits.PARTS:,} parts")
        formula = Formula(*trees)
        unused = {key: defined for key, defined in unused.items() if key not in found.values()}
    else:
        raise Fault("a name is defined by itself")
    _refuse_missed(formula, [name for name, _ in definitions])
    for name, _ in unused.values():
        raise Fault(
            f"{name.text} is defined, but the formula does not hold it: give one formula at a time",
            name.at,
        )
    if not any(power.has_root_sign for power in formula.powers):
        return formula
    return Formula(*(fold(tree, _without_square_root) for tree in formula.trees))


def _refuse_missed(formula: Formula, defined: Sequence[Name]) -> None:
    """A definition of y would not reach the y of xy, nor one of k_{1,2} the name k_{12}."""
    alike = {likeness(name.word): name for name in defined}
    for name in formula.distinct if defined else ():
        for other in defined:
            if other.text in factors(name, ("x", "y", "z", "t")):
                message = f"{other.text} is defined: part the factors of {name.text} by spaces"
                raise Fault(message, name.at)
        if (like := alike.get(likeness(name.word))) and may_be_one(name.word, like.word):
            question = f"is {name.text} the {like.text} that is defined"
            raise one_or_two(name, like.text, question, Formula())


def _without_square_root(node: Node, operands: list[Node]) -> Node:
    """sqrt(f)^n is f^(n/2), so that r^2 is rational for every method."""
    match node := rebuilt(node, operands):
        case Power(base, exponent, has_root_sign=False):
            match unbracketed(base):
                case Power(f, Product([(-1, Number("2"), _)]) as half, has_root_sign=True):
                    halved = Product([(1, exponent, None), (1, half, None)])
                    return replace(node, base=Sum([(1, f)], node.at), exponent=halved)
    return node
