"""The syntax tree of a formula. `at` is an offset in the text, or None for a SymPy expression."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

from darboux.tasks.language.faults import Edit, Fault, either
from darboux.tasks.language.names import bare, identifier

V = TypeVar("V")


@dataclass(frozen=True, slots=True)
class Number:
    """A number with no sign, such as 3, 0.25 or 1.5e-3."""

    digits: str  # an integer or a decimal, perhaps with an exponent of ten after e, d, q or ^
    at: int | None = None


@dataclass(frozen=True, slots=True)
class Name:
    """A word: a coordinate, a parameter, or coordinates run together, as in xy."""

    text: str
    at: int | None = None
    literal: bool = False  # a symbol that was not typed, so it cannot be two names run together
    stop: int | None = None  # the offset after it

    @property
    def word(self) -> str:
        """In Python syntax."""
        try:
            return identifier(self.text)
        except Fault as fault:
            raise Fault(fault.message, self.at) from None

    @property
    def key(self) -> str:
        """Equal for q_1 and q1."""
        return bare(self.word)

    def fixes(self, *readings: str) -> list[list[Edit]]:
        """One for each other spelling. There are none for a name that was not typed."""
        if self.at is None or self.stop is None:
            return []
        return either((self.at, self.stop), *readings)


@dataclass(frozen=True, slots=True)
class Sum:
    """A sum. With one term it is a sign in front of that term, or brackets round it."""

    terms: "list[tuple[int, Node]]"  # with their signs
    at: int | None = None  # of the opening bracket, if this is a bracketed expression
    stop: int | None = None  # the offset after the closing bracket
    bracket: str = ""  # "(", "[" or "{"
    is_sized: bool = False  # the bracket has LaTeX's \left before it


@dataclass(frozen=True, slots=True)
class Product:
    """Factors above and below a fraction bar."""

    factors: "list[tuple[int, Node, int | None]]"  # exponent 1 or -1, factor, offset of the sign


@dataclass(frozen=True, slots=True)
class Power:
    """A power. A root is a power with a fractional exponent."""

    base: "Node"
    exponent: "Node"
    at: int | None = None
    has_root_sign: bool = False
    stop: int | None = None  # the offset after the exponent


@dataclass(frozen=True, slots=True)
class Call:
    """A function such as exp of an argument, or the derivative of an expression."""

    function: str
    argument: "Node"
    at: int | None = None


Node: TypeAlias = Number | Name | Sum | Product | Power | Call


def children(node: Node) -> list[Node]:
    """The operands of a node, from left to right."""
    match node:
        case Sum(terms):
            return [term for _, term in terms]
        case Product(factors):
            return [factor for _, factor, _ in factors]
        case Power(base, exponent):
            return [base, exponent]
        case Call(_, argument):
            return [argument]
    return []


def bottom_up(root: Node) -> Iterator[Node]:
    """Each node after its children, from left to right, without recursion."""
    stack = [(root, iter(children(root)))]
    while stack:
        for child in stack[-1][1]:
            if not isinstance(child, (Number, Name)):
                stack.append((child, iter(children(child))))
                break
            yield child
        else:
            yield stack.pop()[0]


def fold(root: Node, combine: Callable[[Node, list[V]], V]) -> V:
    """The value of a tree, if `combine` gives that of a node from those of its children."""
    values: list[V] = []
    for node in bottom_up(root):
        first = len(values) - (0 if isinstance(node, (Number, Name)) else len(children(node)))
        values[first:] = [combine(node, values[first:])]
    return values[0]


def names_in(*trees: Node) -> list[Name]:
    """Every occurrence of a name, from left to right."""
    return [node for tree in trees for node in bottom_up(tree) if isinstance(node, Name)]


def rebuilt(node: Node, operands: list[Node]) -> Node:
    """The node with other children."""
    match node:
        case Sum(terms):
            return replace(node, terms=[(s, t) for (s, _), t in zip(terms, operands, strict=True)])
        case Product(factors):
            return Product([(e, f, at) for (e, _, at), f in zip(factors, operands, strict=True)])
        case Power():
            return replace(node, base=operands[0], exponent=operands[1])
        case Call():
            return replace(node, argument=operands[0])
    return node


def with_names(tree: Node, values: Mapping[str, Node | str]) -> Node:
    """The tree with other nodes, or other spellings, in the place of some names."""

    def changed(node: Node, operands: list[Node]) -> Node:
        if not isinstance(node, Name):
            return rebuilt(node, operands)
        value = values.get(node.text, node)
        return replace(node, text=value) if isinstance(value, str) else value

    return fold(tree, changed) if values else tree


def root_of(radicand: Node, index: Node, at: int | None) -> Node:
    """The root that is written with a root sign: radicand^(1/index)."""
    return Power(radicand, Product([(-1, index, at)]), at, has_root_sign=True)


def unbracketed(node: Node) -> Node:
    """A node without the brackets round it."""
    while isinstance(node, Sum) and len(node.terms) == 1 and node.terms[0][0] > 0:
        node = node.terms[0][1]
    return node


def unsigned(node: Node) -> Node:
    """A factor without the signs in front of it."""
    while isinstance(node, Sum) and len(node.terms) == 1 and node.at is None:
        node = node.terms[0][1]
    return node


def base_of(factor: Node) -> Node:
    """The x of x^2, and of x."""
    return factor.base if isinstance(factor, Power) else factor


def is_two(exponent: Node) -> bool:
    """Whether a power with this exponent is a square."""
    return isinstance(number := unbracketed(exponent), Number) and number.digits == "2"


def difference(left: Node, right: Node) -> Sum:
    return Sum([(1, left), (-1, right)])
