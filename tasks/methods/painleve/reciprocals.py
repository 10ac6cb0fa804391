"""Rational functions whose poles are those of a system, as polynomials in more variables.

Each divisor D_k of the system gets a variable u_k = 1/D_k. Such polynomials are not unique:
1/((x - y)(y - z)) is a sum of two products like it. A Gröbner basis of the u_k·D_k - 1 gives a
normal form, which is a partial fraction decomposition.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.formulas import formula, power, product, signed_sum
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    coefficients,
    collect,
    degree,
    from_coefficients,
    move,
    numbered,
    primitive,
    used_variables,
    variable,
)
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.system import System


class Reciprocals:
    """The ring of the roots of a system, the reciprocals of its divisors, and its parameters."""

    def __init__(self, system: System) -> None:
        self.system, self.inverses = system, numbered("u", len(system.divisors))
        self.variables = (*system.variables, *self.inverses)
        self.ring = system.field.ring(*self.variables, *system.parameters)
        self.divisors = {
            u: move(divisor, self.ring)
            for u, divisor in zip(self.inverses, system.divisors, strict=True)
        }
        # A normal form for these would divide by the parameters.
        self.moving = {
            u: d for u, d in self.divisors.items() if set(used_variables(d)) & {*system.parameters}
        }

    def monomial(self, exponents: Monomial) -> Poly:
        """From the exponents of all variables; or of the roots alone, which may be negative."""
        if len(exponents) < len(self.variables):
            gens = self.system.ring.gens()
            below = {str(gens[j]): -e for j, e in enumerate(exponents) if e < 0}
            inverted = (below.pop(str(divisor), 0) for divisor in self.system.divisors)
            exponents = (*(max(e, 0) for e in exponents), *inverted)
            assert not below
        return self.ring.term(1, (*exponents, *[0] * (self.ring.nvars() - len(exponents))))

    def partial(self, p: Poly, j: int) -> Poly:
        """The derivative by the root j."""
        total = p.derivative(j)
        for u, slope in self._slopes[j].items():
            total += p.derivative(u) * slope
        return total

    @cached_property
    def _slopes(self) -> list[dict[str, Poly]]:
        return [
            {
                u: -(variable(self.ring, u) ** 2) * d.derivative(j)
                for u, d in self.divisors.items()
                if d.derivative(j)
            }
            for j in range(self.system.dimension)
        ]

    @cached_property
    def velocities(self) -> list[Poly]:
        """The derivatives of the roots, times `System.scale`."""
        system, found = self.system, []
        for j, (numerator, q) in enumerate(zip(system.numerators, system.roots, strict=True)):
            below = system.denominator / system.scale * system.ring.gen(j) ** (q - 1) * q
            common = numerator.gcd(below)
            above, below = move(numerator / common, self.ring), move(below / common, self.ring)
            for u, divisor in self.divisors.items():
                while (below % divisor).is_zero():
                    above, below = above * variable(self.ring, u), below / divisor
            found.append(above / below)
        return self._normal(found)

    def derive(self, p: Poly) -> Poly:
        """The derivative along the system, times `System.scale`."""
        parts = (v * self.partial(p, j) for j, v in enumerate(self.velocities))
        return sum(parts, self.ring.constant(0))

    def canonical(self, values: Sequence[Poly]) -> list[Poly]:
        """Polynomials with the same linear relations as these functions, for all values of the
        parameters at which the system is defined."""
        for u, divisor in self.moving.items():
            top = max((degree(p, u) for p in values), default=0)
            values = [
                p
                and from_coefficients(coefficients(p, u)[::-1], divisor)
                * divisor ** (top - degree(p, u))
                for p in values
            ]
        return [self.system.field.reduce(p) for p in self._normal(values)]

    def _normal(self, values: Sequence[Poly]) -> list[Poly]:
        if len(self.moving) == len(self.divisors):
            return list(values)
        return [move(p, self.ring) for p in singular.reduce(values, self._basis)]

    @cached_property
    def _basis(self) -> Ideal:
        fixed = (u for u in self.inverses if u not in self.moving)
        equations = (variable(self.ring, u) * self.divisors[u] - 1 for u in fixed)
        return singular.groebner(Ideal.of(self.ring.names(), equations))

    def written(self, p: Poly, notation: Notation) -> str:
        """With coprime integers. The last variables decide the sign, so that a kinetic energy is
        positive."""
        n, roots = self.system.dimension, self.system.roots
        parts = collect(primitive(p), self.variables)
        last = max(parts, key=lambda m: (m[:n][::-1], m))
        sign = 1 if parts[last].leading_coefficient() > 0 else -1
        divisors = written_divisors(self.system, notation)

        def term(m: Monomial) -> str:
            exponents = (Fraction(e, q) for e, q in zip(m, roots, strict=False))
            coefficient = formula(parts[m] * sign, notation.names)
            above = product(coefficient, map(power, notation.variables, exponents))
            if not (below := [power(d, e) for d, e in zip(divisors, m[n:], strict=True) if e]):
                return above
            above = f"({above})" if len(parts[m]) > 1 and not any(m[:n]) else above
            return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({'*'.join(below)})"

        order = sorted(parts, key=lambda m: (-sum(m[n:]), m[n:], sum(m), m), reverse=True)
        return signed_sum(map(term, order))


def written_divisors(system: System, notation: Notation) -> list[str]:
    """The divisors in the user's names."""
    return [notation.laurent(d, d**0, system.roots) for d in system.divisors]
