"""The method `invariants`, with its plan, rows and exports."""

from collections.abc import Iterator

from darboux.tasks.core.method import Method
from darboux.tasks.core.rows import CaseRow, Listed, Row
from darboux.tasks.methods.for_equations import tables
from darboux.tasks.methods.for_equations.questions import introduce
from darboux.tasks.methods.invariants import report
from darboux.tasks.methods.invariants.answers import Invariants, InvariantsAnswer
from darboux.tasks.methods.invariants.plan import plan
from darboux.tasks.methods.invariants.questions import InvariantsQuestion
from darboux.tasks.methods.invariants.verification import verify

MORE_INVARIANTS = "more invariants"


def _rows(question: InvariantsQuestion, answer: InvariantsAnswer) -> Iterator[Row]:
    cases = answer.cases or []
    yield from (CaseRow(n, MORE_INVARIANTS, c.dimension, c.ideal) for n, c in enumerate(cases))
    yield from tables.integral_rows(answer.integrals, *(case.integrals for case in cases))


def _objects(question: InvariantsQuestion, answer: InvariantsAnswer) -> Iterator[Listed]:
    yield from _lists(answer, "", "General parameters" if question.parameters else "The system")
    for number, case in enumerate(answer.cases or (), 1):
        yield Listed(f"case_{number}", f"Case {number}: its ideal", case.ideal)
        yield from _lists(case, f"case_{number}_", f"Case {number}")


def _lists(found: Invariants, prefix: str, title: str) -> Iterator[Listed]:
    polynomials, factors = found.darboux_polynomials, found.exponential_factors
    lists = [
        ("darboux_polynomials", "the Darboux polynomials", [p.polynomial for p in polynomials]),
        ("cofactors", "their cofactors", [p.cofactor for p in polynomials]),
        *((f"pencil_{n}", f"pencil {n}", p.members) for n, p in enumerate(found.pencils, 1)),
        ("exponents", "the exponents of the exponential factors", [e.exponent for e in factors]),
        ("exponent_cofactors", "their cofactors", [e.cofactor for e in factors]),
        ("integrals", "the first integrals", found.integrals),
        (
            "integrating_factor",
            "an integrating factor",
            [*filter(None, [found.integrating_factor])],
        ),
    ]
    yield from (
        Listed(prefix + name, f"{title}: {words}", formulas) for name, words, formulas in lists
    )
    yield from tables.algebraic_objects(f"{prefix}algebraic", title, found.algebraic)


METHODS = (
    Method(
        question=InvariantsQuestion,
        answer=InvariantsAnswer,
        plan=plan,
        introduce=introduce,
        claim=report.claim,
        report=report.report,
        verify=verify,
        rows=_rows,
        objects=_objects,
        verdicts=(tables.FOUND, tables.NONE_WITHIN_BOUND),
    ),
)
