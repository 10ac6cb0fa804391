"""Equations for single coefficients of a cofactor, from the eigenvalues at a singular point.

If the origin is singular, the lowest terms of a Darboux polynomial of degree N are an eigenvector
of the linearised flow. So the constant term of the cofactor is a sum of at most N eigenvalues. The
same holds for the highest power of one variable, if its axis is a singular point at infinity.
"""

from collections.abc import Iterable

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, Matrix, cleared
from darboux.tasks.algebra.linear import characteristic
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    degree,
    distinct_factors,
    from_coefficients,
    monomials_of_degree,
    product,
)
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.terms import (
    times,
)


def equation_for(flow: Flow, monomial: Monomial, highest: int) -> Poly | None:
    """A polynomial in the field's spare variable that the coefficient of a monomial is a root of.

    It holds for the cofactors of all Darboux polynomials up to the `highest` degree.
    """
    if (matrix := _linearised(flow, monomial)) is None:
        return None
    field, z = flow.field, flow.field.ring.gen(0)
    eigenvalues = _factors([from_coefficients(cleared(characteristic(field, matrix)), z)])
    found = newest = _factors([z])
    for _ in range(highest):
        pairs = ((p, q) for p in newest.values() for q in eigenvalues.values())
        sums = _factors(univariates.sums_of_roots(field, p, q) for p, q in pairs)
        newest = {text: p for text, p in sums.items() if text not in found}
        found = found | newest
    return field.reduce(product(found.values(), field.ring))


def _factors(polynomials: Iterable[Poly]) -> dict[str, Poly]:
    return {str(f): f for f in distinct_factors(polynomials) if degree(f, SPARE) > 0}


def _linearised(flow: Flow, monomial: Monomial) -> Matrix | None:
    """The coefficients of monomial·xj in the velocities, if those describe a singular point."""
    units = monomials_of_degree(flow.dimension, 1)[::-1]
    if not any(monomial):
        is_singular = not any(monomial in velocity.terms for velocity in flow.velocities)
    else:
        axis = next(j for j, e in enumerate(monomial) if e)
        others = (v.terms for j, v in enumerate(flow.velocities) if j != axis)
        power = times(monomial, units[axis])
        is_singular = monomial[axis] == flow.degree - 1 and not any(power in v for v in others)
    rows = [[v.coefficient(times(monomial, u)) for u in units] for v in flow.velocities]
    return rows if is_singular else None
