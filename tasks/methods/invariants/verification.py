"""The formulas of an answer, differentiated at a random point in ball arithmetic.

The checks read the formulas that reports show, and share no code with the search.
"""

import functools
from collections.abc import Iterator, Mapping

from flint import acb

from darboux.tasks.algebra import numerics
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula, canonical
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.for_equations.verification import (
    check_system,
    velocity_at,
)
from darboux.tasks.methods.invariants.answers import Invariants, InvariantsAnswer
from darboux.tasks.methods.invariants.questions import InvariantsQuestion


def verify(question: InvariantsQuestion, answer: InvariantsAnswer, audit: Audit) -> None:
    """Check each formula against the equations, for general parameters and on each case."""
    check_system(question, [], audit)
    with numerics.precision([canonical(answer)]):
        names, field = question.parameters, question.system.value.field
        audit.check("sets of invariants", _faults(question, answer, {}))
        for number, case in enumerate(answer.cases or ()):
            at_member = functools.partial(_faults, question, case)
            faults = spot_checks.faults_of_case(case.ideal, names, case.dimension, at_member, field)
            audit.check("cases", faults, audit.row("cases", f"case {number}"))
    audit.leave(f"{audit.place}: that nothing up to degree {question.degree} is missing")


def _faults(
    question: InvariantsQuestion, found: Invariants, member: Mapping[str, acb]
) -> Iterator[str]:
    at = {**spot_checks.random_point(question.own_names()), **member}
    point = spot_checks.with_numbers(at, found.algebraic)
    velocity = velocity_at(question, point)

    def has_derivative(formula: Formula, expected: acb) -> bool:
        return spot_checks.cancel([-expected, *spot_checks.rate(formula, point, velocity)])

    polynomials = [(p.polynomial, p.cofactor) for p in found.darboux_polynomials]
    polynomials += [(member, p.cofactor) for p in found.pencils for member in p.members]
    for formula, cofactor in polynomials:
        value = value_of(formula, point)
        if value.contains(0) or not has_derivative(formula, value_of(cofactor, point) * value):
            yield f"{formula[:80]} is not a Darboux polynomial with the cofactor {cofactor[:80]}"
    for factor in found.exponential_factors:
        if not has_derivative(factor.exponent, value_of(factor.cofactor, point)):
            yield f"exp({factor.exponent[:80]}) does not have the cofactor {factor.cofactor[:80]}"
    if (multiplier := found.integrating_factor) is not None:
        terms = [
            spot_checks.slopes(f"({multiplier})*({side})", point, [name])[0]
            for name, side in zip(question.variables, question.right_sides, strict=True)
        ]
        value = value_of(multiplier, point)
        if value.contains(0) or not spot_checks.cancel([*terms, value, -value]):
            yield f"{multiplier[:80]} is not an integrating factor"
    if found.integrals:
        clock = {question.time: acb(1)} if question.time else {}
        yield from spot_checks.faults_of_integrals(found.integrals, point, velocity | clock)
