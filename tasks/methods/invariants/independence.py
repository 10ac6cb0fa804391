"""A functionally independent set of first integrals.

Gradients that are independent at one point, modulo a prime, prove independence. Dependence there
proves nothing, so an integral that was left out is checked exactly in the end.
"""

import functools
import random
from collections.abc import Sequence

from darboux.tasks.algebra.linear import Coefficients, LinearSpan, rank
from darboux.tasks.algebra.polynomials import Poly, lex_ring, move, numbered
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.functions import Combination, Function, FunctionShape
from darboux.tasks.methods.invariants.reductions import ModularFlow


class IndependentSet:
    """It takes the integrals without the time that are independent of the earlier ones."""

    def __init__(self, reduction: ModularFlow) -> None:
        self.reduction, self.flow = reduction, reduction.flow
        chance = random.Random(1)
        self._point = [chance.randrange(reduction.prime) for _ in self.flow.velocities]
        self._rows: list[list[int]] = []
        self.kept: list[Combination] = []
        self._left_out: list[Combination] = []

    @property
    def is_full(self) -> bool:
        """Whether it has as many as the flow can have."""
        return len(self.kept) == self.flow.dimension - any(self.flow.velocities)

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

    def _gradient(self, function: Function) -> list[int]:
        above, below = map(self.reduction, (function.above, function.below))
        a, b = int(above(*self._point)), int(below(*self._point))
        divisors = {FunctionShape.PLAIN: b * b, FunctionShape.LOG: a}
        scale = pow(divisors.get(function.shape, a * a + b * b), -1, self.reduction.prime)
        slopes = (
            above.derivative(j) * b - below.derivative(j) * a for j in range(len(self._point))
        )
        return [int(slope(*self._point)) * scale for slope in slopes]

    def confirm(self) -> None:
        """Check exactly that each integral which was left out depends on those that were kept."""
        if self.is_full or not self._left_out:
            return
        span = _ExactGradients(self.reduction)
        for integral in self.kept:
            span.add(integral)
        if any(map(span.add, self._left_out)):
            raise ArithmeticError("the gradients of independent integrals agree at the test point")


class _ExactGradients:
    """The span of polynomial multiples of gradients. No polynomial is inverted."""

    def __init__(self, reduction: ModularFlow) -> None:
        self.field, self.size = reduction.flow.field, reduction.flow.dimension
        self.ring = lex_ring(*numbered("variable", self.size), *self.field.ring.names())
        self.relations = [move(p, self.ring) for p in self.field.relations.values()]
        self.span = LinearSpan(Coefficients(self.ring.constant(1), self._reduced, lambda _: None))

    def _reduced(self, p: Poly) -> Poly:
        return functools.reduce(lambda p, relation: p % relation, self.relations, p)

    def _combined(
        self, a: Poly, first: Sequence[Poly], b: Poly, second: Sequence[Poly]
    ) -> list[Poly]:
        """a·first + b·second, without the common factor of its entries."""
        row = [self._reduced(a * p + b * q) for p, q in zip(first, second, strict=True)]
        common = functools.reduce(Poly.gcd, row)
        return row if common.is_zero() else [p / common for p in row]

    def add(self, integral: Combination) -> bool:
        """Whether its gradient is independent of those that were added."""
        # The last entry of the row is the denominator of the others.
        row = [self.ring.constant(0)] * self.size + [self.ring.constant(1)]
        for c, function in integral.terms:
            a, b = sparse.whole(
                [function.above, function.below], self.ring, lambda p: move(p, self.ring)
            )
            divisors = {FunctionShape.PLAIN: b * b, FunctionShape.LOG: a * b}
            below = divisors.get(function.shape, a * a + b * b) * move(c.denominator, self.ring)
            slopes = [b * a.derivative(j) - a * b.derivative(j) for j in range(self.size)]
            factor = row[-1] * move(c.numerator, self.ring)
            row = self._combined(below, row, factor, [*slopes, a * 0])
        return self.span.add(row[:-1], {}) is None
