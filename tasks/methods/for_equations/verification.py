"""Equations and first integrals, checked at a random point in ball arithmetic.

The checks evaluate the formulas that reports show, and share no code with the searches.
"""

from collections.abc import Iterator, Sequence

from flint import acb

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.polynomials import Poly, variable
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula
from darboux.tasks.language.balls import value_of
from darboux.tasks.methods import spot_checks
from darboux.tasks.methods.for_equations.questions import SystemQuestion
from darboux.tasks.methods.spot_checks import Values, random_point


def check_system(question: SystemQuestion, integrals: Sequence[Formula], audit: Audit) -> None:
    """The equations against the system that the jobs got, and the integrals against those."""
    with numerics.precision([*question.equations, *integrals]):
        audit.check("equations", _faults_of_equations(question))
        if integrals:
            audit.check("sets of integrals", faults_at(question, integrals, {}))


def velocity_at(question: SystemQuestion, point: Values) -> dict[str, acb]:
    """The right sides that are shown, by their variables."""
    pairs = zip(question.variables, question.right_sides, strict=True)
    return {name: value_of(side, point) for name, side in pairs}


def faults_at(
    question: SystemQuestion, integrals: Sequence[Formula], member: Values
) -> Iterator[str]:
    """Those of some integrals. Parameters have the values of the member, or else random ones."""
    point = {**random_point(question.own_names()), **member}
    yield from spot_checks.faults_of_integrals(integrals, point, velocity_at(question, point))


def _faults_of_equations(question: SystemQuestion) -> Iterator[str]:
    system = question.system.value
    time = [system.time] if system.time else []
    inner = random_point([*system.variables, *system.parameters, *time]) | embedding(system.field)
    # The system is written in roots of the variables, or in their exponentials.
    roots = zip(question.variables, system.variables, system.roots, strict=False)
    point = {name: inner[own] ** q for name, own, q in roots}
    rates: list[tuple[str, Poly | int]] = [
        (side, 1) for side in question.right_sides if not system.origins
    ]
    for own, (k, c) in zip(system.variables, system.origins, strict=False):
        frequency, value = approximate(c, inner), point[question.variables[k]]
        inner[own] = (frequency * value).exp() if c else value
        rates.append((question.right_sides[k], c * variable(system.ring, own) or 1))
    constants = (name for name in system.parameters if name not in time)
    point |= {name: inner[own] for name, own in zip(question.parameters, constants, strict=True)}
    if system.time and question.independent:
        point[question.independent] = inner[system.time] ** system.time_root
    for (side, factor), numerator in zip(rates, system.numerators, strict=True):
        if not spot_checks.is_quotient(side, point, numerator, system.denominator * factor, inner):
            yield "the equations that are shown are not those that were computed on"
            return
