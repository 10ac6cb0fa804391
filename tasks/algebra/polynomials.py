"""Polynomials over Q in named variables, on FLINT.

Variables carry internal names only; a user's names come back in `formulas`.
"""

import functools
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

Poly: TypeAlias = fmpq_mpoly
Ring: TypeAlias = fmpq_mpoly_ctx
Monomial: TypeAlias = tuple[int, ...]  # its exponents


@functools.cache
def lex_ring(*names: str) -> Ring:
    """The ring in which `%` by a polynomial monic in the first name is Euclidean division."""
    return fmpq_mpoly_ctx.get(_distinct(names), "lex")


@functools.cache
def graded_ring(*names: str) -> Ring:
    """The ring whose terms are ordered by total degree, as Gröbner bases are."""
    return fmpq_mpoly_ctx.get(_distinct(names), "degrevlex")


def _distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    """FLINT accepts a name twice, and then sets one of the two variables to zero."""
    if len(set(names)) < len(names):
        raise ValueError(f"a ring has a variable twice: {names}")
    return names


def numbered(prefix: str, count: int) -> tuple[str, ...]:
    """Names from 0 on: `numbered("a", 2)` is `("a0", "a1")`."""
    return tuple(f"{prefix}{j}" for j in range(count))


def variable(ring: Ring, name: str) -> Poly:
    """The variable of that name, as a polynomial."""
    return ring.gen(ring.variable_to_index(name))


def read(text: str, ring: Ring) -> Poly:
    """The inverse of `str`, by FLINT's own parser."""
    return fmpq_mpoly(text, ring)


def rational(value: Fraction) -> fmpq:
    """Python's fraction as FLINT's."""
    return fmpq(value.numerator, value.denominator)


def fraction(value: fmpq) -> Fraction:
    """FLINT's fraction as Python's."""
    return Fraction(int(value.p), int(value.q))


def degrevlex_rank(monomial: Sequence[int]) -> tuple[int, list[int]]:
    """A key that sorts exponents in the order of `graded_ring`."""
    return sum(monomial), [-e for e in reversed(monomial)]


def monomials_of_degree(count: int, degree: int) -> list[Monomial]:
    """The monomials of one degree in `count` variables, ascending lexicographically."""
    choices = itertools.combinations_with_replacement(range(count), degree)
    return sorted(tuple(map(choice.count, range(count))) for choice in choices)


def monomials_up_to(count: int, degree: int) -> list[Monomial]:
    """The monomials of at most this degree, ascending by degree and then lexicographically."""
    return [m for d in range(degree + 1) for m in monomials_of_degree(count, d)]


def used_variables(p: Poly) -> tuple[str, ...]:
    """The variables that occur in p, in the order of its ring."""
    return tuple(name for name, d in zip(p.context().names(), p.degrees(), strict=True) if d > 0)


def move(p: Poly, ring: Ring) -> Poly:
    """The same polynomial in another ring. FLINT alone would set a missing variable to zero."""
    if p.context() is ring:
        return p
    if p.is_constant():
        return ring.constant(constant_value(p))
    lacking = _lacking(p.context(), ring)
    if lacking and (missing := lacking.intersection(used_variables(p))):
        raise ValueError(f"the ring lacks the variables {sorted(missing)}")
    return p.project_to_context(ring)


@functools.cache
def _lacking(source: Ring, target: Ring) -> frozenset[str]:
    return frozenset(source.names()) - set(target.names())


def rename(p: Poly, ring: Ring) -> Poly:
    """The polynomial whose j-th variable is the j-th of `ring`."""
    return ring.from_dict(p.to_dict())


def substitute(p: Poly, values: Mapping[str, Poly], ring: Ring) -> Poly:
    """Replace some variables by elements of `ring`; the others keep their names."""
    if p.is_constant():
        return move(p, ring)
    used = used_variables(p)
    images = [
        ring.constant(0)
        if name not in used
        else move(values[name], ring)
        if name in values
        else variable(ring, name)
        for name in p.context().names()
    ]
    return p.compose(*images, ctx=ring)


def constant_value(p: Poly) -> fmpq:
    """The number that a constant polynomial is."""
    if not p.is_constant():
        raise ValueError("the polynomial is not constant")
    return fmpq(0) if p.is_zero() else p.coefficient(0)


def degree(p: Poly, name: str) -> int:
    """The degree in one variable, and -1 for zero."""
    return int(p.degrees()[p.context().variable_to_index(name)])


def coefficients(p: Poly, name: str) -> list[Poly]:
    """The coefficients of the powers 0, 1, … of one variable, in the ring of p."""
    ring = p.context()
    index = ring.variable_to_index(name)
    terms: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(degree(p, name) + 1)]
    for monomial, c in p.terms():
        terms[monomial[index]][(*monomial[:index], 0, *monomial[index + 1 :])] = c
    return [ring.from_dict(part) for part in terms]


def solved_for(p: Poly, name: str) -> Poly | None:
    """The value of a variable at the zeros of p, if p is linear in it with a constant slope."""
    if degree(p, name) != 1 or not (slope := p.derivative(name)).is_constant():
        return None
    return variable(p.context(), name) - p / slope


def collect(p: Poly, names: Sequence[str]) -> dict[Monomial, Poly]:
    """The coefficients of the monomials in some variables, in the ring of p."""
    ring = p.context()
    places = [ring.variable_to_index(name) for name in names]
    parts: dict[Monomial, dict[Monomial, fmpq]] = {}
    for monomial, c in p.terms():
        rest = list(monomial)
        for j in places:
            rest[j] = 0
        parts.setdefault(tuple([int(monomial[j]) for j in places]), {})[tuple(rest)] = c
    return {monomial: ring.from_dict(part) for monomial, part in parts.items()}


