"""The determinants Δn = det(D^i m_j), for the basis 1, y, x, y², xy, x², … of monomials."""

import itertools

from darboux.tasks.algebra.polynomials import Monomial, Poly, monomials_of_degree
from darboux.tasks.dynamics.system import System


def basis(dimension: int, count: int) -> list[Monomial]:
    """The exponents of the first monomials by degree, and within one degree lexicographically.

    This is the glex-basis of the paper's Example 2. In the plane it begins 1, y, x, y²:

    >>> basis(2, 4)
    [(0, 0), (0, 1), (1, 0), (0, 2)]
    """
    ordered = (m for degree in itertools.count() for m in monomials_of_degree(dimension, degree))
    return list(itertools.islice(ordered, count))


def determinants(system: System, order: int) -> list[Poly]:
    """Lagutinski's determinants Δ1, …, Δorder (the paper's Definition 2).

    Each is a Wronskian W for D, so that W(f…, g, h)·W(f…) = W(W(f…, g), W(f…, h)). After a zero,
    all are zero. The variables are called x0, x1, …:

    >>> from darboux.tasks.language.equations import read_equations
    >>> determinants(read_equations(["x' = x", "y' = 2 y"]).system, 3)
    [1, 2*x1, -2*x0*x1]
    """
    # The generators of the field stay indeterminates, or the divisions would not be exact.
    derive = system.vector_field.derive
    zero, found = system.ring.constant(0), []
    previous, row = zero + 1, [system.monomial(m) for m in basis(system.dimension, order)]
    while row and not (reduced := system.field.reduce(row[0])).is_zero():
        found.append(reduced)
        pivot, slope = row[0], derive(row[0])
        previous, row = pivot, [(pivot * derive(h) - slope * h) / previous for h in row[1:]]
    return found + [zero] * (order - len(found))
