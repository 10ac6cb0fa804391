"""The determinants Δn = det(D^i m_j), for the basis 1, y, x, y², xy, x², … of monomials."""

import itertools
from collections.abc import Iterator

from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.relations import Monomial
from darboux.tasks.systems.system import System


def basis(dimension: int, count: int) -> list[Monomial]:
    """The first monomials by degree, and within one degree lexicographically."""
    ordered = (m for degree in itertools.count() for m in _of_degree(dimension, degree))
    return list(itertools.islice(ordered, count))


def _of_degree(dimension: int, degree: int) -> Iterator[Monomial]:
    if dimension == 1:
        yield (degree,)
        return
    for first in range(degree + 1):
        for rest in _of_degree(dimension - 1, degree - first):
            yield (first, *rest)


def determinants(system: System, order: int) -> list[Poly]:
    """Δ1, …, Δorder. Each is a Wronskian W for D, so that
    W(f…, g, h)·W(f…) = W(W(f…, g), W(f…, h)), and after a zero all are zero."""

    def derive(p: Poly) -> Poly:
        # The generators of the field stay indeterminates, or the divisions would not be exact.
        return sum((v * p.derivative(j) for j, v in enumerate(system.velocities)), zero)

    zero, found = system.ring.constant(0), []
    previous, row = zero + 1, [system.monomial(m) for m in basis(system.dimension, order)]
    while row and not (reduced := system.field.reduce(row[0])).is_zero():
        found.append(reduced)
        pivot, slope = row[0], derive(row[0])
        previous, row = pivot, [(pivot * derive(h) - slope * h) / previous for h in row[1:]]
    return found + [zero] * (order - len(found))
