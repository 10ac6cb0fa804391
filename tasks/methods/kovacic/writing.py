"""Constants, rational functions and their exponential integrals, as formulas for the user."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from darboux.tasks.algebra import formulas, univariates
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.polynomials import (
    Monomial,
    Poly,
    Ring,
    coefficients,
    collect,
    fraction,
    graded_ring,
    lex_ring,
    move,
    numbered,
    used_variables,
    variable,
    without_content,
)
from darboux.tasks.algebra.rational_functions import VARIABLE, RationalFunctions
from darboux.tasks.dynamics.notation import AlgebraicNumber, Notation
from darboux.tasks.dynamics.typed_equations import TypedEquation

Factors: TypeAlias = list[tuple[str, int | Fraction]]  # formulas, with their exponents


@dataclass(frozen=True)
class Hyperexponential:
    """∏ base^exponent · exp(inner) · exp(∫rest), up to a constant factor."""

    powers: list[tuple[Scalar, Scalar]]
    inner: Scalar
    rest: Scalar  # has simple poles at the roots of polynomials of degree 3 or more

    @classmethod
    def of(cls, slope: Scalar, line: RationalFunctions) -> "Hyperexponential":
        """The function with this logarithmic derivative."""
        found, powers, rest = line.antiderivative(slope), [], line.field.zero
        for f, residue in found.logarithms:
            if univariates.degree(residue) == 0:
                powers.append((line(f), residue))
            elif univariates.degree(f) == 2:
                constant, linear, _ = univariates.coefficients(f)
                root = univariates.square_root(linear * linear - constant * 4)
                larger = RationalFunctions(root.field)
                for pole in ((each - root.field.take(linear)) / 2 for each in (root, -root)):
                    powers.append((larger.x - larger(pole), univariates.value_at(residue, pole)))
            else:
                rest += line(univariates.remainder(residue * f.derivative(SPARE), f)) / line(f)
        return cls(powers, found.rational, rest)


class MemberWriter:
    """Writes the elements of a member's field, and of the larger ones that hold further roots."""

    def __init__(self, notation: Notation, member: GenericPoint) -> None:
        self.notation, self.member = notation, member
        self._roots: dict[str, AlgebraicNumber] = {}  # that are no square roots, by their relations
        # Where all the constants of one list vanish, a formula divides by zero or is zero.
        self.failures: list[list[Scalar]] = []

    @property
    def algebraic(self) -> list[AlgebraicNumber]:
        """The symbols that it has introduced."""
        return list(self._roots.values())

    def _lifted(self, p: Poly, field: FunctionField) -> Poly:
        """In the parameters, and in the generators that the member lacks. Those get their names."""
        own = self.member.field.relations
        new = [name for name in field.relations if name not in own]
        for name in reversed(new):
            self._name(name, field.relations[name], new)
        return self.member.lifted(p, self._ring(new, VARIABLE in used_variables(p)))

    def _ring(self, new: list[str], has_variable: bool) -> Ring:
        parameters = numbered("a", len(self.member.values))
        return self.notation.field.ring(*[VARIABLE] * has_variable, *parameters, *new)

    def _name(self, name: str, relation: Poly, new: list[str]) -> None:
        notation, lifted = self.notation, self.member.lifted(relation, self._ring(new, False))
        constant, *higher = coefficients(lifted, name)
        if len(higher) == 2 and higher[0].is_zero():
            is_unit = constant.is_one() and "I" not in notation.taken
            notation.names[name] = "I" if is_unit else f"sqrt({notation.polynomial(-constant)})"
        elif (key := str(lifted)) in self._roots:
            notation.names[name] = self._roots[key].symbol
        else:
            symbol = notation.fresh("alpha", name)
            self._roots[key] = AlgebraicNumber(symbol, notation.polynomial(lifted))

    def roots_in(self, value: Scalar) -> list[str]:
        """The roots that its formula holds and that the member does not fix, innermost first."""
        self._lifted(value.numerator, value.field)
        held, found = set(used_variables(value.numerator)), []
        for name, relation in value.field.relations.items():
            if name in held and name not in self.member.field.relations:
                held |= set(used_variables(relation))
                found.append(self.notation.names[name])
        return found[::-1]

    def must_not_vanish(self, p: Poly, field: FunctionField) -> None:
        """Note a polynomial in the variable, of a field of constants or of functions."""
        constants = FunctionField(field.relations, self.member.field.free)
        row = coefficients(p, VARIABLE if VARIABLE in field.free else SPARE)
        if self.member.field.free and not any(c and c.is_constant() for c in row):
            self.failures.append([constants(c) for c in row if c])

    def __call__(self, value: Scalar) -> str:
        """A constant or a function, in factors if it has a denominator."""
        field = value.field
        above = self._lifted(value.numerator, field)
        if value.denominator.is_one():
            return self._polynomial(above)
        self.must_not_vanish(value.denominator, field)
        below = self._lifted(value.denominator, field)
        new = [name for name in field.relations if name not in self.member.field.relations]
        if VARIABLE in (*used_variables(above), *used_variables(below)) or not new:
            return self._quotient(above, below)
        return formulas.signed_sum(
            self._term(c, m, below, field) for m, c in collect(above, new).items()
        )

    def _term(self, above: Poly, exponents: Monomial, below: Poly, field: FunctionField) -> str:
        """above/below times a product of roots. A square root goes below if that is shorter."""
        ring = above.context()
        new = [name for name in field.relations if name not in self.member.field.relations]
        for name, exponent in zip(new, exponents, strict=True):
            root = variable(ring, name)
            square = root**2 - move(self._lifted(field.relations[name], field), ring)
            if (
                exponent
                and name not in used_variables(square)
                and not square.is_constant()
                and not below % square
            ):
                below = below / square * root
            else:
                above *= root**exponent
        return self._quotient(above, below)

    def _quotient(self, above: Poly, below: Poly) -> str:
        if above.context() is below.context():
            common = above.gcd(below)
            above, below = above / common, below / common
        (top, upper), (bottom, lower) = above.factor(), below.factor()
        written = [
            (self._polynomial(f), int(e) * sign)
            for sign, side in ((1, upper), (-1, lower))
            for f, e in side
        ]
        return formulas.quotient_formula(
            top / bottom, sorted(written, key=lambda f: (len(f[0]), f))
        )

    def _polynomial(self, p: Poly) -> str:
        """Term by term, unless a power of the variable has a sum as its coefficient."""
        names, spelling = p.context().names(), self.notation.names
        if VARIABLE not in names:
            return formulas.formula(move(p, graded_ring(*names)), spelling, divide_last=True)
        spelling = spelling | {VARIABLE: self.notation.variables[0]}
        ring = lex_ring(*names[1:], VARIABLE)
        terms = [
            formulas.product(self.notation.polynomial(c), [formulas.power(spelling[VARIABLE], k)])
            if k and len(c) > 1
            else formulas.formula(move(c, ring) * ring.gens()[-1] ** k, spelling, divide_last=True)
            for k, c in enumerate(coefficients(p, VARIABLE))
            if c
        ]
        return formulas.signed_sum(reversed(terms))


