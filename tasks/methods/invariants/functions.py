"""The functions that integrals are combined from."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Self

from darboux.tasks.algebra.function_fields import Scalar
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
)


class FunctionShape(Enum):
    """What is done to the quotient of two polynomials."""

    PLAIN = auto()
    LOG = auto()  # the denominator is 1
    ATAN = auto()

    def divisor(self, above: Any, below: Any) -> Any:
        """The differential is below·d(above) - above·d(below), divided by this."""
        if self == FunctionShape.LOG:
            return above * below
        return below * below if self == FunctionShape.PLAIN else above * above + below * below


@dataclass(frozen=True)
class BuiltFunction:
    """A function of above/below whose derivative D is the polynomial `rate`."""

    shape: FunctionShape
    above: Polynomial
    below: Polynomial
    rate: Polynomial

    @classmethod
    def logarithm(cls, p: Polynomial, cofactor: Polynomial) -> Self:
        """That of a Darboux polynomial."""
        return cls(FunctionShape.LOG, p, p.field.one, cofactor)

    @property
    def size(self) -> int:
        """The number of its terms."""
        return len(self.above.terms) + len(self.below.terms)

    def has_its_rate(self, flow: Flow) -> bool:
        """Whether differentiation gives the rate."""
        divisor: Polynomial = self.shape.divisor(self.above, self.below)
        return flow.derive_quotient(self.above, self.below) == self.rate * divisor


@dataclass(frozen=True)
class Combination:
    """A sum of multiples of functions, and perhaps of the time."""

    terms: list[tuple[Scalar, BuiltFunction]]
    time: Polynomial | None = None  # its coefficient: a number, or a polynomial integral
