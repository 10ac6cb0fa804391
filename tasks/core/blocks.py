"""A report as data.

A method describes its answer once, as a list of blocks. `darboux.render` writes the same blocks
for a terminal, a notebook, LaTeX and a page, so those cannot disagree. The text of a block is
words mixed with formulas:

>>> Paragraph(["The integral is ", Equation("J", "x*py - y*px"), "."]).text[1].right
'x*py - y*px'
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from darboux.tasks.core.data import Formula


class Math(Struct, frozen=True):
    """A formula among words."""

    formula: Formula


class Equation(Struct, frozen=True):
    """Two formulas with a sign between them. The left one may end in primes."""

    left: Formula
    right: Formula
    sign: str = "="  # or "~", "≪", "≠" or "→"
    goes_on: bool = False  # whether the right side is the beginning of a series


class Multiset(Struct, frozen=True):
    """Rational numbers in order, some of them perhaps repeated."""

    values: Sequence[Fraction | int]
    in_braces: bool = False  # and then written out, with no counts


class Term(Struct, frozen=True):
    """A technical word. A page gives its meaning where it first appears."""

    word: str
    meaning: str

    def written(self, word: str) -> "Term":
        """The same term in another form, such as its plural."""
        return Term(word, self.meaning)


class Badge(Struct, frozen=True):
    """A verdict or a state, which a page sets off by its colour."""

    word: str


class Link(Struct, frozen=True):
    """Text that a page links to something stored, such as a stratum by its digest."""

    text: "Text"
    target: str


class Lines(Struct, frozen=True):
    """Several things in one place, each on its own line if they are long."""

    items: Sequence["Text"]
    noun: str = "equation"  # for a summary, if they are too long to show


Inline: TypeAlias = str | Math | Equation | Multiset | Term | Badge | Link | Lines
Text: TypeAlias = Inline | Sequence["Text"]


class Paragraph(Struct, frozen=True):
    """One or more sentences, or one formula."""

    text: Text


class Listing(Struct, frozen=True):
    """A caption, and items below it."""

    caption: Text
    items: Sequence[Text]
    numbered: bool = False


class Table(Struct, frozen=True):
    """A caption, the names of the columns, and rows of cells."""

    caption: Text
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]


class Section(Struct, frozen=True):
    """Blocks that belong together, under a title."""

    title: Text
    blocks: Sequence["Block"]


class Details(Struct, frozen=True):
    """Blocks that a terminal shows only with --full, and a page when it is asked to."""

    summary: Text
    blocks: Sequence["Block"]


# The verdicts that leave the question open, each with what it leaves. A problem is also open if one
# of its cases or settled normal forms is "open". `storage.progress` counts by this rule.
OPEN_VERDICTS = {
    "open": "whether it is integrable",
    "none within the bound": "whether there is an integral beyond the bound of this search",
    "none for general parameters": "whether special values of the parameters have an integral",
    "no balance": "whether the solutions have movable branch points",
}
_TRANSCENDENTAL = " Transcendental integrals are not excluded."
_MEROMORPHIC = (
    " Meromorphic integrals are excluded too: what is ruled out here is not meromorphically "
    "integrable in the sense of Liouville."
)


class Claim(Struct, frozen=True):
    """What is asserted, with the limits of the assertion. No medium shows one without the other.

    The statement must be true by itself, since a list of many problems shows nothing else. So
    that of a bounded search names its bound.
    """

    verdict: str | None  # a few fixed words, by which queries find it
    statement: Text  # with no full stop
    scope: Text = ""  # sentences: what the statement rests on, and what it does not cover
    bound: str | None = None  # of the search, by the names of its options: "momenta 6, order 11"
    blocks: Sequence["Block"] = ()  # what the statement speaks of, such as the integrals
    unanswered: Text = ""  # see `leaving_open`
    meaning: Text = ""  # see `about`

    def showing(self, *blocks: "Block") -> "Claim":
        return replace(self, blocks=blocks)

    def leaving_open(self, unanswered: Text) -> "Claim":
        """The same claim, with what no step could decide: "whether case 4 is integrable"."""
        return replace(self, unanswered=unanswered)

    def about(self, integrals: Text, meromorphic: bool = False) -> "Claim":
        """The same claim, whose scope ends with a sentence that says which integrals it counts.

        No method rules out every smooth integral, so each claim of integrability needs this.
        `meromorphic` says that its proofs exclude those integrals too.
        """
        meaning = [integrals, _MEROMORPHIC if meromorphic else _TRANSCENDENTAL]
        scope = [self.scope, " ", meaning] if self.scope else meaning
        return replace(self, scope=scope, meaning=meaning)

    @property
    def left_open(self) -> Text:
        """What the answer does not decide. It is empty if the question is answered in full."""
        return self.unanswered or OPEN_VERDICTS.get(self.verdict or "", "")

    @property
    def last_word(self) -> Text:
        """How the report of an open answer ends: how to search further, and what is open."""
        if not self.left_open:
            return ""
        further = ""
        if self.bound:
            options = " or ".join(f"--{part.split()[0]}" for part in self.bound.split(", "))
            further = f"To search beyond {self.bound}, ask again with a higher {options}. "
        return [further, "This answer leaves ", Badge("open"), " ", self.left_open, "."]


class NextStep(Struct, frozen=True):
    """A command that would take the campaign further."""

    purpose: str
    command: str
    takes_campaign: bool = True  # whether the campaign's number follows it


Block: TypeAlias = Paragraph | Listing | Table | Section | Details | Claim | NextStep


def joined(items: Iterable[Text], separator: str = ", ") -> list[Text]:
    """The items, with a separator between each two."""
    return [piece for item in items for piece in (separator, item)][1:]


def vanishing(polynomial: Formula) -> Equation:
    """The equation that a polynomial is zero, solved if it is linear in one name.

    >>> equation = vanishing("3*b - 16")
    >>> equation.left, equation.right
    ('b', '16/3')
    """
    if linear := re.fullmatch(r"(?:(\d+)\*)?([^\W\d]\w*) ([+-]) (\d+)", polynomial):
        scale, name, sign, constant = linear.groups()
        if name != "I":
            value = f"-{constant}" if sign == "+" else constant
            return Equation(name, f"{value}/{scale}" if scale else value)
    return Equation(polynomial, "0")


def conditions_of(ideal: Sequence[Formula]) -> Text:
    """The equations of an ideal in the parameters."""
    return Lines([vanishing(p) for p in ideal]) if ideal else "no condition"


def inlines(text: Text) -> Iterator[Inline]:
    """The pieces of a text, one after another."""
    if isinstance(text, str | Struct):
        yield text
    else:
        for piece in text:
            yield from inlines(piece)