class SolutionWriter(MemberWriter):
    """For the solutions of one member. With a change of variable, it writes in the user's own
    variable, unless it is told to keep the new one."""

    def __init__(
        self,
        typed: TypedEquation,
        field: NumberField,
        member: GenericPoint,
        keeps_change: bool = False,
    ) -> None:
        super().__init__(Notation(field, [typed.independent], typed.parameters), member)
        self.typed = typed
        self.notation.taken |= {*typed.unknowns, *([typed.change.symbol] if typed.change else [])}
        if typed.change:
            self.notation.variables = (typed.change.symbol if keeps_change else typed.change.value,)

    def tidy(self, text: str) -> str:
        """If the new variable is a root of the user's, with its powers as powers of that."""
        x = self.typed.independent
        value = self.typed.change.value if self.typed.change else ""
        if not (
            root := re.fullmatch(rf"sqrt\({re.escape(x)}\)|{re.escape(x)}\*\*\(1/(\d+)\)", value)
        ):
            return text
        base = re.escape(formulas.power(value, 2).removesuffix("2"))
        pattern = rf"(?<!\w){base}(\d+|\(-?\d+(?:/\d+)?\))"
        return re.sub(
            pattern,
            lambda m: formulas.power(x, Fraction(m[1].strip("()")) / int(root[1] or 2)),
            text,
        )

    def define(self, root: AlgebraicNumber) -> None:
        """Introduce a symbol for an algebraic function."""
        self._roots[root.symbol] = root

    def in_parts(self, value: Scalar) -> str:
        """A function as a polynomial plus a fraction that vanishes at ∞."""
        line = RationalFunctions(FunctionField(value.field.relations, self.member.field.free))
        above, below = map(line.univariate, (value.numerator, value.denominator))
        scale = univariates.leading(below)
        whole = line(univariates.divide(above / scale, below / scale)[0])
        rest = value - value.field.take(whole)
        return formulas.signed_sum(self(part) for part in (whole, rest) if part)

    def up_to_scale(self, p: Scalar) -> str:
        """A polynomial in the variable, times any constant."""
        above = without_content(p.numerator, VARIABLE, *p.field.relations)
        self.must_not_vanish(above, p.field)
        return self.notation.unsigned(self._lifted(above, p.field))

    def square_root(self, value: Scalar) -> str:
        return f"sqrt({self(value)})"

    def integral(self, integrand: Factors) -> str:
        """That by the new variable, as one by the user's."""
        slope: Factors = [(self.typed.change.derivative, 1)] if self.typed.change else []
        return f"Integral({product([*integrand, *slope])}, {self.typed.independent})"

    def factors(
        self, function: Hyperexponential, write: Callable[[Scalar], str] | None = None
    ) -> Factors:
        """`write` is for functions of another variable than the equation's."""
        found: Factors = []
        inner = [(write or self.in_parts)(function.inner)] if function.inner else []
        for base, exponent in function.powers:
            text, number = (write or self.up_to_scale)(base), exponent.rational
            if self.typed.change and text == self.typed.change.value and (own := _logarithm(text)):
                inner.append(formulas.product(self(exponent), [formulas.power(own, 1)]))
            elif number is None:
                found.append((formulas.power(text, self(exponent)), 1))
            else:
                found.append((text, fraction(number)))
        if function.rest:
            inner.append(self.integral([(self(function.rest), 1)]))
        return [*found, *[(f"exp({formulas.signed_sum(inner)})", 1)] * bool(inner)]


def _logarithm(text: str) -> str | None:
    """The argument, if the formula is one call of exp."""
    return (
        text[4:-1] if text.startswith("exp(") and formulas.power(text, 2) == f"{text}**2" else None
    )


def product(factors: Factors) -> str:
    """As one fraction, with root signs."""

    def with_roots() -> Iterator[tuple[str, int | Fraction]]:
        for text, exponent in factors:
            if text != "1":
                is_root = abs(exponent) == Fraction(1, 2)
                yield (f"sqrt({text})", 2 * exponent) if is_root else (text, exponent)

    return formulas.quotient_formula(fmpq(1), list(with_roots()))
