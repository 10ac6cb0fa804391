"""The cases of an answer, each checked at one member that is drawn from the equations shown."""

import random
from collections.abc import Iterator, Sequence

from flint import acb, acb_poly, arb, ctx

from darboux.tasks.algebra import numerics, primes, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import coefficients, variable
from darboux.tasks.algebra.primes import certify_prime
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods.for_equations import special
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.for_equations.verification import faults_of_integrals, random_point
from darboux.tasks.methods.painleve.answers import IntegralCase, IntegralsAnswer, PainleveCase
from darboux.tasks.methods.painleve.charts import Chart
from darboux.tasks.methods.painleve.examination import OPEN
from darboux.tasks.methods.painleve.special_values import examine


def _prime(question: SystemQuestion, ideal: Sequence[Formula], dimension: int) -> Ideal | None:
    """None unless the equations are those of an irreducible set of this dimension."""
    system, notation = question.system.value, question.for_job(SystemJob).notation()
    equations = (notation.read(text, system.ring)[0] for text in ideal)
    basis = singular.groebner(special.all_values(system).plus(*equations))
    is_right = not basis.is_unit and certify_prime(basis) and primes.dimension(basis) == dimension
    return basis if is_right else None


def check_integrals(question: SystemQuestion, answer: IntegralsAnswer, audit: Audit) -> None:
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
    if (prime := _prime(question, case.ideal, case.dimension)) is None:
        yield "the ideal is not a prime of that dimension"
        return
    system = question.system.value
    member = special.GeneralMember(system, prime)
    inner = random_point(member.free, seed=1) | embedding(system.field)
    for name in reversed(member.added):
        row = [approximate(c, inner) for c in coefficients(member.field.relations[name], name)]
        tolerance = arb(2) ** (-3 * ctx.prec // 4)
        inner[name] = acb_poly(row).roots(tol=tolerance, maxprec=4 * ctx.prec)[0]
    point: dict[str, acb] = random_point(question.variables)
    for name, own in zip(question.parameters, system.constants, strict=True):
        value = member.values[own]
        point[name] = approximate(value.numerator, inner) / approximate(value.denominator, inner)
    velocity = (value_of(side, point) for side in question.right_sides)
    yield from faults_of_integrals(case.integrals, question.variables, velocity, point)


def check_tests(question: SystemQuestion, cases: Sequence[PainleveCase], audit: Audit) -> None:
    """The test is run on one member, with numbers for all parameters."""
    for number, case in enumerate(cases, 1):
        if case.verdict != OPEN:
            audit.check("cases", _faults_of_test(question, case, f"case {number}"))


def _faults_of_test(question: SystemQuestion, case: PainleveCase, name: str) -> Iterator[str]:
    if (prime := _prime(question, case.ideal, case.dimension)) is None:
        yield f"the ideal of {name} is not a prime of that dimension"
        return
    system, chance = question.system.value, random.Random(0)
    free = special.GeneralMember(system, prime).free
    values = [variable(prime.ring, a) - chance.randint(100, 10_000) for a in free]
    outcome = examine(Chart(system, special.parts(system, prime, values)[0]))
    if outcome.verdict != case.verdict:
        yield f"the verdict on a member of {name} is '{outcome.verdict}', not '{case.verdict}'"
    elif {(*b.exponents,) for b in outcome.balances} != {(*b.exponents,) for b in case.balances}:
        yield f"a member of {name} has other exponents"
