"""A polynomial with algebraic coefficients, together with its conjugates."""

from dataclasses import dataclass
from typing import Self

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.linear import LinearSpan, Vector
from darboux.tasks.algebra.points import linear_forms
from darboux.tasks.algebra.polynomials import (
    Monomial,
    collect,
    move,
)
from darboux.tasks.algebra.univariates import Univariate
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    combined,
    graded,
)


@dataclass(frozen=True)
class Conjugates:
    """Each coefficient as a polynomial in one linear combination θ of the coefficients.

    It does not depend on which conjugate was given, or in which field.
    """

    form: dict[Monomial, int]  # the weights of the coefficients in θ
    minimal: Univariate  # of θ
    general: Univariate  # the polynomial itself, with the spare variable for θ

    @classmethod
    def of(cls, base: FunctionField, p: Polynomial) -> Self:
        """The conjugates over the base of a polynomial over a larger field."""
        added = [name for name in p.field.relations if name not in base.relations]

        def vector(value: Scalar) -> Vector:
            below = move(value.denominator, base.ring)
            parts = collect(value.numerator, added).items()
            return {m: Scalar(base, move(c, base.ring), below) for m, c in parts}

        monomials = sorted(p.terms, key=graded, reverse=True)
        for weights in linear_forms(len(monomials)):
            form = {m: w for m, w in zip(monomials, weights, strict=True) if w}
            theta, power, span = _theta(form, p), p.field.one, LinearSpan(base)
            while (relation := span.add(vector(power))) is None:
                power = power * theta
            size = len(span)
            expressed = [span.add(vector(p.coefficient(m))) for m in monomials]
            if len(span) == size:
                powers = [base.generator(SPARE) ** j for j in range(size + 1)]
                rows = (-combined(r, powers[:size]) for r in expressed if r)
                general = base.polynomial(zip(monomials, rows, strict=True))
                return cls(form, combined(relation, powers), general)
        raise AssertionError("unreachable")

    @property
    def size(self) -> int:
        """The number of the conjugates."""
        return univariates.degree(self.minimal)

    @property
    def key(self) -> str:
        """A text that only the same orbit shares."""
        return f"{self.minimal} {self.general}"

    def at(self, root: Scalar) -> Polynomial:
        """The conjugate that belongs to one root of the minimal polynomial."""
        return univariates.value_at(self.general, root)

    def holds(self, p: Polynomial) -> bool:
        """Whether a polynomial is one of the conjugates."""
        if p.terms.keys() != self.general.terms.keys():
            return False
        theta = _theta(self.form, p)
        return not univariates.value_at(self.minimal, theta) and self.at(theta) == p


def _theta(form: dict[Monomial, int], p: Polynomial) -> Scalar:
    return sum((p.coefficient(m) * weight for m, weight in form.items()), p.field.zero)
