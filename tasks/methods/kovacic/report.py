"""The report of `kovacic`."""

import itertools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import formulas
from darboux.tasks.core import blocks as b
from darboux.tasks.core.blocks import Block, Claim, Equation, Math, Paragraph, Term, Text
from darboux.tasks.core.prose import prose
from darboux.tasks.dynamics.linear_equations import Form
from darboux.tasks.methods.kovacic.answers import (
    FIRST_MEMBER,
    GENERAL,
    ISOLATED,
    KovacicAnswer,
    KovacicCase,
)
from darboux.tasks.methods.kovacic.questions import KovacicQuestion

SOLVABLE, NOT_SOLVABLE, IN_SPECIAL_CASES = (
    "liouvillian",
    "not liouvillian",
    "liouvillian in special cases",
)

OPEN = "open"
_MOST_MEMBERS = 6  # first members that are shown unasked

_LIOUVILLIAN = Term(
    "Liouvillian",
    "built from rational functions by algebraic operations, exponentials and integrals. Bessel's "
    "and Airy's functions are not, in general.",
)
_GROUP = Term(
    "Galois group",
    "the matrices that mix two solutions and keep every algebraic relation among them and their "
    "derivatives. It is given for the equation without its first derivative.",
)
_COMPONENT = Term(
    "identity component",
    "the connected part of the group. Along an orbit of an integrable Hamiltonian, it is abelian.",
)
_DIFFERENCE = Term(
    "exponent difference",
    "near a regular singular point c, two solutions behave like powers of x - c whose exponents "
    "differ by this.",
)
_GROUP_WORDS = {
    "SL2": "SL2",
    "Borel": "that of all triangular matrices (Borel)",
    "multiplicative": "that of all diagonal matrices (multiplicative)",
    "additive": "triangular, with a finite diagonal (additive)",
}


def introduce(question: KovacicQuestion) -> Iterator[Block]:
    """The equation as it was understood."""
    typed = question.typed
    yield from (Paragraph(Equation(*sides)) for sides in question.sides)
    parameters: Text = (
        ["; parameters ", b.joined(map(Math, typed.parameters))] if typed.parameters else ""
    )
    yield Paragraph(["independent variable ", Math(typed.independent), parameters])
    if change := typed.change:
        yield Paragraph(
            ["The coefficients are rational in ", Equation(change.symbol, change.value), "."]
        )


def _group(found: KovacicAnswer | KovacicCase, start: str = "The ") -> Text:
    name = _GROUP_WORDS.get(found.group or "", found.group or "")
    if found.order:
        name = f"{name}, of order {found.order}"
    elif name == "dihedral":
        name = "dihedral (whether finite is not decided)"
    case = f" This is Kovacic's case {found.case}." if found.case else ""
    is_abelian = " is abelian." if found.abelian else " is not abelian."
    return [start, _GROUP, f" is {name}, and its ", _COMPONENT, is_abelian, case]


def _solutions(question: KovacicQuestion, found: KovacicAnswer | KovacicCase) -> list[Text]:
    lines: list[Text] = []
    for solution in found.solutions:
        parts = [solution] if isinstance(solution, str) else solution
        lines.append(b.Lines(list(map(Equation, question.typed.unknowns, parts))))
    for number in found.algebraic:
        lines.append(
            [
                "for each root ",
                Math(number.symbol),
                " of ",
                Equation(number.minimal_polynomial, "0"),
            ]
        )
    return lines


def _conditions(question: KovacicQuestion, cases: Sequence[KovacicCase]) -> list[Text]:
    """One line for each way to be solvable."""
    lines: list[Text] = []
    for case in cases:
        if case.verdict == "open" and case.only_if:
            where: Text = [b.conditions_of(case.ideal), " and "] if case.ideal else ""
            words = dict.fromkeys(entry.words for entry in case.only_if)
            lines += [[where, prose(line, question.typed.parameters)] for line in words]
        elif case.verdict == "open":
            lines.append([b.conditions_of(case.ideal), f" (open: {case.reason})"])
        elif case.verdict == "liouvillian" and case.reason == ISOLATED:
            lines.append(b.conditions_of(case.ideal))
    return lines


