"""A rational vector field, as the polynomial one that it is a multiple of."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.relations import Monomial, collect
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.sparse import Sparse

_SEPARATION_STEPS = 200


@dataclass(frozen=True)
class Flow:
    """The variable j has the time derivative velocities[j]/denominator.

    D is the derivation Σ velocities[j]·∂/∂xj, and cofactors are those of D.
    """

    field: FunctionField
    velocities: tuple[Sparse, ...]
    denominator: Sparse

    @classmethod
    def of(
        cls,
        system: System,
        field: FunctionField | None = None,
        values: Mapping[str, Scalar] | None = None,
    ) -> Self:
        """The system for general parameters, or else for these values in that field."""
        scalars = field or FunctionField.over(system.field, system.parameters)

        def converted(p: Poly) -> Sparse:
            parts = collect(p, system.variables).items()
            return sparse.summed((m, scalars.evaluate(c, values or {})) for m, c in parts)

        return cls(scalars, tuple(map(converted, system.numerators)), converted(system.denominator))

    def over(self, field: FunctionField) -> "Flow":
        """The same flow over a larger field."""
        if field is self.field:
            return self
        velocities = tuple(sparse.lifted(v, field) for v in self.velocities)
        return Flow(field, velocities, sparse.lifted(self.denominator, field))

    def with_time(self) -> "Flow":
        """The same flow with the time as its last variable."""
        below = sparse.widened(self.denominator)
        return Flow(self.field, (*map(sparse.widened, self.velocities), below), below)

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return len(self.velocities)

    @property
    def one(self) -> Sparse:
        """The constant polynomial 1."""
        return {(0,) * self.dimension: self.field.one}

    @cached_property
    def degree(self) -> int:
        """The highest degree of a velocity. Every cofactor has a lower one."""
        return max(0, *map(sparse.degree_of, self.velocities))

    @cached_property
    def top(self) -> "Flow":
        """The flow of the terms of highest degree."""
        velocities = tuple(sparse.part(v, self.degree) for v in self.velocities)
        return Flow(self.field, velocities, self.one)

    @cached_property
    def is_radial(self) -> bool:
        """Whether every line through the origin is invariant."""
        x = [{m: self.field.one} for m in reversed(sparse.of_degree(self.dimension, 1))]
        return not any(
            sparse.subtract(sparse.multiply(v, x[0]), sparse.multiply(self.velocities[0], name))
            for v, name in zip(self.velocities, x, strict=True)
        )

    @property
    def divergence(self) -> Sparse:
        """The divergence of the velocities."""
        return sparse.add(*(sparse.partial(v, j) for j, v in enumerate(self.velocities)))

    def derive(self, p: Sparse) -> Sparse:
        """Dp."""
        parts = (sparse.multiply(v, sparse.partial(p, j)) for j, v in enumerate(self.velocities))
        return sparse.add(*parts)

    def defect(self, p: Sparse, cofactor: Sparse) -> Sparse:
        """Dp - cofactor·p."""
        return sparse.subtract(self.derive(p), sparse.multiply(cofactor, p))

    @cached_property
    def cofactor_monomials(self) -> list[Monomial]:
        """The monomials that a Darboux polynomial's cofactor may have, ascending.

        A term x^m·∂/∂xj shifts exponents by m - e_j. With any weights for the variables, a
        cofactor has no term that is heavier than every shift.
        """
        shifts = [
            tuple(e - (i == j) for i, e in enumerate(m))
            for j, velocity in enumerate(self.velocities)
            for m in sorted(velocity)
        ]
        possible = sparse.up_to_degree(self.dimension, self.degree - 1)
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
