"""Arithmetic on rational functions that refuses, beforehand, a step beyond the limits.

The estimates of work are fitted to the worst cases in benchmarks/reading.py.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    move,
    used_variables,
    variable,
)
from darboux.tasks.algebra.radicals import adjoin_root
from darboux.tasks.language import limits
from darboux.tasks.language.faults import Fault
from darboux.tasks.language.limits import Budget

_BITS_PER_DIGIT = 3.33
_TRIAL = 30  # a product of up to so many times the allowed terms is multiplied out to count them
_LARGEST_SPLITTING = 4 * limits.FIELD_DEGREE  # degree of the norm that a new radical must factor


@dataclass(frozen=True, slots=True)
class Quotient:
    """A rational function. `Arithmetic` keeps it in lowest terms over Q, and monic below."""

    numerator: Poly
    denominator: Poly

    @property
    def symbols(self) -> set[str]:
        """The variables of the ring that it holds."""
        return {*used_variables(self.numerator), *used_variables(self.denominator)}


@dataclass(frozen=True)
class TypedRoot:
    """The variable `name` is below·(above/below)^(1/index). `at` is its place in the text."""

    name: str
    above: Poly
    below: Poly
    index: int
    at: int | None


class DependentRoot(Fault):
    """A root that is, up to a sign or a root of unity, a function of those before it."""

    def __init__(self, at: int | None, relation: str | None = None) -> None:
        super().__init__(
            "this root simplifies, with a sign that may depend on the region, or on the complex "
            f"values of the parameters: {relation or 'for example, sqrt(x^2) is ±x'}. "
            "Write it out with the sign that you mean",
            at,
        )


class Arithmetic:
    """In a ring whose generators gain their relations as they appear: the roots of numbers, which
    make up the field, and the other `roots`, which no denominator holds.

    Forms in the plane are quick to cancel, if the ring begins with two `coordinates`.
    """

    def __init__(self, coordinates: int, budget: Budget, field: NumberField | None = None) -> None:
        self.coordinates, self.budget = coordinates, budget
        self.field = field or NumberField()
        self.roots: list[TypedRoot] = []
        self.divisors: list[Poly] = []  # the numerators of all that was inverted
        self._radicals: dict[tuple[str, int], Poly] = {}  # by their radicand and index
        # In the ring of the formula, with their bits.
        self._relations: list[tuple[Poly, int]] = []
        self._root_relations: list[tuple[Poly, int]] = []

    def is_number(self, p: Poly) -> bool:
        """Whether p holds no coordinate and no parameter."""
        return p.is_constant() or set(used_variables(p)) <= set(self.field.names)

    def add(self, a: Quotient, b: Quotient) -> Quotient:
        """a + b."""
        if a.denominator == b.denominator:
            return self._lowest_terms(self._plus(a.numerator, b.numerator), a.denominator)
        right, left = self._cancel(a.denominator, b.denominator)
        total = self._plus(self.times(a.numerator, left), self.times(b.numerator, right))
        return self._lowest_terms(total, self.times(a.denominator, left))

    def multiply(self, a: Quotient, b: Quotient) -> Quotient:
        """a·b."""
        return self._lowest_terms(
            self.times(a.numerator, b.numerator), self.times(a.denominator, b.denominator)
        )

    def invert(self, a: Quotient, at: int | None) -> Quotient:
        """1/a. `at` is the place of the fraction bar."""
        above, below = a.denominator, a.numerator
        if below.is_zero():
            raise Fault("zero denominator: the formula divides by an expression that is 0", at)
        self.divisors.append(below)
        for root in reversed(self.roots):
            if degree(below, root.name) > 0:
                factor = self._conjugates(below, root)
                above, below = self.times(above, factor), self.times(below, factor)
                if below.is_zero():
                    raise DependentRoot(root.at)
                above, below = self._cancel(above, below)
        return self._monic(above, below)

    def norm(self, p: Poly, name: str) -> Poly:
        """A multiple of p that is free of one root, and vanishes only if a conjugate of p does."""
        root = next(root for root in self.roots if root.name == name)
        if (found := self.times(p, self._conjugates(p, root))).is_zero():
            raise DependentRoot(root.at)
        return found

    def _conjugates(self, p: Poly, root: TypedRoot) -> Poly:
        """A factor whose product with p is free of this root, by Faddeev and LeVerrier."""
        self.budget.spend(len(p) * p.context().nvars() / 2, "dividing by roots")
        powers = [k for k, c in enumerate(coefficients(p, root.name)) if not c.is_zero()]
        shift = variable(p.context(), root.name) ** (-powers[0] % root.index)
        n = root.index // math.gcd(root.index, *(k - powers[0] for k in powers))
        p, factor = self.times(p, shift), p**0
        for k in range(1, n):
            product = self.times(p, factor)
            factor = product - product.subs({root.name: 0}) * n / k
        return self.times(factor, shift)

    def power(self, a: Quotient, exponent: int) -> Quotient:
        """a^exponent, for an exponent that is not negative."""
        above, below = self._raise(a.numerator, exponent), self._raise(a.denominator, exponent)
        # Powers of coprime polynomials are coprime, until a root is reduced.
        has_roots = self.roots or self.field.generators
        return (self._lowest_terms if has_roots else self._monic)(above, below)

    def gcd(self, p: Poly, q: Poly) -> Poly:
        """A greatest common divisor over Q."""
        return q if p.is_zero() else p / self._cancel(p, q)[0]

    def cleared(self, values: Sequence[Quotient]) -> list[Poly]:
        """The least common denominator, and then each value times it."""
        below = values[0].denominator
        for value in values[1:]:
            below = self.times(below, self._cancel(below, value.denominator)[1])
        return [below, *(self.times(v.numerator, below / v.denominator) for v in values)]

    def adjoin(self, root: TypedRoot) -> None:
        """Give a generator the relation of this root."""
        radicand = self.times(root.above, self._raise(root.below, root.index - 1))
        relation = variable(radicand.context(), root.name) ** root.index - radicand
        self.roots.append(root)
        self._root_relations.insert(0, (relation, self.bits(relation)))

    def radical(self, radicand: Poly, index: int, at: int | None) -> Poly:
        """The principal root of a number. It is adjoined to the field if it is not in it."""
        self.budget.spend(len(radicand) * radicand.context().nvars() / 5, "taking its roots")
        if (key := (str(radicand), index)) in self._radicals:
            return self._radicals[key]
        too_large = Fault(
            f"the radicals generate a field above the limit of degree {limits.FIELD_DEGREE}", at
        )
        norm, count = self.field.degree * index, len(self.field.generators)
        if norm > _LARGEST_SPLITTING:
            raise too_large
        # Trager's algorithm factors the norm, and expands each factor in all the generators.
        words = 1 + self.number_bits(radicand) / 64
        expanded = math.comb(norm - self.field.degree + count + 1, count + 1) if count else 0
        work = 500 + 4 * expanded * words + norm**2 * (10 + (self.field.degree * words) ** 1.5 / 4)
        self.budget.spend(work, "taking its roots")
        field, root = adjoin_root(self.field, radicand, index)
        if field.degree > limits.FIELD_DEGREE:
            raise too_large
        self.field, self._radicals[key] = field, move(root, radicand.context())
        return self._radicals[key]

    def number_bits(self, number: Poly) -> int:
        """The size of a number together with that of the field's minimal polynomials."""
        return self.bits(number) + sum(bits for _, bits in self._relations_beside(number))

    def bits(self, p: Poly) -> int:
        """The size of the coefficients over their common denominator, as FLINT stores them.
        A polynomial beyond the limits is refused."""
        if len(p) < 2:
            bits = p.leading_coefficient().height_bits() if len(p) else 0
        else:
            if len(p) > self.budget.sizes.terms:
                raise self._too_many_terms()
            coefficients, common = p.coeffs(), fmpz(1)
            for c in coefficients:
                common = common.lcm(c.q)
            bits = common.bit_length() + max(
                0, *(c.p.bit_length() - c.q.bit_length() for c in coefficients)
            )
        self._check_size(len(p), bits)
        self.budget.spend(6 + len(p) * (1.5 + _gcd_work(bits)), "expanding it")
        return int(bits)

    def _lowest_terms(self, above: Poly, below: Poly) -> Quotient:
        if not below.is_constant():
            above, below = self._cancel(above, below)
        return self._monic(above, below)

    def _monic(self, above: Poly, below: Poly) -> Quotient:
        if below.is_one():
            return Quotient(above, below)
        if not below.is_constant() and self.is_number(below):
            n, bits = self.field.degree, self.number_bits(below)
            self.budget.spend(200 * n + n**2 * (10 + 3 * _gcd_work(n * bits)), "dividing by roots")
            return Quotient(self.times(above, self.field.inverse(below)), below**0)
        return Quotient(above / below.leading_coefficient(), below / below.leading_coefficient())

    def _cancel(self, p: Poly, q: Poly) -> tuple[Poly, Poly]:
        """p and q without their greatest common divisor."""
        self.budget.spend(10 + (len(p) + len(q)) / 4, "cancelling its fractions")
        if len(p) > 1 and len(q) > 1:
            # A cofactor may be dense in the variables that p and q share: (x^n - 1)/(x - 1).
            words = 1 + (self.bits(p) + self.bits(q)) / 64
            degrees = [_spans(f) for f in (p, q)]
            shared = [j for j, pair in enumerate(zip(*degrees, strict=True)) if min(pair) > 0]
            dense = sum(
                min(self.most_terms([f]), len(f) * self.most_terms([f], shared)) for f in (p, q)
            )
            highest = max((d[j] for d in degrees for j in shared), default=0)
            work = dense * words * (1 + highest / 100 + words / 50) / 3
            overhead = 300 + (len(p) + len(q) + 60) * p.context().nvars() / 10
            self.budget.spend(overhead + work, "cancelling its fractions")
        is_planar = self.coordinates == 2 and min(len(p), len(q)) > 1 and is_form(p) and is_form(q)
        common = _gcd_of_forms(p, q) if is_planar else p.gcd(q)
        return (p, q) if common.is_one() else (p / common, q / common)

    def _plus(self, p: Poly, q: Poly) -> Poly:
        bits = self.bits(p) + self.bits(q)
        self.budget.spend((len(p) + len(q)) * _gcd_work(bits), "expanding it")
        return p + q

    def times(self, p: Poly, q: Poly) -> Poly:
        """The product of two polynomials, with the powers of radicals reduced."""
        if p.is_zero() or q.is_zero() or q.is_one() or p.is_one():
            return p * q
        pairs, trial = len(p) * len(q), _TRIAL * self.budget.sizes.terms
        if pairs > trial and self.most_terms([p, q]) > trial:
            raise self._too_many_terms()
        m, n = self.bits(p), self.bits(q)
        self._check_size(1, m + n - 2)
        variables = p.context().nvars()
        each = 0.1 + variables / 200 + (1 + m / 64) * (1 + n / 64) / 300
        self.budget.spend(pairs * each + variables / 5, "expanding it")
        result = self._reduced(p * q, m + n)
        if len(result) > self.budget.sizes.terms:
            raise self._too_many_terms()
        if result.total_degree() > limits.DEGREE:
            limits.check(max(result.degrees()), limits.DEGREE, "a degree after expansion is above")
        return result

    def _relations_beside(self, p: Poly) -> list[tuple[Poly, int]]:
        if len(self._relations) != len(self.field.generators):
            moved = [move(relation, p.context()) for relation in self.field.relations]
            self._relations = [(relation, self.bits(relation)) for relation in moved]
        return self._root_relations + self._relations

    def _reduced(self, p: Poly, bits: int) -> Poly:
        for relation, own in self._relations_beside(p):
            each = 0.2 + p.context().nvars() / 200 + (1 + bits / 64) * (1 + own / 64) / 100
            self.budget.spend(2 + len(p) * (len(relation) - 1) * each, "expanding its roots")
            p %= relation
        return p

    def _raise(self, p: Poly, exponent: int) -> Poly:
        if p.is_zero() or p.is_one() or exponent < 2:
            return p**exponent
        used, radicals = set(used_variables(p)), set(self.field.names)
        has_root = any(root.name in used for root in self.roots)
        if not (has_root or used <= radicals):
            highest = max(p.degrees()) * exponent
            limits.check(highest, limits.EXPONENT, "an exponent after expansion is above")
        terms = math.comb(len(p) + exponent - 1, exponent)
        if has_root or used & radicals or terms > self.budget.sizes.terms:
            half = self._raise(p, exponent // 2)
            square = self.times(half, half)
            return self.times(square, p) if exponent % 2 else square
        bits = exponent * (self.bits(p) - 1 + math.log2(len(p)))
        self._check_size(terms, bits)
        work = p.context().nvars() / 5 + terms * len(p) * (0.2 + bits / 2000)
        self.budget.spend(work, "expanding it")
        return p**exponent

    def most_terms(self, factors: Sequence[Poly], variables: Sequence[int] | None = None) -> int:
        """A bound on the monomials in these variables, by default in all, of the product of the
        factors and of each of its divisors."""
        spans = [sum(column) for column in zip(*map(_spans, factors), strict=True)]
        wanted = {j for j in (range(len(spans)) if variables is None else variables) if spans[j]}
        if self.coordinates == 2 and {0, 1} <= wanted and all(map(is_form, factors)):
            wanted.remove(1)  # the power of x fixes that of y
        others = [j for j in wanted if j >= self.coordinates]
        total = sum(int(p.total_degree()) - self._least_degree(p) for p in factors)
        box = math.prod(spans[j] + 1 for j in others)
        in_coordinates = math.prod(spans[j] + 1 for j in wanted if j < self.coordinates)
        return in_coordinates * min(box, math.comb(len(others) + total, total), 10**30)

    def _least_degree(self, p: Poly) -> int:
        """A lower bound on the degree in the coordinates of each term."""
        return int(sum(p.monomial(0)[:2])) if self.coordinates == 2 and is_form(p) else 0

    def _too_many_terms(self) -> Fault:
        return Fault(f"the expansion is above the limit of {self.budget.sizes.terms:,} terms")

    def _check_size(self, terms: int, bits: float) -> None:
        digits, sizes = bits / _BITS_PER_DIGIT, self.budget.sizes
        if digits > sizes.number_digits:
            raise Fault(f"a number is above the limit of {sizes.number_digits:,} digits")
        if terms * digits > sizes.expanded_digits:
            raise Fault(f"the expansion is above the limit of {sizes.expanded_digits:,} digits")


def _gcd_of_forms(p: Poly, q: Poly) -> Poly:
    """With y = 1, which loses nothing but powers of y. FLINT would take minutes at degree 1,000."""
    monomial = p.term_content().gcd(q.term_content())
    first, second = ((f / f.term_content()).subs({1: 1}) for f in (p, q))
    common = first.gcd(second)
    n = common.degrees()[0]
    terms = {(m[0], n - m[0], *m[2:]): c for m, c in common.terms()}
    return monomial * p.context().from_dict(terms)


def _gcd_work(bits: float) -> float:
    """Of bringing one fraction of this size to lowest terms."""
    return float((bits / 64) ** 1.5 / 30)


def _spans(p: Poly) -> list[int]:
    """The degree in each variable, less the power of it that divides p."""
    return [int(d - e) for d, e in zip(p.degrees(), p.term_content().degrees(), strict=True)]


def is_form(p: Poly) -> bool:
    """Whether p is homogeneous in the first two variables, by Euler's identity."""
    if p.is_zero():
        return True
    x, y = p.context().gen(0), p.context().gen(1)
    return x * p.derivative(0) + y * p.derivative(1) == p * sum(p.monomial(0)[:2])
