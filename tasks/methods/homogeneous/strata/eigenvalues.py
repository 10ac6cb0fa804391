"""The eigenvalues of one potential, as the values of a rational function at its Darboux points."""

import itertools
from dataclasses import dataclass
from typing import Self

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, coefficients, degree, move
from darboux.tasks.algebra.radicals import adjoin_i

EIGENVALUE = "t"


@dataclass(frozen=True)
class EigenvalueMap:
    """λ = above/below at the roots of the monic polynomial `points`. All three are in u."""

    field: NumberField
    points: Poly
    above: Poly
    below: Poly

    def characteristic(self) -> Poly:
        """The monic polynomial in t that has the eigenvalue of each point as a root."""
        field, ring = self.field, self.field.ring(EIGENVALUE, "u")
        above, below = (
            move(field.remainder(p, self.points), ring) for p in (self.above, self.below)
        )
        resultant = move(self.points, ring).resultant(ring.gen(0) * below - above, "u")
        return move(field.monic(field.reduce(resultant)), field.ring(EIGENVALUE))

    def points_with(self, minimal_polynomial: Poly) -> Poly:
        """The factor of `points` on which the eigenvalue is a root of this polynomial."""
        field, ring = self.field, self.points.context()
        total, power = ring.constant(0), ring.constant(1)
        for c in reversed(coefficients(minimal_polynomial, EIGENVALUE)):
            total = field.remainder(total * self.above + move(c, ring) * power, self.points)
            power = field.remainder(power * self.below, self.points)
        return field.gcd(self.points, total)


@dataclass(frozen=True)
class Line:
    """The line (x, y) = (s, 1 + slope·s), with s as a coordinate for directions in place of u.

    Since u = (x + iy)/(x - iy), the polar form of a real potential holds i. A resultant treats i as
    one more unknown, and takes far longer for it. On the line, i is gone again.
    """

    field: NumberField  # with i
    slope: int

    @classmethod
    def through(cls, field: NumberField, points: Poly) -> Self:
        """A line that meets each of the directions that are the roots of `points`."""
        lines, n = (cls(field, slope) for slope in itertools.count()), degree(points, "u")
        return next(line for line in lines if degree(line._onto(points, n), "u") == n)

    def without_i(self, given: EigenvalueMap, base: NumberField) -> EigenvalueMap:
        """The map in s, which is written as u. As a function, above/below must be over `base`."""
        field, n = self.field, degree(given.below, "u")
        points = field.monic(self._onto(given.points, degree(given.points, "u")))
        above, below = self._onto(given.above, n), self._onto(given.below, n)
        scale = field.inverse(coefficients(below, "u")[-1])
        found = points, field.reduce(above * scale), field.reduce(below * scale)
        return EigenvalueMap(base, *(move(p, base.ring("u")) for p in found))

    def back(self, points: Poly) -> Poly:
        """The monic polynomial in u for the directions that are the roots of one in s."""
        u, i = self._u_and_i()
        x, y = u + 1, i * (1 - u)
        found = self._form(move(points, u.context()), degree(points, "u"), x, y - self.slope * x)
        return self.field.monic(found)

    def _onto(self, p: Poly, n: int) -> Poly:
        s, i = self._u_and_i()
        y = 1 + self.slope * s
        return self._form(p, n, s + i * y, s - i * y)

    def _u_and_i(self) -> tuple[Poly, Poly]:
        ring = self.field.ring("u")
        return ring.gen(0), move(adjoin_i(self.field)[1], ring)

    def _form(self, p: Poly, n: int, above: Poly, below: Poly) -> Poly:
        """below^n·p(above/below), for p of degree at most n."""
        row, total = coefficients(p, "u"), 0 * p
        power = self.field.power(below, n + 1 - len(row))
        for c in reversed(row):
            total = self.field.reduce(total * above + c * power)
            power = self.field.reduce(power * below)
        return total
