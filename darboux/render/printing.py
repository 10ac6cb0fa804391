"""Stored formulas in another notation, from their syntax trees."""

import re
from collections.abc import Callable, Collection, Iterable
from typing import ClassVar

from darboux.tasks.language.names import GREEK, in_ascii
from darboux.tasks.language.syntax import Call, Name, Node, Number, Power, Product, unbracketed
from darboux.tasks.language.written import PRIME, integral_parts, root_index, signed_terms


class Printer:
    """Infix notation. A subclass changes what its target spells differently."""

    raise_sign, times, plus, minus = "^", "*", " + ", " - "
    brackets, unit = "({})", "I"
    functions: ClassVar[dict[str, str]] = {}  # those with another name there
    antiderivative = "Integral({}, {})"  # left unevaluated

    def __init__(self, spell: Callable[[str], str], has_own_i: bool = False) -> None:
        """`spell` writes a name. With `has_own_i`, I is a name like any other."""
        self.spell, self.has_own_i = spell, has_own_i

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
            return self.joined([self.fraction(above[:1], below), *map(self.factor, above[1:])])
        return self.fraction(above, below) if below else self.product(above)

    def product(self, factors: list[Node]) -> str:
        return self.joined(list(map(self.factor, factors)))

    def joined(self, factors: list[str]) -> str:
        return self.times.join(factors)

    def fraction(self, above: list[Node], below: list[Node]) -> str:
        denominator = self.product(below)
        return f"{self.product(above)}/{self.group(denominator) if len(below) > 1 else denominator}"

    def factor(self, node: Node) -> str:
        match node := unbracketed(node):
            case Number(digits):
                return self.number(digits)
            case Name(text):
                is_unit = text == "I" and not self.has_own_i
                return self.imaginary() if is_unit else self.spell(text)
            case Power(base, exponent):
                if (index := root_index(exponent)) is not None:
                    return self.root(base, *index)
                return self.power(base, exponent)
            case Call(function, argument):
                parts = integral_parts(node)
                return self.integral(*parts) if parts else self.call(function, argument)
        return self.group(self(node))

    def call(self, function: str, argument: Node) -> str:
        return self.functions.get(function, function) + self.group(self(argument))

    def integral(self, integrand: Node, variable: Node) -> str:
        return self.antiderivative.format(self(integrand), self(variable))

    def atom(self, node: Node) -> str:
        text = self.factor(node)
        return self.group(text) if isinstance(unbracketed(node), Power) else text

    def power(self, base: Node, exponent: Node) -> str:
        return f"{self.atom(base)}{self.raise_sign}{self.atom(exponent)}"

    def root(self, base: Node, p: int, q: int) -> str:
        return f"{self.atom(base)}{self.raise_sign}({p}/{q})"

    def group(self, text: str) -> str:
        return self.brackets.format(text)

    def number(self, digits: str) -> str:
        return digits

    def imaginary(self) -> str:
        return self.unit


def safe_names(
    names: Iterable[str], reserved: Collection[str], has_underscore: bool = True
) -> dict[str, str]:
    """Names that no target can take for its own.

    A letter or a Greek word, with an index, stays unless it is reserved. Any other word might be a
    keyword or a function, and gains an underscore. Mathematica has none, and its own names are
    words with a capital: there such a word gains a p in front, and any other a p behind.

    >>> safe_names(["E", "Ma", "alpha_1"], ["E"], has_underscore=False)
    {'E': 'Ep', 'Ma': 'pMa', 'alpha_1': 'alpha1'}
    """
    listed, found = list(names), dict[str, str]()
    for name in listed:
        word = in_ascii(name.replace(PRIME, "_prime"))
        word = word if has_underscore else word.replace("_", "")
        stem = re.sub(r"(_?\d+)+$", "", word)
        is_safe = word not in reserved and (len(stem) == 1 or stem in GREEK or word.endswith("_"))
        while not is_safe or word in found.values() or (word != name and word in listed):
            if has_underscore:
                word += "_"
            else:
                is_like_theirs = len(stem) > 1 and stem[0].isupper() and stem not in GREEK
                word = f"p{word}" if is_like_theirs else f"{word}p"
            is_safe = True
        found[name] = word
    return found
