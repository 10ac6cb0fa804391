"""Polynomials in the variables of a system, term by term."""

from collections.abc import Sequence
from typing import TypeAlias

from darboux.tasks.algebra.function_fields import Scalar, cleared, common_denominator
from darboux.tasks.algebra.linear import Relation, Vector
from darboux.tasks.algebra.polynomials import Monomial, content

Polynomial: TypeAlias = Scalar  # one that holds the variables of its field


def graded(monomial: Monomial) -> tuple[int, Monomial]:
    """The key that orders monomials: by degree, and then lexicographically."""
    return sum(monomial), monomial


def times(a: Monomial, b: Monomial) -> Monomial:
    """The product of two monomials."""
    return tuple(map(int.__add__, a, b))


def part(p: Polynomial, degree: int) -> Polynomial:
    """The terms of one degree."""
    return p.field.polynomial((m, c) for m, c in p.terms.items() if sum(m) == degree)


def by_degree(p: Polynomial) -> Vector:
    """The coefficients as a vector in which elimination begins with the highest degree."""
    return {graded(m): c for m, c in p.terms.items()}


def combined(relation: Relation, polynomials: Sequence[Polynomial], start: int = 0) -> Polynomial:
    """Their sum with the coefficients that a relation has from the position `start` on."""
    terms = (p * relation[j] for j, p in enumerate(polynomials, start) if j in relation)
    return sum(terms, polynomials[0].field.zero)


def clearing(values: Sequence[Scalar]) -> Scalar:
    """The factor that gives them coprime whole coefficients, if one coefficient is 1."""
    return values[0].field(common_denominator(values) / content(*cleared(values)))


def tidying(p: Polynomial) -> Scalar:
    """The factor that gives p coprime whole coefficients, of which the leading one is rational."""
    factor = p.coefficient(max(p.terms, key=graded)).inverse()
    return factor * clearing([p * factor])
