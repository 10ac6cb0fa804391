"""A potential of a branch, with its Darboux point on the x axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import collected, formula, quotient_formula
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    constant_value,
    degree,
    fraction,
    from_univariate,
    move,
    primitive,
    substitute,
)
from darboux.tasks.algebra.subfields import canonical_point

ROOT, FREE = "t", "s"


@dataclass(frozen=True)
class Member:
    """V = form for k > 0, and V = 1/form for k < 0. The form is x^|k| + 0·x^(|k|-1)·y + ….

    It is in `field.ring("x", "y", *free)`. A member with a free symbol stands for a curve of
    potentials, and one over a number field for all its conjugates.
    """

    k: int
    field: NumberField
    free: tuple[str, ...]
    form: Poly

    @classmethod
    def curve(cls, k: int, row: Sequence[fmpq_poly]) -> Self:
        """The form whose coefficients of 1, y, y², … are these polynomials in the free symbol."""
        free = (FREE,) if any(c.degree() > 0 for c in row) else ()
        ring = NumberField().ring("x", "y", *free)
        return cls(k, NumberField(), free, _form(row, ring.gen(2) if free else ring.constant(0)))

    @classmethod
    def at_root(cls, k: int, row: Sequence[fmpq_poly], irreducible: fmpq_poly) -> Self:
        """The same at the roots of a polynomial, over the field that the coefficients generate."""
        point = canonical_point(irreducible, {str(n): c % irreducible for n, c in enumerate(row)})
        row = list(point.numerators.values())
        if point.degree == 1:
            return cls.curve(k, row)
        field = NumberField.simple(ROOT, point.minimal_polynomial)
        return cls(k, field, (), _form(row, field.ring("x", "y").gen(2)))

    @classmethod
    def monomial(cls, a: int, b: int) -> Self:
        """(x + iy)^a·(x - iy)^b, for exponents that do not have opposite signs."""
        field = NumberField.simple(ROOT, fmpq_poly([1, 0, 1]))
        x, y, t = field.ring("x", "y").gens()
        form = field.power(x + t * y, abs(a)) * field.power(x - t * y, abs(b))
        return cls(a + b, field, (), field.reduce(form))

    @property
    def sides(self) -> tuple[Poly, Poly]:
        """The numerator and the denominator of V."""
        one = self.form.context().constant(1)
        return (self.form, one) if self.k > 0 else (one, self.form)

    @property
    def spelling(self) -> dict[str, str]:
        """t as `I` or `sqrt(n)*I`, if t² + n = 0 and the other root gives the mirror image."""
        if not self.field.generators:
            return {}
        x, y, t = self.form.context().gens()
        n = move(self.field.relations[0], t.context()) - t**2
        if (
            not n.is_constant()
            or constant_value(n) < 0
            or self.form.compose(x, -y, -t) != self.form
        ):
            return {}
        return {ROOT: "I" if n.is_one() else f"sqrt({n})*I"}

    @property
    def minimal_polynomial(self) -> str | None:
        """That of t, or None if the formulas hold no t."""
        is_shown = self.field.generators and not self.spelling
        return formula(primitive(self.field.relations[0])) if is_shown else None

    def written(self) -> str:
        """The formula of V, with its repeated factors shown as powers."""
        factors = [(self.form, 1)] if self.free else self._repeated_factors()
        sign = 1 if self.k > 0 else -1
        texts = [(collected(f, 2, self.spelling, divide_last=True), sign * m) for f, m in factors]
        return quotient_formula(fmpq(1), texts)

    def _repeated_factors(self) -> list[tuple[Poly, int]]:
        ring, line = self.form.context(), self.field.ring("x")
        x, y = ring.gens()[:2]
        parts = self.field.squarefree_parts(move(self.form.subs({"y": 1}), line))
        factors = []
        for m, part in sorted(parts.items(), reverse=True):
            row = coefficients(part, "x")
            terms = (move(c, ring) * x**i * y ** (len(row) - 1 - i) for i, c in enumerate(row))
            factors.append((sum(terms, 0 * x), m))
        return factors

    def spectrum(self) -> tuple[Fraction, ...] | None:
        """The eigenvalues at its Darboux points, ascending, or None if one is irrational.

        For a curve it is that of the sample with the most Darboux points.
        """
        if self.free:
            ring = self.field.ring("x", "y")
            samples = (
                replace(self, free=(), form=move(self.form.subs({FREE: s}), ring)).spectrum()
                for s in (2, 3, 5)
            )
            return max(samples, key=lambda found: math.inf if found is None else len(found))
        line = self.field.ring("m")
        one, m = line.constant(1), line.gen(0)
        found = _eigenvalues(self.k, self.field, substitute(self.form, {"x": one, "y": m}, line))
        if found is None or found == [self.k]:
            return None if found is None else (Fraction(self.k),)
        # The slopes y/x leave out the y axis.
        row = [*coefficients(substitute(self.form, {"x": m, "y": one}, line), "m"), 0 * m]
        if not row[0].is_zero() and row[1].is_zero():
            half = self.field.reduce(row[2] * self.field.inverse(row[0]))
            if not half.is_constant():
                return None
            found.append(fraction(constant_value(half)) * (2 if self.k > 0 else -2))
        return tuple(sorted(found))


def _eigenvalues(k: int, field: NumberField, p: Poly) -> list[Fraction] | None:
    """At the Darboux points (1, m), for the form whose value there is p(m).

    They are the roots of T = (1 + m²)·p′ - |k|·m·p, and λ = k ± (1 + m²)·T′/p with the sign of k.
    """
    m = p.context().gen(0)
    torque = (1 + m**2) * p.derivative("m") - abs(k) * m * p
    if torque.is_zero():
        return [Fraction(k)]
    slope = (1 + m**2) * torque.derivative("m") * (1 if k > 0 else -1)
    simple = field.monic(torque)
    while degree(common := field.gcd(simple, (1 + m**2) * p), "m") > 0:
        simple = field.quotient(simple, common)
    found: list[Fraction] = []
    for factor, count in field.factor(simple):
        above, below = field.remainder(slope, factor), field.remainder(p, factor)
        ratio = above[below.monomial(0)] / below.leading_coefficient()
        if above != ratio * below:
            return None
        found += [k + fraction(ratio)] * (count * degree(factor, "m"))
    return found


def _form(row: Sequence[fmpq_poly], symbol: Poly) -> Poly:
    x, y = symbol.context().gens()[:2]
    terms = (from_univariate(c, symbol) * x ** (len(row) - 1 - n) * y**n for n, c in enumerate(row))
    return sum(terms, 0 * x)
