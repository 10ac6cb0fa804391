"""The polar form F(z) = V((z + 1/z)/2, (z - 1/z)/2i), written in u = z².

V = r^k·F(exp(iθ)), and F has the parity of k (the paper's Proposition 2).
"""

import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.linear import rank
from darboux.tasks.algebra.points import Point
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    from_coefficients,
    from_univariate,
    move,
    substitute,
)
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.dynamics.potentials import POLAR, Potential, homogenised
from darboux.tasks.galois.monodromy.obstructions import LogDerivative
from darboux.tasks.galois.orbits import darboux_polynomial
from darboux.tasks.methods.homogeneous.strata.models import Model


@dataclass(frozen=True)
class PolarForm:
    """F = z^k0·∏ B_m(u)^m by its blocks, which are in `field.ring("u", *free)`."""

    k: int
    model: Model
    field: NumberField
    blocks: Mapping[int, Poly]
    free: tuple[str, ...] = ()  # the parameters of a curve

    @classmethod
    def of_quotient(cls, k: int, field: NumberField, shift: int, above: Poly, below: Poly) -> Self:
        """A multiple of z^shift·above(u)/below(u), with monic blocks. It has no parameters."""
        u, common = above.context().gen(0), field.gcd(above, below)
        blocks: dict[int, Poly] = {}
        for sign, side in ((1, above), (-1, below)):
            side = field.quotient(side, common)
            low = order(coefficients(side, "u"))
            shift += 2 * sign * low
            blocks |= {sign * m: b for m, b in field.squarefree_parts(side / u**low).items()}
        multiplicities = [m for m, block in blocks.items() for _ in range(degree(block, "u"))]
        return cls(k, Model.of(shift, multiplicities), field, blocks)

    @property
    def ring(self) -> Ring:
        return self.field.ring("u", *self.free)

    def _side(self, sign: int) -> Poly:
        """The product of the blocks above the bar, or with the sign -1 of those below it."""
        powers = [self.field.power(b, sign * m) for m, b in self.blocks.items() if sign * m > 0]
        return self.field.product(powers, self.ring)

    def potential(self, scale: fmpq) -> Potential:
        """A multiple of the same function, multiplied out."""
        circle = self.field.ring(*POLAR, *self.free)
        z = circle.gen(0)
        above, below = (
            substitute(self._side(sign), {"u": z**2}, circle) * z ** max(sign * self.model.k0, 0)
            for sign in (1, -1)
        )
        return Potential(self.k, POLAR, self.free, self.field, above * scale, below)

    def log_derivative(self, spectrum: Sequence[Fraction]) -> LogDerivative:
        """zF′/F as the monodromy takes it, if these are all the eigenvalues."""
        sides = darboux_polynomial(self.model.k0, self.blocks.items(), self.ring)
        d, p = map(self.field.reduce, sides)
        return LogDerivative(self.k, self.field, d, p, spectrum)

    def row(self, sign: int, shift: int, size: int) -> list[Poly] | None:
        """(F/z^shift)^sign as `size` descending coefficients in u, if it is such a polynomial."""
        low = sign * (self.model.k0 - shift) // 2
        high = low + sign * sum(self.model.multiplicities)
        if low < 0 or high >= size or any(sign * m < 0 for m in self.blocks):
            return None
        row = coefficients(self._side(sign) * self.ring.gen(0) ** low, "u")
        return [self.ring.constant(0)] * (size - 1 - high) + row[::-1]


