"""Arithmetic on rational functions that refuses, beforehand, a result beyond the limits."""

import math
from dataclasses import dataclass

from darboux.language import limits
from darboux.language.syntax import Fault
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import Poly, used_variables

_BITS_PER_DIGIT = 3.33
_QUICK_PRODUCT = 3 * limits.TERMS  # so many pairs of terms are multiplied out to see


@dataclass(frozen=True, slots=True)
class Quotient:
    numerator: Poly
    denominator: Poly


class Arithmetic:
    """In a ring that begins with the coordinates. The field grows as radicals appear."""

    def __init__(self, coordinates: int) -> None:
        self.coordinates = coordinates
        self.field = NumberField()

    def is_number(self, p: Poly) -> bool:
        return p.is_constant() or set(used_variables(p)) <= set(self.field.names)

    def add(self, a: Quotient, b: Quotient) -> Quotient:
        if a.denominator == b.denominator:
            return self._lowest_terms(_counted(a.numerator + b.numerator), a.denominator)
        common = a.denominator.gcd(b.denominator)
        left, right = b.denominator / common, a.denominator / common
        total = self._times(a.numerator, left) + self._times(b.numerator, right)
        return self._lowest_terms(_counted(total), self._times(a.denominator, left))

    def multiply(self, a: Quotient, b: Quotient) -> Quotient:
        return self._lowest_terms(
            self._times(a.numerator, b.numerator), self._times(a.denominator, b.denominator)
        )

    def invert(self, a: Quotient, at: int | None) -> Quotient:
        if a.numerator.is_zero():
            raise Fault("zero denominator: the formula divides by an expression that is 0", at)
        return self._lowest_terms(a.denominator, a.numerator)

    def power(self, a: Quotient, exponent: int) -> Quotient:
        return self._lowest_terms(
            self._raise(a.numerator, exponent), self._raise(a.denominator, exponent)
        )

    def _lowest_terms(self, above: Poly, below: Poly) -> Quotient:
        if below.is_one():
            return Quotient(above, below)
        if not below.is_constant():
            common = above.gcd(below)
            above, below = above / common, below / common
        if self.is_number(below):
            return Quotient(self.field.reduce(above * self.field.inverse(below)), below**0)
        return Quotient(above / below.leading_coefficient(), below / below.leading_coefficient())

    def _times(self, p: Poly, q: Poly) -> Poly:
        if p.is_zero() or q.is_zero() or q.is_one():
            return p * q
        if len(p) * len(q) > _QUICK_PRODUCT and self._most_terms([p, q], 1) > limits.TERMS:
            raise _too_many_terms()
        bits = sum(f.leading_coefficient().height_bits() for f in (p, q))
        _check_size(min(len(p) * len(q), limits.TERMS), bits)
        result = _counted(self.field.reduce(p * q))
        if result.total_degree() > limits.DEGREE and max(result.degrees()) > limits.DEGREE:
            raise Fault(f"a degree after expansion is above the limit of {limits.DEGREE:,}")
        return result

    def _raise(self, p: Poly, exponent: int) -> Poly:
        if p.is_zero() or p.is_one() or exponent < 2:
            return p**exponent
        if not self.is_number(p) and max(p.degrees()) * exponent > limits.EXPONENT:
            raise Fault(f"an exponent after expansion is above the limit of {limits.EXPONENT:,}")
        terms = math.comb(len(p) + exponent - 1, exponent)
        if terms > limits.TERMS and (terms := self._most_terms([p], exponent)) > limits.TERMS:
            raise _too_many_terms()
        height = max(c.height_bits() for c in p.coeffs()) - 1 + math.log2(len(p))
        _check_size(terms, exponent * height)
        return _counted(self.field.power(p, exponent))

    def _most_terms(self, factors: list[Poly], exponent: int) -> int:
        """A bound on the terms of (∏ factors)^exponent, from its degrees."""
        ring = factors[0].context()
        if self.coordinates == 2 and all(is_form(p) for p in factors):
            factors = [p.subs({1: 1}) for p in factors]  # the power of x fixes that of y
        numbers = {name: 1 for name in ring.names() if name in self.field.names}
        if numbers:
            factors = [
                ring.from_dict(dict.fromkeys(p.monoms(), 1)).subs(dict(numbers.items()))
                for p in factors
            ]
        degrees = [
            exponent * int(sum(d)) for d in zip(*(p.degrees() for p in factors), strict=True)
        ]
        count = sum(d > 0 for d in degrees)
        total = exponent * sum(int(p.total_degree()) for p in factors)
        return min(math.prod(d + 1 for d in degrees), math.comb(count + total, count))


def is_form(p: Poly) -> bool:
    """Whether p is homogeneous in the first two variables, by Euler's identity."""
    if p.is_zero():
        return True
    x, y = p.context().gen(0), p.context().gen(1)
    return x * p.derivative(0) + y * p.derivative(1) == p * sum(p.monomial(0)[:2])


def _counted(p: Poly) -> Poly:
    if len(p) > limits.TERMS:
        raise _too_many_terms()
    return p


def _too_many_terms() -> Fault:
    return Fault(f"the expansion is above the limit of {limits.TERMS:,} terms")


def _check_size(terms: int, bits: float) -> None:
    digits = bits / _BITS_PER_DIGIT
    if digits > limits.NUMBER_DIGITS:
        raise Fault(f"a number is above the limit of {limits.NUMBER_DIGITS:,} digits")
    if terms * digits > limits.EXPANDED_DIGITS:
        raise Fault(f"the expansion is above the limit of {limits.EXPANDED_DIGITS:,} digits")
