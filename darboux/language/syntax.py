"""The syntax tree of a formula. `at` is an offset in the text, or None for a SymPy expression."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from darboux.tasks.errors import InputError


@dataclass(frozen=True, slots=True)
class Number:
    digits: str  # an integer or a decimal, perhaps with an exponent
    at: int | None = None


@dataclass(frozen=True, slots=True)
class Name:
    text: str
    at: int | None = None
    literal: bool = False  # a symbol that was not typed, so it cannot be two names run together


@dataclass(frozen=True, slots=True)
class Sum:
    terms: "list[tuple[int, Node]]"  # with their signs
    at: int | None = None  # of the opening bracket, if this is a bracketed expression


@dataclass(frozen=True, slots=True)
class Product:
    factors: "list[tuple[int, Node, int | None]]"  # exponent 1 or -1, factor, offset of the sign


@dataclass(frozen=True, slots=True)
class Power:
    base: "Node"
    exponent: "Node"
    at: int | None = None
    has_root_sign: bool = False


Node: TypeAlias = Number | Name | Sum | Product | Power


def children(node: Node) -> list[Node]:
    match node:
        case Sum(terms):
            return [term for _, term in terms]
        case Product(factors):
            return [factor for _, factor, _ in factors]
        case Power(base, exponent):
            return [base, exponent]
    return []


def bottom_up(root: Node) -> Iterator[Node]:
    """Each node after its children, from left to right, without recursion."""
    stack: list[tuple[Node, bool]] = [(root, False)]
    while stack:
        node, expanded = stack.pop()
        if expanded or isinstance(node, Number | Name):
            yield node
        else:
            stack.append((node, True))
            stack.extend((child, False) for child in reversed(children(node)))


def root_of(radicand: Node, index: Node, at: int | None) -> Node:
    return Power(radicand, Product([(-1, index, at)]), at, has_root_sign=True)


class Fault(Exception):
    """A mistake at one place of a formula."""

    def __init__(self, message: str, at: int | None = None) -> None:
        super().__init__(message)
        self.message, self.at = message, at

    def located(self, text: str) -> InputError:
        """The message with its position, counted from 1, and a mark under the text."""
        if self.at is None:
            return InputError(self.message)
        start = max(0, self.at - 40)
        excerpt = "".join(c if c.isprintable() else " " for c in text[start : self.at + 30])
        lead = "…" if start else ""
        mark = " " * (len(lead) + self.at - start) + "^"
        return InputError(f"{self.message} (position {self.at + 1})\n  {lead}{excerpt}\n  {mark}")
