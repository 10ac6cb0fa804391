"""Directions along which H is constant, and H without them. See section 2 of the proofs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from darboux.tasks.algebra.function_fields import Scalar, cleared
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    collect,
    degree,
    substitute,
    variable,
)
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.ring import common_orders


def null_directions(
    gradients: Iterable[Sequence[Poly]], member: GenericPoint
) -> dict[int, dict[int, Scalar]]:
    """A basis of the constant w with w·gradient = 0 for each. One entry of w is 1, and is its key.

    The other vectors are zero there.
    """
    columns: dict[int, dict[object, Scalar]] = {}
    constants = {*member.values, *member.field.relations}
    for row, gradient in enumerate(gradients):
        for j, p in enumerate(gradient):
            parts = collect(p, [name for name in p.context().names() if name not in constants])
            values = {(row, monomial): member.value(c) for monomial, c in parts.items()}
            columns.setdefault(j, {}).update({key: c for key, c in values.items() if c})
    return {max(w): w for w in kernel(list(columns.values()), member.field)}


@dataclass(frozen=True)
class Reduction:
    """Each cyclic direction w removes one coordinate q_k, which is set to 0.

    The name of the momentum p_k then stands for the integral w·p.
    """

    whole: Hamiltonian
    directions: dict[int, list[Poly]] = field(default_factory=dict)  # by k

    @classmethod
    def of(cls, whole: Hamiltonian, locus: Ideal, member: GenericPoint) -> Self:
        """By all the cyclic directions of the general member."""
        ring, energy = whole.functions_on(locus)
        slopes = [ring.derivative(energy, q) for q in whole.coordinates]
        gradient = [ring.over(slope, common_orders(slopes)) for slope in slopes]
        directions = {}
        for k, w in null_directions([gradient], member).items():
            entries = cleared([w.get(j, member.field.zero) for j in range(whole.dimension)])
            directions[k] = [member.lifted(entry, whole.ring) for entry in entries]
        return cls(whole, directions)

    @property
    def kept(self) -> list[int]:
        return [j for j in range(self.whole.dimension) if j not in self.directions]

    @property
    def hamiltonian(self) -> Hamiltonian:
        """The reduced one, in the same ring. Its exponents may be dependent, or zero."""
        sliced = self.whole.mapped(self._sliced)
        above, below = self.reduced(self.whole.numerator)
        return sliced.with_value(above, below * sliced.denominator)

    def reduced(self, p: Poly) -> tuple[Poly, Poly]:
        """A function that is constant along the directions, as a quotient in the new variables."""
        ring = self.whole.ring
        above, below = self._sliced(p), ring.constant(1)
        for k, w in self.directions.items():
            name = self.whole.momenta[k]
            rest = variable(ring, name) * (1 + w[k]) - self.momentum(k)
            top, parts = degree(above, name), enumerate(coefficients(above, name))
            above = sum((c * rest**j * w[k] ** (top - j) for j, c in parts), ring.constant(0))
            below *= w[k] ** max(top, 0)
        return above, below

    def momentum(self, k: int) -> Poly:
        """w·p, in the old momenta."""
        ring = self.whole.ring
        terms = zip(self.directions[k], self.whole.momenta, strict=True)
        return sum((c * variable(ring, p) for c, p in terms), ring.constant(0))

    def slopes(self, linear: Poly) -> list[Poly]:
        """The derivatives along the directions, of what holds no root and no exponential."""
        gradient = [linear.derivative(q) for q in self.whole.coordinates]
        return [
            sum((c * slope for c, slope in zip(w, gradient, strict=True)), 0 * linear)
            for w in self.directions.values()
        ]

    def _sliced(self, p: Poly) -> Poly:
        ring = self.whole.ring
        removed = (self.whole.coordinates[k] for k in self.directions)
        return substitute(p, dict.fromkeys(removed, ring.constant(0)), ring)
