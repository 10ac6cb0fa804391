"""The equations for an integral, solved order by order in Taylor series, with no ansatz.

The only unknowns are the constants of Killing tensors. This is step 1 of docs/proofs/search.md.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from darboux.tasks.algebra.linear import kernel
from darboux.tasks.dynamics.ring import AnyPoly, AnyRing
from darboux.tasks.integrals.expansions import RootAtPoint, TaylorExpansion
from darboux.tasks.integrals.samples import ModularSample

# The non-zero parts of a series, by their degrees in the velocities and in the coordinates.
Jet: TypeAlias = dict[tuple[int, int], AnyPoly]


class JetEquations:
    """Those of an integral of at most one degree, and of that degree's parity."""

    def __init__(
        self,
        ring: AnyRing,
        velocities: Sequence[str],
        coordinates: Sequence[str],
        force: Callable[[int], list[AnyPoly]],
        reduce: Callable[[AnyPoly], AnyPoly],
        momenta: int,
    ) -> None:
        self._force, self._reduce, self.degrees = force, reduce, range(momenta, 0, -2)
        self.ring, self._zero = ring, ring.constant(0)
        self._v, self._q = (
            [(j := ring.variable_to_index(name), ring.gen(j)) for name in names]
            for names in (velocities, coordinates)
        )

    def unknowns(self, d: int) -> list[Jet]:
        """A basis of the Killing tensors of one degree, but for the power of the kinetic energy."""
        return [
            {(d, order): tensor}
            for order in range(d + 1)
            for tensor in self._killing(d, order)
            if d % 2 or tensor != self._v[0][1] ** d
        ]

    def _killing(self, d: int, order: int) -> Iterator[AnyPoly]:
        """Products of angular momenta and velocities, one for each semistandard tableau."""
        v, q = ([x for _, x in pairs] for pairs in (self._v, self._q))
        rows = itertools.combinations_with_replacement
        for first, second in itertools.product(rows(range(len(v)), d), rows(range(len(v)), order)):
            columns = list(zip(first, second, strict=False))
            if all(i < j for i, j in columns):
                turning = math.prod(q[i] * v[j] - q[j] * v[i] for i, j in columns)
                yield turning * math.prod(v[i] for i in first[order:])

    def advance(self, jet: Jet, order: int) -> AnyPoly:
        """Extend a jet by the equations of this order in q, and return what they leave over."""
        return sum(self.extend(jet, d, order) for d in self.degrees)

    def extend(self, jet: Jet, d: int, order: int) -> AnyPoly:
        """The same for the one equation that leads from the degree d to the degree d - 2."""
        push = self._zero
        for k in range(order + 1):
            if (part := jet.get((d, order - k))) is not None:
                for (j, _), force in zip(self._v, self._force(k), strict=True):
                    push = push - force * part.derivative(j)
        if not (push := self._reduce(push)).is_zero() and d > 1:
            solution, push = self._primitive(push, order, d - 2)
            jet[d - 2, order + 1] = jet.get((d - 2, order + 1), self._zero) + solution
        # What is left does not change under v → v + t·q, so nothing is lost at v0 = 0.
        return push % self._v[0][1]

    def _drift(self, p: AnyPoly) -> AnyPoly:
        return sum(v * p.derivative(j) for (_, v), (j, _) in zip(self._v, self._q, strict=True))

    def _lift(self, p: AnyPoly) -> AnyPoly:
        return sum(q * p.derivative(j) for (_, q), (j, _) in zip(self._q, self._v, strict=True))

    def _primitive(self, g: AnyPoly, order: int, d: int) -> tuple[AnyPoly, AnyPoly]:
        """A J of degree d in v, and the rest g - v·∂J/∂q. That is zero if any J makes it so.

        The operator drift∘lift has known eigenvalues, and each round removes one eigenspace from g.
        """
        total = self._zero
        for k in range(min(order, d) + 1):
            step = self._lift(g) / ((order + 1 - k) * (d + 1 - k))
            total, g = total + step, g - self._drift(step)
        return total, g

    def combination(self, factors: Mapping[int, AnyPoly], jets: Sequence[Jet]) -> Jet:
        total: Jet = {}
        for j, c in factors.items():
            for key, part in jets[j].items():
                total[key] = total.get(key, self._zero) + part * c
        parts = {key: self._reduce(part) for key, part in total.items()}
        return {key: part for key, part in parts.items() if not part.is_zero()}


@dataclass(frozen=True)
class LocalIntegrals:
    """A basis of the integrals near a point up to polynomials in H, and the last order needed."""

    jets: list[Jet]
    order: int
    place: Mapping[str, int]


def local_integrals(sample: ModularSample, momenta: int, flat: bool = False) -> LocalIntegrals:
    """One degree after the other, so that few combinations reach the lower ones.

    A polynomial is expanded at the origin, where its series are sparse and come to an end. With
    `flat`, the leading terms hold no coordinate.
    """
    algebra, degree = sample.algebra, sample.algebra.polynomial_degree
    place = {q: sample.points[0][q] if degree is None else 0 for q in algebra.coordinates}
    force = _force(sample, place)
    equations = JetEquations(
        algebra.ring, algebra.velocities, algebra.coordinates, force, lambda p: p, momenta
    )
    jets, last = list[Jet](), 0
    reached = dict.fromkeys(equations.degrees, -1)  # the order to which each equation is solved
    for d in equations.degrees:
        new = equations.unknowns(d)
        jets = [jet for jet in new if not (flat and d == momenta) or (d, 0) in jet] + jets
        for order in itertools.count():
            for above in range(momenta, d, -2):
                if reached[above] < order:
                    reached[above] = order
                    for jet in jets:
                        equations.extend(jet, above, order)
            # Before the order d - 1 every right side has a primitive.
            left = [equations.extend(dict(jet), d, order) for jet in jets] if order >= d - 1 else []
            if asks := any(left):
                jets = [equations.combination(c, jets) for c in kernel(left, sample.member)]
            if degree is None:
                is_last = order >= d and not asks
            else:
                is_last = order >= momenta + (momenta - d + 2) // 2 * degree
            if is_last or not jets:
                last = max(last, order)
                break
    return LocalIntegrals(jets, last, place)


def leading_terms(sample: ModularSample, momenta: int, flat: bool) -> list[AnyPoly]:
    """Those of the local integrals of exactly this degree, in the potential's own coordinates."""
    algebra, local = sample.algebra, local_integrals(sample, momenta, flat)
    back = [algebra.variable(name) - local.place.get(name, 0) for name in algebra.names]
    tops = ([part for (d, _), part in jet.items() if d == momenta] for jet in local.jets)
    return [sum(parts[1:], parts[0]).compose(*back) for parts in tops if parts]


def _force(sample: ModularSample, place: Mapping[str, int]) -> Callable[[int], list[AnyPoly]]:
    algebra, point, number = sample.algebra, sample.points[0], sample.algebra.ring.constant

    def inverse(p: AnyPoly) -> AnyPoly:
        return number(pow(sample.value(algebra.whole(p)), -1, sample.modulus))

    roots = [
        RootAtPoint(name, index, p, number(point[name]), inverse(p))
        for name, index, p in zip(
            algebra.root_names, algebra.indices, algebra.radicands, strict=True
        )
    ]
    below = algebra.denominator(algebra.potential.orders)
    weights = [number(sample.value(weight)) for weight in algebra.weights]
    expansion = TaylorExpansion(place, roots, lambda p: p)
    return expansion.force(algebra.potential.numerator, below, inverse(below), weights)
