"""The Taylor series of a force at a point, as homogeneous parts that are computed on demand."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from darboux.tasks.dynamics.ring import AnyPoly, AnyRing

Parts: TypeAlias = Callable[[int], AnyPoly]  # from a degree to the part of that degree


@dataclass(frozen=True)
class RootAtPoint:
    """A root, with its value and the inverse of its radicand's value at the point."""

    name: str
    index: int
    radicand: AnyPoly
    value: AnyPoly
    inverse: AnyPoly


class TaylorExpansion:
    """In the series, the coordinates are measured from the point. All polynomials share a ring."""

    def __init__(
        self,
        ring: AnyRing,
        point: Mapping[str, int],
        roots: Sequence[RootAtPoint],
        reduce: Callable[[AnyPoly], AnyPoly],
    ) -> None:
        self._ring, self._point, self._reduce = ring, point, reduce
        self._roots: dict[str, Parts] = {}
        for root in roots:
            radicand = self._of(root.radicand)
            self._roots[root.name] = self._power(radicand, 1, root.index, root.value, root.inverse)

    def force(
        self, numerator: AnyPoly, denominator: AnyPoly, inverse: AnyPoly, weights: Sequence[AnyPoly]
    ) -> Callable[[int], list[AnyPoly]]:
        """The parts of -weight_j·∂V/∂q_j. `inverse` is that of the denominator at the point."""
        below = self._power(self._of(denominator), -1, 1, inverse, inverse)
        potential = self._product(self._of(numerator), below)
        return functools.cache(
            lambda k: [
                self._reduce(-weight * potential(k + 1).derivative(q))
                for weight, q in zip(weights, self._point, strict=True)
            ]
        )

    def _of(self, p: AnyPoly) -> Parts:
        """By Horner's rule in the roots."""
        ring, zero = self._ring, self._ring.constant(0)
        for name, root in self._roots.items():
            if p.degrees()[place := ring.variable_to_index(name)] > 0:
                quotient, rest = divmod(p, ring.gen(place))
                return self._sum(self._product(self._of(quotient), root), self._of(rest))
        pairs = zip(ring.names(), ring.gens(), strict=True)
        shifted = p.compose(*(x + self._point.get(name, 0) for name, x in pairs))
        places = [ring.variable_to_index(q) for q in self._point]
        parts: dict[int, dict[tuple[int, ...], object]] = {}
        for monomial, c in shifted.terms():
            parts.setdefault(int(sum(monomial[j] for j in places)), {})[monomial] = c
        polynomials = {k: ring.from_dict(part) for k, part in parts.items()}
        return lambda k: polynomials.get(k, zero)

    def _sum(self, f: Parts, g: Parts) -> Parts:
        return functools.cache(lambda k: f(k) + g(k))

    def _product(self, f: Parts, g: Parts) -> Parts:
        return functools.cache(lambda k: self._reduce(sum(f(j) * g(k - j) for j in range(k + 1))))

    def _power(self, f: Parts, above: int, below: int, value: AnyPoly, inverse: AnyPoly) -> Parts:
        """g = f^(above/below), from below·f·g′ = above·f′·g along the rays from the point."""

        @functools.cache
        def g(k: int) -> AnyPoly:
            if k == 0:
                return value
            total = sum((above * j - below * (k - j)) * f(j) * g(k - j) for j in range(1, k + 1))
            return self._reduce(total * inverse / (below * k))

        return g