def claim(question: KovacicQuestion, answer: KovacicAnswer) -> Claim:
    """Whether it is solvable, or for which parameters."""
    has_parameters = bool(question.typed.parameters)
    left_out = [b.conditions_of(case.ideal) for case in answer.cases if case.verdict == "left out"]
    apart: Text = [" (left out: ", b.joined(left_out, "; "), ")"] if left_out else ""
    if answer.liouvillian:
        statement: Text = [
            "Its solutions are ",
            _LIOUVILLIAN,
            " for all parameters" * has_parameters,
            apart,
        ]
        general = "These hold for general parameters, and special ones may have another group. "
        scope = [general * has_parameters, _group(answer)]
        return Claim(SOLVABLE, statement, scope).showing(
            b.Listing("", _solutions(question, answer))
        )
    none = "No solution is " if question.typed.form == Form.RICCATI else "No solution but 0 is "
    if not (lines := _conditions(question, answer.cases)):
        statement = [none, _LIOUVILLIAN, ", whatever the parameters" * has_parameters, apart]
        return Claim(NOT_SOLVABLE, statement, _group(answer))
    if undecided := [
        c for c in answer.cases if c.verdict == "open" and c.only_if is None and not c.ideal
    ]:
        scope = [_group(answer), f" Special members are not decided, since {undecided[0].reason}."]
        found = Claim(OPEN, [none, _LIOUVILLIAN, " for general parameters", apart], scope)
        return found.leaving_open("which special members are solvable")
    is_exact = all(case.exactly for case in answer.cases if case.verdict == "open")
    start: Text = ["Its solutions are ", _LIOUVILLIAN, " exactly if " if is_exact else " only if "]
    scope = [_group(answer, "For all other parameters the ")]
    if len(lines) == 1:
        found = Claim(IN_SPECIAL_CASES, [start, lines[0], apart], scope)
    else:
        statement = [start, f"one of {len(lines)} conditions holds", apart]
        found = Claim(IN_SPECIAL_CASES, statement, scope).showing(b.Listing("", lines))
    return (
        found
        if is_exact
        else found.leaving_open("which members that meet a condition are solvable")
    )


def report(question: KovacicQuestion, answer: KovacicAnswer, made: Claim | None) -> Iterator[Block]:
    """The singular points, the claim, and the solutions of the special members."""
    u = next(
        name
        for name in itertools.chain("uwv", (f"u{n}" for n in itertools.count()))
        if name not in question.own_names()
    )
    change = question.typed.change
    where: Text = [" and as a function of ", Math(change.symbol)] if change else ""
    rows: list[list[Text]] = [
        [
            "∞" if point.polynomial is None else b.vanishing(point.polynomial),
            str(point.order),
            "irregular" if point.exponent_difference is None else Math(point.exponent_difference),
        ]
        for point in answer.singular_points
    ]
    yield Paragraph(
        [
            "Without its first derivative",
            where,
            ", it reads ",
            Equation(f"{u}''", formulas.product(answer.reduced, [u])),
        ]
    )
    if rows:
        yield b.Table("", ["singular point", "order of the pole", _DIFFERENCE], rows)
    if made:
        yield made
    elif answer.liouvillian:
        yield b.Listing("For general parameters:", _solutions(question, answer))
    else:
        yield Paragraph(_group(answer, "For general parameters the "))
    special = [c for c in answer.cases if c.verdict == "liouvillian" and c.reason != GENERAL]
    for title, is_first in (("Special members", False), ("The first members", True)):
        listed = [
            b.Listing([b.conditions_of(case.ideal), f" ({case.group})"], _solutions(question, case))
            for case in special
            if (case.reason == FIRST_MEMBER) == is_first
        ]
        rest = listed[_MOST_MEMBERS:] if is_first else []
        more = [b.Details(f"{len(rest)} more", rest)] if rest else []
        if listed:
            yield b.Section(title, [*listed[: len(listed) - len(rest)], *more])
    for case in answer.cases:
        if case.verdict == "left out":
            yield Paragraph(["At ", b.conditions_of(case.ideal), f", {case.reason}."])
