"""The findings as formulas in the user's names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from flint import fmpq

from darboux.tasks.algebra.formulas import power, product, quotient_formula, signed_sum
from darboux.tasks.algebra.function_fields import Scalar, cleared, common_denominator
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    content,
    fraction,
    lex_ring,
    move,
    substitute,
    used_variables,
)
from darboux.tasks.dynamics.notation import AlgebraicNumber, Notation
from darboux.tasks.dynamics.wave_notation import complexity
from darboux.tasks.methods.invariants import answers
from darboux.tasks.methods.invariants.curves import CurveProduct
from darboux.tasks.methods.invariants.findings import FlowFindings
from darboux.tasks.methods.invariants.functions import BuiltFunction, Combination, FunctionShape
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    clearing,
    tidying,
)

_HIGHEST_POWER = 100  # beside an exponential; a higher one is written as a logarithm
Term = tuple[Scalar, BuiltFunction]


def written(
    findings: FlowFindings,
    notation: Notation,
    time: str | None,
    roots: Mapping[str, Poly] | None = None,
) -> answers.Invariants:
    """`roots` gives those generators of the base field that are polynomials in the parameters."""
    curves, writer = findings.curves, _Writer(findings, notation, time or "", roots or {})
    return answers.Invariants(
        darboux_polynomials=[
            answers.DarbouxPolynomial(writer.unsigned(c.polynomial), writer.rate(c.cofactor))
            for c in curves.listed
        ],
        pencils=[
            answers.PencilShown(
                list(map(writer.member, sorted(members, key=lambda p: -p.degree))),
                writer.rate(members[0].cofactor),
            )
            for members in curves.pencils
        ],
        exponential_factors=[
            answers.ExponentialFactor(writer.quotient(e.above, e.below), writer.rate(e.rate))
            for e in findings.exponentials
        ],
        integrals=list(map(writer.integral, findings.integrals)),
        integrating_factor=writer.multiplier(multiplier)
        if (multiplier := findings.multiplier())
        else None,
        algebraic=writer.algebraic,
    )


class _Writer:
    def __init__(
        self, findings: FlowFindings, notation: Notation, time: str, roots: Mapping[str, Poly]
    ) -> None:
        self.curves, self.flow = findings.curves, findings.curves.flow
        self.notation, self.time, self.roots = notation, time, roots
        field = self.flow.field
        names = [*field.ring.names()[1:], *(v for p in roots.values() for v in used_variables(p))]
        self.ring = lex_ring(*dict.fromkeys(names))
        notation.taken.add(time)
        self.units = [field.generator(g) for g in field.relations if notation.names.get(g) == "I"]
        added = [g for g in reversed(field.relations) if g not in self.curves.base.relations]
        squares = {g: _square(field.relations[g], g) for g in added}
        others = [g for g in added if squares[g] is None]
        for position, name in enumerate(others, 1):
            notation.fresh("theta" if len(others) == 1 else f"theta{position}", name)
        for name, square in squares.items():
            if square is not None:
                is_unit = (square + 1).is_zero() and "I" not in notation.taken
                text = min(
                    notation.polynomial(self._shown(square)),
                    notation.factored(self._shown(square)),
                    key=len,
                )
                notation.names[name] = "I" if is_unit else f"sqrt({text})"
        self.algebraic = [
            AlgebraicNumber(
                notation.names[g], notation.polynomial(self._shown(field.relations[g], False))
            )
            for g in others
        ]

    def _shown(self, p: Poly, has_variables: bool = True) -> Poly:
        p = substitute(p, self.roots, self.ring)
        return p if has_variables else move(p, lex_ring(*self.ring.names()[self.flow.dimension :]))

    def _whole(self, *polynomials: Polynomial) -> list[Poly]:
        return list(map(self._shown, cleared(polynomials)))

    def quotient(self, above: Polynomial, below: Polynomial) -> str:
        return self.notation.quotient(*self._whole(above, below))

    def rate(self, cofactor: Polynomial) -> str:
        """A cofactor of D, as one of the derivative by the time."""
        return self.quotient(cofactor, self.flow.denominator)

    def unsigned(self, p: Polynomial) -> str:
        return self.notation.unsigned(*self._whole(p * tidying(p)))

    def member(self, member: CurveProduct) -> str:
        """The shorter of its two forms, factored and expanded."""
        counts = Counter(member.factors).items()
        powers = [(self.unsigned(self.curves.listed[j].polynomial), e) for j, e in counts]
        factored = quotient_formula(fmpq(1), powers)
        return min(factored, self.unsigned(self.curves.expanded(member)), key=len)

    def integral(self, combination: Combination) -> str:
        """As a product of whole powers and an exponential if that is simple, and else as a sum."""
        logarithms = [c for c, f in combination.terms if self._is_logarithm(f)]
        unit = (logarithms or [c for c, _ in combination.terms])[-1].inverse()
        ratios = [(c * unit).rational for c in logarithms]
        exponents = [ratio for ratio in ratios if ratio is not None]
        if logarithms and len(exponents) == len(ratios):
            scale = 1 / content(*map(self.ring.constant, exponents))
            whole = _times(combination, unit * scale)
            rest = [term for term in whole.terms if term[1].shape != FunctionShape.LOG]
            numbers = _numbers(Combination(rest, whole.time))
            is_low = max(map(abs, exponents)) * scale <= _HIGHEST_POWER
            if not numbers or (
                is_low
                and common_denominator(numbers).is_one()
                and all(f.shape == FunctionShape.PLAIN for _, f in rest)
            ):
                return self._exponential(whole)
        numbers = [c * unit for c in _numbers(combination)]
        factor = clearing([self.flow.field.one, *numbers])
        text = self._sum(_times(combination, unit * factor))
        if self.notation.exponents and complexity(text)[0]:  # the logarithm of exp(I·x) is I·x
            factors = [factor, *(factor * i for i in self.units)]
            factor = min(
                factors, key=lambda f: complexity(self._sum(_times(combination, unit * f)))
            )
            text = self._sum(_times(combination, unit * factor))
        return self._sum(_times(combination, -unit * factor)) if text.startswith("-") else text

    def multiplier(self, combination: Combination) -> str:
        """The integrating factor of the user's equations, whose right sides have a denominator."""
        terms = list(combination.terms)
        if (below := self.flow.denominator).degree > 0:
            terms.append((below.field.one, BuiltFunction.logarithm(below, below.field.zero)))
        field = self.flow.field
        for x, formula in zip(self.notation.internal, self.notation.variables, strict=True):
            if formula in self.notation.exponents:  # du = c·u·dx
                terms.append((field.one, BuiltFunction.logarithm(field.generator(x), field.zero)))
        return self._exponential(Combination(terms))

    def _is_logarithm(self, f: BuiltFunction) -> bool:
        """That of exp(x) is written as x."""
        if f.shape != FunctionShape.LOG or not self.notation.exponents:
            return f.shape == FunctionShape.LOG
        return any(base not in self.notation.exponents for base, _ in self._parts(f.above))

    def _parts(self, p: Polynomial) -> list[tuple[str, Fraction]]:
        return self.notation.parts(*self._whole(p * tidying(p)))

    def _exponential(self, combination: Combination) -> str:
        """exp of the combination, with the rational multiples of logarithms as powers."""
        powers: dict[str, Fraction] = {}
        rest = []
        for c, f in combination.terms:
            if f.shape == FunctionShape.LOG and (e := c.rational) is not None:
                for base, k in self._parts(f.above):
                    powers[base] = powers.get(base, Fraction(0)) + fraction(e) * k
            else:
                rest.append((c, f))
        if rest or combination.time:
            powers[f"exp({self._sum(Combination(rest, combination.time))})"] = Fraction(1)
        return self.notation.power_product([(base, e) for base, e in powers.items() if e])

    def _sum(self, combination: Combination) -> str:
        terms, linear = list(self._fractions(combination.terms)), dict[str, Scalar]()
        for c, f in combination.terms:
            if f.shape == FunctionShape.LOG:
                for base, k in self._parts(f.above):
                    multiple = c * fmpq(k.numerator, k.denominator)
                    if base in self.notation.exponents:
                        exponent, is_angle = self.notation.exponents[base]
                        multiple *= self.units[0] if is_angle else c.field.one
                        linear[exponent] = linear.get(exponent, c.field.zero) + multiple
                    else:
                        terms.append(self._multiple(multiple, f"log({base})"))
            elif f.shape == FunctionShape.ATAN:
                is_negative = self.quotient(f.above, f.below).startswith("-")
                sign = -1 if is_negative else 1
                angle = f"atan({self.quotient(f.above * sign, f.below)})"
                terms.append(self._multiple(c * sign, angle))
        terms += [self._multiple(c, power(exponent, 1)) for exponent, c in linear.items() if c]
        if combination.time:
            terms.append(self._multiple(combination.time, self.time))
        return signed_sum(terms)

    def _multiple(self, factor: Polynomial, text: str) -> str:
        if (shown := self.quotient(factor, factor.field.one)).startswith("-"):
            return "-" + product(self.quotient(-factor, factor.field.one), [text])
        return product(shown, [text])

    def _fractions(self, terms: Iterable[Term]) -> Iterator[str]:
        """The rational functions, added up where their denominators are the same."""
        sums: dict[Polynomial, Polynomial] = {}
        for c, f in terms:
            if f.shape == FunctionShape.PLAIN:
                sums[f.below] = sums.get(f.below, c.field.zero) + f.above * c
        if self.notation.exponents and sums:  # a cosine has two denominators
            one = self.flow.field.one
            sums = {one: sum((above / below for below, above in sums.items()), one - one)}
        return (self.quotient(above, below) for below, above in sums.items() if above)


def _square(relation: Poly, name: str) -> Poly | None:
    """What a generator is the square root of, if it is one."""
    parts = coefficients(relation, name)
    return -parts[0] if len(parts) == 3 and parts[1].is_zero() else None


def _times(combination: Combination, factor: Scalar) -> Combination:
    time = combination.time and combination.time * factor
    return Combination([(c * factor, f) for c, f in combination.terms], time)


def _numbers(combination: Combination) -> list[Scalar]:
    """What holds the coefficients that its formula shows."""
    found = [f.above * c if f.shape == FunctionShape.PLAIN else c for c, f in combination.terms]
    return [*found, combination.time] if combination.time else found
