"""The ideals of a point, and of its orbit under scaling and rotation, by linear algebra alone."""

import functools
import itertools
from collections.abc import Callable, Container, Sequence
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import RATIONALS, kernel
from darboux.tasks.algebra.points import Point, invert
from darboux.tasks.algebra.polynomials import Monomial, degrevlex_rank, graded_ring

Relation: TypeAlias = dict[Monomial, fmpq]


def point_ideal(names: Sequence[str], point: Point) -> Ideal:
    """The reduced degrevlex basis of the ideal over Q of a point: Buchberger-Möller, by degree."""
    modulus, ring = point.minimal_polynomial, graded_ring(*names)
    values = {(0,) * len(names): fmpq_poly(1)}  # of the standard monomials, times a common factor
    generators = []
    frontier = list(values)
    while frontier:
        reached = {
            step: values[m] * point.numerators[name] % modulus
            for m in frontier
            for j, name in enumerate(names)
            if _has_standard_divisors(step := _step(m, j, 1), values)
        }
        values = {m: value * point.denominator % modulus for m, value in values.items()} | reached
        found = _dependencies(sorted(values, key=degrevlex_rank), values.__getitem__, point.degree)
        generators += [ring.from_dict(relation) for relation in found.values()]
        values = {m: value for m, value in values.items() if m not in found}
        frontier = [m for m in reached if m not in found]
    return Ideal.of(names, generators)


def _has_standard_divisors(monomial: Monomial, standard: Container[Monomial]) -> bool:
    return all(_step(monomial, j, -1) in standard for j, e in enumerate(monomial) if e)


def orbit_ideal(names: Sequence[str], point: Sequence[fmpq_poly], modulus: fmpq_poly) -> Ideal:
    """The reduced degrevlex basis of the ideal over Q of all (w·t^j·c_j), where c is the point,
    with coordinates in Q[θ]/(modulus) that are not all zero.

    Dividing by the last non-zero coordinate leaves an ideal that is graded by a weight, and
    homogenising its degrevlex basis with that coordinate gives the basis that is asked for.
    """
    ring = graded_ring(*names)
    *support, last = [j for j, c in enumerate(point) if not c.is_zero()]
    scale = invert(point[last], modulus)
    values = [point[j] * scale % modulus for j in support]
    generators = [ring.gen(j) for j, c in enumerate(point) if c.is_zero()]
    for relation in _weighted_relations(values, [last - j for j in support], modulus):
        top, terms = max(map(sum, relation)), {}
        for monomial, c in relation.items():
            exponents = dict(zip(support, monomial, strict=True)) | {last: top - sum(monomial)}
            terms[tuple(exponents.get(j, 0) for j in range(len(names)))] = c
        generators.append(ring.from_dict(terms))
    return Ideal.of(names, sorted(generators, key=lambda p: degrevlex_rank(p.monomial(0))))


def _weighted_relations(
    values: Sequence[fmpq_poly], weights: Sequence[int], modulus: fmpq_poly
) -> list[Relation]:
    """The Buchberger-Möller algorithm, one weight at a time. The first weight, d, is the largest.

    No value is zero, so the quotient has no zero divisor, and its dimension in weight ω is at least
    that in weight ω - d. Once the two agree d times in a row, the quotient by the first variable
    has ended, and no generator is still to come. The relations are then a Gröbner basis as soon as
    the weights of all their S-polynomials have been passed.
    """
    if not values:
        return []

    @functools.cache
    def value(monomial: Monomial) -> fmpq_poly:
        j = next((j for j, e in enumerate(monomial) if e), None)
        return fmpq_poly(1) if j is None else value(_step(monomial, j, -1)) * values[j] % modulus

    d, origin = weights[0], (0,) * len(values)
    standard: dict[int, list[Monomial]] = {0: [origin]}
    known = {origin}
    relations: dict[Monomial, Relation] = {}
    until = d
    for weight in itertools.count(1):
        if weight > until:
            break
        reached = {
            _step(m, j, 1) for j, w in enumerate(weights) for m in standard.get(weight - w, ())
        }
        candidates = sorted(
            (m for m in reached if _has_standard_divisors(m, known)),
            key=degrevlex_rank,
        )
        before = len(standard.get(weight - d, ()))
        found = (
            _dependencies(candidates, value, modulus.degree()) if len(candidates) > before else {}
        )
        standard[weight] = [m for m in candidates if m not in found]
        known.update(standard[weight])
        if len(standard[weight]) > before:
            until = max(until, weight + d)
        relations |= found
        for new, old in itertools.product(found, relations):
            until = max(
                until, sum(max(e, f) * w for e, f, w in zip(new, old, weights, strict=True))
            )
    return list(relations.values())


def _step(monomial: Monomial, j: int, change: int) -> Monomial:
    return (*monomial[:j], monomial[j] + change, *monomial[j + 1 :])


def _dependencies(
    monomials: Sequence[Monomial], value: Callable[[Monomial], fmpq_poly], size: int
) -> dict[Monomial, Relation]:
    """For each monomial whose value is a combination of the values before it, that relation."""
    columns = [[p[row] for row in range(size)] for p in map(value, monomials)]
    return {
        monomials[max(relation)]: {monomials[j]: c for j, c in relation.items()}
        for relation in kernel(columns, RATIONALS)
    }