class Family:
    """The polar form F = z^shift·N(u)/M(u) of a potential that may have parameters.

    Its numbers are in the field of the potential's coefficients, with i adjoined.
    """

    def __init__(self, potential: Potential) -> None:
        self.potential = potential
        self.field, self._i = potential.field, None
        if not potential.is_polar:
            self.field, self._i = adjoin_i(potential.field)
        self.ring = self.field.ring("u", *potential.parameters)
        low, self.numerator = self._in_u(potential.numerator)
        under, self.denominator = self._in_u(potential.denominator)
        self.shift = low - under

    def _in_u(self, p: Poly) -> tuple[int, Poly]:
        """A side, or a factor of one, as a power of z and a polynomial that u does not divide."""
        u = self.ring.gen(0)
        if self._i is None:
            row = coefficients(p, "z")
            shift = order(row)
            return shift, from_coefficients([move(c, self.ring) for c in row[shift::2]], u)
        cos, sin = (u + 1) / 2, -move(self._i, self.ring) * (u - 1) / 2  # each times z
        n = sum(map(int, p.monomial(0)[:2]))
        total = homogenised(p.subs({"y": 1}), cos, sin, self.field, n)
        low = order(coefficients(total, "u"))
        return 2 * low - n, total / u**low

    @cached_property
    def factors(self) -> list[tuple[Poly, int]]:
        """Factors of N, and with negative exponents of M. Radicals count as unknowns here, so a
        factor need not be irreducible; and in polar form z and -z stay together."""
        found = []
        for sign, side in ((1, self.potential.numerator), (-1, self.potential.denominator)):
            steps = [1] * side.context().nvars()
            if self.potential.is_polar:
                steps[0] = 2
                side = side / side.context().gen(0) ** order(coefficients(side, "z"))
            for factor, exponent in side.deflate(steps).factor()[1]:
                found.append((self._in_u(factor.inflate(steps))[1], sign * int(exponent)))
        return found

    @property
    def has_adjoined_i(self) -> bool:
        """Whether i was adjoined. Conjugation then maps each stratum to its mirror image, and the
        two have the same conditions over the field of the coefficients."""
        return self.field.degree > self.potential.field.degree

    @cached_property
    def one_sided(self) -> tuple[int, Poly] | None:
        """(1, N) if M is a number, as for polynomials; (-1, M) if N is one."""
        if self.field.has(self.denominator):
            return 1, self.numerator
        return (-1, self.denominator) if self.field.has(self.numerator) else None

    @cached_property
    def is_complete(self) -> bool:
        """Whether the family is one-sided and that side runs linearly through all polynomials up to
        its degree, as in a sweep. Such a family takes every model that fits."""
        return self._runs_freely(coefficients(self.one_sided[1], "u") if self.one_sided else [])

    @cached_property
    def is_free(self) -> bool:
        """Whether N and M together run linearly through all pairs up to their degrees."""
        return self._runs_freely(self.coefficients)

    @property
    def coefficients(self) -> list[Poly]:
        """The coefficients of N, then those of M, as polynomials in the parameters."""
        return coefficients(self.numerator, "u") + coefficients(self.denominator, "u")

    @property
    def is_linear(self) -> bool:
        """Whether N and M have degree at most 1 in the parameters."""
        return self._slopes(self.coefficients) is not None

    def _slopes(self, row: list[Poly]) -> list[list[Poly]] | None:
        slopes = [[c.derivative(a) for a in self.potential.parameters] for c in row]
        return slopes if all(self.field.has(slope) for r in slopes for slope in r) else None

    def _runs_freely(self, row: list[Poly]) -> bool:
        slopes = self._slopes(row) if 0 < len(row) <= len(self.potential.parameters) else None
        return slopes is not None and rank(slopes, self.field) == len(row)

    @cached_property
    def is_general(self) -> bool:
        """Whether its rotations and multiples are dense among all N/M of the same degrees. True is
        a proof: their derivatives at one member span that space."""
        chance, u = random.Random(0), self.ring.gen(0)
        point: dict[str | int, int] = {
            a: chance.randint(-999, 999) for a in self.potential.parameters
        }
        sides, size = (self.numerator, self.denominator), degree(self.numerator, "u") + 1
        moves = [(sides[0], 0 * u), (0 * u, sides[1])]
        moves += [(u * sides[0].derivative("u"), u * sides[1].derivative("u"))]
        moves += [(sides[0].derivative(a), sides[1].derivative(a)) for a in point]
        width = size + degree(self.denominator, "u") + 1
        rows = [coefficients((n + m * u**size).subs(point), "u") for n, m in moves]
        return rank([row + [0 * u] * (width - len(row)) for row in rows], self.field) == width

    def at(self, values: Mapping[str, int]) -> PolarForm | None:
        """The member with these parameters. None where F is zero or undefined."""
        ring, point = self.field.ring("u"), dict[str | int, int](values.items())
        sides = (move(side.subs(point), ring) for side in (self.numerator, self.denominator))
        return self._member(self.field, *sides)

    def at_point(self, point: Point) -> PolarForm | None:
        """The same at an algebraic point, which gives the generators of the field values too."""
        field, sides = at_point([self.numerator, self.denominator], point)
        return self._member(field, *sides)

    def _member(self, field: NumberField, above: Poly, below: Poly) -> PolarForm | None:
        if not (above and below):
            return None
        return PolarForm.of_quotient(self.potential.k, field, self.shift, above, below)


def polar_form(potential: Potential) -> PolarForm:
    """That of a potential without parameters, up to a constant."""
    found = Family(potential).at({})
    assert found is not None  # no potential is read as zero
    return found


def at_point(polynomials: Iterable[Poly], point: Point) -> tuple[NumberField, list[Poly]]:
    """The field of a point, and over it polynomials in u whose other variables are its own."""
    field = NumberField.simple("t", point.minimal_polynomial)
    ring = field.ring("u")
    values = {v: from_univariate(c, ring.gen(1)) for v, c in point.coordinates().items()}
    return field, [field.reduce(substitute(p, values, ring)) for p in polynomials]


def order(row: list[Poly]) -> int:
    """The position of the first coefficient that is not zero."""
    return next(j for j, c in enumerate(row) if not c.is_zero())


def cartesian(p: Poly, i: Poly, field: NumberField, ring: Ring) -> Poly:
    """The form (x - iy)^n·p((x + iy)/(x - iy)), in a ring that begins with x and y."""
    x, y = ring.gens()[:2]
    return homogenised(p, x + move(i, ring) * y, x - move(i, ring) * y, field)
