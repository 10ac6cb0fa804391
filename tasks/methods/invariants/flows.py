"""A rational vector field, as the polynomial one that it is a multiple of."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from darboux.tasks.algebra.function_fields import FunctionField
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.polynomials import Monomial, monomials_up_to
from darboux.tasks.dynamics.system import System
from darboux.tasks.dynamics.vector_fields import VectorField
from darboux.tasks.methods.invariants.terms import Polynomial, part

_SEPARATION_STEPS = 200  # giving up only leaves a monomial more in the ansatz


@dataclass(frozen=True)
class Flow(VectorField[Polynomial]):
    """The variable j has the time derivative velocities[j]/denominator.

    D is the derivation Σ velocities[j]·∂/∂xj, and cofactors are those of D.
    """

    denominator: Polynomial

    @classmethod
    def of(cls, system: System, point: GenericPoint | None = None) -> Self:
        """The system for general parameters, or else for those of a point."""
        numbers = point.field if point else FunctionField.over(system.field, system.parameters)
        field = FunctionField(numbers.relations, numbers.free, system.variables)
        values = {name: field.take(c) for name, c in point.values.items()} if point else {}
        velocities = [field.evaluate(p, values) for p in system.numerators]
        return cls(velocities, field.evaluate(system.denominator, values))

    def over(self, field: FunctionField) -> "Flow":
        """The same flow over a larger field."""
        if field is self.field:
            return self
        return Flow(list(map(field.take, self.velocities)), field.take(self.denominator))

    @property
    def field(self) -> FunctionField:
        """That of the coefficients, with the variables of the system."""
        return self.denominator.field

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return len(self.velocities)

    @cached_property
    def degree(self) -> int:
        """The highest degree of a velocity. Every cofactor has a lower one."""
        return max(0, *(v.degree for v in self.velocities))

    @cached_property
    def top(self) -> "Flow":
        """The flow of the terms of highest degree."""
        return Flow([part(v, self.degree) for v in self.velocities], self.field.one)

    @cached_property
    def is_radial(self) -> bool:
        """Whether every line through the origin is invariant."""
        x, v = list(map(self.field.generator, self.field.variables)), self.velocities
        return all(v[j] * x[0] == v[0] * x[j] for j in range(self.dimension))

    def defect(self, p: Polynomial, cofactor: Polynomial) -> Polynomial:
        """Dp - cofactor·p."""
        return self.derive(p) - cofactor * p

    @cached_property
    def cofactor_monomials(self) -> list[Monomial]:
        """The monomials that a Darboux polynomial's cofactor may have, ascending.

        A term x^m·∂/∂xj shifts exponents by m - e_j. With any weights for the variables, a
        cofactor has no term that is heavier than every shift.
        """
        shifts = [
            tuple(e - (i == j) for i, e in enumerate(m))
            for j, velocity in enumerate(self.velocities)
            for m in sorted(velocity.terms)
        ]
        possible = monomials_up_to(self.dimension, self.degree - 1)
        return [m for m in possible if m in shifts or not _can_outweigh(m, shifts)]


def _can_outweigh(monomial: Monomial, shifts: list[Monomial]) -> bool:
    """True if weights were found, by the perceptron's rule, that make it the only heaviest."""
    gaps = [[a - b for a, b in zip(monomial, shift, strict=True)] for shift in shifts]
    weights = [0] * len(monomial)
    for _ in range(_SEPARATION_STEPS):
        worst = next((gap for gap in gaps if sum(map(int.__mul__, gap, weights)) <= 0), None)
        if worst is None:
            return True
        weights = list(map(int.__add__, weights, worst))
    return False
