"""Functions on phase space with the poles and the roots of a potential, and their brackets.

They are written in the velocities v_j = p_j/m_j, so that free motion is the same for all masses.
The same code runs exactly on a prime ideal, and modulo a prime number at one of its members.
"""

import copy
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import Remainders
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    from_coefficients,
    lex_ring,
    move,
    numbered,
    primitive,
)
from darboux.tasks.algebra.residues import Place
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.integrals.modular import AnyPoly, AnyRing

Orders: TypeAlias = Mapping[int, int]  # the power of each pole, by its position; none is zero


@dataclass(frozen=True)
class OverPoles:
    """A polynomial in the roots, velocities and coordinates, over a product of poles."""

    numerator: AnyPoly
    orders: Orders

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def times(self, factor: AnyPoly) -> "OverPoles":
        """The factor must hold no root and no parameter."""
        return OverPoles(self.numerator * factor, self.orders)


Graded: TypeAlias = dict[int, OverPoles]  # the non-zero parts, by their degree in the velocities
Derivation: TypeAlias = list[OverPoles]  # the images of the velocities, and then of the coordinates


class FunctionAlgebra:
    """The poles are polynomials with no root in them. Some may hold parameters only."""

    def __init__(self, potential: GeneralPotential, prime: Ideal) -> None:
        """The potential must be restricted to the prime."""
        self.dimension, self.coordinates = potential.dimension, potential.coordinates
        self.velocities = numbered("v", self.dimension)
        self.root_names, self.indices = potential.root_names, [r.index for r in potential.roots]
        self.names = (*reversed(self.root_names), *self.velocities, *self.coordinates)
        self.ring: AnyRing = lex_ring(*self.names, *prime.variables)
        curved = [p for p in prime.generators if p.total_degree() > 1]
        self._remainder: Callable[[AnyPoly], AnyPoly] = Remainders(prime.variables, curved)
        self.relations = [self._remainder(move(p, self.ring)) for p in potential.relations]
        self.radicands = [self._remainder(move(r.radicand, self.ring)) for r in potential.roots]
        self.is_nested = any(degree(p, s) > 0 for p in self.radicands for s in self.root_names)
        self.poles: list[AnyPoly] = []
        self.potential = self._quotient(potential.numerator, potential.denominator)
        self.masses = [self._quotient(above, below) for above, below in potential.masses]
        self.weights = [self._quotient(below, above) for above, below in potential.masses]
        self._slopes: list[list[OverPoles]] = []  # of each root, along each coordinate
        for name, index, radicand in zip(
            self.root_names, self.indices, self.radicands, strict=True
        ):
            scale = self.product(self.inverse(radicand), self.whole(self.variable(name) / index))
            slopes = (self.derivative(self.whole(radicand), q) for q in self.coordinates)
            self._slopes.append([self.lowest(self.product(scale, slope)) for slope in slopes])

    def at(self, member: Place) -> "FunctionAlgebra":
        """The same algebra at one member, modulo its prime."""
        there = copy.copy(self)
        there.ring, there._remainder = member.ring(*self.names), lambda p: p

        def image(p: Poly) -> AnyPoly:
            return member.image(p, there.ring)

        def images(functions: Iterable[OverPoles]) -> list[OverPoles]:
            return [OverPoles(image(f.numerator), f.orders) for f in functions]

        there.poles, there.relations, there.radicands = (
            list(map(image, group)) for group in (self.poles, self.relations, self.radicands)
        )
        there.potential = there.lowest(*images([self.potential]))
        there.masses, there.weights = images(self.masses), images(self.weights)
        there._slopes = [images(row) for row in self._slopes]
        return there

    def _quotient(self, above: Poly, below: Poly) -> OverPoles:
        """The factors of the denominator become poles."""
        below, orders = move(below, self.ring), {}
        for factor, order in below.factor()[1]:
            if (pole := primitive(factor)) not in self.poles:
                self.poles.append(pole)
            orders[self.poles.index(pole)] = int(order)
            below = below / pole**order
        return OverPoles(move(above, self.ring) / below, orders)

    def inverse(self, p: Poly) -> OverPoles:
        """By Cayley-Hamilton, p divides its norm."""
        ring, above = lex_ring("z", *self.ring.names()), self.ring.constant(1)
        for name, relation in reversed(list(zip(self.root_names, self.relations, strict=True))):
            if degree(p, name) > 0:
                characteristic = move(relation, ring).resultant(ring.gen(0) - move(p, ring), name)
                norm, *higher = (move(c, self.ring) for c in coefficients(characteristic, "z"))
                above, p = self.reduce(-above * from_coefficients(higher, p)), self.reduce(norm)
        if p.is_zero():
            raise ZeroDivisionError("a radicand vanishes on one branch of the roots in it")
        return self._quotient(above, p)

    def variable(self, name: str) -> AnyPoly:
        return self.ring.gen(self.ring.variable_to_index(name))

    def monomials(self, names: Sequence[str], degree: int) -> Iterator[AnyPoly]:
        """Those of one degree, least first."""
        variables = [self.variable(name) for name in reversed(names)]
        for factors in itertools.combinations_with_replacement(variables, degree):
            yield math.prod(factors, start=self.ring.constant(1))

    def reduce(self, p: AnyPoly) -> AnyPoly:
        for relation in reversed(self.relations):
            p = p % relation
        return self._remainder(p)

    def whole(self, p: AnyPoly) -> OverPoles:
        return OverPoles(p, {})

    def denominator(self, orders: Orders) -> AnyPoly:
        total = self.ring.constant(1)
        for j, order in orders.items():
            total = total * self.poles[j] ** order
        return total

    def over(self, f: OverPoles, orders: Orders) -> AnyPoly:
        """The numerator of f over a multiple of its denominator."""
        if not f or f.orders == orders:
            return f.numerator
        missing = {j: order - f.orders.get(j, 0) for j, order in orders.items()}
        return self._remainder(f.numerator * self.denominator(missing))

    def sum(self, terms: Iterable[OverPoles]) -> OverPoles:
        terms = list(terms)
        orders = common_orders(terms)
        return OverPoles(sum((self.over(f, orders) for f in terms), self.ring.constant(0)), orders)

    def product(self, f: OverPoles, g: OverPoles) -> OverPoles:
        orders = {
            j: f.orders.get(j, 0) + g.orders.get(j, 0) for j in sorted({*f.orders, *g.orders})
        }
        return OverPoles(self.reduce(f.numerator * g.numerator), orders)

    def lowest(self, f: OverPoles) -> OverPoles:
        """With the poles cancelled that visibly divide the numerator."""
        numerator, orders = f.numerator, {}
        for j, order in f.orders.items() if f else ():
            while order and (division := divmod(numerator, self.poles[j]))[1].is_zero():
                numerator, order = division[0], order - 1
            if order:
                orders[j] = order
        return OverPoles(self._remainder(numerator), orders)

    def derivative(self, f: OverPoles, name: str) -> OverPoles:
        """By a coordinate or a velocity."""
        terms = [OverPoles(f.numerator.derivative(name), f.orders)]
        if name in self.velocities:
            return terms[0]
        for root, slopes in zip(self.root_names, self._slopes, strict=False):
            inner = OverPoles(f.numerator.derivative(root), f.orders)
            terms.append(self.product(inner, slopes[self.coordinates.index(name)]))
        for j, order in f.orders.items():
            terms.append(
                self.product(f, OverPoles(-order * self.poles[j].derivative(name), {j: 1}))
            )
        return self.sum(terms)

    @property
    def energy(self) -> Graded:
        pairs = zip(self.masses, self.velocities, strict=True)
        kinetic = self.sum(mass.times(self.variable(v) ** 2 / 2) for mass, v in pairs)
        return self.graded([(2, kinetic), (0, self.potential)])

    def graded(self, terms: Iterable[tuple[int, OverPoles]]) -> Graded:
        """The sum of terms, each with its degree in the velocities."""
        groups: dict[int, list[OverPoles]] = {}
        for d, term in terms:
            groups.setdefault(d, []).append(term)
        sums = {d: self.lowest(self.sum(groups[d])) for d in sorted(groups, reverse=True)}
        return {d: part for d, part in sums.items() if part}

    def graded_product(self, f: Graded, g: Graded) -> Graded:
        return self.graded((d + e, self.product(f[d], g[e])) for d in f for e in g)

    def combination(self, factors: Mapping[int, int], functions: Sequence[Graded]) -> Graded:
        return self.graded(
            (d, part.times(c)) for j, c in factors.items() for d, part in functions[j].items()
        )

    def flow(self, f: OverPoles) -> Derivation:
        """The bracket with f, as a derivation."""
        return [
            self.lowest(self.product(weight.times(sign), self.derivative(f, name)))
            for sign, names in ((-1, self.coordinates), (1, self.velocities))
            for weight, name in zip(self.weights, names, strict=True)
        ]

    def along(self, flow: Derivation, f: OverPoles) -> OverPoles:
        pairs = zip(flow, (*self.velocities, *self.coordinates), strict=True)
        return self.sum(self.product(g, self.derivative(f, name)) for g, name in pairs if g)

    def bracket(self, f: Graded, g: Graded) -> Graded:
        """The Poisson bracket. It is empty if they commute."""
        flows = {d: self.flow(part) for d, part in g.items()}
        return self.graded(
            (d + e - 1, self.along(flow, part))
            for d, flow in flows.items()
            for e, part in f.items()
        )

    def multiples(self, flow: Derivation, f: OverPoles) -> list[OverPoles]:
        """What `on_multiple` needs: the derivative of f, and f times each image of the flow."""
        return [self.along(flow, f), *(self.product(f, g) for g in flow)]

    def on_multiple(self, numerators: Sequence[AnyPoly], monomial: AnyPoly) -> AnyPoly:
        """The derivative of monomial·f by Leibniz's rule, from `multiples` over one denominator."""
        total = numerators[0] * monomial
        for p, name in zip(numerators[1:], (*self.velocities, *self.coordinates), strict=True):
            if not p.is_zero():
                total = total + p * monomial.derivative(name)
        return total

    @property
    def polynomial_degree(self) -> int | None:
        """The degree of V in the coordinates, if it is a polynomial in them."""
        start = len(self.root_names) + self.dimension

        def degree_of(p: AnyPoly) -> int:
            return max((int(sum(m[start : len(self.names)])) for m in p.monoms()), default=0)

        if any(index > 1 for index in self.indices):
            return None
        has_poles = degree_of(self.denominator(self.potential.orders)) > 0
        return None if has_poles else degree_of(self.potential.numerator)


def common_orders(functions: Iterable[OverPoles]) -> Orders:
    """Those of the least common denominator."""
    return functools.reduce(
        lambda a, b: {j: max(a.get(j, 0), b.get(j, 0)) for j in sorted({*a, *b})},
        (f.orders for f in functions if f),
        dict[int, int](),
    )
