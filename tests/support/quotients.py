"""Rational functions of x and of one constant t, with none of Darboux's code."""

from fractions import Fraction

from flint import fmpz_mpoly_ctx

_RING = fmpz_mpoly_ctx.get(("x", "t"), "lex")


class Quotient:
    def __init__(self, above, below):
        common = above.gcd(below) * (1 if below.leading_coefficient() > 0 else -1)
        self.above, self.below = above / common, below / common

    @staticmethod
    def of(value):
        if isinstance(value, Quotient):
            return value
        return Quotient(*map(_RING.constant, Fraction(value).as_integer_ratio()))

    def __add__(self, other):
        other = Quotient.of(other)
        above = self.above * other.below + other.above * self.below
        return Quotient(above, self.below * other.below)

    def __mul__(self, other):
        other = Quotient.of(other)
        return Quotient(self.above * other.above, self.below * other.below)

    def __pow__(self, n):
        above, below = (self.above, self.below) if n >= 0 else (self.below, self.above)
        return Quotient(above ** abs(n), below ** abs(n))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self * Quotient.of(other) ** -1

    def __rtruediv__(self, other):
        return self**-1 * other

    def __bool__(self):
        return not self.above.is_zero()

    def __call__(self, inner):
        """With `inner` in place of x."""

        def value(polynomial):
            terms = polynomial.terms()
            return sum((int(c) * Quotient.of(inner) ** i * t**j for (i, j), c in terms), 0 * x)

        return value(self.above) / value(self.below)

    def __str__(self):
        above, below = _factored(self.above), _factored(self.below)
        return f"({above})" if below == "1" else f"({above}/({below}))"

    @property
    def prime(self):
        above = self.above.derivative(0) * self.below - self.above * self.below.derivative(0)
        return Quotient(above, self.below**2)

    def has_pole_at(self, point):
        return not Quotient(self.below, _RING.constant(1))(point)

    def has_odd_zero_apart_from(self, poles_of):
        """Whether a zero of odd order is no pole of the other function."""
        return any(
            power % 2 and factor.degrees()[0] and factor.gcd(poles_of.below).is_constant()
            for factor, power in self.above.factor()[1]
        )


def _factored(polynomial):
    number, factors = polynomial.factor()
    parts = [f"({f})" + (f"^{n}" if n > 1 else "") for f, n in factors]
    return "*".join(parts if number == 1 and parts else [str(number), *parts])


x, t = (Quotient(gen, _RING.constant(1)) for gen in _RING.gens())
