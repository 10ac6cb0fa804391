"""A Hamiltonian as a Taylor series modulo a prime, at a random member and a random point.

Section 2 of docs/proofs/prolongation.md shows that such a point stands for the general one.
"""

import itertools
import math
import random
from fractions import Fraction

from flint import fmpq, nmod_mpoly, nmod_mpoly_ctx

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import RATIONALS, kernel
from darboux.tasks.algebra.polynomials import Poly
from darboux.tasks.algebra.residues import FACTORING_BOUND, Place, places_on, random_primes, seed_of
from darboux.tasks.algebra.series import PowerSeries
from darboux.tasks.dynamics.hamiltonians import Hamiltonian

_PRIMES_TO_TRY, _POINTS_TO_TRY = 400, 200


class Germ:
    """The functions of H near one point. In a series, the coordinates are measured from there."""

    def __init__(self, whole: Hamiltonian, point: Place) -> None:
        self.point, self.momenta, self.coordinates = point, whole.momenta, whole.coordinates
        self._inner: dict[str, PowerSeries] = {}
        names = (*whole.momenta, *whole.coordinates)
        # By degree first, so that a quotient is never of a higher degree than it must be.
        self.ring = nmod_mpoly_ctx.get(names, modulus=point.prime, ordering="deglex")
        self._wide = point.ring(*whole.generators, *names)
        parameters = (*whole.parameters, *whole.field.names)
        self._member = Place(point.prime, {name: point.images[name] for name in parameters})
        for name, function in zip(whole.exponential_names, whole.exponentials, strict=True):
            self._inner[name] = self._exponential(function.exponent, point.images[name])
        for name, root in zip(whole.root_names, whole.roots, strict=True):
            self._inner[name] = self._power(root.radicand, root.index, point.images[name])
        inverse = pow(point(whole.denominator), -1, point.prime)
        self.energy = self.series(whole.numerator, self._power(whole.denominator, -1, inverse))

    def series(self, p: Poly, factor: PowerSeries | None = None) -> PowerSeries:
        """That of a polynomial in the ring of H, perhaps times another series."""
        wide = self._of(p) if factor is None else self._of(p) * factor
        return PowerSeries(lambda k: wide[k].project_to_context(self.ring), _same)

    def _of(self, p: Poly) -> PowerSeries:
        shifted = (
            x + self.point.images[name] if name in self.coordinates else x
            for name, x in zip(self._wide.names(), self._wide.gens(), strict=True)
        )
        image = self._member.image(p, self._wide).compose(*shifted)
        return PowerSeries.of(image, dict.fromkeys(self.coordinates, 1), _same, dict(self._inner))

    def _exponential(self, exponent: Poly, value: int) -> PowerSeries:
        linear = self._of(exponent)[1]
        return PowerSeries(lambda k: value * linear**k / math.factorial(k), _same)

    def _power(self, p: Poly, index: int, value: int) -> PowerSeries:
        inverse = pow(self.point(p), -1, self.point.prime)
        return self._of(p).power(Fraction(1, index), value, inverse)


def _same(p: nmod_mpoly) -> nmod_mpoly:
    return p


def germs(whole: Hamiltonian, locus: Ideal) -> list[Germ]:
    """One for each choice of the roots at one regular point, or none if no such point is found.

    H must have no masses, and be restricted to the locus.
    """
    exponents = [function.exponent for function in whole.exponentials]
    given = [whole.numerator, whole.denominator, *whole.relations, *exponents, *locus.generators]
    order = math.lcm(2, *(root.index for root in whole.roots))
    denominators = math.prod({int(c.q) for p in given for c in p.coeffs()})
    primes = (p for p in random_primes(seed_of(given), FACTORING_BOUND, order) if denominators % p)
    chance, powers = random.Random(0), _in_independent_ones(exponents)
    for member in places_on(locus, itertools.islice(primes, _PRIMES_TO_TRY)):
        prime = member.prime
        for _ in range(_POINTS_TO_TRY):
            values = {name: chance.randrange(prime) for name in whole.coordinates}
            free = [chance.randrange(1, prime) for _ in exponents]
            for name, row in zip(whole.exponential_names, powers, strict=True):
                values[name] = math.prod(pow(free[j], e, prime) for j, e in row.items()) % prime
            if points := _branches(whole, member.with_images(values)):
                return [Germ(whole, point) for point in points]
    return []


def _in_independent_ones(exponents: list[Poly]) -> list[dict[int, int]]:
    """Each exponential as a product of powers of some with exponents that are independent over Q.

    Those are roots of a basis among the given ones, and are known by their positions.
    """
    rows = [{j: fmpq(1)} for j in range(len(exponents))]
    for relation in kernel([dict(p.terms()) for p in exponents], RATIONALS):
        last = max(relation)
        rows[last] = {j: -c for j, c in relation.items() if j != last}
    index = math.lcm(*(int(c.q) for row in rows for c in row.values()))
    return [{j: int(c * index) for j, c in row.items()} for row in rows]


def _branches(whole: Hamiltonian, point: Place) -> list[Place]:
    """The point with each choice of the roots; none unless it is regular and they all exist."""
    points = [point] if point(whole.denominator) else []
    for name, root in zip(whole.root_names, whole.roots, strict=True):
        values = [there.roots_of(there(root.radicand), root.index) for there in points]
        if any(len(roots) < root.index or 0 in roots for roots in values):
            return []
        pairs = zip(points, values, strict=True)
        points = [there.with_images({name: r}) for there, roots in pairs for r in roots]
    return points
