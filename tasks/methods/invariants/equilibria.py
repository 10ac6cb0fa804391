"""The singular points of a flow modulo a prime, with those at infinity, and their eigenvalues."""

import functools
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.linear import characteristic
from darboux.tasks.algebra.polynomials import (
    Monomial,
    monomials_of_degree,
)
from darboux.tasks.dynamics.vector_fields import VectorField
from darboux.tasks.methods.invariants.modular import Element, FiniteField, Image, ModularFlow

_EXTENSION = 12  # the degree of the finite field; it has the subfields of degree 2, 3, 4 and 6


@dataclass(frozen=True)
class Equilibrium:
    """A zero of the velocities; or a direction v in which their highest terms are rate·v."""

    position: list[Element]
    is_finite: bool
    rate: Element
    eigenvalues: list[Element]  # of the linearised flow; for a direction, of that of the directions


class Equilibria(FiniteField):
    """Some of those whose coordinates and eigenvalues lie in one finite field."""

    def __init__(self, reduction: ModularFlow) -> None:
        super().__init__(reduction.prime, _EXTENSION)
        self.reduction, flow = reduction, reduction.flow
        self._whole, self._top = (list(map(reduction, f.velocities)) for f in (flow, flow.top))
        x, charts = reduction.ring.gens(), []
        for j, radial in enumerate([] if flow.top.is_radial else self._top):
            equations = [v * x[j] - radial * name for v, name in zip(self._top, x, strict=True)]
            charts.append([*equations, *x[:j], x[j] - 1])
        *self._bases_at_infinity, self._basis = singular.modular_lex_bases([*charts, self._whole])

    @functools.cached_property
    def most(self) -> int:
        """An upper bound for the number of the `points`, which needs no root to be found."""
        charts = sum(map(self._most_zeros, self._bases_at_infinity))
        others = 0 if self._bases_at_infinity else len(self._any_directions())
        return charts + others + self._most_zeros(self._basis)

    def _most_zeros(self, basis: Sequence[Image]) -> int:
        """For each coordinate, the equation that begins with a power of it bounds its values."""
        total = 1 if basis else 0
        for p in basis:
            if sum(d > 0 for d in p.degrees()) == 1:
                degrees = (int(f.total_degree()) for f, _ in p.factor()[1])
                total *= sum(d for d in degrees if _EXTENSION % d == 0)
            elif sum(map(bool, p.monomial(0))) == 1:
                total *= int(sum(p.monomial(0)))
        return total

    @functools.cached_property
    def points(self) -> list[Equilibrium]:
        """Those at infinity come first."""
        top, found = self._top, list[Equilibrium | None]()
        if not self._bases_at_infinity:
            found += [
                Equilibrium(v, False, self._value(top[0], v), []) for v in self._any_directions()
            ]
        for radial, basis in zip(top, self._bases_at_infinity, strict=False):
            found += [self._linearised(top, v, self._value(radial, v)) for v in self._zeros(basis)]
        found += [self._linearised(self._whole, zero, None) for zero in self._zeros(self._basis)]
        return list(filter(None, found))

    def power(self, position: Sequence[Element], monomial: Monomial) -> Element:
        """The value of a monomial."""
        total = self.numbers(1)
        for c, e in zip(position, monomial, strict=True):
            total = total * c ** int(e) if e else total
        return total

    def _value(self, p: Image, position: Sequence[Element]) -> Element:
        return sum((self.power(position, m) * int(c) for m, c in p.terms()), self.numbers(0))

    def _any_directions(self) -> list[list[Element]]:
        """If all are singular: as many as determine the highest terms of a cofactor."""
        flow, chance = self.reduction.flow, random.Random(0)
        return [
            [
                self.numbers(chance.randrange(self.reduction.prime) if j else 1)
                for j in range(flow.dimension)
            ]
            for _ in range(len(monomials_of_degree(flow.dimension, flow.degree - 1)))
        ]

    def _zeros(self, basis: Sequence[Image]) -> list[list[Element]]:
        """Those of a lexicographic basis, from the last coordinate to the first."""
        tails: list[list[Element]] = [[]] if basis else []
        for j in reversed(range(self.reduction.flow.dimension)):
            own = [p for p in basis if p.degrees()[j] > 0 and not any(p.degrees()[:j])]
            tails = [[root, *tail] for tail in tails for root in self._next(own, j, tail)]
        return tails

    def _next(self, equations: Sequence[Image], j: int, tail: list[Element]) -> Iterator[Element]:
        """The values of the coordinate j, given the later ones. A free one gets the value 1."""
        rows = []
        for p in equations:
            row = [self.numbers(0)] * (int(p.degrees()[j]) + 1)
            for m, c in p.terms():
                row[m[j]] += self.power(tail, m[j + 1 :]) * int(c)
            rows.append(self.ring(row))
        common = functools.reduce(lambda p, q: p.gcd(q), rows) if rows else self.ring([-1, 1])
        return iter(dict.fromkeys(self.roots(common)))

    def _linearised(
        self, velocities: Sequence[Image], position: list[Element], rate: Element | None
    ) -> Equilibrium | None:
        """None if the field lacks an eigenvalue. Only a direction has a rate."""
        jacobian = [
            [self._value(p, position) for p in row] for row in VectorField(velocities).jacobian
        ]
        roots = self.roots(self.ring(characteristic(self.numbers, jacobian)))
        if len(roots) < len(position):
            return None
        if rate is None:
            return Equilibrium(position, True, self.numbers(0), roots)
        roots.remove(rate * self.reduction.flow.degree)  # that of v itself, by Euler's identity
        return Equilibrium(position, False, rate, [root - rate for root in roots])
