"""The singular points of y″ = r(x)·y, and how the solutions behave at each.

The point ∞ is the point t = 0 of the equation for t·y(1/t), whose coefficient is r(1/t)/t⁴. So all
points are treated alike. See section 1 of docs/proofs/kovacic.md.
"""

import dataclasses
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

from flint import fmpq

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import fraction, substitute
from darboux.tasks.algebra.rational_functions import VARIABLE, Factored, RationalFunctions
from darboux.tasks.algebra.univariates import (
    Univariate,
    coefficients,
    degree,
    divide,
    inverse_modulo,
    remainder,
)


@dataclass(frozen=True)
class SingularPoint:
    """The roots of a monic polynomial f, at which r = above/(below·f^order) has a pole."""

    factor: Univariate
    order: int
    above: Univariate
    below: Univariate
    is_infinite: bool = False

    @property
    def size(self) -> int:
        """How many conjugate points it stands for."""
        return degree(self.factor)

    @property
    def is_regular(self) -> bool:
        """Whether the solutions behave like powers, and not like exponentials."""
        return self.order <= 2

    @property
    def has_root(self) -> bool:
        """Whether those exponentials hold a square root of x - c, so that a loop swaps them."""
        return self.order > 2 and self.order % 2 == 1

    @property
    def rank(self) -> int:
        """ν: the order of the pole of y′/y, rounded up."""
        return (self.order + 1) // 2

    def over(self, field: FunctionField) -> Self:
        """The same points over a larger field, over which f need not stay irreducible."""
        factor, above, below = map(field.take, (self.factor, self.above, self.below))
        return dataclasses.replace(self, factor=factor, above=above, below=below)

    @cached_property
    def _top(self) -> Univariate:
        """r·f^(2ν) modulo f^ν."""
        power = self.factor**self.rank
        above = remainder(self.above * self.factor ** (self.order % 2), power)
        return remainder(above * inverse_modulo(self.below, power), power) if above else above

    @cached_property
    def square(self) -> Univariate:
        """Modulo f, the number whose two square roots tell the two solutions apart.

        At a regular point c it is Δ², and the solutions behave like (x - c)^((1 ± Δ)/2).
        """
        f = self.factor
        if not self.is_regular:
            return remainder(self._top, f)
        inverse = inverse_modulo(f.derivative(SPARE), f)
        return remainder(self._top * inverse * inverse * 4, f) + f.field.one

    @cached_property
    def difference(self) -> Fraction | None:
        """Δ ≥ 0, if the point is regular and its exponent difference Δ is rational."""
        square = self.square.rational if self.is_regular else None
        if square is None or square < 0 or not (square.p * square.q).is_square():
            return None
        return fraction(fmpq(square.p.isqrt(), square.q.isqrt()))

    def roots_of_square(self) -> list[Univariate]:
        """Those modulo an irreducible f that an invariant line over the field may choose.

        If Δ is an integer, the smaller exponent serves for both: a polynomial factor makes up the
        rest.
        """
        field, square = self.factor.field, self.square
        if (known := self.difference) is not None:
            root = field(fmpq(known.numerator, known.denominator))
            return [-root] if known.denominator == 1 else [-root, root]
        point = univariates.adjoin(self.factor)
        root = univariates.square_root(univariates.value_at(square, point))
        if root.field is not point.field:
            return []
        return [-self._from_root(root), self._from_root(root)]

    def _from_root(self, value: Scalar) -> Univariate:
        """An element of the field with one root of f adjoined, as a polynomial modulo f."""
        field = self.factor.field
        if self.size == 1:
            return value
        generator = {value.field.tower.names[0]: field.ring.gen(0) * self.factor.denominator}
        above, below = (
            substitute(p, generator, field.ring) for p in (value.numerator, value.denominator)
        )
        return Scalar(field, above, below)

    def principal_part(self, root: Univariate) -> Univariate:
        """The B for which y′/y = B/f^ν + a regular function, from a root of `square` modulo f."""
        f, slope = self.factor, self.factor.derivative(SPARE)
        if self.is_regular:
            return remainder(slope * (root + f.field.one), f) / 2
        power, inverse = f**self.rank, inverse_modulo(root * 2, f)
        for _ in range(self.rank - 1):  # each step is right for one more power of f
            root = remainder(root + (self._top - root * root) * inverse, power)
        return root + slope * f ** (self.rank - 1) * fmpq(self.rank, 2)

    def exponent_sum(self, principal_part: Univariate) -> Scalar:
        """The sum of the residues of B/f^ν."""
        is_full = degree(principal_part) == self.rank * self.size - 1
        return univariates.leading(principal_part) if is_full else self.factor.field.zero

    def least_order(self, power: int) -> int | None:
        """A bound for the order here of a rational function that is a form of an even degree in two
        solutions. None if there can be no such function."""
        half = power // 2
        if not self.is_regular:
            return None if half * self.order % 2 else half * self.order // 2
        if (difference := self.difference) is None:
            return half
        return half - half // difference.denominator * difference.numerator

    def logarithm(self) -> Univariate:
        """Modulo f, the coefficient of the logarithm, if Δ is a positive integer. By Frobenius."""
        assert self.difference is not None
        point, steps = univariates.adjoin(self.factor), int(self.difference)
        field, t = point.field, point.field.generator(SPARE)
        f, above, below = (
            univariates.value_at(p, point + t) for p in (self.factor, self.above, self.below)
        )
        tops = coefficients(above * t ** (2 - self.order))
        bottoms = coefficients(below * divide(f, t)[0] ** self.order)
        lowest, series = fmpq(1 - steps, 2), [field.one]
        for k in range(1, steps + 1):
            total = sum((c * a for c, a in zip(tops[1:], series[::-1], strict=False)), field.zero)
            for j, c in enumerate(bottoms[1 : k + 1], 1):
                total -= c * series[k - j] * ((lowest + k - j) * (lowest + k - j - 1))
            series.append(total / (bottoms[0] * (k * (k - steps))) if k < steps else total)
        return self._from_root(series[-1])


