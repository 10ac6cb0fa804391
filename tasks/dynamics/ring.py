"""A ring of functions that is closed under differentiation.

Its elements are polynomials in some variables and in further **generators**, such as roots, over a
product of **poles**. Each generator knows its own relation and its derivative, and the ring needs
nothing else of it. The same code runs exactly on a locus of the parameters, and modulo a prime
number at one of its members.
"""

import copy
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeAlias

from darboux.tasks.algebra.fields import Generator, Tower
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.loci import Remainders
from darboux.tasks.algebra.polynomials import (
    Poly,
    lex_ring,
    move,
    primitive,
)
from darboux.tasks.algebra.residues import Place

AnyPoly: TypeAlias = Any  # over Q or modulo a prime: FLINT's two types have the same methods
AnyRing: TypeAlias = Any
Orders: TypeAlias = Mapping[int, int]  # the power of each pole, by its position; none is zero


@dataclass(frozen=True)
class OverPoles:
    """An element of the ring: a polynomial over a product of poles."""

    numerator: AnyPoly
    orders: Orders

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def times(self, factor: AnyPoly) -> "OverPoles":
        """The factor must hold no generator and no parameter."""
        return OverPoles(self.numerator * factor, self.orders)


class FunctionGenerator(Protocol):
    """A function f(u), where u holds the variables and the generators before this one.

    `symbol` is the variable of the ring that stands for it.
    """

    def relation(self, symbol: Poly) -> Poly | None:
        """A polynomial that vanishes, and is monic in the symbol. None if there is none."""

    def differential(self, ring: "FunctionRing", symbol: Poly) -> tuple[OverPoles, OverPoles]:
        """f′(u) and u, for the chain rule."""


class FunctionRing:
    """The poles hold no generator that has a relation. Some may hold parameters only."""

    def __init__(
        self, variables: Sequence[str], generators: Mapping[str, FunctionGenerator], locus: Ideal
    ) -> None:
        """A parameter that a linear equation of the locus gives must not occur in any function."""
        self.names = (*reversed(list(generators)), *variables)
        self.ring: AnyRing = lex_ring(*self.names, *locus.variables)
        curved = [p for p in locus.generators if p.total_degree() > 1]
        self._remainder: Callable[[AnyPoly], AnyPoly] = Remainders(locus.variables, curved)
        self.poles: list[AnyPoly] = []
        self.relations: dict[str, AnyPoly] = {}
        # For each variable, the derivatives of the generators that depend on it.
        self._slopes: dict[str, dict[str, OverPoles]] = {name: {} for name in variables}
        for name, generator in generators.items():
            symbol = self.variable(name)
            if (relation := generator.relation(symbol)) is not None:
                self.relations[name] = self._remainder(relation)
            outer, inner = generator.differential(self, symbol)
            for variable in variables:
                if slope := self.lowest(self.product(outer, self.derivative(inner, variable))):
                    self._slopes[variable][name] = slope

    def at(self, member: Place) -> Self:
        """The same ring at one member, modulo its prime."""
        there = copy.copy(self)
        there.ring, there._remainder = member.ring(*self.names), lambda p: p
        there.poles = [member.image(pole, there.ring) for pole in self.poles]
        there.relations = {s: member.image(p, there.ring) for s, p in self.relations.items()}
        there._slopes = {
            variable: {name: there.image(slope, member) for name, slope in slopes.items()}
            for variable, slopes in self._slopes.items()
        }
        return there

    def image(self, f: OverPoles, member: Place) -> OverPoles:
        """An exact function in this ring, which must be the ring at that member."""
        return OverPoles(member.image(f.numerator, self.ring), f.orders)

    def quotient(self, above: Poly, below: Poly) -> OverPoles:
        """The factors of the denominator become poles."""
        below, orders = move(below, self.ring), {}
        for factor, order in below.factor()[1]:
            if (pole := primitive(factor)) not in self.poles:
                self.poles.append(pole)
            orders[self.poles.index(pole)] = int(order)
            below = below / pole**order
        return OverPoles(move(above, self.ring) / below, orders)

    def inverse(self, p: Poly) -> OverPoles:
        """Its poles are the factors of the norm of p."""
        ring = lex_ring("_spare", *self.ring.names())
        tower = Tower(tuple(Generator(s, move(r, ring)) for s, r in self.relations.items()))
        above, p = (self.reduce(move(side, self.ring)) for side in tower.reciprocal(move(p, ring)))
        if p.is_zero():
            raise ZeroDivisionError("a radicand vanishes on one branch of the roots in it")
        return self.quotient(above, p)

    def variable(self, name: str) -> AnyPoly:
        return self.ring.gen(self.ring.variable_to_index(name))

    def monomials(self, names: Sequence[str], degree: int) -> Iterator[AnyPoly]:
        """Those of one degree, least first."""
        variables = [self.variable(name) for name in reversed(names)]
        for factors in itertools.combinations_with_replacement(variables, degree):
            yield math.prod(factors, start=self.ring.constant(1))

    def reduce(self, p: AnyPoly) -> AnyPoly:
        """The remainder by the relations of the generators, and by the equations of the locus."""
        for relation in reversed(self.relations.values()):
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

    def derivative(self, f: OverPoles, variable: str) -> OverPoles:
        """By the quotient rule and the chain rule."""
        terms = list(self._chain_rule(f, variable))
        for j, order in f.orders.items():
            for slope in self._chain_rule(OverPoles(-order * self.poles[j], {j: 1}), variable):
                terms.append(self.product(f, slope))
        return terms[0] if len(terms) == 1 else self.sum(terms)

    def _chain_rule(self, f: OverPoles, variable: str) -> Iterator[OverPoles]:
        """The terms of the numerator's derivative that are not zero, over the same poles."""
        if direct := OverPoles(f.numerator.derivative(variable), f.orders):
            yield direct
        for name, slope in self._slopes[variable].items():
            if inner := OverPoles(f.numerator.derivative(name), f.orders):
                yield self.product(inner, slope)


def common_orders(functions: Iterable[OverPoles]) -> Orders:
    """Those of the least common denominator."""
    return functools.reduce(
        lambda a, b: {j: max(a.get(j, 0), b.get(j, 0)) for j in sorted({*a, *b})},
        (f.orders for f in functions if f),
        dict[int, int](),
    )
