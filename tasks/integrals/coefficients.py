"""The ansatz for the coefficients of an integral, where H is not a potential with constant masses.

A coefficient is a sum of monomials in H's roots, exponentials and coordinates, over a product of
poles. It is bounded by its **growth**: the order of each pole, and the degree for each of a few
weights. This is step 2 of docs/proofs/search.md.
"""

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from darboux.tasks.algebra.linear import Relation, kernel
from darboux.tasks.dynamics.poisson import PoissonAlgebra
from darboux.tasks.dynamics.ring import AnyPoly, Orders, OverPoles, common_orders
from darboux.tasks.integrals.samples import ModularSample

_ROUNDING = 1e-9  # the degrees are small fractions, and only guide the search


class CoefficientAnsatz(NamedTuple):
    """Each product of roots with the monomials beside it, all over one denominator."""

    orders: Orders
    shapes: Sequence[tuple[AnyPoly, Sequence[AnyPoly]]]

    def size(self, algebra: PoissonAlgebra, d: int) -> int:
        """The number of unknowns in a part of this degree."""
        count = sum(len(monomials) for _, monomials in self.shapes)
        return count and count * math.comb(d + algebra.dimension - 1, d)


class _Weight(NamedTuple):
    """That of each variable of the ring. It counts exponentials, or else coordinates."""

    rates: tuple[float, ...]
    size: int  # how many exponentials it counts


class CoefficientFunctions:
    """With more `slack` an ansatz is larger. Without any, it has no half angles."""

    def __init__(self, sample: ModularSample) -> None:
        algebra = self._algebra = sample.algebra
        self.sample = sample
        self._symbols = list(map(algebra.variable, algebra.exponential_names))
        self._speeds = {v: sample.points[0][v] for v in algebra.velocities}  # they have no weight
        self._weights = [*self._of_exponentials(), *self._of_coordinates()]
        self._degrees = [self._degree(pole) for pole in algebra.poles]
        self._poles = [
            j for j, p in enumerate(algebra.poles) if not p.is_constant() and p not in self._symbols
        ]
        self._top = max(algebra.energy, default=0)
        kinetic = algebra.energy.get(self._top, algebra.sum([]))
        entries = [g for row in algebra.metric or () for g in row if g]
        self._kinetic = kinetic.orders, self._growth([kinetic])
        self._metric = self._orders(entries), self._growth(entries)
        self._singular = {*kinetic.orders, *common_orders(entries)}
        cyclic = _cyclic_directions(sample)
        self._all_forms = _constant_along(sample, cyclic)
        # A coordinate that H holds in exponentials only is seldom needed outside them.
        hidden = [] if algebra.magnetic else _hidden_directions(sample)
        self._usual_forms = _constant_along(sample, [*cyclic, *hidden])

    def ansatz(self, d: int, sides: Sequence[OverPoles], slack: int) -> CoefficientAnsatz:
        """For a part of the degree d, whose bracket with H's leading terms is one of the sides.

        A part with no side is a Killing tensor, and grows about as a power of the kinetic energy.
        A side is multiplied by the metric, and integrated.
        """
        share, (poles, growth) = Fraction(d, max(self._top, 1)), self._kinetic
        own, spare = min(slack, 3 * d + 1), slack // 2
        orders = {
            j: math.ceil(share * poles.get(j, 0)) + own // 3 * (j in self._singular)
            for j in self._poles
        }
        bounds = [
            share * max(g, 0) + own * max(w.size, 1)
            for g, w in zip(growth, self._weights, strict=True)
        ]
        if any(sides):
            given = common_orders(sides)
            for j in self._poles:
                order = given.get(j, 0) + self._metric[0][j] - 1 + (slack >= 3 and j in given)
                orders[j] = max(orders[j], order)
            rows = zip(bounds, self._growth(sides), self._metric[1], self._weights, strict=True)
            bounds = [max(b, g + m + (spare * w.size if w.size else 1)) for b, g, m, w in rows]
        return self._within({j: e for j, e in orders.items() if e > 0}, bounds, slack)

    def _within(self, orders: Orders, bounds: Sequence[float], slack: int) -> CoefficientAnsatz:
        algebra, below = self._algebra, self._below(orders)
        forms, found = self._all_forms if slack == 1 else self._usual_forms, []
        for powers in itertools.product(*map(range, reversed(algebra.indices))):
            roots = algebra.ring.term(1, (*powers, *[0] * (len(algebra.names) - len(powers))))
            rows = zip(bounds, below, self._degree(roots), strict=True)
            left = [math.floor(b + d - r + _ROUNDING) for b, d, r in rows]
            points = list(self._exponents(left, None if slack else below))
            polynomials = list(self._polynomials(forms, left[-algebra.dimension - 1 :]))
            found.append((roots, points, polynomials))
        every = [point for _, points, _ in found for point in points]
        lift = [max(0, *(-k for k in column)) for column in zip(*every, strict=True)]
        lowest = {algebra.poles.index(e): k for e, k in zip(self._symbols, lift, strict=False) if k}

        def wave(point: Sequence[int]) -> AnyPoly:
            return math.prod(map(pow, self._symbols, map(operator.add, point, lift)))

        shapes = [
            (roots, [p * w for w in map(wave, points) for p in polynomials])
            for roots, points, polynomials in found
        ]
        return CoefficientAnsatz({**orders, **lowest}, [shape for shape in shapes if shape[1]])

    def _exponents(
        self, bounds: Sequence[int], parities: Sequence[float] | None
    ) -> Iterator[tuple[int, ...]]:
        """Those within the bounds; perhaps only those that differ evenly from a denominator's."""
        places = [self._algebra.names.index(name) for name in self._algebra.exponential_names]
        ranges = [
            [
                k
                for k in range(-bounds[2 * j + 1], bounds[2 * j] + 1)
                if parities is None or (k - parities[2 * j]) % 2 == 0
            ]
            for j in range(len(places))
        ]
        pairs = zip(self._weights, bounds, strict=True)
        slanted = [([w.rates[j] for j in places], bound) for w, bound in pairs if w.size > 1]
        for point in itertools.product(*ranges):
            if all(sum(map(operator.mul, rates, point)) <= bound for rates, bound in slanted):
                yield point

    def _polynomials(self, forms: Sequence[AnyPoly], bounds: Sequence[int]) -> Iterator[AnyPoly]:
        """The bounds are on the total degree, and on that in each coordinate."""
        total, *own = bounds
        one = self._algebra.ring.constant(1)
        for k in range(total + 1):
            for factors in itertools.combinations_with_replacement(forms[::-1], k):
                p = math.prod(factors, start=one)
                if all(map(operator.le, p.degrees()[-len(own) :], own)):
                    yield p

    def _of_exponentials(self) -> Iterator[_Weight]:
        """Each one upwards and downwards, and then all pairs."""
        for size in (1, 2):
            for names in itertools.combinations(self._algebra.exponential_names, size):
                for signs in itertools.product((1, -1), repeat=size):
                    yield self._weight(dict(zip(names, signs, strict=True)), size)

    def _of_coordinates(self) -> Iterator[_Weight]:
        """All together, and then each one."""
        coordinates = self._algebra.coordinates
        for names in (coordinates, *zip(coordinates, strict=True)):
            yield self._weight(dict.fromkeys(names, 1), 0)

    def _weight(self, given: dict[str, float], size: int) -> _Weight:
        algebra = self._algebra
        rates = [given.get(name, 0) for name in algebra.names]
        for name, p, index in zip(
            algebra.root_names, algebra.radicands, algebra.indices, strict=True
        ):
            rates[algebra.names.index(name)] = _degree(_monomials(p), rates) / index
        return _Weight(tuple(rates), size)

    def _degree(self, p: AnyPoly) -> list[float]:
        monomials = _monomials(p.subs(self._speeds))
        return [_degree(monomials, weight.rates) for weight in self._weights]

    def _below(self, orders: Orders) -> list[float]:
        return [
            sum(e * self._degrees[j][k] for j, e in orders.items())
            for k in range(len(self._weights))
        ]

    def _growth(self, functions: Sequence[OverPoles]) -> list[float]:
        """The greatest for each weight; 0 if there are no functions."""
        rows = [
            list(map(operator.sub, self._degree(f.numerator), self._below(f.orders)))
            for f in functions
            if f
        ]
        return [max((row[k] for row in rows), default=0) for k in range(len(self._weights))]

    def _orders(self, functions: Sequence[OverPoles]) -> Orders:
        """The greatest at each pole. A simple zero, or a higher one, counts as -1."""
        poles = self._algebra.poles
        return {
            j: max(
                (f.orders.get(j, -(f.numerator % poles[j]).is_zero()) for f in functions), default=0
            )
            for j in self._poles
        }


