"""Equations and first integrals, checked at a random point in ball arithmetic.

The checks evaluate the formulas that reports show, and share no code with the searches.
"""

import functools
import random
from collections.abc import Iterator, Mapping, Sequence

from flint import acb, acb_mat, fmpq

from darboux.tasks.algebra import numerics
from darboux.tasks.algebra.radicals import approximate, embedding
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import Formula
from darboux.tasks.language.balls import gradient, is_zero, value_of
from darboux.tasks.methods.for_equations.questions import SystemQuestion


def random_point(names: Sequence[str], seed: int = 0) -> dict[str, acb]:
    """Positive values, at which roots of the variables need no choice of a branch."""
    chance = random.Random(seed)
    return {name: acb(fmpq(chance.randint(10**8, 10**9), 541_000_009)) for name in names}


def check_system(question: SystemQuestion, integrals: Sequence[Formula], audit: Audit) -> None:
    """The equations against the system that the jobs got, and the integrals against those."""
    with numerics.precision([*question.equations, *integrals]):
        audit.check("equations", _faults_of_equations(question))
        if integrals:
            point = random_point(question.own_names())
            velocity = (value_of(side, point) for side in question.right_sides)
            faults = faults_of_integrals(integrals, question.variables, velocity, point)
            audit.check("sets of integrals", faults)


def _faults_of_equations(question: SystemQuestion) -> Iterator[str]:
    system = question.system.value
    time = [system.time] if system.time else []
    inner = random_point([*system.variables, *system.parameters, *time]) | embedding(system.field)
    # The system is written in roots of the variables.
    roots = zip(question.variables, system.variables, system.roots, strict=True)
    point = {name: inner[own] ** q for name, own, q in roots}
    constants = (name for name in system.parameters if name not in time)
    point |= {name: inner[own] for name, own in zip(question.parameters, constants, strict=True)}
    if system.time and question.independent:
        point[question.independent] = inner[system.time] ** system.time_root
    for side, numerator in zip(question.right_sides, system.numerators, strict=True):
        value = approximate(numerator, inner) / approximate(system.denominator, inner)
        if not is_zero(value_of(side, point) - value, abs(value) + 1):
            yield "the equations that are shown are not those that were computed on"
            return


def faults_of_integrals(
    integrals: Sequence[Formula],
    variables: Sequence[str],
    velocity: Iterator[acb],
    point: Mapping[str, acb],
) -> Iterator[str]:
    """Each must be constant along the velocity, and their gradients must be independent."""
    direction = list(velocity)
    gradients = [gradient(functools.partial(value_of, f), point, variables) for f in integrals]
    for formula, row in zip(integrals, gradients, strict=True):
        size = sum((abs(a * b) for a in row for b in direction), acb(0))
        if not is_zero(sum((a * b for a, b in zip(row, direction, strict=True)), acb(0)), size):
            yield f"{formula[:80]} is not a first integral"
    matrix = acb_mat(gradients)
    if (matrix * matrix.conjugate().transpose()).det().contains(0):
        yield "the integrals are not independent, or one is constant"
