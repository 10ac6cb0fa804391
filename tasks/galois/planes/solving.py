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
_SYLVESTER, _TERMS = 100, 20_000  # a resultant's product of degrees, and the terms it may have
_BEZOUT = 100  # the degree that eliminating three or more unknowns in turn may reach
_STEPS = 3000  # systems that one `Solver` looks at


def roots(p: univariates.Univariate) -> Iterator[Scalar]:
    """One for each irreducible factor of small degree. Each has its own `field`. 1 precedes -1."""
    size = math.prod(degree(relation, name) for name, relation in p.field.relations.items())
    backwards = univariates.factors(p)[::-1]
    for factor in sorted(backwards, key=univariates.degree):
        if (count := univariates.degree(factor)) == 1 or count <= min(_DEGREE, _TOWER // size):
            yield univariates.adjoin(factor)


class Solver:
    """The unknowns named in `nonzero` must not be 0."""

    def __init__(self, nonzero: Collection[str]) -> None:
        self._nonzero, self._steps = nonzero, itertools.count()

    def solutions(
        self, field: FunctionField, given: Iterable[Poly], unknowns: Sequence[str]
    ) -> Iterator[Solution]:
        """Of a family, those in which each free unknown has one of two values."""
        if next(self._steps) > _STEPS:
            return
        sized = []
        for p in filter(None, given):
            if not (degrees := _degrees(p, unknowns)):
                return
            sized.append(((len(degrees), sum(degrees.values()), len(p)), p))
        if not unknowns:
            yield field, {}
            return
        equations = [p for _, p in sorted(sized, key=lambda pair: pair[0])]
        for larger, values in self._partial(field, equations, unknowns):
            if all(value for name, value in values.items() if name in self._nonzero):
                rest = (evaluate(larger, p, values).numerator for p in equations)
                left = [name for name in unknowns if name not in values]
                for last, others in self.solutions(larger, rest, left):
                    yield last, {name: last.take(c) for name, c in values.items()} | others

    def _partial(
        self, field: FunctionField, equations: Sequence[Poly], unknowns: Sequence[str]
    ) -> Iterator[Solution]:
        """Candidates for the values of some unknowns. The simplest equation comes first."""
        if not equations:
            samples = (1, 2) if unknowns[0] in self._nonzero else (0, 1)
            yield from ((field, {unknowns[0]: field(c)}) for c in samples)
            return
        first, *others = equations
        degrees = _degrees(first, unknowns)
        if len(degrees) == 1:
            (name,) = degrees
            peers = (p for p in equations if _degrees(p, unknowns).keys() == {name})
            common = functools.reduce(
                lambda p, q: field.tower.gcd(p, q) if degree(p, SPARE) > 1 else p,
                (substitute(p, {name: field.ring.gen(0)}, field.ring) for p in peers),
            )
            yield from ((root.field, {name: root}) for root in roots(field(common)))
            return
        for factor in distinct_factors([first]):
            if _degrees(factor, unknowns) == degrees:
                yield from self._by_elimination(field, factor, others, unknowns)
            elif _degrees(factor, unknowns) and str(factor) not in self._nonzero:
                yield from self.solutions(field, [factor, *others], unknowns)

    def _by_elimination(
        self, field: FunctionField, first: Poly, others: Sequence[Poly], unknowns: Sequence[str]
    ) -> Iterator[Solution]:
        """From as few equations as may fix their unknowns. If those are too large, by guessing."""
        degrees = _degrees(first, unknowns)
        name, scope = min(degrees, key=degrees.__getitem__), set(degrees)
        pairs = [(p, {*_degrees(p, unknowns)}) for p in others if p % first]
        for _, names in pairs:
            if sum(own <= scope for _, own in pairs) >= len(scope) - 1:
                break
            scope |= names
        chosen = [p for p, own in pairs if own <= scope][: len(scope) + 1]
        affordable = [p for p in chosen if _is_affordable(first, p, name)]
        is_deep = len(degrees) > 2 and degrees[name] ** 2 ** (len(degrees) - 1) > _BEZOUT
        if is_deep or len(affordable) < min(len(chosen), len(scope) - 1):
            guesses = itertools.product((0, 1, -1), degrees)
            yield from ((field, {name: field(c)}) for c, name in guesses)
            return
        resultants = (
            field.reduce(first.resultant(p, name)) if degree(p, name) else p for p in affordable
        )
        projected = (without_content(p, *unknowns) for p in resultants if p)
        yield from self.solutions(field, projected, sorted(scope - {name}))


def _degrees(p: Poly, unknowns: Sequence[str]) -> dict[str, int]:
    """Those of the unknowns that it holds."""
    pairs = zip(p.context().names(), p.degrees(), strict=True)
    return {name: int(d) for name, d in pairs if d > 0 and name in unknowns}


def _is_affordable(p: Poly, q: Poly, name: str) -> bool:
    """By two bounds on the terms of the resultant."""
    m, n = degree(p, name), degree(q, name)
    top = int(p.total_degree() * n + q.total_degree() * m) - m * n
    count = len({*used_variables(p), *used_variables(q)}) - 1
    terms = min(math.comb(top + count, count), len(p) ** n * len(q) ** m)
    return not n or (m * n <= _SYLVESTER and terms <= _TERMS)
