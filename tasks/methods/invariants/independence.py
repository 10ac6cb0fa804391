"""The gradients of sums of logarithms, angles and quotients, for `integrals.independence`."""

import functools
import random

from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.polynomials import (
    Poly,
)
from darboux.tasks.integrals.independence import IndependentSet
from darboux.tasks.methods.invariants.functions import Combination
from darboux.tasks.methods.invariants.modular import ModularFlow


class IndependentIntegrals(IndependentSet[Combination]):
    """It takes the integrals that are independent of the earlier ones.

    The derivative of an integral by the time follows from those by the variables. The time itself
    only multiplies integrals that were added before. So gradients are taken at the time 0.
    """

    def __init__(self, reduction: ModularFlow, has_time: bool = False) -> None:
        self.reduction, self.flow = reduction, reduction.flow
        most = self.flow.dimension - (not has_time and any(self.flow.velocities))
        super().__init__(most, reduction.place, self._at_the_point)
        chance = random.Random(1)
        self._point = [chance.randrange(reduction.prime) for _ in self.flow.velocities]

    def _at_the_point(self, integral: Combination) -> list[int]:
        reduction, row = self.reduction, [0] * self.flow.dimension
        for c, function in integral.terms:
            above, below = reduction(function.above), reduction(function.below)
            a, b = int(above(*self._point)), int(below(*self._point))
            scale = reduction.place(c) * pow(function.shape.divisor(a, b), -1, reduction.prime)
            for j in range(len(row)):
                slope = above.derivative(j) * b - below.derivative(j) * a
                row[j] += int(slope(*self._point)) * scale
        return row

    def confirm(self) -> None:
        """Check exactly that each integral which was left out depends on those that were kept."""
        field = self.flow.field
        if self.missed(self.left_out, lambda f: _exact_gradient(f, field), field.reduce):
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
