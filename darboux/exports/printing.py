"""Stored formulas in another notation, from their syntax trees."""

import re
from collections.abc import Callable, Collection, Iterable

from darboux.language.grammar import parse
from darboux.language.names import in_ascii
from darboux.language.syntax import Name, Node, Number, Power, Product, Sum, bottom_up
from darboux.language.tokens import GREEK


def tree_of(formula: str) -> Node:
    return parse(formula).tree


def symbols_in(trees: Iterable[Node]) -> list[str]:
    names = (node.text for tree in trees for node in bottom_up(tree) if isinstance(node, Name))
    return [name for name in dict.fromkeys(names) if name != "I"]


def unbracketed(node: Node) -> Node:
    while isinstance(node, Sum) and len(node.terms) == 1 and node.terms[0][0] > 0:
        node = node.terms[0][1]
    return node


def root_index(exponent: Node) -> tuple[int, int] | None:
    """(p, q) if an exponent is the fraction p/q."""
    sign, node = 1, unbracketed(exponent)
    if isinstance(node, Sum) and len(node.terms) == 1:
        sign, node = node.terms[0][0], unbracketed(node.terms[0][1])
    match node:
        case Product([(-1, Number(q), _)]):
            return sign, int(q)
        case Product([(1, Number(p), _), (-1, Number(q), _)]):
            return sign * int(p), int(q)
        case Product([(1, Sum([(-1, Number(p))]), _), (-1, Number(q), _)]):
            return -sign * int(p), int(q)
    return None


def signed_terms(node: Node) -> list[tuple[int, Node]]:
    """The terms of a sum, each with its whole sign: the parser puts a leading minus on a factor."""
    node, found = unbracketed(node), []
    for sign, term in node.terms if isinstance(node, Sum) else [(1, node)]:
        match term:
            case Sum([(inner, rest)], None):
                found.append((sign * inner, rest))
            case Product([(1, Sum([(inner, first)], None), at), *others]):
                found.append((sign * inner, Product([(1, first, at), *others])))
            case _:
                found.append((sign, term))
    return found


class Printer:
    """Infix notation. A subclass changes what its target spells differently."""

    raise_sign, times, plus, minus = "^", "*", " + ", " - "

    def __init__(self, spell: Callable[[str], str]) -> None:
        self.spell = spell

    def __call__(self, node: Node) -> str:
        return self.sum(signed_terms(node))

    def sum(self, terms: list[tuple[int, Node]]) -> str:
        parts = [(self.plus if sign > 0 else self.minus) + self.term(term) for sign, term in terms]
        parts[0] = ("" if terms[0][0] > 0 else self.minus.strip()) + self.term(terms[0][1])
        return "".join(parts)

    def term(self, node: Node) -> str:
        if not isinstance(node, Product):
            return self.factor(node)
        above = [factor for exponent, factor, _ in node.factors if exponent > 0] or [Number("1")]
        below = [factor for exponent, factor, _ in node.factors if exponent < 0]
        if len(above) > 1 and isinstance(above[0], Number) and [type(f) for f in below] == [Number]:
            return self.fraction(above[:1], below) + self.times + self.product(above[1:])
        return self.fraction(above, below) if below else self.product(above)

    def product(self, factors: list[Node]) -> str:
        return self.times.join(map(self.factor, factors))

    def fraction(self, above: list[Node], below: list[Node]) -> str:
        denominator = self.product(below)
        return f"{self.product(above)}/{self.group(denominator) if len(below) > 1 else denominator}"

    def factor(self, node: Node) -> str:
        match node := unbracketed(node):
            case Number(digits):
                return self.number(digits)
            case Name(text):
                return self.imaginary() if text == "I" else self.spell(text)
            case Power(base, exponent):
                if (index := root_index(exponent)) is not None:
                    return self.root(base, *index)
                return self.power(self.atom(base), exponent)
        return self.group(self(node))

    def atom(self, node: Node) -> str:
        text = self.factor(node)
        return self.group(text) if isinstance(unbracketed(node), Power) else text

    def power(self, base: str, exponent: Node) -> str:
        return f"{base}{self.raise_sign}{self.atom(exponent)}"

    def root(self, base: Node, p: int, q: int) -> str:
        return f"{self.atom(base)}{self.raise_sign}({p}/{q})"

    def group(self, text: str) -> str:
        return f"({text})"

    def number(self, digits: str) -> str:
        return digits

    def imaginary(self) -> str:
        return "I"


def safe_names(
    names: Iterable[str], reserved: Collection[str], suffix: str = "_"
) -> dict[str, str]:
    """Names that no target can take for its own. A letter or a Greek word, with an index, stays
    unless it is reserved; any other word might be a keyword or a function, and gains the suffix."""
    listed, found = list(names), dict[str, str]()
    for name in listed:
        word = in_ascii(name) if suffix == "_" else in_ascii(name).replace("_", "")
        stem = re.sub(r"(_?\d+)+$", "", word)
        if word in reserved or not (len(stem) == 1 or stem in GREEK or word.endswith("_")):
            word += suffix
        while word in found.values() or (word != name and word in listed):
            word += suffix
        found[name] = word
    return found
