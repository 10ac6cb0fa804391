"""A polynomial vector field, and the derivative of a function along it.

Its coefficients may lie in any ring: the rational numbers, a function field, or the integers modulo
a prime.

>>> from darboux.tasks.algebra.polynomials import lex_ring
>>> x, y = lex_ring("x", "y").gens()
>>> flow = VectorField((x, 2 * y))
>>> flow.derive(x * y), flow.derive_quotient(x**2, y), flow.divergence
(3*x*y, 0, 3)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar


class _Polynomial(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def derivative(self, variable: int, /) -> Self: ...


P = TypeVar("P", bound=_Polynomial)


@dataclass(frozen=True)
class VectorField(Generic[P]):
    """The derivation D = Σ velocities[j]·∂/∂xj, where xj is the j-th variable of the ring."""

    velocities: Sequence[P]

    def derive(self, p: P) -> P:
        """Dp."""
        first, *others = (v * p.derivative(j) for j, v in enumerate(self.velocities))
        return sum(others, first)

    def derive_quotient(self, above: P, below: P) -> P:
        """The numerator of D(above/below), whose denominator is below²."""
        return self.derive(above) * below - above * self.derive(below)

    @property
    def jacobian(self) -> list[list[P]]:
        """The matrix of the linearised flow, with a row for each velocity."""
        return [[v.derivative(j) for j in range(len(self.velocities))] for v in self.velocities]

    @property
    def divergence(self) -> P:
        """The trace of that matrix."""
        first, *others = (v.derivative(j) for j, v in enumerate(self.velocities))
        return sum(others, first)
