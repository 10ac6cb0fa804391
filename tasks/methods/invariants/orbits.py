"""A polynomial with algebraic coefficients, together with its conjugates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.linear import LinearSpan
from darboux.tasks.algebra.points import linear_forms
from darboux.tasks.algebra.polynomials import move
from darboux.tasks.algebra.relations import Monomial, collect
from darboux.tasks.methods.invariants import extensions, sparse
from darboux.tasks.methods.invariants.extensions import Univariate
from darboux.tasks.methods.invariants.sparse import Sparse


@dataclass(frozen=True)
class Conjugates:
    """Each coefficient as a polynomial in one linear combination θ of the coefficients.

    It does not depend on which conjugate was given, or in which field.
    """

    form: dict[Monomial, int]  # the weights of the coefficients in θ
    minimal: Univariate  # of θ
    coefficients: dict[Monomial, Univariate]

    @classmethod
    def of(cls, base: FunctionField, field: FunctionField, p: Sparse) -> Self:
        """The conjugates over the base of a polynomial over a larger field."""
        added = [name for name in field.relations if name not in base.relations]

        def vector(value: Scalar) -> Sparse:
            below = move(value.denominator, base.ring)
            parts = collect(value.numerator, added).items()
            return {m: Scalar(base, move(c, base.ring), below) for m, c in parts}

        monomials = sorted(p, key=sparse.graded, reverse=True)
        for weights in linear_forms(len(monomials)):
            form = {m: w for m, w in zip(monomials, weights, strict=True) if w}
            theta, power, span = _combined(form, p, field), field.one, LinearSpan(base)
            while (relation := span.add(vector(power))) is None:
                power = power * theta
            size = len(span)
            expressed = [span.add(vector(p[m])) for m in monomials]
            if len(span) == size:
                minimal = [relation.get(j, base.zero) for j in range(size + 1)]
                rows = ([-r.get(j, base.zero) for j in range(size)] for r in expressed if r)
                return cls(form, minimal, dict(zip(monomials, rows, strict=True)))
        raise AssertionError("unreachable")

    @cached_property
    def key(self) -> str:
        """A text that only the same orbit shares."""
        rows = [("", self.minimal), *self.coefficients.items()]
        return str([(m, [c.to_json() for c in row]) for m, row in rows])

    def at(self, root: Scalar) -> Sparse:
        """The conjugate that belongs to one root of the minimal polynomial."""
        return {m: extensions.value_at(row, root) for m, row in self.coefficients.items()}

    def holds(self, p: Sparse, field: FunctionField) -> bool:
        """Whether a polynomial over that field is one of the conjugates."""
        if p.keys() != self.coefficients.keys():
            return False
        theta = _combined(self.form, p, field)
        return not extensions.value_at(self.minimal, theta) and not sparse.subtract(
            self.at(theta), p
        )


def _combined(form: dict[Monomial, int], p: Sparse, field: FunctionField) -> Scalar:
    return sum((p[m] * weight for m, weight in form.items()), field.zero)
