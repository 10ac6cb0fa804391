"""The method `jacobi`: its plan, its report and its checks."""

from collections.abc import Iterator

from flint import acb

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.polynomials import to_univariate
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core import blocks as b
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.blocks import Block, Claim, Equation, Math, Paragraph, Term
from darboux.tasks.core.method import Method
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.core.rows import IntegralRow, Listed
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods.for_equations.tables import FOUND, NO_RATIONAL_INTEGRAL
from darboux.tasks.methods.jacobi import forms
from darboux.tasks.methods.jacobi.jobs import JacobiAnswer, JacobiJob, solve_jacobi
from darboux.tasks.methods.jacobi.questions import JacobiQuestion
from darboux.tasks.methods.spot_checks import cancel, random_point, rate

_MATRIX = Term(
    "Canonical matrix",
    "the matrix B of trace 0 with (P, Q, R) = Bv × v, where v is the vector of the coordinates. "
    "The solutions of v' = Bv, seen in the projective plane, solve the equation.",
)
_PENCIL = Term(
    "pencil",
    "the family of curves c1·F + c2·G = 0, for all constants c1 and c2. If each solves the "
    "equation, then F/G is a first integral.",
)
_NO_OTHER = "There is no other irreducible algebraic solution."


async def _plan(question: JacobiQuestion, inquiry: Inquiry) -> JacobiAnswer | None:
    asked = JacobiJob(question.system, question.variables, question.generator)
    return await inquiry.ask(solve_jacobi, asked, "Jacobi equation")


def _introduce(question: JacobiQuestion) -> Iterator[Block]:
    yield Paragraph(Equation(question.subject, "0"))
    if question.minimal_polynomial:
        yield Paragraph(["where ", Equation(question.minimal_polynomial, "0")])


def _claim(question: JacobiQuestion, answer: JacobiAnswer) -> Claim:
    lines = b.Listing(
        "Lines, with conjugate ones multiplied together:", list(map(Math, answer.linear))
    )
    if answer.pencil is None:
        scope = "There is no other irreducible algebraic solution, and so no rational integral."
        return Claim(NO_RATIONAL_INTEGRAL, "The only algebraic solutions are lines", scope).showing(
            lines
        )
    pencil = b.Listing(["The ", _PENCIL, ":"], [Math("c1*({}) + c2*({})".format(*answer.pencil))])
    statement, scope = "A pencil of curves solves it", _NO_OTHER
    if not answer.saturated:
        statement = "Infinitely many lines solve it"
        scope = f"The form is not saturated: P, Q and R have a common factor. {scope}"
    return Claim(FOUND, statement, scope).showing(lines, pencil)


def _report(question: JacobiQuestion, answer: JacobiAnswer, claim: Claim | None) -> Iterator[Block]:
    rows = b.joined(["[", b.joined(map(Math, row)), "]"] for row in question.matrix)
    yield Paragraph([_MATRIX, ": [", rows, "]"])
    yield Paragraph(["Characteristic polynomial: ", Math(answer.characteristic_polynomial)])
    yield Paragraph(f"Jordan type: {answer.jordan_type}")
    if claim:
        yield claim


def _objects(question: JacobiQuestion, answer: JacobiAnswer) -> Iterator[Listed]:
    entries = [entry for row in question.matrix for entry in row]
    yield Listed("form", "P, Q and R", question.form)
    yield Listed("canonical_matrix", "The canonical matrix, row by row", entries)
    yield Listed("linear", "Linear solutions, conjugate ones multiplied together", answer.linear)
    yield Listed("pencil", "The two generators of the pencil of solutions", answer.pencil or [])
    if question.minimal_polynomial:
        title = f"The minimal polynomial of {question.generator}"
        yield Listed("minimal_polynomial", title, [question.minimal_polynomial])


def _rows(question: JacobiQuestion, answer: JacobiAnswer) -> list[IntegralRow]:
    return [IntegralRow(0, "({})/({})".format(*answer.pencil))] if answer.pencil else []


def _verify(question: JacobiQuestion, answer: JacobiAnswer, audit: Audit) -> None:
    with numerics.precision([*question.form, *answer.linear, *(answer.pencil or ())]):
        audit.check("sets of solutions", _faults(question, answer))
    audit.leave(f"{audit.place}: that there is no further solution")


def _faults(question: JacobiQuestion, answer: JacobiAnswer) -> Iterator[str]:
    """F is a solution if F'/F is a constant along v' = Bv. That is compared at two points."""
    triple, names = question.system.value, question.variables
    if question.generator:
        (own,), (relation,) = triple.field.names, triple.field.relations
        numbers = {own: numerics.exact_roots(to_univariate(relation, own))[0]}
        shown = {question.generator: numbers[own]}
    else:
        numbers, shown = embedding(triple.field), {}
    rates: list[list[acb]] = []
    ratios: list[acb] = []
    for point in (random_point(names, seed) | shown for seed in (1, 2)):
        inner = numbers | {x: point[name] for x, name in zip(forms.COORDINATES, names, strict=True)}
        pairs = zip(question.form, forms.form(triple), strict=True)
        if not all(cancel([value_of(text, point), -approximate(p, inner)]) for text, p in pairs):
            yield "the form that is shown is not the one that was computed on"
            return
        velocity = [approximate(p, inner) for p in triple.numerators]
        for row, speed in zip(question.matrix, velocity, strict=True):
            terms = (value_of(c, point) * point[name] for c, name in zip(row, names, strict=True))
            if not cancel([*terms, -speed]):
                yield "the matrix that is shown is not the one that was computed on"
                return
        if answer.pencil:
            ratios.append(value_of(answer.pencil[0], point) / value_of(answer.pencil[1], point))
        curves, flow = (
            (*answer.linear, *(answer.pencil or ())),
            dict(zip(names, velocity, strict=True)),
        )
        rates.append([sum(rate(f, point, flow), acb(0)) / value_of(f, point) for f in curves])
    if not all(cancel([a, -c]) for a, c in zip(*rates, strict=True)):
        yield "a curve does not solve the equation"
    elif answer.pencil and not cancel([rates[0][-1], -rates[0][-2]]):
        yield "the combinations of the pencil do not solve the equation"
    elif ratios and ratios[0].overlaps(ratios[1]):
        yield "the two curves of the pencil are the same"


METHODS = (
    Method(
        question=JacobiQuestion,
        answer=JacobiAnswer,
        plan=_plan,
        introduce=_introduce,
        claim=_claim,
        report=_report,
        verify=_verify,
        rows=_rows,
        objects=_objects,
        verdicts=(FOUND, NO_RATIONAL_INTEGRAL),
    ),
)
