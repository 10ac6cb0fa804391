"""Rational functions of one variable over a `FunctionField`: their poles and their integrals.

Such a function is an element of the field that has the further free generator `VARIABLE`.

>>> line = RationalFunctions(FunctionField({}, ["a"]))
>>> x, a = line.x, line(line.constants.generator("a"))
>>> found = line.antiderivative(a / x + x**-2)
>>> found.rational, found.logarithms
((-1)/(x0), [((z)/(1), (a)/(1))])
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import Poly, degree, move, substitute, variable
from darboux.tasks.algebra.univariates import Univariate, divide, inverse_modulo, remainder

VARIABLE = "x0"


@dataclass(frozen=True)
class Factored:
    """numerator/∏ f^m in lowest terms, for the monic irreducible f with their orders m."""

    numerator: Univariate
    poles: list[tuple[Univariate, int]]

    @property
    def denominator(self) -> Univariate:
        return univariates.product((f**m for f, m in self.poles), self.numerator.field)


@dataclass(frozen=True)
class Antiderivative:
    """A rational function, plus the sum of ρ(c)·log(x - c) over the roots c of each f."""

    rational: Scalar
    logarithms: list[tuple[Univariate, Univariate]]  # f, and ρ modulo f, which is not zero


class RationalFunctions:
    """The field of the functions of x over some constants.

    `likely` are monic polynomials that may divide a denominator. They change no result, but
    factoring over algebraic functions of several parameters can take minutes without them.
    """

    def __init__(self, constants: FunctionField, likely: Sequence[Univariate] = ()) -> None:
        self.constants, self.likely = constants, likely
        self.field = FunctionField(constants.relations, (VARIABLE, *constants.free))
        self.x = self.field.generator(VARIABLE)

    def __call__(self, p: Scalar) -> Scalar:
        """A constant, a `Univariate` or a function over a subfield, as a function."""
        ring = self.field.ring
        above = substitute(p.numerator, {SPARE: variable(ring, VARIABLE)}, ring)
        return Scalar(self.field, above, move(p.denominator, ring))

    def univariate(self, p: Poly) -> Univariate:
        """The numerator or the denominator of a function, as a polynomial over the constants."""
        ring = self.constants.ring
        return Scalar(self.constants, substitute(p, {VARIABLE: ring.gen(0)}, ring))

    def composed(self, function: Scalar, inner: Scalar) -> Scalar:
        """function(inner), in the field of the inner function."""
        parts = (function.numerator, function.denominator)
        above, below = (inner.field.evaluate(p, {VARIABLE: inner}) for p in parts)
        return above / below

    def over(self, constants: FunctionField, *likely: Univariate) -> "RationalFunctions":
        """Those over a larger field, with further likely poles."""
        if constants is not self.constants:
            return RationalFunctions(constants, [*likely, *self.likely])
        same = copy.copy(self)
        same.likely = [*likely, *self.likely]
        return same

    def factored(self, function: Scalar) -> Factored:
        """A denominator holds no algebraic generator, so over those some factors may cancel."""
        scale, pieces = function.denominator.factor()
        above, poles = self.univariate(function.numerator / scale), []
        for piece, count in pieces:
            below = self.univariate(piece)
            above /= univariates.leading(below) ** int(count)
            if not self.constants.relations:
                poles += [(univariates.monic(below), int(count))] * (degree(piece, VARIABLE) > 0)
                continue
            for part in self._parts(univariates.monic(below)):
                whole, above = univariates.divided_out(above, part, count)
                for f in univariates.factors(part) if whole < count else ():
                    cancelled, above = univariates.divided_out(above, f, count - whole)
                    poles += [(f, int(count - whole - cancelled))] * (whole + cancelled < count)
        return Factored(above, sorted(poles, key=lambda p: (univariates.degree(p[0]), str(p[0]))))

    def _parts(self, p: Univariate) -> Iterator[Univariate]:
        for likely in sorted(map(self.constants.take, self.likely), key=univariates.degree):
            if 0 < univariates.degree(likely) < univariates.degree(p):
                count, p = univariates.divided_out(p, likely, 1)
                yield from [likely] * count
        if univariates.degree(p) > 0:
            yield p

    def antiderivative(self, function: Scalar) -> Antiderivative:
        """By Hermite's reduction, at one pole after another."""
        parts = self.factored(function)
        below = parts.denominator
        whole, above = divide(parts.numerator, below)
        terms = enumerate(univariates.coefficients(whole), 1)
        rational, logarithms = sum((self(c) * self.x**k / k for k, c in terms), self.field.zero), []
        for f, order in parts.poles:
            power, slope = f**order, f.derivative(SPARE)
            rest = remainder(above * inverse_modulo(divide(below, power)[0], power), power)
            inverse = inverse_modulo(slope, f)
            for k in range(order - 1, 0, -1):  # rest/f^(k+1) = (top/f^k)′ + the next rest/f^k
                top = remainder(rest * inverse, f) / -k
                rest = divide(rest + top * slope * k, f)[0] - top.derivative(SPARE)
                rational += self(top) / self(f) ** k
            if residue := remainder(rest * inverse, f):
                logarithms.append((f, residue))
        return Antiderivative(rational, logarithms)
