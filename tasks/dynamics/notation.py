"""The results about a system as formulas, in the user's names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.formulas import (
    by_degree,
    formula,
    power,
    product,
    quotient_formula,
    radical_names,
    signed_sum,
)
from darboux.tasks.algebra.function_fields import FunctionField, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    content,
    graded_ring,
    move,
    numbered,
    primitive,
)
from darboux.tasks.algebra.primes import dimension
from darboux.tasks.core.blocks import Equation, Lines, Paragraph, Text, conditions_of
from darboux.tasks.core.data import Formula, Shown

_MOST_TERMS_TO_FACTOR = 2_000  # factors would not make a longer formula readable


class AlgebraicNumber(Shown, frozen=True):
    """A symbol for any root of a polynomial."""

    symbol: Formula
    minimal_polynomial: Formula


def where(numbers: Sequence[AlgebraicNumber]) -> list[Paragraph]:
    """A line that defines some algebraic numbers, if there are any."""
    equations = Lines([Equation(number.minimal_polynomial, "0") for number in numbers])
    return [Paragraph(["where ", equations])] if numbers else []


class ParameterSet(Shown, frozen=True):
    """An irreducible set of parameters, by the reduced Gröbner basis of its prime ideal."""

    ideal: list[Formula]
    dimension: int

    def text(self) -> Text:
        return conditions_of(self.ideal)


class Notation:
    """The user's names for a system's symbols, and its results written in those names."""

    def __init__(
        self, field: NumberField, variables: Sequence[str], parameters: Sequence[str]
    ) -> None:
        self.field, self.variables = field, tuple(variables)
        self.taken = {*variables, *parameters}
        self.names = radical_names(field)
        if "I" in self.taken:  # a variable has the name of the imaginary unit
            self.names = {g: re.sub(r"\bI\b", "sqrt(-1)", text) for g, text in self.names.items()}
        # For each variable that is an exponential: its exponent, and whether that is times I.
        self.exponents: dict[str, tuple[str, bool]] = {}
        self.internal = numbered("x", len(variables))
        self.names |= zip(self.internal, variables, strict=True)
        self.names |= zip(numbered("a", len(parameters)), parameters, strict=True)

    def fresh(self, wanted: str, internal: str | None = None) -> str:
        """A name for a new symbol that differs from all the user's."""
        while wanted in self.taken:
            wanted += "_"
        self.taken.add(wanted)
        if internal is not None:
            self.names[internal] = wanted
        return wanted

    def algebraic(self, scalars: FunctionField) -> list[AlgebraicNumber]:
        """Name the generators beyond the user's radicals. Each is algebraic over those before."""
        added = [name for name in reversed(scalars.relations) if name not in self.field.names]
        for position, name in enumerate(added, 1):
            self.fresh("theta" if len(added) == 1 else f"theta{position}", name)
        return [
            AlgebraicNumber(self.names[name], self.polynomial(scalars.relations[name]))
            for name in added
        ]

    def polynomial(self, p: Poly) -> str:
        """Highest degree first, and collected by the variables if it has any."""
        names = p.context().names()
        if names[: len(self.internal)] != self.internal:
            return formula(move(p, graded_ring(*names)), self.names)
        parts = collect(p, self.internal).items()
        terms = {tuple(map(Fraction, m)): formula(c, self.names) for m, c in parts}
        return by_degree(terms, self.variables)

    def laurent(self, above: Poly, below: Poly, roots: Sequence[int]) -> str:
        """A quotient in the roots, whose denominator is a monomial in them."""
        ((shift, scale),) = collect(below, self.internal).items()
        terms = {}
        for m, c in collect(above, self.internal).items():
            exponents = (Fraction(e - s, q) for e, s, q in zip(m, shift, roots, strict=True))
            terms[tuple(exponents)] = self.quotient(c, scale)
        return by_degree(terms, self.variables)

    def rational(self, above: Poly, below: Poly, roots: Sequence[int]) -> str:
        """Any quotient in the roots. If it divides by a sum, its denominator is factored."""
        common = above.gcd(below) if len(collect(below, self.internal)) > 1 else below**0
        if len(collect(below / common, self.internal)) == 1:
            return self.laurent(above / common, below / common, roots)
        scale, factors = (below / common).factor()
        above, one = above / common / scale, below**0
        scale = above.leading_coefficient() / primitive(above).leading_coefficient()
        written = [(self.laurent(f, one, roots), -int(e)) for f, e in factors]
        written.sort(key=lambda factor: (len(factor[0]), factor[0]))
        top = [] if above.is_constant() else [(self.laurent(above / scale, one, roots), 1)]
        return quotient_formula(scale, top + written)

    def quotient(self, above: Poly, below: Poly) -> str:
        """The fraction in lowest terms."""
        if below.is_constant():
            return self.polynomial(above / below)
        common = above.gcd(below)
        above, below = above / common, below / common
        if below.is_constant():
            return self.polynomial(above / below)
        top, bottom = map(self._normalised, (above, below))
        scale = above.leading_coefficient() / top.leading_coefficient()
        scale *= bottom.leading_coefficient() / below.leading_coefficient()
        factors = [] if top.is_one() else [(self.polynomial(top), 1)]
        factors.append((self.polynomial(bottom), -1))
        return quotient_formula(scale, factors)

    def _normalised(self, p: Poly) -> Poly:
        """Primitive, and written without a leading minus sign."""
        p = primitive(p)
        return -p if self.polynomial(p).startswith("-") else p

    def unsigned(self, p: Poly) -> str:
        """The polynomial up to a rational factor: coprime integers, and no leading minus sign."""
        return self.polynomial(self._normalised(p))

    def parts(self, p: Poly) -> list[tuple[str, Fraction]]:
        """Powers whose product is the polynomial, up to a number."""
        return [(self.unsigned(p), Fraction(1))]

    def power_product(self, powers: Sequence[tuple[str, Fraction]]) -> str:
        return quotient_formula(fmpq(1), powers)

    def scalar(self, value: Scalar) -> str:
        """An element of a function field, as a fraction in lowest terms."""
        return self.quotient(value.numerator, value.denominator)

    def factored(self, p: Poly) -> str:
        """The product of the irreducible factors over Q, unless the polynomial is very long."""
        if p.is_constant() or len(p) > _MOST_TERMS_TO_FACTOR:
            return self.polynomial(p)
        scale, factors = p.factor()
        written = [(self.polynomial(f), int(e)) for f, e in factors]
        return quotient_formula(scale, sorted(written, key=lambda f: (len(f[0]), f[0])))

    def equations(self, polynomials: Iterable[Poly]) -> list[str]:
        """Without those that only define the field."""
        written = []
        for p in polynomials:
            ring = self.field.ring(*(v for v in p.context().names() if v not in self.field.names))
            if not self.field.reduce(move(p, ring)).is_zero():
                written.append(self.polynomial(p / content(p)))
        return written

    def component(self, prime: Ideal) -> ParameterSet:
        """A prime ideal as an answer shows it: its equations and its dimension."""
        return ParameterSet(self.equations(prime.generators), dimension(prime))

    def series(self, terms: Mapping[Fraction, Scalar], time: str) -> str:
        """The sum of each coefficient times the power of `time` with its exponent."""
        return signed_sum(product(self.scalar(c), [power(time, e)]) for e, c in terms.items())
