"""The syntax tree of a formula. `at` is an offset in the text, or None for a SymPy expression."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias, TypeVar

from darboux.tasks.errors import InputError

LONGEST_ADVICE = 2_000  # characters of a formula that an error repeats in full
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
    """log, exp or atan of an argument. Only formulas that Darboux wrote have these."""

    function: str
    argument: "Node"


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
    found, stack = [], [root]
    while stack:  # which meets them in just the opposite order
        found.append(node := stack.pop())
        if not isinstance(node, (Number, Name)):
            stack += children(node)
    return reversed(found)


def first_nodes(root: Node, count: int) -> list[Node]:
    """The beginning of `bottom_up`, without a look at the rest of a large tree."""
    found: list[Node] = []
    stack = [(root, False)]
    while stack and len(found) < count:
        node, is_expanded = stack.pop()
        if is_expanded or isinstance(node, Number | Name):
            found.append(node)
        else:
            stack.append((node, True))
            stack.extend((child, False) for child in reversed(children(node)))
    return found


def fold(root: Node, combine: Callable[[Node, list[V]], V]) -> V:
    """The value of a tree, if `combine` gives that of a node from those of its children."""
    values: list[V] = []
    for node in bottom_up(root):
        first = len(values) - len(children(node))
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


class Edit(NamedTuple):
    """A correction: `text` takes the place of the characters from `start` up to `stop`."""

    start: int
    stop: int
    text: str


def respelt(found: Iterable[Name], spellings: Mapping[str, str]) -> list[Edit]:
    """The edits that give some typed names other spellings."""
    return [
        Edit(name.at, name.stop, spellings[name.text])
        for name in found
        if name.text in spellings and name.at is not None and name.stop is not None
    ]


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The text after corrections that do not overlap."""
    parts, done = [], 0
    for start, stop, replacement in sorted(set(edits)):  # a definition may be used twice
        parts += [text[done:start], replacement]
        done = stop
    return "".join(parts) + text[done:]


class MarkedError(InputError):
    """An error whose message marks the position `at` of a text."""

    def __init__(self, message: str, text: str = "", at: int = 0) -> None:
        super().__init__(message)
        self.text, self.at = text, at


class Fault(Exception):
    """A mistake at one place of a formula.

    `fixes` has one list of edits for each thing that the writer may have meant, the likeliest
    first: 1/2x has two, which make it (1/2)*x and 1/(2*x).
    """

    text: str | None = None  # in which the offsets lie, once a `Spelling` has placed the fault
    extent = slice(0, None)  # the part of that text which is shown: one equation of several

    def __init__(
        self, message: str, at: int | None = None, fixes: Sequence[Sequence[Edit]] = ()
    ) -> None:
        super().__init__(message)
        self.message, self.at, self.fixes = message, at, [fix for fix in fixes if fix]

    def located(self, text: str, corrected: Sequence[str] | None = None) -> InputError:
        """The error to show: the message, a mark under the text, and the lines to type instead.

        Those lines are `corrected`, or by default the text with each of the fixes.
        """
        text = text if self.text is None else self.text
        message, part, at = self.message, text[self.extent], (self.at or 0) - self.extent.start
        if self.at is not None:
            start = max(0, at - 40)
            excerpt = printable(part[start : at + 30])
            lead = "…" if start else ""
            mark = " " * (len(lead) + at - start) + "^"
            message += f" (position {at + 1})\n  {lead}{excerpt}\n  {mark}"
        if corrected is None:
            corrected = [edited(text, fix) for fix in self.fixes if 0 < len(text) <= LONGEST_ADVICE]
        message += offered(corrected)
        return InputError(message) if self.at is None else MarkedError(message, part, at)


class OtherQuestion(Fault):
    """The formula is well written, but it is not a potential of the kind that was asked for."""


class NotHomogeneous(OtherQuestion):
    """The potential is rational and planar, and its terms have different degrees."""


class TooMuchWork(Fault):
    """The budget of a reading is spent."""


def printable(text: str) -> str:
    """The text on one line, with a space for each character that a terminal would act on."""
    return "".join(c if c.isprintable() else " " for c in text)


def offered(lines: Sequence[str]) -> str:
    """The end of a refusal, with one line to type for each reading."""
    return "".join(
        f"\n{'or' if j else 'Write'}:\n  {pastable(text)}" for j, text in enumerate(lines)
    )


def pastable(line: str) -> str:
    """A TAB is kept, since it may part a name from its formula."""
    return "\t".join(map(printable, line.split("\t"))).strip()
