"""The equations of motion of a general member, as a vector field.

If H is quadratic in the momenta, they are Newton's, in the coordinates and the velocities. Those
do not change under p → p + ∇χ, and a line of configurations is an affine plane in them.
"""

import functools
from collections.abc import Mapping, Sequence

from flint import fmpq

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, collect, numbered, substitute, used_variables
from darboux.tasks.dynamics.ring import FunctionRing, OverPoles
from darboux.tasks.galois.planes.cyclic import CyclicReduction

ALONG, SPEED, ENERGY = "x0", "u0", "h0"  # the two parameters of a plane, and the value of H


class PhaseFlow:
    """The `rates` of the variables that a reduction keeps.

    With `has_velocities`, the name of a momentum stands for the velocity of its coordinate.
    """

    def __init__(
        self, reduction: CyclicReduction, locus: Ideal, member: GenericPoint, wants_velocities: bool
    ) -> None:
        self.reduction, self.locus, self.member = reduction, locus, member
        self.hamiltonian = hamiltonian = reduction.hamiltonian
        self.ring, self.energy = hamiltonian.functions_on(locus)
        self.coordinates = [hamiltonian.coordinates[j] for j in reduction.kept]
        self.momenta = [hamiltonian.momenta[j] for j in reduction.kept]
        self.cyclic = [hamiltonian.momenta[k] for k in reduction.directions]
        self.rates: dict[str, OverPoles] = {}
        self.has_velocities = wants_velocities and self._take_velocities()
        if not self.has_velocities:
            for q, p in zip(self.coordinates, self.momenta, strict=True):
                self.rates[q] = self.derivative(self.energy, p)
                self.rates[p] = self.derivative(self.energy, q).times(-1)
        # One field holds every name: those of a plane, the unknowns of a line, and those of H.
        unknowns = (name for letter in "vcd" for name in numbered(letter, hamiltonian.dimension))
        growths = numbered("y", len(hamiltonian.exponentials))
        roots = numbered("r", len(hamiltonian.roots))
        free = (ALONG, SPEED, *growths, *roots, ENERGY, *unknowns, *self.ring.names)
        self.field = FunctionField(member.field.relations, (*free, *hamiltonian.parameters))
        self.bound = {
            name: self.field.take(value)
            for name, value in member.values.items()
            if name not in member.free
        }

    def derivative(self, f: OverPoles, name: str) -> OverPoles:
        return self.ring.lowest(self.ring.derivative(f, name))

    @functools.cached_property
    def jacobian(self) -> dict[str, dict[str, OverPoles]]:
        """The derivative of each rate by each variable."""
        return {a: {b: self.derivative(f, b) for b in self.rates} for a, f in self.rates.items()}

    def scalar(self, p: Poly) -> Scalar:
        """A polynomial of H's ring at the general member. Roots are free in it."""
        return evaluate(self.field, p, self.bound)

    def _take_velocities(self) -> bool:
        """With H = ½·p·G·p + A·p + V, the Lagrangian is ½·(u - A)·G⁻¹·(u - A) - V."""
        ring, numerator, orders = self.ring, self.energy.numerator, self.energy.orders
        if max(map(sum, collect(numerator, self.momenta)), default=0) != 2:
            return False
        at_rest = dict.fromkeys(self.momenta, ring.ring.constant(0))

        def part(p: Poly) -> OverPoles:
            return ring.lowest(OverPoles(substitute(p, at_rest, ring.ring), orders))

        def dot(row: Sequence[OverPoles], column: Sequence[OverPoles]) -> OverPoles:
            return ring.lowest(ring.sum(map(ring.product, row, column)))

        slopes = [numerator.derivative(p) for p in self.momenta]
        cometric = [[part(slope.derivative(p)) for p in self.momenta] for slope in slopes]
        if (metric := _inverse(ring, cometric)) is None:
            return False
        velocities = [ring.whole(ring.variable(p)) for p in self.momenta]
        shifted = [ring.sum([u, part(-p)]) for u, p in zip(velocities, slopes, strict=True)]
        momenta = [dot(row, shifted) for row in metric]
        lagrangian = ring.sum([dot(momenta, shifted).times(fmpq(1, 2)), part(-numerator)])
        forces = []
        for q, momentum in zip(self.coordinates, momenta, strict=True):
            carried = dot(velocities, [self.derivative(momentum, r) for r in self.coordinates])
            forces.append(
                ring.lowest(ring.sum([ring.derivative(lagrangian, q), carried.times(-1)]))
            )
        self.rates |= zip(self.coordinates, velocities, strict=True)
        self.rates |= zip(self.momenta, (dot(row, forces) for row in cometric), strict=True)
        self.energy = ring.lowest(ring.sum([dot(velocities, momenta), lagrangian.times(-1)]))
        return True


def evaluate(field: FunctionField, p: Poly, values: Mapping[str, Scalar]) -> Scalar:
    """As `field.evaluate`, with FLINT's composition for the values that are polynomials.

    No value may hold a name that has a value.
    """
    used = [name for name in used_variables(p) if name in values]
    whole = {name: values[name].numerator for name in used if values[name].denominator.is_one()}
    rest = {name: field.take(values[name]) for name in used if name not in whole}
    return field.evaluate(field.reduce(substitute(p, whole, field.ring)), rest)


def composed(field: FunctionField, f: Scalar, values: Mapping[str, Scalar]) -> Scalar:
    """The same for a fraction."""
    return evaluate(field, f.numerator, values) / evaluate(field, f.denominator, values)


def _inverse(ring: FunctionRing, matrix: list[list[OverPoles]]) -> list[list[OverPoles]] | None:
    """By cofactors, so that only the determinant brings new poles. None if it is singular."""

    @functools.cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> OverPoles:
        if not rows:
            return ring.whole(ring.ring.constant(1))
        terms = (
            ring.product(entry.times((-1) ** j), minor(rows[1:], without(columns, j)))
            for j, column in enumerate(columns)
            if (entry := matrix[rows[0]][column])
        )
        return ring.lowest(ring.sum(terms))

    def without(indices: tuple[int, ...], j: int) -> tuple[int, ...]:
        return indices[:j] + indices[j + 1 :]

    every = tuple(range(len(matrix)))
    if not (determinant := minor(every, every)):
        return None
    below = ring.whole(ring.denominator(determinant.orders))
    scale = ring.product(ring.inverse(determinant.numerator), below)
    cofactors = (
        [minor(without(every, j), without(every, i)).times((-1) ** (i + j)) for j in every]
        for i in every
    )
    return [[ring.lowest(ring.product(scale, entry)) for entry in row] for row in cofactors]
