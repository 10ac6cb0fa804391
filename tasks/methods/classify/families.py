"""A family of potentials as a quotient of two forms, beside its kinetic energy."""

from dataclasses import dataclass, replace
from typing import Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    graded_ring,
    move,
    remainder,
    substitute,
)
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.algebra.relations import collect
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.settling.integrals import PHASE
from darboux.tasks.methods.homogeneous.strata import polar


@dataclass(frozen=True)
class CartesianFamily:
    """H = (px² + py²)/2 + above/below, with two forms in x and y that hold the parameters.

    A polar form needs no i in isotropic coordinates. There x and y stand for x + iy and x - iy,
    and the kinetic energy is 2·px·py.
    """

    k: int
    field: NumberField
    parameters: tuple[str, ...]
    above: Poly
    below: Poly
    isotropic: bool

    @classmethod
    def of(cls, potential: Potential) -> Self:
        """The family of a user's potential."""
        k, field, parameters = potential.k, potential.field, potential.parameters
        ring = graded_ring(*PHASE, *parameters, *field.names)
        if not potential.is_polar:
            above, below = move(potential.numerator, ring), move(potential.denominator, ring)
            return cls(k, field, parameters, above, below, False)
        # With r² = xy and z² = x/y, V = r^k·z^shift·N(z²)/M(z²) is x^a·y^b times two forms.
        given, (x, y) = polar.Family(potential), ring.gens()[2:4]
        a = (k + given.shift) // 2
        b = (k - given.shift) // 2 - degree(given.numerator, "u") + degree(given.denominator, "u")
        above = _homogenised(given.numerator, ring) * x ** max(a, 0) * y ** max(b, 0)
        below = _homogenised(given.denominator, ring) * x ** max(-a, 0) * y ** max(-b, 0)
        return cls(k, field, parameters, above, below, True)

    @property
    def ring(self) -> Ring:
        """That of px, py, x, y, the parameters and the field's generators, ordered by degree."""
        return self.above.context()

    @property
    def everywhere(self) -> Ideal:
        """The ideal of all values of the parameters. Every ideal of members has its variables."""
        return Ideal.of((*self.parameters, *self.field.names), self.field.relations)

    @property
    def below_degree(self) -> int:
        """The degree of the denominator in x and y."""
        return int(sum(self.below.monomial(0)[2:4]))

    @property
    def is_swept(self) -> bool:
        """Whether every member is a polynomial of a degree from 3 on, or the inverse of one."""
        return abs(self.k) >= 3 and self.below_degree == max(-self.k, 0)

    def general(self) -> GeneralPotential:
        """For a polar form the second coordinate is i·y, with the mass -1. So no i is needed."""
        ring = GeneralPotential.ring_for(2, len(self.parameters), 0, self.field)
        x, y = ring.gens()[:2]
        change = {"x": x + y, "y": x - y} if self.isotropic else {"x": x, "y": y}
        above, below = (substitute(p, change, ring) for p in (self.above, self.below))
        planar, one = GeneralPotential.planar(self.field, self.parameters, above, below), x**0
        return replace(planar, masses=((one, one), (-one, one))) if self.isotropic else planar

    def reduced(self, p: Poly, prime: Ideal) -> Poly:
        """The remainder of a polynomial of `ring` by a Gröbner basis in the parameters."""
        return remainder(p, [move(relation, self.ring) for relation in prime.generators])

    def in_x_and_y(self) -> tuple[NumberField, Poly, Poly]:
        """A field, and V over it as a quotient in x and y. Isotropic coordinates need i there."""
        field, i = adjoin_i(self.field) if self.isotropic else (self.field, None)
        ring = field.ring("x", "y", *self.parameters)
        x, y = ring.gens()[:2]
        change = {} if i is None else {"x": x + move(i, ring) * y, "y": x - move(i, ring) * y}
        above, below = (field.reduce(substitute(p, change, ring)) for p in (self.above, self.below))
        return field, above, below

    def is_defined_on(self, prime: Ideal) -> bool:
        """Whether the denominator is other than zero at the general point of an irreducible set."""
        return not self.reduced(self.below, prime).is_zero()


def coefficients_of(p: Poly) -> list[Poly]:
    """The coefficients of a polynomial in the coordinates and the momenta that are not zero."""
    return list(collect(p, PHASE).values())


def _homogenised(p: Poly, ring: Ring) -> Poly:
    """yⁿ·p(x/y), for a polynomial in u of the degree n."""
    (x, y), row = ring.gens()[2:4], coefficients(p, "u")
    return sum((move(c, ring) * x**j * y ** (len(row) - 1 - j) for j, c in enumerate(row)), 0 * x)