class ReducedEquation:
    """y″ = r·y, with its singular points. If ∞ is one, it comes last."""

    def __init__(self, line: RationalFunctions, r: Scalar, parts: Factored) -> None:
        self.line = line.over(line.constants, *(f for f, _ in parts.poles))
        self.r, self.parts = r, parts
        above, below = parts.numerator, parts.denominator
        self.points = [
            SingularPoint(f, order, above, divide(below, f**order)[0]) for f, order in parts.poles
        ]
        self.finite_points = list(self.points)
        if above and (order := degree(above) - degree(below) + 4) > 0:
            t = line.constants.generator(SPARE)
            self.points.append(SingularPoint(t, order, _reversed(above), _reversed(below), True))

    @classmethod
    def of(cls, r: Scalar, line: RationalFunctions) -> Self:
        """From a function in the field of the line."""
        return cls(line, r, line.factored(r))

    @property
    def field(self) -> FunctionField:
        """That of the constants."""
        return self.line.constants

    def over(self, field: FunctionField) -> "ReducedEquation":
        """The same equation over a larger field, over which some poles may come apart."""
        line, above = self.line.over(field), field.take(self.parts.numerator)
        poles = [(g, m) for f, m in self.parts.poles for g in univariates.factors(field.take(f))]
        return ReducedEquation(line, line(self.r), Factored(above, poles))

    @property
    def is_rigid(self) -> bool:
        """Whether it is an equation of Riemann, Whittaker, Bessel or Weber, which have no accessory
        parameter."""
        return sum(point.rank * point.size for point in self.points) <= 3

    def in_highest_power(self) -> "ReducedEquation":
        """The equation in t = x^k, for the largest k for which that is rational.

        The radial oscillator is Whittaker's equation in x². The identity component is the same.
        """
        line, field = self.line, self.line.field
        invariant = self.r * line.x**2 + field.one / 4  # Δ²/4 at 0 and at ∞
        place, parts = (
            field.ring.variable_to_index(VARIABLE),
            (invariant.numerator, invariant.denominator),
        )
        if (k := math.gcd(*(int(m[place]) for p in parts for m in p.monoms()))) < 2:
            return self
        strides = [k if j == place else 1 for j in range(field.ring.nvars())]
        lower = Scalar(field, parts[0].deflate(strides), parts[1].deflate(strides))
        poles = (line(point.factor) for point in self.finite_points)
        images = (
            f.numerator.deflate(strides)
            for f in poles
            if all(m[place] % k == 0 for m in f.numerator.monoms())
        )
        line = line.over(self.field, *(univariates.monic(line.univariate(f)) for f in images))
        return ReducedEquation.of((lower / k**2 - field.one / 4) / line.x**2, line)

    @cached_property
    def scale(self) -> Univariate:
        """S = ∏ f^ν, for which S²·r is a polynomial."""
        return univariates.product((p.factor**p.rank for p in self.finite_points), self.field)

    @cached_property
    def scaled_r(self) -> Univariate:
        """S²·r."""
        odd = (p.factor for p in self.finite_points if p.order % 2)
        return self.parts.numerator * univariates.product(odd, self.field)

    @cached_property
    def denominators(self) -> set[int] | None:
        """Those of the exponent differences, if all points are regular and those are rational."""
        differences = [point.difference for point in self.points]
        return (
            None if None in differences else {d.denominator for d in differences if d is not None}
        )

    @property
    def must_have_logarithm(self) -> bool:
        """Whether that shows at once. The group is then neither dihedral nor finite."""
        return any(point.order == 1 or point.difference == 0 for point in self.points)


def _reversed(p: Univariate) -> Univariate:
    """t^n·p(1/t), for the degree n."""
    terms = p.numerator.terms()
    size = degree(p)
    above = p.field.ring.from_dict({(size - m[0], *m[1:]): c for m, c in terms})
    return Scalar(p.field, above, p.denominator, is_lowest=True)
