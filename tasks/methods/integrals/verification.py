"""The cases of an answer, each checked at one member that is drawn from the equations shown."""

from collections.abc import Iterator

from flint import acb, acb_poly, arb, ctx

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.polynomials import coefficients
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.for_equations.verification import faults_of_integrals, random_point
from darboux.tasks.methods.integrals.answers import IntegralCase, IntegralsAnswer
from darboux.tasks.methods.painleve.checking_cases import shown_locus


def check_cases(question: SystemQuestion, answer: IntegralsAnswer, audit: Audit) -> None:
    """In ball arithmetic, with no code of the search for integrals."""
    for number, case in enumerate(answer.cases or ()):
        with numerics.precision([*question.equations, *case.ideal, *case.integrals]):
            faults = _faults_of_integrals(question, case, len(answer.integrals))
            audit.check("cases", faults, audit.row("cases", f"case {number}"))


def _faults_of_integrals(
    question: SystemQuestion, case: IntegralCase, general: int
) -> Iterator[str]:
    if len(case.integrals) <= general:
        yield "the case has no more integrals than general parameters have"
    if (prime := shown_locus(question, case.ideal, case.dimension)) is None:
        yield "the ideal is not a prime of that dimension"
        return
    system = question.system.value
    member = general_member(prime, system.field)
    inner = random_point(member.free, seed=1) | embedding(system.field)
    for name in member.added:
        row = [approximate(c, inner) for c in coefficients(member.field.relations[name], name)]
        tolerance = arb(2) ** (-3 * ctx.prec // 4)
        inner[name] = acb_poly(row).roots(tol=tolerance, maxprec=4 * ctx.prec)[0]
    point: dict[str, acb] = random_point(question.variables)
    for name, own in zip(question.parameters, system.constants, strict=True):
        value = member.values[own]
        point[name] = approximate(value.numerator, inner) / approximate(value.denominator, inner)
    velocity = (value_of(side, point) for side in question.right_sides)
    yield from faults_of_integrals(case.integrals, question.variables, velocity, point)
