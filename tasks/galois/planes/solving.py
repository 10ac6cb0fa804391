"""Simple solutions of an overdetermined polynomial system over a function field.

An engine would decompose the system for all special parameters too. Here one unknown after another
is found for general parameters, by resultants. What is too large is passed over by its size and
never by the clock, so the result is the same on every machine. It need not be complete.
"""

import functools
import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Sequence

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.polynomials import (
    Poly,
    degree,
    distinct_factors,
    substitute,
    used_variables,
    without_content,
)
from darboux.tasks.galois.planes.flows import evaluate

Solution = tuple[FunctionField, dict[str, Scalar]]

_DEGREE, _TOWER = 4, 16  # of one algebraic number, and of the field that holds them all
_SYLVESTER, _TERMS = 48, 20_000  # products of the degrees and of the lengths in a resultant


def roots(p: univariates.Univariate) -> Iterator[Scalar]:
    """One for each irreducible factor of small degree. Each has its own `field`."""
    size = math.prod(degree(relation, name) for name, relation in p.field.relations.items())
    for factor in univariates.factors(p):
        if (count := univariates.degree(factor)) == 1 or count <= min(_DEGREE, _TOWER // size):
            yield univariates.adjoin(factor)


def solutions(
    field: FunctionField, given: Iterable[Poly], unknowns: Sequence[str], nonzero: Collection[str]
) -> Iterator[Solution]:
    """Of a family, those in which each free unknown has one of two values."""

    def held(p: Poly) -> list[str]:
        return [name for name in used_variables(p) if name in unknowns]

    def size(p: Poly) -> tuple[int, int, int]:
        return len(held(p)), sum(degree(p, name) for name in held(p)), len(p)

    def continued(partial: Iterable[Solution]) -> Iterator[Solution]:
        for larger, values in partial:
            if all(value for name, value in values.items() if name in nonzero):
                rest = (evaluate(larger, p, values).numerator for p in equations)
                left = [name for name in unknowns if name not in values]
                for last, others in solutions(larger, rest, left, nonzero):
                    yield last, {name: last.take(c) for name, c in values.items()} | others

    equations = []
    for p in filter(None, given):
        if not held(p):
            return
        equations.append(p)
    if not unknowns:
        yield field, {}
        return
    if not equations:
        samples = (1, 2) if unknowns[0] in nonzero else (0, 1)
        yield from continued((field, {unknowns[0]: field(c)}) for c in samples)
        return
    first, *others = equations = sorted(equations, key=size)
    name = min(held(first), key=lambda name: degree(first, name))
    peers = [p for p in others if set(held(p)) <= set(held(first))]
    if len(held(first)) == 1:
        spare = {name: field.ring.gen(0)}
        common = functools.reduce(
            lambda p, q: field.tower.gcd(p, q) if degree(p, SPARE) > 1 else p,
            (substitute(p, spare, field.ring) for p in (first, *peers)),
        )
        yield from continued((root.field, {name: root}) for root in roots(field(common)))
        return
    factors = [f for f in distinct_factors([first]) if held(f) and str(f) not in nonzero]
    if [size(f)[:2] for f in factors] != [size(first)[:2]]:
        for factor in factors:
            yield from solutions(field, [factor, *others], unknowns, nonzero)
        return

    def eliminated(polynomials: Iterable[Poly]) -> Iterator[Poly]:
        for p in polynomials:
            if name not in held(p):
                yield p
            elif (
                degree(first, name) * degree(p, name) <= _SYLVESTER
                and len(factors[0]) * len(p) <= _TERMS
                and (resultant := field.reduce(factors[0].resultant(p, name)))
            ):
                yield without_content(resultant, *unknowns)

    if len(held(first)) == 2 and (found := list(itertools.islice(eliminated(peers), 2))):
        yield from solutions(field, [*found, *equations], unknowns, nonzero)
    else:
        left = [other for other in unknowns if other != name]
        yield from continued(solutions(field, eliminated(others), left, nonzero))
