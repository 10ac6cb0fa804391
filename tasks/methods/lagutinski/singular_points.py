"""The test at the singular points of a planar field (the paper's Theorems 3 and 4).

A singular point is one at which both right sides vanish. In suitable coordinates there, D is
contracting, and its indices are the eigenvalues of the linear part. So a rational integral needs
their ratio to be rational.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace

from darboux.tasks.algebra import points
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, generic_point, point_over_rationals
from darboux.tasks.algebra.loci import ideal_over, prime_components
from darboux.tasks.algebra.polynomials import Poly, monomials_up_to
from darboux.tasks.algebra.relations import combination, relations
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.for_equations.jobs import SystemJob
from darboux.tasks.methods.lagutinski.answers import IrrationalPoint

MOST_POINTS = 64  # over Q
QUADRATIC_POINTS = 4  # so many are always solved for, also with parameters


def without_common_factor(system: System) -> System:
    """The system with its right sides divided by their common factor, which keeps its integrals.

    Only a factor that shows over Q is removed.
    """
    common = functools.reduce(Poly.gcd, system.numerators, system.ring.constant(0))
    if common.is_zero():
        return system
    return replace(system, numerators=tuple(p / common for p in system.numerators))


def has_few_singular_points(system: System) -> bool:
    """Whether Bézout's bound on the singular points is small enough to solve for them exactly.

    Beyond that, their coordinates can take minutes.
    """
    most = 0 if system.parameters else MOST_POINTS // system.field.degree
    return math.prod(map(system.degree, system.numerators)) <= max(most, QUADRATIC_POINTS)


def irrational_points(asked: SystemJob, engines: Engines) -> Iterator[IrrationalPoint]:
    """The singular points whose eigenvalues have an irrational ratio, in the engine's order."""
    system = without_common_factor(asked.system.value)
    if any(p.is_zero() for p in system.numerators):
        return
    if system.field.generators:
        system = _coprime_over_the_field(system)
    (a, b), (c, d) = system.vector_field.jacobian
    for point in _singular_points(system, engines):
        trace, determinant = (point.value(p) for p in (a + d, a * d - b * c))
        if not has_rational_ratio(trace, determinant):
            notation = asked.notation()
            yield IrrationalPoint(
                algebraic=notation.algebraic(point.field),
                point=[notation.scalar(point.values[v]) for v in system.variables],
                trace=notation.scalar(trace),
                determinant=notation.scalar(determinant),
            )


def has_rational_ratio(trace: Scalar, determinant: Scalar) -> bool:
    """Whether the eigenvalues with this sum and product have a rational ratio, or one is zero.

    The ratio r solves r² + (2 - s)r + 1 = 0, with s = trace²/determinant.
    """
    if not trace or not determinant:
        return True
    square = trace * trace
    above = square.numerator * determinant.denominator
    below = determinant.numerator * square.denominator
    s = above.leading_coefficient() / below.leading_coefficient()
    discriminant = s * (s - 4)
    return above == below * s and bool((discriminant.p * discriminant.q).is_square())


def _singular_points(system: System, engines: Engines) -> Iterator[GenericPoint]:
    ideal = ideal_over(system.field, [*system.variables, *system.parameters], system.numerators)
    if system.parameters or system.field.generators:
        for prime in prime_components(ideal, engines):
            if point := generic_point(prime, system.field, system.parameters):
                yield point
    else:
        for piece in sorted(engines.pieces(ideal), key=lambda p: len(points.staircase(p))):
            yield from map(point_over_rationals, points.solve(piece))


def _coprime_over_the_field(system: System) -> System:
    """The pair (u, v) of least degree with u·B = v·A is (A, B) in lowest terms."""
    a, b = system.numerators
    top = system.degree(a, b)
    monomials = [system.monomial(m) for m in monomials_up_to(2, top - 1)]
    columns = [column for m in monomials for column in (m * b, -m * a)]
    found = next(relations(columns, system.field, system.parameters), None)
    if found is None:
        return system
    u, v = ({j // 2: c for j, c in found.items() if j % 2 == side} for side in (0, 1))
    return replace(
        system, numerators=tuple(combination(c, monomials, system.field) for c in (u, v))
    )
