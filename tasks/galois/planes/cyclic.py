"""Directions along which H is constant, and H without them. See section 2 of the proofs."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Self

from darboux.tasks.algebra.function_fields import Scalar, cleared
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.loci import vanishes
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    coefficients,
    collect,
    degree,
    graded_parts,
    move,
    product,
    substitute,
    variable,
)
from darboux.tasks.dynamics.hamiltonians import Hamiltonian
from darboux.tasks.dynamics.ring import OverPoles, common_orders

_GAUGE_TERMS = 120


def null_directions(
    gradients: Iterable[Sequence[Poly]], member: GenericPoint
) -> dict[int, dict[int, Scalar]]:
    """A basis of the constant w with w·gradient = 0 for each. One entry of w is 1, and is its key.

    The other vectors are zero there.
    """
    columns: dict[int, dict[object, Scalar]] = {}
    constants = {*member.values, *member.field.relations}
    for row, gradient in enumerate(gradients):
        for j, p in enumerate(gradient):
            parts = collect(p, [name for name in p.context().names() if name not in constants])
            values = {(row, monomial): member.value(c) for monomial, c in parts.items()}
            columns.setdefault(j, {}).update({key: c for key, c in values.items() if c})
    return {max(w): w for w in kernel(list(columns.values()), member.field)}


@dataclass(frozen=True)
class CyclicReduction:
    """Each integral w·p + f(q), with a constant w, removes one coordinate q_k, which is set to 0.

    The name of the momentum p_k then stands for that integral. f is 0 but in an awkward gauge.
    """

    whole: Hamiltonian
    directions: dict[int, list[Poly]] = field(default_factory=dict)  # w, by k
    integrals: dict[int, tuple[Poly, Poly]] = field(default_factory=dict)  # each a quotient

    @classmethod
    def of(cls, whole: Hamiltonian, locus: Ideal, member: GenericPoint, in_any_gauge: bool) -> Self:
        """By as many commuting ones as the general member is found to have."""
        ring, energy = whole.functions_on(locus)
        terms = _gauge_terms(whole) if in_any_gauge else []
        functions = [ring.quotient(*term) for term in terms]
        functions += [ring.whole(ring.variable(p)) for p in whole.momenta]

        def bracket(f: OverPoles, g: OverPoles) -> OverPoles:
            return ring.sum(
                ring.product(slope.times(sign), ring.derivative(g, b))
                for q, p in zip(whole.coordinates, whole.momenta, strict=True)
                for a, b, sign in ((q, p, 1), (p, q, -1))
                if (slope := ring.derivative(f, a))
            )

        rates = [bracket(f, energy) for f in functions]
        orders = common_orders(rates)
        null = null_directions([[ring.over(f, orders) for f in rates]], member)
        reduction, found = cls(whole), list[OverPoles]()
        for head in sorted(null, key=lambda head: min(null[head]) < len(terms)):
            entries = cleared([null[head].get(j, member.field.zero) for j in range(len(functions))])
            weights = [member.lifted(entry, whole.ring) for entry in entries]
            pairs = zip(functions, weights, strict=True)
            integral = ring.sum(f.times(move(c, ring.ring)) for f, c in pairs if c)
            if head >= len(terms) and not any(bracket(integral, f) for f in found):
                found.append(integral)
                sides = (integral.numerator, ring.denominator(integral.orders))
                above, below = (move(side, whole.ring) for side in sides)
                reduction.directions[head - len(terms)] = weights[len(terms) :]
                reduction.integrals[head - len(terms)] = above, below
        # A formula may be singular on the slice where its function is not.
        divisors = (whole.denominator, *(root.radicand for root in whole.roots))
        is_singular = any(vanishes(reduction._sliced(p), locus) for p in divisors)
        return cls(whole) if is_singular else reduction

    @property
    def kept(self) -> list[int]:
        return [j for j in range(self.whole.dimension) if j not in self.directions]

    @property
    def hamiltonian(self) -> Hamiltonian:
        """The reduced one, in the same ring. Its exponents may be dependent, or zero."""
        sliced = self.whole.mapped(self._sliced)
        above, below = self.reduced(self.whole.numerator)
        return sliced.with_value(above, below * sliced.denominator)

    def reduced(self, p: Poly) -> tuple[Poly, Poly]:
        """A function that commutes with the integrals, as a quotient in the new variables."""
        ring = self.whole.ring
        above, below = self._sliced(p), ring.constant(1)
        for k, (top, bottom) in self.integrals.items():
            name = self.whole.momenta[k]
            rest, slope = coefficients(self._sliced(top), name)
            value = variable(ring, name) * bottom - rest
            most, parts = max(degree(above, name), 0), enumerate(coefficients(above, name))
            above = sum((c * value**j * slope ** (most - j) for j, c in parts), ring.constant(0))
            below *= slope**most
        return above, below

    def slopes(self, linear: Poly) -> list[Poly]:
        """The derivatives along the directions, of what holds no root and no exponential."""
        gradient = [linear.derivative(q) for q in self.whole.coordinates]
        return [
            sum((c * slope for c, slope in zip(w, gradient, strict=True)), 0 * linear)
            for w in self.directions.values()
        ]

    def _sliced(self, p: Poly) -> Poly:
        ring = self.whole.ring
        removed = (self.whole.coordinates[k] for k in self.directions)
        return substitute(p, dict.fromkeys(removed, ring.constant(0)), ring)


def _gauge_terms(whole: Hamiltonian) -> list[tuple[Poly, Poly]]:
    """The monomials in q and the exponentials, with negative powers of these, that f may hold.

    p → p + ∇χ multiplies the terms of the highest degree in p by those of ∇χ, to give the next.
    """
    ring, size = whole.ring, whole.dimension
    names = (*whole.coordinates, *whole.exponential_names)
    parts = graded_parts(whole.numerator, dict.fromkeys(whole.momenta, 1))
    if size < 3 or (most := max(parts, default=Fraction(0))) < 2 or most - 1 not in parts:
        return []
    pairs = itertools.product(collect(parts[most - 1], names), collect(parts[most], names))
    steps = {tuple(a - b for a, b in zip(*pair, strict=True)) for pair in pairs}
    steps |= {tuple(int(name == q) for name in names) for q in whole.coordinates}
    usable = sorted(step for step in steps if any(step) and min(step[:size]) >= 0)

    def monomial(step: Monomial, sign: int) -> Poly:
        powers = zip(names, step, strict=True)
        return product((variable(ring, name) ** max(sign * n, 0) for name, n in powers), ring)

    usable.sort(key=lambda step: sum(map(abs, step)))
    return [(monomial(step, 1), monomial(step, -1)) for step in usable[:_GAUGE_TERMS]]
