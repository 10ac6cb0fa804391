"""The Taylor series of a force at a point, as homogeneous parts that are computed on demand."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from darboux.tasks.algebra.series import PowerSeries
from darboux.tasks.dynamics.ring import AnyPoly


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
        point: Mapping[str, int],
        roots: Sequence[RootAtPoint],
        reduce: Callable[[AnyPoly], AnyPoly],
    ) -> None:
        self._point, self._reduce = point, reduce
        self._roots: dict[str, PowerSeries] = {}
        for root in roots:
            exponent = Fraction(1, root.index)
            self._roots[root.name] = self._of(root.radicand).power(
                exponent, root.value, root.inverse
            )

    def force(
        self, numerator: AnyPoly, denominator: AnyPoly, inverse: AnyPoly, weights: Sequence[AnyPoly]
    ) -> Callable[[int], list[AnyPoly]]:
        """The parts of -weight_j·∂V/∂q_j. `inverse` is that of the denominator at the point."""
        potential = self._of(numerator) * self._of(denominator).power(
            Fraction(-1), inverse, inverse
        )
        return functools.cache(
            lambda k: [
                self._reduce(-weight * potential[k + 1].derivative(q))
                for weight, q in zip(weights, self._point, strict=True)
            ]
        )

    def _of(self, p: AnyPoly) -> PowerSeries:
        pairs = zip(p.context().names(), p.context().gens(), strict=True)
        shifted = p.compose(*(x + self._point.get(name, 0) for name, x in pairs))
        return PowerSeries.of(
            shifted, dict.fromkeys(self._point, 1), self._reduce, dict(self._roots)
        )
