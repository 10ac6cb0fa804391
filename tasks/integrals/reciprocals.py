"""Rational functions whose poles are those of a system, as polynomials in more variables.

Each divisor D_k of the system gets a variable u_k = 1/D_k. Such polynomials are not unique:
1/((x - y)(y - z)) is a sum of two products like it. A Gröbner basis of the u_k·D_k - 1 gives a
normal form, which is a partial fraction decomposition.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.formulas import formula, power, product, signed_sum
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import Remainders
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
from darboux.tasks.dynamics.vector_fields import VectorField


class Reciprocals:
    """The ring of the roots of a system, the reciprocals of its divisors, and its parameters.

    Its variables have weights, which say how simple a function is.
    """

    def __init__(self, system: System, weights: Sequence[Fraction]) -> None:
        """`weights` are those of all variables. If they are those of the roots alone, each divisor
        is a root, and its reciprocal has the opposite weight."""
        self.system, self.inverses = system, numbered("u", len(system.divisors))
        self._inverted = [
            d.degrees().index(1) for d in system.divisors if len(weights) == system.dimension
        ]
        self._weights = [*weights, *(-weights[j] for j in self._inverted)]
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
        if self._inverted:
            below = (max(-exponents[j], 0) for j in self._inverted)
            exponents = (*(max(e, 0) for e in exponents), *below)
        return self.ring.term(1, (*exponents, *[0] * (self.ring.nvars() - len(exponents))))

    def weigh(self, exponents: Sequence[int]) -> Fraction:
        """The weight of a monomial."""
        return Fraction(
            sum(w * int(e) for w, e in zip(self._weights, exponents, strict=False) if e)
        )

    def weight(self, p: Poly) -> Fraction:
        """That of its heaviest monomial."""
        return max(map(self.weigh, p.monoms()))

    def gradient(self, p: Poly) -> list[Poly]:
        """By the roots."""
        slopes = [p.derivative(j) for j in range(self.system.dimension)]
        for u, divisor in self.divisors.items():
            outer = -(variable(self.ring, u) ** 2) * p.derivative(u)
            slopes = [slope + outer * divisor.derivative(j) for j, slope in enumerate(slopes)]
        return slopes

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
        return list(map(self.normal, found))

    def derive(self, p: Poly) -> Poly:
        """The derivative along the system, times `System.scale`."""
        return self._flow.derive(p)

    @cached_property
    def _flow(self) -> VectorField[Poly]:
        derive = VectorField(self.velocities).derive
        slopes = (-(variable(self.ring, u) ** 2) * derive(d) for u, d in self.divisors.items())
        return VectorField([*self.velocities, *map(self.normal, slopes)])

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
        return [self.system.field.reduce(self.normal(p)) for p in values]

    @cached_property
    def normal(self) -> Callable[[Poly], Poly]:
        """The partial fraction decomposition by the divisors that hold no parameter."""
        fixed = (u for u in self.inverses if u not in self.moving)
        equations = (variable(self.ring, u) * self.divisors[u] - 1 for u in fixed)
        basis = singular.groebner(Ideal.of(self.variables, equations))
        return Remainders(self.variables, basis.generators)

    def written(self, p: Poly, notation: Notation, has_momenta: bool) -> str:
        """With coprime integers. Its first term is positive; or with momenta, its kinetic part."""
        n, roots = self.system.dimension, self.system.roots
        parts = collect(primitive(p), self.variables)

        def rank(m: Monomial) -> tuple[object, ...]:
            return -sum(m[n:]), m[n:], sum(map(Fraction, m, roots)), m

        order = sorted(parts, key=rank, reverse=True)
        deciding = max(parts, key=lambda m: (m[:n][::-1], m)) if has_momenta else order[0]
        sign = 1 if parts[deciding].leading_coefficient() > 0 else -1
        bases = [(text, 1) for text in written_divisors(self.system, notation)]
        if self._inverted:
            bases = [(notation.variables[j], roots[j]) for j in self._inverted]

        def term(m: Monomial) -> str:
            exponents = (Fraction(e, q) for e, q in zip(m, roots, strict=False))
            coefficient = formula(parts[m] * sign, notation.names)
            above = product(coefficient, map(power, notation.variables, exponents))
            pairs = zip(bases, m[n:], strict=True)
            if not (below := [power(base, Fraction(e, q)) for (base, q), e in pairs if e]):
                return above
            above = f"({above})" if len(parts[m]) > 1 and not any(m[:n]) else above
            return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({'*'.join(below)})"

        return signed_sum(map(term, order))


def written_divisors(system: System, notation: Notation) -> list[str]:
    """The divisors in the user's names."""
    return [notation.laurent(d, d**0, system.roots) for d in system.divisors]
