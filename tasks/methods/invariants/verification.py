"""The formulas of an answer, differentiated at a random point in ball arithmetic.

The checks read the formulas that reports show, and share no code with the search.
"""

import functools
from collections.abc import Iterator, Mapping, Sequence

from flint import acb, acb_poly, arb, ctx

from darboux.tasks.algebra import numerics, singular
from darboux.tasks.algebra.loci import ideal_over
from darboux.tasks.algebra.primes import certify_prime, dimension
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula, canonical
from darboux.tasks.dynamics.notation import AlgebraicNumber
from darboux.tasks.language.balls import gradient, is_zero, value_of
from darboux.tasks.language.written import read_back
from darboux.tasks.methods.for_equations.verification import (
    check_system,
    faults_of_integrals,
    random_point,
)
from darboux.tasks.methods.invariants.answers import InvariantCase, Invariants, InvariantsAnswer
from darboux.tasks.methods.invariants.questions import InvariantsQuestion


def verify(question: InvariantsQuestion, answer: InvariantsAnswer, audit: Audit) -> None:
    """Check each formula against the equations, for general parameters and on each case."""
    check_system(question, [], audit)
    with numerics.precision([canonical(answer)]):
        point = random_point(question.own_names())
        audit.check("sets of invariants", _faults(question, answer, point))
        for number, case in enumerate(answer.cases or ()):
            row = audit.row("cases", f"case {number}")
            audit.check("cases", _faults_of_case(question, case, point), row)
    audit.leave(f"{audit.place}: that nothing up to degree {question.degree} is missing")


def _faults(
    question: InvariantsQuestion, found: Invariants, at: Mapping[str, acb]
) -> Iterator[str]:
    point, names = dict(at), list(question.variables)
    for number in found.algebraic:
        point[number.symbol] = _root(number, point)
    velocity = [value_of(side, point) for side in question.right_sides]

    def has_derivative(formula: Formula, expected: acb) -> bool:
        slopes = gradient(functools.partial(value_of, formula), point, names)
        terms = [-expected, *(a * b for a, b in zip(slopes, velocity, strict=True))]
        return _cancel(terms)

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
            gradient(functools.partial(value_of, f"({multiplier})*({side})"), point, [name])[0]
            for name, side in zip(names, question.right_sides, strict=True)
        ]
        value = value_of(multiplier, point)
        if value.contains(0) or not _cancel([*terms, value, -value]):
            yield f"{multiplier[:80]} is not an integrating factor"
    if found.integrals:
        time = [question.time] if question.time else []
        direction = iter([*velocity, *(acb(1) for _ in time)])
        yield from faults_of_integrals(found.integrals, [*names, *time], direction, point)


def _cancel(terms: Sequence[acb]) -> bool:
    return is_zero(sum(terms, acb(0)), sum(map(abs, terms), acb(1)))


def _root(number: AlgebraicNumber, point: Mapping[str, acb]) -> acb:
    """One root of a minimal polynomial."""
    p = value_of(number.minimal_polynomial, {**point, number.symbol: acb_poly([0, 1])})
    found: acb = p.roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=4 * ctx.prec)[0]
    return found


def _faults_of_case(
    question: InvariantsQuestion, case: InvariantCase, point: Mapping[str, acb]
) -> Iterator[str]:
    """The ideal must be prime, and the formulas must hold at a random point of it."""
    system = question.system.value
    field, equations = read_back(case.ideal, question.parameters, system.parameters, system.field)
    basis = singular.groebner(
        ideal_over(field, system.parameters, (e.numerator for e in equations))
    )
    if basis.is_unit or not certify_prime(basis):
        yield "the ideal is not prime"
        return
    if dimension(basis) != case.dimension:
        yield f"the ideal does not have the dimension {case.dimension}"
    if (zero := numerics.random_zero(basis, field)) is None:
        yield "the ideal has no point at which to check it"
        return
    pairs = zip(question.parameters, system.parameters, strict=True)
    yield from _faults(question, case, {**point, **{name: zero[own] for name, own in pairs}})