def _monomials(p: AnyPoly) -> list[list[int]]:
    return [list(map(int, monomial)) for monomial in p.monoms()]


def _degree(monomials: Sequence[Sequence[int]], rates: Sequence[float]) -> float:
    return max((sum(map(operator.mul, m, rates)) for m in monomials), default=0)


def _cyclic_directions(sample: ModularSample) -> list[Relation]:
    """Some whose momenta commute. A function commutes with those if it is constant along them."""
    algebra = sample.algebra
    held = [*algebra.energy.values(), *algebra.magnetic.values()]
    slopes = [[algebra.derivative(f, q) for f in held] for q in algebra.coordinates]
    field = {pair: sample.value(f) for pair, f in algebra.magnetic.items()}
    cyclic: list[Relation] = []
    for c in sample.relations(slopes):
        fluxes = (
            sum(value * c.get(i, 0) * other.get(j, 0) for (i, j), value in field.items())
            for other in cyclic
        )
        if not any(flux % sample.modulus for flux in fluxes):
            cyclic.append(c)
    return cyclic


def _hidden_directions(sample: ModularSample) -> list[Relation]:
    """Those along which H changes through its exponentials alone."""
    algebra, parts = sample.algebra, sample.algebra.energy.values()
    poles = (algebra.poles[j] for j in common_orders(parts))
    held = [*(f.numerator for f in parts), *poles, *algebra.radicands]
    slopes = [[algebra.whole(p.derivative(q)) for p in held] for q in algebra.coordinates]
    return list(sample.relations(slopes))


def _constant_along(sample: ModularSample, directions: Sequence[Relation]) -> list[AnyPoly]:
    """A basis of those linear forms in the coordinates."""
    algebra = sample.algebra
    columns = [[0, *(c.get(j, 0) for c in directions)] for j in range(algebra.dimension)]
    return [
        sum(algebra.variable(algebra.coordinates[j]) * c for j, c in form.items())
        for form in kernel(columns, sample.member)
    ]
