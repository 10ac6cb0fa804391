"""Polynomials in the variables of a system over a `FunctionField`."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared, common_denominator
from darboux.tasks.algebra.linear import Vector
from darboux.tasks.algebra.polynomials import Poly, Ring, content
from darboux.tasks.algebra.relations import Monomial

Sparse: TypeAlias = dict[Monomial, Scalar]  # the coefficients that are not zero


def graded(monomial: Monomial) -> tuple[int, Monomial]:
    """The key that orders monomials: by degree, and then lexicographically."""
    return sum(monomial), monomial


def of_degree(count: int, degree: int) -> list[Monomial]:
    """The monomials of one degree in `count` variables, ascending."""
    choices = itertools.combinations_with_replacement(range(count), degree)
    return sorted(tuple(map(choice.count, range(count))) for choice in choices)


def up_to_degree(count: int, degree: int) -> list[Monomial]:
    """The monomials of at most this degree, ascending."""
    return [m for d in range(degree + 1) for m in of_degree(count, d)]


def times(a: Monomial, b: Monomial) -> Monomial:
    """The product of two monomials."""
    return tuple(map(int.__add__, a, b))


def degree_of(p: Sparse) -> int:
    """The total degree, and -1 for zero."""
    return max(map(sum, p), default=-1)


def part(p: Sparse, degree: int) -> Sparse:
    """The terms of one degree."""
    return {m: c for m, c in p.items() if sum(m) == degree}


def summed(terms: Iterable[tuple[Monomial, Scalar]]) -> Sparse:
    """The polynomial with these terms, in which a monomial may come more than once."""
    total: Sparse = {}
    for m, c in terms:
        total[m] = total[m] + c if m in total else c
    return {m: c for m, c in total.items() if c}


def add(*polynomials: Sparse) -> Sparse:
    """The sum."""
    return summed(term for p in polynomials for term in p.items())


def scaled(p: Sparse, factor: Scalar | int) -> Sparse:
    """The product with a number."""
    return {m: c * factor for m, c in p.items()} if factor else {}


def subtract(p: Sparse, q: Sparse) -> Sparse:
    """The difference."""
    return add(p, scaled(q, -1))


def multiply(p: Sparse, q: Sparse) -> Sparse:
    """The product."""
    return summed((times(a, b), c * d) for a, c in p.items() for b, d in q.items())


def partial(p: Sparse, j: int) -> Sparse:
    """The derivative by the variable j."""
    return {(*m[:j], m[j] - 1, *m[j + 1 :]): c * m[j] for m, c in p.items() if m[j]}


def lifted(p: Sparse, field: FunctionField) -> Sparse:
    """The same polynomial over a larger field."""
    return {m: c if c.field is field else field.take(c) for m, c in p.items()}


def widened(p: Sparse, power: int = 0) -> Sparse:
    """The product with a power of one more variable."""
    return {(*m, power): c for m, c in p.items()}


def tidying(p: Sparse) -> Scalar:
    """The factor that gives p coprime whole coefficients, of which the leading one is rational."""
    factor = p[max(p, key=graded)].inverse()
    values = [c * factor for c in p.values()]
    return factor * factor.field(common_denominator(values) / content(*cleared(values)))


def whole(polynomials: Sequence[Sparse], ring: Ring, convert: Callable[[Poly], Poly]) -> list[Poly]:
    """The polynomials, all times one factor that clears their denominators.

    The ring begins with the variables, and `convert` takes a coefficient into it.
    """
    values = iter(cleared([c for p in polynomials for c in p.values()]))

    def term(m: Monomial) -> Poly:
        return convert(next(values)) * ring.term(1, (*m, *[0] * (ring.nvars() - len(m))))

    return [sum(map(term, p), ring.constant(0)) for p in polynomials]


def key_of(p: Sparse) -> str:
    """A text that equal polynomials share, and no others."""
    return str([(m, p[m].to_json()) for m in sorted(p)])


def by_degree(p: Sparse) -> Vector:
    """The same coefficients as a vector in which elimination begins with the highest degree."""
    return {graded(m): c for m, c in p.items()}
