"""Integrals as ratios of minors, where modular arithmetic does not reach.

If the determinant of some monomials vanishes and that of all but the last does not, the last column
is a combination of the others whose coefficients are integrals (the paper's Theorem 1).
"""

from collections.abc import Sequence
from typing import TypeAlias

from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared
from darboux.tasks.algebra.linear import echelon, kernel
from darboux.tasks.algebra.polynomials import Monomial, Poly, move
from darboux.tasks.algebra.relations import combination, relations
from darboux.tasks.dynamics.system import System

Pair: TypeAlias = tuple[Poly, Poly]


def polynomial_integral(system: System, monomials: Sequence[Monomial]) -> Pair | None:
    """An integral that is a combination of the monomials, over the denominator 1; or None."""
    terms = [system.monomial(m) for m in monomials if any(m)]
    found = next(relations(list(map(system.derive, terms)), system.field, system.parameters), None)
    return None if found is None else (combination(found, terms, system.field), terms[0] ** 0)


def at_the_generic_point(system: System, monomials: Sequence[Monomial]) -> Pair | None:
    """The simplest integral among the coefficients of the relation between the monomials.

    The relation is solved with the variables as symbols. The result is None if it gives no
    integral.
    """
    scalars = FunctionField.over(system.field, [*system.variables, *system.parameters])
    found = _last_column(_matrix(system, monomials), scalars)
    pairs = [[move(p, system.ring) for p in cleared([c, scalars.one])] for c in found or []]
    varying = [
        p for p in pairs if next(relations(p, system.field, system.parameters), None) is None
    ]
    if not varying:
        return None
    above, below = min(varying, key=lambda p: (system.degree(*p), len(p[0]) + len(p[1])))
    return above, below


def at_two_points(
    system: System, monomials: Sequence[Monomial], starts: Sequence[Sequence[int]]
) -> Pair | None:
    """The numerator and the denominator of an integral, from the relations at two points.

    They are the reduced echelon basis of those relations. That is an integral if the relations at
    all points lie in one pencil. The result is None if the points are unlucky.
    """
    scalars, rows = FunctionField.over(system.field, system.parameters), []
    matrix = _matrix(system, monomials)
    for start in starts:
        point: dict[str | int, int] = dict(zip(system.variables, start, strict=True))
        found = _last_column([[p.subs(point) for p in row] for row in matrix], scalars)
        if found is None:
            return None
        rows.append(found[::-1])
    reduced, pivots = echelon(rows, len(monomials))
    if len(pivots) < 2:
        return None
    terms = [system.monomial(m) for m in reversed(monomials)]
    above, below = (
        combination(
            dict(enumerate(move(c, system.ring) for c in cleared(row))), terms, system.field
        )
        for row in reduced
    )
    return above, below


def _matrix(system: System, monomials: Sequence[Monomial]) -> list[list[Poly]]:
    """Without the last row, which the kernel does not need."""
    rows = [[system.monomial(m) for m in monomials]]
    while len(rows) < len(monomials) - 1:
        rows.append([system.derive(p) for p in rows[-1]])
    return rows


def _last_column(rows: list[list[Poly]], scalars: FunctionField) -> list[Scalar] | None:
    """The relation that gives the last column by the others, if those are independent."""
    columns = [list(map(scalars, column)) for column in zip(*rows, strict=True)]
    relation = next(kernel(columns, scalars))
    if max(relation) < len(rows):
        return None
    return [relation.get(j, scalars.zero) for j in range(len(columns))]
