"""The answer of `integrals`. docs/painleve.md explains each key."""

from fractions import Fraction

from msgspec import field

from darboux.tasks.core.blocks import (
    Lines,
    Math,
    Text,
)
from darboux.tasks.core.data import Formula, Shown
from darboux.tasks.dynamics.notation import ParameterSet


class AnsatzShown(Shown, frozen=True):
    """The monomials among which integrals were sought. Each list has one entry for a variable."""

    weights: list[Fraction]
    lowest: list[Fraction]
    steps: list[Fraction]
    monomials: int
    origin: str  # of the weights
    # If the system divides by a sum, the reciprocals of these count as variables too.
    divisors: list[Formula] = field(default_factory=list)
    divisor_weights: list[Fraction] = field(default_factory=list)  # of the reciprocals


class IntegralCase(ParameterSet, frozen=True):
    """An irreducible set of parameters with more integrals than any larger one."""

    integrals: list[Formula]  # a whole independent set, valid modulo the ideal
    integral_weights: list[Fraction]

    def text(self) -> Text:
        """The equations of the case, and its integrals."""
        return [super().text(), ": ", Lines(list(map(Math, self.integrals)), "integral")]


class IntegralsAnswer(Shown, frozen=True):
    """Independent first integrals, on which all others in the ansatz depend."""

    integrals: list[Formula]
    weight: str  # a fraction
    integral_weights: list[Fraction]
    dimension: int  # of the linear space of integrals
    method: str
    series: list[str]
    candidates: int | None
    ansatz: AnsatzShown
    cases: list[IntegralCase] | None = None  # None unless they were asked for