def graded_parts(p: Poly, weights: Mapping[str, int | Fraction]) -> dict[Fraction, Poly]:
    """The sum of the terms of each weight, the heaviest first. Other variables weigh nothing."""
    places = [(p.context().variable_to_index(name), w) for name, w in weights.items()]
    parts: dict[int | Fraction, dict[Monomial, fmpq]] = {}
    for monomial, c in p.terms():
        parts.setdefault(sum(int(monomial[j]) * w for j, w in places), {})[monomial] = c
    return {Fraction(w): p.context().from_dict(parts[w]) for w in sorted(parts, reverse=True)}


def leading_term(p: Poly, names: Sequence[str]) -> tuple[Monomial, Poly]:
    """The degrevlex-greatest monomial in some variables, and its coefficient in the ring of p."""
    return max(collect(p, names).items(), key=lambda term: degrevlex_rank(term[0]))


def leading_by_blocks(p: Poly, blocks: Sequence[Sequence[str]]) -> tuple[Monomial, Poly]:
    """The same for a product of such orders. The monomial has an exponent for every variable."""
    exponents: dict[str, int] = {}
    for block in blocks:
        monomial, p = leading_term(p, block)
        exponents |= zip(block, monomial, strict=True)
    return tuple(exponents.get(name, 0) for name in p.context().names()), p


def from_coefficients(values: Sequence[Poly], x: Poly) -> Poly:
    """The sum of values[j]·x^j."""
    total = x.context().constant(0)
    for value in reversed(values):
        total = total * x + value
    return total


def product(factors: Iterable[Poly], ring: Ring) -> Poly:
    """The product; 1 if there are no factors."""
    total = ring.constant(1)
    for factor in factors:
        total = total * factor
    return total


def remainder(p: Poly, relations: Sequence[Poly]) -> Poly:
    """The polynomial reduced modulo the relations, which are in its own ring.

    The result has the same values as p at their common zeros. If the relations are a Gröbner basis
    for the order of the ring, it is zero exactly when p is in their ideal.
    """
    unchanged = 0
    while unchanged < len(relations):
        for relation in relations:
            reduced = p % relation
            unchanged = unchanged + 1 if reduced == p else 1
            p = reduced
    return p


def pseudo_division(
    p: Poly, q: Poly, name: str, reduce: Callable[[Poly], Poly] = lambda c: c
) -> tuple[Poly, Poly]:
    """Quotient and remainder of p times lead(q)^(deg p - deg q + 1), in one variable.

    Each coefficient is reduced as it comes up, so that powers of algebraic numbers do not pile up.
    """
    rest, (*lower, lead) = coefficients(p, name), coefficients(q, name)
    quotient: list[Poly] = []
    while len(rest) > len(lower):
        top = reduce(rest.pop())
        if not lead.is_one():
            rest, quotient = [c * lead for c in rest], [c * lead for c in quotient]
        quotient.insert(0, top)
        for j, c in enumerate(lower, len(rest) - len(lower)):
            rest[j] = rest[j] - top * c
    x = variable(p.context(), name)
    return from_coefficients(quotient, x), from_coefficients(list(map(reduce, rest)), x)


def evaluated(p: Any, values: Mapping[str, Any], number: Callable[[Any], Any]) -> Any:
    """The value of a polynomial in any arithmetic, into which `number` takes a coefficient."""
    names, total = p.context().names(), number(fmpq(0))
    for monomial, c in p.terms():
        term = number(c)
        for name, exponent in zip(names, monomial, strict=True):
            if exponent:
                term = term * values[name] ** int(exponent)
        total = total + term
    return total


def content(*polynomials: Poly) -> fmpq:
    """The positive rational by which to divide for coprime integer coefficients."""
    numerator, denominator = fmpz(0), fmpz(1)
    for p in polynomials:
        for c in p.coeffs():
            numerator, denominator = numerator.gcd(c.p), denominator.lcm(c.q)
    return fmpq(numerator or 1, denominator)


def primitive(p: Poly) -> Poly:
    """The multiple of p with coprime integer coefficients, the first one positive.

    >>> x = lex_ring("x").gen(0)
    >>> primitive(-x / 2 + fmpq(1, 3))
    3*x - 2
    """
    if p.is_zero():
        return p
    return p / (content(p) if p.leading_coefficient() > 0 else -content(p))


def without_content(p: Poly, *names: str) -> Poly:
    """p divided by the greatest common divisor of its coefficients in some variables."""
    return primitive(p / functools.reduce(Poly.gcd, collect(p, names).values()))


def distinct_factors(polynomials: Iterable[Poly]) -> list[Poly]:
    """The irreducible factors over Q of those that are not zero, each once."""
    return list({str(f): f for p in polynomials for f, _ in p.factor()[1]}.values())


def exact_root(p: Poly, index: int) -> Poly | None:
    """The root with rational coefficients, of which the first is positive, if there is one.

    >>> x = lex_ring("x").gen(0)
    >>> exact_root((1 - x) ** 2 / 4, 2), exact_root(2 * x**2, 2)
    (1/2*x - 1/2, None)
    """
    scale, factors = p.factor_squarefree()
    if scale < 0 or any(e % index for _, e in factors):
        return None
    root = product((f ** (e // index) for f, e in factors), p.context())
    root *= fmpq(scale.p.root(index), scale.q.root(index))
    return root if root**index == p else None


def to_univariate(p: Poly, name: str) -> fmpq_poly:
    """A polynomial that holds one variable only, in FLINT's type for those."""
    return fmpq_poly([constant_value(c) for c in coefficients(p, name)])


def from_univariate(p: fmpq_poly, x: Poly) -> Poly:
    """The value of p at x, in the ring of x."""
    return from_coefficients([x.context().constant(c) for c in p.coeffs()], x)
