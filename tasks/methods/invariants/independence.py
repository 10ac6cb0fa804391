"""A functionally independent set of first integrals.

Gradients that are independent at one point, modulo a prime, prove independence. Dependence there
proves nothing, so an integral that was left out is checked exactly in the end.
"""

import functools
import random
from collections.abc import Iterable

from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.linear import Coefficients, LinearSpan, rank
from darboux.tasks.algebra.polynomials import (
    Poly,
)
from darboux.tasks.methods.invariants.functions import Combination, Function
from darboux.tasks.methods.invariants.reductions import ModularFlow


class IndependentSet:
    """It takes the integrals that are independent of the earlier ones.

    The derivative of an integral by the time follows from those by the variables. The time itself
    only multiplies integrals that were added before. So gradients are taken at the time 0.
    """

    def __init__(self, reduction: ModularFlow, has_time: bool = False) -> None:
        self.reduction, self.flow = reduction, reduction.flow
        self._most = self.flow.dimension - (not has_time and any(self.flow.velocities))
        chance = random.Random(1)
        self._point = [chance.randrange(reduction.prime) for _ in self.flow.velocities]
        self._rows: list[list[int]] = []
        self.kept: list[Combination] = []
        self._left_out: list[Combination] = []

    @property
    def is_full(self) -> bool:
        """Whether it has as many as the flow can have."""
        return len(self.kept) == self._most

    def add(self, integral: Combination) -> bool:
        """Whether the integral is kept."""
        if self.is_full:
            return False
        place, row = self.reduction.place, [0] * self.flow.dimension
        for c, function in integral.terms:
            factor = place(c)
            row = [a + factor * b for a, b in zip(row, self._gradient(function), strict=True)]
        if is_new := rank([*self._rows, row], place) > len(self._rows):
            self._rows.append(row)
        (self.kept if is_new else self._left_out).append(integral)
        return is_new

    def of(self, integrals: Iterable[Combination]) -> list[Combination]:
        """Those that are kept, confirmed. No more are asked for than are needed."""
        for integral in integrals:
            self.add(integral)
            if self.is_full:
                break
        self.confirm()
        return self.kept

    def _gradient(self, function: Function) -> list[int]:
        above, below = map(self.reduction, (function.above, function.below))
        a, b = int(above(*self._point)), int(below(*self._point))
        scale = pow(function.shape.divisor(a, b), -1, self.reduction.prime)
        slopes = (
            above.derivative(j) * b - below.derivative(j) * a for j in range(len(self._point))
        )
        return [int(slope(*self._point)) * scale for slope in slopes]

    def confirm(self) -> None:
        """Check exactly that each integral which was left out depends on those that were kept."""
        if self.is_full or not self._left_out:
            return
        field = self.flow.field
        span = LinearSpan(Coefficients(field.ring.constant(1), field.reduce, lambda _: None))
        for integral in self.kept:
            span.add(_exact_gradient(integral, field), {})
        if any(span.add(_exact_gradient(other, field), {}) is None for other in self._left_out):
            raise ArithmeticError("the gradients of independent integrals agree at the test point")


def _exact_gradient(integral: Combination, field: FunctionField) -> list[Poly]:
    """A multiple of it whose entries are polynomials. No polynomial is inverted."""
    row, denominator = [field.ring.constant(0)] * len(field.variables), field.ring.constant(1)
    for c, function in integral.terms:
        a, b = cleared([function.above, function.below])
        below = function.shape.divisor(a, b) * c.denominator
        slopes = (b * a.derivative(x) - a * b.derivative(x) for x in field.variables)
        row = [below * p + denominator * c.numerator * q for p, q in zip(row, slopes, strict=True)]
        entries = list(map(field.reduce, [*row, denominator * below]))
        common = functools.reduce(Poly.gcd, entries)
        *row, denominator = (p / common for p in entries)
    return row
