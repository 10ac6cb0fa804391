"""The solutions of polynomial relations among unknowns that each run through a discrete set.

Each unknown is confined to a ray, on which its values rise or fall without end. Write it as the
first value of its ray plus or minus v, with v ≥ 0. If a relation then has coefficients of one sign
and a constant term, it has no solution on these rays. If it has that form far enough out, as
1/k + 1/m + 1/n = 1 has once it is cleared, then one unknown is small. So the smallest values are
tried and struck off, until the form is reached.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from darboux.tasks.algebra.polynomials import (
    Poly,
    fraction,
    rational,
    substitute,
    to_univariate,
    used_variables,
    variable,
)

# Steps along a ray, and values that are tried in all. Beyond them the search gives up, and says so.
_FAR, _MOST_TRIALS = 10_000, 50_000
Values: TypeAlias = dict[str, Fraction]


@dataclass(frozen=True)
class Range:
    """The multiples k of a step; or, with a trace t, the products k·(k - t)."""

    step: Fraction
    trace: Fraction | None = None

    def __contains__(self, value: Fraction) -> bool:
        if self.trace is None:
            return (value / self.step).denominator == 1
        square = self.trace**2 + 4 * value
        root = Fraction(math.isqrt(abs(square.numerator)), math.isqrt(square.denominator))
        return root * root == square and ((self.trace + root) / 2) in Range(self.step)


@dataclass(frozen=True)
class _Ray:
    """The values of a range at k = start·step, (start + sign)·step, …"""

    values: Range
    start: int
    sign: int

    @property
    def first(self) -> Fraction:
        k = self.start * self.values.step
        return k if self.values.trace is None else k * (k - self.values.trace)

    def after(self, steps: int) -> "_Ray":
        return replace(self, start=self.start + steps * self.sign)

    def __contains__(self, value: Fraction) -> bool:
        return (value - self.first) * self.sign >= 0 and value in self.values


def _rays(values: Range) -> list[_Ray]:
    if values.trace is None:
        return [_Ray(values, 0, 1), _Ray(values, -1, -1)]
    if values.trace not in Range(values.step):
        return []
    return [_Ray(values, math.ceil(values.trace / 2 / values.step), 1)]


def solutions(relations: Sequence[Poly], ranges: Mapping[str, Range]) -> list[Values] | None:
    """Values for some of the unknowns, such that every solution extends one of them.

    The result is None if no unknown could be bounded. For k·m = 2 it is complete:

    >>> from darboux.tasks.algebra.polynomials import lex_ring
    >>> k, m = lex_ring("k", "m").gens()
    >>> found = solutions([k * m - 2], dict.fromkeys("km", Range(Fraction(1))))
    >>> [(int(values["k"]), int(values["m"])) for values in found]
    [(-2, -1), (-1, -2), (1, 2), (2, 1)]
    """
    if not all(map(_rays, ranges.values())):
        return []
    found: set[frozenset[tuple[str, Fraction]]] = set()
    names = sorted({name for p in relations for name in used_variables(p)})
    trials = itertools.count()
    for rays in itertools.product(*(_rays(ranges[name]) for name in names)):
        for values in _search(relations, dict(zip(names, rays, strict=True)), {}, trials):
            if not values:
                return None
            found.add(frozenset(values.items()))
    least = (values for values in found if not any(other < values for other in found))
    return [dict(values) for values in sorted(map(sorted, least))]


def _search(
    relations: Sequence[Poly], rays: Mapping[str, _Ray], fixed: Values, trials: Iterator[int]
) -> Iterator[Values]:
    """Where it cannot go on, it yields the values that it has fixed so far."""

    def trying(name: str, value: Fraction) -> Iterator[Values]:
        left = [p.subs({name: rational(value)}) for p in relations]
        return _search(left, rays, fixed | {name: value}, trials)

    relations = sorted(filter(None, relations), key=lambda p: (len(used_variables(p)), len(p)))
    if next(trials) > _MOST_TRIALS:
        yield {}
    elif any(p.is_constant() for p in relations):
        return
    elif relations and len(used := used_variables(relations[0])) == 1:
        for root, _ in to_univariate(relations[0], used[0]).roots():
            if fraction(root) in rays[used[0]]:
                yield from trying(used[0], fraction(root))
    elif (
        bounding := next((p for p in relations if _is_definite(p, rays, _FAR)), None)
    ) is not None:
        rays = dict(rays)
        while not _is_definite(bounding, rays):
            name = min(used_variables(bounding), key=lambda v: rays[v].first * rays[v].sign)
            yield from trying(name, rays[name].first)
            rays[name] = rays[name].after(1)
    else:
        for j, p in enumerate(relations):
            if len(factors := p.factor()[1]) > 1 or factors[0][1] > 1:
                for factor, _ in factors:
                    others = [*relations[:j], factor, *relations[j + 1 :]]
                    yield from _search(others, rays, fixed, trials)
                return
        yield fixed


def _is_definite(p: Poly, rays: Mapping[str, _Ray], steps: int = 0) -> bool:
    """True proves that p has no zero on the rays, from so many steps on."""
    ring = p.context()
    moved = {
        name: variable(ring, name) * rays[name].sign + rational(rays[name].after(steps).first)
        for name in used_variables(p)
    }
    shifted = substitute(p, moved, ring)
    constant = shifted[(0,) * ring.nvars()]
    return all(c * constant > 0 for c in shifted.coeffs())
