"""The polar form F(z) = V((z + 1/z)/2, (z - 1/z)/2i), written in u = z².

V = r^k·F(exp(iθ)), and F has the parity of k (the paper's Proposition 2).
"""

import random
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.linear import rank
from darboux.tasks.algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    from_coefficients,
    move,
    used_variables,
)
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.strata.models import Model


@dataclass(frozen=True)
class Laurent:
    """z^shift · polynomial(z²), the polynomial not divisible by u."""

    shift: int
    polynomial: Poly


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
        above, below = self.convert(potential.numerator), self.convert(potential.denominator)
        self.shift = above.shift - below.shift
        self.numerator, self.denominator = above.polynomial, below.polynomial

    def convert(self, p: Poly) -> Laurent:
        """The polar form of the numerator, the denominator, or a factor of one."""
        u = self.ring.gen(0)
        if self._i is None:
            row = coefficients(p, "z")
            shift = order(row)
            return Laurent(shift, from_coefficients([move(c, self.ring) for c in row[shift::2]], u))
        cos, sin = (u + 1) / 2, -move(self._i, self.ring) * (u - 1) / 2  # each times z
        n = sum(map(int, p.monomial(0)[:2]))
        row = [move(c, self.ring) for c in coefficients(p.subs({"y": 1}), "x")]
        total, power = self.ring.constant(0), self.field.power(sin, n + 1 - len(row))
        for c in reversed(row):
            total, power = (
                self.field.reduce(total * cos + c * power),
                self.field.reduce(power * sin),
            )
        low = order(coefficients(total, "u"))
        return Laurent(2 * low - n, total / u**low)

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
                found.append((self.convert(factor.inflate(steps)).polynomial, sign * int(exponent)))
        return found

    @property
    def has_adjoined_i(self) -> bool:
        """Whether i was adjoined. Conjugation then maps each stratum to its mirror image, and the
        two have the same conditions over the field of the coefficients."""
        return self.field.degree > self.potential.field.degree

    @cached_property
    def one_sided(self) -> tuple[int, Poly] | None:
        """(1, N) if M is a number, as for polynomials; (-1, M) if N is one."""
        if self._is_number(self.denominator):
            return 1, self.numerator
        return (-1, self.denominator) if self._is_number(self.numerator) else None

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
        return slopes if all(self._is_number(slope) for r in slopes for slope in r) else None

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

    def _is_number(self, p: Poly) -> bool:
        return set(used_variables(p)) <= set(self.field.names)

    def at(self, values: Mapping[str, int]) -> tuple[Poly, Poly]:
        """N and M at a point."""
        ring, point = self.field.ring("u"), dict[str | int, int](values.items())
        return move(self.numerator.subs(point), ring), move(self.denominator.subs(point), ring)


def order(row: list[Poly]) -> int:
    """The position of the first coefficient that is not zero."""
    return next(j for j, c in enumerate(row) if not c.is_zero())


def factored(
    field: NumberField, shift: int, numerator: Poly, denominator: Poly
) -> tuple[Model, dict[int, Poly]]:
    """The model and the monic blocks of z^shift·N(u)/M(u), for N and M without parameters."""
    u = numerator.context().gen(0)
    common = field.gcd(numerator, denominator)
    blocks: dict[int, Poly] = {}
    for sign, side in ((1, numerator), (-1, denominator)):
        side = field.quotient(side, common)
        low = order(coefficients(side, "u"))
        shift += 2 * sign * low
        blocks |= {sign * m: b for m, b in field.squarefree_parts(side / u**low).items()}
    multiplicities = [m for m, block in blocks.items() for _ in range(degree(block, "u"))]
    return Model.of(shift, multiplicities), blocks


def cartesian(p: Poly, i: Poly, field: NumberField, ring: Ring) -> Poly:
    """The form (x - iy)^n·p((x + iy)/(x - iy)), in a ring that begins with x and y."""
    x, y = ring.gens()[:2]
    plus, minus = x + move(i, ring) * y, x - move(i, ring) * y
    total, power = ring.constant(0), ring.constant(1)
    for c in reversed(coefficients(p, "u")):
        total, power = (
            field.reduce(total * plus + move(c, ring) * power),
            field.reduce(power * minus),
        )
    return total
