"""Power series in A, B and ε whose coefficients are functions on the orbit."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from darboux.tasks.algebra.polynomials import Monomial, Poly, Ring, collect, remainder
from darboux.tasks.galois.variational.forms import TIME

A, B, EPSILON = "_A", "_B", "_e"  # no parameter has such a name
MAGNETIC = "_m"  # stands for the factor x^(-k/2) of each term that is odd in the magnetic field


def series_ring(parameters: Ring) -> Ring:
    """The ring of A, B, ε, w, `MAGNETIC` and the parameters, which keep their own order."""
    return Ring.get((A, B, EPSILON, TIME, MAGNETIC, *parameters.names()), parameters.ordering())


def poisson(p: Poly, q: Poly) -> Poly:
    """The Poisson bracket, with {A, B} = 1."""
    return p.derivative(A) * q.derivative(B) - p.derivative(B) * q.derivative(A)


def by_monomial(p: Poly) -> dict[Monomial, Poly]:
    """The non-zero coefficients of the monomials in A, B and ε, in the ring of p."""
    return collect(p, (A, B, EPSILON))


@dataclass(frozen=True)
class Part:
    """The terms of one degree of a series: numerator/(1-w²)^poles."""

    numerator: Poly
    poles: int = 0

    def over(self, poles: int) -> Poly:
        """The numerator for a denominator with at least as many poles."""
        if poles == self.poles:
            return self.numerator
        return self.numerator * (1 - self.numerator.context().gen(3) ** 2) ** (poles - self.poles)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __add__(self, other: "Part") -> "Part":
        if not (self and other):
            return self or other
        poles = max(self.poles, other.poles)
        return Part(self.over(poles) + other.over(poles), poles)

    def __mul__(self, other: "Part") -> "Part":
        return Part(self.numerator * other.numerator, self.poles + other.poles)

    def times(self, factor: Poly | fmpq | int) -> "Part":
        """The multiple by a constant."""
        return Part(self.numerator * factor, self.poles)

    def bracket(self, other: "Part") -> "Part":
        """The Poisson bracket."""
        return Part(poisson(self.numerator, other.numerator), self.poles + other.poles)

    def simplified(self, relations: Sequence[Poly]) -> "Part":
        """Reduced modulo the relations, and with the factors 1 - w² cancelled."""
        numerator, poles = remainder(self.numerator, relations), self.poles
        square = 1 - numerator.context().gen(3) ** 2
        while poles > 0:
            quotient, rest = divmod(numerator, square)
            if not rest.is_zero():
                break
            numerator, poles = quotient, poles - 1
        return Part(numerator, poles)
